// Package exact drives the finishers, which take a run from its root to a proof.
package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/mdfmst/mdfmst/internal/exact/formulation"
	"github.com/mdfmst/mdfmst/internal/exact/highs"
	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/separate"
	"github.com/mdfmst/mdfmst/internal/exact/simplex"
	"github.com/mdfmst/mdfmst/internal/lagrange"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/run"
	"github.com/mdfmst/mdfmst/internal/solve"
)

// The finishers.
const (
	Auto    = "auto"
	Builtin = "builtin"
	HiGHS   = "highs"
	Paper   = "paper"
)

// The first model has at most so many edges, and each later one modelGrowth
// times as many. A larger one is mostly edges that a better tree will prune.
const (
	edgesPerVertex = 60
	leastEdges     = 1000
	modelGrowth    = 4
)

// Options chooses a finisher. The zero value works.
type Options struct {
	Finisher     string
	FirstCutOnly bool
	HiGHSPath    string
}

// driver proves one run.
type driver struct {
	Options
	run     *run.Run
	library func() (*highs.Library, error)
	simplex func() linear.Solver
}

func newSimplex() linear.Solver { return simplex.New() }

// Solve takes a run to a proof.
func Solve(r *run.Run, options Options) error {
	options.Finisher = cmp.Or(options.Finisher, Auto)
	if err := options.Check(); err != nil {
		return err
	}
	if options.Finisher == Paper && r.Record {
		return errors.New("the paper finisher takes HiGHS's bounds on trust, so it cannot write a proof; use auto, builtin or highs")
	}
	f := &driver{Options: options, run: r, simplex: newSimplex}
	f.library = sync.OnceValues(func() (*highs.Library, error) { return highs.Find(r.Context, f.HiGHSPath) })
	if f.Finisher == HiGHS || f.Finisher == Paper || f.Finisher == Auto && highs.Explicit(f.HiGHSPath) != "" {
		library, err := highs.Find(context.WithoutCancel(r.Outer), f.HiGHSPath)
		if err != nil {
			return err
		}
		f.library = func() (*highs.Library, error) { return library, nil }
	}
	return f.solve()
}

// Check reports an unknown finisher.
func (o Options) Check() error {
	if !slices.Contains([]string{"", Auto, Builtin, HiGHS, Paper}, o.Finisher) {
		return fmt.Errorf("unknown finisher %q; the finishers are auto, builtin, highs and paper", o.Finisher)
	}
	return nil
}

func (f *driver) solve() error {
	if f.Finisher == Paper {
		return solve.ProveCold(f.run, func() error { return f.giveUpOn(f.finishAsPaper()) })
	}
	return solve.Prove(f.run, func(bounds *lagrange.Stage) error { return f.giveUpOn(f.finish(bounds)) })
}

// giveUpOn turns the errors that are limits of the machine into a notice.
func (f *driver) giveUpOn(err error) error {
	switch {
	case errors.Is(err, pricing.ErrTooMany):
		f.run.GiveUp(run.ErrMemory, run.ErrMemory)
	case errors.Is(err, highs.ErrTrouble) || errors.Is(err, search.ErrPrecision):
		f.run.GiveUp(run.ErrNumerical, err)
	default:
		return err
	}
	return nil
}

// finish searches pruned models until one settles the answer. A model that is
// pruned against an aim below the best tree can only raise the bound to that
// aim, so the next one is larger.
func (f *driver) finish(bounds *lagrange.Stage) error {
	r := f.run
	for limit := edgesPerVertex*r.Problem.N + leastEdges; !r.Stopped(); limit *= modelGrowth {
		r.Enter(run.PhasePrune)
		m := &search.Model{Problem: r.Problem, Incumbent: r.Incumbent, Scale: bounds.Ascent.Scale, Seed: r.Seed}
		limit = min(limit, search.MaxEdges)
		if err := m.Prune(r.Context, bounds.Pricer, limit, search.MaxEdges); err != nil {
			return err
		}
		limit = max(limit, len(m.Graph.Edges))
		r.NoteModel(len(m.Graph.Edges))
		r.Enter(run.PhaseFinish)
		before := r.Incumbent.State().Lower
		if err := f.search(m); err != nil {
			return err
		}
		if limit == search.MaxEdges && r.Incumbent.State().Lower == before && !r.Stopped() {
			return pricing.ErrTooMany
		}
	}
	return nil
}

func (f *driver) finishAsPaper() error {
	r := f.run
	if r.Stopped() {
		return nil
	}
	library, err := f.library()
	if err != nil {
		return err
	}
	r.Enter(run.PhaseFinish)
	r.NoteFinisher(Paper)
	extent := separate.Every
	if f.FirstCutOnly {
		extent = separate.First
	}
	err = formulation.SolveAsPaper(r.Context, r.Problem, r.Incumbent, library, extent)
	if errors.Is(err, formulation.ErrTooLarge) {
		return fmt.Errorf("the paper's method cannot run: %w", err)
	}
	return err
}
