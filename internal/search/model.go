// Package search is the branch-and-bound tree that both finishers walk.
package search

import (
	"github.com/mdfmst/mdfmst/internal/board"
	"github.com/mdfmst/mdfmst/internal/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Model is a pruned problem. It is immutable, apart from its board.
type Model struct {
	Problem *problem.Problem
	Board   *board.Board
	// Graph holds every edge that a tree of cost at most Aim can use.
	Graph  *problem.Graph
	Aim    float64
	Lambda []float64
	Bound  float64   // L(Lambda)
	Scale  []float64 // see ascent.Scales
	Seed   uint64
}

// Cutoff returns the greatest cost of a tree that is still worth finding.
func (m *Model) Cutoff() float64 { return min(m.Aim, m.Board.Cutoff()) }

// Propagator draws the consequences of the degree rules. It is not safe for
// concurrent use.
type Propagator struct {
	m        *Model
	in, free []int32
}

// NewPropagator returns a propagator for the model.
func NewPropagator(m *Model) *Propagator {
	return &Propagator{m, make([]int32, m.Graph.N), make([]int32, m.Graph.N)}
}

// Run decides the free edges that the degrees leave no choice about. It
// reports false if the degrees cannot be met.
func (p *Propagator) Run(states []oracle.State) bool {
	for changed := true; changed; {
		spare, possible := p.count(states)
		if !possible {
			return false
		}
		changed = false
		for id, e := range p.m.Graph.Edges {
			if states[id] != oracle.Free {
				continue
			}
			state := max(p.verdict(e.U, spare), p.verdict(e.V, spare))
			if state != oracle.Free {
				states[id], changed = state, true
				p.free[e.U]--
				p.free[e.V]--
				if state == oracle.In {
					p.in[e.U]++
					p.in[e.V]++
				}
			}
		}
	}
	return true
}

// count returns how much of β the forced edges leave.
func (p *Propagator) count(states []oracle.State) (spare int, possible bool) {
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
	spare = p.m.Problem.Spare
	for i, need := range p.m.Problem.MinDegree {
		if p.in[i]+p.free[i] < need {
			return 0, false
		}
		spare -= int(max(0, p.in[i]-need))
	}
	return spare, spare >= 0
}

func (p *Propagator) verdict(v int32, spare int) oracle.State {
	need := int32(1)
	if int(v) < p.m.Graph.C {
		need = p.m.Problem.MinDegree[v]
	} else {
		spare = 0
	}
	switch {
	case spare == 0 && p.in[v] >= need:
		return oracle.Out
	case p.in[v]+p.free[v] <= need:
		return oracle.In
	}
	return oracle.Free
}
