package search

import (
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

// Propagator draws the consequences of the degree rules. It is not safe for
// concurrent use.
type Propagator struct {
	m        *Model
	in, free []int32
	exact    []bool // the vertex can have no more than the degree that it needs
	full     bool   // the forced edges use up β
	parity
}

// NewPropagator returns a propagator for the model.
func NewPropagator(m *Model) *Propagator {
	n := m.Graph.N
	return &Propagator{
		m: m, in: make([]int32, n), free: make([]int32, n), exact: make([]bool, n),
		parity: parity{adjacency: graph.NewAdjacency(n, m.Graph.Edges), vertices: make([]visited, n)},
	}
}

// Run decides the free edges that the degrees leave no choice about. It
// reports false if the degrees cannot be met.
func (p *Propagator) Run(states []oracle.State) bool { return p.RunAbove(states, nil, 0) }

// RunAbove is Run for a node whose certified bound at λ is known. Each degree
// above the minimum at central i then adds λ(i) to that bound.
func (p *Propagator) RunAbove(states []oracle.State, lambda []float64, bound float64) bool {
	cutoff := p.m.Cutoff()
	for v := range p.exact {
		p.exact[v] = v >= p.m.Graph.C || v < len(lambda) && oracle.Exceeds(bound, lambda[v], cutoff)
	}
	for p.count(states) {
		if p.applyDegrees(states) {
			continue
		}
		if changed, possible := p.applyParity(states); !changed {
			return possible
		}
	}
	return false
}

func (p *Propagator) need(v int32) int32 {
	if int(v) < p.m.Graph.C {
		return p.m.Problem.MinDegree[v]
	}
	return 1
}

// count tallies each vertex's edges, and reports whether they can suffice.
func (p *Propagator) count(states []oracle.State) bool {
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
	spare := p.m.Problem.Spare
	for v, in := range p.in {
		need := p.need(int32(v))
		if in+p.free[v] < need || in > need && p.exact[v] {
			return false
		}
		spare -= int(max(0, in-need))
	}
	if spare == 0 {
		for v, in := range p.in {
			p.exact[v] = p.exact[v] || in <= p.need(int32(v))
		}
	}
	p.full = spare == 0
	return spare >= 0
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
	switch need := p.need(v); {
	case (p.exact[v] || p.full) && p.in[v] >= need:
		return oracle.Out
	case p.in[v]+p.free[v] <= need:
		return oracle.In
	}
	return oracle.Free
}
