package ascent

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/problem"
)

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
	// In the EarlyRounds a gain of EarlyHold holds the rate. Zero: λ stops short between clusters.
	EarlyRounds int
	EarlyHold   float64
	// After a pricing the rate is at least Recovery times its loss. Zero: a weak bound among ties.
	Recovery float64
	// That raises it to at most MostRecovery times First. Among ties every pricing finds new edges, so after
	// FullRecovery of the rounds this limit falls towards Last.
	MostRecovery, FullRecovery float64
}

// Schedules holds all that decides a climb's rates.
type Schedules struct {
	// With up to FewEdges for each vertex L has long, narrow ridges, and the climb is Patient.
	Usual, Patient Schedule
	FewEdges       int64
	// From LargeFrom vertices on, the last thousandths of a percent would take as long as all the rest.
	LargeFrom int
	LargeLast float64
	// On a lopsided problem most of the cost is in long edges, and small steps change little.
	LopsidedLast float64
	// A coarse climb has its own decay. It ends at CoarseLast, or after CoarseRounds and as many more as take CoarseWork vertices,
	// or as many as the finest problem has. No tile can mend a far field that is left unfinished.
	CoarseDecay, CoarseLast  float64
	CoarseRounds, CoarseWork int
	// These are the rates at which a climb goes on from multipliers that were found elsewhere. After any other coarse
	// climb it starts anew. Large steps would tear down the steep field of a lopsided one.
	AfterWarmStart, AfterRepeats, AfterLopsided, AfterTiles, AfterFarTiles, AfterGaps float64
}

// choose returns the schedule for a problem.
func (all *Schedules) choose(p *problem.Problem, coarse, lopsided bool) Schedule {
	s := all.Usual
	switch {
	case p.N > all.LargeFrom:
		s.Last, s.EarlyRounds = all.LargeLast, 0
	case !p.Dense() && p.EdgeCount() <= all.FewEdges*int64(p.N):
		s = all.Patient
	}
	if coarse {
		s.Decay, s.Last, s.Rounds = all.CoarseDecay, all.CoarseLast, all.CoarseRounds+all.CoarseWork/p.N
	}
	if lopsided {
		s.Last, s.Recovery = max(s.Last, all.LopsidedLast), 0
	}
	return s
}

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
		hold = r.EarlyHold
	}
	if gain < hold*r.Rate {
		r.Rate *= r.Decay
	} else if gain > r.Grow*r.Rate {
		r.Rate = max(r.Rate, min(r.First, r.Rate/r.Decay))
	}
}

// Recover raises the rate if it is too small to win back what a pricing took away, and
// reports whether it did.
func (r *Rule) Recover(loss float64) bool {
	late := max(0, float64(r.Round)/float64(r.Rounds)-r.FullRecovery) / (1 - r.FullRecovery)
	most := r.MostRecovery * r.First
	needed := min(most*math.Pow(r.Last/most, late), r.Recovery*loss)
	if needed <= r.Rate {
		return false
	}
	r.Rate = needed
	return true
}
