package ascent

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/sizes"
)

// Parameters sets every mechanism of a climb. A rate is a step size, and a reach
// a reduced cost, as a share of the cost scale. Where a zero switches a mechanism
// off, the comment ends with what it then costs.
type Parameters struct {
	Schedules Schedules
	Scaling   Scaling
	Stepping  Stepping
	Core      Core
	Coarse    Coarse
	Tiles     Tiling

	// A round takes Steps, and its outcome is the mean of the last Averaged.
	Steps, Averaged int
	// The candidates are priced again once λ has drifted by Drift, or by
	// DriftPerRoot times the square root of the rate.
	Drift, DriftPerRoot float64
	// They are also priced once the steps have gained GoalShare of what the caller's goal lacks, and
	// when a deadline leaves time for fewer than LastPricings.
	GoalShare, LastPricings float64
	// The multipliers of a bound keep so many binary Digits. That loses nothing that shows, and spares the checker long numbers.
	Digits int
	// FlattenSweeps bounds the work of flatten. Zero: a weak bound along roads.
	FlattenSweeps int
}

// Core says which edges a round's steps see.
type Core struct {
	// An edge is free in the core within Reach, plus so many Steps and Drifts.
	Reach, Steps, Drifts float64
	// A pricing keeps the candidates within KeptReach, or so many Drifts.
	KeptReach float64
	// EdgesPerVertex bounds each of these sets.
	EdgesPerVertex float64
	// A pricing that takes away more than a unit multiplies all reaches by Widening,
	// up to Widest. Any other divides them by Narrowing.
	Widening, Narrowing, Widest float64
	// Noise disturbs the costs by so many steps, so that tied edges give way
	// one by one. Zero: steps overshoot among ties.
	Noise float64
}

// Coarse says when and how the far field of λ is found on a smaller problem.
type Coarse struct {
	// That has one central for every Shrinkage. Zero: slow on tight maps.
	Shrinkage int
	// Below Fewest centrals, steps reach across the map anyway.
	Fewest int
	// There is a far field if blocks of Block centrals lack terminals for Imbalance of their centrals.
	Block     int
	Imbalance float64
	// A coarse problem must save this share of the centrals. If merging those at one place does, no others are merged.
	Saving float64
	// A group keeps KeptTerminals times the square root of the terminals that could cancel. Before tiles
	// on a map without gaps, KeptForTiles gives a truer far field.
	KeptTerminals, KeptForTiles float64
	// A problem is lopsided if CrowdedShare of its vertices hang on centrals with a Crowd of edges more than they
	// need, and the others lack LackingShare of an edge on average. Its gains are measured against LongShare of its cost.
	Crowd                                 int32
	CrowdedShare, LackingShare, LongShare float64
	// A lifted λ rises with distance by at most Steepest. At 1 a central would draw every edge of its lower neighbour.
	Steepest float64
	// Ridge keeps a slope that is fitted along a road from being wild across it.
	Ridge float64
	// Each coarse edge within a reach gives up to LiftCopies edges: RepeatsReach where only centrals at one place were merged.
	RepeatsReach float64
	LiftCopies   int
	// A map has gaps if edges beyond GapScales hold GapShare of its backbone's cost. No short list of near edges crosses those, so
	// the tiles get the coarse edges within GapReach, and all reaches start GapWidth times as wide after them.
	GapScales, GapShare, GapReach, GapWidth float64
	// At rates from GapRate on, λ is flattened across the gaps too.
	GapRate float64
}

// Tiling says how λ is learnt tile by tile. What it must learn first is local, so a part of the
// map will do for that, and such a part stays in one core's cache. Package sizes has the size of a tile.
type Tiling struct {
	// A tile's halo reaches so many Hops along the candidates, and the last of those keeps its multipliers.
	Hops int
	// A sparse graph is tiled only if at most this share of its backbone is Crossing between tiles.
	Crossing float64
	// It takes Steps at a rate that falls from First to Last, and its outcome is the mean of the last Averaged.
	// Zero: far slower on large maps.
	Steps, Averaged int
	First, Last     float64
	// The core is chosen again after StepsPerCore. It has the edges within Reach, plus ReachSteps.
	StepsPerCore      int
	Reach, ReachSteps float64
	// Keys are rounded to a grid that spans at least GridScales on either side.
	GridScales float64
	// The candidates must last for all the steps, so there are more than usual: Lists from λ = 0, and FarLists from a far field.
	Lists, FarLists sizes.Lists
}

func (t *Tiling) rate(step int) float64 {
	return t.First * math.Pow(t.Last/t.First, float64(step)/float64(t.Steps-1))
}

// Defaults are the parameters of every run.
var Defaults = Parameters{
	Schedules: Schedules{
		Usual: Schedule{
			First: 0.24, Last: 1e-4, Decay: 0.6, Rounds: 300, Hold: 0.06, Grow: 0.27, EarlyRounds: 50, EarlyHold: 0.005,
			Recovery: 9, MostRecovery: 0.25, FullRecovery: 0.2,
		},
		Patient: Schedule{
			First: 0.24, Last: 2e-4, Decay: 0.93, Rounds: 400, Hold: 0.002, Grow: 0.27,
			Recovery: 9, MostRecovery: 0.25, FullRecovery: 0.2,
		},
		LargeFrom: 15_000, FewEdges: 5, LargeLast: 8e-4, LopsidedLast: 1e-3,
		CoarseDecay: 0.48, CoarseLast: 0.013, CoarseRounds: 5, CoarseWork: 40_000,
		AfterWarmStart: 0.002, AfterRepeats: 0.0002, AfterLopsided: 0.024, AfterTiles: 0.012, AfterFarTiles: 0.035, AfterGaps: 0.06,
	},
	Scaling: Scaling{NearEdges: 6, Least: 0.25, Most: 16},
	Stepping: Stepping{
		Inertia: 0.7, Memory: 0.95, Clip: 0.36, GroupWeight: 3, TieReach: 0.4, GroundTies: 4,
		WideRange: 1e4, LongStreak: 40, StepsPerDoubling: 4, MostDoublings: 40,
	},
	Core: Core{
		Reach: 0.07, Steps: 4.5, Drifts: 0.9, KeptReach: 0.25, EdgesPerVertex: 25,
		Widening: 3, Narrowing: 1.3, Widest: 30, Noise: 1.5,
	},
	Coarse: Coarse{
		Shrinkage: 7, Fewest: 100, Block: 64, Imbalance: 0.01, Saving: 0.2, KeptTerminals: 1.5, KeptForTiles: 1.9,
		Crowd: 30, CrowdedShare: 0.05, LackingShare: 0.25, LongShare: 0.2, Steepest: 0.98, Ridge: 0.01, RepeatsReach: 0.05, LiftCopies: 8,
		GapScales: 8, GapShare: 0.03, GapReach: 0.3, GapWidth: 3, GapRate: 0.1,
	},
	Tiles: Tiling{
		Hops: 4, Crossing: 0.05, Steps: 60, Averaged: 10, First: 0.25, Last: 0.01, StepsPerCore: 8, Reach: 0.15, ReachSteps: 3, GridScales: 2048,
		Lists:    sizes.Lists{CentralsPerCentral: 10, CentralsPerTerminal: 5, TerminalsPerCentral: 5},
		FarLists: sizes.Lists{CentralsPerCentral: 16, CentralsPerTerminal: 10, TerminalsPerCentral: 10},
	},
	Steps: 24, Averaged: 20, Drift: 0.25, DriftPerRoot: 1.4, GoalShare: 0.5, LastPricings: 4, Digits: 44, FlattenSweeps: 3,
}
