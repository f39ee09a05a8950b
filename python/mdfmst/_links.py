"""Hands fixed links and earlier results to the command."""

from __future__ import annotations

import json
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias, cast

from mdfmst._graphs import Weight, cost_of
from mdfmst._labels import Labels
from mdfmst._messages import Error, warn
from mdfmst._results import Result
from mdfmst._tables import write_table
from mdfmst._workspace import Workspace, exact, is_a

if TYPE_CHECKING:
    import networkx
    import pandas

File: TypeAlias = "str | os.PathLike[str]"
Links: TypeAlias = "File | Iterable[Sequence[Hashable]] | pandas.DataFrame | networkx.Graph"


@dataclass(frozen=True)
class Link:
    u: Hashable
    v: Hashable
    cost: object = None
    key: Hashable = None
    """Which of the instance's parallel edges it is."""


def _is_keyed(links: object) -> bool:
    views = "networkx.classes.reportviews"
    return is_a(links, views, "OutMultiEdgeView") or is_a(links, views, "OutMultiEdgeDataView") and links.keys  # type: ignore[attr-defined]


def listed(name: str, links: Links | None, instance: object) -> Links | list[Link] | None:
    """Reads pairs, and networkx's views of edges. Files and tables stay as they are."""
    if is_a(links, "pandas", "DataFrame") and cast("pandas.DataFrame", links).shape[1] == 2:
        links = list(cast("pandas.DataFrame", links).itertuples(index=False, name=None))
    if links is None or isinstance(links, str | os.PathLike) or is_a(links, "pandas", "DataFrame"):
        return links
    if is_a(links, "networkx", "Graph"):
        links = cast("networkx.Graph", links).edges
    keyed, found = _is_keyed(links), []
    graph = cast("networkx.Graph", instance) if is_a(instance, "networkx", "MultiGraph") else None
    for link in cast("Iterable[Sequence[Hashable]]", links):
        item = (link,) if isinstance(link, str) or not isinstance(link, Iterable) else tuple(link)
        if len(item) - keyed not in (2, 3):
            raise Error(f"{name}: expected (u, v) or (u, v, cost), not {item!r}")
        known = keyed and graph is not None and graph.has_edge(*item[:3])
        cost = item[-1] if len(item) - keyed == 3 and not isinstance(item[-1], Mapping) else None
        found.append(Link(item[0], item[1], cost, item[2] if known else None))
    doubtful = graph is not None and all(type(k.cost) is int and graph.has_edge(k.u, k.v, k.cost) for k in found)
    if found and doubtful and name == "required":
        warn(
            "the third items of required= are taken as costs, although they could be keys; "
            "for keys give a view such as graph.edge_subgraph(links).edges, and for costs write floats"
        )
    return found


def priced(links: list[Link], graph: networkx.Graph, weight: Weight) -> list[Link]:
    """Gives each required edge of a multigraph its own cost, which need not be the least between its ends."""
    keys: dict[frozenset[Hashable], Hashable] = {}
    result = []
    for link in links:
        u, v, key = link.u, link.v, link.key
        if key is not None and keys.setdefault(frozenset((u, v)), key) != key:
            raise Error(f"two parallel edges between {u!r} and {v!r} are required, and they would form a ring")
        parallel = key is not None and link.cost is None and graph.number_of_edges(u, v) > 1
        result.append(Link(u, v, cost_of(u, v, graph.edges[u, v, key], weight), key) if parallel else link)
    return result


def write_links(work: Workspace, labels: Labels, name: str, links: Links | list[Link]) -> str:
    """Returns a file of pairs, some of which may have a cost."""
    if isinstance(links, str | os.PathLike):
        return os.fspath(links)
    if not isinstance(links, list):
        return str(write_table(work, name, links, labels, ids=None))
    items = cast("list[Link]", links)
    costs = (None if link.cost is None else repr(exact(link.cost)) for link in items)
    rows = ([labels.label(link.u), labels.label(link.v), cost] for link, cost in zip(items, costs, strict=True))
    places = [f"{name} {(link.u, link.v)!r}" for link in items]
    return str(work.table(name, ["from", "to", "cost"], rows, places.__getitem__, argument=name))


def write_result(work: Workspace, labels: Labels, name: str, result: Result | Links, instance: object) -> str:
    """A warm start always goes as JSON, from which the command leaves out the vertices that are gone."""
    if isinstance(result, Result):
        text = result._to_json(labels)
    else:
        links = listed(name, result, instance)
        if name != "warm_start" or not isinstance(links, list):
            return write_links(work, labels, name, [] if links is None else links)
        edges = [(labels.label(link.u), labels.label(link.v), 0) for link in cast("list[Link]", links)]
        text = json.dumps({"version": 1, "columns": {}, "edges": edges})
    path = work.path(name)
    path.write_text(text, encoding="utf-8")
    return str(path)
