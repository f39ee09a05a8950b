"""The arguments that say what an instance is, and how they reach the command."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sized
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, cast

from mdfmst._arrays import is_sparse, write_array, write_sparse
from mdfmst._graphs import Edge, Origin, Weight, write_graph
from mdfmst._labels import FileLabels, Labels
from mdfmst._layers import as_table, is_layer, write_layer
from mdfmst._links import Link, Links, listed, priced, write_links
from mdfmst._messages import Error, warn
from mdfmst._statements import BY_VERTEX, ROLES, write_statements
from mdfmst._tables import is_square, write_tables
from mdfmst._workspace import Workspace, is_a

if TYPE_CHECKING:
    import pandas

Keys: TypeAlias = "Iterable[Hashable] | None"
Degrees: TypeAlias = "int | str | Mapping[Hashable, int] | Mapping[str, int] | Mapping[int, int] | Iterable[int] | None"
Prices: TypeAlias = "float | str | Mapping[Hashable, float] | Mapping[str, float] | Iterable[float] | None"
Rules: TypeAlias = "str | list[str] | tuple[str, ...] | None"

_FLAGS = (
    "metric",
    "format",
    "sheet",
    "encoding",
    "backbone_factor",
    "link_price",
    "max_site_link",
    "max_backbone_link",
    "hub_spacing",
    "snap",
    "skip_streets",
    "street_price",
    "duct_price",
    "site_links",
    "keep",
    "street_rules",
)
_TABLE_FILES = (".csv", ".tsv", ".xlsx", ".geojson", ".json")


@dataclass
class Problem:
    """An instance with the arguments of the same names. It can be written more than once."""

    instance: object
    centrals: Keys
    optional: Keys
    candidates: object
    sources: object
    streets: object
    snap: float | str | None
    join_crossings: bool
    skip_streets: Rules
    street_price: Rules
    ducts: object
    duct_price: float | str | None
    site_links: str | None
    keep: str | os.PathLike[str] | None
    unserved_cost: Prices
    default: Mapping[str, float] | None
    street_rules: int | None
    hub_spacing: float | str | None
    choose_hubs: bool
    min_degree: Degrees
    max_degree: Degrees
    hub_cost: Prices
    backbone_factor: float | None
    max_site_link: float | str | None
    max_backbone_link: float | str | None
    link_price: float | str | None
    required: Links | list[Link] | None
    forbidden: Links | list[Link] | None
    weight: Weight
    kind: str | None
    metric: str | None
    nodes: object
    columns: Mapping[str, str] | None
    format: str | None
    sheet: str | None
    encoding: str | None

    def __post_init__(self) -> None:
        self.instance = as_table(self.instance)
        for name in (*ROLES, *BY_VERTEX):
            values = getattr(self, name)
            if isinstance(values, Iterator):
                setattr(self, name, list(values))

    def with_links_listed(self) -> Problem:
        required = listed("required", cast("Links", self.required), self.instance)
        if isinstance(required, list) and is_a(self.instance, "networkx", "MultiGraph"):
            required = priced(cast("list[Link]", required), self.instance, self.weight)
        forbidden = listed("forbidden", cast("Links", self.forbidden), self.instance)
        return replace(self, required=required, forbidden=forbidden)

    def origin(self, tree: list[Edge]) -> Origin | None:
        if not is_a(self.instance, "networkx", "Graph"):
            return None
        wanted = dict.fromkeys(_keyed(self.required), True) | dict.fromkeys(_keyed(self.forbidden), False)
        return Origin(self.instance, tree, self.weight, lambda e: wanted.get((frozenset(e[:2]), e[2])))

    @contextmanager
    def written(self) -> Iterator[tuple[Workspace, str, Labels]]:
        """Yields the call's files and flags, the instance's file, and how that names the vertices."""
        with tempfile.TemporaryDirectory(prefix="mdfmst-") as folder:
            work = Workspace(Path(folder))
            work.columns.update({purpose: str(header) for purpose, header in (self.columns or {}).items()})
            path, labels = self._write_instance(work)
            for name in _FLAGS:
                work.flag(name, getattr(self, name))
            for name in ("choose_hubs", "join_crossings"):
                work.flag(name, "true" if getattr(self, name) else None)
            work.flag("default", [f"{purpose}={value}" for purpose, value in (self.default or {}).items()])
            write_layer(work, labels, "streets", self.streets)
            write_layer(work, labels, "ducts", self.ducts)
            layers = [name for name in ("sources", "candidates") if is_layer(getattr(self, name))]
            for name in layers:
                write_layer(work, labels, name, getattr(self, name))
            write_statements(work, labels, vars(self) | dict.fromkeys(layers))
            forbidden = self.forbidden
            if isinstance(forbidden, list):
                forbidden = [link for link in cast("list[Link]", forbidden) if link.key is None]
            for flag, name, links in (("require", "required", self.required), ("forbid", "forbidden", forbidden)):
                if links is not None and (not isinstance(links, Sized) or len(links) > 0):
                    work.flag(flag, write_links(work, labels, name, links))
            yield work, path, labels

    def _write_instance(self, work: Workspace) -> tuple[str, Labels]:
        instance, tabled = self.instance, is_a(self.nodes, "pandas", "DataFrame")
        if isinstance(self.nodes, str | os.PathLike):
            work.flag("nodes", self.nodes)
        elif self.nodes is not None and not (tabled and is_a(instance, "pandas", "DataFrame")):
            raise Error("nodes= takes a path, or a pandas table beside a pandas table of links")
        if is_a(instance, "networkx", "Graph"):
            return write_graph(work, instance, self.weight, _keyed(self.forbidden))
        self._name_the_costs(work)
        if is_a(instance, "pandas", "DataFrame"):
            return write_tables(work, instance, self.nodes if tabled else None, self.kind)
        if isinstance(instance, str | os.PathLike):
            return os.fspath(instance), FileLabels()
        if is_sparse(instance):
            return write_sparse(work, instance, self.kind)
        if is_a(instance, "numpy", "ndarray") or isinstance(instance, list | tuple):
            return write_array(work, instance, self.kind)
        raise TypeError(f"expected a path, a graph, a table, an array or a matrix, not {type(instance).__name__}")

    def _name_the_costs(self, work: Workspace) -> None:
        """Weight names a table's column too. "weight" itself was long the default, and need not exist."""
        instance, weight = self.instance, self.weight
        table = cast("pandas.DataFrame", instance) if is_a(instance, "pandas", "DataFrame") else None
        if weight is None or weight == "weight" and (table is None or weight not in table.columns):
            return
        saved = isinstance(instance, str | os.PathLike) and set(Path(instance).suffixes) & set(_TABLE_FILES)
        if callable(weight) or not saved and (table is None or is_square(table, self.kind)):
            warn(f"weight={weight!r} is ignored, since this instance has no such attribute or column")
            return
        chosen = work.columns.setdefault("cost", str(weight))
        if chosen != str(weight):
            raise Error("weight= and columns= name different columns for the costs")


def _keyed(links: object) -> set[tuple[frozenset[Hashable], Hashable]]:
    items = links if isinstance(links, list) else []
    return {(frozenset((link.u, link.v)), link.key) for link in items if link.key is not None}
