// Package oracle solves the Lagrangian subproblem on an explicit graph.
//
// Why its value is a bound. Central i may have a degree from lo(i) to hi(i).
// Let d(i) be lo(i) where λ(i) ≥ 0, and hi(i) where λ(i) < 0. For a solution T
// no term λ(i)·(d(i) − deg(i)) is positive, so
//
//	cost(T) ≥ cost(T) + Σ λ(i)·(d(i) − deg(i))
//	        = Σ λ(i)·d(i) + Σ over the edges ij of T of (c(ij) − λ(i) − λ(j)),
//
// with λ = 0 at terminals. The last sum is least for a minimum spanning tree
// of the centrals under these keys, with each terminal on its cheapest edge.
// Required edges are taken first. That least value is L(λ).
package oracle

import (
	"errors"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/reuse"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

// State says whether an edge is still undecided.
type State uint8

// The states of an edge.
const (
	Free State = iota
	Out
	In
)

// ErrNoTree reports that a subproblem has no tree, whatever the degrees.
var ErrNoTree = errors.New("the graph has no spanning tree with sites as leaves")

// Subproblem is a set of trees to choose from.
type Subproblem struct {
	Graph  *graph.Graph
	States []State   // nil means RootStates
	Costs  []float64 // nil means the graph's own
}

// RootStates returns the states in which only the required edges are decided.
// The graph must hold them.
func RootStates(p *problem.Problem, g *graph.Graph) []State {
	states := make([]State, len(g.Edges))
	for _, e := range p.Required {
		states[g.Find(e.U, e.V)] = In
	}
	return states
}

// Oracle holds the memory for one Solution at a time. It is not safe for
// concurrent use.
type Oracle struct{ solution Solution }

// New returns an oracle for a problem.
func New(p *problem.Problem) *Oracle {
	return &Oracle{Solution{
		p: p, threads: 1, Lambda: make([]float64, p.C), Shortfall: make([]int32, p.C), forcedShortfall: make([]int32, p.C),
		sets: graph.NewSets(p.C), forcedSets: graph.NewSets(p.C),
	}}
}

// WithThreads lets the oracle use so many on large graphs, and returns it. Its
// results do not depend on their number.
func (o *Oracle) WithThreads(threads int) *Oracle {
	o.solution.threads = threads
	return o
}

// Work counts the edges and centrals that the oracle has visited: a clock that
// repeats exactly from run to run.
func (o *Oracle) Work() int64 { return o.solution.work }

// Solve returns the subproblem's cheapest tree under the multipliers, or
// ErrNoTree. The solution is valid until the oracle's next Solve.
func (o *Oracle) Solve(sub Subproblem, lambda []float64) (*Solution, error) {
	s := &o.solution
	if sub.States == nil && len(s.p.Required) > 0 {
		sub.States = RootStates(s.p, sub.Graph)
	}
	s.g, s.costs = sub.Graph, sub.Costs
	s.forced, s.forcedCost = s.forced[:0], 0
	for i, limits := range s.p.Limits {
		s.forcedShortfall[i] = limits.Lo
	}
	if !s.loadBackbone(sub.States) || !s.loadLeaves(sub.States) {
		return nil, ErrNoTree
	}
	s.Chosen = reuse.Resized(s.Chosen, s.missing+len(s.leafEnd))
	s.tiled = len(s.backbone) >= sizes.Now.FewestTiled && s.g.C > int(tileSize())
	if s.tiled {
		s.tiling.arrange(s)
	} else {
		s.numberJoins()
	}
	s.MoveTo(lambda)
	return s, nil
}

func (s *Solution) loadBackbone(states []State) bool {
	edges := s.g.Edges[:s.g.Backbone()]
	s.forcedSets.Reset()
	s.missing = s.g.C - 1
	for id, e := range edges {
		if states != nil && states[id] == In {
			if !s.forcedSets.Join(e.U, e.V) {
				return false
			}
			s.force(int32(id))
			s.missing--
		}
	}
	for i := range int32(s.g.C) {
		s.forcedSets.Find(i)
	}
	copy(s.sets, s.forcedSets)
	free := countFree(states, 0, len(edges))
	s.backbone = slices.Grow(s.backbone[:0], free)
	s.backboneID = slices.Grow(s.backboneID[:0], free)

	apart := s.missing
	for id, e := range edges {
		if states == nil || states[id] == Free {
			s.backbone = append(s.backbone, backboneEdge{e.U, e.V, s.cost(int32(id))})
			s.backboneID = append(s.backboneID, int32(id))
			if apart == 0 {
				continue
			}
			if s.sets.Join(e.U, e.V) {
				apart--
			}
		}
	}
	return apart == 0
}

// numberJoins lists for each free edge the forced components at its ends, numbered from zero.
func (s *Solution) numberJoins() {
	number, next := s.sets, int32(0)
	for i, up := range s.forcedSets {
		if up < 0 {
			number[i] = next
			next++
		}
	}
	s.joins = slices.Grow(s.joins[:0], len(s.backbone))
	s.forest = reuse.Resized(s.forest, int(next))
	for _, e := range s.backbone {
		s.joins = append(s.joins, [2]int32{number[s.forcedSets.Find(e.u)], number[s.forcedSets.Find(e.v)]})
	}
}

func (s *Solution) loadLeaves(states []State) bool {
	s.leaves = slices.Grow(s.leaves[:0], countFree(states, s.g.Backbone(), len(s.g.Edges)))
	s.leafEnd = s.leafEnd[:0]
	for t := s.g.C; t < s.g.N; t++ {
		start, forced := len(s.leaves), 0
		for id := s.g.First[t]; id < s.g.First[t+1]; id++ {
			if states == nil || states[id] == Free {
				s.leaves = append(s.leaves, leafEdge{s.g.Edges[id].U, id, s.cost(id)})
			} else if states[id] == In {
				s.force(id)
				forced++
			}
		}
		switch {
		case forced == 1:
			s.leaves = s.leaves[:start]
		case forced > 1 || len(s.leaves) == start:
			return false
		default:
			s.leafEnd = append(s.leafEnd, int32(len(s.leaves)))
		}
	}
	return true
}

// countFree spares large lists their growing step by step.
func countFree(states []State, lo, hi int) int {
	if states == nil {
		return hi - lo
	}
	free := 0
	for _, state := range states[lo:hi] {
		free += 1 - int(min(state, 1))
	}
	return free
}

func (s *Solution) force(id int32) {
	e := s.g.Edges[id]
	s.forced = append(s.forced, id)
	s.forcedCost += s.cost(id)
	s.forcedShortfall[e.U]--
	if int(e.V) < s.g.C {
		s.forcedShortfall[e.V]--
	}
}
