package ascent

import "github.com/mdfmst/mdfmst/internal/problem"

// Parameters sets every mechanism of a climb. A rate is a step size, and a reach
// a reduced cost, as a share of the cost scale. Where a zero switches a mechanism
// off, the comment ends with what it then costs.
type Parameters struct {
	Schedule
	// A round takes Steps, and its outcome is the mean of the last Averaged.
	Steps, Averaged int
	// WarmRate goes on from an earlier run's multipliers.
	WarmRate float64
	// The candidates are priced again once λ has drifted by Drift, or by
	// DriftPerRoot times the square root of the rate.
	Drift, DriftPerRoot float64

	// An edge is free in the core within CoreReach, plus so many steps and drifts.
	CoreReach, CoreSteps, CoreDrifts float64
	// A candidate within KeptReach, or CoreDrifts, survives a pricing.
	KeptReach float64
	// A pricing that takes away more than a unit multiplies all reaches by Widening,
	// up to Widest. Any other divides them by Narrowing.
	Widening, Narrowing, Widest float64
	// Noise disturbs the core's costs by so many steps, so that tied edges give way
	// one by one. Zero: steps overshoot among ties.
	Noise float64

	// A coarse problem has one central for every Shrinkage. Its climb ends at CoarseRate, or after
	// CoarseRounds and as many more as take CoarseWork vertices. Zero: slow on tight maps.
	Shrinkage, CoarseRounds, CoarseWork int
	CoarseRate                          float64
	// Where there is no far field to build, rounds take this share of their steps, and Hold
	// is divided by it. Zero: a third more time on large, loose maps.
	LocalShare float64
	// FlattenSweeps bounds the work of flatten. Zero: a weak bound along roads.
	FlattenSweeps int
}

const (
	// Beyond largeProblem vertices the last thousandths of a percent of the bound
	// would take as long as all the rest.
	largeProblem, briskDecay = 15_000, 0.48
	// With up to fewEdges for each vertex, L has long, narrow ridges.
	fewEdges = 5
)

// ParametersFor returns the parameters that suit a problem.
func ParametersFor(p *problem.Problem) Parameters {
	s := Schedule{First: 0.24, Last: 1e-4, Decay: 0.6, Rounds: 300, Hold: 0.06, Grow: 0.27, EarlyRounds: 50, Recovery: 9}
	localShare := 0.0
	if p.N > largeProblem {
		s.Decay, s.Last, s.EarlyRounds, localShare = briskDecay, 8e-4, 0, 0.5
	} else if !p.Dense() && p.EdgeCount() <= fewEdges*int64(p.N) {
		s.Decay, s.Last, s.Rounds, s.Hold, s.EarlyRounds = 0.93, 2e-4, 400, 0.002, 0
	}
	return Parameters{
		Schedule: s, Steps: 24, Averaged: 20, WarmRate: 0.002, Drift: 0.25, DriftPerRoot: 1.4,
		CoreReach: 0.07, CoreSteps: 4.5, CoreDrifts: 0.9, KeptReach: 0.25, Widening: 3, Narrowing: 1.3, Widest: 30, Noise: 1.5,
		Shrinkage: 7, CoarseRounds: 5, CoarseWork: 40_000, CoarseRate: 0.013, LocalShare: localShare, FlattenSweeps: 3,
	}
}
