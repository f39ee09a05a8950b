// Package search is the branch-and-bound tree that both finishers walk.
package search

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run/incumbent"
)

const (
	// MaxEdges bounds a model, which takes about 110 bytes for an edge.
	MaxEdges = 30_000_000
	// MaxEdgeCopies bounds its edges times its workers, of which it has at least one.
	// Each takes 160 bytes for an edge.
	MaxEdgeCopies = 10_000_000
	// firstShrink is the share of the gap that an aim keeps when it is first
	// lowered. It is squared at each further try.
	firstShrink = 0.7
)

// Model is a pruned problem. It is immutable, apart from its incumbent.
type Model struct {
	Problem   *problem.Problem
	Incumbent *incumbent.Incumbent
	// Graph holds every edge that a tree of cost at most Aim can use.
	Graph  *graph.Graph
	Aim    float64
	Lambda []float64
	Bound  float64   // L(Lambda)
	Scale  []float64 // see ascent.Scales
	Seed   uint64

	origin []int32 // the id that each edge had before Narrow, or nil

	linking   sync.Once
	adjacency graph.Adjacency
}

// Prune fills in a model that has its problem, incumbent, scale and seed. It
// keeps at most limit edges, lowering the aim as far as that takes. Where ties
// leave too many even for an aim at the bound, it raises the limit, and returns
// pricing.ErrTooMany if that passes most.
func (m *Model) Prune(ctx context.Context, pricer *pricing.Pricer, limit, most int) error {
	state := m.Incumbent.State()
	m.Lambda, m.Bound = slices.Clone(state.Multipliers), state.Lagrangian
	solution, err := pricer.Solve(ctx, m.Lambda)
	if err != nil {
		return err
	}
	cutoff := m.Incumbent.Cutoff()
	floor := min(state.Lower, cutoff)
	if !m.Problem.Unit.Resolves(floor) {
		// An aim at the bound itself could not raise it.
		floor += (cutoff - floor) * numeric.RelativeTolerance
	}
	m.Aim = cutoff
	for shrink := firstShrink; ; {
		m.Graph, err = pricer.Survivors(ctx, solution, m.Aim, limit)
		switch {
		case !errors.Is(err, pricing.ErrTooMany):
			return err
		case m.Aim > floor:
			m.Aim, shrink = floor+(m.Aim-floor)*shrink, shrink*shrink
		case limit < most:
			m.Aim, shrink, limit = cutoff, firstShrink, min(4*limit, most)
		default:
			return err
		}
	}
}

// Workers returns how many of so many threads can search the model at once
// within the memory that MaxEdgeCopies allows.
func (m *Model) Workers(threads int) int {
	return max(1, min(threads, MaxEdgeCopies/(len(m.Graph.Edges)+1)))
}

// Cutoff returns the greatest cost of a tree that is still worth finding.
func (m *Model) Cutoff() float64 { return min(m.Aim, m.Incumbent.Cutoff()) }

// OfferRepaired repairs a spanning tree, merges it with the best one, and offers
// the result. If that is the best so far, local search has a go at it too.
func (m *Model) OfferRepaired(ctx context.Context, r *repair.Repairer, tree []graph.Edge, lambda []float64) {
	r.UseLinkedGraph(m.Graph, m.Adjacency())
	if !r.Repair(ctx, tree, lambda) {
		return
	}
	all := repair.Span{Hi: int32(m.Problem.C)}

	if best := m.Incumbent.State().Tree; best != nil {
		r.Combine(best)
	}

	if m.Incumbent.Offer(r.Tree()) {
		r.Improve(ctx, all)
		r.Descend(ctx, all)
		m.Incumbent.Offer(r.Tree())
	}
}

// Adjacency returns the graph's, which all workers share.
func (m *Model) Adjacency() graph.Adjacency {
	m.linking.Do(func() { m.adjacency = graph.NewAdjacency(m.Graph.N, m.Graph.Edges) })
	return m.adjacency
}

// Origin returns the id that an edge has in the model of the search tree.
func (m *Model) Origin(edge int32) int32 {
	if m.origin == nil {
		return edge
	}
	return m.origin[edge]
}
