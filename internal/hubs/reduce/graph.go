package reduce

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/problem"
)

const none = -1

// link is an edge as one of its ends sees it.
type link struct {
	to, edge int32
	cost     float64
}

// edge knows where its ends list it, and what it stands for.
type edge struct {
	ends, at [2]int32
	makeup   int32
}

// vertex belongs to a piece, and is a skeleton's vertex or a copy of one.
type vertex struct {
	links         []link
	kind          problem.Kind
	origin, piece int32
	// changed is the last round in which it, or a neighbour, lost or gained a link.
	changed int32
}

// mesh is a graph that can lose and gain edges. It has no two between the same vertices.
type mesh struct {
	skeleton *problem.Skeleton
	vertices []vertex
	edges    []edge
	alive    int     // edges
	needed   []int32 // by piece: how many of its vertices are in every solution
	// A makeup below the skeleton's number of edges is that edge. Each later one joins two earlier ones.
	joined [][2]int32
	taken  []int32 // makeups
	paid   []float64
	round  int32
	// thin lists the vertices that may have come to have at most two links.
	thin []int32
}

func newMesh(s *problem.Skeleton) *mesh {
	m := &mesh{skeleton: s, vertices: make([]vertex, len(s.Kinds)), edges: make([]edge, 0, 2*len(s.Edges)), needed: []int32{0}}
	m.paid = append(m.paid, s.Paid...)
	degrees, links := make([]int32, len(s.Kinds)), make([]link, 2*len(s.Edges))
	for _, e := range s.Edges {
		degrees[e.U]++
		degrees[e.V]++
	}
	for v, kind := range s.Kinds {
		m.vertices[v] = vertex{links: links[:0:degrees[v]], kind: kind, origin: int32(v)}
		links = links[degrees[v]:]
		m.needed[0] += m.need(int32(v))
		m.thin = append(m.thin, int32(v))
	}
	for k, e := range s.Edges {
		m.insert(e.U, e.V, e.Cost, int32(k))
	}
	return m
}

func (m *mesh) kind(v int32) problem.Kind { return m.vertices[v].kind }
func (m *mesh) links(v int32) []link      { return m.vertices[v].links }

// need is 1 for a vertex that is in every solution.
func (m *mesh) need(v int32) int32 {
	if m.skeleton.IsNeeded(m.vertices[v].origin, m.kind(v)) {
		return 1
	}
	return 0
}

func (m *mesh) setKind(v int32, kind problem.Kind) {
	at := &m.vertices[v]
	m.needed[at.piece] -= m.need(v)
	at.kind = kind
	m.needed[at.piece] += m.need(v)
	m.touch(v)
}

// touch makes the tests look at a vertex again, and at its neighbours unless they are many.
func (m *mesh) touch(v int32) {
	const many = 16
	at := &m.vertices[v]
	at.changed = m.round
	for k := 0; k < len(at.links) && len(at.links) <= many; k++ {
		m.vertices[at.links[k].to].changed = m.round
	}
	if len(at.links) <= 2 {
		m.thin = append(m.thin, v)
	}
}

// between returns the link from u to v. Its edge is none, and its cost +Inf, if there is no such link.
func (m *mesh) between(u, v int32) link {
	from, to := u, v
	if len(m.links(v)) < len(m.links(u)) {
		from, to = v, u
	}
	for _, l := range m.links(from) {
		if l.to == to {
			return link{v, l.edge, l.cost}
		}
	}
	return link{v, none, math.Inf(1)}
}

func (m *mesh) insert(u, v int32, cost float64, makeup int32) {
	id := int32(len(m.edges))
	m.edges = append(m.edges, edge{[2]int32{u, v}, [2]int32{int32(len(m.links(u))), int32(len(m.links(v)))}, makeup})
	m.vertices[u].links = append(m.links(u), link{v, id, cost})
	m.vertices[v].links = append(m.links(v), link{u, id, cost})
	m.alive++
}

// connect adds an edge, unless one that is as cheap is there.
func (m *mesh) connect(u, v int32, cost float64, makeup int32) {
	old := m.between(u, v)
	if old.cost <= cost {
		return
	} else if old.edge != none {
		m.remove(old.edge)
	}
	m.insert(u, v, cost, makeup)
	m.touch(u)
	m.touch(v)
}

func (m *mesh) remove(id int32) {
	e := m.edges[id]
	for side, v := range e.ends {
		links := m.links(v)
		last := links[len(links)-1]
		links[e.at[side]] = last
		moved := &m.edges[last.edge]
		if moved.ends[0] == v {
			moved.at[0] = e.at[side]
		} else {
			moved.at[1] = e.at[side]
		}
		m.vertices[v].links = links[:len(links)-1]
		m.touch(v)
	}
	m.alive--
}

// move hands a link over from one of its ends to another vertex.
func (m *mesh) move(l link, to int32) {
	m.remove(l.edge)
	m.connect(to, l.to, l.cost, m.edges[l.edge].makeup)
}

// take builds the link from gone to another vertex, which becomes a terminal with the links of both.
func (m *mesh) take(gone int32, l link) {
	m.taken, m.paid = append(m.taken, m.edges[l.edge].makeup), append(m.paid, l.cost)
	m.remove(l.edge)
	for len(m.links(gone)) > 0 {
		m.move(m.links(gone)[0], l.to)
	}
	m.setKind(gone, problem.Absent)
	m.setKind(l.to, problem.Terminal)
}

// join returns the makeup of two edges in a row.
func (m *mesh) join(a, b link) int32 {
	m.joined = append(m.joined, [2]int32{m.edges[a.edge].makeup, m.edges[b.edge].makeup})
	return int32(len(m.skeleton.Edges) + len(m.joined) - 1)
}

// sumDown returns the greatest float that is at most the sum of two costs, and sumUp the least that is at least that.
func sumDown(a, b float64) float64 {
	sum := a + b
	if sum-max(a, b) > min(a, b) {
		return math.Nextafter(sum, 0)
	}
	return sum
}

func sumUp(a, b float64) float64 {
	sum := a + b
	if sum-max(a, b) < min(a, b) {
		return math.Nextafter(sum, math.Inf(1))
	}
	return sum
}
