package ascent

import (
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// smallestScale leaves a step some digits among the subnormal numbers.
const smallestScale = 0x1p-1060

// Scaling says how the scales are measured.
type Scaling struct {
	// NearEdges is how many of a central's cheapest edges compete for a place in the tree.
	NearEdges int
	// A scale stays within these factors of the median, so that one odd
	// central neither freezes nor shakes its neighbours.
	Least, Most float64
}

// Scales returns for each central the size of a cost difference that matters
// there: how far apart its few cheapest edges lie. It is always positive.
func Scales(p *problem.Problem, g *graph.Graph) []float64 { return Defaults.Scaling.measure(p, g, 1) }

func (s Scaling) measure(p *problem.Problem, g *graph.Graph, threads int) []float64 {
	const chunk = 4096
	costsAt := newLists(g.C, func(file func(central int32, cost float64)) {
		for _, e := range g.Edges {
			file(e.U, e.Cost)
			if int(e.V) < g.C {
				file(e.V, e.Cost)
			}
		}
	})
	scale := make([]float64, g.C)
	// This is quick, so it is not stopped halfway.
	_ = parallel.Chunks(context.Background(), threads, g.C, chunk, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			costs := costsAt.at(int32(i))
			// With few edges the dearest may be a stand-in for "forbidden".
			rank := min(max(s.NearEdges, p.Vertices[i].Min), len(costs)/2)
			slices.Sort(costs)
			for k := rank; k < len(costs) && scale[i] == 0; k++ {
				scale[i] = costs[k] - costs[0]
			}
		}
	})
	positive := slices.DeleteFunc(slices.Clone(scale), func(x float64) bool { return x <= 0 })
	typical := (p.MaxCost - p.MinCost) / math.Sqrt(float64(p.N))
	if len(positive) > 0 {
		slices.Sort(positive)
		typical = positive[len(positive)/2]
	} else if typical == 0 {
		typical = math.Abs(p.MaxCost)
	}
	typical = max(typical, smallestScale)
	for i := range scale {
		scale[i] = min(max(scale[i], typical*s.Least), typical*s.Most)
	}
	return scale
}
