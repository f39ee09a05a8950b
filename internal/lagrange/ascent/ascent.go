// Package ascent searches for the multipliers that give the best Lagrangian
// bound.
//
// Steps are taken on a small core of the edges, where the oracle's value may
// lie above the true L(λ). Only a value priced on the whole graph is reported
// as a bound; see package oracle for why that one is valid.
package ascent

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// A rate is a step size as a share of the cost scale. The jitter of steps at
// some rate costs about 0.04 · rate · the sum of all scales, so gains and losses
// are measured in units of rate times that sum.
const (
	firstRate   = 0.05
	warmRate    = 0.002 // for multipliers from an earlier run
	lastRate    = 1e-4
	highestRate = 1
	decay       = 0.7

	holdGain = 0.02 // a round that gains this keeps its rate,
	growGain = 0.3  // one that gains this raises it as far as firstRate,
	leapGain = 1    // and one that gains this raises it beyond
)

const (
	stepsPerRound = 30
	averagedSteps = 20
	maxRounds     = 300
	// certifiedDigits is how many binary digits the largest multiplier of a
	// bound keeps. That loses nothing that shows, and spares the checker long numbers.
	certifiedDigits = 44
	edgesPerVertex  = 25 // at most, in the core and kept from one pricing to the next
)

// Ascent is a climb in progress. It is not safe for concurrent use. Its
// exported slices and graph are replaced, never changed.
type Ascent struct {
	// Bound is the best certified bound so far. Best holds its multipliers,
	// and Tree is the oracle's tree for them.
	Bound float64
	Best  []float64
	Tree  []graph.Edge
	// Graph holds the candidate edges.
	Graph *graph.Graph
	// Scale is the result of Scales.
	Scale []float64

	p          *problem.Problem
	pricer     *pricing.Pricer
	oracle     *oracle.Oracle
	stepper    *Stepper
	random     *rand.Rand
	totalScale float64
	lopsided   bool

	lambda        []float64
	mean          []float64 // of λ over a round's last steps, which evens out the jitter
	meanShortfall []float64
	pricedAt      []float64
	value, peak   float64 // at mean on Graph, and the best such value
	drift         float64
	rate          float64
	rounds        int

	solution *oracle.Solution
	reduced  oracle.ReducedCosts // at mean on Graph
	states   []oracle.State
}

// Start prices λ = 0. The problem must have no Infeasibility.
func Start(ctx context.Context, p *problem.Problem, pricer *pricing.Pricer, seed uint64) (*Ascent, error) {
	a := &Ascent{
		p: p, pricer: pricer, oracle: oracle.New(p), random: rand.New(rand.NewPCG(seed, 1)), Bound: math.Inf(-1),
		lambda: make([]float64, p.C), mean: make([]float64, p.C), meanShortfall: make([]float64, p.C), rate: firstRate,
	}
	if err := a.price(ctx, nil); err != nil {
		return nil, err
	}
	a.Scale = Scales(p, a.Graph)
	a.stepper, a.totalScale, a.peak = NewStepper(p.Limits, a.Scale), floats.Sum(a.Scale), a.value
	a.lopsided = lopsided(p, a.solution.Shortfall)
	if a.lopsided {
		// Most of the cost is then in long edges, which the scales do not see.
		a.totalScale = max(a.totalScale, 0.2*(a.Bound-p.MinCost*float64(p.N-1)))
	}
	return a, nil
}

// Resume moves to the given multipliers if they are better than the best.
func (a *Ascent) Resume(ctx context.Context, lambda []float64) error {
	return a.jump(ctx, lambda, warmRate)
}

func (a *Ascent) jump(ctx context.Context, lambda []float64, rate float64) error {
	if numeric.Largest(lambda) == 0 {
		return nil
	}
	before := a.Bound
	copy(a.mean, lambda)
	if err := a.evaluate(); err != nil {
		return err
	}
	if err := a.price(ctx, nil); err != nil {
		return err
	}
	if a.Bound > before {
		a.rate, a.rounds = rate, a.rounds+1
	}
	return a.retreat()
}

// Done reports whether further rounds would gain next to nothing.
func (a *Ascent) Done() bool {
	return a.rounds >= maxRounds || a.rate < lastRate || a.lopsided && a.rate < 10*lastRate
}

// Round takes some steps, and prices again if they went far. The edges of keep
// stay among the candidates; a solution there keeps their bound finite.
func (a *Ascent) Round(ctx context.Context, keep []graph.Edge) error {
	if a.lopsided && a.rounds == 0 {
		a.rounds++
		return a.jumpToCoarse(ctx)
	}
	a.rounds++
	if err := a.takeSteps(ctx); err != nil {
		return err
	}
	if err := a.evaluate(); err != nil {
		return err
	}
	onCandidates := a.value
	a.drift = a.measureDrift()
	priced := a.drift > min(0.3, math.Sqrt(a.rate))
	if priced {
		if err := a.price(ctx, keep); err != nil {
			return err
		}
	}
	if a.Bound-a.value > a.rate*a.totalScale {
		a.rate *= decay
		return a.retreat()
	}
	a.adaptRate(onCandidates - a.value)
	if !a.Done() || priced {
		return nil
	}
	onCandidates = a.value
	if err := a.price(ctx, keep); err != nil {
		return err
	}
	a.makeUp(onCandidates - a.value)
	return nil
}

