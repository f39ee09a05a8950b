"""A rival for the benchmark: cutD in SCIP, with directed cuts from a constraint handler.

    scip.py EDGES.gz CENTRALS MIN_DEGREE SECONDS

The file holds `n m` and lines `u v cost`, numbered from 1, with the centrals first.
"""

import gzip
import json
import sys
from collections import defaultdict, deque
from typing import Any

from pyscipopt import SCIP_RESULT, Conshdlr, Model, quicksum

Arc = tuple[int, int]
ROOT = 1
TOLERANCE = 1e-6


def starved_set(support: dict[Arc, float], sink: int) -> frozenset[int] | None:
    """Return a set around sink that less than one unit enters, by augmenting paths."""
    into: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for (tail, head), value in support.items():
        into[head][tail] = value
    flow = 0.0
    while flow < 1 - TOLERANCE:
        onward, queue = {sink: sink}, deque([sink])
        while queue and ROOT not in onward:
            head = queue.popleft()
            for tail, room in into[head].items():
                if room > TOLERANCE and tail not in onward:
                    onward[tail] = head
                    queue.append(tail)
        if ROOT not in onward:
            return frozenset(onward)
        path, tail = [], ROOT
        while tail != sink:
            path.append((tail, onward[tail]))
            tail = onward[tail]
        amount = min(into[head][tail] for tail, head in path)
        for tail, head in path:
            into[head][tail] -= amount
            into[tail][head] += amount
        flow += amount
    return None


class DirectedCuts(Conshdlr):  # type: ignore[misc]
    """At least one arc enters each set of centrals that lacks the root."""

    def __init__(self, backbone: dict[Arc, Any], centrals: range) -> None:
        self.backbone, self.centrals = backbone, centrals

    def violated(self, solution: Any) -> list[frozenset[int]]:
        values = {arc: self.model.getSolVal(solution, x) for arc, x in self.backbone.items()}
        support = {arc: value for arc, value in values.items() if value > TOLERANCE}
        found = (starved_set(support, sink) for sink in self.centrals if sink != ROOT)
        return list(dict.fromkeys(side for side in found if side))

    def separate(self, otherwise: int) -> dict[str, int]:
        sides = self.violated(None)
        for side in sides:
            arcs = ((tail, head) for head in side for tail in self.centrals if tail not in side)
            entering = quicksum(self.backbone[arc] for arc in arcs if arc in self.backbone)
            self.model.addCons(entering >= 1, removable=True)
        return {"result": SCIP_RESULT.CONSADDED if sides else otherwise}

    def conssepalp(self, *_: object) -> dict[str, int]:
        return self.separate(SCIP_RESULT.DIDNOTFIND)

    def consenfolp(self, *_: object) -> dict[str, int]:
        return self.separate(SCIP_RESULT.FEASIBLE)

    def consenfops(self, *_: object) -> dict[str, int]:
        return self.separate(SCIP_RESULT.FEASIBLE)

    def conscheck(self, _constraints: object, solution: Any, *_: object) -> dict[str, int]:
        return {"result": SCIP_RESULT.INFEASIBLE if self.violated(solution) else SCIP_RESULT.FEASIBLE}

    def conslock(self, _constraint: object, kind: int, down: int, up: int) -> None:
        for x in self.backbone.values():
            self.model.addVarLocksType(x, kind, down, up)


def main(path: str, count: int, min_degree: int, seconds: float) -> None:
    with gzip.open(path, "rt") as file:
        (n, m), *lines = [[int(field) for field in line.split()] for line in file if line.strip()]
    model, centrals = Model(), range(1, count + 1)
    model.hideOutput()
    arcs = {
        (tail, head): model.addVar(vtype="B", obj=cost)
        for u, v, cost in lines[:m]
        for tail, head in ((u, v), (v, u))
        if tail in centrals and head != ROOT
    }
    entering, touching = defaultdict(list), defaultdict(list)
    for (tail, head), x in arcs.items():
        entering[head].append(x)
        touching[head].append(x)
        touching[tail].append(x)
    for v in range(ROOT + 1, n + 1):
        model.addCons(quicksum(entering[v]) == 1)
    for v in centrals:
        model.addCons(quicksum(touching[v]) >= min_degree)
    handler = DirectedCuts({arc: x for arc, x in arcs.items() if arc[1] in centrals}, centrals)
    model.includeConshdlr(handler, "cuts", "directed cuts", enfopriority=-1, chckpriority=-5_000_000, sepafreq=1)
    model.addPyCons(model.createCons(handler, "connected"))
    # SCIP cannot see the cuts that are still to come, so it must not reason from symmetry.
    model.setParams({"limits/time": seconds, "lp/threads": 1, "misc/usesymmetry": 0})
    model.optimize()
    print(json.dumps({"status": model.getStatus(), "upper_bound": round(model.getPrimalbound())}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4]))
