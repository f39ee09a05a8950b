package ascent

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	// nearEdges is how many of a central's cheapest edges compete for a place in the tree.
	nearEdges = 6
	// A scale stays within these factors of the median, so that one odd
	// central neither freezes nor shakes its neighbours.
	leastScale, mostScale = 0.25, 16
	// smallestScale leaves a step some digits among the subnormal numbers.
	smallestScale = 0x1p-1060
)

// Scales returns for each central the size of a cost difference that matters
// there: how far apart its few cheapest edges lie. It is always positive.
func Scales(p *problem.Problem, g *graph.Graph) []float64 {
	adjacency := graph.NewAdjacency(g.N, g.Edges)
	scale := make([]float64, g.C)
	var costs, positive []float64
	for i := range scale {
		costs = costs[:0]
		for _, link := range adjacency.At(int32(i)) {
			costs = append(costs, link.Cost)
		}
		slices.Sort(costs)
		// With few edges the dearest may be a stand-in for "forbidden".
		for k := min(max(nearEdges, int(p.MinDegree[i])), len(costs)/2); k < len(costs) && scale[i] == 0; k++ {
			scale[i] = costs[k] - costs[0]
		}
		if scale[i] > 0 {
			positive = append(positive, scale[i])
		}
	}
	typical := (p.MaxCost - p.MinCost) / math.Sqrt(float64(p.N))
	if len(positive) > 0 {
		slices.Sort(positive)
		typical = positive[len(positive)/2]
	} else if typical == 0 {
		typical = math.Abs(p.MaxCost)
	}
	typical = max(typical, smallestScale)
	for i := range scale {
		scale[i] = min(max(scale[i], typical*leastScale), typical*mostScale)
	}
	return scale
}
