package ascent

// A rate is a step size as a share of the cost scale. The jitter of steps at
// some rate costs about 0.07 · rate · the sum of all scales, so gains and losses
// are measured in units of rate times that sum. The rate falls geometrically
// whenever a round gains too little, as in the rule of Held, Wolfe and Crowder.
const (
	firstRate = 0.24
	warmRate  = 0.002 // for multipliers from an earlier run

	holdGain = 0.06 // a round that gains this keeps its rate,
	calmGain = 0.15 // or this, if less jitter alone explains a gain;
	growGain = 0.27 // one that gains this raises it as far as firstRate,
	leapGain = 1    // and one that gains this raises it beyond

	retreatLoss = 10 // a round that prices so far below the best bound is taken back
	// After a pricing, the rate is at least makeUpRate times the loss, up to highestMakeUp.
	makeUpRate    = 9
	highestMakeUp = firstRate / 4
)

// schedule says how fast the rate falls, and where the climb ends.
type schedule struct {
	decay, lastRate float64
	maxRounds       int
}

// Beyond briskFrom vertices the last thousandths of a percent of the bound would
// take as long as all the rest.
const briskFrom = 15_000

var (
	thorough = schedule{decay: 0.6, lastRate: 1e-4, maxRounds: 300}
	brisk    = schedule{decay: 0.48, lastRate: 8e-4, maxRounds: 300}
)

// Done reports whether further rounds would gain next to nothing.
func (a *Ascent) Done() bool {
	return a.rounds >= a.maxRounds || a.rate < a.lastRate || a.lopsided && a.rate < lopsidedLastRate
}

// adaptRate is told how much of the candidates' value pricing took away.
func (a *Ascent) adaptRate(lost float64) {
	unit, gain, hold := a.rate*a.totalScale, a.value-a.peak, holdGain
	if a.decayed {
		hold = calmGain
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
	needed := min(highestMakeUp, makeUpRate*lost/a.totalScale)
	if needed <= a.rate || a.lopsided {
		return false
	}
	a.rate, a.peak = needed, a.value
	return true
}
