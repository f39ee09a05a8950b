package mdfmst

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run"
	"github.com/mdfmst/mdfmst/internal/run/incumbent"
	"github.com/mdfmst/mdfmst/mst"
)

// Status says what is known about an instance.
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"    // the tree is proven the cheapest, up to Result.Tolerance
	Feasible   Status = "feasible"   // there is a tree, and no proof
	Infeasible Status = "infeasible" // it is proven that there is no solution
	Unknown    Status = "unknown"    // there is no tree, and no proof
)

// StopReason says why a run ended. Later versions may add reasons.
type StopReason string

// The reasons.
const (
	Proved           StopReason = "proved"            // optimal or infeasible
	Completed        StopReason = "completed"         // Bound did all that it does
	GapReached       StopReason = "gap_reached"       // Options.Gap
	TimeLimit        StopReason = "time_limit"        // Options.TimeLimit, or the context's deadline
	Interrupted      StopReason = "interrupted"       // the context was cancelled
	MemoryLimit      StopReason = "memory_limit"      // the pruned model is too large to search
	NumericalTrouble StopReason = "numerical_trouble" // the proof is beyond the arithmetic, or HiGHS failed and no other finisher was allowed
	Failed           StopReason = "error"             // the result comes with an error
	Running          StopReason = "running"           // the result is a snapshot
)

// Result is the outcome of a run. A bound that does not exist is infinite.
type Result struct {
	Status     Status
	StopReason StopReason
	// Infeasibility says why there is no solution, if Status is Infeasible.
	Infeasibility string

	// Tree is the best solution found, or nil. It has been checked.
	Tree mst.Tree
	// Hubs lists the vertices that are hubs in Tree, given or opened, in rising order.
	Hubs []int
	// Unserved lists the sites that Tree leaves out, in rising order.
	Unserved []int
	// UpperBound is the cost of Tree, of its hubs and of the sites that it leaves out.
	UpperBound float64
	// LowerBound is the best proven bound, rounded up where all costs are
	// multiples of one unit.
	LowerBound float64
	// Gap is UpperBound − LowerBound, over the larger of their absolute values.
	Gap float64
	// Tolerance is how much an optimal Tree may cost above the true optimum. It
	// is zero where costs are multiples of a unit, and otherwise 1e-12 of the
	// sum of the tree's absolute costs, but at most 1e-9 of its cost.
	Tolerance float64

	// LagrangianBound is the unrounded bound before any search.
	LagrangianBound float64
	// Multipliers certify LagrangianBound. There is one for each vertex, zero
	// at terminals, and negative only at centrals with a maximum degree. Where
	// the hubs are chosen there are none, and Options.Proof certifies the bound.
	Multipliers []float64

	// EdgesBeforePruning counts the edges that a solution could use, and
	// EdgesAfterPruning those in the last model searched, or -1 if there was none.
	EdgesBeforePruning, EdgesAfterPruning int64
	// Finishers lists those that ran, and Nodes counts their search nodes.
	Finishers []exact.Finisher
	Nodes     int64
	// Elapsed is the run's duration, and Phases splits it by Progress.Phase.
	Elapsed time.Duration
	Phases  map[string]time.Duration
	// Notices holds what the user should know about the run.
	Notices []string
	// ReadNotices holds what ReadResult ignored or assumed.
	ReadNotices []string

	origin *origin // nil unless it was read
}

func gap(report run.Report) float64 {
	if report.Tree == nil {
		return math.Inf(1)
	}
	return numeric.Gap(report.Lower, report.Upper)
}

func stopReason(report run.Report) StopReason {
	switch stop := report.Stop; {
	case report.Fault != nil:
		return Failed
	case report.Proved:
		return Proved
	case stop == nil:
		return Completed
	case errors.Is(stop, incumbent.ErrGapReached):
		return GapReached
	case errors.Is(stop, context.DeadlineExceeded):
		return TimeLimit
	case errors.Is(stop, run.ErrMemory):
		return MemoryLimit
	case errors.Is(stop, run.ErrNumerical):
		return NumericalTrouble
	}
	return Interrupted
}

func newResult(p *problem.Network, report run.Report, reason StopReason, elapsed time.Duration) *Result {
	r := &Result{
		Status: Unknown, StopReason: reason, Tree: bridge.EdgesOut(p, report.Tree), Hubs: bridge.HubsOut(p, report.Tree), Unserved: bridge.UnservedOut(p, report.Tree),
		UpperBound: report.Upper, LowerBound: report.Lower, Gap: gap(report), Tolerance: report.Tolerance,
		LagrangianBound: report.Lagrangian, Multipliers: bridge.MultipliersOut(p, report.Multipliers),
		EdgesBeforePruning: p.ShownEdgeCount(), EdgesAfterPruning: int64(report.Survivors), Nodes: report.Nodes,
		Elapsed: elapsed, Phases: maps.Clone(report.Phases), Notices: slices.Clone(report.Notices),
	}
	for _, finisher := range slices.Sorted(slices.Values(report.Finishers)) {
		r.Finishers = append(r.Finishers, exact.Finisher(finisher))
	}
	switch {
	case report.Fault != nil && r.Tree == nil:
	case r.Tree != nil && report.Proved && report.Fault == nil:
		r.Status = Optimal
	case r.Tree != nil:
		r.Status = Feasible
	case report.Proved:
		r.Status, r.LowerBound = Infeasible, math.Inf(1)
		r.Infeasibility = report.Infeasibility
		if r.Infeasibility == "" {
			r.Infeasibility = whatSearchRuledOut(p)
		}
	}
	return r
}

// whatSearchRuledOut words an infeasibility that has no plain reason.
func whatSearchRuledOut(p *problem.Network) string {
	switch {
	case p.Choice != nil:
		text := "a complete search found no choice of hubs that joins everything by allowed links and keeps every hub within its limits"
		if cause := p.ForcedOpen(); cause != "" {
			text += ": " + cause
		}
		return text
	case p.HasMaxima() || len(p.Required)+len(p.Forbidden) > 0:
		return "a complete search found no tree of allowed links that has all required ones and keeps every hub within its limits"
	}
	return "no spanning tree on these edges gives every hub its minimum degree with every site a leaf"
}
