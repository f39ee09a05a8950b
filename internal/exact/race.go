package exact

import (
	"context"
	"errors"

	"github.com/mdfmst/mdfmst/internal/exact/builtin"
	"github.com/mdfmst/mdfmst/internal/exact/cutplane"
	"github.com/mdfmst/mdfmst/internal/exact/highs"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/parallel"
)

// These are amounts of the built-in search's work, about in microseconds.
const (
	headStart  = 20_000  // before HiGHS joins it
	fairChance = 500_000 // before it can be judged to be outrun
)

const (
	// largestLead is the most centrals for which a head start is more than a few nodes.
	largestLead = 400
	// On random costs, where the built-in search wins, cuts close too little of the gap to reach outrunLead.
	outrunLead = 1.4
)

// race is the search of one model, by one finisher or by both.
type race struct {
	*driver
	ctx context.Context // ends when either finisher is through

	m           *search.Model
	own, planes *search.Tree
}

var errExhausted = errors.New("the model is searched")

func (f *driver) search(m *search.Model) error {
	r := f.run
	ctx, stop := context.WithCancelCause(r.Context)
	defer stop(nil)
	mode := search.Proving
	if r.Record {
		mode = search.Recording
	}
	race := &race{driver: f, ctx: ctx, m: m, own: search.NewTree(m, mode), planes: search.NewTree(m, mode)}
	threads := m.Workers(r.Threads)
	parallel.Each(threads, func(thread int) {
		stop(parallel.Guard(func() error { return race.work(thread, threads) }))
	})
	if cause := context.Cause(ctx); !r.Stopped() && !errors.Is(cause, errExhausted) {
		return cause
	}
	return nil
}

// work is one thread's part. It returns why it stopped.
func (r *race) work(thread, threads int) error {
	switch {
	case r.Finisher == HiGHS:
		return r.withHiGHS(nil)
	case r.Finisher == Builtin:
		return drain(r.ctx, r.builtinWorker(thread))
	case threads > 1 && thread%2 == 0:
		own := r.builtinWorker(thread)
		return r.fallBack(r.untilOutrun(own), func() *search.Worker { return own })
	case threads > 1:
		own := r.builtinWorker(thread)
		err := r.lead(own)
		own.Leave()
		if err == nil {
			err = r.withHiGHS(nil)
		}
		return r.fallBack(err, func() *search.Worker { return own })
	}
	own := r.builtinWorker(thread)
	return r.fallBack(r.withHiGHS(own), func() *search.Worker { return own })
}

func (r *race) builtinWorker(thread int) *search.Worker {
	r.run.NoteFinisher(Builtin)
	return r.own.NewWorker(builtin.New(r.own, uint64(thread)))
}

// fallBack hands a thread to the built-in search if HiGHS is missing or failed.
func (r *race) fallBack(err error, worker func() *search.Worker) error {
	if errors.Is(err, highs.ErrTrouble) {
		r.run.Notef("carried on with the builtin finisher: %v", err)
	} else if !errors.Is(err, highs.ErrNotFound) {
		return err
	}
	return drain(r.ctx, worker())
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

// outrun reports whether HiGHS's search is outrunLead times as near to a proof.
func (r *race) outrun(own *search.Worker) bool {
	cutoff := r.m.Cutoff()
	return own.Work() > fairChance && outrunLead*(cutoff-r.planes.Bound()) < cutoff-r.own.Bound()
}

// untilOutrun runs the built-in search, and gives its thread to HiGHS if that
// pulls away. The reverse never happens: a lead of the built-in search says
// little, because it can stall on ties just short of a proof.
func (r *race) untilOutrun(own *search.Worker) error {
	for !r.outrun(own) {
		if err := step(r.ctx, own); err != nil {
			return err
		}
	}
	own.Leave()
	return r.withHiGHS(nil)
}

// lead gives the built-in search its head start. Most small models need no more,
// and so spare the loading of HiGHS.
func (r *race) lead(own *search.Worker) (err error) {
	for err == nil && own.Work() < headStart && r.m.Graph.C <= largestLead {
		err = step(r.ctx, own)
	}
	return err
}

// withHiGHS runs the cutting-plane search. A partner shares the thread, by a
// clock of work done so that the run repeats exactly.
func (r *race) withHiGHS(partner *search.Worker) (err error) {
	if partner != nil {
		err = r.lead(partner)
	}
	if err != nil {
		return err
	}
	library, err := r.library()
	if err != nil || r.ctx.Err() != nil {
		return errors.Join(err, r.ctx.Err())
	}
	r.run.NoteFinisher(HiGHS)
	solver := cutplane.New(r.planes, library, r.run.Threads)
	defer solver.Close()
	worker := r.planes.NewWorker(solver)
	defer worker.Leave()
	for err == nil {
		if partner != nil && partner.Work() < worker.Work() && !r.outrun(partner) {
			err = step(r.ctx, partner)
		} else {
			err = step(r.ctx, worker)
		}
	}
	return err
}
