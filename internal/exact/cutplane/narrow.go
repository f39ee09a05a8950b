package cutplane

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

// The root moves to a smaller model once no more than this share of its edges is left.
const narrowShare = 0.75

// narrow drops the edges that the root has excluded, and reports whether the root stays open.
func (s *Solver) narrow(root *search.Node) (open bool) {
	l, out := s.lp, 0
	for _, state := range s.States {
		out += int(state & oracle.Out)
	}
	if float64(len(s.States)-out) > narrowShare*float64(len(s.States)) {
		return true
	}
	l.dropEdges(func(e int32) bool { return s.States[e] == oracle.Out })
	var kept []int32
	newID := slices.Repeat([]int32{absent}, len(s.States))
	for id, state := range s.States {
		if state != oracle.Out || l.listed[id] {
			newID[id], kept = int32(len(kept)), append(kept, int32(id))
		}
	}
	root.Narrow(s.States, kept)
	// No other node exists yet, so the cuts may change in place.
	for _, c := range s.pool {
		c.renumber(newID)
	}
	for _, r := range l.rows {
		r.renumber(newID)
	}
	for k := range l.edges {
		l.edges[k].edge = newID[l.edges[k].edge]
	}
	l.use(root.Model)
	return s.Enter(root)
}

func (c *cut) renumber(newID []int32) {
	terms := c.terms[:0]
	for _, t := range c.terms {
		id := newID[t.index>>c.arcBit()]
		if id != absent {
			terms = append(terms, term{id<<c.arcBit() | t.index&c.arcBit(), t.coefficient})
		}
	}
	c.terms = terms
	if c.kind == forcing {
		c.hash = forcingCut(terms[0].index).hash
	}
}

// arcBit is 1 where the terms are arcs, and 0 where they are edges.
func (c *cut) arcBit() int32 {
	if c.kind == directed {
		return 1
	}
	return 0
}
