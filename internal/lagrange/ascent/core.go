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
	ids   []int32
	costs []float64
}

// reducedCosts returns those at mean on the candidates. The first call after an evaluation must come before the oracle's next use.
func (a *Ascent) reducedCosts() *oracle.ReducedCosts {
	if a.solution != nil {
		a.solution.RoughReducedCosts(&a.reduced)
		a.solution = nil
	}
	return &a.reduced
}

// near lists the candidates that are in the tree or might enter it soon: those
// whose reduced cost is within reach. The reach shrinks if it would take in too many.
func (a *Ascent) near(reach float64, ids []int32) []int32 {
	const samples = 1024
	edges, reduced := a.candidates.Edges, a.reducedCosts()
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
func (a *Ascent) solveCore(ctx context.Context) (solution *oracle.Solution, err error) {
	reach := a.width * (a.Core.Reach + a.Core.Steps*a.rule.Rate + a.Core.Drifts*a.drift)
	a.core.ids = a.near(reach, a.core.ids)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	random := rand.New(rand.NewPCG(a.random.Uint64(), 1))
	threads := min(a.Pricer.Threads(), 1+a.p.N/a.Schedules.LargeFrom)
	parallel.Both(threads,
		func() { a.stepper.Regroup(a.candidates, &a.reduced, a.lambda, random) },
		func() { solution, err = a.loadCore() })
	return solution, err
}

func (a *Ascent) loadCore() (*oracle.Solution, error) {
	c := &a.core
	c.SetSubgraph(a.candidates, c.ids)
	c.costs = reuse.Resized(c.costs, len(c.Edges))
	for id, e := range c.Edges {
		c.costs[id] = e.Cost + a.Core.Noise*a.rule.Rate*a.Scale[e.U]*(a.random.Float64()-0.5)
	}
	return a.oracle.Solve(oracle.Subproblem{Graph: &c.Graph, Costs: c.costs}, a.lambda)
}
