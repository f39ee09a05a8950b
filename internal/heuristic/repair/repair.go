// Package repair turns spanning trees into solutions and improves them.
//
// A move replaces an edge (k, i) by (k, j), which passes one unit of degree
// from central i to central j. The pivot k is a terminal, or a central with j
// on i's side of the edge. Chains of moves carry degree from centrals with a
// surplus to those with a deficit, and from an excess to where there is room, as in a minimum-cost flow, with the
// Lagrangian multipliers as the first potentials.
package repair

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Patience is how often searches may look at each edge, on average, before a
// repair gives up on finding the cheapest chains.
const (
	fullPatience    = 200
	hurriedPatience = 3
	lurePatience    = 20 // beyond either, for searches that head for a goal
)

const (
	leastBudget = 100_000 // moves to look at, so that small problems never run out
	leastSearch = 400     // moves for one search once the budget is spent
	hopShare    = 1e-6    // of the cost scale: far below any real difference
	// A search for a far partner counts each unit of distance from it as so much cost, and
	// more at each further try. It may look at lureWork moves.
	lure, lureTries, lureWork = 0.1, 4, 15_000
	// An earlier move of a chain can spoil a later one. A search then starts
	// anew from where the chain broke off, so many times.
	neededAttempts, optionalAttempts = 12, 4
)

// Repairer works on one tree at a time. It is not safe for concurrent use.
type Repairer struct {
	// Work counts the moves that searches have looked at.
	Work int

	tree
	chains

	graph          *graph.Graph
	adjacency      graph.Adjacency
	random         *rand.Rand
	potential      []float64
	scale          []float64
	hop            float64 // a tiny length that makes short chains win ties
	donors, takers pool

	ejection ejection
	awake    []bool
	waiting  []int32

	// The changes since the last commit, for taking a kick back.
	journal []swap
	kicking bool
	kick    swap
}

// New returns a repairer. The scale holds a typical cost difference for each central.
func New(p *problem.Problem, scale []float64, seed uint64) *Repairer {
	return &Repairer{
		tree: tree{p: p}, scale: scale, hop: hopShare * slices.Min(scale), random: rand.New(rand.NewPCG(seed, 2)),
		potential: make([]float64, p.C), chains: chains{labels: make([]label, p.C)},
		ejection: ejection{visited: make([]bool, p.C)}, awake: make([]bool, p.C),
	}
}

// UseGraph sets the edges that moves may add.
func (r *Repairer) UseGraph(g *graph.Graph) {
	if r.graph != g {
		r.UseLinkedGraph(g, graph.NewAdjacency(g.N, g.Edges))
	}
}

// UseLinkedGraph is UseGraph for a caller that has the graph's adjacency.
func (r *Repairer) UseLinkedGraph(g *graph.Graph, adjacency graph.Adjacency) {
	r.graph, r.adjacency = g, adjacency
}

// Span is the centrals from Lo up to Hi, around which a local search works.
type Span struct{ Lo, Hi int32 }

// Tree returns the edges of the current tree.
func (r *Repairer) Tree() []graph.Edge { return r.edges() }

// Repair takes a spanning tree that has the required edges and whose terminals
// are leaves, and changes it until every degree is within its limits. It reports
// whether it got there, which it always does on a complete graph without
// required edges, unless ctx ends.
func (r *Repairer) Repair(ctx context.Context, start []graph.Edge, lambda []float64) bool {
	return r.repair(ctx, start, lambda, fullPatience)
}

// Hurry is Repair for multipliers that are still poor: quicker, and rougher.
func (r *Repairer) Hurry(ctx context.Context, start []graph.Edge, lambda []float64) bool {
	return r.repair(ctx, start, lambda, hurriedPatience)
}

// budget returns the value of Work at which patience runs out.
func (r *Repairer) budget(patience int) int {
	return r.Work + patience*len(r.graph.Edges) + leastBudget
}

func (r *Repairer) repair(ctx context.Context, start []graph.Edge, lambda []float64, patience int) bool {
	r.load(start)
	r.commit()
	copy(r.potential, lambda)
	// Poor multipliers make searches flood the graph. Once the budget is
	// spent they stay small, and direct moves do the rest.
	budget := r.budget(patience)
	r.lureBudget = r.budget(patience + lurePatience)
	if patience == hurriedPatience && numeric.Largest(lambda) == 0 {
		r.lureBudget = 0 // without any multipliers the chains would be too many and too long
	}
	limit := func() int { return max(leastSearch, budget-r.Work) }
	r.donors.reset(r.p, func(i int32) bool { return r.surplus[i] > 0 })
	for _, j := range r.shuffled(func(i int32) bool { return r.surplus[i] < 0 }) {
		for r.surplus[j] < 0 && ctx.Err() == nil && r.supply(j, limit()) {
			r.commit()
		}
	}
	r.takers.reset(r.p, func(i int32) bool { return r.room(i) > 0 })
	for _, i := range r.shuffled(func(i int32) bool { return r.room(i) < 0 }) {
		for r.room(i) < 0 && ctx.Err() == nil && r.relieve(i, limit()) {
			r.commit()
		}
	}
	r.commit()
	if r.broken > 0 {
		return false
	}
	for i := int32(0); i < r.c && r.Work <= budget && (i%256 != 0 || ctx.Err() == nil); i++ {
		r.settle(i, budget-r.Work)
		r.commit()
	}
	return true
}

