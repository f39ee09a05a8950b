// Package repair turns spanning trees into solutions.
//
// A move replaces an edge (k, i) by (k, j), which passes one unit of degree
// from central i to central j. The pivot k is a terminal, or a central with j
// on i's side of the edge. Chains of moves carry degree from centrals with a
// surplus to those with a deficit, and from an excess to where there is room, as
// in a minimum-cost flow, with the Lagrangian multipliers as the first potentials.
package repair

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/journal"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Effort is how often the searches of a repair may look at each edge, on average.
// Poor multipliers make them flood the graph, so beyond that they stay small, and
// direct moves do the rest.
type Effort struct {
	cheapest int // for the cheapest chains
	steered  int // in all, with the searches that head for a far partner
}

// The efforts: for good multipliers, for poor ones, and for none.
var (
	Thorough = Effort{200, 260}
	Rough    = Effort{8, 60}
	Blind    = Effort{3, 0}
)

const (
	leastBudget = 100_000 // moves to look at, so that small problems never run out
	leastSearch = 400     // moves for one search once the budget is spent
	hopShare    = 1e-6    // of the cost scale: far below any real difference

	// The kth search for a far partner has the pull k·firstPull, and may look at steeredWork moves.
	firstPull, steeredTries, steeredWork = 0.06, 6, 15_000
)

// Repairer mends the degrees of one tree at a time. It is not safe for concurrent use.
type Repairer struct {
	*Chains
	partners pool
}

// New returns a repairer. The scale holds a typical cost difference for each central.
func New(p *problem.Problem, scale []float64, seed uint64) *Repairer {
	return &Repairer{Chains: &Chains{
		Problem: p, Tree: journal.New(p), Scale: scale, Hop: hopShare * slices.Min(scale),
		Random: rand.New(rand.NewPCG(seed, 2)), Potential: make([]float64, p.C), labels: make([]label, p.C),
	}}
}

// UseGraph sets the edges that moves may add.
func (r *Chains) UseGraph(g *graph.Graph) {
	if r.Graph != g {
		r.Graph, r.Adjacency = g, graph.NewAdjacency(g.N, g.Edges)
	}
}

// Load takes a tree as it is, with multipliers to guide the searches.
func (r *Chains) Load(tree []graph.Edge, lambda []float64) {
	r.Tree.Load(tree)
	copy(r.Potential, lambda)
}

// Budget returns the value of Work at which an effort that starts now is spent.
func (r *Chains) Budget(effort Effort) int {
	return r.Work + effort.cheapest*len(r.Graph.Edges) + leastBudget
}

// Repair takes a spanning tree that has the required edges and whose terminals
// are leaves, and changes it until every degree is within its limits. It reports
// whether it got there, which it always does on a complete graph without
// required edges, unless ctx ends.
func (r *Repairer) Repair(ctx context.Context, start []graph.Edge, lambda []float64, effort Effort) bool {
	r.Load(start, lambda)
	budget, steeredBudget := r.Budget(effort), r.Budget(Effort{cheapest: effort.steered})
	for _, way := range [2]int32{inward, outward} {
		r.partners.reset(r.Problem, func(i int32) bool { return r.slack(i, -way) > 0 })
		for _, v := range r.needy(way) {
			for r.slack(v, -way) < 0 && ctx.Err() == nil {
				if !r.mend(v, way, budget, steeredBudget) {
					break
				}
				r.Tree.Commit()
			}
		}
	}
	r.Tree.Commit()
	if r.Tree.Broken() > 0 {
		return false
	}
	for i := int32(0); int(i) < r.Problem.C && r.Work <= budget && (i%256 != 0 || ctx.Err() == nil); i++ {
		r.Settle(i, budget-r.Work, nil)
		r.Tree.Commit()
	}
	return true
}

// needy lists in random order the centrals at which degree must pass this way.
func (r *Repairer) needy(way int32) (centrals []int32) {
	for i := range int32(r.Problem.C) {
		if r.slack(i, -way) < 0 {
			centrals = append(centrals, i)
		}
	}
	r.Random.Shuffle(len(centrals), func(a, b int) { centrals[a], centrals[b] = centrals[b], centrals[a] })
	return centrals
}

// mend passes one unit of degree at v. It tries the cheapest chain, then one that
// heads for the nearest partner on the map, and last a direct move.
func (r *Repairer) mend(v, way int32, budget, steeredBudget int) bool {
	q := Query{Reach: math.Inf(1), Work: max(leastSearch, budget-r.Work)}
	if r.Problem.Dense() {
		q.donors = &r.partners
	}
	v, done := r.Carry(v, q)
	for try := 1; !done && try <= steeredTries && r.Problem.Points != nil && r.Work < steeredBudget; try++ {
		goal := r.partners.nearest(v)
		if goal == journal.None {
			break
		}
		pull := firstPull * float64(try) * r.Problem.Tariff(false).Factor
		v, done = r.Carry(v, Query{Reach: math.Inf(1), Work: steeredWork, pull: pull, goal: r.Problem.Points[goal]})
	}
	return done || r.handOver(v, way, &r.partners, math.Inf(1)) != journal.None
}
