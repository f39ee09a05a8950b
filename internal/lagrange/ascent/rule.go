package ascent

import "math"

// Schedule says how the rate changes. The jitter of steps costs about 0.07 times
// the rate times the sum of all scales, so gains and losses are measured in units
// of the rate times that sum.
type Schedule struct {
	// The climb starts at the rate First, and ends below Last or after so many Rounds.
	First, Last, Decay float64
	Rounds             int
	// A round that gains Hold keeps its rate, and one that gains Grow raises it, as far
	// as First. That lets a warm start leave multipliers that no longer fit.
	Hold, Grow float64
	// In the EarlyRounds far less holds the rate. Zero: λ stops short between clusters.
	EarlyRounds int
	// After a pricing the rate is at least Recovery times its loss. Zero: a weak bound among ties.
	Recovery float64
}

// earlyHold is the Hold of the early rounds.
const earlyHold = 0.005

// Rule is the step rule, after that of Held, Wolfe and Crowder:
//
//	rate ← rate · Decay  if gain < Hold · rate
//	rate ← rate / Decay  if gain > Grow · rate
//
// with the gain of a round over the sum of all scales.
type Rule struct {
	Schedule
	Rate  float64
	Round int
}

// Done reports whether further rounds would gain next to nothing.
func (r *Rule) Done() bool { return r.Round >= r.Rounds || r.Rate < r.Last }

// Next sets the rate after a round with this gain.
func (r *Rule) Next(gain float64) {
	hold := r.Hold
	if r.Round < r.EarlyRounds {
		hold = earlyHold
	}
	if gain < hold*r.Rate {
		r.Rate *= r.Decay
	} else if gain > r.Grow*r.Rate {
		r.Rate = max(r.Rate, min(r.First, r.Rate/r.Decay))
	}
}

// Recover raises the rate if it is too small to win back what a pricing took away, and
// reports whether it did. Among ties every pricing finds new edges, so after a fifth
// of the rounds the limit on this falls from First/4 to Last.
func (r *Rule) Recover(loss float64) bool {
	late := max(0, float64(r.Round)/float64(r.Rounds)-0.2) / 0.8
	needed := min(r.First/4*math.Pow(4*r.Last/r.First, late), r.Recovery*loss)
	if needed <= r.Rate {
		return false
	}
	r.Rate = needed
	return true
}
