package oracle

import (
	"context"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// ReducedCosts tells for each free edge how much L(λ) rises when the edge is
// made to change sides: forced in if the tree lacks it, or out if it has
// it. The cheapest such tree differs from this one by a single exchange.
type ReducedCosts struct {
	Reduced []float64 // by edge id; +Inf when no tree allows the change
	InTree  []bool
}

// ReducedCosts fills p for the tree. Edges that are not free get +Inf.
func (s *Solution) ReducedCosts(p *ReducedCosts) {
	s.enteringCosts(p)
	s.leavingCosts(p)
}

// RoughReducedCosts is like ReducedCosts, but on a large graph it gives the free
// edges of the backbone zero. That is valid, if weak, and several times quicker.
func (s *Solution) RoughReducedCosts(p *ReducedCosts) {
	s.enteringCosts(p)
	if !s.tiled {
		s.leavingCosts(p)
		return
	}
	for _, id := range s.Chosen[:s.missing] {
		p.Reduced[id] = 0
	}
}

// enteringCosts does all but the tree's backbone.
func (s *Solution) enteringCosts(p *ReducedCosts) {
	const chunk = 1 << 15
	p.Reduced = reuse.Resized(p.Reduced, len(s.g.Edges))
	p.InTree = append(p.InTree[:0], make([]bool, len(s.g.Edges))...)
	for id := range p.Reduced {
		p.Reduced[id] = math.Inf(1)
	}
	for _, ids := range [2][]int32{s.forced, s.Chosen} {
		for _, id := range ids {
			p.InTree[id] = true
		}
	}
	parallel.Both(s.threads, func() { s.Dendrogram() }, func() { s.leafCosts(p) })
	// This is quick, so it is not stopped halfway.
	_ = parallel.Chunks(context.Background(), s.threads, len(s.backbone), chunk, func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			if e, id := &s.backbone[k], s.backboneID[k]; !p.InTree[id] {
				p.Reduced[id] = e.key(s.Lambda) - s.dendrogram.Bottleneck(e.u, e.v)
			}
		}
	})
}

func (s *Solution) leafCosts(p *ReducedCosts) {
	start := int32(0)
	for t, end := range s.leafEnd {
		best := s.Chosen[s.missing+t]
		least, second := s.key(best), math.Inf(1)
		for _, e := range s.leaves[start:end] {
			if reduced := e.cost - s.Lambda[e.central] - least; e.id != best {
				p.Reduced[e.id] = reduced
				if reduced < second {
					second = reduced
				}
			}
		}
		p.Reduced[best], start = second, end
	}
}

// leavingCosts takes the edges outside the backbone by rising key. The first
// whose cycle covers a tree edge is that edge's cheapest replacement.
func (s *Solution) leavingCosts(p *ReducedCosts) {
	if s.tiled {
		s.sorter.sortEdges(s.backbone, s.Lambda)
	}
	tree := &s.rooted
	tree.build(s.g, s.forced[:s.g.C-1-s.missing], s.Chosen[:s.missing])
	for _, item := range s.sorter.order {
		k := uint32(item)
		e, key := s.backbone[k], s.sorter.keys[k]
		if p.InTree[s.backboneID[k]] {
			continue
		}
		for a, b := tree.top(e.u), tree.top(e.v); a != b; a = tree.top(a) {
			if tree.rank[a] > tree.rank[b] {
				a, b = b, a
			}
			p.Reduced[tree.edge[a]] = key - s.key(tree.edge[a])
			tree.skip[a] = tree.parent[a]
		}
	}
	for _, id := range s.forced {
		p.Reduced[id] = math.Inf(1)
	}
}

// Exceeds is the pruning rule: it reports whether a certified bound plus an
// edge's reduced cost proves that no tree of cost at most cutoff flips the edge.
func Exceeds(bound, reduced, cutoff float64) bool {
	return reduced*(1-16*numeric.Roundoff) > cutoff-bound
}

// Prune decides every free edge that Exceeds settles, and returns their count.
func (p *ReducedCosts) Prune(states []State, bound, cutoff float64) (decided int) {
	for id, state := range states {
		if state == Free && Exceeds(bound, p.Reduced[id], cutoff) {
			states[id] = p.Side(id)
			decided++
		}
	}
	return decided
}

// Side returns the state that keeps an edge as the tree has it.
func (p *ReducedCosts) Side(id int) State {
	if p.InTree[id] {
		return In
	}
	return Out
}

// Allowed reports whether the tree agrees with every decided edge.
func (p *ReducedCosts) Allowed(states []State) bool {
	for id, state := range states {
		if state != Free && state != p.Side(id) {
			return false
		}
	}
	return true
}

// rootedTree is the backbone with some of its edges contracted.
type rootedTree struct {
	parent, edge []int32
	rank         []int32 // a parent's is larger than its child's
	skip         []int32 // leads to the top of a contracted piece
	degree       []int32
}

// build peels leaves off one by one. Until a vertex is peeled, parent and
// edge hold the exclusive or of its remaining neighbours and edges.
func (t *rootedTree) build(g *graph.Graph, forced, chosen []int32) {
	for _, field := range [...]*[]int32{&t.parent, &t.edge, &t.rank, &t.skip, &t.degree} {
		*field = reuse.Resized(*field, g.C)
		clear(*field)
	}
	toggle := func(v, neighbour, id, change int32) {
		t.parent[v] ^= neighbour
		t.edge[v] ^= id
		t.degree[v] += change
	}
	for _, ids := range [2][]int32{forced, chosen} {
		for _, id := range ids {
			e := g.Edges[id]
			toggle(e.U, e.V, id, 1)
			toggle(e.V, e.U, id, 1)
		}
	}
	for v := range int32(g.C) {
		t.skip[v], t.rank[v] = v, int32(g.C)
	}
	peeled := int32(0)
	for start := range int32(g.C) {
		for v := start; t.degree[v] == 1; v = t.parent[v] {
			t.degree[v], t.rank[v] = 0, peeled
			peeled++
			toggle(t.parent[v], v, t.edge[v], -1)
		}
	}
}

func (t *rootedTree) top(v int32) int32 {
	for t.skip[v] != v {
		t.skip[v] = t.skip[t.skip[v]]
		v = t.skip[v]
	}
	return v
}
