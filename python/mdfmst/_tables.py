"""Writes pandas tables. Which column is which is for the command to say."""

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
from mdfmst._messages import Error, warn
from mdfmst._workspace import Cell, Workspace, is_a

if TYPE_CHECKING:
    import geopandas
    import pandas

_INDEX = "index id"
_POINTED = re.compile(r"\s*[-+]?\d*\.\d+\s*")
_BOTH_MARKS = re.compile(r"\d\.\d{3},\d")
_ROLE_LIKE = re.compile(r"role|type|kind|hub|central|min|^degree", re.I)


def _is_text(column: pandas.Series) -> bool:
    return bool(column.dtype.kind not in "iufb")


def _title(name: Hashable) -> str:
    return " ".join(str(name).split())


def _keys(table: pandas.DataFrame) -> Iterator[Hashable]:
    """Yields all but the plain numbers that may be a vertex's key."""
    for _, column in table.items():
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
    header = [_title(title) for title in table.columns] + [_INDEX] * ids
    columns = [_cells(column, labels) for _, column in table.items()]
    index = table.index.tolist()
    if ids:
        columns.append([_cell(key, labels) for key in index] if _is_text(table.index) else _cells(table.index, labels))
    where = "" if ids else f"{name} "
    return work.table(name, header, zip(*columns, strict=True), lambda row: f"{where}row {index[row]!r}")


def without_geometry(work: Workspace, table: pandas.DataFrame, *, further: bool = False) -> pandas.DataFrame:
    """Gives a GeoDataFrame's points as columns, in the terms of its CRS, and its lines as lengths."""
    if not is_a(table, "geopandas", "GeoDataFrame"):
        return table
    import pandas

    plain = pandas.DataFrame(table.select_dtypes(exclude="geometry"))
    if further or table.active_geometry_name is None:
        return plain
    shapes, titles = table.geometry, {_title(title).lower() for title in plain.columns}
    on_globe = shapes.crs is not None and shapes.crs.is_geographic
    shapes = shapes.to_crs(4326) if on_globe else shapes
    kinds = set(shapes.geom_type.dropna())
    if kinds and kinds <= {"LineString", "MultiLineString"}:
        costed = "cost" in work.columns or any(re.search("cost|price|weight|length|dist|km", t) for t in titles)
        return plain if costed else plain.assign(length=_lengths(shapes, on_globe))
    if work.columns.keys() & {"x", "lat"} or titles & {"lat", "latitude"}:
        return plain
    if kinds - {"Point"}:
        raise Error(f"sites must be points, and these are {sorted(kinds)}; use table.set_geometry(table.centroid)")
    names = ("lon", "lat") if on_globe else ("x", "y")
    work.columns.update({name: name for name in names})
    plain = plain[[title for title in plain.columns if _title(title).lower() not in ("x", "y", *names)]]
    return plain.assign(**{names[0]: shapes.x, names[1]: shapes.y})


def _lengths(lines: geopandas.GeoSeries, on_globe: bool) -> list[float]:
    if not on_globe:
        return list(lines.length)
    measure = lines.crs.get_geod().geometry_length
    return [math.nan if line is None else measure(line) / 1000 for line in lines]


def belongs_to(series: object, table: pandas.DataFrame) -> bool:
    """A Series goes by the table's own index, as in pandas, unless it is plainly indexed by one of the columns."""
    if not is_a(series, "pandas", "Series"):
        return False
    index = series.index  # type: ignore[attr-defined]
    by_column = index.name is not None and index.name != table.index.name and index.name in table.columns
    return index.equals(table.index) or not by_column and bool(index.isin(table.index).all())


def with_series(
    work: Workspace, table: pandas.DataFrame, purpose: str, series: pandas.Series, *, alone: bool
) -> pandas.DataFrame:
    """Makes a column of a Series. Alone says that no other argument names hubs."""
    if not series.index.equals(table.index):
        if not series.index.is_unique:
            raise Error(f"the index of {purpose} has repeated labels")
        series = series.reindex(table.index)
    has_roles = any(_ROLE_LIKE.search(_title(title)) for title in table.columns) or "role" in work.columns
    if purpose == "max_degree" and alone and not has_roles and series.isna().any():
        warn("max_degree has gaps, which are hubs without a limit; to make them sites, use fillna(0)")
        series = series.astype("float64").fillna(len(table))
    if purpose == "min_degree" and alone and has_roles:
        work.columns.setdefault("role", "none")
    work.columns[purpose] = f"given {purpose}"
    return table.assign(**{f"given {purpose}": series.array})


def is_square(table: pandas.DataFrame, kind: str | None) -> bool:
    return kind == "costs" or len(table) > 2 and table.index.equals(table.columns) and _is_text(table.index)


def has_ends(work: Workspace, table: pandas.DataFrame) -> bool:
    """Reports whether a table lacks all that could be a position, and so can only list links."""
    pattern = r"(^|[^a-z])(x|y|lat\w*|lon\w*|lng|east\w*|north\w*|wkt|geom\w*)($|[^a-z])"
    placed = any(re.search(pattern, _title(title), re.I) for title in table.columns)
    return "from" in work.columns or not placed and not work.columns.keys() & {"x", "lat"}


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
