"""Whatever form a statement has, and whatever else is said, it means the same."""

import itertools
import json
import random
import warnings

import geopandas
import mdfmst
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import shapely
from conftest import ROOT
from mdfmst import _messages, _statements

TOWNS = pd.read_csv(ROOT / "testdata/towns.csv")
NAMES = list("abcdefg")
SITES = pd.DataFrame({"name": NAMES, "x": [0, 9, 4, 20, 13, 27, 18], "y": [0, 2, 11, 6, 17, 15, -8]})
pytestmark = pytest.mark.filterwarnings("ignore:.*overrides")


def outcome(instance, **arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = mdfmst.solve(instance, **arguments)
    return result.status, result.cost and round(result.cost, 6), result.hubs


def edited(**cells):
    towns = TOWNS.set_index("Town")
    for column, values in cells.items():
        for town, value in values.items():
            towns.loc[town, column] = value
    return towns.reset_index()


@pytest.mark.parametrize("given", [mix for k in range(4) for mix in itertools.combinations(range(3), k)])
@pytest.mark.parametrize("roles", [(), ("optional",), ("centrals", "candidates")])
def test_every_form_gives_the_same_instance(given, roles, tmp_path):
    draw = random.Random(str((given, roles)))
    a, b, c, d = draw.sample(NAMES, 4)
    said = [("min_degree", {a: 2, b: 2, c: 2}), ("max_degree", {a: 3, b: 4}), ("hub_cost", {a: 1, c: 3})]
    values = dict(said[k] for k in given)
    lists = {name: {"centrals": [a, b], "optional": [c], "candidates": [c, d]}[name] for name in roles}
    if "min_degree" not in values and "centrals" not in lists:
        lists["centrals"] = [a, b]
    want = outcome(SITES, **values, **lists)
    assert want[0] == "optimal" and {a, b} <= set(want[2])

    table = SITES.assign(**{name: SITES.name.map(by_key) for name, by_key in values.items()})
    masks = {name: SITES.name.isin(keys) for name, keys in lists.items()}
    role_of = {key: _statements.ROLES[name] for name, keys in lists.items() for key in keys}
    if "centrals" not in lists:
        role_of = dict.fromkeys([a, b, c], "hub") | role_of
    table.assign(role=SITES.name.map(lambda key: role_of.get(key, "site"))).to_csv(tmp_path / "all.csv", index=False)
    assert outcome(tmp_path / "all.csv") == outcome(table, **lists) == want

    forms = [lambda name: values[name], lambda name: table[name].dropna(), lambda name: f"my {name}"]
    renamed = table.rename(columns={name: f"my {name}" for name in values})
    mixed = {name: draw.choice(forms)(name) for name in values}
    assert outcome(renamed, **mixed, **masks) == want
    assert outcome(SITES, **{name: table[name] for name in values}, **lists) == want


def test_what_is_not_stated_changes_nothing():
    want = outcome(edited(Ports={"Zürich": 4}, hub_cost={"Bern": 7}))
    assert outcome(TOWNS, max_degree={"Zürich": 4}, hub_cost={"Bern": 7}) == want != outcome(TOWNS)
    both = dict.fromkeys(["Thun", "Luzern"], "optional")
    want = outcome(edited(Role=both))
    for least in (None, "Min links", TOWNS["Min links"]):
        assert outcome(TOWNS, optional=list(both), min_degree=least) == want
    assert outcome(TOWNS, optional=["Thun"], min_degree={"Thun": 3}) == outcome(
        edited(Role={"Thun": "optional"}, **{"Min links": {"Thun": 3}})
    )


def test_a_site_keeps_its_cost_for_when_it_is_opened():
    table = SITES.assign(role="site", hub_cost=100)
    assert outcome(table, optional=["b"])[1] == pytest.approx(outcome(SITES, optional=["b"])[1] + 100)


def test_an_override_names_both_origins():
    with pytest.warns(
        mdfmst.Notice, match="max_degree= overrides the maximum degree of Bern: 4, where row 1 .*Ports.* has 5"
    ):
        mdfmst.solve(TOWNS, max_degree={"Bern": 4})


def test_columns_do_not_reach_the_arguments():
    roles = {"centrals": ["Bern"], "optional": ["Thun"], "max_degree": 30}
    assert outcome(TOWNS, columns={"role": "none"}, **roles) == outcome(TOWNS, **roles)


def test_no_column_is_guessed():
    links = pd.DataFrame({"from": [0, 0, 1], "to": [1, 2, 2], "cost": [1, 1, 5], "latency": 9})
    assert outcome(links, max_degree=pd.Series([1, 2, 2]))[1] == 6
    line = shapely.LineString([(0, 0), (30, 40)])
    lines = geopandas.GeoDataFrame({"from": ["p"], "to": ["q"], "district": 7}, geometry=[line], crs=25832)
    assert mdfmst.solve(lines, max_degree=1, link_price="2/m").cost == 100


def test_masks_and_directed_graphs():
    points = SITES[["x", "y"]].to_numpy()
    by_key = outcome(points, kind="points", centrals=[1, 3], min_degree=2)
    assert outcome(points, kind="points", centrals=np.isin(range(7), [1, 3]), min_degree=2.0) == by_key
    mask = SITES.name.isin(["b", "d"]).to_numpy()
    assert outcome(SITES.set_axis(range(6, -1, -1)), centrals=mask, min_degree=2)[1:] == (by_key[1], ["b", "d"])
    roads = nx.MultiDiGraph([("a", "b", {"weight": 2}), ("b", "a", {"weight": 2}), ("c", "b", {"weight": 3})])
    assert mdfmst.solve(roads, max_degree=2).cost == 5
    roads.add_edge("b", "c", weight=4)
    with pytest.warns(mdfmst.Notice, match="the cheaper one is used"):
        assert mdfmst.solve(roads, max_degree=2).to_networkx()["b"]["c"] == {"weight": 3, "key": 0}


def test_matrices_as_libraries_make_them():
    graph = nx.complete_graph(6)
    nx.set_edge_attributes(graph, {edge: sum(edge) for edge in graph.edges}, "weight")
    full = nx.to_pandas_adjacency(graph).rename(index=str, columns=str)
    assert outcome(full[full.columns[::-1]], max_degree=2) == outcome(full, max_degree=2)
    graph.remove_edge(1, 4)
    with pytest.warns(mdfmst.Notice, match="0 is taken as the cost of 1 link"):
        mdfmst.solve(nx.to_numpy_array(graph), kind="costs", max_degree=2)
    assert mdfmst.solve(scipy.sparse.csr_array([[0, 0.3], [0.1 + 0.2, 0]]), max_degree=1).cost == 0.3


def towns_on_the_map():
    points = geopandas.points_from_xy(TOWNS.Longitude, TOWNS.Latitude)
    return geopandas.GeoDataFrame(TOWNS, geometry=points, crs=4326)


def test_the_geometry_wins_and_brings_its_system(tmp_path):
    kilometres, towns = mdfmst.solve(TOWNS).cost, towns_on_the_map()
    assert mdfmst.solve(towns.to_crs(2056)).cost == pytest.approx(1000 * kilometres, rel=0.003)
    assert mdfmst.solve(towns.to_crs(2056), link_price="1/km").cost == pytest.approx(kilometres, rel=0.003)
    assert mdfmst.solve(towns.to_crs(2056), columns={"lat": "Latitude", "lon": "Longitude"}).cost == kilometres
    with pytest.warns(mdfmst.Notice, match="Web Mercator"):
        mdfmst.solve(towns.to_crs(3857))
    with pytest.warns(mdfmst.Notice, match="look like degrees.*metric='great-circle'"):
        mdfmst.solve(towns.set_crs(None, allow_override=True))
    mdfmst.solve(towns.set_crs(4277, allow_override=True), output=tmp_path / "out.geojson")
    written = geopandas.read_file(tmp_path / "out.geojson")
    assert written.crs == 4277 and written.geometry[0] == towns.geometry[0]


def test_a_graph_of_osmnx_has_a_system_and_metres(tmp_path):
    graph = nx.MultiDiGraph([(1, 2, {"length": 500})], crs="epsg:4326")
    nx.set_node_attributes(graph, {1: {"x": 8.5, "y": 47}, 2: {"x": 8.5, "y": 47.004}})
    result = mdfmst.solve(graph, weight="length", max_degree=1, link_price="6/km", output=tmp_path / "out.geojson")
    assert result.cost == 3
    assert json.loads((tmp_path / "out.geojson").read_text())["features"][0]["geometry"]["coordinates"] == [8.5, 47]


def test_names_survive_saving(tmp_path):
    TOWNS.to_csv(tmp_path / "towns.csv")
    (tmp_path / "towns.geojson").write_text(towns_on_the_map().to_json())
    for saved in (tmp_path / "towns.csv", pd.read_csv(tmp_path / "towns.csv"), tmp_path / "towns.geojson"):
        assert outcome(saved) == outcome(TOWNS)
    mdfmst.solve(SITES.assign(name=[f"St.\xa0{name}" for name in NAMES]), max_degree=3, output=tmp_path / "tree.csv")
    assert "St.\xa0a," in (tmp_path / "tree.csv").read_text()


def test_messages_are_worded_from_their_parts():
    parts = [{"text": "t: line 3", "file": "t", "line": 3}, {"text": ": give --gap; or "}]
    parts += [{"text": "--min-degree D", "option": "min-degree", "value": "D"}, {"text": " mine", "file": "mine"}]
    assert _messages.wording({"parts": parts}, {"t": "row {}".format}) == "row 3: give --gap; or min_degree= mine"
