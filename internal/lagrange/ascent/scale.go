package ascent

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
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
		for k := min(max(6, int(p.MinDegree[i])), len(costs)/2); k < len(costs) && scale[i] == 0; k++ {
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
	} else if typical < 1e-200 {
		typical = max(math.Abs(p.MaxCost), 1e-200)
	}
	for i := range scale {
		scale[i] = min(max(scale[i], typical/4), typical*16)
	}
	return scale
}
