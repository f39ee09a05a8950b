import dataclasses
import itertools
import math
import os
import random
import re
import signal
import threading
import time

import mdfmst
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

KEYS = [3, "3", (1, 2), "(1, 2)", " a", "a", "#b", "", 2.5, frozenset({1}), 'x"\n,y', "é", "e\u0301", "東京"]


def random_graph(keys, seed=1):
    draw = random.Random(seed)
    graph = nx.Graph()
    graph.add_weighted_edges_from((u, v, draw.random()) for u, v in itertools.combinations(keys, 2))
    return graph


def cheapest(graph, fits):
    """networkx lists spanning trees by rising cost."""
    return next(tree for tree in nx.SpanningTreeIterator(graph) if fits(tree)).size("weight")


def test_limits_and_fixed_links_against_networkx():
    graph = random_graph("abcdef")
    result = mdfmst.solve(
        graph, min_degree={"a": 2, "b": 2, "c": 1}, max_degree=3, required=[("a", "f")], forbidden=[("a", "b")]
    )

    def fits(tree):
        limits = {"a": (2, 3), "b": (2, 3), "c": (1, 3)}
        degrees = all(limits.get(v, (1, 1))[0] <= d <= limits.get(v, (1, 1))[1] for v, d in tree.degree)
        return degrees and tree.has_edge("a", "f") and not tree.has_edge("a", "b")

    assert result.status == "optimal"
    assert result.upper_bound == pytest.approx(cheapest(graph, fits))
    assert fits(result.to_networkx())


def test_maxima_alone_leave_the_other_vertices_free():
    graph = random_graph("abcdef")
    nx.set_node_attributes(graph, {"a": 1, "b": 1}, "ports")
    want = cheapest(graph, lambda tree: tree.degree["a"] == tree.degree["b"] == 1)
    assert mdfmst.solve(graph, max_degree="ports").upper_bound == pytest.approx(want)


def test_keys_and_costs_come_back_exactly(tmp_path):
    graph = random_graph(KEYS)
    problem = {"min_degree": dict.fromkeys(KEYS[:9], 2), "required": [(3, "3"), ("", "#b", 0.1)]}
    result = mdfmst.solve(graph, proof=tmp_path / "proof", plot=tmp_path / "tree.svg", **problem)
    tree = result.to_networkx()
    assert nx.is_tree(tree) and set(tree) == set(KEYS) and tree.has_edge(3, "3")
    assert all(cost == (0.1 if {u, v} == {"", "#b"} else graph[u][v]["weight"]) for u, v, cost in result.edges)
    assert "東京" in (tmp_path / "tree.svg").read_text()
    for claim in (result, result.edges, tree):
        certificate = mdfmst.verify(graph, claim, proof=tmp_path / "proof", **problem)
        assert (certificate.status, certificate.rests_on_search) == ("optimal", False)
    assert mdfmst.bound(graph, warm_start=result, time_limit=0, **problem).upper_bound == result.upper_bound
    with pytest.raises(mdfmst.Error, match="upper_bound"):
        mdfmst.verify(graph, dataclasses.replace(result, upper_bound=0.0), **problem)


def test_every_kind_of_input_gives_the_same_tree():
    points = np.random.default_rng(1).random((12, 2))
    costs = np.array([[math.sqrt((a - c) * (a - c) + (b - d) * (b - d)) for c, d in points] for a, b in points])
    degrees = [3, 3, 2, 2] + [0] * 8
    names = [f"s{k}" for k in range(12)]
    sites = pd.DataFrame({"x": points[:, 0], "y": points[:, 1], "min_degree": degrees})
    links = pd.DataFrame(
        [(u, v, costs[u, v]) for u, v in itertools.combinations(range(12), 2)], columns=["a", "b", "km"]
    )
    want = mdfmst.solve(points, kind="points", min_degree=np.array(degrees))
    by_key = {k: d for k, d in enumerate(degrees) if d}
    for got in (
        mdfmst.solve(costs, kind="costs", min_degree=degrees),
        mdfmst.solve(sites),
        mdfmst.solve(sites[["x", "y"]], min_degree=by_key),
        mdfmst.solve(links, min_degree=by_key),
        mdfmst.solve(links, nodes=sites.rename(columns={"min_degree": "need"}), min_degree="need"),
        mdfmst.solve(nx.from_numpy_array(costs), min_degree=by_key),
    ):
        assert got.edges == want.edges
    named = [(names[u], names[v], cost) for u, v, cost in want.edges]
    assert mdfmst.solve(sites.assign(name=names)).edges == named
    assert mdfmst.solve(sites.set_axis(names)).edges == named
    square = pd.DataFrame(costs, index=names, columns=names)
    assert mdfmst.solve(square, min_degree={names[k]: d for k, d in by_key.items()}).edges == named


