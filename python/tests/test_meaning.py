"""Objects mean what they mean in their own libraries."""

import inspect
import pickle
from decimal import Decimal

import geopandas
import mdfmst
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import shapely
from scipy.sparse.csgraph import minimum_spanning_tree

LINE = pd.DataFrame({"id": [30, 10, 20, 0], "x": [0.0, 1, 2, 4], "y": 0.0})


def pairs(result):
    return {frozenset(edge[:2]) for edge in result.edges}


def roads():
    graph = nx.MultiGraph(crs="here")
    graph.add_edges_from([("a", "b", "lane", {"km": 5}), ("a", "b", "road", {"km": 2}), ("b", "c", 0, {"km": 3})])
    graph.add_edge("a", "c", km=4, surface="gravel")
    nx.set_node_attributes(graph, {"a": 0, "b": 1, "c": 2}, "x")
    nx.set_node_attributes(graph, 0, "y")
    return graph


@pytest.mark.filterwarnings("ignore:.*parallel")
def test_the_keys_of_a_multigraph_are_no_costs():
    graph, problem = roads(), {"weight": "km", "max_degree": 2}
    lane = graph.edge_subgraph([("a", "b", "lane"), ("b", "c", 0)])
    for required in (lane.edges, lane, lane.edges(keys=True, data=True)):
        result = mdfmst.solve(graph, required=required, **problem)
        assert (result.cost, result.to_networkx()["a"]["b"]["key"]) == (8, "lane")
    result = mdfmst.solve(graph, forbidden=graph.edge_subgraph([("a", "b", "road")]).edges, **problem)
    tree = pickle.loads(pickle.dumps(result)).to_networkx(multigraph=True)
    assert tree.edges["a", "c", 0] == {"km": 4, "surface": "gravel", "weight": 4}
    assert (result.cost, tree.graph, tree.nodes["c"]["x"]) == (7, {"crs": "here"}, 2)
    with pytest.warns(mdfmst.Notice, match="could be keys"):
        assert mdfmst.solve(graph, required=[("b", "c", 0)], **problem).cost == 2
    with pytest.raises(mdfmst.Error, match="ring"):
        mdfmst.solve(graph, required=graph.edges, **problem)


def test_every_way_to_say_that_there_is_no_link():
    costs = np.array([[0, 1, 5], [1, 0, 2], [5, 2, 0]])
    gaps = [[None if cost == 1 else Decimal(int(cost)) for cost in row] for row in costs]
    sparse = np.where(costs == 1, 0, costs)
    for instance in (np.ma.masked_equal(costs, 1), gaps, np.array(gaps), scipy.sparse.csr_array(np.triu(sparse))):
        assert mdfmst.solve(instance, kind="costs", max_degree=[2, 2, 2]).edges == [(0, 2, 5), (1, 2, 2)]
    with pytest.raises(mdfmst.Error, match="point 1"):
        mdfmst.solve(np.ma.masked_equal([[0, 0], [1, 2]], 1), kind="points", max_degree=2)


def test_sparse_matrices_against_scipy():
    matrix = scipy.sparse.triu(scipy.sparse.random_array((30, 30), density=0.5, rng=1), 1)
    assert mdfmst.solve(matrix, max_degree=29).cost == pytest.approx(minimum_spanning_tree(matrix).sum())
    with pytest.raises(mdfmst.Error, match="asymmetric"):
        mdfmst.solve(matrix + 2 * matrix.T, max_degree=29)


@pytest.mark.parametrize(
    ("there", "back", "refused"),
    [(0.1 + 0.2, 0.3, False), (1 / 3, 1 / 3 + 1e-8, False), (1 / 3, 0.34, True), (1e7, 1e7 + 1, True)],
)
@pytest.mark.parametrize("matrix", [np.array, scipy.sparse.csr_array])
def test_dense_and_sparse_matrices_may_be_as_asymmetric(matrix, there, back, refused):
    costs = matrix([[0, there], [back, 0]])
    if refused:
        with pytest.raises(mdfmst.Error, match="asymmetric"):
            mdfmst.solve(costs, kind="costs", max_degree=1)
    else:
        assert mdfmst.solve(costs, kind="costs", max_degree=1).cost == pytest.approx(there)


def test_a_name_that_nothing_has_is_an_error():
    graph = nx.Graph([("a", "b", {"weight": 1})])
    graph.nodes["a"]["ports"] = 1
    for argument in ("min_degree", "max_degree", "hub_cost"):
        with pytest.raises(mdfmst.Error, match=r"'Ports'.*\['ports'\]"):
            mdfmst.solve(graph, **{argument: "Ports"})
    with pytest.raises(mdfmst.Error, match="no such column"):
        mdfmst.solve(LINE, max_degree="ports")


