// Package hubs chooses the hubs. It bounds by the stars' relaxation, finds trees by
// paths and by annealing, and branches on hubs. Wherever all hubs are settled, the solver for
// given hubs does the rest.
package hubs

import (
	"cmp"
	"context"
	"math"
	"sync/atomic"
	"time"

	tree "github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/hubs/parts"
	"github.com/mdfmst/mdfmst/internal/hubs/paths"
	"github.com/mdfmst/mdfmst/internal/hubs/reduce"
	"github.com/mdfmst/mdfmst/internal/hubs/stars"
	"github.com/mdfmst/mdfmst/internal/nodes"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/run"
)

// Finish takes a run for given hubs to a proof.
type Finish func(*run.Run) error

// search is what the threads of a run share.
type search struct {
	Parameters
	run      *run.Run
	model    *stars.Model
	first    *finder       // that of the first thread
	finish   Finish        // nil if there is no branching
	record   *proof.Record // nil unless the run keeps one
	guide    atomic.Pointer[guide]
	queue    *nodes.Queue[*node]
	closed   least          // the bound of all parts that have left the search
	rooted   atomic.Bool    // the root is done
	team     *parallel.Team // helps with that
	rootWork atomic.Int64   // the leader's
}

// leastReduced is the share of the links that reductions must remove, since what they leave is a second copy of the problem.
const leastReduced = 0.03

// Solve finds a tree and a bound, on the pieces that reductions leave if they gain enough. With a finish it goes
// on to a proof. Given is the stage for a piece in which no hub is left to be chosen.
func Solve(r *run.Run, given parts.Stage, finish Finish) error {
	s := &search{Parameters: Defaults, run: r, finish: finish}
	var whole atomic.Pointer[parts.Whole]
	err := r.Perform(s.begin, func() error {
		r.Enter(run.PhasePrune)
		reduction, err := reduce.Reduce(r.Context, r.Network.Choice, leastReduced, r.Record)
		if err != nil {
			return err
		} else if reduction == nil {
			return s.explore()
		}
		s.model, s.first = nil, nil
		r.Enter(run.PhaseBound)
		whole.Store(parts.New(r, reduction, func(piece *run.Run) error {
			if piece.Network.Given != nil {
				return given(piece)
			}
			return Search(piece, finish)
		}))
		if err := whole.Load().Solve(); err != nil {
			return err
		}
		s.acceptWithinTolerance(r.Context)
		return nil
	})
	if pieces := whole.Load(); pieces != nil && err == nil {
		pieces.Collect()
	}
	return err
}

// Search is Solve without reductions.
func Search(r *run.Run, finish Finish) error {
	s := &search{Parameters: Defaults, run: r, finish: finish}
	return r.Perform(s.begin, s.explore)
}

// begin finds a first tree.
func (s *search) begin() {
	r := s.run
	r.Enter(run.PhaseRepair)
	fits := s.offerStart()
	s.model = stars.NewModel(r.Network.Choice, r.Threads)
	if r.Record {
		s.record = proof.NewChoices(s.model.Root, s.model.Tick)
	}
	s.first = s.newFinder(0)
	if !fits {
		s.first.first(r.Context, s.guideToStart())
	}
}

func (s *search) explore() error {
	r := s.run
	r.Enter(run.PhaseBound)
	s.start()
	ctx, stop := context.WithCancelCause(r.Context)
	defer stop(nil)
	s.team = parallel.NewTeam(r.Threads)
	parallel.Each(r.Threads, func(thread int) {
		if err := parallel.Guard(func() error { return s.work(ctx, thread, s.first) }); err != nil {
			stop(err)
		}
	})
	if cause := context.Cause(ctx); !r.Stopped() {
		return cause
	}
	return nil
}

// acceptWithinTolerance ends a search that has nothing left to do, and whose bound has not passed the cutoff.
func (s *search) acceptWithinTolerance(ctx context.Context) {
	state := s.run.Incumbent.State()
	switch {
	case s.finish == nil || state.Proved || ctx.Err() != nil || s.run.Report().Stop != nil:
	case state.Tree != nil && state.Upper-state.Lower <= s.run.Network.TotalUnit.Tolerance(state.Upper, state.Magnitude):
		s.run.Incumbent.Accept()
	default:
		s.run.GiveUp(run.ErrNumerical, tree.ErrPrecision)
	}
}

// workerVertices bounds the threads beyond two times the vertices, since each holds a relaxation and a network.
const workerVertices = 200_000

// offerStart reports whether there is a warm start that is a solution.
func (s *search) offerStart() bool {
	r := s.run
	if r.Start == nil {
		return false
	}
	start := r.Network.WithPrices(r.Start)
	if err := r.Network.CheckTree(start); err != nil {
		r.Notef("the warm start does not fit this instance (%v), so only its hubs are used", err)
		return false
	}
	r.Incumbent.Offer(start)
	return true
}

// guideToStart returns a guide to the hubs of the warm start, or nil if there is none.
func (s *search) guideToStart() *guide {
	m, start := s.model, s.run.Start
	if start == nil {
		return nil
	}
	along := &guide{Guide: paths.Guide{Hubs: make([]float32, m.C), Arcs: make([]float32, len(m.Links().Links))}}
	for i, open := range m.Hubs(start)[:m.C] {
		if open {
			along.Hubs[i] = 1
		}
	}
	for link, l := range m.Links().Links {
		if int(l.To) < m.C {
			along.Arcs[link] = along.Hubs[l.To]
		}
	}
	return along
}

// work is one thread's part. It takes turns at bounds and trees by a count of work, so that a run on one thread repeats exactly.
func (s *search) work(ctx context.Context, thread int, trees *finder) error {
	if thread >= 2+workerVertices/s.model.N {
		s.team.Help(thread, math.MaxInt64, func() bool { return s.climbing(ctx) })
		return nil
	}
	if thread > 0 {
		trees = s.newFinder(uint64(thread))
		s.assist(ctx, thread, trees)
	}
	w := &worker{search: s, hand: s.queue.NewHand(), finder: trees, relaxation: stars.New(s.model, s.run.Seed+uint64(thread))}
	if thread == 0 {
		w.relaxation.ShareWith(s.team)
	}
	for {
		n, found := w.hand.TakeReady()
		waiting := !found && !math.IsInf(s.queue.Bound(), 1)
		if waiting && w.treesDue() && ctx.Err() == nil {
			trees.attempt(ctx)
			continue
		}
		var err error
		if !found {
			n, found, err = w.hand.Take(ctx)
		}
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if !found {
			return w.conclude(ctx)
		}
		if err := w.process(ctx, n); err != nil {
			return err
		}
	}
}

func (s *search) climbing(ctx context.Context) bool { return !s.rooted.Load() && ctx.Err() == nil }

// assist helps with the root. It looks for trees when they are due, and when the root has nothing to share for a while.
func (s *search) assist(ctx context.Context, thread int, trees *finder) {
	helping := func() bool {
		return s.climbing(ctx) && !trees.isDue(int(s.rootWork.Load())/(s.run.Threads-1))
	}
	for s.climbing(ctx) {
		s.team.Help(thread, time.Duration(s.model.N)*idlePerVertex, helping)
		trees.attempt(ctx)
	}
}

// A helper that has had nothing to do for so long turns to the trees.
const idlePerVertex = time.Microsecond
