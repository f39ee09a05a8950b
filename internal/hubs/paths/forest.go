// Package paths builds networks whose hubs are to be chosen out of cheapest paths, so that a
// chain of hubs can open at once. It grows trees, and it ruins and recreates parts of them.
package paths

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/near"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const none = int32(-1)

// tally is a cost, and a count of what keeps a forest from being a solution: links
// that a hub lacks or has too many, and links that are not allowed.
type tally struct {
	cost   float64
	faults int
}

func (t tally) plus(other tally) tally  { return tally{t.cost + other.cost, t.faults + other.faults} }
func (t tally) minus(other tally) tally { return tally{t.cost - other.cost, t.faults - other.faults} }

func isHubAt(v *problem.Vertex, degree int) bool { return degree > 1 && v.MayBeHub() || !v.MayBeSite() }

// charge returns the tally of a vertex with so many links. That it lacks its first is no fault.
func charge(v *problem.Vertex, degree int) tally {
	if !isHubAt(v, degree) || degree == 0 && v.MayBeAbsent() {
		return tally{}
	}
	return tally{v.HubCost, max(0, int(v.Lo)-max(degree, 1)) + max(0, degree-int(v.Hi))}
}

// tallyOf returns the tally of a link, given which of its ends are hubs.
func tallyOf(l *near.Link, oneIsHub, otherIsHub bool) tally {
	price := l.Prices[near.ToSite]
	if oneIsHub && otherIsHub {
		price = l.Prices[near.ToHub]
	}
	if !oneIsHub && !otherIsHub || price > math.MaxFloat64 {
		return tally{faults: 1}
	}
	return tally{cost: price}
}

// change is an entry of the journal: a link that came or went, or a parent that was replaced.
type change struct {
	kind   changeKind
	vertex int32
	link   near.Link // for a parent, To holds the former one
}

type changeKind uint8

const (
	added changeKind = iota
	removed
	reparented
)

// forest is a set of links without a cycle, whose changes can be taken back.
type forest struct {
	choice   *problem.Choice
	vertices []problem.Vertex
	pinned   []bool        // by vertex: it has a required link
	links    [][]near.Link // by vertex
	parent   []int32       // in any rooting of each piece
	tally
	journal []change
}

func newForest(c *problem.Choice) forest {
	const usualDegree = 3
	f := forest{choice: c, vertices: c.Vertices, pinned: make([]bool, c.N), links: make([][]near.Link, c.N), parent: make([]int32, c.N)}
	room := make([]near.Link, usualDegree*c.N)
	for v := range int32(c.N) {
		f.links[v] = room[usualDegree*v:][:0:usualDegree]
	}
	for _, e := range c.Required {
		f.pinned[e.U], f.pinned[e.V] = true, true
	}
	return f
}

// load replaces all links. It leaves the parents to orient.
func (f *forest) load(edges []graph.Edge) {
	f.tally = tally{}
	for v := range f.links {
		f.links[v] = f.links[v][:0]
		f.tally = f.plus(charge(&f.vertices[v], 0))
	}
	for _, e := range edges {
		f.add(e.U, near.Link{To: e.V, Prices: near.Prices(f.choice, e.U, e.V)})
	}
	f.journal = f.journal[:0]
}

// orient sets the parents of a tree, and starts an empty journal.
func (f *forest) orient() {
	for v := range f.parent {
		f.parent[v] = none
	}
	for queue := []int32{f.choice.Root()}; len(queue) > 0; queue = queue[1:] {
		for _, l := range f.links[queue[0]] {
			if l.To != f.parent[queue[0]] {
				f.parent[l.To] = queue[0]
				queue = append(queue, l.To)
			}
		}
	}
	f.journal = f.journal[:0]
}

func (f *forest) edges() (tree []graph.Edge) {
	for u, links := range f.links {
		for k := range links {
			if v := links[k].To; int32(u) < v {
				tree = append(tree, graph.Edge{U: int32(u), V: v, Cost: tallyOf(&links[k], f.isHub(int32(u)), f.isHub(v)).cost})
			}
		}
	}
	return tree
}

func (f *forest) isHub(v int32) bool { return isHubAt(&f.vertices[v], len(f.links[v])) }

