package search

import (
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

// parity reasons about sets of vertices whose degrees are exact. Each edge
// within such a set gives it two degrees, so the edges that leave it number as
// many, modulo 2, as the degrees that it still needs. If no free edge leaves it
// that need must be even, and if just one does, the need decides that edge.
//
// Relaxations miss this, because they can take half of each edge of an odd cycle.
type parity struct {
	adjacency graph.Adjacency
	vertices  []visited
	stack     []frame
	clock     int32
}

// visited is a vertex in a depth-first search for bridges.
type visited struct {
	arrival int32 // 0 until then
	low     int32 // the least arrival that its subtree has an edge to; 0 if a degree there is loose
	odd     bool  // the subtree's need
}

type frame struct{ vertex, via, next int32 }

// applyParity decides the free bridges. It needs up-to-date counts.
func (p *Propagator) applyParity(states []oracle.State) (changed, possible bool) {
	clear(p.vertices)
	p.clock = 0
	// Starting from loose vertices leaves the exact side of a bridge below it.
	for _, exact := range [2]bool{false, true} {
		for v := range int32(p.m.Graph.N) {
			if p.limits[v].Exact() != exact || p.free[v] == 0 || p.vertices[v].arrival != 0 {
				continue
			}
			changed = p.explore(v, states) || changed
			if root := p.vertices[v]; root.low > 0 && root.odd {
				return false, false
			}
		}
	}
	return changed, true
}

func (p *Propagator) arrive(v, via int32) {
	p.clock++
	p.vertices[v] = visited{arrival: p.clock, odd: (p.limits[v].Lo-p.in[v])%2 != 0}
	if p.limits[v].Exact() {
		p.vertices[v].low = p.clock
	}
	p.stack = append(p.stack, frame{vertex: v, via: via})
}

func (p *Propagator) explore(root int32, states []oracle.State) (changed bool) {
	p.arrive(root, -1)
	for {
		top := &p.stack[len(p.stack)-1]
		here := &p.vertices[top.vertex]
		if links := p.adjacency.At(top.vertex); int(top.next) < len(links) {
			link := links[top.next]
			top.next++
			switch arrival := p.vertices[link.To].arrival; {
			case states[link.ID] != oracle.Free || link.ID == top.via:
			case arrival == 0:
				p.arrive(link.To, link.ID)
			default:
				here.low = min(here.low, arrival)
			}
			continue
		}
		p.stack = p.stack[:len(p.stack)-1]
		if len(p.stack) == 0 {
			return changed
		}
		if here.low == here.arrival {
			states[top.via], changed = oracle.Out, true
			if here.odd {
				states[top.via] = oracle.In
			}
		}
		parent := &p.vertices[p.stack[len(p.stack)-1].vertex]
		parent.low = min(parent.low, here.low)
		parent.odd = parent.odd != here.odd
	}
}
