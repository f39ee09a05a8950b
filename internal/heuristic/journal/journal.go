// Package journal holds a spanning tree whose changes can be taken back.
package journal

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	// None stands for no vertex.
	None = int32(-1)
	// MaxWalk keeps a query local on path-like trees: a move that would need
	// a longer walk is not considered.
	MaxWalk = 2000
)

type node struct {
	parent int32
	size   int32 // centrals in the subtree; it grows strictly towards the root
	// cost is that of the edge to the parent, or -Inf if the edge is required:
	// any move that would remove it then loses without limit.
	cost float64
}

type siblings struct{ firstChild, next, previous int32 }

// Tree is a rooted spanning tree whose changes cost the length of a cycle.
type Tree struct {
	p       *problem.Problem
	c       int32
	nodes   []node
	family  []siblings
	surplus []int32 // degree above the minimum, at each central
	broken  int32   // the units of degree that lie outside their limits
	cost    float64 // relative to the tree that was loaded
	journal []entry // the changes since the last Commit
}

// entry takes a change back. The cost is restored, not recomputed, so that rounding leaves no trace.
type entry struct {
	inverse Swap
	cost    float64
}

// Swap replaces the edge between A and B with one between X and Y, where X is
// on A's side.
type Swap struct {
	A, B, X, Y int32
	Cost       float64
}

// New returns room for the trees of a problem.
func New(p *problem.Problem) *Tree {
	return &Tree{p: p, c: int32(p.C), nodes: make([]node, p.N), family: make([]siblings, p.N), surplus: make([]int32, p.C)}
}

// Load takes a spanning tree whose terminals are leaves.
func (t *Tree) Load(edges []graph.Edge) {
	p := t.p
	t.cost, t.broken, t.journal = 0, 0, t.journal[:0]
	for v := range t.nodes {
		t.nodes[v], t.family[v] = node{parent: None}, siblings{None, None, None}
	}
	adjacency := graph.NewAdjacency(p.N, edges)
	order := append(make([]int32, 0, p.C), t.c/2)
	for k := 0; k < len(order); k++ {
		i := order[k]
		t.surplus[i] = int32(len(adjacency.At(i))) - p.Limits[i].Lo
		t.broken += t.Violation(i)
		for _, link := range adjacency.At(i) {
			if link.To != t.nodes[i].parent {
				if p.IsRequired(i, link.To) {
					link.Cost = math.Inf(-1)
				}
				t.attach(link.To, i, link.Cost)
				if link.To < t.c {
					order = append(order, link.To)
				}
			}
		}
	}
	for k := len(order) - 1; k >= 0; k-- {
		n := &t.nodes[order[k]]
		n.size++
		if k > 0 {
			t.nodes[n.parent].size += n.size
		}
	}
}

// Edges lists the tree.
func (t *Tree) Edges() []graph.Edge {
	edges := make([]graph.Edge, 0, len(t.nodes)-1)
	for v, n := range t.nodes {
		if math.IsInf(n.cost, -1) {
			n.cost = t.p.Cost(int32(v), n.parent)
		}
		if n.parent != None {
			edges = append(edges, graph.Edge{U: min(int32(v), n.parent), V: max(int32(v), n.parent), Cost: n.cost})
		}
	}
	return edges
}

func (t *Tree) attach(v, parent int32, cost float64) {
	t.nodes[v].parent, t.nodes[v].cost = parent, cost
	first := t.family[parent].firstChild
	t.family[v].next, t.family[v].previous = first, None
	if first != None {
		t.family[first].previous = v
	}
	t.family[parent].firstChild = v
}

func (t *Tree) detach(v int32) {
	f := t.family[v]
	if f.previous != None {
		t.family[f.previous].next = f.next
	} else {
		t.family[t.nodes[v].parent].firstChild = f.next
	}
	if f.next != None {
		t.family[f.next].previous = f.previous
	}
}

// Toward returns k's neighbour on the path to central j, and the cost of the
// edge to it. It returns None when that takes more than limit steps to learn.
func (t *Tree) Toward(k, j int32, limit int) (int32, float64) {
	nodes := t.nodes
	from := &nodes[k]
	for at := j; nodes[at].size < from.size; at = nodes[at].parent {
		if nodes[at].parent == k {
			return at, nodes[at].cost
		}
		limit--
		if limit < 0 {
			return None, 0
		}
	}
	return from.parent, from.cost
}

// Make makes a swap, and notes it in the journal.
func (t *Tree) Make(s Swap) {
	cost := t.cost
	t.journal = append(t.journal, entry{t.apply(s), cost})
}

