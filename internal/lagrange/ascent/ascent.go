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
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	stepsPerRound = 24
	averagedSteps = 20
	// The candidates are stale once λ has drifted by mostDrift, or by driftPerRoot
	// times the square root of the rate.
	mostDrift, driftPerRoot = 0.25, 1.4
	// A deadline is near when there is time for fewer than so many pricings.
	lastPricings = 4
	// certifiedDigits is how many binary digits the largest multiplier of a
	// bound keeps. That loses nothing that shows, and spares the checker long numbers.
	certifiedDigits = 44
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
	decayed     bool // the last round lowered the rate
	pricingTime time.Duration
	schedule

	watched     *graph.Graph // the candidates that might matter before the next pricing
	core        core
	coresSolved int
	caution     float64 // widens the reaches while pricing keeps finding much better edges

	solution *oracle.Solution
	reduced  oracle.ReducedCosts // at mean on watched
}

// Start prices λ = 0. The problem must have no Infeasibility.
func Start(ctx context.Context, p *problem.Problem, pricer *pricing.Pricer, seed uint64) (*Ascent, error) {
	a := &Ascent{
		p: p, pricer: pricer, oracle: oracle.New(p).WithThreads(pricer.Threads()), random: rand.New(rand.NewPCG(seed, 1)), Bound: math.Inf(-1),
		lambda: make([]float64, p.C), mean: make([]float64, p.C), rate: firstRate, caution: 1, schedule: scheduleFor(p),
	}
	if err := a.price(ctx, nil); err != nil {
		return nil, err
	}
	a.Scale = Scales(p, a.Graph)
	a.stepper, a.totalScale, a.peak = NewStepper(p, a.Scale), floats.Sum(a.Scale), a.value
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
	priced := a.drift > min(mostDrift, driftPerRoot*math.Sqrt(a.rate)) || a.value > a.Bound && a.nearDeadline(ctx)
	if priced {
		if err := a.price(ctx, keep); err != nil {
			return err
		}
		a.adaptCaution(onCandidates - a.value)
	}
	if a.Bound-onCandidates > a.rate*a.totalScale || a.Bound-a.value > retreatLoss*a.rate*a.totalScale {
		a.rate *= a.decay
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

// nearDeadline reports whether what is not priced now may never be.
func (a *Ascent) nearDeadline(ctx context.Context) bool {
	deadline, limited := ctx.Deadline()
	return limited && time.Until(deadline) < lastPricings*a.pricingTime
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
	a.flatten(a.mean)
	a.flatten(a.lambda)
	level := bestLevel(a.p, a.mean)
	for i, limits := range a.p.Limits {
		a.mean[i] -= level
		a.lambda[i] = limits.Clamp(a.lambda[i] - level)
	}

	return nil
}

// retreat goes back to the best multipliers.
func (a *Ascent) retreat() error {
	copy(a.lambda, a.Best)
	copy(a.mean, a.Best)
	a.stepper.Forget(a.lambda)
	a.watched = a.Graph
	err := a.evaluate()
	a.peak = a.value
	return err
}

// measureDrift returns how far the multipliers of neighbours have moved apart
// since the last pricing, in units of the cost scale.
func (a *Ascent) measureDrift() float64 {
	total, edges := 0.0, a.watched.Edges[:a.watched.Backbone()]
	for _, e := range edges {
		moved := (a.mean[e.U] - a.pricedAt[e.U] - a.mean[e.V] + a.pricedAt[e.V]) / a.Scale[e.U]
		total += moved * moved
	}
	return math.Sqrt(total / float64(len(edges)+1))
}

func (a *Ascent) evaluate() (err error) {
	a.solution, err = a.oracle.Solve(oracle.Subproblem{Graph: a.watched}, a.mean)
	if err == nil {
		a.value = a.solution.Value
		a.solution.RoughReducedCosts(&a.reduced)
	}
	return err
}

// price renews the candidates at mean, and certifies its bound.
func (a *Ascent) price(ctx context.Context, keep []graph.Edge) error {
	defer func(start time.Time) { a.pricingTime = time.Since(start) }(time.Now())
	var good []graph.Edge

	if a.Graph != nil && a.p.Dense() {
		a.core.ids = a.near(a.caution*max(keptReach, coreDrifts*a.drift), a.core.ids)
		good = make([]graph.Edge, len(a.core.ids))
		for k, id := range a.core.ids {
			good[k] = a.watched.Edges[id]
		}
	}
	numeric.SnapAll(a.mean, 0, certifiedDigits)
	g, err := a.pricer.Candidates(ctx, a.mean, good, keep)
	if err != nil {
		return err
	}
	a.Graph, a.watched, a.pricedAt = g, g, slices.Clone(a.mean)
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
