package reduce

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/heights"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

const (
	// A tree costs about 2^treeDigits ticks.
	treeDigits = 54
	// A bound counts only if it drops this share of a piece's edges, since its witness is long.
	leastDropped = 0.02
	// A piece gets up to mostRoots tries, as far as their work stays below triesWork.
	mostRoots, triesWork = 10, 1_000_000
	// After those have failed, it must lose this share of its vertices before it gets more.
	patience = 0.25
)

// digraph is a piece with its own numbers, and its links as arcs, none of which leaves a site.
type digraph struct {
	vertices []int32
	kinds    []problem.Kind
	edges    []graph.Edge // the sites are V
	ids      []int32      // of the edges
	links    graph.Adjacency
}

func (r *reducer) digraphOf(vertices []int32) *digraph {
	r.place = append(r.place, make([]int32, len(r.vertices)-len(r.place))...)
	g := &digraph{vertices: vertices}
	for k, v := range vertices {
		r.place[v], g.kinds = int32(k), append(g.kinds, r.kind(v))
	}
	for _, v := range vertices {
		for _, l := range r.links(v) {
			if r.kind(l.to) == problem.Leaf || r.kind(v) != problem.Leaf && v < l.to {
				g.edges, g.ids = append(g.edges, graph.Edge{U: r.place[v], V: r.place[l.to], Cost: l.cost}), append(g.ids, l.edge)
			}
		}
	}
	g.links = graph.NewAdjacency(len(vertices), g.edges)
	return g
}

// dropTooDear tries bounds on each piece whose hubs are all free.
func (r *reducer) dropTooDear() {
	r.failedAt = append(r.failedAt, make([]int, len(r.needed)-len(r.failedAt))...)
	for _, vertices := range r.members() {
		failedAt := &r.failedAt[r.vertices[vertices[0]].piece]
		isBound := func(v int32) bool { return r.kind(v) == problem.Bound }
		if slices.ContainsFunc(vertices, isBound) || *failedAt > 0 && float64(len(vertices)) > (1-patience)*float64(*failedAt) {
			continue
		}
		if !r.tryRoots(r.digraphOf(vertices)) {
			*failedAt = len(vertices)
		}
		if r.err != nil {
			return
		}
	}
}

func (r *reducer) tryRoots(g *digraph) (dropped bool) {
	var terminals, needed []int32
	for v, kind := range g.kinds {
		if kind == problem.Terminal {
			terminals = append(terminals, int32(v))
		}
		if kind != problem.Passage {
			needed = append(needed, int32(v))
		}
	}
	if terminals == nil {
		return false
	}
	tree := g.grow(terminals[0], func(_, _ int32, cost float64) float64 { return cost })
	tries, began := min(mostRoots, len(terminals)), r.ascent.Work
	for try := 0; try < tries && tree != nil && r.ascent.Work-began < triesWork; try++ {
		b := &bounding{digraph: g, root: terminals[(int(r.round)+try*len(terminals)/tries)%len(terminals)], tick: numeric.Exponent(costOf(tree)) - treeDigits}
		b.hills, r.err = r.ascent.Raise(r.ctx, len(g.vertices), b.arcs(), b.root, needed)
		if r.err != nil {
			return false
		}
		b.left = &r.ascent
		if other := g.grow(b.root, b.guide()); costOf(other) < costOf(tree) {
			tree = other
		}
		if r.drop(b, tree) {
			return true
		}
	}
	return false
}

func costOf(tree []graph.Edge) (cost float64) {
	for _, e := range tree {
		cost += e.Cost
	}
	return cost
}

// bounding is a dual ascent from one root.
type bounding struct {
	*digraph
	root  int32
	tick  int
	hills []heights.Hill
	left  *heights.Ascent
}

// ticks rounds a cost down. One that is far above a whole tree's may be cut off.
func (b *bounding) ticks(cost float64) int64 {
	return int64(min(math.Ldexp(cost, -b.tick), 1<<(treeDigits+2)))
}

