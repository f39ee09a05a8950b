// Package pipeline runs the stages of a solve against one incumbent.
package pipeline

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

	"github.com/mdfmst/mdfmst/internal/exact/highs"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/solve/incumbent"
)

// The phases of a run.
const (
	PhaseBound  = "bound"
	PhaseRepair = "repair"
	PhasePrune  = "prune"
	PhaseFinish = "finish"
)

// The finishers.
const (
	Auto    = "auto"
	Builtin = "builtin"
	HiGHS   = "highs"
	Paper   = "paper"
)

const (
	maxThreads = 256
	// grace is how long a stage may take to notice that it should stop. Only
	// HiGHS's MIP solver is known to take longer; it is then left to end alone.
	grace = 400 * time.Millisecond
)

// Settings configures a run. The zero value works.
type Settings struct {
	Threads      int
	Seed         uint64
	Gap          float64
	Finisher     string
	FirstCutOnly bool
	HiGHSPath    string
	Start        []graph.Edge // any edges; their costs are ignored
	Multipliers  []float64    // one for each central, or nil
	Changed      func()       // called after each improvement; it must not block
}

// Run is one solve. Its stages must be called one at a time, but Report may be
// called at any moment.
type Run struct {
	original  *problem.Problem
	p         *problem.Problem // original, recentred
	settings  Settings
	incumbent *incumbent.Incumbent
	outer     context.Context // ends when the caller stops the run
	ctx       context.Context // also ends when the incumbent is satisfied

	pricer    *pricing.Pricer
	ascent    *ascent.Ascent
	repairers []*repair.Repairer
	library   func() (*highs.Library, error)

	mutex  sync.Mutex
	report Report
	since  time.Time // when the current phase began
}

// Report is the state of a run, in the costs of its original problem.
type Report struct {
	incumbent.State
	Tolerance     float64
	Infeasibility string
	Phase         string
	Phases        map[string]time.Duration
	Survivors     int // edges after pruning, or -1
	Finishers     []string
	Notices       []string
	// Stop is nil, or why the run ended early: a context's or an incumbent's cause,
	// ErrModelTooLarge, or a failure of HiGHS.
	Stop error
}

// New prepares a run. The caller must Close it.
func New(ctx context.Context, p *problem.Problem, settings Settings) (*Run, error) {
	switch {
	case settings.Threads < 0:
		return nil, fmt.Errorf("%d threads: the number cannot be negative", settings.Threads)
	case !(settings.Gap >= 0):
		return nil, fmt.Errorf("gap %v: it must be zero or more", settings.Gap)
	case !slices.Contains([]string{"", Auto, Builtin, HiGHS, Paper}, settings.Finisher):
		return nil, fmt.Errorf("unknown finisher %q; the finishers are auto, builtin, highs and paper", settings.Finisher)
	}
	settings.Threads = min(cmp.Or(settings.Threads, runtime.GOMAXPROCS(0)), maxThreads)
	settings.Finisher = cmp.Or(settings.Finisher, Auto)
	r := &Run{original: p, p: p.Recentred(), settings: settings, outer: ctx}
	r.report = Report{Infeasibility: p.Infeasibility(), Phases: map[string]time.Duration{}, Survivors: -1}
	r.ctx, r.incumbent = incumbent.New(ctx, r.p, settings.Gap, settings.Changed)
	r.library = sync.OnceValues(func() (*highs.Library, error) { return highs.Find(r.ctx, settings.HiGHSPath) })
	if r.report.Infeasibility != "" {
		r.incumbent.Raise(math.Inf(1))
	}
	return r, nil
}

// Do runs one stage, such as (*Run).Solve, and returns the final report.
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
func (r *Run) Close() { r.incumbent.Close() }

// Bound finds multipliers and a good tree.
func (r *Run) Bound() error {
	return r.perform(r.offerFirstTrees, func() error { return r.climb(true) }, r.polish, r.dive)
}

