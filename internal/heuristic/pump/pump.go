// Package pump looks for a solution where a repair finds none, as on sparse
// graphs with exact degrees.
//
// It takes large subgradient steps, and makes the edges of recent trees cheaper.
// A region whose degrees are right then holds still, while one with a wrong degree
// keeps changing until it is right too. This is a feasibility pump with the
// oracle for its rounding. Only the regions that still change are computed.
package pump

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	stepsPerRound  = 6
	roundsPerSweep = 6
	radius         = 5 // a sweep frees the edges within about so many of a wrong degree

	// Heat multiplies the rate, the pull and the noise. It grows with each sweep,
	// so that only stubborn regions stray far from the cheapest trees.
	leastHeat, mostHeat, heating = 0.5, 1, 1.04

	// These are shares of the cost scale.
	rate  = 0.21
	pull  = 0.95 // the discount on an edge that all recent trees had
	noise = 0.06

	freshness = 0.55 // the weight of the last round among the recent ones
)

// Pump is a search in progress. It is not safe for concurrent use.
type Pump struct {
	// Lambda holds the current multipliers.
	Lambda []float64

	p         *problem.Problem
	g         *graph.Graph
	adjacency graph.Adjacency
	scale     []float64
	random    *rand.Rand
	heat      float64

	states []oracle.State // of the root
	inTree []bool
	degree []int32
	recent []float64 // by edge: the share of the last few trees that had it
}

// New starts from the oracle's tree for λ, which must lie in the graph.
func New(p *problem.Problem, g *graph.Graph, tree []graph.Edge, lambda, scale []float64, seed uint64) *Pump {
	m := len(g.Edges)
	u := &Pump{
		Lambda: slices.Clone(lambda), p: p, g: g, adjacency: graph.NewAdjacency(g.N, g.Edges), scale: scale,
		random: rand.New(rand.NewPCG(seed, 5)), heat: leastHeat, states: oracle.RootStates(p, g),
		inTree: make([]bool, m), degree: graph.Degrees(g.N, tree), recent: make([]float64, m),
	}
	for _, e := range tree {
		id := g.Find(e.U, e.V)
		u.inTree[id], u.recent[id] = true, 1
	}
	return u
}

// Tree returns the current spanning tree. It has the required edges, and its terminals are leaves.
func (u *Pump) Tree() []graph.Edge {
	return u.g.Filter(func(id int) bool { return u.inTree[id] }).Edges
}

// Faulty lists the centrals whose degree lies outside their limits.
func (u *Pump) Faulty() (centrals []int32) {
	for i, limits := range u.p.Limits {
		if u.degree[i] < limits.Lo || u.degree[i] > limits.Hi {
			centrals = append(centrals, int32(i))
		}
	}
	return centrals
}

// Sweep works for a while on the surroundings of the faulty centrals.
func (u *Pump) Sweep(ctx context.Context) error {
	w := u.window(u.surroundings(u.Faulty(), radius/2+u.random.IntN(radius+1)))
	if w.C == 0 {
		return nil
	}
	lambda, scale := make([]float64, w.C), make([]float64, w.C)
	for i, v := range w.vertices[:w.C] {
		lambda[i], scale[i] = u.Lambda[v], u.scale[v]
	}
	degreesOnly := &problem.Problem{Table: problem.Table{N: w.N, C: w.C, Limits: w.limits}}
	o := oracle.New(degreesOnly)
	stepper := ascent.NewStepper(degreesOnly, scale)
	stepper.Forget(lambda)
	costs, count := make([]float64, len(w.Edges)), make([]float64, len(w.Edges))
	var solution *oracle.Solution
	for round := 0; round == 0 || round < roundsPerSweep && !solution.Feasible() && ctx.Err() == nil; round++ {
		for k, id := range w.ids {
			if e := w.Edges[k]; id != link {
				costs[k] = e.Cost - scale[e.U]*u.heat*(pull*u.recent[id]+noise*u.random.Float64())
			}
		}
		var err error
		solution, err = o.Solve(oracle.Subproblem{Graph: w.Graph, States: w.states, Costs: costs}, lambda)
		if err != nil {
			return err
		}
		if round == 0 {
			var reduced oracle.ReducedCosts
			solution.RoughReducedCosts(&reduced)
			stepper.Regroup(w.Graph, &reduced, lambda, u.random)
		}
		clear(count)
		for range stepsPerRound {
			if !solution.Feasible() {
				stepper.Step(lambda, solution.Shortfall, u.heat*rate)
				solution.MoveTo(lambda)
			}
			for _, k := range solution.Chosen {
				count[k]++
			}
		}
		u.remember(w, count)
	}
	for i, v := range w.vertices[:w.C] {
		u.Lambda[v] = lambda[i]
	}
	u.adopt(w, solution.Chosen)
	u.heat = min(mostHeat, u.heat*heating)
	return ctx.Err()
}

func (u *Pump) remember(w *window, count []float64) {
	for k, id := range w.ids {
		if id != link {
			u.recent[id] += freshness * (count[k]/stepsPerRound - u.recent[id])

		}
	}
}

// adopt replaces the window's part of the tree.
func (u *Pump) adopt(w *window, chosen []int32) {
	set := func(id int32, in bool, change int32) {
		e := u.g.Edges[id]
		u.inTree[id] = in
		u.degree[e.U] += change
		u.degree[e.V] += change
	}
	for _, id := range w.ids {
		if id != link && u.inTree[id] {
			set(id, false, -1)
		}
	}
	for _, k := range chosen {
		set(w.ids[k], true, 1)
	}
}
