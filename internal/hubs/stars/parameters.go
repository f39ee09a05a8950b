package stars

import "github.com/mdfmst/mdfmst/internal/primaldual"

// Parameters holds what tunes the search for multipliers. No value of them can make a bound wrong.
// Keys and weights are shares of the typical cost.
type Parameters struct {
	// A star lends the core at most so many SpareArcs beside those that it takes.
	SpareArcs int

	// The steps.

	FirstPace primaldual.Pace
	Balance   primaldual.Balance
	Trust     primaldual.Trust
	// A node starts with at least NodeWeight, since its parent's steps may have come to rest.
	NodeWeight float64
	// A column's scale is LeastScale, plus twice its share, plus up to Near as its key falls from Near to zero.
	LeastScale, Near float64
	// A row's scale is the root of LeastRowScale plus its multiplier.
	LeastRowScale float64

	// The ascent.

	// It runs where RelayShare of the hubs need at most two links, or where costs span WideRange times their finest difference.
	RelayShare, WideRange float64
	// A row of heights is split if that promises SplitGain. All rows together have about HeightsPerVertex at most.
	SplitGain        float64
	HeightsPerVertex int

	// The cuts.

	// A cut counts from LeastViolation.
	LeastViolation float32
	// Flows give the arcs into a hub FirstRoom more in all. That falls by RoomFall when a round finds fewer than
	// FewCuts for each vertex, and so does the mark.
	FirstRoom, RoomFall, FewCuts float64
	// A flow's region has at least FirstRegion hubs at first, and CandidateRegion of that around a candidate.
	// Regions grow while the flows take less than FlowShare of the steps' work.
	FirstRegion, CandidateRegion, FlowShare float64
}

// Defaults are the parameters of every run.
var Defaults = Parameters{
	SpareArcs: 6,
	FirstPace: primaldual.Pace{Weight: 2, Radius: 0.35}, Trust: primaldual.Trust{Plunge: 0.2, Least: 0.3, Most: 2},
	NodeWeight: 0.2, Balance: primaldual.Balance{Ratio: 1.7, Least: 0.002, Most: 50},
	LeastScale: 0.02, Near: 0.3, LeastRowScale: 0.1,
	RelayShare: 0.1, WideRange: 1e4, SplitGain: 0.0002, HeightsPerVertex: 50,
	LeastViolation: 0.02, FirstRoom: 0.08, RoomFall: 0.7, FewCuts: 0.02,
	FirstRegion: 12, CandidateRegion: 0.15, FlowShare: 0.07,
}
