// Package first finds a fair solution without multipliers, in about the time
// that reading the instance takes.
package first

import (
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Tree returns a solution of a problem with points or a matrix, and without an
// Infeasibility. It returns nil only where links are forbidden.
func Tree(p *problem.Problem, threads int) []graph.Edge {
	tree := Sketch(p, threads)
	if tree != nil && len(p.Required) == 0 {
		return tree
	}
	ctx, lambda := context.Background(), make([]float64, p.C)
	var g *graph.Graph
	var err error
	if tree != nil {
		g = graph.NewGraph(p.N, p.C, tree, p.Required)
	} else {
		g, err = pricing.New(p, threads).Candidates(ctx, lambda)
	}
	if err != nil {
		return nil
	}
	if solution, err := oracle.New(p).Solve(oracle.Subproblem{Graph: g}, lambda); err == nil {
		r := repair.New(p, ascent.Scales(p, g), 0)
		r.UseGraph(g)
		if r.Repair(ctx, solution.Tree(), lambda, repair.Rough) {
			return r.Tree.Edges()
		}
	}
	tree = Arbitrary(p)
	if slices.ContainsFunc(tree, func(e graph.Edge) bool { return math.IsInf(e.Cost, 1) }) {
		return nil
	}
	return tree
}
