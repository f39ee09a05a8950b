"""Layers as geopandas and osmnx give them, and plans on their way back."""

import geopandas as gpd
import mdfmst
import networkx as nx
import pandas as pd
import pyproj
import pytest
from shapely import GeometryCollection, LineString, MultiPoint, Point

X, Y = 500000, 5500000
LINE = LineString([(X, Y), (X + 200, Y)])


def layer(shapes, crs=25832, **columns):
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=crs)


def homes(crs=25832):
    return layer([Point(X + 100, Y + 10), Point(X + 200, Y + 10)], crs, name=["a", "b"])


def plant(crs=25832):
    return layer([Point(X, Y - 10)], crs, name=["p"])


def graph(places, edges, **data):
    g = nx.MultiDiGraph(crs="EPSG:25832")
    g.add_nodes_from((k, {"x": X + x, "y": Y + y}) for k, (x, y) in places.items())
    g.add_edges_from(edges, **data)
    return g


def test_a_plan_in_degrees_keeps_its_system():
    sites, streets, sources = (part.to_crs(4326) for part in (homes(), layer([LINE]), plant()))
    assert mdfmst.solve(sites, streets=streets, sources=sources).to_geopandas().crs == "EPSG:4326"


BOUND_FEET = pyproj.CRS("+proj=tmerc +lon_0=9.3 +ellps=bessel +towgs84=598.1,73.7,418.2 +units=us-ft +type=crs")


@pytest.mark.parametrize("crs", [BOUND_FEET, "ESRI:102718"], ids=["bound", "esri"])
def test_feet_are_feet_and_come_back(crs):
    result = mdfmst.solve(homes(crs), sources=plant(crs), link_price="1/m")
    assert result.cost == pytest.approx(92.3478, abs=1e-4)
    assert result.to_geopandas().crs == result.to_layers().sites.crs == crs


def test_a_graphs_own_nodes_say_what_meets():
    g = graph({1: (0, 0), 2: (200, 0), 3: (200, 100), 4: (100, 100), 5: (100, 0.5), 6: (100, -100)}, [])
    nx.add_path(g, range(1, 7))
    assert mdfmst.solve(layer([Point(X + 100, Y - 100)]), streets=g, sources=layer([Point(X, Y)])).cost == 600


def test_graphml_keeps_numbers_and_shapes_as_text():
    bend = LineString([(X, Y), (X + 100, Y - 75), (X + 200, Y)])
    g = graph({1: (0, 0), 2: (200, 0)}, [(2, 1)], geometry=bend.wkt, highway=["path", "track"])
    for _, data in g.nodes(data=True):
        data.update(x=str(data["x"]), y=str(data["y"]))
    ends = {"instance": layer([Point(X + 200, Y)]), "sources": layer([Point(X, Y)])}
    assert mdfmst.solve(**ends, streets=g, street_price="highway=track:2/m").cost == 500


def test_sources_keep_their_names_beside_an_index():
    assert mdfmst.solve(homes().set_index("name"), sources=plant()).hubs == ["p"]


def test_multipoints_are_sites():
    sites = layer([MultiPoint([at]) for at in homes().geometry])
    assert mdfmst.solve(sites, sources=plant()).cost == pytest.approx(302.978, abs=1e-3)


def test_streets_may_be_a_series_or_collections():
    for streets in (layer([LINE]).geometry, layer([GeometryCollection([LINE, Point(X, Y)])])):
        assert mdfmst.solve(homes(), streets=streets, sources=plant()).cost == 230


@pytest.mark.parametrize(("other", "notice"), [(Point(X, Y), "other geometries"), (None, "no shape")])
def test_what_is_no_street_is_counted(other, notice):
    with pytest.warns(mdfmst.Notice, match=f"1 feature with {notice}"):
        assert mdfmst.solve(homes(), streets=layer([LINE, other]), sources=plant()).cost == 230


def test_the_ends_of_edges_may_be_in_the_index():
    edges = layer([LINE], u=[1], v=[2], key=[0], length=[200.0]).set_index(["u", "v", "key"])
    result = mdfmst.solve(edges, centrals=[1], min_degree=1)
    assert result.edges == [(1, 2, 200)]
    assert result.to_geopandas()["from"].dropna().tolist() == [1]


@pytest.mark.filterwarnings("ignore:dropped 1 parallel edge")
def test_a_graphs_edges_keep_their_bends():
    bend = LineString([(X, Y), (X + 30, Y + 40), (X + 60, Y)])
    g = graph({1: (0, 0), 2: (60, 0)}, [(2, 1)], length=100, geometry=bend)
    g.add_edge(2, 1, length=120, geometry=LineString([(X + 60, Y), (X, Y - 99), (X, Y)]))
    assert mdfmst.solve(g, weight="length", centrals=[1], min_degree=1).to_geopandas().length.sum() == 100


@pytest.mark.filterwarnings("ignore:.*lengths are used")
def test_degrees_give_the_same_length_as_in_a_file(tmp_path):
    links = layer([LineString([(0, 0), (0, 1)])], 4326, **{"from": ["a"], "to": ["b"]})
    links.to_file(tmp_path / "links.geojson")
    costs = [mdfmst.solve(given, centrals=["a"], min_degree=1).cost for given in (links, tmp_path / "links.geojson")]
    assert costs == [pytest.approx(111.195, abs=1e-3)] * 2


def test_layers_have_the_callers_index_and_types():
    sites = homes().drop(columns="name").set_axis(pd.Index([70, 80], name="building"))
    sites["use"] = pd.Categorical(["shop", "flat"])
    sites["built"] = pd.to_datetime(["1999-01-01", "2005-06-01"])
    sites["heat"] = pd.array([3, 4], dtype="Int16")
    given = {"streets": layer([LINE], highway=["path"]), "sources": plant(), "columns": {"load": "heat"}}
    result = mdfmst.solve(sites, unserved_cost={80: 5}, **given)
    assert (result.cost, result.unserved, result.bill["served"]) == (125, [80], 1)
    assert mdfmst.verify(sites, result, unserved_cost={80: 5}, **given).upper_bound == 125
    plan = result.to_layers()
    pd.testing.assert_frame_equal(plan.sites[sites.columns], sites)
    assert plan.sites[["id", "served"]].to_numpy().tolist() == [[70, True], [80, False]]
    assert plan.sites.distance_m[70] == 120
    assert plan.hubs[["id", "role"]].to_numpy().tolist() == [["p", "source"]]
    assert plan.backbone.load.tolist() == [3, 3] and plan.backbone.highway.dropna().tolist() == ["path"]
    assert plan.site_links["to"].tolist() == [70]


def test_a_second_phase_pays_only_for_what_is_new(tmp_path):
    given = {"streets": layer([LINE]), "sources": plant()}
    mdfmst.solve(homes()[:1], **given, output=[tmp_path / "first.gpkg", tmp_path / "bill.xlsx"])
    assert mdfmst.solve(homes(), **given, keep=tmp_path / "first.gpkg").cost == 110
    assert mdfmst.solve(homes(), **given, ducts=layer([LINE]), duct_price="0.5/m").cost == 130
    assert (tmp_path / "bill.xlsx").exists()
