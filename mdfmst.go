// Package mdfmst solves the min-degree constrained minimum spanning tree
// problem with fixed centrals and terminals: it finds the cheapest spanning
// tree in which every terminal is a leaf and every central has at least its
// minimum degree. Centrals may also have maximum degrees, and links may be
// required or forbidden.
//
// Build an instance with package instance, and call Solve for a proven optimum
// or Bound for a quick tree and lower bound. Verify checks a result
// independently, and VerifyProof the search behind it too. The stages can also be called on their own: see the packages
// lagrange, heuristic and exact.
//
// All functions may be called concurrently, also on the same instance.
package mdfmst

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	finish "github.com/mdfmst/mdfmst/internal/exact"
	"github.com/mdfmst/mdfmst/internal/hubs"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run"
	"github.com/mdfmst/mdfmst/internal/solve"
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

	// Proof, if set, is given a proof of the result's lower bound or
	// infeasibility when the run ends, for VerifyProof. The search is kept in
	// memory until then. The finisher exact.Paper cannot give one.
	Proof io.Writer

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
	return perform(ctx, in, options, func(r *run.Run) error {
		if r.Network.Choice != nil {
			return hubs.Solve(r, solve.Bound, nil)
		}
		return solve.Bound(r)
	})
}

// Solve returns an optimal solution, or proves that there is none.
//
// Being stopped by ctx or a limit is not an error, and neither is an
// infeasible instance: the result says what is known. An error that comes after
// a tree was found, from Solve or Bound, comes with a result that holds the tree.
func Solve(ctx context.Context, in *instance.Instance, options Options) (*Result, error) {
	prove := func(r *run.Run) error {
		finisher, err := finish.New(r, options.finishing())
		if err != nil {
			return err
		}
		return solve.Prove(r, finisher)
	}
	return perform(ctx, in, options, func(r *run.Run) error {
		if r.Network.Given != nil {
			return prove(r)
		}
		if options.Finisher == exact.Paper {
			return fmt.Errorf("the paper finisher: %w", bridge.ErrChoosing)
		}
		// A missing HiGHS should show now, and not in the midst of the search.
		if _, err := finish.New(r, options.finishing()); err != nil {
			return err
		}
		r.NoteFinisher(finish.Builtin)
		return hubs.Solve(r, prove, prove)
	})
}

func (o Options) finishing() finish.Options {
	return finish.Options{Finisher: string(o.Finisher), FirstCutOnly: o.FirstCutOnly, HiGHSPath: o.HiGHSLibrary}
}

func perform(ctx context.Context, in *instance.Instance, options Options, stage func(*run.Run) error) (*Result, error) {
	began := time.Now()
	p, err := bridge.Network(in)
	if err != nil {
		return nil, err
	}
	settings, err := options.settings(p)
	if err != nil {
		return nil, err
	}
	changed := make(chan struct{}, 1)
	settings.Changed = func() {
		select {
		case changed <- struct{}{}:
		default:
		}
	}
	r, err := run.For(ctx, p, settings)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	stopWatching := func() {}
	if options.Progress != nil {
		stopWatching = watch(changed, func() { options.Progress(newProgress(p, r.Report(), time.Since(began))) })
	}
	err = stage(r)
	stopWatching()
	report := r.Report()
	if err != nil && report.Tree == nil {
		return nil, err
	}
	if err == nil && options.Proof != nil {
		err = report.WriteProofFor(options.Proof, p)
	}
	return newResult(p, report, stopReason(report), time.Since(began)), err
}

func (o Options) settings(p *problem.Network) (settings run.Settings, err error) {
	if o.TimeLimit < 0 {
		return settings, errors.New("the time limit cannot be negative")
	}
	if err := o.finishing().Check(); err != nil {
		return settings, err
	}
	start, errStart := bridge.EdgesIn(p, o.Start)
	lambda, errLambda := bridge.StartingMultipliers(p, o.Multipliers)
	if err := cmp.Or(errStart, errLambda); err != nil {
		return settings, fmt.Errorf("the warm start does not fit: %w", err)
	}
	return run.Settings{Threads: o.Threads, Seed: o.Seed, Gap: o.Gap, Start: start, Multipliers: lambda, Record: o.Proof != nil, TimeLimit: o.TimeLimit}, nil
}

// watch calls report after each change and at intervals. The function that it
// returns waits for one last call.
func watch(changed <-chan struct{}, report func()) (stop func()) {
	const interval = 200 * time.Millisecond
	var watcher sync.WaitGroup
	done := make(chan struct{})
	watcher.Go(func() {
		for running := true; running; {
			select {
			case <-changed:
			case <-time.After(interval):
			case <-done:
				running = false
			}
			report()
		}
	})
	return func() {
		close(done)
		watcher.Wait()
	}
}

func newProgress(p *problem.Network, report run.Report, elapsed time.Duration) Progress {
	return Progress{
		Elapsed: elapsed, Phase: report.Phase, Nodes: report.Nodes,
		LowerBound: report.Lower, UpperBound: report.Upper, Gap: gap(report),
		result: func() *Result { return newResult(p, report, Running, elapsed) },
	}
}
