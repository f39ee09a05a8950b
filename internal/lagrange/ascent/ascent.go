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
	"github.com/mdfmst/mdfmst/internal/sizes"
)

// Certificate is a set of multipliers with its certified bound. It never changes.
type Certificate struct {
	Bound  float64
	Lambda []float64
	Tree   []graph.Edge // the oracle's
	Graph  *graph.Graph // the candidate edges, which hold the tree
}

// Ascent is a climb in progress. It is not safe for concurrent use.
type Ascent struct {
	Parameters
	Best   Certificate
	Scale  []float64 // see Scales
	Pricer *pricing.Pricer

	p          *problem.Problem
	oracle     *oracle.Oracle
	stepper    *Stepper
	rule       Rule
	random     *rand.Rand
	totalScale float64
	lopsided   bool
	even       bool // its finer problem is not lopsided, so that only merging can make it look so
	gaps       bool // see Coarse.GapScales
	coarse     bool // it only serves a finer problem, and need not be climbed to the top
	untiled    bool // the climb in tiles is still to come

	lambda      []float64
	mean        []float64 // of λ over a round's last steps, which evens out the jitter
	pricedAt    []float64
	value, peak float64 // at mean on the candidates, and the best such value
	drift       float64
	pricingTime time.Duration

	candidates *graph.Graph // from the last pricing

	core  core
	width float64 // multiplies the reaches while pricing keeps finding much better edges

	solution *oracle.Solution // at mean on the candidates, until reduced has been computed from it
	reduced  oracle.ReducedCosts
}

// Start prices λ = 0. The problem must have no Infeasibility.
func Start(ctx context.Context, p *problem.Problem, parameters Parameters, threads int, seed uint64) (*Ascent, error) {
	a := newAscent(p, parameters, threads, seed)
	return a, a.start(ctx)
}

func newAscent(p *problem.Problem, parameters Parameters, threads int, seed uint64) *Ascent {
	return &Ascent{
		Parameters: parameters, Best: Certificate{Bound: math.Inf(-1)}, Pricer: pricing.New(p, threads),
		p: p, oracle: oracle.New(p).WithThreads(threads), random: rand.New(rand.NewPCG(seed, 1)),
		lambda: make([]float64, p.C), mean: make([]float64, p.C), width: 1,
		untiled: parameters.Tiles.Steps > 0 && p.Matrix == nil && p.C >= sizes.Now.FewestToTile,
	}
}

func (a *Ascent) start(ctx context.Context) error {
	p := a.p
	if err := a.priceBeside(ctx); err != nil {
		return err
	}
	a.Scale = a.Scaling.measure(p, a.candidates, a.Pricer.Threads())
	a.stepper = a.Stepping.stepperFor(p, a.Scale)
	a.totalScale, a.peak = floats.Sum(a.Scale), a.value
	a.lopsided = !a.even && a.isLopsided(a.solution.Shortfall)
	if a.lopsided {
		// Most of the cost is then in long edges, which neither the scales nor the tiles see.
		a.totalScale = max(a.totalScale, a.Coarse.LongShare*(a.Best.Bound-p.MinCost*float64(p.N-1)))
		a.untiled = false
	}
	schedule := a.Schedules.choose(p, a.coarse, a.lopsided)
	a.rule = Rule{Schedule: schedule, Rate: schedule.First}
	return nil
}

// isLopsided reports whether many terminals hang on a few centrals in the tree at λ = 0,
// while many centrals lack degree. Terminals then lie far from the centrals that need them.
func (a *Ascent) isLopsided(shortfall []int32) bool {
	crowded, lacking := 0.0, 0.0
	for _, short := range shortfall {
		if short < -a.Coarse.Crowd {
			crowded -= float64(short)
		}
		lacking += float64(max(0, short))
	}
	return crowded > a.Coarse.CrowdedShare*float64(a.p.N) && lacking > a.Coarse.LackingShare*float64(a.p.C)
}

// Done reports whether further rounds would gain next to nothing.
func (a *Ascent) Done() bool { return a.rule.Done() }

// Resume moves to the given multipliers if they are better than the best.
func (a *Ascent) Resume(ctx context.Context, lambda []float64) error {
	before, untiled := a.Best.Bound, a.untiled
	a.untiled = false
	err := a.jump(ctx, lambda, a.Schedules.AfterWarmStart, nil, false)
	a.untiled = untiled && a.Best.Bound == before
	return err
}

// jump prices multipliers from elsewhere, and goes on from them at a rate if they are the best. If thrifty it
// keeps none of the old candidates, since finding the good ones takes time.
func (a *Ascent) jump(ctx context.Context, lambda []float64, rate float64, keep []graph.Edge, thrifty bool) error {
	if numeric.Largest(lambda) == 0 {
		return nil
	}
	before := a.Best.Bound
	copy(a.mean, lambda)
	var err error
	if thrifty {
		err = a.priceBeside(ctx, keep)
	} else {
		err = a.evaluateAndPrice(ctx, keep)
	}
	if err != nil {
		return err
	}
	if a.Best.Bound <= before {
		return a.restart()
	}
	a.rule.Rate = rate
	a.rule.Round++
	a.startFromMean()
	return nil
}

