package repair_test

import (
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/local"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func TestCompleteGraphsAlwaysGetATree(t *testing.T) {
	for seed := range 3000 {
		p := testkit.Random(t, seed, 1+seed%50, seed%3*(seed%19))
		if !p.Complete() || p.Infeasibility() != "" {
			continue
		}
		lambda := make([]float64, p.C)
		r, start := testkit.Repairer(t, p, lambda)
		if seed%2 == 0 {
			r.UseGraph(graph.NewGraph(p.N, p.C)) // no candidate helps
		}
		if r.Repair(t.Context(), start, lambda, repair.Thorough) {
			testkit.Check(t, p.CheckTree(r.Tree.Edges()))
		} else if len(p.Required) == 0 {
			t.Fatalf("seed %d: no tree", seed)
		}
	}
}

func TestChainsComeCloseToTheBound(t *testing.T) {
	p := testkit.Generated(t, generate.Recipe{Euclidean: true, Centrals: 500, Group: 3, Seed: 1})
	lambda := testkit.Multipliers(t, p)
	r, start := testkit.Repairer(t, p, lambda)
	bound := testkit.Solve(t, p, oracle.Subproblem{Graph: r.Graph}, lambda).Value
	if !r.Repair(t.Context(), start, lambda, repair.Thorough) || testkit.Cost(r.Tree.Edges()) > 1.005*bound {
		t.Errorf("the tree costs %v, and the bound is %v", testkit.Cost(r.Tree.Edges()), bound)
	}
}

func TestAFailedRepairLeavesNoTrace(t *testing.T) {
	failures := 0
	for seed := range 4000 {
		p := testkit.Random(t, seed, 20, 5)
		if p.Complete() || p.Infeasibility() != "" {
			continue
		}
		lambda := make([]float64, p.C)
		r, start := testkit.Repairer(t, p, lambda)
		if !r.Repair(t.Context(), start, lambda, repair.Thorough) {
			continue
		}
		solution := r.Tree.Edges()
		// With few candidates the repair may give up halfway.
		r.UseGraph(p.Whole().Filter(func(id int) bool { return id%3 == seed%3 }))
		if r.Repair(t.Context(), start, lambda, repair.Thorough) {
			continue
		}
		failures++
		r.UseGraph(p.Whole())
		r.Repair(t.Context(), solution, lambda, repair.Thorough)
		local.New(r.Chains).Improve(t.Context(), local.Span{Hi: int32(p.C)})
		testkit.Check(t, p.CheckTree(r.Tree.Edges()))
	}
	if failures < 20 {
		t.Errorf("only %d repairs failed", failures)
	}
}

func BenchmarkRepair(b *testing.B) {
	p := testkit.Generated(b, generate.Recipe{Euclidean: true, Centrals: 900, Group: 3, Seed: 1})
	lambda := testkit.Multipliers(b, p)
	r, start := testkit.Repairer(b, p, lambda)
	for b.Loop() {
		if !r.Repair(b.Context(), start, lambda, repair.Thorough) {
			b.Fatal("no tree")
		}
	}
}

// The only spare degree lies at the far end of a row that is too long for one steered search.
func TestAFarPartnerIsReachedInSeveralLegs(t *testing.T) {
	const c = 16_000
	spec := &problem.Spec{Vertices: problem.WithMinima(slices.Repeat([]int{3}, c))}
	for i := range 2*c + 2 {
		spec.Points = append(spec.Points, geometry.Point{X: float64(min(i, c))})
	}
	// Each central has a terminal high above it. The first lacks the end of the row that the last has twice.
	for k := range c + 2 {
		spec.Points[c+k] = geometry.Point{X: float64(min(k, c-1)), Y: 50}
	}
	spec.Vertices = append(spec.Vertices, make([]problem.Vertex, c+2)...)
	p, err := problem.NewGiven(spec)
	testkit.Check(t, err)
	lambda := make([]float64, c)
	r, start := testkit.Repairer(t, p, lambda)
	if !r.Repair(t.Context(), start, lambda, repair.Steered) {
		t.Fatal("no solution")
	}
	if added := testkit.Cost(r.Tree.Edges()) - testkit.Cost(start); added > c/2 {
		t.Errorf("the repair adds %v, as a direct move would", added)
	}
}
