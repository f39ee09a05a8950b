package cutplane

import (
	"math"
	"math/big"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/simplex"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/first"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// The core starts as one poor tree, so that each pricing needs several passes.
func TestEveryBoundOfARootHoldsOnTheWholeGraph(t *testing.T) {
	testkit.Shrink(t)
	pricings := 0
	for seed := range uint64(20) {
		p := testkit.Generated(t, generate.Recipe{Euclidean: seed%2 == 0, Centrals: 25, Group: 3, Seed: seed})
		m := testkit.Model(t, p, math.Inf(1))
		root := NewRoot(m.On(graph.NewGraph(p.N, p.C, first.Arbitrary(p)), m.Aim), pricing.New(p, 1), simplex.New(), true)
		_, err := root.Climb(t.Context(), func(*search.Pricing) bool {
			if _, err := testkit.CheckProof(t, p, m.Incumbent.State()); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			pricings++
			return false
		})
		testkit.Check(t, err)
	}
	if pricings < 20 {
		t.Errorf("only %d pricings were checked", pricings)
	}
}

// Beside a large weight every cost is rounded up, which the constant must make good.
func TestADiscountAllowsForItsRounding(t *testing.T) {
	const weight, cost = 1 << 40, 0.7
	p, err := problem.NewGiven(&problem.Spec{Vertices: problem.WithMinima([]int{1, 1, 1, 1}), Pair: func(_, _ int) float64 { return cost + 0x1p-14 }})
	testkit.Check(t, err)
	m := testkit.Model(t, p, math.Inf(1))
	s, all := New(search.NewTree(m, search.Scouting), simplex.New(), 1), &cut{source: &proof.Cut{}, side: 3}
	for id := range m.Graph.Edges {
		all.terms = append(all.terms, term{int32(id), 1})
	}
	s.lp, s.weighted = newLP(m, s.program, 0), []weightedCut{{all, weight}}
	var duals search.Duals
	s.discount(&duals)
	exact := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	each := new(big.Rat).Sub(exact(duals.Costs[0]), exact(p.Cost(0, 1)))
	if rounded := new(big.Rat).Add(each, exact(weight)); rounded.Sign() <= 0 {
		t.Fatal("this test needs a cost that is rounded up")
	}
	if excess := each.Add(each.Mul(each, exact(3)), exact(duals.Constant)); excess.Sign() > 0 {
		t.Errorf("a tree is priced %v above its cost", excess.FloatString(6))
	}
}
