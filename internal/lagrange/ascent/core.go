package ascent

import (
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

const (
	watchedCores = 4 // an edge further than so many reaches of the core waits for the next pricing
	// Below firmReach most of the tree is out of reach, and finding out which part pays.
	firmReach = 0.35
	// edgesPerVertex bounds the edges in the core, and those kept from one pricing to the next.
	edgesPerVertex = 25
	// Groups change slowly, and cost several steps to draw.
	roundsPerRegroup = 3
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

// near lists the watched edges that are in the tree or might enter it soon: those
// whose reduced cost is within reach. The reach shrinks if it would take in too many.
func (a *Ascent) near(reach float64, ids []int32) []int32 {
	const samples = 1024
	edges := a.watched.Edges
	if share := edgesPerVertex * float64(a.p.N) / float64(len(edges)); share < 1 {
		reaches := make([]float64, samples)
		for k := range reaches {
			id := a.random.IntN(len(edges))
			reaches[k] = a.reduced.Reduced[id] / a.Scale[edges[id].U]
		}
		slices.Sort(reaches)
		reach = min(reach, reaches[int(share*samples)])
	}
	ids, count := reuse.Resized(ids, len(edges)), 0
	for id, e := range edges {
		ids[count] = int32(id)
		if a.reduced.Reduced[id] <= reach*a.Scale[e.U] || a.reduced.InTree[id] {
			count++
		}
	}
	return ids[:count]
}

// solveCore leaves free only the edges that the next steps might flip.
func (a *Ascent) solveCore() (*oracle.Solution, error) {
	c, reach := &a.core, a.width*(a.CoreReach+a.CoreSteps*a.rule.Rate+a.CoreDrifts*a.drift)
	c.ids = a.near(reach, c.ids)
	seed, regroup := a.random.Uint64(), c.solved%roundsPerRegroup == 0
	c.solved++
	var solution *oracle.Solution
	var err error
	watched, threads := a.watched, min(2, a.Pricer.Threads(), 1+a.p.N/largeProblem)
	parallel.Each(threads, func(worker int) {
		if worker == 0 && regroup {
			a.stepper.Regroup(watched, &a.reduced, a.lambda, rand.New(rand.NewPCG(seed, 1)))
		}
		if worker == threads-1 {
			solution, err = a.loadCore(reach)
		}
	})
	return solution, err
}

func (a *Ascent) loadCore(reach float64) (*oracle.Solution, error) {
	c := &a.core
	c.SetSubgraph(a.watched, c.ids)
	c.states = nil
	if reach < firmReach {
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
	c.costs = reuse.Resized(c.costs, len(c.Edges))
	for id, e := range c.Edges {
		c.costs[id] = e.Cost + a.Noise*a.rule.Rate*a.Scale[e.U]*(a.random.Float64()-0.5)
	}
	a.watchFewer(watchedCores * reach)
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
