package testkit

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/exact/separate"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Solve returns a solution of the oracle that no later call disturbs.
func Solve(t testing.TB, p *problem.Problem, sub oracle.Subproblem, lambda []float64) *oracle.Solution {
	t.Helper()
	solution, err := oracle.New(p).Solve(sub, lambda)
	Check(t, err)
	return solution
}

// Repairer returns a repairer on the candidates at λ, and the oracle's tree for it to start from.
func Repairer(t testing.TB, p *problem.Problem, lambda []float64) (*repair.Repairer, []graph.Edge) {
	t.Helper()
	g, err := pricing.New(p, 1).Candidates(t.Context(), lambda)
	Check(t, err)
	r := repair.New(p, ascent.Scales(p, g), 1)
	r.UseGraph(g)
	return r, Solve(t, p, oracle.Subproblem{Graph: g}, lambda).Tree()
}

// RandomMultipliers draws multipliers up to a size, negative only where allowed.
func RandomMultipliers(p *problem.Problem, random *rand.Rand, size float64) []float64 {
	lambda := make([]float64, p.C)
	for i := range int32(p.C) {
		lambda[i] = p.Stated(i).Clamp(size * (2*random.Float64() - 1))
	}
	return lambda
}

// StatesOf returns the states that leave only one tree.
func StatesOf(g *graph.Graph, tree []graph.Edge) []oracle.State {
	states := slices.Repeat([]oracle.State{oracle.Out}, len(g.Edges))
	for _, e := range tree {
		states[g.Find(e.U, e.V)] = oracle.In
	}
	return states
}

// Midpoint averages spanning trees whose terminals are leaves.
func Midpoint(p *problem.Problem, g *graph.Graph, trees ...[]graph.Edge) separate.Point {
	point := separate.Point{Graph: g, Problem: p, Value: make([]float64, len(g.Edges))}
	for _, tree := range trees {
		adjacency := graph.NewAdjacency(p.N, tree)
		var visit func(v, parent int32)
		visit = func(v, parent int32) {
			for _, link := range adjacency.At(v) {
				if link.To == parent {
					continue
				}
				point.Value[g.Find(v, link.To)] += 1 / float64(len(trees))
				if int(link.To) < p.C {
					point.Arcs = append(point.Arcs, separate.Arc{U: v, V: link.To, Cost: 1 / float64(len(trees))})
					visit(link.To, v)
				}
			}
		}
		visit(0, -1)
	}
	return point
}

// FractionalPoint looks for two trees that break degree limits, but keep them
// on average. Such points are the ones that blossoms cut off.
func FractionalPoint(t testing.TB, p *problem.Problem, g *graph.Graph, random *rand.Rand) (separate.Point, bool) {
	t.Helper()
	oracles := [2]*oracle.Oracle{oracle.New(p), oracle.New(p)}
	costs := make([]float64, len(g.Edges))
	zero := make([]float64, p.C)
	randomTree := func(o *oracle.Oracle) *oracle.Solution {
		for id := range costs {
			costs[id] = random.Float64()
		}
		solution, err := o.Solve(oracle.Subproblem{Graph: g, Costs: costs}, zero)
		Check(t, err)
		return solution
	}
	for range 300 {
		a, b := randomTree(oracles[0]), randomTree(oracles[1])
		fits := !b.Feasible()
		for i, limits := range p.Limits {
			surplus := -int(a.Shortfall[i] + b.Shortfall[i])
			fits = fits && surplus >= 0 && surplus <= 2*int(limits.Width())
		}
		if fits {
			return Midpoint(p, g, a.Tree(), b.Tree()), true
		}
	}
	return separate.Point{}, false
}
