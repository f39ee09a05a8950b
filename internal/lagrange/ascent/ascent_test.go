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
	g, lambda := p.Whole(), make([]float64, p.C)
	stepper, solution := ascent.NewStepper(p, ascent.Scales(p, g)), testkit.Solve(t, p, oracle.Subproblem{Graph: g}, lambda)
	first, reduced := solution.Value, new(oracle.ReducedCosts)
	solution.ReducedCosts(reduced)
	stepper.Regroup(g, reduced, lambda, rand.New(rand.NewPCG(1, 1)))
	allocations := testing.AllocsPerRun(100, func() {
		stepper.Step(lambda, solution.Shortfall, 0.02)
		solution.MoveTo(lambda)
	})
	if last := solution.Value; allocations > 0 || last < 1.05*first {
		t.Errorf("%v allocations a step, and a climb from %v to %v", allocations, first, last)
	}
}
