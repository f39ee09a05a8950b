package repair

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	none = int32(-1)
	// maxWalk keeps a query local on path-like trees: a move that would need
	// a longer walk is not considered.
	maxWalk = 2000
)

type node struct {
	parent int32
	size   int32 // centrals in the subtree; it grows strictly towards the root
	// cost is that of the edge to the parent, or -Inf if the edge is required:
	// any move that would remove it then loses without limit.
	cost float64
}

type siblings struct{ firstChild, next, previous int32 }

// tree is a rooted spanning tree whose changes cost the length of a cycle.
type tree struct {
	p       *problem.Problem
	c       int32
	nodes   []node
	family  []siblings
	surplus []int32 // degree above the minimum, at each central
	broken  int32   // the units of degree that lie outside their limits
	cost    float64 // relative to the tree that was loaded
}

// swap replaces the edge between a and b with one between x and y, where x is
// on a's side.
type swap struct {
	a, b, x, y int32
	cost       float64
}

func (t *tree) load(edges []graph.Edge) {
	p := t.p
	if t.nodes == nil {
		t.c, t.nodes, t.family, t.surplus = int32(p.C), make([]node, p.N), make([]siblings, p.N), make([]int32, p.C)
	}
	t.cost, t.broken = 0, 0
	for v := range t.nodes {
		t.nodes[v], t.family[v] = node{parent: none}, siblings{none, none, none}
	}
	adjacency := graph.NewAdjacency(p.N, edges)
	order := append(make([]int32, 0, p.C), t.c/2)
	for k := 0; k < len(order); k++ {
		i := order[k]
		t.surplus[i] = int32(len(adjacency.At(i))) - p.Limits[i].Lo
		t.broken += t.violation(i)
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

func (t *tree) edges() []graph.Edge {
	edges := make([]graph.Edge, 0, len(t.nodes)-1)
	for v, n := range t.nodes {
		if math.IsInf(n.cost, -1) {
			n.cost = t.p.Cost(int32(v), n.parent)
		}
		if n.parent != none {
			edges = append(edges, graph.Edge{U: min(int32(v), n.parent), V: max(int32(v), n.parent), Cost: n.cost})
		}
	}
	return edges
}

func (t *tree) attach(v, parent int32, cost float64) {
	t.nodes[v].parent, t.nodes[v].cost = parent, cost
	first := t.family[parent].firstChild
	t.family[v].next, t.family[v].previous = first, none
	if first != none {
		t.family[first].previous = v
	}
	t.family[parent].firstChild = v
}

func (t *tree) detach(v int32) {
	f := t.family[v]
	if f.previous != none {
		t.family[f.previous].next = f.next
	} else {
		t.family[t.nodes[v].parent].firstChild = f.next
	}
	if f.next != none {
		t.family[f.next].previous = f.previous
	}
}

// toward returns k's neighbour on the path to central j, and the cost of the
// edge to it. It returns none when that takes more than limit steps to learn.
func (t *tree) toward(k, j int32, limit int) (int32, float64) {
	nodes := t.nodes
	from := &nodes[k]
	for at := j; nodes[at].size < from.size; at = nodes[at].parent {
		if nodes[at].parent == k {
			return at, nodes[at].cost
		}
		limit--
		if limit < 0 {
			return none, 0
		}
	}
	return from.parent, from.cost
}

// apply makes the swap and returns its inverse.
func (t *tree) apply(s swap) swap {
	top, above, inside, outside := s.a, s.b, s.x, s.y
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
	for v, parent, cost, size := inside, outside, s.cost, moved; parent != top; {
		old := t.nodes[v]
		t.detach(v)
		t.attach(v, parent, cost)
		t.nodes[v].size = size
		v, parent, cost, size = old.parent, v, old.cost, moved-old.size
	}
	t.addDegree(s.a, -1)
	t.addDegree(s.b, -1)
	t.addDegree(s.x, 1)
	t.addDegree(s.y, 1)
	t.cost += s.cost - removed
	return swap{s.x, s.y, s.a, s.b, removed}
}

func (t *tree) addDegree(v, change int32) {
	if v < t.c {
		t.broken -= t.violation(v)
		t.surplus[v] += change
		t.broken += t.violation(v)
	}
}

// neighbours appends the tree's edges at central i.
func (t *tree) neighbours(i int32, links []graph.Link) []graph.Link {
	if n := t.nodes[i]; n.parent != none {
		links = append(links, graph.Link{To: n.parent, Cost: n.cost})
	}
	for child := t.family[i].firstChild; child != none; child = t.family[child].next {
		links = append(links, graph.Link{To: child, Cost: t.nodes[child].cost})
	}
	return links
}

// room returns how many more edges central i may take. It is negative at an excess.
func (t *tree) room(i int32) int32 { return t.p.Limits[i].Width() - t.surplus[i] }

func (t *tree) within(i int32) bool { return t.surplus[i] >= 0 && t.room(i) >= 0 }

func (t *tree) violation(i int32) int32 { return max(0, -t.surplus[i], -t.room(i)) }

func (t *tree) has(u, v int32) bool { return t.nodes[u].parent == v || t.nodes[v].parent == u }

// cycle visits the swaps that bring e in, with the cost of the edge that each
// takes out, until visit returns false. It reports whether it saw them all.
func (t *tree) cycle(e graph.Edge, visit func(s swap, removed float64) bool) bool {
	if e.V >= t.c {
		n := t.nodes[e.V]
		return visit(swap{e.V, n.parent, e.V, e.U, e.Cost}, n.cost)
	}
	x, y := e.U, e.V
	for a, b := x, y; a != b; a = t.nodes[a].parent {
		if t.nodes[a].size > t.nodes[b].size {
			a, b, x, y = b, a, y, x
		}
		if n := &t.nodes[a]; !visit(swap{a, n.parent, x, y, e.Cost}, n.cost) {
			return false
		}
	}
	return true
}