// isAbsent reports whether v is a candidate that the forest leaves out.
func (f *forest) isAbsent(v int32) bool { return f.vertices[v].MayBeAbsent() && len(f.links[v]) == 0 }

// isPassage reports whether a path may open v as a hub on its way.
func (f *forest) isPassage(v int32) bool {
	r := &f.vertices[v]
	return len(f.links[v]) == 0 && r.IsOpen() && r.Lo <= r.Hi
}

// hubWithOneMore reports whether v would be a hub with one more link.
func (f *forest) hubWithOneMore(v int32) bool { return isHubAt(&f.vertices[v], len(f.links[v])+1) }

// isFaulty reports whether v has a fault, or one of its links.
func (f *forest) isFaulty(v int32) bool {
	for k := range f.links[v] {
		if l := &f.links[v][k]; tallyOf(l, f.isHub(v), f.isHub(l.To)).faults > 0 {
			return true
		}
	}
	return charge(&f.vertices[v], len(f.links[v])).faults > 0
}

// oneMore returns what a further link at v adds, beside its own price.
func (f *forest) oneMore(v int32) tally {
	r, degree := &f.vertices[v], len(f.links[v])
	more := charge(r, degree+1).minus(charge(r, degree))
	if degree == 1 && r.MayBeSite() {
		l := &f.links[v][0]
		otherIsHub := f.isHub(l.To)
		more = more.plus(tallyOf(l, true, otherIsHub)).minus(tallyOf(l, false, otherIsHub))
	}
	return more
}

func (f *forest) add(u int32, l near.Link) {
	f.tally = f.plus(f.oneMore(u)).plus(f.oneMore(l.To))
	f.attach(u, l)
	f.tally = f.plus(tallyOf(&l, f.isHub(u), f.isHub(l.To)))
	f.journal = append(f.journal, change{added, u, l})
}

// remove takes out a link, and so splits its piece.
func (f *forest) remove(u int32, l near.Link) {
	f.tally = f.minus(tallyOf(&l, f.isHub(u), f.isHub(l.To)))
	f.detach(u, l.To)
	f.tally = f.minus(f.oneMore(u)).minus(f.oneMore(l.To))
	f.journal = append(f.journal, change{removed, u, l})
	if f.parent[u] == l.To {
		f.setParent(u, none)
	} else {
		f.setParent(l.To, none)
	}
}

func (f *forest) attach(u int32, l near.Link) {
	f.links[u] = append(f.links[u], l)
	f.links[l.To] = append(f.links[l.To], near.Link{To: u, Prices: l.Prices})
}

func (f *forest) detach(u, v int32) {
	for _, ends := range [2][2]int32{{u, v}, {v, u}} {
		links := f.links[ends[0]]
		at := len(links) - 1
		for links[at].To != ends[1] {
			at--
		}
		links[at], f.links[ends[0]] = links[len(links)-1], links[:len(links)-1]
	}
}

func (f *forest) setParent(v, parent int32) {
	f.journal = append(f.journal, change{reparented, v, near.Link{To: f.parent[v]}})
	f.parent[v] = parent
}

// hang enters a new link in the parents. It turns round the piece in which that takes fewer steps.
func (f *forest) hang(u, v int32) {
	for a, b := u, v; f.parent[a] != none; a, b = f.parent[a], f.parent[b] {
		if f.parent[b] == none {
			u, v = v, u
			break
		}
	}
	for u != none {
		above := f.parent[u]
		f.setParent(u, v)
		u, v = above, u
	}
}

// checkpoint is a state to which a forest can return.
type checkpoint struct {
	tally
	length int // of the journal
}

func (f *forest) checkpoint() checkpoint { return checkpoint{f.tally, len(f.journal)} }

func (f *forest) returnTo(earlier checkpoint) {
	for _, c := range slices.Backward(f.journal[earlier.length:]) {
		switch c.kind {
		case added:
			f.detach(c.vertex, c.link.To)
		case removed:
			f.attach(c.vertex, c.link)
		case reparented:
			f.parent[c.vertex] = c.link.To
		}
	}
	f.tally, f.journal = earlier.tally, f.journal[:earlier.length]
}
