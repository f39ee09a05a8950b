"""What the calls return."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, fields
from html import escape
from itertools import chain
from typing import TYPE_CHECKING, Literal, cast

from mdfmst._labels import Labels
from mdfmst._plans import Layers, with_keys

if TYPE_CHECKING:
    import geopandas
    import networkx
    import pandas

    from mdfmst._graphs import Origin

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Map:
    """A page that needs no server and no network."""

    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        style = "width:100%;height:600px;border:0"
        allowed = "allow-scripts allow-downloads"
        return f'<iframe title="map" sandbox="{allowed}" style="{style}" srcdoc="{escape(self.html)}"></iframe>'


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
    hubs: list[Hashable] | None = field(default=None, repr=False)
    """The best tree's hubs, given or opened."""
    unserved: list[Hashable] | None = field(default=None, repr=False)
    """The sites that the best tree leaves out."""
    bill: dict[str, object] | None = field(default=None, repr=False)
    """Metres and money by part, as in the command's JSON."""
    street_rules: int | None = field(default=None, repr=False)
    flags: list[str] | None = field(default=None, repr=False)
    """The command's flags that shaped the instance."""

    @property
    def cost(self) -> float | None:
        """The cost of the best tree with its hubs, which is upper_bound."""
        return self.upper_bound

    def plot(self, path: str | os.PathLike[str] | None = None) -> Map | None:
        """Returns a map to zoom into, which a notebook shows, or draws in a file (.html, .svg, .png or .pdf)."""
        page = self._drawn(path, "map.html")
        return Map(page) if path is None else None

    def to_geopandas(self) -> geopandas.GeoDataFrame:
        """Returns the features of the tree's GeoJSON, with each link along its street, in the input's system."""
        import geopandas

        layer = json.loads(self._drawn(None, "tree.geojson"))
        member = layer.get("crs", {"properties": {"name": "EPSG:4326"}})
        system = member and member["properties"]["name"]
        features = geopandas.GeoDataFrame.from_features(layer, crs=system)
        return with_keys(features, self.__dict__["_names"](self))

    def to_layers(self) -> Layers:
        """Returns the plan's sites, hubs, backbone and site_links as GeoDataFrames, with the caller's own columns."""
        return cast("Layers", self._helper("_layers")(self))

    def _drawn(self, path: str | os.PathLike[str] | None, name: str) -> str:
        return cast("str", self._helper("_draw")(self, path, name))

    def _helper(self, name: str) -> Callable[..., object]:
        self._tree()
        if name not in self.__dict__:
            raise ValueError("a copied or unpickled result has lost its instance; give plot= to solve or bound")
        return cast("Callable[..., object]", self.__dict__[name])

    def _keys(self, labels: Labels) -> dict[str, Hashable]:
        """Returns the tree's keys by their names in the command's files."""
        keys = chain(self.hubs or (), self.unserved or (), *(edge[:2] for edge in self._tree()))
        return {labels.label(key): key for key in keys}

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in self.__dict__.items() if name not in ("_draw", "_layers", "_names")}

    def to_networkx(self, weight: str = "weight", *, multigraph: bool = False) -> networkx.Graph:
        """Returns the tree with the attributes of the caller's graph, and each link's cost in the named one.

        An edge that came from a MultiGraph has its key in the attribute "key", or as its key if multigraph is set.
        """
        import networkx

        origin: Origin | None = self.__dict__.get("_origin")
        graph = networkx.MultiGraph() if multigraph else networkx.Graph()
        if origin is not None:
            graph.graph.update(origin.graph)
            graph.add_nodes_from(origin.nodes.items())
        for u, v, cost in self._tree():
            data = {**(origin.edges.get((u, v), {}) if origin else {}), weight: cost}
            graph.add_edges_from([(u, v, data.pop("key", None), data) if multigraph else (u, v, data)])
        if not self.edges:
            graph.add_nodes_from(self.multipliers or self.hubs or ())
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
        data = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "bill"} | {"version": 1}
        if self.edges is not None:
            data["edges"] = [(labels.label(u), labels.label(v), cost) for u, v, cost in self.edges]
        for name, keys in (("hubs", self.hubs), ("unserved", self.unserved)):
            data[name] = None if keys is None else [labels.label(v) for v in keys]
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
    """The result claims more than was checked; with a proof, that falls short of the claim."""


def _arguments(kind: type[Result] | type[Certificate], data: dict[str, object]) -> dict[str, object]:
    """JSON writes a whole cost without a point, so it must be made a float again."""
    values = {f.name: data[f.name] for f in fields(kind)}
    for name in ("upper_bound", "lower_bound", "lagrangian_bound", "gap", "tolerance"):
        value = values[name]
        values[name] = float(value) if isinstance(value, int) else value
    return values


def read_result(data: dict[str, object], labels: Labels) -> Result:
    values, key = _arguments(Result, data), labels.key
    edges = cast("list[tuple[int | str, int | str, float]] | None", data["edges"])
    if edges:
        values["edges"] = [(key(u), key(v), float(cost)) for u, v, cost in edges]
    for name in ("hubs", "unserved"):
        listed = cast("list[int | str] | None", data[name])
        if listed:
            values[name] = [key(v) for v in listed]
    multipliers = cast("list[tuple[int | str, float]] | None", data["multipliers"])
    if multipliers:
        values["multipliers"] = {key(v): float(value) for v, value in multipliers}
    return Result(**values)  # type: ignore[arg-type]


def read_certificate(data: dict[str, object]) -> Certificate:
    return Certificate(**_arguments(Certificate, data))  # type: ignore[arg-type]
