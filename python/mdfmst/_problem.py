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
from mdfmst._graphs import Edge, Origin, Weight, node_values, write_graph
from mdfmst._labels import FileLabels, Labels
from mdfmst._links import Link, Links, listed, priced, write_links
from mdfmst._messages import Error, warn
from mdfmst._tables import belongs_to, has_ends, is_square, with_series, without_geometry, write_tables
from mdfmst._workspace import Cell, Workspace, exact, is_a

if TYPE_CHECKING:
    import networkx
    import pandas

Keys: TypeAlias = "Iterable[Hashable] | None"
Degrees: TypeAlias = "int | str | Mapping[Hashable, int] | Mapping[str, int] | Mapping[int, int] | Iterable[int] | None"
Prices: TypeAlias = "float | str | Mapping[Hashable, float] | Mapping[str, float] | Iterable[float] | None"

_ROLES = {"centrals": "hub", "optional": "optional", "candidates": "candidate"}
_BY_VERTEX = ("min_degree", "max_degree", "hub_cost")
_FLAGS = ("metric", "format", "sheet", "encoding", "backbone_factor", "max_site_link", "max_backbone_link")
_TABLE_FILES = (".csv", ".tsv", ".xlsx", ".geojson", ".json")


@dataclass
class Problem:
    """An instance with the arguments of the same names. It can be written more than once."""

    instance: object
    centrals: Keys
    optional: Keys
    candidates: Keys
    choose_hubs: bool
    min_degree: Degrees
    max_degree: Degrees
    hub_cost: Prices
    backbone_factor: float | None
    max_site_link: float | None
    max_backbone_link: float | None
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
        for name in _ROLES:
            setattr(self, name, _keys(name, getattr(self, name)))
        for name in _BY_VERTEX:
            if isinstance(values := getattr(self, name), Iterator):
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
            work, values = Workspace(Path(folder)), {name: getattr(self, name) for name in _BY_VERTEX}
            work.columns.update({purpose: str(header) for purpose, header in (self.columns or {}).items()})
            path, labels = self._write_instance(work, values)
            for name in _FLAGS:
                work.flag(name, getattr(self, name))
            work.flag("choose_hubs", "true" if self.choose_hubs else None)
            self._write_roles(work, labels, values)
            forbidden = self.forbidden
            if isinstance(forbidden, list):
                forbidden = [link for link in cast("list[Link]", forbidden) if link.key is None]
            for flag, name, links in (("require", "required", self.required), ("forbid", "forbidden", forbidden)):
                if links is not None and (not isinstance(links, Sized) or len(links) > 0):
                    work.flag(flag, write_links(work, labels, name, links))
            yield work, path, labels

    def _write_instance(self, work: Workspace, values: dict[str, object]) -> tuple[str, Labels]:
        instance, tabled = self.instance, is_a(self.nodes, "pandas", "DataFrame")
        if isinstance(self.nodes, str | os.PathLike):
            work.flag("nodes", self.nodes)
        elif self.nodes is not None and not (tabled and is_a(instance, "pandas", "DataFrame")):
            raise Error("nodes= takes a path, or a pandas table beside a pandas table of links")
        if is_a(instance, "networkx", "Graph"):
            return write_graph(work, instance, self.weight, _keyed(self.forbidden))
        self._name_the_costs(work)
        if is_a(instance, "pandas", "DataFrame"):
            return self._write_tables(work, instance, self.nodes if tabled else None, values)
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
        elif work.columns.setdefault("cost", str(weight)) != str(weight):
            raise Error("weight= and columns= name different columns for the costs")

    def _write_tables(
        self, work: Workspace, table: pandas.DataFrame, nodes: pandas.DataFrame | None, values: dict[str, object]
    ) -> tuple[str, Labels]:
        table, nodes = without_geometry(work, table), None if nodes is None else without_geometry(work, nodes)
        if nodes is None and (self.nodes is not None or is_square(table, self.kind) or has_ends(work, table)):
            return write_tables(work, table, nodes, self.kind)
        vertices, roleless = table if nodes is None else nodes, all(getattr(self, name) is None for name in _ROLES)
        for name, series in list(values.items()):
            if belongs_to(series, vertices):
                alone = roleless and (name == "min_degree" or self.min_degree is None)
                vertices, values[name] = with_series(work, vertices, name, series, alone=alone), None
        if nodes is None:
            return write_tables(work, vertices, None, self.kind)
        return write_tables(work, table, vertices, self.kind)

    def _by_key(self, work: Workspace, name: str, values: object) -> dict[Hashable, object] | None:
        """Returns the values that differ by vertex. Any others become a flag."""
        if isinstance(values, str) and is_a(self.instance, "networkx", "Graph"):
            return node_values(cast("networkx.Graph", self.instance), name, values)
        if isinstance(values, str):
            work.columns[name] = values
        elif hasattr(values, "items"):
            pairs = list(values.items())
            if len(dict(pairs)) < len(pairs):
                raise Error(f"the index of {name} has repeated labels")
            return dict(pairs)
        elif isinstance(values, Iterable) and getattr(values, "ndim", 1) > 0:
            return self._by_row(name, values.tolist() if hasattr(values, "tolist") else list(values))
        else:
            work.flag(name, values)
        return None

    def _by_row(self, name: str, values: list[object]) -> dict[Hashable, object]:
        rows, instance = None, self.instance
        if is_a(instance, "numpy", "ndarray") or is_sparse(instance):
            rows = instance.shape[0]  # type: ignore[attr-defined]
        elif isinstance(instance, list | tuple):
            rows = len(instance)
        if rows != len(values):
            raise Error(f"a list for {name} needs an array with as many rows; otherwise give a dict")
        return {row: value for row, value in enumerate(values) if value or value == 0 and name == "max_degree"}

    def _write_roles(self, work: Workspace, labels: Labels, values: dict[str, object]) -> None:
        given = {name: by_key for name in _BY_VERTEX if (by_key := self._by_key(work, name, values[name])) is not None}
        roles = self._roles()
        if roles is not None:
            given["role"] = roles
        self._drop_zero_maxima(given)
        keys = list(dict.fromkeys(key for column in given.values() for key in column))
        if not keys and given.keys() & {"role", "min_degree"}:
            raise Error("no vertex is a hub: the arguments that name them are empty")
        if keys:
            cells = ([_number(column.get(key)) for key in keys] for column in given.values())
            rows = zip(map(labels.label, keys), *cells, strict=True)
            table = work.table("degrees", ["id", *given], rows, lambda row: f"the degrees of {keys[row]!r}")
            work.flag("degrees", table)

    def _roles(self) -> dict[Hashable, object] | None:
        if all(getattr(self, name) is None for name in _ROLES):
            return None
        roles: dict[Hashable, object] = {}
        for name, role in _ROLES.items():
            for key in getattr(self, name) or ():
                if roles.setdefault(key, role) != role:
                    raise Error(f"{key!r} is listed both as {roles[key]} and as {role}")
        # Beside lists of hubs that may be opened, those that only have a minimum are given.
        if self.centrals is None and isinstance(self.min_degree, Mapping):
            return {key: "hub" for key, degree in self.min_degree.items() if degree} | roles
        return roles

    def _drop_zero_maxima(self, given: dict[str, dict[Hashable, object]]) -> None:
        """A maximum of 0 is none, as it always was. Where that leaves a hub without ports unlimited, it is said."""
        zeros = [key for key, value in given.get("max_degree", {}).items() if _number(value) == 0]
        named = given.get("role", given.get("min_degree"))
        unlimited = zeros if named is None else [key for key in zeros if _number(named.get(key))]
        if unlimited and named is not None and hasattr(self.max_degree, "items"):
            raise Error(f"the degrees of {unlimited[0]!r}: a hub cannot have maximum degree 0; leave it out for none")
        if unlimited:
            warn(f"max_degree is 0 for {unlimited[0]!r}, which sets no limit; for a single link give 1")
        for key in zeros:
            del given["max_degree"][key]


def _keys(name: str, keys: Keys) -> list[Hashable] | None:
    if isinstance(keys, str | int):
        raise TypeError(f"{name}= takes a list of keys")
    if getattr(getattr(keys, "dtype", None), "kind", "") == "b":
        raise TypeError(f"{name}= takes keys, not a mask; give table.index[mask] or numpy.flatnonzero(mask)")
    return None if keys is None else list(keys)


def _keyed(links: object) -> set[tuple[frozenset[Hashable], Hashable]]:
    items = links if isinstance(links, list) else []
    return {(frozenset((link.u, link.v)), link.key) for link in items if link.key is not None}


def _number(value: object) -> Cell:
    if value is None or isinstance(value, str):
        return value
    if str(value) in ("nan", "<NA>", "--", "NaN"):
        return None
    number = exact(value)
    return number if abs(number) < float("inf") else str(number)
