package cutplane

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/graph"
)

// mover carries cuts and bases from one model to another that shares many of its edges.
type mover struct {
	newID []int32
	// gained stands for the new model with only the edges that the old one lacks.
	gained *lp
	tally  *tally
	moved  map[*cut]*cut
}

func newMover(from, to *search.Model) *mover {
	g := to.Graph
	m := &mover{newID: make([]int32, len(from.Graph.Edges)), moved: map[*cut]*cut{nil: nil}, tally: newTally(len(g.Edges))}
	old := make([]bool, len(g.Edges))
	for id, e := range from.Graph.Edges {
		if m.newID[id] = g.Find(e.U, e.V); m.newID[id] >= 0 {
			old[m.newID[id]] = true
		}
	}
	var ids []int32
	for id, known := range old {
		if !known {
			ids = append(ids, int32(id))
		}
	}
	m.gained = &lp{m: to, adjacency: adjacencyOf(g, ids), inside: make([]bool, g.N)}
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
	c.terms = slices.Clone(old.terms)
	c.renumber(m.newID)
	switch {
	case c.kind == directed && !c.wide:
		c.terms = m.gained.entering(c.set, &m.gained.adjacency, c.terms)
		c.narrowOrWide()
	case c.kind == parity:
		source := *old.source
		source.Teeth = slices.Clone(source.Teeth)
		for k, tooth := range source.Teeth {
			source.Teeth[k] = m.newID[tooth]
		}
		c.source = &source
		c.terms = m.gained.parityTerms(m.tally, slices.Concat(source.AtLeast, source.AtMost), nil, source.Sets, c.terms)
	}
	m.moved[old] = &c
	return &c
}

func (m *mover) snapshot(s *snapshot) *snapshot {
	s.edges = slices.DeleteFunc(s.edges, func(c column) bool { return m.newID[c.edge] < 0 })
	for k := range s.edges {
		s.edges[k].edge = m.newID[s.edges[k].edge]
	}
	for k := range s.rows {
		s.rows[k].cut = m.cut(s.rows[k].cut)
	}
	for k := range s.rows {
		s.rows[k].base = m.moved[s.rows[k].base]
	}
	return s
}

// teeth returns the edges that a cut names, in a model that was not narrowed.
func (c *cut) teeth() []int32 {
	switch c.kind {
	case parity:
		return c.source.Teeth
	case forcing:
		return []int32{c.terms[0].index}
	case directed, limit:
	}
	return nil
}