func (a *Ascent) takeSteps(ctx context.Context) error {
	core, err := a.solveCore()
	if err != nil {
		return err
	}
	clear(a.mean)
	clear(a.meanShortfall)
	for step := range stepsPerRound {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if step > 0 {
			core.MoveTo(a.lambda)
		}
		a.stepper.Step(a.lambda, core.Shortfall, a.rate)
		if step < stepsPerRound-averagedSteps {
			continue
		}
		for i, value := range a.lambda {
			a.mean[i] += value / averagedSteps
			a.meanShortfall[i] += float64(core.Shortfall[i]) / averagedSteps
		}
	}
	// The Laplacian model fails where λ is as steep as the distances.
	if !a.lopsided {
		for i, change := range a.stepper.Field(a.lambda, a.meanShortfall) {
			next := a.lambda[i] + min(0.03, 2*a.rate)*change
			if (next < 0) != (a.lambda[i] < 0) && !a.p.Limits[i].Exact() {
				next = 0
			}
			a.lambda[i] = next
		}
	}
	level := bestLevel(a.p, a.mean)
	for i, limits := range a.p.Limits {
		a.mean[i] -= level
		a.lambda[i] = limits.Clamp(a.lambda[i] - level)
	}

	return nil
}

// adaptRate is told how much of the candidates' value pricing took away.
func (a *Ascent) adaptRate(lost float64) {
	unit, gain := a.rate*a.totalScale, a.value-a.peak
	a.peak = max(a.peak, a.value)
	switch {

	case a.makeUp(lost):
	case gain < holdGain*unit:
		a.rate *= decay
	case gain > leapGain*unit && !a.lopsided:
		a.rate = min(highestRate, a.rate/decay)
	case gain > growGain*unit:
		a.rate = max(a.rate, min(firstRate, a.rate/decay))
	}
}

// makeUp raises the rate if it is too small to make up for new edges.
func (a *Ascent) makeUp(lost float64) bool {
	needed := min(firstRate/4, 3*lost/a.totalScale)
	if needed <= a.rate || a.lopsided {
		return false
	}
	a.rate, a.peak = needed, a.value
	return true
}

// retreat goes back to the best multipliers.
func (a *Ascent) retreat() error {
	copy(a.lambda, a.Best)
	copy(a.mean, a.Best)
	a.stepper.Forget(a.lambda)
	err := a.evaluate()
	a.peak = a.value
	return err
}

// measureDrift returns how far the multipliers of neighbours have moved apart
// since the last pricing, in units of the cost scale.
func (a *Ascent) measureDrift() float64 {
	total, edges := 0.0, a.Graph.Edges[:a.Graph.Backbone()]
	for _, e := range edges {
		moved := (a.mean[e.U] - a.pricedAt[e.U] - a.mean[e.V] + a.pricedAt[e.V]) / a.Scale[e.U]
		total += moved * moved
	}
	return math.Sqrt(total / float64(len(edges)+1))
}

func (a *Ascent) evaluate() (err error) {
	a.solution, err = a.oracle.Solve(oracle.Subproblem{Graph: a.Graph}, a.mean)
	if err == nil {
		a.value = a.solution.Value
		a.solution.ReducedCosts(&a.reduced)
	}
	return err
}

// price renews the candidates at mean, and certifies its bound.
func (a *Ascent) price(ctx context.Context, keep []graph.Edge) error {
	var good []graph.Edge
	if a.Graph != nil && a.p.Dense() {
		near := a.near(max(0.5, 2*a.drift))
		for id, e := range a.Graph.Edges {
			if a.reduced.InTree[id] || near(id) {
				good = append(good, e)
			}
		}
	}
	numeric.SnapAll(a.mean, 0, certifiedDigits)
	g, err := a.pricer.Candidates(ctx, a.mean, good, keep)
	if err != nil {
		return err
	}
	a.Graph, a.pricedAt = g, slices.Clone(a.mean)
	if err := a.evaluate(); err != nil {
		return err
	}
	bound, _ := a.solution.Bound()
	if math.IsNaN(bound) {
		return errors.New("internal error: the Lagrangian bound is not a number")
	}
	if bound > a.Bound {
		a.Bound, a.Best, a.Tree = bound, a.pricedAt, a.solution.Tree()
	}
	return nil
}

// near returns a test for the edges that might change sides soon: those whose
// penalty is within reach times the scale. The reach shrinks if it would take
// in too many edges.
func (a *Ascent) near(reach float64) func(id int) bool {
	const samples = 1024
	edges := a.Graph.Edges
	if share := edgesPerVertex * float64(a.p.N) / float64(len(edges)); share < 1 {
		rises := make([]float64, samples)
		for k := range rises {
			id := a.random.IntN(len(edges))
			rises[k] = a.reduced.Reduced[id] / a.Scale[edges[id].U]
		}
		slices.Sort(rises)
		reach = min(reach, rises[int(share*samples)])
	}
	return func(id int) bool {
		return a.reduced.Reduced[id] <= reach*a.Scale[edges[id].U]
	}
}

// solveCore leaves free only the edges that the next steps might flip.
func (a *Ascent) solveCore() (*oracle.Solution, error) {
	near := a.near(0.1 + 20*a.rate + 2*a.drift)
	a.states = oracle.Resize(a.states, len(a.Graph.Edges))
	for id := range a.states {
		a.states[id] = oracle.Free
		if !near(id) {
			a.states[id] = a.reduced.Side(id)
		}
	}
	a.stepper.Regroup(a.Graph, &a.reduced, a.lambda, a.random)
	return a.oracle.Solve(oracle.Subproblem{Graph: a.Graph, States: a.states}, a.lambda)
}
