package streets

import (
	"slices"

	"github.com/peterstace/simplefeatures/rtree"
	"gonum.org/v1/gonum/floats"

	"github.com/mdfmst/mdfmst/internal/files/plan"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// leaveOutUnreached keeps the parts of the streets that a source can join or, without sources, the longest part.
func (m *Map) leaveOutUnreached(p *plan.Plan) {
	parts := graph.NewSets(len(m.nodes))
	for _, s := range m.segments {
		parts.Join(s.a, s.b)
	}
	for _, g := range m.gaps {
		parts.Join(g.end, m.segments[g.to.segment].a)
	}
	lengths, reached := make([]float64, len(m.nodes)), make([]bool, len(m.nodes))
	for _, s := range m.segments {
		lengths[parts.Find(s.a)] += m.length(s)
	}
	supplied := false
	for v := range p.Vertices {
		if p.Vertices[v].Role != problem.Source {
			continue
		}
		supplied = true
		for _, f := range m.joins(p.Points[v]) {
			reached[parts.Find(m.segments[f.segment].a)] = true
		}
	}
	from := "a source"
	if !supplied {
		reached[slices.Index(lengths, slices.Max(lengths))], from = true, "the rest"
	}
	count, lost := 0, 0.0
	for part, length := range lengths {
		if length > 0 && !reached[part] {
			count++
			lost += length
		}
	}
	for k, s := range m.segments {
		m.cutOff[k] = !reached[parts.Find(s.a)]
	}
	if count == 0 {
		return
	}
	unit := p.Reading.Unit
	p.Notef("left out %s of the streets that cannot be reached from %s: %s of %s", problem.Count(count, "part"), from,
		unit.Rounded(lost, 4), unit.Rounded(floats.Sum(lengths), 4))
	m.noteCrossing(p)
}

// noteCrossing points at a place where a street that is cut off crosses one that is not.
func (m *Map) noteCrossing(p *plan.Plan) {
	for k, s := range m.segments {
		if !m.cutOff[k] {
			continue
		}
		a, b, share := m.spots[s.a], m.spots[s.b], -1.0
		// The search fails only with the error that the callback gives it.
		_ = m.index.RangeSearch(boxOf(a, b), func(other int) error {
			c, d := m.spots[m.segments[other].a], m.spots[m.segments[other].b]
			turn := b.minus(a).cross(d.minus(c))
			own, others := c.minus(a).cross(d.minus(c))/turn, c.minus(a).cross(b.minus(a))/turn
			if m.cutOff[other] || turn == 0 || min(own, others) < 0 || max(own, others) > 1 {
				return nil
			}
			share = own
			return rtree.Stop
		})
		if share >= 0 {
			at := between(m.nodes[s.a], m.nodes[s.b], share)
			p.Notef("some of those streets cross others without sharing a position, as at a bridge, first at %.9g, %.9g; "+
				"if they meet there, split the lines at their crossings", at.X, at.Y)
			return
		}
	}
}
