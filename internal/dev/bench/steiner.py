"""Rivals on a Steiner tree file: python3 steiner.py networkx|steinerpy|pcst_fast FILE.gz SECONDS."""

import gzip
import json
import sys

import networkx


def collected(graph: networkx.Graph, root: int, prizes: dict[int, float]) -> float:
    import numpy
    import pcst_fast

    ends = numpy.array(graph.edges)
    costs = numpy.array([cost for *_, cost in graph.edges(data="weight")])
    values = numpy.array([prizes.get(v, 0.0) for v in range(max(graph) + 1)])
    vertices, edges = pcst_fast.pcst_fast(ends, values, costs, root, 1, "strong", 0)
    return float(costs[edges].sum() + values.sum() - values[vertices].sum())


def main() -> None:
    rival, path, seconds = sys.argv[1:]
    graph = networkx.Graph()
    terminals, prizes = [], {}
    with gzip.open(path, "rt") as lines:
        for fields in map(str.split, lines):
            if fields[:1] == ["E"]:
                graph.add_edge(int(fields[1]), int(fields[2]), weight=float(fields[3]))
            elif fields[:1] in (["T"], ["RootP"]):
                terminals.append(int(fields[1]))
            elif fields[:1] == ["TP"]:
                prizes[int(fields[1])] = float(fields[2])
    status = "feasible"
    if rival == "networkx":
        tree = networkx.approximation.steiner_tree(graph, terminals, method="mehlhorn")
        cost = tree.size(weight="weight")
    elif rival == "pcst_fast":
        cost = collected(graph, terminals[0], prizes)
    else:
        import steinerpy

        solution = steinerpy.SteinerProblem(graph, [terminals]).get_solution(time_limit=float(seconds))
        cost = solution.objective
        if solution.gap == 0:
            status = "optimal"
    print(json.dumps({"status": status, "upper_bound": cost}))


main()