func (b *bounding) arcs() (arcs []heights.Arc) {
	for _, e := range b.edges {
		arcs = append(arcs, heights.Arc{Tail: e.U, Head: e.V, Cost: b.ticks(e.Cost)})
		if b.kinds[e.V] != problem.Leaf {
			arcs = append(arcs, heights.Arc{Tail: e.V, Head: e.U, Cost: b.ticks(e.Cost)})
		}
	}
	return arcs
}

// guide returns costs under which a tree keeps to the arcs that the ascent has used up.
func (b *bounding) guide() func(from, to int32, cost float64) float64 {
	const penalty = 20
	return func(from, to int32, cost float64) float64 {
		arcs := b.left.Left(to)
		left := arcs[slices.IndexFunc(arcs, func(a heights.Arc) bool { return a.Tail == from })].Cost
		return cost + penalty*math.Ldexp(float64(left), b.tick)
	}
}

// distances returns what the ascent has left of the way from the root to each vertex, and on from there to a needed one, up to a limit.
func (b *bounding) distances(limit int64) (from, onward []int64) {
	n := len(b.vertices)
	out, in := make([][]heights.Arc, n), make([][]heights.Arc, n)
	from, onward = slices.Repeat([]int64{limit}, n), slices.Repeat([]int64{limit}, n)
	for v := range int32(n) {
		for _, a := range b.left.Left(v) {
			out[a.Tail] = append(out[a.Tail], a)
			in[v] = append(in[v], heights.Arc{Head: a.Tail, Cost: a.Cost})
		}
		if b.kinds[v] != problem.Passage && v != b.root {
			onward[v] = 0
		}
	}
	from[b.root] = 0
	spread(from, out)
	spread(onward, in)
	return from, onward
}

// spread is Dijkstra's algorithm from all vertices at distance zero.
func spread(distances []int64, arcs [][]heights.Arc) {
	var heap graph.Heap[int64]
	for v, distance := range distances {
		if distance == 0 {
			heap.Push(0, int32(v))
		}
	}
	for len(heap) > 0 {
		distance, u := heap.Pop()
		for k := 0; k < len(arcs[u]) && distance == distances[u]; k++ {
			if a := arcs[u][k]; distance+a.Cost < distances[a.Head] {
				distances[a.Head] = distance + a.Cost
				heap.Push(distance+a.Cost, a.Head)
			}
		}
	}
}

// drop removes the edges that no tree cheaper than this one can have, if they are enough.
func (r *reducer) drop(b *bounding, tree []graph.Edge) bool {
	gap, kept := int64(0), map[[2]int32]bool{}
	for _, e := range tree {
		gap += int64(max(math.Ceil(math.Ldexp(e.Cost, -b.tick)), math.Ceil(min(1, e.Cost))))
		kept[problem.Ends(e.U, e.V)] = true
	}
	for _, hill := range b.hills {
		gap -= hill.Heights[0]
	}
	from, onward := b.distances(gap)
	for v := range int32(len(b.vertices)) {
		for _, a := range b.left.Left(v) {
			if from[a.Tail]+a.Cost+onward[v] < gap {
				kept[problem.Ends(a.Tail, v)] = true
			}
		}
	}
	if float64(len(kept)) >= (1-leastDropped)*float64(len(b.edges)) {
		return false
	}
	if r.recording {
		r.record(b.witness(tree, from, onward))
	}
	for k, e := range b.edges {
		if !kept[problem.Ends(e.U, e.V)] {
			r.remove(b.ids[k])
		}
	}
	return true
}

func (b *bounding) witness(tree []graph.Edge, from, onward []int64) proof.Reduction {
	step := proof.Reduction{Test: proof.TooDear, Vertex: b.vertices[b.root], Tick: b.tick}
	step.Raised, step.Heights = [][]int32{b.vertices, b.vertices}, [][]int64{from, onward}
	for _, e := range tree {
		step.Paths = append(step.Paths, []int32{b.vertices[e.U], b.vertices[e.V]})
	}
	for _, hill := range b.hills {
		set := make([]int32, len(hill.Nodes))
		for k, v := range hill.Nodes {
			set[k] = b.vertices[v]
		}
		step.Raised, step.Heights = append(step.Raised, set), append(step.Heights, hill.Heights)
	}
	return step
}
