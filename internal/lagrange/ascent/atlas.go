package ascent

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/reuse"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

// atlas is what all tiles are cut from. It never changes.
type atlas struct {
	p             *problem.Problem
	g             *graph.Graph
	hops          int
	scale, lambda []float64
	later         lists[int32] // the centrals with a candidate to this one, which the graph lists under them
	terminals     lists[int32] // those that hang on it in the oracle's tree
	regions       [][]int32    // the insides of the tiles
}

// newAtlas divides the centrals into regions: cells of the k-d tree, or else parts of the graph. It returns nil for a graph
// that has no such parts, or that has a far field, which only large steps on the whole can build.
func (a *Ascent) newAtlas() *atlas {
	p := a.p
	m := &atlas{p: p, g: a.Best.Graph, hops: a.Tiles.Hops, scale: a.Scale, lambda: a.Best.Lambda}
	parallel.Both(a.Pricer.Threads(), m.listLater, func() { m.listTerminals(a.Best.Tree) })
	order := make([]int32, p.C)
	for i := range order {
		order[i] = int32(i)
	}
	// Even a small map gives two threads work.
	m.divide(order, min(sizes.Now.Tile, p.C/2+1))
	if p.Points != nil {
		return m
	}
	rank, crossing := m.growRegions()
	if crossing > a.Tiles.Crossing || a.hasFarField(func(i int32) int32 { return rank[i] }) {
		return nil
	}
	return m
}

func (m *atlas) listLater() {
	m.later = newLists(m.p.C, func(file func(central, item int32)) {
		for _, e := range m.g.Edges[:m.g.Backbone()] {
			file(e.U, e.V)
		}
	})
}

func (m *atlas) listTerminals(tree []graph.Edge) {
	m.terminals = newLists(m.p.C, func(file func(central, item int32)) {
		for _, e := range tree {
			if int(e.V) >= m.p.C {
				file(e.U, e.V)
			}
		}
	})
}

// divide halves the centrals as the k-d tree does, until they are few enough.
func (m *atlas) divide(centrals []int32, size int) {
	if len(centrals) <= size {
		m.regions = append(m.regions, centrals)
		return
	}
	m.divide(centrals[:len(centrals)/2], size)
	m.divide(centrals[len(centrals)/2:], size)
}

func (m *atlas) edgesAt(v int32) []graph.Edge { return m.g.Edges[m.g.First[v]:m.g.First[v+1]] }

func (m *atlas) eachNeighbour(i int32, visit func(j int32)) {
	for _, e := range m.edgesAt(i) {
		visit(e.U)
	}
	for _, j := range m.later.at(i) {
		visit(j)
	}
}

// growRegions fills each region anew, breadth first. It returns every central's place in that order, and the share of the
// backbone's edges that join two regions.
func (m *atlas) growRegions() (rank []int32, crossing float64) {
	rank = slices.Repeat([]int32{outside}, m.p.C)
	regionOf, ranked, seed := make([]int32, m.p.C), int32(0), int32(0)
	for k, room := range m.regions {
		region := room[:0]
		admit := func(i int32) {
			if rank[i] == outside && len(region) < len(room) {
				region = append(region, i)
				rank[i], regionOf[i] = ranked, int32(k)
				ranked++
			}
		}
		for next := 0; len(region) < len(room); next++ {
			for next == len(region) {
				admit(seed)
				seed++
			}
			m.eachNeighbour(region[next], admit)
		}
	}
	for _, e := range m.g.Edges[:m.g.Backbone()] {
		if regionOf[e.U] != regionOf[e.V] {
			crossing++
		}
	}
	return rank, crossing / float64(m.g.Backbone()+1)
}

const outside = -1

// cut makes t the tile of a region, whose centrals come first in it.
func (t *tile) cut(m *atlas, region []int32) {
	free := t.gather(m, region)
	t.limits, t.scale, t.lambda = t.limits[:0], t.scale[:0], t.lambda[:0]
	t.held = reuse.Zeroed(t.held, len(t.members))
	for k, i := range t.members {
		limits, value := m.p.Limits[i], m.lambda[i]
		if k >= free {
			// Without limits a multiplier stays at zero, so the true one goes into the costs.
			t.held[k] = value
			limits, value = problem.Limits{Hi: problem.Unlimited}, 0
		}
		t.limits = append(t.limits, limits)
		t.scale = append(t.scale, m.scale[i])
		t.lambda = append(t.lambda, value)
	}
	t.copyEdges(m)
	for _, i := range t.members {
		t.place[i] = outside
	}
}

func (t *tile) copyEdges(m *atlas) {
	t.backbone, t.leaves, t.leafEnd = t.backbone[:0], t.leaves[:0], t.leafEnd[:0]
	required := len(m.p.Required) > 0
	cost := func(e graph.Edge) float64 {
		if required && m.p.IsRequired(e.U, e.V) {
			return math.Inf(-1)
		}
		return e.Cost
	}
	for v, i := range t.members {
		for _, e := range m.edgesAt(i) {
			if u := t.place[e.U]; u != outside {
				t.backbone = append(t.backbone, graph.Edge{U: u, V: int32(v), Cost: cost(e) - t.held[u] - t.held[v]})
			}
		}
		for _, terminal := range m.terminals.at(i) {
			for _, e := range m.edgesAt(terminal) {
				if u := t.place[e.U]; u != outside {
					t.leaves = append(t.leaves, leaf{u, cost(e) - t.held[u]})
				}
			}
			t.leafEnd = append(t.leafEnd, int32(len(t.leaves)))
		}
	}
}

// gather lists the members breadth first, and returns how many come before the last hop.
func (t *tile) gather(m *atlas, region []int32) (free int) {
	if t.place == nil {
		t.place = slices.Repeat([]int32{outside}, m.p.C)
	}
	t.members = t.members[:0]
	admit := func(i int32) {
		if t.place[i] == outside && len(t.members) < math.MaxUint16 {
			t.place[i] = int32(len(t.members))
			t.members = append(t.members, i)
		}
	}
	for _, i := range region {
		admit(i)
	}
	for hop := 0; hop < m.hops && len(t.members) <= 2*len(region); hop++ {
		rim := t.members[free:]
		free = len(t.members)
		for _, i := range rim {
			m.eachNeighbour(i, admit)
		}
	}
	return free
}
