"""Writes networkx graphs, and other lists of edges."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, cast

from mdfmst._labels import Labels
from mdfmst._messages import Error
from mdfmst._workspace import Workspace, exact, is_a

if TYPE_CHECKING:
    import networkx
    import shapely

Attributes: TypeAlias = "Mapping[Hashable, object]"
Weight: TypeAlias = "Hashable | Callable[[Hashable, Hashable, Attributes], object]"
Edge: TypeAlias = "tuple[Hashable, Hashable, object]"
Position: TypeAlias = "tuple[float, float]"
Bends: TypeAlias = "tuple[Hashable, Hashable, Sequence[Position]]"


def write_lines(path: Path, *parts: Iterable[str]) -> str:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write("\n".join(chain(*parts, ["EOF\n"])))
    return str(path)


def write_edges(
    work: Workspace,
    keys: Iterable[Hashable],
    edges: Sequence[Edge],
    *facts: str,
    at: Sequence[Position] = (),
    bends: Sequence[Bends] = (),
) -> tuple[str, Labels]:
    number = {key: k for k, key in enumerate(keys, 1)}
    labels = Labels(number)
    head = [f"DIMENSION: {len(number)}", "EDGE_WEIGHT_TYPE: EXPLICIT", "EDGE_WEIGHT_FORMAT: EDGE_LIST"]
    head += [*facts, "EDGE_WEIGHT_SECTION"]
    lines = (f"{number[u]} {number[v]} {exact(cost)!r}" for u, v, cost in edges)
    names = (f"{k} {json.dumps(labels.label(key), ensure_ascii=False)}" for key, k in number.items())
    display = [f"{k} {float(x)!r} {float(y)!r}" for k, (x, y) in enumerate(at, 1)]

    def place(line: int) -> str:
        k = line - len(head) - 1
        return f"the edge {edges[k][:2]!r}" if 0 <= k < len(edges) else ""

    drawing = ["DISPLAY_DATA_SECTION", *display] if display else []
    if bends:
        drawing.append("BEND_SECTION")
        drawing += (" ".join(map(repr, chain((number[u], number[v]), *way))) for u, v, way in bends)
    return write_lines(work.path("graph", place), head, lines, drawing, ["NODE_NAME_SECTION"], names), labels


def cost_of(u: Hashable, v: Hashable, attributes: Attributes, weight: Weight) -> object:
    """As in networkx, a function may give the costs, and hides an edge by returning None."""
    if callable(weight):
        return weight(u, v, attributes)
    name = "weight" if weight is None else weight
    if attributes.get(name) is None:
        raise Error(f"the edge {(u, v)!r} has no {name!r}; name the attribute with weight=")
    return attributes[name]


def position(attributes: Attributes) -> Position | None:
    """Returns where a node is. GraphML keeps numbers as text."""
    at = (attributes["x"], attributes["y"]) if "x" in attributes and "y" in attributes else attributes.get("pos")
    try:
        x, y = map(float, cast("Iterable[float]", at))
    except (TypeError, ValueError):
        return None
    return (x, y) if math.isfinite(x) and math.isfinite(y) and not isinstance(at, str) else None


def line_of(graph: networkx.Graph, u: Hashable, v: Hashable, attributes: Attributes) -> list[Position | None]:
    """Returns the positions of an edge's geometry from u to v, or none if it has no line."""
    shape = attributes.get("geometry")
    if isinstance(shape, str):
        import shapely

        shape = shapely.from_wkt(shape, on_invalid="ignore")
    if not is_a(shape, "shapely", "LineString"):
        return []
    line = [(at[0], at[1]) for at in cast("shapely.LineString", shape).coords]
    start, end = position(graph.nodes[u]), position(graph.nodes[v])
    if not line or start is None or end is None:
        return list(line)
    if math.dist(line[0], start) + math.dist(line[-1], end) > math.dist(line[-1], start) + math.dist(line[0], end):
        line.reverse()
    return [start, *line[1:-1], end]


def _bends(graph: networkx.Graph, edges: Sequence[Edge], data: Sequence[Attributes]) -> list[Bends]:
    """Of parallel edges the cheapest is built, and so it is drawn."""
    if not any("geometry" in attributes for attributes in data):
        return []
    cheapest: dict[frozenset[Hashable], int] = {}
    for k in sorted(range(len(edges)), key=lambda k: exact(edges[k][2])):
        cheapest.setdefault(frozenset(edges[k][:2]), k)
    lines = ((*edges[k][:2], line_of(graph, *edges[k][:2], data[k])[1:-1]) for k in cheapest.values())
    return [(u, v, cast("list[Position]", bends)) for u, v, bends in lines if bends and u != v]


def write_graph(
    work: Workspace, graph: networkx.Graph, weight: Weight, barred: Collection[tuple[frozenset[Hashable], Hashable]]
) -> tuple[str, Labels]:
    """Barred holds the ends and the keys of a multigraph's forbidden edges."""
    if barred:
        keyed = graph.edges(keys=True, data=True)
        listed = [(u, v, data) for u, v, key, data in keyed if (frozenset((u, v)), key) not in barred]
    else:
        listed = graph.edges(data=True)
    edges, attributes = [], []
    for u, v, data in listed:
        cost = cost_of(u, v, data, weight)
        if cost is not None:
            edges.append((u, v, cost))
            attributes.append(data)
    # osmnx gives its graphs a crs, and their edges a length in metres.
    system = " ".join(str(graph.graph.get("crs") or "").split())
    facts = [f"COORDINATE_SYSTEM: {system}"] if system else []
    if system and weight == "length":
        facts.append("LENGTH_UNIT: m")
    at = [position(data) for _, data in graph.nodes(data=True)]
    if None in at:
        return write_edges(work, graph, edges, *facts)
    return write_edges(
        work, graph, edges, *facts, at=cast("list[Position]", at), bends=_bends(graph, edges, attributes)
    )


class Origin:
    """What the caller's graph said of a tree's nodes and edges at the time of the call."""

    def __init__(
        self, graph: networkx.Graph, tree: Sequence[Edge], weight: Weight, wanted: Callable[[Edge], bool | None]
    ) -> None:
        """Wanted says whether an edge of a multigraph, with its key, was required or forbidden."""
        self.graph = dict(graph.graph)
        self.nodes = {key: dict(graph.nodes[key]) for edge in tree for key in edge[:2]}
        self.edges: dict[tuple[Hashable, Hashable], dict[Hashable, object]] = {}
        for u, v, _ in tree:
            ways = [graph.get_edge_data(*ends) for ends in ((u, v), (v, u)) if graph.has_edge(*ends)]
            if graph.is_multigraph():
                ways = [{**data, "key": key} for found in ways for key, data in found.items()]
            choices = []
            for k, data in enumerate(ways):
                required = wanted((u, v, data.get("key")))
                cost = None if required is False else cost_of(u, v, data, weight)
                if cost is not None:
                    choices.append((not required, exact(cost), k, data))
            self.edges[u, v] = dict(min(choices)[3]) if choices else {}
