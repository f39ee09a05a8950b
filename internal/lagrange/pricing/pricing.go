// Package pricing searches the whole graph for the edges that matter under
// given multipliers, without listing a complete graph's edges.
package pricing

import (
	"context"
	"errors"
	"math"
	"sync/atomic"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// How many of its best edges of each kind a vertex gives to the candidates.
const (
	centralsPerCentral  = 7
	centralsPerTerminal = 5
	terminalsPerCentral = 4
)

const (
	// A complete graph with so few edges a vertex is its own candidate graph.
	wholeEdgesPerVertex = 10
	chunkSize           = 128
)

// ErrTooMany reports that more edges survive than the caller has room for.
var ErrTooMany = errors.New("too many edges survive pruning")

// source searches a complete graph.
type source interface {
	// setMultipliers prepares the searches among centrals.
	setMultipliers(lambda []float64)
	// nearestCentrals fills list with the centrals i ≠ v of least c(v,i) − λ(i).
	nearestCentrals(v int32, list *shortlist)
	// nearestTerminals returns for each central the terminals t of least
	// c(i,t) − least[t-C].
	nearestTerminals(ctx context.Context, least []float64, threads int) ([]graph.Edge, error)
	// backbone returns a minimum spanning tree of the centrals. It may use
	// each central's nearest, in rows of equal length.
	backbone(ctx context.Context, nearest []graph.Edge, threads int) ([]graph.Edge, error)
	// survivors returns a function that appends the edges from v to earlier
	// centrals that the rule does not exclude.
	survivors(rule *rule) func(v int32, edges []graph.Edge) []graph.Edge
}

// Pricer prices one problem. It is not safe for concurrent use.
type Pricer struct {
	p       *problem.Problem
	threads int
	whole   *graph.Graph // set when listing every edge is cheap
	source  source
	nearest []graph.Edge
	least   []float64
}

// New returns a pricer that uses up to the given number of threads.
func New(p *problem.Problem, threads int) *Pricer {
	r := &Pricer{p: p, threads: threads}
	switch {
	case !p.Complete() || p.EdgeCount() <= int64(p.N)*wholeEdgesPerVertex:
		r.whole = p.Whole()
	case p.Points != nil:
		r.source = newSpatial(p)
	default:
		r.source = &dense{p: p}
	}
	return r
}

// Candidates returns a graph on which the oracle finds the same value at λ as
// on the whole graph. It also holds the edges in keep, and each vertex's best
// edges by reduced cost, so it stays good near λ.
func (r *Pricer) Candidates(ctx context.Context, lambda []float64, keep ...[]graph.Edge) (*graph.Graph, error) {
	if r.whole != nil {
		return r.whole, ctx.Err()
	}
	p := r.p
	perCentral, perTerminal := min(centralsPerCentral, p.C-1), min(centralsPerTerminal, p.C)
	split := p.C * perCentral
	if r.nearest == nil {
		r.nearest, r.least = make([]graph.Edge, split+(p.N-p.C)*perTerminal), make([]float64, p.N-p.C)
	}
	r.source.setMultipliers(lambda)
	err := parallel.Chunks(ctx, r.threads, p.N, chunkSize, func(_, lo, hi int) {
		var list shortlist
		for v := lo; v < hi; v++ {
			at, count := v*perCentral, perCentral
			if v >= p.C {
				at, count = split+(v-p.C)*perTerminal, perTerminal
			}
			list.reset(count)
			r.source.nearestCentrals(int32(v), &list)
			list.write(int32(v), r.nearest[at:])
			if v >= p.C {
				r.least[v-p.C] = list.items[0].key
			}
		}
	})
	if err != nil {
		return nil, err
	}
	backbone, err := r.source.backbone(ctx, r.nearest[:split], r.threads)
	if err != nil {
		return nil, err
	}
	wanted, err := r.source.nearestTerminals(ctx, r.least, r.threads)
	if err != nil {
		return nil, err
	}
	return graph.NewGraph(p.N, p.C, append(keep, r.nearest, backbone, wanted)...), ctx.Err()
}

// rule excludes the edges that cannot be in a tree of cost at most cutoff.
type rule struct {
	bound, cutoff float64
	lambda        []float64
	dendrogram    *oracle.Dendrogram
	least         []float64 // each terminal's least key
	c             int32
}

func (r *rule) excludes(key, replaced float64) bool {
	return oracle.Exceeds(r.bound, key-replaced, r.cutoff)
}

func (r *rule) keeps(e graph.Edge) bool {
	if e.V >= r.c {
		return !r.excludes(e.Cost-r.lambda[e.U], r.least[e.V-r.c])
	}
	return !r.excludes(e.Cost-(r.lambda[e.U]+r.lambda[e.V]), r.dendrogram.Bottleneck(e.U, e.V))
}

// Survivors returns the edges of the whole graph that a tree of cost at most
// cutoff can use, as far as λ can tell. It always includes the oracle's tree.
// With more than limit edges it returns ErrTooMany.
func (r *Pricer) Survivors(ctx context.Context, lambda []float64, cutoff float64, limit int) (*graph.Graph, error) {
	p := r.p
	candidates, err := r.Candidates(ctx, lambda)
	if err != nil {
		return nil, err
	}
	o := oracle.New(p.MinDegree)
	if !o.Load(candidates, nil, nil) {
		return candidates, nil
	}
	o.Solve(lambda)
	rule := &rule{
		bound: min(cutoff, o.Certify(lambda)), cutoff: cutoff, lambda: lambda, dendrogram: o.Dendrogram(lambda),
		least: make([]float64, p.N-p.C), c: int32(p.C),
	}
	for _, e := range o.Tree()[p.C-1:] {
		rule.least[e.V-rule.c] = e.Cost - lambda[e.U]
	}
	if r.whole != nil {
		g := r.whole.Filter(func(id int) bool { return rule.keeps(r.whole.Edges[id]) })
		if len(g.Edges) > limit {
			return nil, ErrTooMany
		}
		return g, nil
	}
	collect := r.source.survivors(rule)
	lists := make([][]graph.Edge, r.threads)
	var total atomic.Int64
	err = parallel.Chunks(ctx, r.threads, p.N, chunkSize, func(worker, lo, hi int) {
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
	return graph.NewGraph(p.N, p.C, lists...), nil
}

type entry struct {
	key, cost float64
	vertex    int32
}

// shortlist keeps the few entries of least key, in rising order.
type shortlist struct {
	items [12]entry
	size  int
	worst float64 // an entry must have a smaller key to get in
}

func (s *shortlist) reset(size int) {
	s.size, s.worst = size, math.Inf(1)
	for k := range size {
		s.items[k].key = math.Inf(1)
	}
	if size == 0 {
		s.worst = math.Inf(-1)
	}
}

func (s *shortlist) insert(key, cost float64, vertex int32) {
	k := s.size - 1
	for ; k > 0 && s.items[k-1].key > key; k-- {
		s.items[k] = s.items[k-1]
	}
	s.items[k] = entry{key, cost, vertex}
	s.worst = s.items[s.size-1].key
}

func (s *shortlist) write(v int32, edges []graph.Edge) {
	for k, item := range s.items[:s.size] {
		edges[k] = graph.Edge{U: min(v, item.vertex), V: max(v, item.vertex), Cost: item.cost}
	}
}

// scramble spreads the ways in which vertices break ties, so that equal costs
// do not send them all to the same few neighbours.
func scramble(v int32) uint32 { return uint32(uint64(v+1) * 0x9E3779B97F4A7C15 >> 32) }
