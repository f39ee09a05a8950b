"""The readers of layers, on files that GDAL wrote."""

import shutil
import subprocess
import zipfile
from pathlib import Path

import mdfmst
import pytest

PLANNED = Path(__file__).parents[2] / "testdata" / "planned"

pytestmark = pytest.mark.skipif(shutil.which("ogr2ogr") is None, reason="GDAL is not installed")


def convert(source, target, *more):
    subprocess.run(["ogr2ogr", *more, target, source], check=True)
    return target


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".shp.zip"])
def test_layers_give_the_plan_of_their_geojson(tmp_path, suffix):
    homes, streets, sources = (
        convert(PLANNED / f"bridge-{layer}.geojson", tmp_path / (layer + suffix))
        for layer in ("homes", "streets", "sources")
    )
    before = set(tmp_path.iterdir())
    assert mdfmst.solve(homes, streets=streets, sources=sources).cost == pytest.approx(620)
    assert set(tmp_path.iterdir()) == before


@pytest.mark.parametrize("suffix", [".gpkg", ".shp"])
def test_footprints_are_sites(tmp_path, suffix):
    layer = convert(PLANNED / "footprints.geojson", tmp_path / ("footprints" + suffix))
    assert mdfmst.solve(layer, max_degree=4).cost == pytest.approx(0.156055, abs=1e-6)


def follow_advice(path, name):
    with pytest.raises(mdfmst.Error, match=name) as refusal:
        mdfmst.solve(path, max_degree=4)
    command = str(refusal.value).splitlines()[-1].replace("FILE", path.name)
    subprocess.run(command, shell=True, cwd=path.parent, check=True)


@pytest.mark.parametrize("name", ["KML", "KMZ"])
def test_the_advice_for_kml_keeps_all_folders(tmp_path, name):
    shutil.copy(PLANNED / "folders.kml", tmp_path)
    with zipfile.ZipFile(tmp_path / "folders.kmz", "w") as archive:
        archive.write(PLANNED / "folders.kml", "doc.kml")
    follow_advice(tmp_path / f"folders.{name.lower()}", name)
    assert len(mdfmst.solve(tmp_path / "sites.gpkg", max_degree=4).edges) == 9


def test_the_advice_for_openstreetmap_works(tmp_path):
    shutil.copy(PLANNED / "map.osm", tmp_path)
    follow_advice(tmp_path / "map.osm", "OpenStreetMap")
    assert len(mdfmst.solve(tmp_path / "map.gpkg", sheet="points", max_degree=4).edges) == 4


def test_any_names_win_over_the_row_key_of_a_geopackage(tmp_path):
    query = 'SELECT name AS Adresse FROM "corner-homes"'
    layer = convert(PLANNED / "corner-homes.geojson", tmp_path / "homes.gpkg", "-sql", query)
    assert set(mdfmst.solve(layer, max_degree=1).hubs) == {"H1", "H2"}


def test_streets_may_be_the_csv_that_gdal_writes(tmp_path):
    streets = convert(PLANNED / "bridge-streets.geojson", tmp_path / "streets.csv", "-lco", "GEOMETRY=AS_WKT")
    result = mdfmst.solve(PLANNED / "bridge-homes.geojson", streets=streets, sources=PLANNED / "bridge-sources.geojson")
    assert result.cost == pytest.approx(620)
