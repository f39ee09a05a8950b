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
	firstRate = 0.05
	warmRate  = 0.002 // for multipliers from an earlier run
	lastRate  = 1e-4

	decay = 0.7

	holdGain = 0.02 // a round that gains this keeps its rate,
	growGain = 0.3  // one that gains this raises it as far as firstRate,
	leapGain = 1    // and one that gains this raises it beyond

	retreatLoss = 10 // a round that prices so far below the best bound is taken back
	// After a pricing, the rate is at least makeUpRate times the loss, up to highestMakeUp.
	makeUpRate    = 3
	highestMakeUp = firstRate / 4
)

// Reaches are reduced costs, as shares of the cost scale.
const (
	// An edge is free in the core within coreReach, plus so many steps and drifts.
	coreReach, coreSteps, coreDrifts = 0.1, 20, 2
	keptReach                        = 0.5 // a candidate this near, or coreDrifts, survives a pricing
	mostDrift                        = 0.3 // beyond this the candidates are stale at any rate
	// costNoise disturbs the core's costs by so many steps. Tied edges then give way one
	// by one, and not all at once, which would make every step overshoot.
	costNoise = 2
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

	lambda      []float64
	mean        []float64 // of λ over a round's last steps, which evens out the jitter
	pricedAt    []float64
	value, peak float64 // at mean on Graph, and the best such value
	drift       float64
	rate        float64
	rounds      int
	lastRate    float64
	maxRounds   int

	noisy []float64

	solution *oracle.Solution
	reduced  oracle.ReducedCosts // at mean on Graph
	states   []oracle.State
}

// Start prices λ = 0. The problem must have no Infeasibility.
func Start(ctx context.Context, p *problem.Problem, pricer *pricing.Pricer, seed uint64) (*Ascent, error) {
	a := &Ascent{
		p: p, pricer: pricer, oracle: oracle.New(p).WithThreads(pricer.Threads()), random: rand.New(rand.NewPCG(seed, 1)), Bound: math.Inf(-1),
		lambda: make([]float64, p.C), mean: make([]float64, p.C), rate: firstRate, lastRate: lastRate, maxRounds: maxRounds,
	}
	if err := a.price(ctx, nil); err != nil {
		return nil, err
	}
	a.Scale = Scales(p, a.Graph)
	a.stepper, a.totalScale, a.peak = NewStepper(p.Limits, a.Scale), floats.Sum(a.Scale), a.value
	a.lopsided = lopsided(p, a.solution.Shortfall)
	if a.lopsided {
		// Most of the cost is then in long edges, which the scales do not see.
		a.totalScale = max(a.totalScale, lopsidedScale*(a.Bound-p.MinCost*float64(p.N-1)))
	}
	return a, nil
}

// Resume moves to the given multipliers if they are better than the best.
func (a *Ascent) Resume(ctx context.Context, lambda []float64) error {
	return a.jump(ctx, lambda, warmRate, nil)
}

func (a *Ascent) jump(ctx context.Context, lambda []float64, rate float64, keep []graph.Edge) error {
	if numeric.Largest(lambda) == 0 {
		return nil
	}
	before := a.Bound
	copy(a.mean, lambda)
	if err := a.evaluate(); err != nil {
		return err
	}
	if err := a.price(ctx, keep); err != nil {
		return err
	}
	if a.Bound > before {
		a.rate, a.rounds = rate, a.rounds+1
	}
	return a.retreat()
}

// Done reports whether further rounds would gain next to nothing.
func (a *Ascent) Done() bool {
	return a.rounds >= a.maxRounds || a.rate < a.lastRate || a.lopsided && a.rate < lopsidedLastRate
}

// Round takes some steps, and prices again if they went far. The edges of keep
// stay among the candidates; a solution there keeps their bound finite.
func (a *Ascent) Round(ctx context.Context, keep []graph.Edge) error {
	a.rounds++
	if a.rounds == 1 && a.lopsided {
		return a.jumpToSample(ctx)
	} else if a.rounds == 1 {
		return a.jumpToCoarse(ctx)
	}
	if err := a.takeSteps(ctx); err != nil {
		return err
	}
	if err := a.evaluate(); err != nil {
		return err
	}
	onCandidates := a.value
	a.drift = a.measureDrift()
	priced := a.drift > min(mostDrift, math.Sqrt(a.rate))
	if priced {
		if err := a.price(ctx, keep); err != nil {
			return err
		}
	}
	if a.Bound-onCandidates > a.rate*a.totalScale || a.Bound-a.value > retreatLoss*a.rate*a.totalScale {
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
		a.rate /= decay
	case gain > growGain*unit:
		a.rate = max(a.rate, min(firstRate, a.rate/decay))
	}
}

// makeUp raises the rate if it is too small to make up for new edges.
func (a *Ascent) makeUp(lost float64) bool {
	needed := min(highestMakeUp, makeUpRate*lost/a.totalScale)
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
		a.solution.RoughReducedCosts(&a.reduced)
	}
	return err
}

// price renews the candidates at mean, and certifies its bound.
func (a *Ascent) price(ctx context.Context, keep []graph.Edge) error {
	var good []graph.Edge

	if a.Graph != nil && a.p.Dense() {
		near := a.near(max(keptReach, coreDrifts*a.drift))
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
	near := a.near(coreReach + coreSteps*a.rate + coreDrifts*a.drift)
	a.states = oracle.Resize(a.states, len(a.Graph.Edges))
	for id := range a.states {
		a.states[id] = oracle.Free
		if !near(id) {
			a.states[id] = a.reduced.Side(id)
		}
	}

	a.noisy = oracle.Resize(a.noisy, len(a.Graph.Edges))
	noise := costNoise * a.rate
	for id, e := range a.Graph.Edges {
		if a.states[id] != oracle.Out {
			a.noisy[id] = e.Cost + noise*a.Scale[e.U]*(a.random.Float64()-0.5)
		}
	}
	a.stepper.Regroup(a.Graph, &a.reduced, a.lambda, a.random)
	return a.oracle.Solve(oracle.Subproblem{Graph: a.Graph, States: a.states, Costs: a.noisy}, a.lambda)
}
