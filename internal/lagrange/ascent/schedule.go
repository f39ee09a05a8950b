package ascent

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// A rate is a step size as a share of the cost scale. The jitter of steps at
// some rate costs about 0.07 · rate · the sum of all scales, so gains and losses
// are measured in units of rate times that sum. The rate falls geometrically
// whenever a round gains too little, as in the rule of Held, Wolfe and Crowder.
const (
	firstRate = 0.24
	warmRate  = 0.002 // for multipliers from an earlier run

	growGain = 0.27 // a round that gains this raises the rate as far as firstRate,
	leapGain = 1    // and one that gains this raises it beyond

	retreatLoss = 10 // a round that prices so far below the best bound is taken back
	// After a pricing, the rate is at least makeUpRate times the loss, up to highestMakeUp.
	makeUpRate    = 9
	highestMakeUp = firstRate / 4
	warmShare     = 0.2 // of the rounds
)

// schedule says how fast the rate falls, and where the climb ends.
type schedule struct {
	decay, lastRate float64
	maxRounds       int
	// A round that gains holdGain keeps its rate. Just after a decay it needs calmGain,
	// since less jitter alone explains some.
	holdGain, calmGain float64
	// In the first gentleRounds, gentleHold and gentleCalm take their place.
	gentleRounds int
}

// Between clusters λ has far to go, at a small but steady gain. Among ties
// jitter alone gains as much, so such patience must end.
const gentleHold, gentleCalm = 0.005, 0.05

// Beyond briskFrom vertices the last thousandths of a percent of the bound would
// take as long as all the rest.
const briskFrom = 15_000

var (
	thorough = schedule{decay: 0.6, lastRate: 1e-4, maxRounds: 300, holdGain: 0.06, calmGain: 0.15, gentleRounds: 50}
	brisk    = schedule{decay: 0.48, lastRate: 8e-4, maxRounds: 300, holdGain: 0.06, calmGain: 0.15}
	// Where every degree is exact the top is flatter, and a search that follows needs it most.
	careful = schedule{decay: 0.78, lastRate: 1e-4, maxRounds: 300, holdGain: 0.06, calmGain: 0.15, gentleRounds: 50}
	// With few edges to choose from, L has long, narrow ridges.
	patient = schedule{decay: 0.93, lastRate: 2e-4, maxRounds: 400, holdGain: 0.002, calmGain: 0.01}
)

// fewEdges is the number of edges for each vertex up to which a graph needs patience.
const fewEdges = 5

func scheduleFor(p *problem.Problem) schedule {
	switch {
	case p.N > briskFrom:
		return brisk
	case !p.Dense() && p.EdgeCount() <= fewEdges*int64(p.N):
		return patient
	case min(p.Spare, p.Room) == 0:
		return careful
	}
	return thorough
}

// Done reports whether further rounds would gain next to nothing.
func (a *Ascent) Done() bool {
	return a.rounds >= a.maxRounds || a.rate < a.lastRate || a.lopsided && a.rate < lopsidedLastRate
}

// adaptRate is told how much of the candidates' value pricing took away.
func (a *Ascent) adaptRate(lost float64) {
	unit, gain, hold, calm := a.rate*a.totalScale, a.value-a.peak, a.holdGain, a.calmGain
	if a.rounds < a.gentleRounds {
		hold, calm = gentleHold, gentleCalm
	}
	if a.decayed {
		hold = calm
	}
	a.peak, a.decayed = max(a.peak, a.value), false
	switch {
	case a.makeUp(lost):
	case gain < hold*unit:
		a.rate, a.decayed = a.rate*a.decay, true
	case gain > leapGain*unit && !a.lopsided:
		a.rate /= a.decay
	case gain > growGain*unit:
		a.rate = max(a.rate, min(firstRate, a.rate/a.decay))
	}
}

// makeUp raises the rate if it is too small to make up for new edges.
func (a *Ascent) makeUp(lost float64) bool {
	// Among ties every pricing finds new edges. So after a while the limit falls, and the climb ends cool.
	late := max(0, float64(a.rounds)/float64(a.maxRounds)-warmShare) / (1 - warmShare)
	needed := min(highestMakeUp*math.Pow(a.lastRate/highestMakeUp, late), makeUpRate*lost/a.totalScale)
	if needed <= a.rate || a.lopsided {
		return false
	}
	a.rate, a.peak = needed, a.value
	return true
}
