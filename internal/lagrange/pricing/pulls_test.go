package pricing_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/first"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// costsUnder applies the cuts as their rows say, but for each terminal's constant.
func costsUnder(g *graph.Graph, cuts []proof.WeightedCut) []float64 {
	costs := make([]float64, len(g.Edges))
	for id, e := range g.Edges {
		costs[id] = e.Cost
		for _, c := range cuts {
			sum, constant := 0, 0
			for _, v := range [2]int32{e.U, e.V} {
				if slices.Contains(c.Cut.AtLeast, v) {
					sum, constant = sum+1, min(1, int(v)/g.C)
				} else if slices.Contains(c.Cut.AtMost, v) {
					sum--
				}
			}
			costs[id] -= c.Weight * float64(sum+sum&1-constant)
		}
	}
	return costs
}

func TestPricingUnderCutsMatchesTheWholeGraph(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := testkit.Generated(t, generate.Recipe{Euclidean: seed%3 > 0, Centrals: 60, Group: 1, Seed: seed})
		lambda, whole := make([]float64, p.C), p.Whole()
		var cuts []proof.WeightedCut
		for range 8 {
			cut := &proof.Cut{}
			for _, v := range random.Perm(p.N)[:p.N/4] {
				if v < p.C && v%3 == 0 {
					cut.AtMost = append(cut.AtMost, int32(v))
				} else {
					cut.AtLeast = append(cut.AtLeast, int32(v))
				}
			}
			cuts = append(cuts, proof.WeightedCut{Cut: cut, Weight: float64(1 + random.IntN(20))})
		}
		solve := func(g *graph.Graph) *oracle.Solution {
			return testkit.Solve(t, p, oracle.Subproblem{Graph: g, Costs: costsUnder(g, cuts)}, lambda)
		}
		pricer, pulls, want := pricing.New(p, 2), pricing.NewPulls(p, lambda, cuts), solve(whole)
		core := graph.NewGraph(p.N, p.C, first.Arbitrary(p))
		for complete := false; !complete; {
			edges, done, err := pricer.Improving(t.Context(), core, solve(core), pulls)
			testkit.Check(t, err)
			core, complete = graph.NewGraph(p.N, p.C, core.Edges, edges), done
		}
		got := solve(core)
		if gotValue, _ := got.Bound(); math.Abs(gotValue-withoutMargin(want)) > 1e-6 {
			t.Fatalf("seed %d: the core has %v, and the whole graph %v", seed, gotValue, withoutMargin(want))
		}
		const slack = 15
		survivors, err := pricer.SurvivorsUnder(t.Context(), got, pulls, 0, slack, math.MaxInt, nil)
		testkit.Check(t, err)
		var reduced oracle.ReducedCosts
		want.ReducedCosts(&reduced)
		for id, e := range whole.Edges {
			if useful := reduced.InTree[id] || reduced.Reduced[id] <= slack; useful != (survivors.Find(e.U, e.V) >= 0) {
				t.Fatalf("seed %d: %v has the reduced cost %v", seed, e, reduced.Reduced[id])
			}
		}
	}
}

func withoutMargin(s *oracle.Solution) float64 {
	bound, margin := s.Bound()
	return bound + margin
}
