package oracle_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

func TestPenaltiesEqualSolvingAgain(t *testing.T) {
	checked := 0
	for seed := range 400 {
		p := testkit.Random(t, seed, 1+seed%9, seed%5)
		g, o, random := p.Whole(), oracle.New(p.MinDegree), rand.New(rand.NewPCG(uint64(seed), 0))
		states, lambda := make([]oracle.State, len(g.Edges)), make([]float64, p.C)
		for range len(states) / 6 {
			states[random.IntN(len(states))] = oracle.State(random.IntN(3))
		}
		for i := range lambda {
			lambda[i] = random.Float64() * (p.MaxCost - p.MinCost)
		}
		if !o.Load(g, states, nil) {
			continue
		}
		value := o.Solve(lambda)
		var reduced oracle.ReducedCosts
		o.ReducedCosts(lambda, &reduced)
		for id, state := range states {
			if state != oracle.Free {
				continue
			}
			want := math.Inf(1)
			if states[id] = oracle.In + oracle.Out - reduced.Side(id); o.Load(g, states, nil) {
				want = o.Solve(lambda) - value
			}
			if got := reduced.Reduced[id]; got != want && !(math.Abs(got-want) <= 1e-12*max(p.MaxCost, -p.MinCost)) {
				t.Errorf("seed %d, edge %d: got %v, want %v", seed, id, got, want)
			}
			states[id] = oracle.Free
			checked++
		}
	}
	if checked < 3000 {
		t.Errorf("only %d edges were checked", checked)
	}
}

func BenchmarkSolve(b *testing.B) {
	p := testkit.Generated(b, generate.Recipe{Euclidean: true, Centrals: 900, Group: 3, Seed: 1})
	lambda := testkit.Multipliers(b, p)
	g, err := pricing.New(p, 1).Candidates(b.Context(), lambda)
	testkit.Check(b, err)
	o := oracle.New(p.MinDegree)
	o.Load(g, nil, nil)
	b.ReportAllocs()
	for b.Loop() {
		o.Solve(lambda)
	}
}
