package pricing

import (
	"context"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Lift carries multipliers from a sample of the pricer's points to all of its
// centrals. Each gets the largest value at which no vertex of the sample would
// move to it, or zero where the sample's nearest central has zero. The tree is
// the oracle's on the sample.
func (r *Pricer) Lift(ctx context.Context, sample *problem.Problem, lambda []float64, tree []graph.Edge) ([]float64, error) {
	// Moving to central i pays for v once λ(i) exceeds c(i,v) − weight(v).
	weight := make([]float64, sample.N)
	for i, value := range lambda {
		weight[i] = -value
	}
	for _, e := range tree {
		if int(e.V) >= sample.C {
			weight[e.V] = e.Cost - lambda[e.U]
		}
	}
	s, plain := newSpatial(sample), newKDTree(sample, 0, sample.C)
	s.centrals.setWeights(weight[:sample.C])
	s.terminals.setWeights(weight[sample.C:])
	plain.setWeights(make([]float64, sample.C))
	lifted := make([]float64, r.p.C)
	return lifted, parallel.Chunks(ctx, r.threads, r.p.C, chunkSize, func(_, lo, hi int) {
		var list shortlist
		for i := lo; i < hi; i++ {
			q := query{from: -1, point: r.p.Points[i], embedded: r.p.Embedded[i], list: &list}
			list.reset(1)
			if plain.search(&q, 0, 0); lambda[list.items[0].vertex] > 0 {
				list.reset(1)
				s.centrals.search(&q, 0, 0)
				s.terminals.search(&q, 0, 0)
				lifted[i] = max(0, list.worst)
			}
		}
	})
}

// Threads returns how many threads the pricer may use.
func (r *Pricer) Threads() int { return r.threads }
