package pricing

import (
	"context"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// spatial searches points through k-d trees.
type spatial struct {
	p                   *problem.Problem
	centrals, terminals *kdTree
}

func newSpatial(p *problem.Problem) *spatial {
	return &spatial{p, newKDTree(p, 0, p.C), newKDTree(p, p.C, p.N)}
}

func (s *spatial) setMultipliers(lambda []float64) { s.centrals.setWeights(lambda) }

func (s *spatial) nearestCentrals(ctx context.Context, best *rows, threads int) error {
	if best.lo == 0 {
		return s.centrals.findFor(ctx, s.centrals, best, threads)
	}
	return s.centrals.findFor(ctx, s.terminals, best, threads)
}

func (s *spatial) nearestTerminals(ctx context.Context, best *rows, least []float64, threads int) error {
	s.terminals.setWeights(least)
	return s.terminals.findFor(ctx, s.centrals, best, threads)
}

// exit is an edge that leaves a component.
type exit struct {
	key  float64
	edge graph.Edge
}

// boruvka grows a minimum spanning tree by giving every component its
// cheapest exit, round after round. Exits that would close a cycle have equal
// keys, so dropping one of them keeps the tree minimal.
type boruvka struct {
	tree      *kdTree
	component []int32
	best      []exit    // by component
	floor     []float64 // by central: no exit from it has a smaller key
}

func (s *spatial) backbone(ctx context.Context, nearest *rows, threads int) ([]graph.Edge, error) {
	c := s.p.C
	b := boruvka{tree: s.centrals, component: make([]int32, c), best: make([]exit, c), floor: make([]float64, c)}
	for i := range b.floor {
		b.floor[i] = math.Inf(-1)
	}
	sets, edges := graph.NewSets(c), make([]graph.Edge, 0, c-1)
	// Required links may be the only ones that are long enough to join some parts.
	for _, e := range s.p.Required {
		if s.p.Network.MaxBackboneLink == 0 || int(e.V) >= c {
			continue
		}
		if sets.Join(e.U, e.V) {
			edges = append(edges, e)
		}
	}
	for len(edges) < c-1 {
		for i := range int32(c) {
			b.component[i], b.best[i].key = sets.Find(i), math.Inf(1)
			b.best[i].edge = graph.Edge{}
		}
		b.tree.setLabels(b.component)
		b.useNearest(nearest)
		if err := b.searchRest(ctx, threads); err != nil {
			return nil, err
		}
		before := len(edges)
		for i, best := range b.best {
			if b.component[i] == int32(i) && sets.Join(best.edge.U, best.edge.V) {
				edges = append(edges, best.edge)
			}
		}
		if len(edges) == before {
			return nil, oracle.ErrNoTree
		}
	}
	return edges, nil
}

// useNearest settles the centrals that have an exit among their nearest.
func (b *boruvka) useNearest(nearest *rows) {
	lambda := b.tree.weight
	for i, own := range b.component {
		for _, e := range nearest.of(int32(i)) {
			if e == (graph.Edge{}) {
				break
			}
			key := e.Cost - (lambda[e.U] + lambda[e.V])
			b.floor[i] = max(b.floor[i], key)
			if b.component[e.U] != b.component[e.V] {
				if key < b.best[own].key {
					b.best[own] = exit{key, e}
				}
				break
			}
		}
	}
}

// searchRest searches from the centrals that might still beat their
// component's best exit. Each component belongs to one worker.
func (b *boruvka) searchRest(ctx context.Context, threads int) error {
	threads = min(threads, 1+len(b.component)/4096)
	parallel.Each(threads, func(worker int) {
		var list shortlist
		for i, own := range b.component {
			if int(own)%threads != worker || b.floor[i] >= b.best[own].key {
				continue
			}
			if ctx.Err() != nil {
				return
			}
			list.reset(1)
			list.worst = b.best[own].key
			b.tree.find(query{from: int32(i), own: b.tree.weight[i], component: b.component, list: &list})
			b.floor[i] = list.worst
			if found := list.items[0]; found.key < b.best[own].key {
				b.best[own] = exit{found.key, found.edge(int32(i))}
			}
		}
	})
	return ctx.Err()
}

// span is the range of dendrogram positions that a cell's centrals take.
type span struct{ lo, hi int32 }

func (a span) union(b span) span { return span{min(a.lo, b.lo), max(a.hi, b.hi)} }

func (s *spatial) survivors(rule *rule) func(int32, []graph.Edge) []graph.Edge {
	t, position := s.centrals, rule.dendrogram.Position
	spans := make([]span, len(t.cells))
	for at := len(t.cells) - 1; at >= 0; at-- {
		c := &t.cells[at]
		if c.Second != 0 {
			spans[at] = spans[at+1].union(spans[c.Second])
			continue
		}
		spans[at] = span{position[c.Lo], position[c.Lo]}
		for _, own := range position[c.Lo:c.Hi] {
			spans[at] = spans[at].union(span{own, own})
		}
	}
	excluded := func(v, at int32) bool {
		from := &s.p.Embedded[v]
		if v >= rule.c {
			return rule.excludes(t.keyAtLeast(from, t.tariff(v), rule.pull[v], at, math.Inf(1)), rule.least[v-rule.c])
		}
		all := spans[at].union(span{position[v], position[v]})
		return t.cells[at].Lo >= v ||
			rule.excludes(t.keyAtLeast(from, t.tariff(v), rule.pull[v], at, math.Inf(1)), rule.dendrogram.Height(all.lo, all.hi))
	}
	var collect func(v, at int32, edges []graph.Edge) []graph.Edge
	collect = func(v, at int32, edges []graph.Edge) []graph.Edge {
		c := &t.cells[at]
		if excluded(v, at) {
			return edges
		}
		if c.Second != 0 {
			return collect(v, c.Second, collect(v, at+1, edges))
		}
		for i := c.Lo; i < min(c.Hi, v); i++ {
			if e := s.p.Edge(i, v); rule.keeps(e) {
				edges = append(edges, e)
			}
		}
		return edges
	}
	return func(v int32, edges []graph.Edge) []graph.Edge { return collect(v, 0, edges) }
}
