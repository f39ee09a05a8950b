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
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/knob"
	"github.com/mdfmst/mdfmst/internal/oracle"
	"github.com/mdfmst/mdfmst/internal/pricing"
	"github.com/mdfmst/mdfmst/internal/problem"
)

var (
	kRate    = knob.F("RATE", 0.05)
	kSteps   = knob.I("STEPS", 30)
	kDecay   = knob.F("DECAY", 0.7)
	kHold    = knob.F("HOLD", 0.02)
	kEnd     = knob.F("END", 1e-4)
	kCore    = knob.F("CORE", 20)
	kCoreMin = knob.F("COREMIN", 0.1)
	kFix     = knob.I("FIX", 1)
	kAvg     = knob.I("AVG", 0)
	kDrift   = knob.F("DRIFT", 0.3)
	kDR      = knob.F("DR", 1)
	kBack    = knob.F("BACK", 1)
	kUp      = knob.F("UP", 3)
	kNewton  = knob.F("NEWTON", 0.03)
	kNR      = knob.F("NR", 2)
	kNM      = knob.F("NM", 0)
	kWarm    = knob.F("WARM", 0.002)
	kGrow    = knob.F("GROW", 0.3)
	kMaxRate = knob.F("MAXRATE", 0.05)
	kV       = knob.I("V", 0)
)

// Ascent is a climb in progress. It is not safe for concurrent use.
type Ascent struct {
	// Bound is the best certified bound so far, and Best its multipliers, all
	// at least zero. Best is replaced, never changed.
	Bound float64
	Best  []float64
	// Graph holds the candidate edges. It is replaced, never changed.
	Graph *problem.Graph
	// Scale is the result of Scales.
	Scale []float64
	// Tree is the oracle's tree at Best.
	Tree []problem.Edge

	p       *problem.Problem
	pricer  *pricing.Pricer
	oracle  *oracle.Oracle
	stepper *Stepper
	random  *rand.Rand

	lambda, mean []float64
	pricedAt     []float64
	value        float64 // at mean, on Graph
	peak         float64
	rate         float64
	totalScale   float64
	penalties    oracle.Penalties
	states       []oracle.State
	rounds       int
}

// Start prices the given multipliers, or zeros for nil. The problem must have
// no Obstacle.
func Start(ctx context.Context, p *problem.Problem, pricer *pricing.Pricer, lambda []float64, seed uint64) (*Ascent, error) {
	a := &Ascent{
		p: p, pricer: pricer, oracle: oracle.New(p.MinDegree), random: rand.New(rand.NewPCG(seed, 1)),
		Bound: math.Inf(-1), lambda: make([]float64, p.C), mean: make([]float64, p.C), rate: kRate,
	}
	if err := a.price(ctx, nil); err != nil {
		return nil, err
	}
	a.Scale = Scales(p, a.Graph)
	for _, scale := range a.Scale {
		a.totalScale += scale
	}
	a.stepper = NewStepper(a.Scale, p.Tight())
	if len(lambda) > 0 && slices.Max(lambda) > 0 {
		cold := a.Bound
		copy(a.lambda, lambda)
		copy(a.mean, lambda)
		a.evaluate()
		if err := a.price(ctx, nil); err != nil {
			return nil, err
		}
		if a.Bound > cold {
			a.rate = kWarm
		} else {
			a.retreat()
		}
	}
	a.peak = a.value
	return a, nil
}

// Done reports whether further rounds would gain next to nothing.
func (a *Ascent) Done() bool { return a.rate < kEnd || a.rounds > 400 }

// Rate returns the step size, as a share of the cost scale.
func (a *Ascent) Rate() float64 { return a.rate }

