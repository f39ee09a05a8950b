// Package search is the branch-and-bound tree that both finishers walk.
package search

import (
	"context"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/solve/incumbent"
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
}

// Cutoff returns the greatest cost of a tree that is still worth finding.
func (m *Model) Cutoff() float64 { return min(m.Aim, m.Incumbent.Cutoff()) }

// OfferRepaired repairs a spanning tree and offers it. If it is the best so far,
// local search has a go at it too.
func (m *Model) OfferRepaired(ctx context.Context, r *repair.Repairer, tree []graph.Edge, lambda []float64) {
	if r.Repair(ctx, tree, lambda) && m.Incumbent.Offer(r.Tree()) {
		r.Improve(ctx)
		m.Incumbent.Offer(r.Tree())
	}
}
