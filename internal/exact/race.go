package exact

import (
	"context"
	"errors"

	"github.com/mdfmst/mdfmst/internal/exact/cutplane"
	"github.com/mdfmst/mdfmst/internal/exact/highs"
	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/simplex"
	"github.com/mdfmst/mdfmst/internal/exact/subgradient"
	"github.com/mdfmst/mdfmst/internal/parallel"
)

// fairChance is the work, about in microseconds, that a search gets before it is judged.
const fairChance = 200_000

const (
	// Cutting planes have outrun the steps when they are outrunLead times as near to a
	// proof, and have raised the bound outrunGain times as far. On random costs they do not.
	outrunLead, outrunGain = 1.4, 2
	// They trail until they have raised it trailingGain times as far.
	trailingGain = 1.2
	// While the planes trail, the steps get so many times their work on a shared thread.
	// They never get all, because they can stall on ties just short of a proof.
	leaderShare = 4
)

// race is the search of one model: by cutting planes, and unless HiGHS was asked
// for also by subgradient steps. Each has its own tree, and the first proof stops both.
type race struct {
	*Driver
	ctx     context.Context // ends when either search is through
	threads int
	warm    bool // the planes go on from the root's cuts

	m             *search.Model
	steps, planes *search.Tree
}

var errExhausted = errors.New("the model is searched")

func (f *Driver) search(m *search.Model, start search.Start) error {
	r := f.run
	ctx, stop := context.WithCancelCause(r.Context)
	defer stop(nil)
	mode := search.Proving
	if r.Record {
		mode = search.Recording
	}
	race := &race{
		Driver: f, ctx: ctx, threads: m.Workers(r.Threads), warm: start != nil, m: m,
		steps: search.NewTree(m, mode), planes: search.NewTreeFrom(m, mode, start),
	}
	parallel.Each(race.threads, func(thread int) {
		stop(parallel.Guard(func() error { return race.work(thread) }))
	})
	if cause := context.Cause(ctx); !r.Stopped() && !errors.Is(cause, errExhausted) {
		return cause
	}
	return nil
}

// work is one thread's part. It returns why it stopped.
func (r *race) work(thread int) error {
	if r.Finisher == HiGHS {
		return r.cutWithHiGHS(nil)
	}
	r.run.NoteFinisher(Builtin)
	stepper := r.steps.NewWorker(subgradient.New(r.steps, uint64(thread)))
	// Odd threads take steps until the cuts have pulled away.
	if err := r.stepWhile(stepper, func() bool { return thread%2 == 1 && !r.outrun(stepper) }); err != nil {
		return err
	}
	if err := r.cut(r.simplex(), stepper); !errors.Is(err, simplex.ErrTrouble) {
		return err
	}
	// The first fallback, unless HiGHS is ruled out or missing, is its LP solver.
	if r.Finisher == Auto {
		if err := r.cutWithHiGHS(stepper); errors.Is(err, highs.ErrTrouble) {
			r.run.Notef("carried on with the builtin finisher: %v", err)
		} else if !errors.Is(err, highs.ErrNotFound) {
			return err
		}
	}
	// The last needs no LP.
	return r.stepWhile(stepper, func() bool { return true })
}

func (r *race) stepWhile(stepper *search.Worker, wanted func() bool) (err error) {
	for err == nil && wanted() {
		err = step(r.ctx, stepper)
	}
	return err
}

func step(ctx context.Context, worker *search.Worker) error {
	done, err := worker.Step(ctx)
	if done {
		return errExhausted
	}
	return err
}

func (r *race) outrun(stepper *search.Worker) bool {
	cutoff := r.m.Cutoff()
	steps := r.steps.Bound()
	planes := r.planes.Bound()
	hadChance := r.warm || stepper.Work() > fairChance
	nearer := outrunLead*(cutoff-planes) < cutoff-steps
	further := planes-r.m.Bound > outrunGain*(steps-r.m.Bound)
	return hadChance && nearer && further
}

func (r *race) cutWithHiGHS(stepper *search.Worker) error {
	library, err := r.library()
	if err != nil || r.ctx.Err() != nil {
		return errors.Join(err, r.ctx.Err())
	}
	r.run.NoteFinisher(HiGHS)
	return r.cut(library.NewProgram(), stepper)
}

// cut runs the cutting-plane search. A stepper shares the thread, by a clock of
// work done so that a run on one thread repeats exactly.
func (r *race) cut(program linear.Solver, stepper *search.Worker) (err error) {
	defer program.Close()
	cutter := r.planes.NewWorker(cutplane.New(r.planes, program, r.threads))
	defer cutter.Leave()
	for err == nil {
		if stepper != nil && stepper.Work() < r.stepsDue(stepper, cutter) {
			err = step(r.ctx, stepper)
			continue
		}
		if stepper != nil && r.threads > 1 {
			// Another thread might wait for the stepper's nodes while this one waits for that one's.
			stepper.Leave()
		}
		err = step(r.ctx, cutter)
	}
	return err
}

// stepsDue returns the work that the steps should have had on a shared thread.
func (r *race) stepsDue(stepper, cutter *search.Worker) float64 {
	switch {
	case cutter.Work() > fairChance && r.planes.Bound()-r.m.Bound <= trailingGain*(r.steps.Bound()-r.m.Bound):
		return leaderShare * cutter.Work()
	case r.threads > 1 || r.outrun(stepper):
		return 0
	}
	return cutter.Work()
}