// Round takes some steps, and prices again if they went far.
func (a *Ascent) Round(ctx context.Context, keep []problem.Edge) error {
	a.loadCore()
	clear(a.mean)
	steps := kSteps
	short := make([]float64, a.p.C)
	averaged := steps * 2 / 3
	for step := range steps {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		a.oracle.Solve(a.lambda)
		a.stepper.Step(a.lambda, a.oracle.Shortfall, a.rate)
		if step >= steps-averaged {
			for i, value := range a.lambda {
				a.mean[i] += value / float64(averaged)
				short[i] += float64(a.oracle.Shortfall[i]) / float64(averaged)
			}
		}
	}
	if kNewton > 0 {
		length := min(kNewton, kNR*a.rate)
		for i, change := range a.stepper.Field(a.lambda, short) {
			a.lambda[i] += length * change
			a.mean[i] += length * change * kNM
			if !a.p.Tight() {
				a.mean[i] = max(0, a.mean[i])
			}
		}
	}
	free := a.oracle.FreeEdges()
	a.rounds++
	a.lower()
	if kAvg > 0 {
		copy(a.lambda, a.mean)
	}
	drift := a.drift()
	a.evaluate()
	before := a.value
	if drift > min(kDrift, kDR*math.Sqrt(a.rate)) || a.rate*kDecay < kEnd {
		if err := a.price(ctx, keep); err != nil {
			return err
		}
	}
	gain := a.value - a.peak
	if kV > 0 {
		fmt.Printf("r%d rate %.5f val %.3f (%.3f) gain/ %.4f drift %.2f free %d/%d best %.3f\n", a.rounds, a.rate, a.value, before-a.value, gain/a.rate/a.totalScale, drift, free, len(a.Graph.Edges), a.Bound)
	}
	a.peak = max(a.peak, a.value)
	lost := (before - a.value) / a.totalScale
	switch {
	case a.Bound-a.value > kBack*a.rate*a.totalScale:
		a.retreat()
		a.rate *= kDecay
	case lost*kUp > a.rate && a.rate < kRate/4:
		a.peak = a.value
		a.rate = min(kRate/4, lost*kUp)
	case gain < kHold*a.rate*a.totalScale:
		a.rate *= kDecay
	case gain > kGrow*a.rate*a.totalScale:
		a.rate = min(kMaxRate, a.rate/kDecay)
	}
	return nil
}

// retreat goes back to the best multipliers.
func (a *Ascent) retreat() {
	copy(a.lambda, a.Best)
	copy(a.mean, a.Best)
	a.stepper.Forget()
	a.evaluate()
	a.peak = a.value
}

// lower shifts λ until its least value is zero, which adds β times the shift to L.
func (a *Ascent) lower() {
	shift := slices.Min(a.mean)
	for i := range a.mean {
		a.mean[i] -= shift
		a.lambda[i] -= shift
		if !a.p.Tight() {
			a.lambda[i] = max(0, a.lambda[i])
		}
	}
}

// drift measures how far the keys of rival edges have moved apart since the
// last pricing, in units of the cost scale.
func (a *Ascent) drift() float64 {
	total, edges := 0.0, a.Graph.Edges[:a.Graph.Backbone()]
	for _, e := range edges {
		moved := (a.mean[e.U] - a.pricedAt[e.U] - a.mean[e.V] + a.pricedAt[e.V]) / a.Scale[e.U]
		total += moved * moved
	}
	return math.Sqrt(total / float64(len(edges)+1))
}

func (a *Ascent) evaluate() {
	a.oracle.Load(a.Graph, nil, nil)
	a.value = a.oracle.Solve(a.mean)
	a.oracle.Penalties(a.mean, &a.penalties)
}

func (a *Ascent) price(ctx context.Context, keep []problem.Edge) error {
	var good []problem.Edge
	if a.Graph != nil && a.p.Complete() {
		for id, e := range a.Graph.Edges {
			if a.penalties.InTree[id] || a.penalties.Rise[id] < 0.5*a.Scale[e.U] {
				good = append(good, e)
			}
		}
	}
	g, err := a.pricer.Candidates(ctx, a.mean, good, keep)
	if err != nil {
		return err
	}
	if !a.oracle.Load(g, nil, nil) {
		return errors.New("the graph has no spanning tree with terminals as leaves")
	}
	a.Graph, a.pricedAt = g, slices.Clone(a.mean)
	a.evaluate()
	if bound := a.oracle.Certify(a.mean); bound > a.Bound {
		a.Bound, a.Best, a.Tree = bound, a.pricedAt, a.oracle.Tree()
	}
	return nil
}

// loadCore leaves free only the edges that the next steps might flip.
func (a *Ascent) loadCore() {
	reach := kCore*a.rate + kCoreMin
	a.states = oracle.Resize(a.states, len(a.Graph.Edges))
	for id, e := range a.Graph.Edges {
		a.states[id] = oracle.Free
		if a.penalties.Rise[id] > reach*a.Scale[e.U] && (kFix > 0 || !a.penalties.InTree[id]) {
			a.states[id] = a.penalties.Side(id)
		}
	}
	a.oracle.Load(a.Graph, a.states, nil)
	a.stepper.Regroup(a.Graph, func(id int) bool {
		return a.penalties.InTree[id] || a.penalties.Rise[id] < 0.3*a.Scale[a.Graph.Edges[id].U]
	}, a.lambda, a.random)
}