// Changes returns the length of the journal.
func (t *Tree) Changes() int { return len(t.journal) }

// Ends returns the vertices that the journal's kth change touched.
func (t *Tree) Ends(k int) [4]int32 {
	s := t.journal[k].inverse
	return [4]int32{s.A, s.B, s.X, s.Y}
}

// Commit empties the journal.
func (t *Tree) Commit() { t.journal = t.journal[:0] }

// RollBack undoes all but the journal's first so many changes.
func (t *Tree) RollBack(changes int) {
	for _, e := range slices.Backward(t.journal[changes:]) {
		t.apply(e.inverse)
		t.cost = e.cost
	}
	t.journal = t.journal[:changes]
}

// apply makes the swap and returns its inverse.
func (t *Tree) apply(s Swap) Swap {
	top, above, inside, outside := s.A, s.B, s.X, s.Y
	if t.nodes[top].parent != above {
		top, above, inside, outside = above, top, outside, inside
	}
	removed, moved := t.nodes[top].cost, t.nodes[top].size
	for old, next := above, outside; moved > 0 && old != next; {
		if t.nodes[old].size <= t.nodes[next].size {
			t.nodes[old].size -= moved
			old = t.nodes[old].parent
		} else {
			t.nodes[next].size += moved
			next = t.nodes[next].parent
		}
	}
	// Hang the subtree from inside, turning the path up to top around.
	for v, parent, cost, size := inside, outside, s.Cost, moved; parent != top; {
		old := t.nodes[v]
		t.detach(v)
		t.attach(v, parent, cost)
		t.nodes[v].size = size
		v, parent, cost, size = old.parent, v, old.cost, moved-old.size
	}
	t.addDegree(s.A, -1)
	t.addDegree(s.B, -1)
	t.addDegree(s.X, 1)
	t.addDegree(s.Y, 1)
	t.cost += s.Cost - removed
	return Swap{s.X, s.Y, s.A, s.B, removed}
}

func (t *Tree) addDegree(v, change int32) {
	if v < t.c {
		t.broken -= t.Violation(v)
		t.surplus[v] += change
		t.broken += t.Violation(v)
	}
}

// Parent returns v's parent, or None, and the cost of the edge to it, which is -Inf if it is required.
func (t *Tree) Parent(v int32) (int32, float64) { return t.nodes[v].parent, t.nodes[v].cost }

// Neighbours appends the tree's edges at central i, but no more than so many.
func (t *Tree) Neighbours(i int32, most int, links []graph.Link) []graph.Link {
	if n := t.nodes[i]; n.parent != None {
		links = append(links, graph.Link{To: n.parent, Cost: n.cost})
	}
	for child := t.family[i].firstChild; child != None && len(links) < most; child = t.family[child].next {
		links = append(links, graph.Link{To: child, Cost: t.nodes[child].cost})
	}
	return links
}

// Cost returns how much dearer the tree is than the one that was loaded.
func (t *Tree) Cost() float64 { return t.cost }

// Broken counts the units of degree that lie outside their limits.
func (t *Tree) Broken() int32 { return t.broken }

// Surplus returns central i's degree less its minimum.
func (t *Tree) Surplus(i int32) int32 { return t.surplus[i] }

// Room returns how many more edges central i may take. It is negative at an excess.
func (t *Tree) Room(i int32) int32 { return t.p.Limits[i].Width() - t.surplus[i] }

// Violation returns how far central i's degree lies outside its limits.
func (t *Tree) Violation(i int32) int32 { return max(0, -t.surplus[i], -t.Room(i)) }

// Has reports whether the tree joins u and v.
func (t *Tree) Has(u, v int32) bool { return t.nodes[u].parent == v || t.nodes[v].parent == u }

// Cycle visits the swaps that bring e in, with the cost of the edge that each
// takes out, until visit returns false. It reports whether it saw them all.
func (t *Tree) Cycle(e graph.Edge, visit func(s Swap, removed float64) bool) bool {
	if e.V >= t.c {
		n := t.nodes[e.V]
		return visit(Swap{e.V, n.parent, e.V, e.U, e.Cost}, n.cost)
	}
	x, y := e.U, e.V
	for a, b := x, y; a != b; a = t.nodes[a].parent {
		if t.nodes[a].size > t.nodes[b].size {
			a, b, x, y = b, a, y, x
		}
		if n := &t.nodes[a]; !visit(Swap{a, n.parent, x, y, e.Cost}, n.cost) {
			return false
		}
	}
	return true
}
