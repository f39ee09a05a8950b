package separate

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Blossom is a {0,½}-cut: a sum of rows with an odd right side. The rows are
// the degree rows of a handle H, where a vertex's degree is lo + s, or
// hi − s if it is Full, the bounds x ≤ 1 of some teeth F, and the subtour rows of
// some sets. Call an edge odd if it stands in an odd number of them. Then
//
//	x(odd edges) + s(H) + Σ over F of (1 − x) + Σ over sets of (|S| − 1 − x(E(S))) ≥ 1,
//
// because for a tree each term is a whole number, none is negative, and their
// sum is odd. Without sets this is the classic blossom inequality.
type Blossom struct {
	Handle []int32
	Full   []int32 // among Handle
	Teeth  []int32 // edge ids
	Sets   [][]int32
	Side   float64 // the left side's value
}

// Point is a fractional solution of the directed formulation on a graph.
type Point struct {
	Graph   *graph.Graph
	Problem *problem.Problem
	Value   []float64 // by edge id
	Arcs    []Arc     // between centrals
	Root    int32
	Threads int // that a search may use; the result does not depend on them
}

// blossomFinder works on the edges of positive value.
type blossomFinder struct {
	Point
	ids     []int32
	support graph.Adjacency // link costs are values
	surplus []float64       // how far each central's degree lies from its nearer limit
	full    []bool          // that limit is the upper one
	inside  []bool
	known   map[uint64]bool
	found   []Blossom
}

// Blossoms returns violated blossoms, the most violated first. It tries each
// connected piece of the fractional edges as a handle, then the cuts of a
// Gomory-Hu tree of each piece, and then sums with subtour rows.
func Blossoms(ctx context.Context, point Point) []Blossom {
	g := point.Graph
	f := &blossomFinder{Point: point, surplus: make([]float64, g.C), full: make([]bool, g.N), inside: make([]bool, g.N), known: map[uint64]bool{}}
	var support []Arc
	for id, value := range point.Value {
		if e := g.Edges[id]; value > Zero {
			f.ids = append(f.ids, int32(id))
			support = append(support, Arc{U: e.U, V: e.V, Cost: value})
		}
	}
	f.support = graph.NewAdjacency(g.N, support)
	slack := f.slackGraph(support)
	var sets [][]int32
	pieces, threads := f.pieces(slack), max(1, min(2, point.Threads))
	parallel.Each(threads, func(worker int) {
		if worker == 0 {
			f.tryPieces(ctx, pieces)
		}
		if worker == threads-1 {
			sets = f.tightSets(ctx)
		}
	})
	f.halves(ctx, slack, sets)
	slices.SortStableFunc(f.found, func(a, b Blossom) int { return cmp.Compare(a.Side, b.Side) })
	return f.found
}

func (f *blossomFinder) tryPieces(ctx context.Context, pieces []*piece) {
	for _, piece := range pieces {
		if ctx.Err() != nil {
			return
		}
		if !slices.Contains(piece.vertices, int32(f.Graph.N)) {
			f.tryHandle(piece.vertices)
		}
		f.tryCutTree(ctx, piece)
	}
}

// slackGraph weighs each edge by the least it can add to a left side. Vertex N
// stands for surplus, and is in no handle.
func (f *blossomFinder) slackGraph(support []Arc) []Arc {
	var arcs []Arc
	for _, e := range support {
		if weight := min(e.Cost, 1-e.Cost); weight > Violation {
			arcs = append(arcs, Arc{U: e.U, V: e.V, Cost: weight})
		}
	}
	for i, limits := range f.Problem.Limits {
		degree := 0.0
		for _, link := range f.support.At(int32(i)) {
			degree += link.Cost
		}
		above, below := degree-float64(limits.Lo), float64(limits.Hi)-degree
		f.surplus[i], f.full[i] = min(above, below), below < above && !limits.Exact()
		if f.surplus[i] > Violation {
			arcs = append(arcs, Arc{U: int32(i), V: int32(f.Graph.N), Cost: f.surplus[i]})
		}
	}
	return arcs
}

// piece is a connected graph whose arcs index its own vertices.
type piece struct {
	vertices []int32
	arcs     []Arc
}

// pieces splits the slack graph. Each piece gets its own copy of the surplus
// vertex, since no handle reaches across it.
func (f *blossomFinder) pieces(arcs []Arc) []*piece {
	n := int32(f.Graph.N)
	sets := graph.NewSets(int(n))
	for _, arc := range arcs {
		if arc.V != n {
			sets.Join(arc.U, arc.V)
		}
	}
	var pieces []*piece
	byRoot, local, surplusAt := map[int32]*piece{}, make([]int32, n), map[*piece]int32{}
	for _, arc := range arcs {
		root := sets.Find(arc.U)
		if sets[root] == -1 {
			continue
		}
		p := byRoot[root]
		if p == nil {
			p = &piece{}
			byRoot[root] = p
			pieces = append(pieces, p)
		}
		index := func(v int32) int32 {
			if v == n && surplusAt[p] == 0 {
				p.vertices = append(p.vertices, v)
				surplusAt[p] = int32(len(p.vertices))
			} else if v != n && local[v] == 0 {
				p.vertices = append(p.vertices, v)
				local[v] = int32(len(p.vertices))
			}
			if v == n {
				return surplusAt[p] - 1
			}
			return local[v] - 1
		}
		p.arcs = append(p.arcs, Arc{U: index(arc.U), V: index(arc.V), Cost: arc.Cost})
	}
	return pieces
}