// Climb finds multipliers, and trees only along the way.
func (r *Run) Climb() error {
	return r.perform(r.offerFirstTrees, func() error { return r.climb(true) })
}

// Repair finds a good tree under the multipliers of the settings.
func (r *Run) Repair() error { return r.perform(r.offerFirstTrees, r.start, r.polish, r.dive) }

// Solve goes on to a proof.
func (r *Run) Solve() error {
	finisher, path := r.settings.Finisher, r.settings.HiGHSPath
	if finisher == HiGHS || finisher == Paper || finisher == Auto && highs.Explicit(path) != "" {
		library, err := highs.Find(context.WithoutCancel(r.outer), path)
		if err != nil {
			return err
		}
		r.library = func() (*highs.Library, error) { return library, nil }
	}
	if finisher == Paper {
		return r.perform(r.offerFirstTrees, r.finishAsPaper)
	}
	return r.perform(r.offerFirstTrees, func() error { return r.climb(false) }, r.polish, r.finish)
}

// perform runs stages until one fails or the run is stopped. Being stopped is
// no error: the report says why.
func (r *Run) perform(stages ...func() error) (err error) {
	if r.report.Infeasibility != "" {
		return nil
	}
	done := make(chan error, 1)
	// The first stage is quick, and leaves a tree however early the stop comes.
	if err = stages[0](); err == nil {
		go func() {
			var err error
			for k := 1; k < len(stages) && err == nil; k++ {
				err = stages[k]()
			}
			done <- err
		}()
		select {
		case err = <-done:
		case <-r.outer.Done():
			select {
			case err = <-done:
			case <-time.After(grace):
			}
		}
	}
	r.enter("")
	stop := context.Cause(r.ctx)
	if errors.Is(err, ErrModelTooLarge) || errors.Is(err, highs.ErrTrouble) {
		r.notef("the search stopped without a proof: %v", err)
		stop, err = err, nil
	} else if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		err = nil
	}
	r.edit(func(report *Report) { report.Stop = stop })
	return cmp.Or(r.incumbent.State().Fault, err)
}

func (r *Run) edit(change func(*Report)) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	change(&r.report)
}

func (r *Run) notef(format string, args ...any) {
	notice := fmt.Sprintf(format, args...)
	r.edit(func(report *Report) { report.Notices = appendNew(report.Notices, notice) })
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(slices.Clone(list), item)
}

// enter charges the time so far to the last phase, and starts the next.
func (r *Run) enter(phase string) {
	r.edit(func(report *Report) {
		now := time.Now()
		if !r.since.IsZero() {
			report.Phases[report.Phase] += now.Sub(r.since)
		}
		if r.since = (time.Time{}); phase != "" {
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
	report.State = r.incumbent.State()
	report.Tolerance = r.p.Unit.Tolerance(report.Magnitude)
	if r.p != r.original {
		r.restoreCosts(&report.State)
	}
	return report
}

// restoreCosts undoes the recentring.
func (r *Run) restoreCosts(s *incumbent.State) {
	p, closed := r.original, s.Lower >= s.Upper
	down := func(bound float64) float64 {
		if math.IsInf(bound, 0) {
			return bound
		}
		return bound + r.p.Offset - 4*numeric.Roundoff*math.Abs(r.p.Offset)
	}
	s.Lagrangian = down(s.Lagrangian)
	if s.Lower = down(s.Lower); p.Unit.Resolves(s.Lower) {
		s.Lower = p.Unit.RoundUp(s.Lower)
	}
	if s.Tree == nil {
		return
	}
	s.Tree = slices.Clone(s.Tree)
	for k, e := range s.Tree {
		s.Tree[k] = p.Edge(e.U, e.V)
	}
	if s.Upper, s.Magnitude = p.Unit.Total(s.Tree); closed || s.Lower > s.Upper {
		s.Lower = s.Upper
	}
}
