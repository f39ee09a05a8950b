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
		before := testkit.Cost(r.Tree())
		r.Improve(t.Context())
		testkit.Check(t, p.CheckTree(r.Tree()))
		if after := testkit.Cost(r.Tree()); after > before+1e-12*float64(p.N)*max(p.MaxCost, -p.MinCost) {
			t.Errorf("seed %d: Improve went from %v to %v", seed, before, after)
		}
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
		r.Improve(t.Context())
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