// tryCutTree builds the cut tree by Gusfield's method. It cuts all that hangs
// from one vertex in a row, so that each flow can start from the last.
func (f *blossomFinder) tryCutTree(ctx context.Context, p *piece) {
	n := len(p.vertices)
	w := newNetwork(n, p.arcs, true)
	parent, value := make([]int32, n), make([]float64, n)
	type batch struct {
		from     int32
		vertices []int32
	}
	for batches := []batch{{0, w.alongPaths()[1:]}}; len(batches) > 0 && ctx.Err() == nil; batches = batches[1:] {
		t, later := batches[0].from, map[int32]int{}
		w.source[t] = true
		for _, s := range batches[0].vertices {
			if up := parent[s]; up != t {
				if later[up] == 0 {
					later[up] = len(batches)
					batches = append(batches, batch{from: up})
				}
				batches[later[up]].vertices = append(batches[later[up]].vertices, s)
				continue
			}
			flow, side := w.nextCut(s, 1)
			hang(parent, value, s, flow, side)
		}
		w.forget()
		w.source[t] = false
	}
	if ctx.Err() == nil {
		f.trySubtrees(p, parent, value)
	}
}

// hang enters the cut between s and its parent in the tree.
func hang(parent []int32, value []float64, s int32, flow float64, side []int32) {
	t, above := parent[s], false
	value[s] = flow
	for _, v := range side {
		above = above || v == parent[t] && t != 0
		if v != s && v != 0 && parent[v] == t {
			parent[v] = s
		}
	}
	if above {
		parent[s], parent[t], value[s], value[t] = parent[t], s, value[t], flow
	}
}

func (f *blossomFinder) trySubtrees(p *piece, parent []int32, value []float64) {
	children := make([][]int32, len(parent))
	for v := 1; v < len(parent); v++ {
		children[parent[v]] = append(children[parent[v]], int32(v))
	}
	surplus := int32(f.Graph.N)
	grounded := slices.Contains(p.vertices, surplus)
	var order []int32 // in preorder, so that a subtree is a range
	var spans [][2]int
	var visit func(v int32)
	visit = func(v int32) {
		start := len(order)
		order = append(order, p.vertices[v])
		for _, child := range children[v] {
			visit(child)
		}
		if v != 0 && value[v] < 1-minBlossomViolation {
			spans = append(spans, [2]int{start, len(order)})
		}
	}
	visit(0)
	for _, span := range spans {
		handle := order[span[0]:span[1]]
		if slices.Contains(handle, surplus) || !grounded && 2*len(handle) > len(order) {
			handle = slices.Concat(order[:span[0]], order[span[1]:])
		}
		f.tryHandle(handle)
	}
}

// minBlossomViolation spares the LP the cuts that would hardly move it.
const minBlossomViolation = 0.02

// tryHandle builds the best blossom on the centrals among the vertices. A terminal
// joins the handle if most of it hangs there, which is stronger than making
// its edge a tooth.
func (f *blossomFinder) tryHandle(vertices []int32) {
	c := int32(f.Graph.C)
	var b Blossom
	parity := 0
	for _, v := range vertices {
		if v < c {
			b.Handle = append(b.Handle, v)
			f.inside[v] = true
			b.Side += max(0, f.surplus[v])
			parity += f.limit(v)
		}
	}
	centrals := b.Handle
	// If the parity comes out even, the cheapest change of side mends it.
	flipCost, flipEdge, flipTerminal := math.Inf(1), int32(-1), int32(-1)
	var terminals []int32
	for _, i := range centrals {
		for _, link := range f.support.At(i) {
			value := link.Cost
			if f.inside[link.To] {
				continue
			}
			edge, terminal := f.ids[link.ID], int32(-1)
			if link.To >= c {
				edge, terminal, value = -1, link.To, f.shareInside(link.To)
				terminals = append(terminals, terminal)
				f.inside[terminal] = true
			}
			b.Side += min(value, 1-value)
			if value > 0.5 && terminal >= 0 {
				b.Handle = append(b.Handle, terminal)
			} else if value > 0.5 {
				b.Teeth = append(b.Teeth, edge)
			}
			if cost := math.Abs(1 - 2*value); cost < flipCost {
				flipCost, flipEdge, flipTerminal = cost, edge, terminal
			}
		}
	}
	for _, v := range slices.Concat(centrals, terminals) {
		f.inside[v] = false
	}
	if (parity+len(b.Handle)-len(centrals)+len(b.Teeth))%2 == 0 {
		b.Side += flipCost
		b.Handle, b.Teeth = toggled(b.Handle, flipTerminal), toggled(b.Teeth, flipEdge)
	}
	f.keep(b)
}

// keep records a violated cut. Its validity rests on the parity alone.
func (f *blossomFinder) keep(b Blossom) {
	side := len(b.Teeth)
	for _, v := range b.Handle {
		side += f.limit(v)
		if f.full[v] {
			b.Full = append(b.Full, v)
		}
	}
	for _, set := range b.Sets {
		side += len(set) - 1
	}
	if hash := b.Hash(); side%2 == 1 && b.Side < 1-minBlossomViolation && !f.known[hash] {
		f.known[hash] = true
		f.found = append(f.found, b)
	}
}

// Hash identifies the inequality.
func (b *Blossom) Hash() uint64 {
	hash := 3*Hash(b.Handle) + 5*Hash(b.Teeth) + 17*Hash(b.Full)
	for _, set := range b.Sets {
		hash += bits.RotateLeft64(Hash(set), 17) * 11
	}
	return hash
}

func (f *blossomFinder) shareInside(terminal int32) (share float64) {
	for _, link := range f.support.At(terminal) {
		if f.inside[link.To] {
			share += link.Cost
		}
	}
	return share
}

func toggled(set []int32, v int32) []int32 {
	if v < 0 {
		return set
	}
	if at := slices.Index(set, v); at >= 0 {
		return slices.Delete(set, at, at+1)
	}
	return append(set, v)
}
