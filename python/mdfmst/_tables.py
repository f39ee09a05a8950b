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

_INDEX = "index id"
_POINTED = re.compile(r"\s*[-+]?\d*\.\d+\s*")
_BOTH_MARKS = re.compile(r"\d\.\d{3},\d")


def _is_text(column: pandas.Series) -> bool:
    return bool(column.dtype.kind not in "iufb")


def _title(name: Hashable) -> str:
    return " ".join(str(name).split())


def _plain(table: pandas.DataFrame) -> list[tuple[Hashable, pandas.Series]]:
    return [(title, column) for title, column in table.items() if column.dtype.name != "geometry"]


def _keys(table: pandas.DataFrame) -> Iterator[Hashable]:
    """Yields all but the plain numbers that may be a vertex's key."""
    for _, column in _plain(table):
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


def write_table(work: Workspace, name: str, table: pandas.DataFrame, labels: Labels, *, ids: bool = True) -> Path:
    """The index goes last, where it serves as the ids if no column does."""
    layer, columns = _layer(table) if ids and is_a(table, "geopandas", "GeoDataFrame") else ({}, [])
    header = ["x", "y"][: len(columns)] + [_title(title) for title, _ in _plain(table)]
    columns += [column for _, column in _plain(table)]
    if ids:
        header.append(_INDEX)
        columns.append(table.index.to_flat_index())
    index, where = table.index.tolist(), "" if ids else f"{name} "
    rows = zip(*(_cells(column, labels) for column in columns), strict=True)
    return work.table(name, header, rows, lambda row: f"{where}row {index[row]!r}", **layer)


def _layer(table: geopandas.GeoDataFrame) -> tuple[dict[str, object], list[pandas.Series]]:
    """Returns what kind of layer a table is, and the columns of its positions."""
    import shapely

    shapes = table.geometry if table.active_geometry_name else None
    if shapes is None or shapes.isna().all():
        return {}, []
    on_globe = shapes.crs is not None and shapes.crs.is_geographic
    if on_globe and shapes.crs.axis_info[0].unit_name.lower() != "degree":
        shapes = shapes.to_crs(4326)
    system, kinds = shapes.crs.to_string() if shapes.crs else "", set(shapes.geom_type.dropna())
    if kinds <= {"LineString", "MultiLineString"}:
        measure = shapes.crs.get_geod().geometry_length if on_globe else shapely.length
        unit = 1000 if on_globe else 1
        lines: list[dict[str, object] | None] = []
        for line in shapes:
            paths = [shapely.get_coordinates(part).tolist() for part in shapely.get_parts(line)]
            lines.append({"length": measure(line) / unit, "paths": paths} if any(paths) else None)
        return {"system": system, "lines": lines}, []
    if kinds - {"Point", "Polygon", "MultiPolygon"}:
        raise Error(f"sites must be points or polygons, and these are {sorted(kinds)}")
    points = type(shapes)(shapely.centroid(shapes.to_numpy()))
    return {"system": system, "points": True}, [points.x, points.y]


def is_square(table: pandas.DataFrame, kind: str | None) -> bool:
    return kind == "costs" or len(table) > 2 and _is_text(table.index) and set(table.index) == set(table.columns)


def write_tables(
    work: Workspace, table: pandas.DataFrame, nodes: pandas.DataFrame | None, kind: str | None
) -> tuple[str, Labels]:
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
        work.columns.setdefault("id", _INDEX)
    if not square:
        return str(write_table(work, "table", table, labels)), labels
    if set(table.index) != set(table.columns) or not table.index.is_unique:
        raise Error("a table of costs must have the same labels on its rows and its columns, each once")
    costs = table[table.index]
    values = costs.to_numpy()
    if values.dtype.kind == "O":
        values = costs.astype(object).where(costs.notna(), None).to_numpy()
    return write_costs(work, table.index.tolist(), labels, floats(values)), labels
