// Package search is the branch-and-bound tree that both finishers walk.
package search

import (
	"context"
	"errors"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/local"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run"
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
	Graph     *graph.Graph
	Adjacency graph.Adjacency
	Aim       float64
	Lambda    []float64
	Bound     float64   // L(Lambda)
	Scale     []float64 // see ascent.Scales
	Seed      uint64

	origin  []int32  // the id that each edge had before Narrow, or nil
	pricing *Pricing // what pruned it, unless Lambda did

}

// NewModel returns the model of a graph that holds every edge that a tree of cost
// at most aim can use, under multipliers that give the bound.
func NewModel(r *run.Run, g *graph.Graph, aim float64, lambda []float64, bound float64, scale []float64) *Model {
	return &Model{
		Problem: r.Problem, Incumbent: r.Incumbent, Seed: r.Seed, Graph: g, Aim: aim, Lambda: lambda, Bound: bound, Scale: scale,
		Adjacency: graph.NewAdjacency(g.N, g.Edges),
	}
}

// On returns the model of the same problem on another graph.
func (m Model) On(g *graph.Graph, aim float64) *Model {
	m.Graph, m.Adjacency, m.Aim, m.origin, m.pricing = g, graph.NewAdjacency(g.N, g.Edges), aim, nil, nil
	return &m
}

// Pruner returns the model for an aim, or pricing.ErrTooMany if that has more than limit edges.
type Pruner func(aim float64, limit int) (*Model, error)

// ByMultipliers returns the pruner for the run's best multipliers.
func ByMultipliers(r *run.Run, a *ascent.Ascent) (Pruner, error) {
	state := r.Incumbent.State()
	solution, err := a.Pricer.Solve(r.Context, state.Multipliers)
	return func(aim float64, limit int) (*Model, error) {
		g, err := a.Pricer.Survivors(r.Context, solution, aim, limit)
		if err != nil {
			return nil, err
		}
		return NewModel(r, g, aim, state.Multipliers, state.Lagrangian, a.Scale), nil
	}, err
}

// Within returns a model of at most limit edges, lowering the aim as far as that takes. Where ties
// leave too many even for an aim at the bound, it raises the limit, and returns
// pricing.ErrTooMany if that passes most.
func (prune Pruner) Within(r *run.Run, limit, most int) (*Model, error) {
	cutoff := r.Incumbent.Cutoff()
	floor := min(r.Incumbent.State().Lower, cutoff)
	if !r.Problem.Unit.Resolves(floor) {
		// An aim at the bound itself could not raise it.
		floor += (cutoff - floor) * numeric.RelativeTolerance
	}
	for aim, shrink := cutoff, firstShrink; ; {
		switch m, err := prune(aim, limit); {
		case !errors.Is(err, pricing.ErrTooMany):
			return m, err
		case aim > floor:
			aim = floor + (aim-floor)*shrink
			shrink *= shrink
		case limit < most:
			aim, shrink, limit = cutoff, firstShrink, min(4*limit, most)
		default:
			return nil, err
		}
	}
}

// narrowed returns the model of the edges with these rising ids.
func (m Model) narrowed(ids []int32) *Model {
	g, origin := &graph.Graph{}, make([]int32, len(ids))
	g.SetSubgraph(m.Graph, ids)
	for k, id := range ids {
		origin[k] = m.Origin(id)
	}
	m.Graph, m.Adjacency, m.origin = g, graph.NewAdjacency(g.N, g.Edges), origin
	return &m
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
	r.Graph, r.Adjacency = m.Graph, m.Adjacency
	if !r.Repair(ctx, tree, lambda, repair.Thorough) {
		return
	}
	search, all := local.New(r.Chains), local.Span{Hi: int32(m.Problem.C)}
	if best := m.Incumbent.State().Tree; best != nil {
		search.Combine(best)
	}
	if isBest := m.Incumbent.Offer(r.Tree.Edges()); isBest {
		search.Improve(ctx, all)
		search.Descend(ctx, all)
		m.Incumbent.Offer(r.Tree.Edges())
	}
}

// Narrowed reports whether the model has only some of the edges of the search tree's.
func (m *Model) Narrowed() bool { return m.origin != nil }

// Origin returns the id that an edge has in the model of the search tree.
func (m *Model) Origin(edge int32) int32 {
	if !m.Narrowed() {
		return edge
	}
	return m.origin[edge]
}
