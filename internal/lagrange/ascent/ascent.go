// Package ascent searches for the multipliers that give the best Lagrangian
// bound.
//
// Steps are taken on a small core of the edges, where the oracle's value may
// lie above the true L(λ). Only a value priced on the whole graph is reported
// as a bound; see package oracle for why that one is valid.
package ascent

import (
	"cmp"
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
	// A deadline is near when there is time for fewer than so many pricings.
	lastPricings = 4
	// certifiedDigits is how many binary digits the largest multiplier of a
	// bound keeps. That loses nothing that shows, and spares the checker long numbers.
	certifiedDigits = 44
)

// Priced is a set of multipliers with its certified bound. It never changes.
type Priced struct {
	Bound  float64
	Lambda []float64
	Tree   []graph.Edge // the oracle's
	Graph  *graph.Graph // the candidate edges, which hold the tree
}

// Ascent is a climb in progress. It is not safe for concurrent use.
type Ascent struct {
	Parameters
	Best   Priced
	Scale  []float64 // see Scales
	Pricer *pricing.Pricer

	p          *problem.Problem
	oracle     *oracle.Oracle
	stepper    *Stepper
	rule       Rule
	random     *rand.Rand
	totalScale float64
	lopsided   bool

	lambda      []float64
	mean        []float64 // of λ over a round's last steps, which evens out the jitter
	pricedAt    []float64
	value, peak float64 // at mean on the watched edges, and the best such value
	drift       float64
	pricingTime time.Duration

	candidates *graph.Graph // from the last pricing
	watched    *graph.Graph // those that might matter before the next
	core       core
	width      float64 // multiplies the reaches while pricing keeps finding much better edges

	solution *oracle.Solution
	reduced  oracle.ReducedCosts // at mean on watched
}

// Start prices λ = 0. The problem must have no Infeasibility.
func Start(ctx context.Context, p *problem.Problem, parameters Parameters, threads int, seed uint64) (*Ascent, error) {
	a := &Ascent{
		Parameters: parameters, Best: Priced{Bound: math.Inf(-1)}, Pricer: pricing.New(p, threads), p: p, oracle: oracle.New(p).WithThreads(threads),
		rule: Rule{Schedule: parameters.Schedule, Rate: parameters.First}, random: rand.New(rand.NewPCG(seed, 1)),
		lambda: make([]float64, p.C), mean: make([]float64, p.C), width: 1,
	}
	if err := a.price(ctx, nil); err != nil {
		return nil, err
	}
	a.Scale = Scales(p, a.candidates)
	a.stepper, a.totalScale, a.peak = NewStepper(p, a.Scale), floats.Sum(a.Scale), a.value
	if a.lopsided = lopsided(p, a.solution.Shortfall); a.lopsided {
		// Most of the cost is then in long edges, which the scales do not see. Gains are
		// measured against that cost, and the finer devices would only slow the climb.
		a.totalScale = max(a.totalScale, (a.Best.Bound-p.MinCost*float64(p.N-1))/5)
		a.rule.Last, a.rule.Recovery = max(a.rule.Last, 1e-3), 0
	}
	return a, nil
}

// lopsided reports whether many terminals hang on a few centrals in the tree at λ = 0,
// while many centrals lack degree. Terminals then lie far from the centrals that need them.
func lopsided(p *problem.Problem, shortfall []int32) bool {
	const crowd = 30 // a central with so many more edges than it needs has drawn them from afar
	crowded, lacking := 0, 0
	for _, short := range shortfall {
		if short < -crowd {
			crowded -= int(short)
		}
		lacking += int(max(0, short))
	}
	return 20*crowded > p.N && 4*lacking > p.C
}

// Done reports whether further rounds would gain next to nothing.
func (a *Ascent) Done() bool { return a.rule.Done() }

// Resume moves to the given multipliers if they are better than the best.
func (a *Ascent) Resume(ctx context.Context, lambda []float64) error {
	return a.jump(ctx, lambda, a.WarmRate, nil)
}

func (a *Ascent) jump(ctx context.Context, lambda []float64, rate float64, keep []graph.Edge) error {
	if numeric.Largest(lambda) == 0 {
		return nil
	}
	before := a.Best.Bound
	copy(a.mean, lambda)
	if err := cmp.Or(a.evaluate(), a.price(ctx, keep)); err != nil {
		return err
	}
	if a.Best.Bound > before {
		a.rule.Rate, a.rule.Round = rate, a.rule.Round+1
	}
	return a.restart()
}

// Round takes some steps, and prices again if they went far. The edges of keep
// stay among the candidates; a solution there keeps their bound finite.
func (a *Ascent) Round(ctx context.Context, keep []graph.Edge) error {
	if a.rule.Round++; a.rule.Round == 1 {
		return a.jumpToCoarse(ctx)
	}
	if err := a.takeSteps(ctx); err != nil {
		return err
	}
	onCandidates, unit := a.value, a.rule.Rate*a.totalScale
	a.drift = a.measureDrift()
	priced := a.drift > min(a.Drift, a.DriftPerRoot*math.Sqrt(a.rule.Rate)) || a.value > a.Best.Bound && a.nearDeadline(ctx)
	if priced {
		if err := a.price(ctx, keep); err != nil {
			return err
		}
		if onCandidates-a.value > unit {
			a.width = min(a.Widest, a.width*a.Widening)
		} else {
			a.width = max(1, a.width/a.Narrowing)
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
	a.flatten(a.mean)
	a.flatten(a.lambda)
	level := bestLevel(a.p, a.mean)
	for i, limits := range a.p.Limits {
		a.mean[i] -= level
		a.lambda[i] = limits.Clamp(a.lambda[i] - level)
	}
	return a.evaluate()
}

// restart goes on from the best multipliers.
func (a *Ascent) restart() error {
	copy(a.lambda, a.Best.Lambda)
	copy(a.mean, a.Best.Lambda)
	a.stepper.Forget(a.lambda)
	a.watched = a.candidates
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

	if a.candidates != nil && a.p.Dense() {
		a.core.ids = a.near(a.width*max(a.KeptReach, a.CoreDrifts*a.drift), a.core.ids)
		good = make([]graph.Edge, len(a.core.ids))
		for k, id := range a.core.ids {
			good[k] = a.watched.Edges[id]
		}
	}
	numeric.SnapAll(a.mean, 0, certifiedDigits)
	g, err := a.Pricer.Candidates(ctx, a.mean, good, keep)
	if err != nil {
		return err
	}
	a.candidates, a.watched, a.pricedAt = g, g, slices.Clone(a.mean)
	if err := a.evaluate(); err != nil {
		return err
	}
	bound, _ := a.solution.Bound()
	if math.IsNaN(bound) {
		return errors.New("internal error: the Lagrangian bound is not a number")
	}

	if bound > a.Best.Bound {
		a.Best = Priced{bound, a.pricedAt, a.solution.Tree(), g}
	}
	return nil
}
