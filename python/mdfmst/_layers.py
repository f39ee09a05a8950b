"""Writes the layers that lie beside an instance: streets, sources and candidates."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, cast

from mdfmst._labels import Labels
from mdfmst._messages import Error
from mdfmst._tables import write_table
from mdfmst._workspace import Workspace, is_a

if TYPE_CHECKING:
    import geopandas
    import networkx
    import pandas


def is_layer(value: object) -> bool:
    return isinstance(value, str | os.PathLike) or is_a(value, "pandas", "DataFrame")


def write_layer(work: Workspace, labels: Labels, name: str, layer: object) -> None:
    if name == "streets" and is_a(layer, "networkx", "Graph"):
        layer = _lines(layer)
    if isinstance(layer, str | os.PathLike):
        work.flag(name, layer)
    elif is_a(layer, "pandas", "DataFrame"):
        table = cast("pandas.DataFrame", layer)
        # Row numbers would clash with those of the sites, so they are told apart by the layer's name.
        if table.index.dtype.kind in "iu":
            table = table.rename(index=lambda row: f"{name} {row}")
        work.flag(name, write_table(work, name, table, labels))
    elif layer is not None:
        raise TypeError(f"{name}= takes a path or a table, not {type(layer).__name__}")


def _lines(graph: networkx.Graph) -> geopandas.GeoDataFrame:
    """osmnx gives a geometry only to the edges that bend."""
    import geopandas
    import shapely

    lines = []
    for u, v, line in graph.edges(data="geometry"):
        ends = [(graph.nodes[end].get("x"), graph.nodes[end].get("y")) for end in (u, v)]
        if line is None and None in ends[0] + ends[1]:
            raise Error(f"the street {(u, v)!r} has no geometry, and its ends have no x and y")
        lines.append(shapely.LineString(ends) if line is None else line)
    return geopandas.GeoDataFrame(geometry=lines, crs=graph.graph.get("crs"))
