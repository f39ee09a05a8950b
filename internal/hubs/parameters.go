package hubs

import "github.com/mdfmst/mdfmst/internal/primaldual"

// Parameters holds what tunes a search over the hubs. Packages stars and paths have their own.
// Temperatures are shares of the typical cost.
type Parameters struct {
	Root, Node Climb
	// The root takes at least LeastRootRounds. With more than ManyUndecided hubs it goes on for the longer before it branches.
	LeastRootRounds int
	ManyUndecided   float64

	// The trees.

	// Trees get TreeShare of the bounds' work while they improve, and never less than LeastTreeShare of that.
	LeastTreeShare, TreeShare float64
	// A line of attempts gets at least LineWork for each vertex. It ends once doubling its work gained less than Stale of its gap.
	LineWork int
	Stale    float64
	// Each heuristic weighs LeastShare plus its mean score, in which the last attempt has this Freshness.
	LeastShare, Freshness float64
	// A tree within Promising of the best one, as a share, is worth polishing.
	Promising float64
	// A gain of FullGain of the gap scores 1. A miss scores up to MissScore, which falls by 1/e
	// at NearMiss times the gap over the root of the tree's size.
	FullGain, MissScore, NearMiss float64
	// Mending gets MendWork for each vertex, and up to MostMendWork while there is no tree. Rebuilding gets RebuildWork for each link.
	MendWork, MostMendWork, RebuildWork int
	// A tree that was grown gets a move at one in SweepStride of its vertices.
	SweepStride int
	// Annealing starts within a factor of two of Hot, or at Warm after a rounding, and ends at Cold.
	Hot, Warm, Cold float64
	// A rounding gets QuickSweeps. A long annealing has at first FirstSweeps, and each later one
	// Longer times more, up to MostSweeps or MostMoves in all.
	QuickSweeps                                int
	FirstSweeps, Longer, MostSweeps, MostMoves float64
}

// Defaults are the parameters of every run.
var Defaults = Parameters{
	Root:            Climb{Steps: 32, MoreSteps: 4, Reach: 0.5, AscentRounds: 3, Stall: primaldual.Stall{Rounds: 10, Share: 0.05}},
	Node:            Climb{Steps: 80, Reach: 0.2, Stall: primaldual.Stall{Rounds: 2, Share: 0.33}},
	LeastRootRounds: 20, ManyUndecided: 100,
	LeastTreeShare: 0.5, TreeShare: 0.6, LineWork: 20_000, Stale: 0.25,
	LeastShare: 0.02, Freshness: 0.25, Promising: 0.02,
	FullGain: 0.02, MissScore: 0.5, NearMiss: 9,
	MendWork: 10_000, MostMendWork: 300_000, RebuildWork: 20_000, SweepStride: 4,
	Hot: 0.14, Warm: 0.08, Cold: 0.02,
	QuickSweeps: 100, FirstSweeps: 300, Longer: 1.5, MostSweeps: 20_000, MostMoves: 4e8,
}
