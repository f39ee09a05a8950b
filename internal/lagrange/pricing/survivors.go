package pricing

import (
	"context"
	"errors"
	"math"
	"sync/atomic"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/parallel"
)

// ErrTooMany reports that more edges survive than the caller has room for.
var ErrTooMany = errors.New("too many edges survive pruning")

// rule excludes the edges that cannot be in a tree of cost at most cutoff.
type rule struct {
	bound, cutoff float64
	lambda        []float64
	dendrogram    *oracle.Dendrogram
	least         []float64 // each terminal's least key
	c             int32
}

func (r *rule) excludes(key, replaced float64) bool {
	return math.IsInf(key, 1) || oracle.Exceeds(r.bound, key-replaced, r.cutoff)
}

func (r *rule) keeps(e graph.Edge) bool {
	switch {
	case math.IsInf(e.Cost, 1):
		return false
	case e.V >= r.c:
		return !r.excludes(e.Cost-r.lambda[e.U], r.least[e.V-r.c])
	}
	return !r.excludes(e.Cost-(r.lambda[e.U]+r.lambda[e.V]), r.dendrogram.Bottleneck(e.U, e.V))
}

// Solve returns the oracle's solution on the whole graph.
func (r *Pricer) Solve(ctx context.Context, lambda []float64) (*oracle.Solution, error) {
	candidates, err := r.Candidates(ctx, lambda)
	if err != nil {
		return nil, err
	}
	return oracle.New(r.p).WithThreads(r.threads).Solve(oracle.Subproblem{Graph: candidates}, lambda)
}

// Survivors returns the edges of the whole graph that a tree of cost at most
// cutoff can use, as far as a solution from Solve can tell. They include that
// solution's tree. With more than limit edges it returns ErrTooMany.
func (r *Pricer) Survivors(ctx context.Context, s *oracle.Solution, cutoff float64, limit int) (*graph.Graph, error) {
	p := r.p
	bound, _ := s.Bound()
	rule := &rule{bound: min(cutoff, bound), cutoff: cutoff, lambda: s.Lambda, dendrogram: s.Dendrogram(), least: s.LeafKeys(), c: int32(p.C)}
	if r.whole != nil {
		g := r.whole.Filter(func(id int) bool {
			e := r.whole.Edges[id]
			return rule.keeps(e) || p.IsRequired(e.U, e.V)
		})
		if len(g.Edges) > limit {
			return nil, ErrTooMany
		}
		return g, nil
	}
	r.source.setMultipliers(s.Lambda)
	collect := r.source.survivors(rule)
	lists := make([][]graph.Edge, r.threads)
	var total atomic.Int64
	err := parallel.Chunks(ctx, r.threads, p.N, chunkSize, func(worker, lo, hi int) {
		for v := lo; v < hi && total.Load() <= int64(limit); v++ {
			before := len(lists[worker])
			lists[worker] = collect(int32(v), lists[worker])
			total.Add(int64(len(lists[worker]) - before))
		}
	})
	if err != nil {
		return nil, err
	}
	if total.Load() > int64(limit) {
		return nil, ErrTooMany
	}
	return r.withRequired(lists), nil
}
