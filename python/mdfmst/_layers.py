"""Writes the layers that lie beside an instance: streets, ducts, sources and candidates."""

from __future__ import annotations

import os
from collections.abc import Hashable
from typing import TYPE_CHECKING, cast

from mdfmst._graphs import line_of, position
from mdfmst._labels import Labels
from mdfmst._messages import Error
from mdfmst._tables import INDEX, ROW_NAME, with_ends, write_table
from mdfmst._workspace import Workspace, is_a

if TYPE_CHECKING:
    import geopandas
    import networkx
    import pandas


def is_layer(value: object) -> bool:
    tabled = is_a(value, "pandas", "DataFrame") or is_a(value, "geopandas", "GeoSeries")
    return tabled or isinstance(value, str | os.PathLike)


def as_table(value: object) -> object:
    """A GeoSeries is a layer without columns."""
    return cast("geopandas.GeoSeries", value).to_frame("geometry") if is_a(value, "geopandas", "GeoSeries") else value


def write_layer(work: Workspace, labels: Labels, name: str, layer: object) -> None:
    if name in ("streets", "ducts") and is_a(layer, "networkx", "Graph"):
        layer = _lines(layer)
    layer = as_table(layer)
    if isinstance(layer, str | os.PathLike):
        work.flag(name, layer)
    elif is_a(layer, "pandas", "DataFrame"):
        table = with_ends(cast("pandas.DataFrame", layer))
        # Row numbers would clash with those of the sites, so they are told apart by the layer's name.
        numbered = table.index.dtype.kind in "iu"
        if numbered:
            table = table.rename(index=lambda row: f"{name} {row}")
        work.flag(name, write_table(work, name, table, labels, ROW_NAME if numbered else INDEX))
    elif layer is not None:
        raise TypeError(f"{name}= takes a path or a table, not {type(layer).__name__}")


def _lines(graph: networkx.Graph) -> geopandas.GeoDataFrame:
    """The columns u, v and key tell the command that the lines meet at their ends, and nowhere else."""
    import geopandas
    import shapely

    rows: list[dict[Hashable, object]] = []
    lines = []
    for u, v, data in graph.edges(data=True):
        line = line_of(graph, u, v, data) or [position(graph.nodes[end]) for end in (u, v)]
        if None in line:
            raise Error(f"the street {(u, v)!r} has no geometry, and its ends have no x and y")
        lines.append(shapely.LineString(line))
        # osmnx lists the tags of the ways that it merged.
        tags = {tag: ";".join(map(str, value)) if isinstance(value, list) else value for tag, value in data.items()}
        tags.pop("geometry", None)
        rows.append({"key": 0, **tags, "u": u, "v": v})
    return geopandas.GeoDataFrame(rows, geometry=lines, crs=graph.graph.get("crs"))
