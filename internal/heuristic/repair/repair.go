// Package repair turns spanning trees into solutions and improves them.
//
// A move replaces an edge (k, i) by (k, j), which passes one unit of degree
// from central i to central j. The pivot k is a terminal, or a central with j
// on i's side of the edge. Chains of moves carry degree from centrals with a
// surplus to those with a deficit, as in a minimum-cost flow, with the
// Lagrangian multipliers as the first potentials.
package repair

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Patience is how often searches may look at each edge, on average, before a
// repair gives up on finding the cheapest chains.
const (
	fullPatience    = 200
	hurriedPatience = 3
)

// Repairer works on one tree at a time. It is not safe for concurrent use.
type Repairer struct {
	// Work counts the moves that searches have looked at.
	Work int

	tree
	chains

	p         *problem.Problem
	graph     *graph.Graph
	adjacency graph.Adjacency
	random    *rand.Rand
	potential []float64
	scale     []float64
	hop       float64 // a tiny length that makes short chains win ties
	donors    donors

	// The changes since the last commit, for taking a kick back.
	journal []swap
	kicking bool
	kick    swap
}

// New returns a repairer. The scale holds a typical cost difference for each central.
func New(p *problem.Problem, scale []float64, seed uint64) *Repairer {
	return &Repairer{
		p: p, scale: scale, hop: 1e-6 * slices.Min(scale), random: rand.New(rand.NewPCG(seed, 2)),
		potential: make([]float64, p.C), chains: chains{labels: make([]label, p.C)},
	}
}

// UseGraph sets the edges that moves may add.
func (r *Repairer) UseGraph(g *graph.Graph) {
	if r.graph != g {
		r.graph, r.adjacency = g, graph.NewAdjacency(g.N, g.Edges)
	}
}

// Tree returns the edges of the current tree.
func (r *Repairer) Tree() []graph.Edge { return r.edges() }

// Repair takes a spanning tree whose terminals are leaves, and changes it
// until every central has its degree. It reports whether it got there, which
// on a complete graph it always does unless ctx ends.
func (r *Repairer) Repair(ctx context.Context, start []graph.Edge, lambda []float64) bool {
	return r.repair(ctx, start, lambda, fullPatience)
}

// Hurry is Repair for multipliers that are still poor: quicker, and rougher.
func (r *Repairer) Hurry(ctx context.Context, start []graph.Edge, lambda []float64) bool {
	return r.repair(ctx, start, lambda, hurriedPatience)
}

// budget returns the value of Work at which patience runs out.
func (r *Repairer) budget(patience int) int { return r.Work + patience*len(r.graph.Edges) + 100_000 }

func (r *Repairer) repair(ctx context.Context, start []graph.Edge, lambda []float64, patience int) bool {
	r.load(r.p, start)
	r.commit()
	copy(r.potential, lambda)
	var needy, rich []int32
	for i, surplus := range r.surplus {
		if surplus < 0 {
			needy = append(needy, int32(i))
		} else if surplus > 0 {
			rich = append(rich, int32(i))
		}
	}
	r.donors.reset(r.p, r.surplus)
	r.random.Shuffle(len(needy), func(a, b int) { needy[a], needy[b] = needy[b], needy[a] })
	// Poor multipliers make searches flood the graph. Once the budget is
	// spent they stay small, and direct moves do the rest.
	budget := r.budget(patience)
	limit := func() int { return max(400, budget-r.Work) }
	for _, j := range needy {
		for r.surplus[j] < 0 {
			if ctx.Err() != nil || !r.supply(j, limit()) {
				return false
			}
			r.commit()
		}
	}
	for _, i := range rich {
		if ctx.Err() != nil || r.Work > budget {
			break
		}
		r.shed(i, budget-r.Work)
		r.commit()
	}
	return true
}

// supply raises j's degree by one.
func (r *Repairer) supply(j int32, limit int) bool {
	j, done := r.carry(j, math.Inf(1), limit)
	return done || r.moveDirectly(j, math.Inf(1)) != none
}

// carry tries to raise j's degree by one along chains. If it fails it returns
// the central that is now one short in j's place.
func (r *Repairer) carry(j int32, reach float64, limit int) (int32, bool) {
	const attempts = 12
	for range attempts {
		end := r.fill(j, reach, limit)
		if end == none {
			break
		}
		if j = end; r.surplus[j] >= 0 {
			return j, true
		}
	}
	return j, false
}

// shed drains i's surplus for as long as that pays.
func (r *Repairer) shed(i int32, limit int) {
	const attempts = 4
	limit += r.Work
	for range r.surplus[i] {
		for at, try := i, 0; try < attempts && r.surplus[at] > 0 && r.potential[at] > r.hop; try++ {
			if r.Work >= limit {
				return
			}
			end := r.drain(at, limit-r.Work)
			if end == at {
				break
			}
			at = end
		}
	}
}

func (r *Repairer) commit() { r.journal = r.journal[:0] }

func (r *Repairer) rollBack() {
	for _, inverse := range slices.Backward(r.journal) {
		r.apply(inverse)
	}
	r.commit()
}
