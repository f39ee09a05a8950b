"""Reads the layers of a plan, and gives them the caller's keys, index and types."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING

from mdfmst._tables import INDEX, ROW_NAME, plain_columns, title_of

if TYPE_CHECKING:
    import geopandas
    import pandas

_TABLE, _ROW = "mdfmst table", "mdfmst row"
_NAMES = ("id", "hub", "source", "from", "to")
_NO_SYSTEM = ("Local plane", "Undefined")
_RENAMED = "input_"


@dataclass(frozen=True, repr=False)
class Layers:
    """A plan, rooted at its sources, as in its GeoPackage."""

    sites: geopandas.GeoDataFrame
    hubs: geopandas.GeoDataFrame
    backbone: geopandas.GeoDataFrame
    site_links: geopandas.GeoDataFrame


def with_keys(layer: geopandas.GeoDataFrame, keys: Mapping[str, Hashable]) -> geopandas.GeoDataFrame:
    """Puts the caller's keys in the columns that name vertices, and leaves a bare plane without a system."""
    import pandas

    if layer.crs is not None and layer.crs.name.startswith(_NO_SYSTEM):
        layer = layer.set_crs(None, allow_override=True)
    for name in layer.columns.intersection(_NAMES):
        found = [None if pandas.isna(label) else keys.get(str(label), label) for label in layer[name].tolist()]
        column = pandas.Series(found, index=layer.index, dtype=object)
        layer[name] = column if None in found else column.infer_objects()
    return layer


def read_layers(plan: Path, frames: Mapping[str, pandas.DataFrame], keys: Mapping[str, Hashable]) -> Layers:
    """Frames holds the caller's tables by the paths of their files."""
    import geopandas

    layers = {}
    for name in (f.name for f in fields(Layers)):
        layer = with_keys(geopandas.read_file(plan, layer=name), keys)
        _restore(layer, frames, indexed=name == "sites")
        layers[name] = layer.drop(columns=[_TABLE, _ROW, INDEX, ROW_NAME], errors="ignore")
    return Layers(**layers)


def _restore(layer: geopandas.GeoDataFrame, frames: Mapping[str, pandas.DataFrame], *, indexed: bool) -> None:
    """Takes the own columns from the caller's tables, since a file keeps only plain types."""
    import pandas

    own = set(layer.columns)
    pieces: dict[str, list[pandas.Series]] = {}
    index = None
    for path, features in layer.groupby(_TABLE):
        if path not in frames:
            return
        rows = frames[path].iloc[features[_ROW].astype(int) - 1]
        index = rows.index if len(rows) == len(layer) else None
        for title, column in plain_columns(rows):
            name = _RENAMED + title_of(title) if _RENAMED + title_of(title) in own else title_of(title)
            if name in own and name not in (*_NAMES, "role", "load"):
                pieces.setdefault(name, []).append(column.set_axis(features.index))
    for name, columns in pieces.items():
        layer[name] = pandas.concat(columns).reindex(layer.index)
    if indexed and index is not None:
        layer.index = index
