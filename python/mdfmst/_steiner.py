"""States a Steiner tree problem in terms of hubs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias, cast

from mdfmst._messages import Error
from mdfmst._problem import Problem
from mdfmst._statements import attribute_entries
from mdfmst._workspace import is_a

if TYPE_CHECKING:
    import networkx

Terminals: TypeAlias = "Iterable[Hashable]"
Prizes: TypeAlias = "str | Mapping[Hashable, float] | Mapping[str, float] | Mapping[int, float] | None"


def as_steiner(problem: Problem, terminals: Terminals, prizes: Prizes) -> Problem:
    """Terminals are given hubs, nodes with a prize are optional ones, and the rest are candidates."""
    if not is_a(problem.instance, "networkx", "Graph"):
        raise TypeError(f"terminals need a networkx graph, not {type(problem.instance).__name__}")
    graph = cast("networkx.Graph", problem.instance)
    needed: dict[Hashable, int] = dict.fromkeys(terminals, 1)
    if isinstance(prizes, str):
        prizes = {entry.key: cast("float", entry.value) for entry in attribute_entries("prizes", prizes, graph)}
    stated: dict[Hashable, float] = {} if prizes is None else dict(prizes.items())
    for key in (*needed, *stated):
        if key not in graph:
            raise Error(f"{key!r} is no node of the graph")
    if not needed:
        raise Error("there must be at least one terminal")
    paid = {key: prize for key, prize in stated.items() if prize != 0 and key not in needed}
    weight = problem.weight
    if weight in (None, "weight") and all(cost is None for *_, cost in graph.edges(data="weight")):
        weight = _one
    problem = replace(
        problem,
        weight=weight,
        optional=list(paid) or None,
        unserved_cost=paid or None,
        candidates=[key for key in graph if key not in needed and key not in paid] or None,
    )
    # Only a source may stand without any link.
    return replace(problem, sources=list(needed)) if len(needed) == 1 else replace(problem, min_degree=needed)


def _one(u: Hashable, v: Hashable, attributes: Mapping[Hashable, object]) -> int:
    return 1
