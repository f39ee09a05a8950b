"""What the calls return."""

from __future__ import annotations

import json
from collections.abc import Hashable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Literal, cast

from mdfmst._labels import Labels

if TYPE_CHECKING:
    import networkx
    import pandas

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Result:
    """The outcome of solve or bound. A bound that does not exist is None."""

    status: Status
    stop_reason: str
    upper_bound: float | None
    """The cost of the best tree."""
    lower_bound: float | None
    gap: float | None
    tolerance: float = field(repr=False)
    """How much an optimal tree may cost above the true optimum."""
    infeasibility: str | None
    """Why there is no solution, if there is none."""
    edges: list[tuple[Hashable, Hashable, float]] | None = field(repr=False)
    """The best tree, as (u, v, cost)."""
    lagrangian_bound: float | None = field(repr=False)
    multipliers: dict[Hashable, float] | None = field(repr=False)
    seconds: float
    nodes: int = field(repr=False)
    finishers: list[str] = field(repr=False)
    metric: str = field(repr=False)
    columns: dict[str, str] = field(repr=False)
    """The header of the column that served each purpose."""
    ignored_columns: list[str] = field(repr=False)

    def to_networkx(self, weight: str = "weight") -> networkx.Graph:
        """Returns the tree, with each link's cost in the named attribute."""
        import networkx

        graph = networkx.Graph()
        graph.add_weighted_edges_from(self._tree(), weight=weight)
        if not self.edges:
            graph.add_nodes_from(self.multipliers or ())
        return graph

    def to_pandas(self) -> pandas.DataFrame:
        """Returns the tree as a table with the columns from, to and cost."""
        import pandas

        return pandas.DataFrame(self._tree(), columns=["from", "to", "cost"])

    def _tree(self) -> list[tuple[Hashable, Hashable, float]]:
        if self.edges is None:
            raise ValueError(f"there is no tree: the status is {self.status}")
        return self.edges

    def _to_json(self, labels: Labels) -> str:
        data = {f.name: getattr(self, f.name) for f in fields(self)} | {"version": 1}
        if self.edges is not None:
            data["edges"] = [(labels.label(u), labels.label(v), cost) for u, v, cost in self.edges]
        if self.multipliers is not None:
            data["multipliers"] = [(labels.label(v), value) for v, value in self.multipliers.items()]
        return json.dumps(data)


@dataclass(frozen=True)
class Certificate:
    """What verify established by itself."""

    status: Status
    upper_bound: float | None
    lower_bound: float | None
    lagrangian_bound: float | None
    gap: float | None
    tolerance: float | None
    """For an optimal tree, how much it was proven to cost above the optimum at most."""
    rests_on_search: bool
    """The result claims more than was checked; a proof would settle that."""


def _arguments(kind: type[Result] | type[Certificate], data: dict[str, object]) -> dict[str, object]:
    """JSON writes a whole cost without a point, so it must be made a float again."""
    values = {f.name: data[f.name] for f in fields(kind)}
    for name in ("upper_bound", "lower_bound", "lagrangian_bound", "gap", "tolerance"):
        value = values[name]
        values[name] = float(value) if isinstance(value, int) else value
    return values


def read_result(data: dict[str, object], labels: Labels) -> Result:
    values, key = _arguments(Result, data), labels.key
    if edges := cast("list[tuple[int | str, int | str, float]] | None", data["edges"]):
        values["edges"] = [(key(u), key(v), float(cost)) for u, v, cost in edges]
    if multipliers := cast("list[tuple[int | str, float]] | None", data["multipliers"]):
        values["multipliers"] = {key(v): float(value) for v, value in multipliers}
    return Result(**values)  # type: ignore[arg-type]


def read_certificate(data: dict[str, object]) -> Certificate:
    return Certificate(**_arguments(Certificate, data))  # type: ignore[arg-type]