def test_weight_names_a_column_and_keys_keep_their_types():
    links = pd.DataFrame({"from": ["a", "a", "b"], "to": [1, 2, 2], "cost": 9, "km": [Decimal("0.1"), 2, 3]})
    result = mdfmst.solve(links, weight="km", max_degree=2, required=links[:1][["from", "to"]])
    assert pairs(result) == {frozenset(pair) for pair in [("a", 1), ("a", 2), ("b", 2)]}
    assert result.cost == 5.1 and set(result.hubs) == {"a", "b", 1, 2}
    free = pd.DataFrame({"from": ["b"], "to": [1], "cost": [0]})
    assert mdfmst.solve(links[["from", "to", "cost"]], max_degree=2, required=free).cost == 18
    with pytest.warns(mdfmst.Notice, match="ignored"):
        mdfmst.solve([[0, 0], [3, 4]], kind="points", weight="km", max_degree=1)


@pytest.mark.parametrize("cells", [[4.125, "1,5"], ["4.125", "1,5"]])
def test_one_text_cell_changes_no_other(cells):
    links = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "cost": cells})
    assert mdfmst.solve(links, max_degree=2).cost == 5.625


def test_a_series_goes_by_the_tables_index():
    table = LINE.set_axis([10, 20, 30, 0])
    need = pd.Series({10: 3})
    assert mdfmst.solve(table, min_degree=need).hubs == [30]
    assert mdfmst.solve(table, min_degree=need.rename_axis("id")).hubs == [10]
    assert mdfmst.solve(LINE, min_degree=need).hubs == [10]


def test_maxima_as_a_series_and_as_a_column():
    table = LINE.assign(n=[3, 0, 0, 0])
    assert mdfmst.solve(table, max_degree=table.n).edges == mdfmst.solve(table, max_degree="n").edges
    with pytest.warns(mdfmst.Notice, match="gaps"):
        assert mdfmst.solve(table, max_degree=table.n.where(table.n > 0)).cost == 4
    with pytest.warns(mdfmst.Notice, match="sets no limit"):
        assert mdfmst.solve(LINE, max_degree={10: 0, 20: 2}).cost == 4


def test_geodataframes_keep_their_crs():
    points = [shapely.Point(0, 60), shapely.Point(1, 60)]
    sites = geopandas.GeoDataFrame({"name": ["p", "q"], "x": [0, 1], "y": 60}, geometry=points, crs=4326)
    assert mdfmst.solve(sites, max_degree=1).cost == pytest.approx(55.6, abs=0.1)
    metres = sites.to_crs(32631)
    assert mdfmst.solve(metres, max_degree=1).edges == [("p", "q", pytest.approx(55_800, rel=0.01))]
    links = geopandas.GeoDataFrame({"from": ["p"], "to": ["q"]}, geometry=[shapely.LineString(points)], crs=4326)
    assert mdfmst.solve(links, max_degree=1).cost == pytest.approx(55.6, abs=0.1)


def test_choosing_the_hubs(tmp_path):
    points = [[0, 30], [0, -30], [100, 30], [100, -30], [0, 0], [100, 0], [500, 0]]
    problem = {"kind": "points", "candidates": [4, 5, 6], "hub_cost": {4: 10, 5: 20, 6: 0}, "backbone_factor": 2}
    problem |= {"max_site_link": 60, "proof": tmp_path / "proof"}
    result = mdfmst.solve(points, output=tmp_path / "tree.csv", **problem)
    assert (result.cost, result.hubs, len(pd.read_csv(tmp_path / "tree.csv"))) == (350, [4, 5], 5)
    assert mdfmst.verify(points, result, **problem).status == "optimal"
    assert mdfmst.solve(LINE, choose_hubs=True, min_degree=3, hub_cost=0.5).cost == 5.5
    assert mdfmst.solve(LINE, optional=[30, 20], hub_cost=2).hubs == [20]


def test_a_warm_start_survives_a_removed_vertex():
    before = mdfmst.solve(LINE, max_degree=2)
    for start in (before, before.edges):
        with pytest.warns(mdfmst.Notice, match="left out 1 link"):
            assert mdfmst.solve(LINE[:3], max_degree=2, warm_start=start).cost == 2


def test_the_calls_share_their_arguments():
    solve, bound, verify = (inspect.signature(f).parameters.keys() for f in (mdfmst.solve, mdfmst.bound, mdfmst.verify))
    assert solve - bound == {"finisher"} and verify - solve == {"result", "terminals", "prizes"}


def test_the_users_text_is_not_taken_for_an_option():
    with pytest.raises(mdfmst.Error, match='no vertex "--metric x"'):
        mdfmst.solve(LINE, max_degree=2, required=[(10, "--metric x")])
