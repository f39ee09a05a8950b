package hubs

import (
	"context"
	"hash/maphash"
	"math"
	"math/rand/v2"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/anneal"
	"github.com/mdfmst/mdfmst/internal/hubs/paths"
	"github.com/mdfmst/mdfmst/internal/hubs/stars"
	"github.com/mdfmst/mdfmst/internal/solve"
)

// So many nanoseconds, very roughly, go into a move of the annealing and, for each vertex, into
// a first tree for given hubs and into a polished one.
const moveWork, treeWork, polishWork = 50, 5000, 25_000

// grower grows a tree along the guide, and sweeps it once.
type grower struct {
	*search
	builder func() *paths.Builder
	random  *rand.Rand
	last    *guide
	work    int // of the last attempt
}

func (g *grower) estimate(situation) int { return max(1, g.work) }

func (g *grower) attempt(ctx context.Context, at situation) (tree []graph.Edge, work int) {
	noise, patience := 0.0, g.MendWork
	if at.guide == g.last {
		noise = g.random.Float64()
	}
	if at.best == nil {
		patience = min(g.MostMendWork, patience+2*g.work/g.model.N)
	}
	tree, g.work = g.growAlong(ctx, at.guide, noise, patience)
	g.last = at.guide
	return tree, g.work
}

func (g *grower) growAlong(ctx context.Context, along *guide, noise float64, patience int) (tree []graph.Edge, work int) {
	b := g.builder()
	began := b.Work
	if g.grow(ctx, along, noise, patience) {
		b.Sweep(ctx, along.forPaths(), g.SweepStride)
		tree = b.Tree()
	}
	return tree, b.Work - began
}

// grow reports whether it built a solution, with so much work of mending for each vertex.
func (g *grower) grow(ctx context.Context, along *guide, noise float64, patience int) bool {
	b := g.builder()
	return b.Grow(along.forPaths(), noise) && b.Mend(ctx, along.forPaths(), patience*g.model.N)
}

// rebuilder ruins and recreates parts of the best tree.
type rebuilder struct {
	*search
	builder func() *paths.Builder
}

func (r *rebuilder) estimate(at situation) int { return r.RebuildWork * len(at.best) }

func (r *rebuilder) attempt(ctx context.Context, at situation) (tree []graph.Edge, work int) {
	b, began := r.builder(), r.builder().Work
	b.Load(at.best)
	b.Improve(ctx, at.guide.forPaths(), r.estimate(at))
	tree = b.Tree()
	return tree, b.Work - began
}

// cooler anneals trees.
type cooler struct {
	*search
	annealer *anneal.Annealer
}

func newCooler(s *search, stream uint64) *cooler {
	return &cooler{s, anneal.New(s.model.Choice, s.model.Nearest, s.run.Seed+stream)}
}

func (c *cooler) workOf(sweeps int) int { return sweeps * c.model.N * moveWork }

// cool starts at a share of the typical cost.
func (c *cooler) cool(ctx context.Context, tree []graph.Edge, sweeps int, heat float64) []graph.Edge {
	m, cold := c.model, c.Cold*c.model.Typical
	c.annealer.Load(tree)
	c.annealer.Cool(ctx, sweeps, heat*m.Typical, cold)
	c.annealer.Quench(ctx, sweeps, cold)
	tree = c.annealer.Tree()
	if m.CheckTree(tree) != nil {
		return nil
	}
	return tree
}

// rounder rounds the guide to a set of hubs, and briefly anneals the tree for them.
type rounder struct {
	*cooler
	random *rand.Rand
}

func (r *rounder) estimate(at situation) int {
	// Where links are missing, a rounded set of hubs is seldom connected.
	if at.guide == nil || !r.model.Complete() {
		return 0
	}
	return treeWork*r.model.N + r.workOf(r.QuickSweeps)
}

func (r *rounder) attempt(ctx context.Context, at situation) (tree []graph.Edge, work int) {
	tree, work = r.treeFor(ctx, at.guide.Hubs, at.guide.states)
	if tree == nil {
		return nil, work
	}
	return r.cool(ctx, tree, r.QuickSweeps, r.Warm), work + r.workOf(r.QuickSweeps)
}

// treeFor returns some solution with about these shares of hubs, or nil.
func (r *rounder) treeFor(ctx context.Context, shares []float32, states []stars.State) (tree []graph.Edge, work int) {
	m := r.model
	open := round(m, shares, states, r.random)
	fitCount(m, open, shares, states, r.random)
	return r.solveFor(ctx, open, nil, solve.Any), treeWork * m.N
}

// annealer anneals for longer each time, two times in three from the best tree.
type annealer struct {
	*rounder
	sweeps   float64
	attempts int
}

func (a *annealer) nextSweeps() int {
	return int(min(a.sweeps, a.MostSweeps, a.MostMoves/float64(a.model.N)))
}

func (a *annealer) estimate(at situation) int {
	if at.best == nil {
		return 0
	}
	return a.workOf(a.nextSweeps())
}

func (a *annealer) attempt(ctx context.Context, at situation) (tree []graph.Edge, work int) {
	if a.rounder.estimate(at) > 0 && a.attempts%3 == 2 {
		tree, work = a.treeFor(ctx, at.guide.Hubs, at.guide.states)
	}
	if tree == nil {
		tree = at.best
	}
	sweeps := a.nextSweeps()
	a.sweeps *= a.Longer
	a.attempts++
	heat := a.Hot * math.Exp2(2*a.random.Float64()-1)
	return a.cool(ctx, tree, sweeps, heat), work + a.workOf(sweeps)
}

// polisher hands the hubs of promising trees to the solver for given hubs.
type polisher struct {
	*search
	waiting []graph.Edge // the cheapest of those whose hubs are new
	cost    float64
	tried   map[uint64]bool // the hashes of sets of hubs
}

var hashSeed = maphash.MakeSeed()

func hashOf(hubs []bool) (hash uint64) {
	for v, hub := range hubs {
		if hub {
			hash += maphash.Comparable(hashSeed, v)
		}
	}
	return hash
}

func (p *polisher) consider(tree []graph.Edge, upper float64) {
	cost, _ := p.model.Total(tree)
	promising := cost < upper+p.Promising*math.Abs(upper)
	if promising && (p.waiting == nil || cost < p.cost) && !p.tried[hashOf(p.model.Hubs(tree))] {
		p.waiting, p.cost = tree, cost
	}
}

func (p *polisher) estimate(situation) int { return polishWork * len(p.waiting) }

func (p *polisher) attempt(ctx context.Context, at situation) (tree []graph.Edge, work int) {
	start, open, work := p.waiting, p.model.Hubs(p.waiting), p.estimate(at)
	p.waiting, p.tried[hashOf(open)] = nil, true
	return p.solveFor(ctx, open, start, solve.Polish), work
}
