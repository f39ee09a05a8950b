package repair_test

import (
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func prepare(t testing.TB, p *problem.Problem, lambda []float64) (*repair.Repairer, []graph.Edge) {
	t.Helper()
	g, err := pricing.New(p, 1).Candidates(t.Context(), lambda)
	testkit.Check(t, err)
	r := repair.New(p, ascent.Scales(p, g), 1)
	r.UseGraph(g)
	return r, testkit.Solve(t, p, oracle.Subproblem{Graph: g}, lambda).Tree()
}

func TestCompleteGraphsAlwaysGetATree(t *testing.T) {
	for seed := range 3000 {
		p := testkit.Random(t, seed, 1+seed%50, seed%3*(seed%19))
		if !p.Complete() || p.Infeasibility() != "" {
			continue
		}
		testkit.Check(t, p.CheckTree(repair.Quick(p)))
		lambda := make([]float64, p.C)
		r, start := prepare(t, p, lambda)
		if seed%2 == 0 {
			r.UseGraph(graph.NewGraph(p.N, p.C)) // no candidate helps
		}
		if repaired := r.Repair(t.Context(), start, lambda); !repaired && len(p.Required) > 0 {
			continue
		} else if !repaired {
			t.Fatalf("seed %d: no tree", seed)
		}
		testkit.Check(t, p.CheckTree(r.Tree()))
		checkLocalSearch(t, seed, p, r)
	}
}

// checkLocalSearch takes a repairer's solution through every kind of local search.
func checkLocalSearch(t *testing.T, seed int, p *problem.Problem, r *repair.Repairer) {
	t.Helper()
	all, first := repair.Span{Hi: int32(p.C)}, r.Tree()
	for name, search := range []func(){
		func() { r.Descend(t.Context(), all) }, func() { r.Improve(t.Context(), all) },
		func() { r.Shake(t.Context(), all, 5) }, func() { r.Combine(first) },
	} {
		before := testkit.Cost(r.Tree())
		search()
		testkit.Check(t, p.CheckTree(r.Tree()))
		if after := testkit.Cost(r.Tree()); after > before+1e-12*float64(p.N)*max(p.MaxCost, -p.MinCost) {
			t.Errorf("seed %d: search %d went from %v to %v", seed, name, before, after)
		}
	}
}

func TestLocalSearchKeepsSolutionsOnAnyGraph(t *testing.T) {
	for seed := range 2000 {
		p := testkit.Random(t, seed, 2+seed%25, seed%11)
		if p.Complete() || p.Infeasibility() != "" {
			continue
		}
		lambda := make([]float64, p.C)
		if r, start := prepare(t, p, lambda); r.Repair(t.Context(), start, lambda) {
			checkLocalSearch(t, seed, p, r)
		}
	}
}

func TestCombineBeatsBothSolutions(t *testing.T) {
	p := testkit.Generated(t, generate.Recipe{Euclidean: true, Centrals: 1000, Group: 1, Seed: 1})
	lambda := make([]float64, p.C)
	r, start := prepare(t, p, lambda)
	r.Hurry(t.Context(), start, lambda)
	first := r.Tree()
	r.Hurry(t.Context(), start, lambda)
	better := min(testkit.Cost(first), testkit.Cost(r.Tree()))
	r.Combine(first)
	testkit.Check(t, p.CheckTree(r.Tree()))
	if got := testkit.Cost(r.Tree()); got >= better {
		t.Errorf("got %v from trees of which the better costs %v", got, better)
	}
}

func TestSketchIsASolutionOrNothing(t *testing.T) {
	found := 0
	for seed := range 2000 {
		p := testkit.Random(t, seed, 1+seed%90, seed%3*(seed%59))
		if p.Infeasibility() != "" {
			continue
		}
		if tree := repair.Sketch(p); tree != nil {
			testkit.Check(t, p.CheckTree(tree))
			found++
		}
	}
	if found < 30 {
		t.Errorf("only %d sketches", found)
	}
}

func TestSketchIsWithinHalfOfTheOptimum(t *testing.T) {
	p := testkit.Generated(t, generate.Recipe{Euclidean: true, Centrals: 3000, Group: 1, Seed: 1, Width: 1e6, Height: 1e6})
	lambda := make([]float64, p.C)
	r, start := prepare(t, p, lambda)
	r.Repair(t.Context(), start, lambda)
	if sketch, good := testkit.Cost(repair.Sketch(p)), testkit.Cost(r.Tree()); sketch < good || sketch > 1.45*good {
		t.Errorf("the sketch costs %v, and a repaired tree %v", sketch, good)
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
		r, start := prepare(t, p, lambda)
		if !r.Repair(t.Context(), start, lambda) {
			continue
		}
		solution := r.Tree()
		// With few candidates the repair may give up halfway.
		r.UseGraph(p.Whole().Filter(func(id int) bool { return id%3 == seed%3 }))
		if r.Repair(t.Context(), start, lambda) {
			continue
		}
		failures++
		r.UseGraph(p.Whole())
		r.Repair(t.Context(), solution, lambda)
		r.Improve(t.Context(), repair.Span{Hi: int32(p.C)})
		testkit.Check(t, p.CheckTree(r.Tree()))
	}
	if failures < 20 {
		t.Errorf("only %d repairs failed", failures)
	}
}

func BenchmarkRepair(b *testing.B) {
	p := testkit.Generated(b, generate.Recipe{Euclidean: true, Centrals: 900, Group: 3, Seed: 1})
	lambda := testkit.Multipliers(b, p)
	r, start := prepare(b, p, lambda)
	for b.Loop() {
		if !r.Repair(b.Context(), start, lambda) {
			b.Fatal("no tree")
		}
	}
}