def test_tables_keep_mixed_keys():
    keys = [3, "3", (1, 2), "#b"]
    result = mdfmst.solve(pd.DataFrame({"id": keys, "x": [0, 1, 2, 3], "y": 0}), max_degree=2)
    assert result.edges == [(3, "3", 1), ("3", (1, 2), 1), ((1, 2), "#b", 1)]


def test_paths():
    result = mdfmst.solve(ROOT / "testdata/ALM200-2.tsp", finisher="highs")
    assert (result.status, result.upper_bound, result.gap) == ("optimal", 11148, 0)
    assert mdfmst.verify(ROOT / "testdata/ALM200-2.tsp", result).rests_on_search


def test_infeasibility_is_a_status():
    result = mdfmst.solve(random_graph([(0, 1), "b", 7]), max_degree=2, required=[((0, 1), "b"), ("b", 7), (7, (0, 1))])
    assert (result.status, result.edges, result.upper_bound) == ("infeasible", None, None)
    assert result.infeasibility == "the required links (0, 1)–b, b–7 and 7–(0, 1) form a ring"


@pytest.mark.parametrize(
    ("instance", "arguments", "message"),
    [
        (np.zeros((2, 2)), {"max_degree": 2}, 'kind="points" or kind="costs"'),
        (np.array([[0, 0], [1, math.nan]]), {"kind": "points", "max_degree": 2}, "point 1: coordinate: NaN"),
        (np.array([[0, 1, 2], [1, 0, 3], [2, 4, 0]]), {"kind": "costs", "max_degree": 2}, "2 to 1 costs 4"),
        (
            random_graph("abc"),
            {"min_degree": {"a": 3}, "max_degree": {"a": 2}},
            "its minimum degree 3 is above its maximum 2; they are from min_degree= and from max_degree=",
        ),
        (random_graph([1, 2, 3]), {"min_degree": {"3": 1}}, "min_degree of '3'"),
        (random_graph("abc"), {"max_degree": 2, "required": [("a", (1, 2))]}, 'no vertex "(1, 2)"'),
        (random_graph("abc"), {"max_degree": 2, "weight": "km"}, "the edge ('a', 'b') has no 'km'"),
        (nx.Graph([("a", "b", {"weight": math.inf})]), {"max_degree": 2}, "the edge ('a', 'b'): cost"),
        (nx.Graph([("a", "b", {"weight": 2**53 + 1})]), {"max_degree": 2}, "more digits"),
        (random_graph("abc"), {}, "no vertex is a hub: name the hubs with min_degree={key: degree}"),
        (pd.DataFrame({"x": [1, None], "y": 2}, index=["p", "q"]), {"max_degree": 2}, "row 'q': x is empty"),
        ("no-such-file.csv", {}, "no-such-file.csv"),
    ],
)
def test_bad_input_is_named_in_the_callers_terms(instance, arguments, message, scratch):
    with pytest.raises(mdfmst.Error, match=re.escape(message)) as caught:
        mdfmst.solve(instance, **arguments)
    assert str(scratch) not in str(caught.value)


def test_notices_are_warnings_at_the_call():
    sites = pd.DataFrame({"name": list("abc"), "lat": [60, 61, 0], "lon": [10, 11, 0]})
    with pytest.warns(mdfmst.Notice, match="c .* lies at 0,0") as caught:
        mdfmst.solve(sites, max_degree=2)
    assert caught[0].filename == __file__


def test_ctrl_c_keeps_the_best_result(scratch):
    points = np.random.default_rng(1).random((20_000, 2))

    def interrupt():
        while not any(b'"phase":"bound"' in path.read_bytes() for path in scratch.glob("*/stderr")):
            time.sleep(0.05)
        time.sleep(0.5)
        os.kill(os.getpid(), signal.SIGINT)

    table = pd.DataFrame(
        {"x": points[:, 0], "y": points[:, 1], "z": points[:, 0], "min_degree": [3] * 9_999 + [0] * 10_001}
    )
    # A shell starts its background jobs with SIGINT ignored, and the solve would then never end.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.warns(mdfmst.Notice) as caught:
        result = mdfmst.solve(table)
    assert ["Ctrl-C" in str(notice.message) for notice in caught] == [False, True]
    assert "columns={'z': 'none'}" in str(caught[0].message)
    assert (result.status, result.stop_reason, len(result.edges)) == ("feasible", "interrupted", 19_999)
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


def test_the_manuals_examples_run(monkeypatch, tmp_path):
    (tmp_path / "testdata").symlink_to(ROOT / "testdata")
    monkeypatch.chdir(tmp_path)
    pages = (ROOT / "README.md", ROOT / "docs/python.md")
    blocks = [block for page in pages for block in re.findall(r"```python\n(.*?)```", page.read_text(), re.S)]
    assert len(blocks) >= 3
    for block in blocks:
        exec(block, {})
