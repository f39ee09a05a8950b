import itertools
import random

import mdfmst
import networkx as nx
import pytest


def brute_force(graph, terminals, prizes):
    others = [v for v in graph if v not in terminals]
    subsets = itertools.chain.from_iterable(itertools.combinations(others, k) for k in range(len(others) + 1))
    parts = (graph.subgraph([*terminals, *subset]) for subset in subsets)
    return min(
        nx.minimum_spanning_tree(part).size("weight") + sum(prize for v, prize in prizes.items() if v not in part)
        for part in parts
        if nx.is_connected(part)
    )


@pytest.mark.parametrize("seed", range(12))
def test_trees_agree_with_brute_force(seed, tmp_path):
    draw = random.Random(seed)
    graph = nx.grid_2d_graph(3, 3)
    nx.set_edge_attributes(graph, {edge: draw.randint(0, 9) for edge in graph.edges}, "weight")
    terminals = draw.sample(list(graph), 1 + seed % 4)
    prizes = {v: draw.randint(0, 12) for v in draw.sample(list(graph), seed % 3 * 2)}
    result = mdfmst.steiner_tree(graph, terminals, prizes=prizes, proof=tmp_path / "proof")
    assert (result.status, result.cost) == ("optimal", brute_force(graph, terminals, prizes))
    tree = result.to_networkx()
    assert nx.is_tree(tree) and set(terminals) <= set(tree)
    certificate = mdfmst.verify(graph, result, terminals=terminals, prizes=prizes, proof=tmp_path / "proof")
    assert certificate.status == "optimal"


def test_a_tree_passes_through_terminals_and_edges_cost_one():
    assert mdfmst.steiner_tree(nx.path_graph(5), [0, 2, 3]).cost == 3


def test_parallel_edges_both_ways_do_not_differ():
    graph = nx.MultiDiGraph([(u, v, {"weight": cost}) for u, v in ("ab", "ba") for cost in (5, 3)])
    with pytest.warns(mdfmst.Notice) as notices:
        assert mdfmst.steiner_tree(graph, "ab").cost == 3
    assert not any("directions" in str(notice.message) for notice in notices)


def test_terminals_must_be_nodes():
    with pytest.raises(mdfmst.Error, match="7 is no node"):
        mdfmst.steiner_tree(nx.path_graph(3), [0, 7])