// Round takes some steps, and prices again if they went far. The edges of keep
// stay among the candidates; a solution there keeps their bound finite. The goal is
// a bound that the caller would be content with, or +Inf.
func (a *Ascent) Round(ctx context.Context, keep []graph.Edge, goal float64) error {
	a.rule.Round++
	if a.rule.Round == 1 {
		return a.jumpToCoarse(ctx)
	}
	if a.untiled {
		return a.jumpToTiles(ctx, keep)
	}
	if err := a.takeSteps(ctx); err != nil {
		return err
	}
	onCandidates, unit := a.value, a.rule.Rate*a.totalScale
	a.drift = a.measureDrift()
	priced := a.pricingIsDue(ctx, goal)
	if priced {
		if err := a.price(ctx, keep); err != nil {
			return err
		}
		if onCandidates-a.value > unit {
			a.width = min(a.Core.Widest, a.width*a.Core.Widening)
		} else {
			a.width = max(1, a.width/a.Core.Narrowing)
		}
	}

	if !a.recovers(onCandidates) {
		a.rule.Next((a.value - a.peak) / a.totalScale)
		a.peak = max(a.peak, a.value)
	}
	if !a.Done() || priced {
		return nil
	}
	// The last multipliers are priced in any case, which may show that the climb must go on.
	err := a.price(ctx, keep)
	a.recovers(onCandidates)
	return err
}

// recovers reports whether the loss since the candidates had this value raises the rate.
func (a *Ascent) recovers(onCandidates float64) bool {
	raised := a.rule.Recover((onCandidates - a.value) / a.totalScale)
	if raised {
		a.peak = a.value
	}
	return raised
}

func (a *Ascent) pricingIsDue(ctx context.Context, goal float64) bool {
	if a.drift > min(a.Drift, a.DriftPerRoot*math.Sqrt(a.rule.Rate)) {
		return true
	}
	gain := a.value - a.Best.Bound
	deadline, limited := ctx.Deadline()
	lastChance := limited && time.Until(deadline).Seconds() < a.LastPricings*a.pricingTime.Seconds()
	return gain > 0 && (lastChance || gain >= a.GoalShare*(goal-a.Best.Bound))
}

func (a *Ascent) takeSteps(ctx context.Context) error {
	core, err := a.solveCore(ctx)
	if err != nil {
		return err
	}

	clear(a.mean)
	for step := range a.Steps {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if step > 0 {
			core.MoveTo(a.lambda)
		}
		a.stepper.Step(a.lambda, core.Shortfall, a.rule.Rate)
		if step < a.Steps-a.Averaged {
			continue
		}
		for i, value := range a.lambda {
			a.mean[i] += value / float64(a.Averaged)
		}
	}
	a.flatten(a.mean, a.nearBackbone())
	a.flatten(a.lambda, a.nearBackbone())
	level := bestLevel(a.p, a.mean)
	for i, limits := range a.p.Limits {
		a.mean[i] -= level
		a.lambda[i] = limits.Clamp(a.lambda[i] - level)
	}
	return a.evaluate()
}

// restart goes on from the best multipliers.
func (a *Ascent) restart() error {
	copy(a.mean, a.Best.Lambda)
	err := a.evaluate()
	a.startFromMean()
	return err
}

func (a *Ascent) startFromMean() {
	copy(a.lambda, a.mean)
	a.stepper.Forget(a.lambda)
	a.peak = a.value
}

// measureDrift returns how far the multipliers of neighbours have moved apart
// since the last pricing, in units of the cost scale.
func (a *Ascent) measureDrift() float64 {
	total, edges := 0.0, a.candidates.Edges[:a.candidates.Backbone()]
	for _, e := range edges {
		moved := (a.mean[e.U] - a.pricedAt[e.U] - a.mean[e.V] + a.pricedAt[e.V]) / a.Scale[e.U]
		total += moved * moved
	}
	return math.Sqrt(total / float64(len(edges)+1))
}

func (a *Ascent) evaluate() (err error) {
	a.solution, err = a.oracle.Solve(oracle.Subproblem{Graph: a.candidates}, a.mean)
	if err == nil {
		a.value = a.solution.Value
	}
	return err
}

func (a *Ascent) evaluateAndPrice(ctx context.Context, keep []graph.Edge) error {
	if err := a.evaluate(); err != nil {
		return err
	}
	return a.price(ctx, keep)
}

// price renews the candidates at mean but for the good ones, and certifies its bound.
func (a *Ascent) price(ctx context.Context, keep []graph.Edge) error {
	if !a.p.Dense() {
		return a.priceBeside(ctx, keep)
	}
	a.core.ids = a.near(a.width*max(a.Core.KeptReach, a.Core.Drifts*a.drift), a.core.ids)
	good := make([]graph.Edge, len(a.core.ids))
	for k, id := range a.core.ids {
		good[k] = a.candidates.Edges[id]
	}
	return a.priceBeside(ctx, good, keep)
}

// priceBeside is price with no old candidates but those of the lists.
func (a *Ascent) priceBeside(ctx context.Context, keep ...[]graph.Edge) error {
	defer func(start time.Time) { a.pricingTime = time.Since(start) }(time.Now())
	if a.gaps && a.rule.Rate >= a.Coarse.GapRate {
		if err := a.flattenAcrossGaps(ctx); err != nil {
			return err
		}
	}
	numeric.SnapAll(a.mean, 0, a.Digits)
	g, err := a.Pricer.Listing(ctx, a.lists(), a.mean, keep...)
	if err != nil {
		return err
	}
	a.candidates, a.pricedAt = g, slices.Clone(a.mean)
	if err := a.evaluate(); err != nil {
		return err
	}
	bound, _ := a.solution.Bound()
	if math.IsNaN(bound) {
		return errors.New("internal error: the Lagrangian bound is not a number")
	}

	if bound > a.Best.Bound {
		a.Best = Certificate{bound, a.pricedAt, a.solution.Tree(), g}
	}
	return nil
}
