package pricing

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

// ErrTooMany reports that more edges survive than the caller has room for.
var ErrTooMany = errors.New("too many edges survive pruning")

// rule excludes the edges that cannot be in a tree of cost at most cutoff.
type rule struct {
	bound, cutoff float64
	*Pulls
	dendrogram *oracle.Dendrogram
	least      []float64 // each terminal's least key
	c          int32
}

func newRule(s *oracle.Solution, pulls *Pulls, bound, cutoff float64) *rule {
	return &rule{bound: min(cutoff, bound), cutoff: cutoff, Pulls: pulls, dendrogram: s.Dendrogram(), least: s.LeafKeys(), c: int32(len(s.Lambda))}
}

func (r *rule) excludes(key, replaced float64) bool {
	return math.IsInf(key, 1) || oracle.Exceeds(r.bound, key-replaced, r.cutoff)
}

// replaced returns the key of the tree's edge that best makes way for e.
func (r *rule) replaced(e graph.Edge) float64 {
	if e.V >= r.c {
		return r.least[e.V-r.c]
	}
	return r.dendrogram.Bottleneck(e.U, e.V)
}

func (r *rule) keeps(e graph.Edge) bool {
	replaced := r.replaced(e)
	return !r.excludes(r.roughKey(e), replaced) && (r.handles == nil || !r.excludes(r.key(e), replaced))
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
	bound, _ := s.Bound()
	return r.SurvivorsUnder(ctx, s, NewPulls(r.p, s.Lambda, nil), bound, cutoff, limit, nil)
}

// SurvivorsUnder is Survivors for a solution under weighted cuts, which gives the bound and which no
// edge of the whole graph improves. The result also holds the edges in keep.
func (r *Pricer) SurvivorsUnder(ctx context.Context, s *oracle.Solution, pulls *Pulls, bound, cutoff float64, limit int, keep []graph.Edge) (*graph.Graph, error) {
	lists, err := r.sweep(ctx, newRule(s, pulls, bound, cutoff), limit, nil)
	if err != nil {
		return nil, err
	}
	return r.withRequired(append(lists, keep)), nil
}

// Improving returns edges that g lacks, and that may make the solution on it cheaper under weighted
// cuts. If complete, the cheapest tree on g with those is the cheapest on the whole graph.
func (r *Pricer) Improving(ctx context.Context, g *graph.Graph, s *oracle.Solution, pulls *Pulls) (edges []graph.Edge, complete bool, err error) {
	rule := newRule(s, pulls, 0, 0)
	reduced := func(e graph.Edge) float64 { return rule.key(e) - rule.replaced(e) }
	var cut atomic.Bool
	lists, err := r.sweep(ctx, rule, math.MaxInt, func(found []graph.Edge) []graph.Edge {
		found = slices.DeleteFunc(found, func(e graph.Edge) bool { return reduced(e) >= 0 || g.Find(e.U, e.V) >= 0 })
		if len(found) > sizes.Now.Improving {
			cut.Store(true)
			slices.SortStableFunc(found, func(a, b graph.Edge) int { return cmp.Compare(reduced(a), reduced(b)) })
		}
		return found[:min(len(found), sizes.Now.Improving)]
	})
	return slices.Concat(lists...), !cut.Load(), err
}

// sweep lists the edges that a rule keeps. Choose, if not nil, picks in place among those from one vertex to earlier ones.
func (r *Pricer) sweep(ctx context.Context, rule *rule, limit int, choose func([]graph.Edge) []graph.Edge) ([][]graph.Edge, error) {
	collect := func(v int32, edges []graph.Edge) []graph.Edge {
		for _, e := range r.whole.Edges[r.whole.First[v]:r.whole.First[v+1]] {
			if rule.keeps(e) {
				edges = append(edges, e)
			}
		}
		return edges
	}
	if r.whole == nil {
		r.source.setMultipliers(rule.pull[:r.p.C])
		collect = r.source.survivors(rule)
	}
	lists := make([][]graph.Edge, r.threads)
	var total atomic.Int64
	err := parallel.Chunks(ctx, r.threads, r.p.N, chunkSize, func(worker, lo, hi int) {
		list := lists[worker]
		for v := lo; v < hi && total.Load() <= int64(limit); v++ {
			before := len(list)
			list = collect(int32(v), list)
			if choose != nil {
				list = list[:before+len(choose(list[before:]))]
			}
			total.Add(int64(len(list) - before))
		}
		lists[worker] = list
	})
	if err == nil && total.Load() > int64(limit) {
		err = ErrTooMany
	}
	return lists, err
}
