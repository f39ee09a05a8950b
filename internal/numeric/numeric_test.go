package numeric_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

func unitOf(costs ...float64) numeric.Unit {
	finder := numeric.NewUnitFinder()
	for _, cost := range costs {
		finder.Add(cost)
	}
	return finder.Unit(numeric.Largest(costs))
}

func edgesOf(costs ...float64) (edges []graph.Edge) {
	for _, cost := range costs {
		edges = append(edges, graph.Edge{Cost: cost})
	}
	return edges
}

func TestUnit(t *testing.T) {
	for _, c := range []struct {
		costs               []float64
		unit, bound, raised float64
	}{
		{[]float64{3, 7}, 1, 10.0001, 11},
		{[]float64{3, 7}, 1, 10, 10},
		{[]float64{-20, 0, 30}, 10, -19, -10},
		{[]float64{0.25, 1.5}, 0.25, 0.26, 0.5},
		{[]float64{19.99, 0.07}, 0.01, 20.06, 20.06},
		{[]float64{1e-9, 3e-9}, 1e-9, 1.5e-9, 2e-9},
		{[]float64{0, 0}, 1, -0.5, 0},
		{[]float64{1.0 / 3, 1}, 0, 0.4, 0.4},
		{[]float64{1e-9, 1e12}, 0, 0.4, 0.4},
		{[]float64{1e30, 6, 4}, 2, 0.4, 2},
		{[]float64{1e30, 0.5}, 0, 0.4, 0.4},
	} {
		for range 2 {
			if unit := unitOf(c.costs...); unit.Size() != c.unit || unit.RoundUp(c.bound) != c.raised {
				t.Errorf("%v: unit %v, and %v rounds up to %v", c.costs, unit.Size(), c.bound, unit.RoundUp(c.bound))
			}
			slices.Reverse(c.costs)
		}
	}
}

func TestDecimalTotalsAreExact(t *testing.T) {
	if cost, _ := unitOf(0.1, 0.2).Total(edgesOf(0.1, 0.2)); cost != 0.3 {
		t.Errorf("got %v", cost)
	}
}

func TestTotalsAreRoundedOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		var costs []float64
		for range 1 + random.IntN(6) {
			cost := math.Ldexp(float64(random.IntN(7)-3), []int{-1074, -106, -54, -53, 0, 1, 53, 99}[random.IntN(8)])
			costs = append(costs, cost)
		}
		if got, _ := (numeric.Unit{}).Total(edgesOf(costs...)); got != testkit.Cost(edgesOf(costs...)) {
			t.Fatalf("%v add up to %v", costs, got)
		}
	}
}

func TestCostsThatCancelBuyNoTolerance(t *testing.T) {
	if got := (numeric.Unit{}).Tolerance(99, 6e15); got > 1e-7 {
		t.Errorf("got %v", got)
	}
	if got := numeric.Whole.Cutoff(99, 6e15); got != 98 {
		t.Errorf("got the cutoff %v", got)
	}
}
