package cutplane

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

// The root moves to a smaller model once no more than this share of its edges is left.
const narrowShare = 0.75

// narrow drops the edges that the root has excluded, and reports whether the root stays open.
func (s *Solver) narrow(root *search.Node) (open bool) {
	out := 0
	for _, state := range s.States {
		out += int(state & oracle.Out)
	}
	if float64(len(s.States)-out) > narrowShare*float64(len(s.States)) {
		return true
	}
	s.lp.dropEdges(func(e int32) bool { return s.States[e] == oracle.Out })
	var kept []int32
	for id, state := range s.States {
		if state != oracle.Out || s.lp.listed[id] {
			kept = append(kept, int32(id))
		}
	}
	root.Narrow(s.States, kept)
	start := s.carryTo(root.Model)
	s.lp.use(root.Model)
	s.lp.restore(start)
	return s.Enter(root)
}

// carryTo rewrites the cuts that the solver keeps for another model, and returns its LP for that one.
func (s *Solver) carryTo(to *search.Model) *snapshot {
	mover := newMover(s.lp.m, to)
	for k, c := range s.pool {
		s.pool[k] = mover.cut(c)
	}
	for k, c := range s.weighted {
		s.weighted[k].cut = mover.cut(c.cut)
	}
	return mover.snapshot(s.lp.save())
}

// mover carries cuts and bases from one model to another that shares many of its edges.
type mover struct {
	newID []int32
	// A narrowing gains no edge, and teeth keep the ids of their origin.
	narrowing bool
	// gained writes terms on the edges that the old model lacks.
	gained *writer
	tally  *tally
	moved  map[*cut]*cut
}

func newMover(from, to *search.Model) *mover {
	g := to.Graph
	m := &mover{newID: make([]int32, len(from.Graph.Edges)), narrowing: to.Narrowed(), moved: map[*cut]*cut{nil: nil}, tally: newTally(len(g.Edges))}
	old := make([]bool, len(g.Edges))
	for id, e := range from.Graph.Edges {
		m.newID[id] = g.Find(e.U, e.V)
		if m.newID[id] != absent {
			old[m.newID[id]] = true
		}
	}
	var gained []int32
	for id, known := range old {
		if !known {
			gained = append(gained, int32(id))
		}
	}
	m.gained = newWriter(g, adjacencyOf(g, gained))
	return m
}

// adjacencyOf links some of a graph's edges, under their ids there.
func adjacencyOf(g *graph.Graph, ids []int32) graph.Adjacency {
	edges := make([]graph.Edge, len(ids))
	for k, id := range ids {
		edges[k] = g.Edges[id]
	}
	adjacency := graph.NewAdjacency(g.N, edges)
	for v := range int32(g.N) {
		links := adjacency.At(v)
		for k := range links {
			links[k].ID = ids[links[k].ID]
		}
	}
	return adjacency
}

// cut returns a copy in the new model's terms. That must have its teeth, or its edge.
func (m *mover) cut(old *cut) *cut {
	if c, done := m.moved[old]; done {
		return c
	}
	c := *old
	c.terms = m.keptTerms(old)
	switch {
	case c.kind == forcing:
		c.hash = forcingCut(c.terms[0].index).hash
	case m.narrowing:
	case c.kind == directed && !c.wide:
		c.setArcs(m.gained.entering(c.set, c.terms))
	case c.kind == parity:
		source := *old.source
		source.Teeth = slices.Clone(source.Teeth)
		for k, tooth := range source.Teeth {
			source.Teeth[k] = m.newID[tooth]
		}
		c.source = &source
		c.terms = m.gained.blossom(m.tally, slices.Concat(source.AtLeast, source.AtMost), nil, source.Sets, c.terms)
	}
	m.moved[old] = &c
	return &c
}

// keptTerms returns those on the edges that the new model has, under their ids there.
func (m *mover) keptTerms(c *cut) []term {
	perEdge := int32(1)
	if c.kind == directed {
		perEdge = 2
	}
	terms := make([]term, 0, len(c.terms))
	for _, t := range c.terms {
		edge, way := t.index/perEdge, t.index%perEdge
		if id := m.newID[edge]; id != absent {
			terms = append(terms, term{id*perEdge + way, t.coefficient})
		}
	}
	return terms
}

func (m *mover) snapshot(s *snapshot) *snapshot {
	s.edges = slices.DeleteFunc(s.edges, func(c column) bool { return m.newID[c.edge] == absent })
	for k := range s.edges {
		s.edges[k].edge = m.newID[s.edges[k].edge]
	}
	for k := range s.rows {
		s.rows[k].cut = m.cut(s.rows[k].cut)
		s.rows[k].base = m.cut(s.rows[k].base)
	}
	return s
}
