"""Writes pandas tables. But for the ids and a square of costs, the command says which column is which."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterator
from decimal import Decimal
from itertools import chain
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING

from mdfmst._arrays import floats, write_costs
from mdfmst._labels import Labels
from mdfmst._messages import Error
from mdfmst._workspace import Cell, Workspace, is_a

if TYPE_CHECKING:
    import geopandas
    import pandas

INDEX = "index id"
# The header of an index that only numbers the rows of a further layer.
ROW_NAME = "row id"
_POINTED = re.compile(r"\s*[-+]?\d*\.\d+\s*")
_BOTH_MARKS = re.compile(r"\d\.\d{3},\d")


def _is_text(column: pandas.Series) -> bool:
    return bool(column.dtype.kind not in "iufb")


def title_of(name: Hashable) -> str:
    return " ".join(str(name).split())


def plain_columns(table: pandas.DataFrame) -> list[tuple[Hashable, pandas.Series]]:
    return [(title, column) for title, column in table.items() if column.dtype.name != "geometry"]


def _keys(table: pandas.DataFrame) -> Iterator[Hashable]:
    """Yields all but the plain numbers that may be a vertex's key."""
    for _, column in plain_columns(table):
        if _is_text(column):
            yield from (value for value in column.dropna() if isinstance(value, Hashable))
    if _is_text(table.index) or table.index.name is not None:
        yield from table.index


def _cell(value: object, labels: Labels) -> Cell:
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value) if math.isfinite(value) else str(float(value))
    return labels.label(value if isinstance(value, Hashable) else str(value))


def _cells(column: pandas.Series | pandas.Index, labels: Labels) -> list[Cell]:
    values, gaps = column.tolist(), column.isna().tolist()
    if column.dtype.kind in "iuf" and not any(gaps) and all(map(math.isfinite, values)):
        return list(values)
    texts = [value for value in values if isinstance(value, str)]
    # One cell such as "1,5" makes pandas read a whole column as text. The others still mean what float says.
    if any("," in text for text in texts) and not any(map(_BOTH_MARKS.search, texts)):
        values = [float(value) if isinstance(value, str) and _POINTED.fullmatch(value) else value for value in values]
    return [None if gap else _cell(value, labels) for value, gap in zip(values, gaps, strict=True)]


def write_table(work: Workspace, name: str, table: pandas.DataFrame, labels: Labels, ids: str | None = INDEX) -> Path:
    """The index goes last, under the header ids, where it serves as the ids if no column does."""
    header = [title_of(title) for title, _ in plain_columns(table)]
    columns = [column for _, column in plain_columns(table)]
    if ids:
        header.append(ids)
        columns.append(table.index.to_flat_index())
    index, where = table.index.tolist(), "" if ids else f"{name} "
    rows = zip(*(_cells(column, labels) for column in columns), strict=True)
    layer = _layer(table) if ids and is_a(table, "geopandas", "GeoDataFrame") else {}
    path = work.table(name, header, rows, lambda row: f"{where}row {index[row]!r}", **layer)
    work.frames[str(path)] = table
    return path


def _layer(table: geopandas.GeoDataFrame) -> dict[str, object]:
    """Returns the shapes of a table with their system, if it has any."""
    import shapely

    if not table.active_geometry_name or table.geometry.isna().all():
        return {}
    shapes, system = table.geometry.to_numpy(), table.geometry.crs
    centres = shapely.bounds(shapely.centroid(shapes))[:, :2].tolist()
    return {
        "system": system.to_wkt() if system else "",
        "shapes": [text or "" for text in shapely.to_wkb(shapes, hex=True, flavor="iso")],
        "centres": [at if all(map(math.isfinite, at)) else None for at in centres],
    }


def with_ends(table: pandas.DataFrame) -> pandas.DataFrame:
    """osmnx keeps the ends of its edges in the index."""
    names = list(table.index.names)
    in_index = names[:2] == ["u", "v"] and table.columns.intersection(names).empty
    return table.reset_index() if in_index else table


def is_square(table: pandas.DataFrame, kind: str | None) -> bool:
    return kind == "costs" or len(table) > 2 and _is_text(table.index) and set(table.index) == set(table.columns)


def write_tables(
    work: Workspace, table: pandas.DataFrame, nodes: pandas.DataFrame | None, kind: str | None
) -> tuple[str, Labels]:
    table = with_ends(table)
    square, frames = is_square(table, kind), [table] if nodes is None else [table, nodes]
    keys = list(chain(table.index if square else _keys(table), *map(_keys, frames[1:])))
    # Numbers are their own names, so they need a look only beside text that is like them.
    if any(isinstance(key, str) and key.lstrip("-").isdigit() for key in keys):
        whole = (column for frame in frames for _, column in frame.items() if column.dtype.kind in "iu")
        keys.extend(value for column in whole for value in column.dropna().tolist())
    labels = Labels(keys)
    if nodes is not None:
        work.flag("nodes", write_table(work, "nodes", nodes, labels))
    if (frames[-1].index.name is not None or _is_text(frames[-1].index)) and not (square and nodes is None):
        work.columns.setdefault("id", INDEX)
    if not square:
        return str(write_table(work, "table", table, labels)), labels
    if set(table.index) != set(table.columns) or not table.index.is_unique:
        raise Error("a table of costs must have the same labels on its rows and its columns, each once")
    costs = table[table.index]
    values = costs.to_numpy()
    if values.dtype.kind == "O":
        values = costs.astype(object).where(costs.notna(), None).to_numpy()
    return write_costs(work, table.index.tolist(), labels, floats(values)), labels