func (r *Repairer) shuffled(wanted func(i int32) bool) (centrals []int32) {
	for i := range r.c {
		if wanted(i) {
			centrals = append(centrals, i)
		}
	}
	r.random.Shuffle(len(centrals), func(a, b int) { centrals[a], centrals[b] = centrals[b], centrals[a] })
	return centrals
}

// supply raises j's degree by one.
func (r *Repairer) supply(j int32, limit int) bool {
	j, done := r.carryFar(j, limit, &r.donors)
	return done || r.takeDirectly(j, math.Inf(1)) != none
}

// relieve lowers i's degree by one.
func (r *Repairer) relieve(i int32, limit int) bool {
	i, done := r.carryFar(i, limit, &r.takers)
	return done || r.giveDirectly(i)
}

// carryFar is carry. If that finds no partner within its limit, it heads for the
// nearest one on the map, and looks only along the way.
func (r *Repairer) carryFar(v int32, limit int, partners *pool) (int32, bool) {
	v, done := r.carry(v, math.Inf(1), limit)
	for tries := 0; !done && tries < lureTries && r.p.Points != nil && r.Work < r.lureBudget; tries++ {
		goal := partners.nearest(v)
		if goal == none {
			break
		}
		r.lure, r.goal = lure*float64(1+tries), r.p.Points[goal]
		v, done = r.carry(v, math.Inf(1), lureWork)
		r.lure = 0
	}
	return v, done
}

// carry tries to pass one unit of v's deficit or excess on along chains, until
// some central can keep it. If it fails it returns the one that now has it.
func (r *Repairer) carry(v int32, reach float64, limit int) (int32, bool) {
	search, slack := r.drain, r.room
	if r.surplus[v] < 0 {
		search, slack = r.fill, func(i int32) int32 { return r.surplus[i] }
	}
	for range neededAttempts {
		end := search(v, reach, limit)
		if end == none {
			break
		}
		if slack(end) >= 0 {
			return end, true
		}
		v = end
	}
	return v, false
}

// settle moves v's degree towards the limit that its potential stands for, for
// as long as that pays.
func (r *Repairer) settle(v int32, limit int) {
	limit += r.Work
	for units := r.loose(v); units > 0 && r.loose(v) > 0; units-- {
		mark, at := len(r.journal), v
		for range optionalAttempts {
			if r.Work >= limit || r.within(at) && r.loose(at) == 0 {
				break
			}
			end := r.passOn(at, limit-r.Work)
			if end == none || end == at {
				break
			}
			at = end
		}
		if !r.within(at) {
			r.rollBack(mark)
		}
		if len(r.journal) == mark {
			return
		}
	}
}

// loose returns how far v's degree lies from the limit that its potential stands for.
func (r *Repairer) loose(v int32) int32 {
	switch {
	case r.potential[v] > r.hop:
		return r.surplus[v]
	case r.potential[v] < -r.hop:
		return r.room(v)
	}
	return 0
}

// passOn searches once on behalf of a central that is loose or out of its limits.
func (r *Repairer) passOn(v int32, limit int) int32 {
	switch {
	case r.surplus[v] < 0:
		return r.fill(v, r.scale[v], limit)
	case r.room(v) < 0:
		return r.drain(v, r.scale[v], limit)
	case r.potential[v] < 0:
		return r.fill(v, -r.potential[v], limit)
	}
	return r.drain(v, r.potential[v], limit)
}

func (r *Repairer) commit() { r.journal = r.journal[:0] }

// rollBack undoes the changes after the journal's first so many.
func (r *Repairer) rollBack(mark int) {
	for _, inverse := range slices.Backward(r.journal[mark:]) {
		r.apply(inverse)
	}
	r.journal = r.journal[:mark]
}

// Load takes a solution as it is, with multipliers to guide the search.
func (r *Repairer) Load(solution []graph.Edge, lambda []float64) {
	r.load(solution)
	r.commit()
	copy(r.potential, lambda)
}
