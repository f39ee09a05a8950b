// Package run holds what the stages of one solve share: its settings, its
// incumbent, its clock and its notices.
package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run/incumbent"
)

// The phases of a run.
const (
	PhaseBound  = "bound"
	PhaseRepair = "repair"
	PhasePrune  = "prune"
	PhaseFinish = "finish"
)

// The reasons for which a stage can give up.
var (
	ErrMemory    = errors.New("the pruned model is too large for memory")
	ErrNumerical = errors.New("numerical trouble")
)

// ErrWorkDone ends a run that has had its Settings.Work.
var ErrWorkDone = errors.New("the turn is over")

// maxThreads is beyond any gain, and bounds the memory that workers take.
const maxThreads = 256

// Settings configures a run. The zero value works.
type Settings struct {
	Threads     int
	Seed        uint64
	Gap         float64
	Enough      *float64     // if set, a bound that reaches it ends the run
	Start       []graph.Edge // any edges; their costs are ignored
	Multipliers []float64    // one for each central, or nil
	Record      bool         // keep the evidence of a search, for a proof
	Changed     func()       // called after each improvement; it must not block
	// Work, if positive, ends a search over the hubs once a thread has done so much. A unit is about a nanosecond.
	Work float64
	// TimeLimit, if positive, is a deadline beside any of the context's.
	TimeLimit time.Duration
}

// Run is one solve. Its stages must be called one at a time, but Report may be
// called at any moment.
type Run struct {
	Settings
	Network *problem.Network
	// Problem is the network's, recentred. It is nil where the hubs are to be chosen.
	Problem   *problem.Problem
	Incumbent *incumbent.Incumbent
	// Outer ends when the caller stops the run, and Context also when the
	// incumbent is satisfied.
	Outer, Context context.Context

	caller   context.Context // Outer, without the time limit
	release  context.CancelFunc
	original *problem.Problem // as it was before it was recentred
	goal     problem.Goal
	mutex    sync.Mutex
	report   Report
	since    time.Time // when the current phase began
}

// Report is the state of a run, in the costs of its original problem.
type Report struct {
	incumbent.State
	// Searched is Lower without the costs of given hubs, as a proof has it.
	Searched      float64
	Tolerance     float64
	Infeasibility string
	Phase         string
	Phases        map[string]time.Duration
	Survivors     int // edges after pruning, or -1
	Finishers     []string
	Notices       []string
	// Stop is nil, or why the run ended early: a context's or an incumbent's cause,
	// or the reason for which a stage gave up.
	Stop error
}

// New prepares a run for given hubs. The caller must Close it.
func New(ctx context.Context, p *problem.Problem, settings Settings) (*Run, error) {
	centred := p.Recentred()
	if settings.Enough != nil {
		settings.Enough = new(*settings.Enough - centred.Offset)
	}
	return start(ctx, &Run{Network: p.Network, Problem: centred, original: p, goal: centred}, settings)
}

// For is New for a network of either kind.
func For(ctx context.Context, n *problem.Network, settings Settings) (*Run, error) {
	if n.Given != nil {
		return New(ctx, n.Given, settings)
	}
	return start(ctx, &Run{Network: n, goal: n.Choice}, settings)
}

func start(ctx context.Context, r *Run, settings Settings) (*Run, error) {
	switch {
	case settings.Threads < 0:
		return nil, fmt.Errorf("%d threads: the number cannot be negative", settings.Threads)
	case !(settings.Gap >= 0):
		return nil, fmt.Errorf("gap %v: it must be zero or more", settings.Gap)
	}
	settings.Threads = min(cmp.Or(settings.Threads, runtime.GOMAXPROCS(0)), maxThreads)
	r.Settings, r.caller = settings, ctx
	r.Outer, r.release = ctx, func() {}
	if settings.TimeLimit > 0 {
		r.Outer, r.release = context.WithTimeout(ctx, settings.TimeLimit)
	}
	r.report = Report{Infeasibility: r.goal.Infeasibility(), Phases: map[string]time.Duration{}, Survivors: -1}
	r.Context, r.Incumbent = incumbent.New(r.Outer, r.goal, settings.Gap, settings.Changed)
	if settings.Enough != nil {
		r.Incumbent.StopAt(*settings.Enough)
	}
	if r.report.Infeasibility != "" {
		r.Incumbent.Raise(math.Inf(1), nil)
	}
	return r, nil
}

// Do runs one stage, such as solve.Bound, and returns the final report.
func Do(ctx context.Context, p *problem.Problem, settings Settings, stage func(*Run) error) (Report, error) {
	r, err := New(ctx, p, settings)
	if err != nil {
		return Report{}, err
	}
	defer r.Close()
	err = stage(r)
	return r.Report(), err
}

// Close releases the run's context.
func (r *Run) Close() {
	r.Incumbent.Close()
	r.release()
}

