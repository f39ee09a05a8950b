"""Writes each argument that speaks of vertices as a table of its own, which the command merges with the rest."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple, cast

from mdfmst._labels import Labels
from mdfmst._messages import Error, warn
from mdfmst._workspace import Cell, Workspace, exact, is_a

if TYPE_CHECKING:
    import networkx
    import pandas

BY_VERTEX = ("min_degree", "max_degree", "hub_cost", "unserved_cost")
ROLES = {"centrals": "hub", "optional": "optional", "candidates": "candidate", "sources": "source"}


class Entry(NamedTuple):
    key: Hashable
    value: object
    line: int | None = None
    """That of its row in the caller's table. It counts if that lists the vertices, which the command knows."""


def write_statements(work: Workspace, labels: Labels, arguments: Mapping[str, object]) -> None:
    instance, nodes = arguments["instance"], arguments["nodes"]
    rows = instance if nodes is None else nodes
    said: dict[str, list[Entry]] = {}
    for name in (*BY_VERTEX, *ROLES):
        values = arguments[name]
        if values is None:
            continue
        if name in ROLES:
            said[name] = _members(name, values, rows)
        elif isinstance(values, str) and is_a(instance, "networkx", "Graph"):
            said[name] = attribute_entries(name, values, instance)
        elif isinstance(values, str):
            work.columns[name] = values
        elif isinstance(values, Iterable) and getattr(values, "ndim", 1) > 0:
            said[name] = _entries(name, values, rows)
        else:
            work.flag(name, int(float(values)) if isinstance(values, Real) and values % 1 == 0 else values)
    _lift_zero_maxima(said)
    for name, entries in said.items():
        _write(work, labels, name, entries)


def _lift_zero_maxima(said: dict[str, list[Entry]]) -> None:
    """By key a maximum of 0 is none, as it always was. Where that may leave a hub unlimited, it is said."""
    lists = said.keys() & {"min_degree", *ROLES}
    hubs = {entry.key for name in lists for entry in said[name] if _cell(entry.value)}
    maxima = said.get("max_degree", [])
    zeros = [k for k, entry in enumerate(maxima) if entry.line is None and _cell(entry.value) == 0]
    unlimited = [maxima[k].key for k in zeros if not lists or maxima[k].key in hubs]
    if unlimited:
        warn(f"max_degree is 0 for {unlimited[0]!r}, which sets no limit; for a single link give 1")
    for k in zeros:
        maxima[k] = maxima[k]._replace(value="unlimited")


def attribute_entries(name: str, attribute: str, graph: networkx.Graph) -> list[Entry]:
    entries = [Entry(key, value) for key, value in graph.nodes(data=attribute) if value is not None]
    if not entries:
        known = sorted({str(title) for _, attributes in graph.nodes(data=True) for title in attributes})
        raise Error(f"{name}={attribute!r}: no node has that attribute; they have {known}")
    return entries


def _members(name: str, keys: object, rows: object) -> list[Entry]:
    if isinstance(keys, str) or not isinstance(keys, Iterable):
        raise TypeError(f"{name}= takes a list of keys, or a mask")
    items = keys.tolist() if hasattr(keys, "tolist") else list(keys)
    if not items or not all(type(item).__name__ in ("bool", "bool_") for item in items):
        return [Entry(key, ROLES[name]) for key in dict.fromkeys(items)]
    bare = is_a(rows, "pandas", "DataFrame") and not is_a(keys, "pandas", "Series")
    mask = cast("pandas.DataFrame", rows).assign(mask=items)["mask"] if bare else keys
    return [entry._replace(value=ROLES[name]) for entry in _entries(name, mask, rows) if entry.value]


def _entries(name: str, values: Iterable[object], rows: object) -> list[Entry]:
    if hasattr(values, "items"):
        return [
            Entry(key, value, line) for (key, value), line in zip(values.items(), _lines(values, rows), strict=True)
        ]
    items = values.tolist() if hasattr(values, "tolist") else list(values)
    count = len(rows) if isinstance(rows, list | tuple) else getattr(rows, "shape", [None])[0]
    if count != len(items) or is_a(rows, "pandas", "DataFrame"):
        raise Error(f"a list for {name} needs an array with as many rows; otherwise give a dict")
    return [Entry(row, value) for row, value in enumerate(items)]


def _lines(series: pandas.Series, table: pandas.DataFrame) -> Iterable[int | None]:
    """A Series goes by the table's own index, as in pandas, unless it is plainly indexed by one of the columns."""
    if is_a(series, "pandas", "Series") and is_a(table, "pandas", "DataFrame"):
        index = series.index
        if index.equals(table.index):
            return range(2, len(table) + 2)
        by_column = index.name is not None and index.name != table.index.name and index.name in table.columns
        if not by_column and table.index.is_unique and index.isin(table.index).all():
            return list((table.index.get_indexer(index) + 2).tolist())
    return [None] * len(series)


def _cell(value: object) -> Cell:
    if value is None or isinstance(value, str):
        return value
    if str(value) in ("nan", "<NA>", "--", "NaN"):
        return None
    number = exact(value)
    return number if abs(number) < float("inf") else str(number)


def _write(work: Workspace, labels: Labels, name: str, entries: list[Entry]) -> None:
    by_line = any(entry.line for entry in entries)
    width = 3 if by_line else 2
    rows = [[labels.label(key), _cell(value), line][:width] for key, value, line in entries]
    header = ["id", "role" if name in ROLES else name, "line"][:width]
    work.flag("degrees", work.table(name, header, rows, lambda row: f"{name} of {entries[row].key!r}", argument=name))
