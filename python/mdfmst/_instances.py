"""Writes graphs, tables and arrays as files that the command reads."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from mdfmst._labels import FileLabels, Labels
from mdfmst._process import Error
from mdfmst._workspace import Workspace, exact

if TYPE_CHECKING:
    import networkx
    import numpy
    import pandas
    from numpy.typing import NDArray


def is_a(value: object, module: str, name: str) -> bool:
    """A library that the caller has not imported cannot have made the value, so none is imported here."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _write_lines(path: Path, *parts: Iterable[str]) -> str:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write("\n".join(chain(*parts, ["EOF\n"])))
    return str(path)


def write_graph(work: Workspace, graph: networkx.Graph, weight: str) -> tuple[str, Labels]:
    if graph.is_directed():
        raise Error("the graph is directed, and links have no direction; use graph.to_undirected()")
    labels, number = Labels(graph), {key: k for k, key in enumerate(graph, 1)}
    edges = list(graph.edges(data=weight))
    lines = []
    for u, v, cost in edges:
        if cost is None:
            raise Error(f"the edge {(u, v)!r} has no {weight!r}; name the attribute with weight=")
        lines.append(f"{number[u]} {number[v]} {exact(cost)}")
    head = [
        f"DIMENSION: {len(number)}",
        "EDGE_WEIGHT_TYPE: EXPLICIT",
        "EDGE_WEIGHT_FORMAT: EDGE_LIST",
        "EDGE_WEIGHT_SECTION",
    ]
    names = (f"{k} {json.dumps(labels.label(key), ensure_ascii=False)}" for key, k in number.items())

    def describe(line: int) -> str:
        k = line - len(head) - 1
        return f"the edge {edges[k][:2]!r}" if 0 <= k < len(edges) else ""

    return _write_lines(work.path("graph.tsp", describe), head, lines, ["NODE_NAME_SECTION"], names), labels


def write_array(work: Workspace, array: NDArray[numpy.float64], kind: str | None) -> tuple[str, Labels]:
    if kind not in ("points", "costs"):
        raise Error('say what the array holds, with kind="points" or kind="costs"')
    if array.ndim != 2 or array.dtype.kind not in "iuf":
        raise Error(f"expected a 2-D array of numbers, not the shape {array.shape} and type {array.dtype}")
    if array.dtype.kind != "f" and array.size:
        exact(array.max())
        exact(array.min())
    count, width = array.shape
    if kind == "costs":
        if count != width:
            raise Error(f"an array of costs must be square, and this has the shape {array.shape}")
        return _write_matrix(work, list(range(count)), array.tolist(), Labels()), Labels()
    if width not in (2, 3):
        raise Error(f"an array of points must have 2 or 3 columns, and this has the shape {array.shape}")
    head = [f"DIMENSION: {count}", f"EDGE_WEIGHT_TYPE: EXACT_{width}D", "NODE_COORD_SECTION"]
    lines = map(("{} {!r} {!r}" if width == 2 else "{} {!r} {!r} {!r}").format, range(count), *array.T.tolist())
    path = work.path("points.tsp", lambda line: f"point {line - len(head) - 1}" if line > len(head) else "")
    return _write_lines(path, head, lines), Labels()


def _write_matrix(work: Workspace, keys: list[Hashable], rows: list[list[float]], labels: Labels) -> str:
    names = [labels.label(key) for key in keys]
    work.flag("format", "matrix")
    cells = ([name, *row] for name, row in zip(names, rows, strict=True))
    return str(work.table("costs.csv", ["vertex", *names], cells, lambda row: f"row {keys[row]!r}"))


def _is_text(column: pandas.Series) -> bool:
    return bool(column.dtype.kind not in "iufb")


def _values(table: pandas.DataFrame) -> Iterator[Hashable]:
    """Yields all that may be a vertex's key. Which columns are is for the command to say."""
    for _, column in table.items():
        if _is_text(column):
            yield from (value for value in column.dropna() if isinstance(value, Hashable))
    if _is_text(table.index) or table.index.name is not None:
        yield from table.index


def _write_table(work: Workspace, name: str, table: pandas.DataFrame, labels: Labels) -> Path:
    """The index goes last, where it serves as the ids if no column does."""
    columns = []
    for _, column in table.items():
        values, gaps = column.tolist(), column.isna().tolist()
        if _is_text(column):
            values = [labels.label(value if isinstance(value, Hashable) else str(value)) for value in values]
        columns.append(["" if gap else value for value, gap in zip(values, gaps, strict=True)] if any(gaps) else values)
    index = table.index.tolist()
    columns.append([labels.label(key) for key in index] if _is_text(table.index) else index)
    header = [*(" ".join(str(title).split()) for title in table.columns), "index id"]
    return work.table(name, header, zip(*columns, strict=True), lambda row: f"row {index[row]!r}")


def write_tables(
    work: Workspace,
    table: pandas.DataFrame,
    nodes: pandas.DataFrame | None,
    kind: str | None,
    columns: Mapping[str, str],
) -> tuple[str, Labels]:
    square = kind == "costs" or len(table) > 2 and table.index.equals(table.columns) and _is_text(table.index)
    keys = chain(table.index if square else _values(table), () if nodes is None else _values(nodes))
    numbers = (
        column
        for frame in (table, nodes)
        if frame is not None
        for _, column in frame.items()
        if column.dtype.kind in "iu"
    )
    # Whole numbers are their own names, so they need a look only beside text that is like them.
    known = list(keys)
    if any(isinstance(key, str) and key.lstrip("-").isdigit() for key in known):
        known.extend(value for column in numbers for value in column.dropna().tolist())
    labels = Labels(known)
    if nodes is not None:
        work.flag("nodes", _write_table(work, "nodes.csv", nodes, labels))
    vertices = table if nodes is None else nodes
    if (
        "id" not in columns
        and (vertices.index.name is not None or _is_text(vertices.index))
        and not (square and nodes is None)
    ):
        work.flag("column", "id=index id")
    if square:
        return _write_matrix(work, table.index.tolist(), table[table.index].to_numpy().tolist(), labels), labels
    work.flag("format", "csv")
    return str(_write_table(work, "table.csv", table, labels)), labels


def write_instance(
    work: Workspace, instance: object, *, weight: str, kind: str | None, nodes: object, columns: Mapping[str, str]
) -> tuple[str, Labels]:
    """Returns the file for the command, and how it names the vertices."""
    tabled = is_a(nodes, "pandas", "DataFrame")
    if isinstance(nodes, str | os.PathLike):
        work.flag("nodes", os.fspath(nodes))
    elif nodes is not None and not (tabled and is_a(instance, "pandas", "DataFrame")):
        raise Error("nodes= takes a path, or a pandas table beside a pandas table of links")
    if isinstance(instance, str | os.PathLike):
        return os.fspath(instance), FileLabels()
    if is_a(instance, "networkx", "Graph"):
        return write_graph(work, instance, weight)
    if is_a(instance, "pandas", "DataFrame"):
        return write_tables(work, instance, nodes if tabled else None, kind, columns)
    if is_a(instance, "numpy", "ndarray"):
        return write_array(work, sys.modules["numpy"].asarray(instance), kind)
    raise TypeError(
        f"expected a path, a networkx graph, a pandas table or a NumPy array, not {type(instance).__name__}"
    )
