package ascent

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// core is the subproblem that a round's steps are taken on.
type core struct {
	graph.Graph
	solved  int // so many have been
	ids     []int32
	costs   []float64
	states  []oracle.State
	reduced oracle.ReducedCosts
}

// reducedCosts returns those at mean on the watched edges. The first call after an evaluation must come before the oracle's next use.
func (a *Ascent) reducedCosts() *oracle.ReducedCosts {
	if a.solution != nil {
		a.solution.RoughReducedCosts(&a.reduced)
		a.solution = nil
	}
	return &a.reduced
}

// near lists the watched edges that are in the tree or might enter it soon: those
// whose reduced cost is within reach. The reach shrinks if it would take in too many.
func (a *Ascent) near(reach float64, ids []int32) []int32 {
	const samples = 1024
	edges, reduced := a.watched.Edges, a.reducedCosts()
	if share := a.Core.EdgesPerVertex * float64(a.p.N) / float64(len(edges)); share < 1 {
		reaches := make([]float64, samples)
		for k := range reaches {
			id := a.random.IntN(len(edges))
			reaches[k] = reduced.Reduced[id] / a.Scale[edges[id].U]
		}
		slices.Sort(reaches)
		reach = min(reach, reaches[int(share*samples)])
	}
	ids, count := reuse.Resized(ids, len(edges)), 0
	for id, e := range edges {
		ids[count] = int32(id)
		if reduced.Reduced[id] <= reach*a.Scale[e.U] || reduced.InTree[id] {
			count++
		}
	}
	return ids[:count]
}

// solveCore leaves free only the edges that the next steps might flip.
func (a *Ascent) solveCore(ctx context.Context) (*oracle.Solution, error) {
	c, reach := &a.core, a.width*(a.Core.Reach+a.Core.Steps*a.rule.Rate+a.Core.Drifts*a.drift)
	c.ids = a.near(reach, c.ids)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	seed, regroup := a.random.Uint64(), c.solved%a.Core.RoundsPerRegroup == 0
	c.solved++
	var solution *oracle.Solution
	var err error
	watched := a.watched
	parallel.Both(min(a.Pricer.Threads(), 1+a.p.N/a.Schedules.LargeFrom), func() {
		if regroup {
			a.stepper.Regroup(watched, &a.reduced, a.lambda, rand.New(rand.NewPCG(seed, 1)))
		}
	}, func() { solution, err = a.loadCore(ctx, reach) })
	return solution, err
}

func (a *Ascent) loadCore(ctx context.Context, reach float64) (*oracle.Solution, error) {
	c := &a.core
	c.SetSubgraph(a.watched, c.ids)
	c.states = nil
	if reach < a.Core.FirmReach {
		solution, err := a.oracle.Solve(oracle.Subproblem{Graph: &c.Graph}, a.mean)
		if err != nil {
			return nil, err
		}
		solution.ReducedCosts(&c.reduced)
		c.states = make([]oracle.State, len(c.Edges))
		for id, e := range c.Edges {
			if c.reduced.InTree[id] && c.reduced.Reduced[id] > reach*a.Scale[e.U] {
				c.states[id] = oracle.In
			}
		}
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	c.costs = reuse.Resized(c.costs, len(c.Edges))
	for id, e := range c.Edges {
		c.costs[id] = e.Cost + a.Core.Noise*a.rule.Rate*a.Scale[e.U]*(a.random.Float64()-0.5)
	}
	a.watchFewer(a.Core.WatchedCores * reach)
	return a.oracle.Solve(oracle.Subproblem{Graph: &c.Graph, States: c.states, Costs: c.costs}, a.lambda)
}

// watchFewer drops the edges beyond reach, if that is a good part of them.
func (a *Ascent) watchFewer(reach float64) {
	a.core.ids = a.near(reach, a.core.ids)
	if 4*len(a.core.ids) < 3*len(a.watched.Edges) {
		fewer := &graph.Graph{}
		fewer.SetSubgraph(a.watched, a.core.ids)
		a.watched = fewer
	}
}
