"""The readers of layers, on files that GDAL wrote."""

import shutil
import subprocess
import zipfile
from pathlib import Path

import geopandas
import mdfmst
import networkx
import pytest

PLANNED = Path(__file__).parents[2] / "testdata" / "planned"

pytestmark = [
    pytest.mark.skipif(shutil.which("ogr2ogr") is None, reason="GDAL is not installed"),
    pytest.mark.filterwarnings("ignore:.*unless that is a bridge, give join_crossings=True"),
]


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


TOWN = Path(__file__).parents[2] / "testdata" / "town"


@pytest.fixture(params=[{}, {"hub_spacing": "50m", "hub_cost": 300, "site_links": "streets", "max_site_link": "90m"}])
def handed_over(request, tmp_path):
    """A plan of pipes or of cabinets, with loads and some sites left out."""
    homes = geopandas.read_file(TOWN / "homes.geojson")
    homes["heat"] = range(1, len(homes) + 1)
    homes["unserved_cost"] = [5 if k % 9 == 0 else None for k in range(len(homes))]
    homes.to_file(tmp_path / "homes.gpkg")
    layers = {"streets": TOWN / "streets.geojson", "sources": TOWN / "plant.geojson", "columns": {"load": "heat"}}
    result = mdfmst.solve(tmp_path / "homes.gpkg", **layers, **request.param, output=tmp_path / "plan.gpkg", gap=0.02)
    return result, tmp_path / "plan.gpkg"


def test_gdal_finds_the_geopackage_valid(handed_over):
    script = ["/usr/bin/python3", "-m", "osgeo_utils.samples.validate_gpkg", "--extra", "--warning-as-error"]
    subprocess.run([*script, handed_over[1]], check=True)


def test_the_fields_follow_from_the_shapes(handed_over):
    result, path = handed_over
    sites, hubs, backbone, drops = (
        geopandas.read_file(path, layer=name) for name in ("sites", "hubs", "backbone", "site_links")
    )
    assert sites.crs == "EPSG:25832" and 0 < sites.served.sum() < len(sites)
    assert sum(layer.cost.sum() for layer in (sites, hubs, backbone, drops)) == pytest.approx(result.cost)
    tree = networkx.DiGraph()
    for line in [*backbone.itertuples(), *drops.itertuples()]:
        assert line.length_m == pytest.approx(line.geometry.length)
        tree.add_edge(line.geometry.coords[0], line.geometry.coords[-1], length=line.geometry.length)
    distances = networkx.single_source_dijkstra_path_length(tree, hubs.geometry[0].coords[0], weight="length")
    assert networkx.is_arborescence(tree) and len(distances) == len(tree)
    heat = {}
    for site in sites[sites.served].itertuples():
        assert site.distance_m == pytest.approx(distances[site.geometry.centroid.coords[0]])
        heat[site.geometry.centroid.coords[0]] = site.heat
    for line in backbone.itertuples():
        end = line.geometry.coords[-1]
        beyond = [heat[at] for at in networkx.descendants(tree, end) if at in heat]
        assert (line.sites, line.load) == (len(beyond), sum(beyond))
