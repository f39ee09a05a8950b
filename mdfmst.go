// Package mdfmst solves the min-degree constrained minimum spanning tree
// problem with fixed centrals and terminals: it finds the cheapest spanning
// tree in which every terminal is a leaf and every central has at least its
// minimum degree.
//
// Build an instance with package instance, and call Solve for a proven optimum
// or Bound for a quick tree and lower bound. Verify checks a result
// independently. The stages can also be called on their own: see the packages
// lagrange, heuristic and exact.
//
// All functions may be called concurrently, also on the same instance.
package mdfmst

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/solve/pipeline"
	"github.com/mdfmst/mdfmst/mst"
)

// Options configures Bound and Solve. The zero value works.
type Options struct {
	// TimeLimit stops the run, as a deadline on its context does. Zero means none.
	TimeLimit time.Duration
	// Gap stops the run once Result.Gap is at most this: 0.01 is one percent.
	Gap float64
	// Threads is how many goroutines may work at once. Zero means one for each
	// CPU. With one, a run that nothing stops early repeats exactly.
	Threads int
	// Seed picks the random choices.
	Seed uint64

	// Start is a tree to start from, such as an earlier result's. Its costs
	// are ignored. If it is a solution, the result is no worse. If not, it is
	// repaired, and a notice says why.
	Start mst.Tree
	// Multipliers are Lagrangian multipliers to start from, such as an earlier
	// result's.
	Multipliers []float64

	// Finisher is how Solve proves the optimum.
	Finisher exact.Finisher
	// FirstCutOnly makes exact.Paper add only the first violated cut in each
	// round, as the earlier method that the paper compares itself with.
	FirstCutOnly bool
	// HiGHSLibrary is the path of HiGHS's shared library. If it is empty, the
	// variable HIGHS_LIBRARY and then the usual places are tried.
	HiGHSLibrary string

	// Progress, if set, is called soon after each improvement, several times a
	// second otherwise, and once at the end. The calls come one at a time from
	// another goroutine, and do not hold the solver up.
	Progress func(Progress)
}

// Progress is the state of a run under way. Values that do not exist yet are
// infinite, as in Result.
type Progress struct {
	Elapsed time.Duration
	// Phase is "bound", "repair", "prune" or "finish".
	Phase                       string
	LowerBound, UpperBound, Gap float64
	Nodes                       int64

	result func() *Result
}

// Result returns all that was known at this point, with the StopReason
// Running. It takes time linear in the number of vertices.
func (p Progress) Result() *Result {
	if p.result == nil {
		return nil
	}
	return p.result()
}

// Bound returns a good solution and a lower bound, quickly and without HiGHS.
// The result's multipliers certify the bound. On a sparse graph it may find no
// solution although there is one.
//
// Being stopped by ctx or a limit is not an error, and neither is an
// infeasible instance: the result says what is known.
func Bound(ctx context.Context, in *instance.Instance, options Options) (*Result, error) {
	return run(ctx, in, options, (*pipeline.Run).Bound)
}

// Solve returns an optimal solution, or proves that there is none.
//
// Being stopped by ctx or a limit is not an error, and neither is an
// infeasible instance: the result says what is known.
func Solve(ctx context.Context, in *instance.Instance, options Options) (*Result, error) {
	return run(ctx, in, options, (*pipeline.Run).Solve)
}

func run(ctx context.Context, in *instance.Instance, options Options, stage func(*pipeline.Run) error) (*Result, error) {
	began := time.Now()
	p, err := bridge.Problem(in)
	if err != nil {
		return nil, err
	}
	settings, err := options.settings(p)
	if err != nil {
		return nil, err
	}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	changed := make(chan struct{}, 1)
	settings.Changed = func() {
		select {
		case changed <- struct{}{}:
		default:
		}
	}
	r, err := pipeline.New(ctx, p, settings)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	finish := func() {}
	if options.Progress != nil {
		finish = watch(changed, func() { options.Progress(newProgress(p, r.Report(), time.Since(began))) })
	}
	err = stage(r)
	if finish(); err != nil {
		return nil, err
	}
	report := r.Report()
	return newResult(p, report, stopReason(report), time.Since(began)), nil
}

func (o Options) settings(p *problem.Problem) (settings pipeline.Settings, err error) {
	if o.TimeLimit < 0 {
		return settings, errors.New("the time limit cannot be negative")
	}
	settings = pipeline.Settings{
		Threads: o.Threads, Seed: o.Seed, Gap: o.Gap,
		Finisher: string(o.Finisher), FirstCutOnly: o.FirstCutOnly, HiGHSPath: o.HiGHSLibrary,
	}
	if settings.Start, err = bridge.EdgesIn(p, o.Start); err == nil {
		settings.Multipliers, err = bridge.MultipliersIn(p, o.Multipliers)
	}
	if err != nil {
		return settings, fmt.Errorf("the warm start does not fit: %w", err)
	}
	return settings, nil
}

// watch calls report after each change and at intervals. The function that it
// returns waits for one last call.
func watch(changed <-chan struct{}, report func()) (finish func()) {
	const interval = 200 * time.Millisecond
	var watcher sync.WaitGroup
	done := make(chan struct{})
	watcher.Go(func() {
		for running := true; running; report() {
			select {
			case <-changed:
			case <-time.After(interval):
			case <-done:
				running = false
			}
		}
	})
	return func() {
		close(done)
		watcher.Wait()
	}
}

func newProgress(p *problem.Problem, report pipeline.Report, elapsed time.Duration) Progress {
	return Progress{
		Elapsed: elapsed, Phase: report.Phase, Nodes: report.Nodes,
		LowerBound: report.Lower, UpperBound: report.Upper, Gap: gap(report),
		result: func() *Result { return newResult(p, report, Running, elapsed) },
	}
}
