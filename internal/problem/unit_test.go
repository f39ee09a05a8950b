package problem

import (
	"testing"

	"github.com/mdfmst/mdfmst/internal/graph"
)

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
	} {
		spec := &Spec{MinDegree: []int{1, 0, 0, 0}}
		for k, cost := range c.costs {
			spec.Edges = append(spec.Edges, graph.Edge{U: 0, V: int32(k + 1), Cost: cost})
		}
		p, err := New(spec)
		if err != nil || p.Unit.Size() != c.unit || p.Unit.RoundUp(c.bound) != c.raised {
			t.Errorf("%v: %v, unit %v, and %v rounds up to %v", c.costs, err, p.Unit.Size(), c.bound, p.Unit.RoundUp(c.bound))
		}
	}
}