// Stopped reports whether the run has ended or has what it wants.
func (r *Run) Stopped() bool { return r.Context.Err() != nil }

// Perform runs first, which leaves a tree however early the deadline is, and then the rest. An
// interruption waits for neither. Being stopped is no error: the report says why. After
// an error, a panic included, the report still holds the best tree.
func (r *Run) Perform(first func(), rest func() error) error {
	if r.report.Infeasibility != "" {
		return nil
	}
	err := r.awaitUnlessInterrupted(first)
	if err == nil {
		err = parallel.Await(r.Outer, rest)
	}
	r.Enter("")
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		err = nil
	}
	r.edit(func(report *Report) { report.Stop = cmp.Or(report.Stop, context.Cause(r.Context)) })
	if err != nil {
		r.Incumbent.Fail(err)
	}
	return r.Incumbent.State().Fault
}

func (r *Run) awaitUnlessInterrupted(work func()) error {
	ctx, interrupt := context.WithCancel(context.WithoutCancel(r.caller))
	defer interrupt()
	defer context.AfterFunc(r.caller, func() {
		if errors.Is(r.caller.Err(), context.Canceled) {
			interrupt()
		}
	})()
	return parallel.Await(ctx, func() error { work(); return nil })
}

// GiveUp records that the search ends without a proof, for ErrMemory or ErrNumerical.
func (r *Run) GiveUp(reason, detail error) {
	r.Notef("the search stopped without a proof: %v", detail)
	r.edit(func(report *Report) { report.Stop = reason })
}

// NoteModel records the number of edges that a search works on.
func (r *Run) NoteModel(edges int) { r.edit(func(report *Report) { report.Survivors = edges }) }

// NoteFinisher records that a finisher has run.
func (r *Run) NoteFinisher(name string) {
	r.edit(func(report *Report) { report.Finishers = appendNew(report.Finishers, name) })
}

func (r *Run) edit(change func(*Report)) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	change(&r.report)
}

// Notef records something that the user should hear about once.
func (r *Run) Notef(format string, args ...any) {
	notice := fmt.Sprintf(format, args...)
	r.edit(func(report *Report) { report.Notices = appendNew(report.Notices, notice) })
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(slices.Clone(list), item)
}

// Enter charges the time so far to the last phase, and starts the next.
func (r *Run) Enter(phase string) {
	r.edit(func(report *Report) {
		now := time.Now()
		if !r.since.IsZero() {
			report.Phases[report.Phase] += now.Sub(r.since)
		}
		r.since = time.Time{}
		if phase != "" {
			report.Phase, r.since = phase, now
		}
	})
}

// Report returns the state of the run.
func (r *Run) Report() Report {
	r.mutex.Lock()
	report := r.report
	report.Phases = maps.Clone(report.Phases)
	if !r.since.IsZero() {
		report.Phases[report.Phase] += time.Since(r.since)
	}
	r.mutex.Unlock()
	report.State = r.Incumbent.State()
	if report.Tree != nil {
		report.Tolerance = r.goal.ValueUnit().Tolerance(report.Upper, report.Magnitude)
	}
	if r.Problem != r.original {
		r.restoreCosts(&report.State)
	}
	report.Searched = report.Lower
	if r.original != nil && r.Network.DearestHub > 0 {
		r.addHubCosts(&report.State)
	}
	if report.Proved && report.Tree != nil {
		report.Tolerance = max(report.Tolerance, report.Upper-report.Lower)
	}
	return report
}

// addHubCosts adds those of given hubs, which the stages do not see.
func (r *Run) addHubCosts(s *incumbent.State) {
	p, closed := r.original, s.Lower >= s.Upper
	s.Lagrangian, s.Lower = p.WithCharges(s.Lagrangian), r.Network.TotalUnit.RoundUp(p.WithCharges(s.Lower))
	if s.Tree != nil {
		s.Upper, _ = r.Network.Total(s.Tree)
	}
	if closed || s.Lower > s.Upper {
		s.Lower = s.Upper
	}
}

// restoreCosts undoes the recentring.
func (r *Run) restoreCosts(s *incumbent.State) {
	p, closed := r.original, s.Lower >= s.Upper
	down := func(bound float64) float64 {
		if math.IsInf(bound, 0) {
			return bound
		}
		return bound + r.Problem.Offset - 4*numeric.Roundoff*math.Abs(r.Problem.Offset)
	}
	s.Lagrangian = down(s.Lagrangian)
	s.Lower = p.Unit.RoundUp(down(s.Lower))
	if s.Tree == nil {
		return
	}
	s.Tree = slices.Clone(s.Tree)
	for k, e := range s.Tree {
		s.Tree[k] = p.Edge(e.U, e.V)
	}
	s.Upper, s.Magnitude = p.Unit.Total(s.Tree)
	if closed || s.Lower > s.Upper {
		s.Lower = s.Upper
	}
}
