package search

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Propagator draws the consequences of the degree rules. It is not safe for
// concurrent use.
type Propagator struct {
	m        *Model
	in, free []int32
	limits   []problem.Limits // of every vertex, as narrowed in this run
	parity
}

// NewPropagator returns a propagator for the model.
func NewPropagator(m *Model) *Propagator {
	n := m.Graph.N
	return &Propagator{
		m: m, in: make([]int32, n), free: make([]int32, n), limits: make([]problem.Limits, n),
		parity: parity{adjacency: m.Adjacency, vertices: make([]visited, n)},
	}
}

// Run decides the free edges that the degrees leave no choice about. It
// reports false if the degrees cannot be met.
//
// If λ is not nil, bound is the node's certified bound at λ. Each degree by
// which central i leaves the limit that λ(i) stands for adds |λ(i)| to it.
func (p *Propagator) Run(states []oracle.State, lambda []float64, bound float64) bool {
	cutoff := p.m.Cutoff()
	for v := range p.limits {
		p.limits[v] = p.m.Problem.LimitsOf(int32(v))
	}
	for i, value := range lambda {
		if value != 0 && oracle.Exceeds(bound, math.Abs(value), cutoff) {
			degree := p.limits[i].Binding(value)
			p.limits[i] = problem.Limits{Lo: degree, Hi: degree}
		}
	}
	p.count(states)
	for p.narrow() {
		if changed := p.applyDegrees(states); changed {
			continue
		}
		changed, possible := p.applyParity(states)
		if !changed {
			return possible
		}
		p.count(states)
	}
	return false
}

func (p *Propagator) count(states []oracle.State) {
	clear(p.in)
	clear(p.free)
	for id, e := range p.m.Graph.Edges {
		switch states[id] {
		case oracle.Free:
			p.free[e.U]++
			p.free[e.V]++
		case oracle.In:
			p.in[e.U]++
			p.in[e.V]++
		case oracle.Out:
		}
	}
}

// narrow fits the limits to the counts, and to the sum that a tree's degrees
// have. It reports whether they still allow that sum.
func (p *Propagator) narrow() bool {
	spare, room := 2*(len(p.in)-1), -2*(len(p.in)-1)
	for v, in := range p.in {
		l := &p.limits[v]
		l.Lo, l.Hi = max(l.Lo, in), min(l.Hi, in+p.free[v])
		if l.Lo > l.Hi {
			return false
		}
		spare -= int(l.Lo)
		room += int(l.Hi)
	}
	if (spare == 0) != (room == 0) {
		for v, l := range p.limits {
			if spare == 0 {
				p.limits[v].Hi = l.Lo
			} else {
				p.limits[v].Lo = l.Hi
			}
		}
	}
	return spare >= 0 && room >= 0
}

func (p *Propagator) applyDegrees(states []oracle.State) (changed bool) {
	for id, e := range p.m.Graph.Edges {
		if states[id] != oracle.Free {
			continue
		}
		if state := max(p.verdict(e.U), p.verdict(e.V)); state != oracle.Free {
			states[id], changed = state, true
			p.free[e.U]--
			p.free[e.V]--
			if state == oracle.In {
				p.in[e.U]++
				p.in[e.V]++
			}
		}
	}
	return changed
}

func (p *Propagator) verdict(v int32) oracle.State {
	switch {
	case p.in[v] >= p.limits[v].Hi:
		return oracle.Out
	case p.in[v]+p.free[v] <= p.limits[v].Lo:
		return oracle.In
	}
	return oracle.Free
}
