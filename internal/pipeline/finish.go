package pipeline

import (
	"context"
	"errors"
	"fmt"

	"github.com/mdfmst/mdfmst/internal/builtin"
	"github.com/mdfmst/mdfmst/internal/cutplane"
	"github.com/mdfmst/mdfmst/internal/formulation"
	"github.com/mdfmst/mdfmst/internal/highs"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/pricing"
	"github.com/mdfmst/mdfmst/internal/search"
	"github.com/mdfmst/mdfmst/internal/separate"
)

const (
	edgesPerVertex = 30         // of the first model
	maxModelEdges  = 30_000_000 // about 2 GiB for each worker
	// headStart is the work, about in microseconds, that the built-in search
	// does before it shares a single thread with HiGHS.
	headStart = 20_000
)

// ErrModelTooLarge reports that pruning leaves more edges than fit in memory.
var ErrModelTooLarge = errors.New("the pruned model is too large for memory")

// finish searches pruned models until one settles the answer. A model that is
// pruned against an aim below the best tree can only raise the bound to that
// aim, so the next one is larger.
func (r *Run) finish() error {
	for limit := edgesPerVertex*r.p.N + 1000; r.ctx.Err() == nil; limit *= 4 {
		m, err := r.prune(min(limit, maxModelEdges), maxModelEdges)
		if m == nil && err == nil {
			return ErrModelTooLarge
		} else if err != nil {
			return err
		}
		limit = max(limit, len(m.Graph.Edges))
		r.edit(func(report *Report) { report.Survivors = len(m.Graph.Edges) })
		r.enter(PhaseFinish)
		if err := r.search(m); err != nil {
			return err
		}
	}
	return nil
}

// prune returns a model of at most limit edges, lowering its aim as far as that
// takes. Where ties leave too many edges even for an aim at the bound, it
// raises the limit, and returns no model if that passes most.
func (r *Run) prune(limit, most int) (*search.Model, error) {
	r.enter(PhasePrune)
	state := r.board.State()
	floor := min(state.Lower, r.board.Cutoff())
	if r.p.Grain.Unit() == 0 {
		floor += (r.board.Cutoff() - floor) * 1e-12
	}
	for aim, shrink := r.board.Cutoff(), 0.7; ; {
		g, err := r.pricer.Survivors(r.ctx, state.Multipliers, aim, limit)
		switch {
		case err == nil:
			return &search.Model{
				Problem: r.p, Board: r.board, Graph: g, Aim: aim, Lambda: state.Multipliers,
				Bound: state.Lagrangian, Scale: r.ascent.Scale, Seed: r.settings.Seed,
			}, nil
		case !errors.Is(err, pricing.ErrTooMany):
			return nil, err
		case aim > floor:
			aim, shrink = floor+(aim-floor)*shrink, shrink*shrink
		case limit < most:
			aim, shrink, limit = r.board.Cutoff(), 0.7, min(4*limit, most)
		default:
			return nil, nil
		}
	}
}

// race is the search of one model, by one finisher or by both.
type race struct {
	*Run
	ctx         context.Context // ends when either finisher is through
	stop        context.CancelCauseFunc
	m           *search.Model
	own, planes *search.Tree
}

var errExhausted = errors.New("the model is searched")

func (r *Run) search(m *search.Model) error {
	ctx, stop := context.WithCancelCause(r.ctx)
	defer stop(nil)
	race := &race{Run: r, ctx: ctx, stop: stop, m: m, own: search.NewTree(m), planes: search.NewTree(m)}
	finisher, threads := r.settings.Finisher, r.settings.Threads
	parallel.Each(threads, func(thread int) {
		switch {
		case finisher == HiGHS:
			stop(race.withHiGHS(nil))
		case finisher == Builtin || threads > 1 && thread%2 == 0:
			stop(drain(ctx, race.builtinWorker(thread)))
		case threads > 1:
			race.fallBack(race.withHiGHS(nil), func() *search.Worker { return race.builtinWorker(thread) })
		default:
			own := race.builtinWorker(thread)
			race.fallBack(race.withHiGHS(own), func() *search.Worker { return own })
		}
	})
	if cause := context.Cause(ctx); r.ctx.Err() == nil && !errors.Is(cause, errExhausted) {
		return cause
	}
	return nil
}

func (r *Run) ran(finisher string) {
	r.edit(func(report *Report) { report.Finishers = appendNew(report.Finishers, finisher) })
}

func (r *race) builtinWorker(thread int) *search.Worker {
	r.ran(Builtin)
	return r.own.NewWorker(builtin.New(r.m, uint64(thread)))
}

// fallBack hands a thread to the built-in search if HiGHS is missing or failed.
func (r *race) fallBack(err error, worker func() *search.Worker) {
	if errors.Is(err, highs.ErrTrouble) {
		r.notef("carried on with the builtin finisher: %v", err)
	} else if !errors.Is(err, highs.ErrNotFound) {
		r.stop(err)
		return
	}
	r.stop(drain(r.ctx, worker()))
}

func step(ctx context.Context, worker *search.Worker) error {
	done, err := worker.Step(ctx)
	if done {
		return errExhausted
	}
	return err
}

// drain works until the tree is exhausted, and returns why it stopped.
func drain(ctx context.Context, worker *search.Worker) (err error) {
	for err == nil {
		err = step(ctx, worker)
	}
	return err
}

// withHiGHS runs the cutting-plane search. A partner shares the thread, by a
// clock of work done so that the run repeats exactly.
func (r *race) withHiGHS(partner *search.Worker) (err error) {
	for err == nil && partner != nil && partner.Work() < headStart {
		err = step(r.ctx, partner)
	}
	if err != nil {
		return err
	}
	library, err := r.library()
	if err != nil || r.ctx.Err() != nil {
		return errors.Join(err, r.ctx.Err())
	}
	r.ran(HiGHS)
	solver := cutplane.New(r.m, library)
	defer solver.Close()
	worker := r.planes.NewWorker(solver)
	defer worker.Leave()
	for err == nil {
		if partner != nil && partner.Work() < worker.Work() {
			err = step(r.ctx, partner)
		} else {
			err = step(r.ctx, worker)
		}
	}
	return err
}

func (r *Run) finishAsPaper() error {
	if r.ctx.Err() != nil {
		return nil
	}
	library, err := r.library()
	if err != nil {
		return err
	}
	r.enter(PhaseFinish)
	r.ran(Paper)
	extent := separate.Every
	if r.settings.FirstCutOnly {
		extent = separate.First
	}
	err = formulation.SolveAsPaper(r.ctx, r.p, r.board, library, extent)
	if errors.Is(err, formulation.ErrTooLarge) {
		return fmt.Errorf("the paper's method cannot run: %w", err)
	}
	return err
}
