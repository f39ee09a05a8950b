package oracle

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// ReducedCosts tells for each free edge how much L(λ) rises when the edge is
// made to change sides: forced in if the last tree lacks it, or out if it has
// it. The cheapest such tree differs from the last one by a single exchange.
type ReducedCosts struct {
	Reduced []float64 // by edge id; +Inf when no tree allows the change
	InTree  []bool
}

// ReducedCosts fills p for the last tree. Edges that are not free get +Inf.
func (o *Oracle) ReducedCosts(lambda []float64, p *ReducedCosts) {
	p.Reduced = Resize(p.Reduced, len(o.g.Edges))
	p.InTree = append(p.InTree[:0], make([]bool, len(o.g.Edges))...)
	for id := range p.Reduced {
		p.Reduced[id] = math.Inf(1)
	}
	for _, ids := range [2][]int32{o.Forced, o.Chosen} {
		for _, id := range ids {
			p.InTree[id] = true
		}
	}
	o.backbonePenalties(lambda, p)
	start := int32(0)
	for t, end := range o.leafEnd {
		best := o.Chosen[o.missing+t]
		least := o.key(best, lambda)
		for _, e := range o.leaves[start:end] {
			if e.id != best {
				p.Reduced[e.id] = e.cost - lambda[e.hub] - least
				p.Reduced[best] = min(p.Reduced[best], p.Reduced[e.id])
			}
		}
		start = end
	}
}

// backbonePenalties takes the edges outside the tree by rising key. The first
// whose cycle covers a tree edge is that edge's cheapest replacement.
func (o *Oracle) backbonePenalties(lambda []float64, p *ReducedCosts) {
	dendrogram := o.Dendrogram(lambda)
	tree := &o.rooted
	tree.build(o.g, o.Forced[:o.g.C-1-o.missing], o.Chosen[:o.missing])
	for _, item := range o.sorter.order {
		k := uint32(item)
		e, id, key := o.backbone[k], o.backboneID[k], o.sorter.keys[k]
		if p.InTree[id] {
			continue
		}
		p.Reduced[id] = key - dendrogram.Bottleneck(e.u, e.v)
		for a, b := tree.top(e.u), tree.top(e.v); a != b; a = tree.top(a) {
			if tree.rank[a] > tree.rank[b] {
				a, b = b, a
			}
			p.Reduced[tree.edge[a]] = key - o.key(tree.edge[a], lambda)
			tree.skip[a] = tree.parent[a]
		}
	}
	for _, id := range o.Forced {
		p.Reduced[id] = math.Inf(1)
	}
}

// Exceeds is the pruning rule: it reports whether a certified bound plus an
// edge's penalty proves that no tree of cost at most cutoff flips the edge.
func Exceeds(bound, rise, cutoff float64) bool {
	return rise*(1-16*numeric.Roundoff) > cutoff-bound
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
		*field = Resize(*field, g.C)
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
