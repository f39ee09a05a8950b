package ascent_test

import (
	"math/rand/v2"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

func TestStepsClimbWithoutAllocating(t *testing.T) {
	p := testkit.Generated(t, generate.Recipe{Euclidean: true, Centrals: 60, Group: 3, Seed: 1})
	g, o, lambda := p.Whole(), oracle.New(p.MinDegree), make([]float64, p.C)
	stepper := ascent.NewStepper(ascent.Scales(p, g), true)
	o.Load(g, nil, nil)
	first, reduced := o.Solve(lambda), new(oracle.ReducedCosts)
	o.ReducedCosts(lambda, reduced)
	stepper.Regroup(g, reduced, lambda, rand.New(rand.NewPCG(1, 1)))
	allocations := testing.AllocsPerRun(100, func() {
		o.Solve(lambda)
		stepper.Step(lambda, o.Shortfall, 0.02)
	})
	if last := o.Solve(lambda); allocations > 0 || last < 1.05*first {
		t.Errorf("%v allocations a step, and a climb from %v to %v", allocations, first, last)
	}
}
