"""Hands degrees, fixed links and earlier results to the command."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias, cast

from mdfmst._instances import is_a
from mdfmst._labels import Labels
from mdfmst._process import Error
from mdfmst._results import Result
from mdfmst._workspace import Workspace, exact

if TYPE_CHECKING:
    import networkx

File: TypeAlias = "str | os.PathLike[str]"
Degrees: TypeAlias = "int | str | Mapping[Hashable, int] | Mapping[str, int] | Mapping[int, int] | Iterable[int] | None"
Links: TypeAlias = "File | Iterable[Sequence[Hashable]]"


def _by_key(work: Workspace, name: str, degrees: Degrees, instance: object) -> dict[Hashable, object] | None:
    """Returns the degrees that differ by vertex. Any others become a flag."""
    graph = cast("networkx.Graph", instance) if is_a(instance, "networkx", "Graph") else None
    if isinstance(degrees, str) and graph is not None:
        return {key: degree for key, degree in graph.nodes(data=degrees) if degree is not None}
    if isinstance(degrees, str):
        work.flag("column", f"{name}={degrees}")
    elif hasattr(degrees, "items"):
        return dict(cast("Mapping[Hashable, int]", degrees).items())
    elif isinstance(degrees, Iterable):
        values = degrees.tolist() if hasattr(degrees, "tolist") else list(degrees)
        if not is_a(instance, "numpy", "ndarray") or len(values) != len(cast("Sequence[object]", instance)):
            raise Error(f"a list for {name} needs an array with as many rows; otherwise give a dict")
        return {row: degree for row, degree in enumerate(values) if degree}
    else:
        work.flag(name.replace("_", "-"), degrees)
    return None


def add_degrees(
    work: Workspace,
    labels: Labels,
    instance: object,
    centrals: Iterable[Hashable] | None,
    min_degree: Degrees,
    max_degree: Degrees,
) -> None:
    if isinstance(centrals, str | int):
        raise TypeError("centrals= takes a list of keys")
    columns = {
        "role": None if centrals is None else dict.fromkeys(centrals, "central"),
        "min_degree": _by_key(work, "min_degree", min_degree, instance),
        "max_degree": _by_key(work, "max_degree", max_degree, instance),
    }
    given: dict[str, Mapping[Hashable, object]] = {
        name: column for name, column in columns.items() if column is not None
    }
    if not given:
        return
    keys = list(dict.fromkeys(key for column in given.values() for key in column))
    if not keys and "max_degree" in given and len(given) == 1:
        return
    if not keys:
        raise Error("no vertex is a central")
    # The ids do not come first, where a # would make a comment of them.
    cells = ([column.get(key) for key in keys] for column in given.values())
    rows = zip(range(len(keys)), map(labels.label, keys), *cells, strict=True)
    work.flag(
        "degrees", work.table("degrees.csv", ["row", "id", *given], rows, lambda row: f"the degrees of {keys[row]!r}")
    )


def write_links(work: Workspace, labels: Labels, name: str, links: Links) -> str:
    """Returns a file of pairs, some of which may have a cost."""
    if isinstance(links, str | os.PathLike):
        return os.fspath(links)
    if is_a(links, "networkx", "Graph"):
        links = cast("networkx.Graph", links).edges()
    elif is_a(links, "pandas", "DataFrame"):
        raise TypeError(f"{name}= takes pairs; for a table give table[['from', 'to']].itertuples(index=False)")
    items = [
        tuple(link) if not isinstance(link, str) else (link,) for link in cast("Iterable[Sequence[Hashable]]", links)
    ]
    for item in items:
        if len(item) not in (2, 3):
            raise Error(f"{name}: expected (u, v) or (u, v, cost), not {item!r}")
    rows = ([k, labels.label(item[0]), labels.label(item[1]), *map(exact, item[2:])] for k, item in enumerate(items))
    padded = (row + [""] * (4 - len(row)) for row in rows)
    return str(work.table(f"{name}.csv", ["row", "from", "to", "cost"], padded, lambda row: f"{name} {items[row]!r}"))


def write_result(work: Workspace, labels: Labels, name: str, result: Result | Links) -> str:
    if not isinstance(result, Result):
        return write_links(work, labels, name, result)
    path = work.path(f"{name}.json")
    path.write_text(result._to_json(labels), encoding="utf-8")
    return str(path)
