// Package parts solves the pieces that reductions leave, and puts their trees and bounds together.
package parts

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/reduce"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/run"
)

const (
	// In its first turn a piece gets firstWork for each vertex, and in each later one growth times as much.
	firstWork, growth = 30_000, 8
	// A piece that has this share of the open vertices gets no limit, once the others have had a turn of its size.
	dominant = 0.7
	// A better tree is lifted at once if it closes this share of the gap.
	worthLifting = 0.1
)

// Stage works on one piece.
type Stage func(*run.Run) error

// state is the best that is known of a piece.
type state struct {
	*reduce.Piece
	tree         []graph.Edge
	upper, lower float64
	shown        *run.Report // that has the lower bound, or nil
	done         bool
}

// Whole is the work on all pieces of a run.
type Whole struct {
	run       *run.Run
	reduction *reduce.Reduction
	stage     Stage
	pieces    []*state

	mutex  sync.Mutex
	lifted float64 // the sum of the pieces' trees when they were last put together
}

// New prepares it.
func New(r *run.Run, reduction *reduce.Reduction, stage Stage) *Whole {
	w := &Whole{run: r, reduction: reduction, stage: stage, lifted: math.Inf(1)}
	for k := range reduction.Pieces {
		w.pieces = append(w.pieces, &state{Piece: &reduction.Pieces[k], upper: math.Inf(1)})
	}
	return w
}

func size(pieces []*state) (vertices int) {
	for _, p := range pieces {
		vertices += p.N
	}
	return vertices
}

// Solve gives the pieces ever longer turns, so that a hard one starves no other.
func (w *Whole) Solve() error {
	open := slices.Clone(w.pieces)
	for work := float64(firstWork); len(open) > 0 && !w.run.Stopped(); {
		largest, others := open[len(open)-1], open[:len(open)-1]
		var err error
		switch {
		case float64(largest.N) < dominant*float64(size(open)):
			err = w.turn(open, work)
		case len(others) > 0 && work*float64(size(others)) < growth*firstWork*float64(largest.N):
			err = w.turn(others, work)
		default:
			err = w.solve(largest, w.run.Threads, 0)
		}
		if err != nil {
			return err
		}
		open, work = slices.DeleteFunc(open, func(p *state) bool { return p.done }), work*growth
		w.Collect()
	}
	w.Collect()
	return nil
}

// turn solves small pieces side by side, and then each large one with all threads.
func (w *Whole) turn(pieces []*state, work float64) error {
	threads, all := w.run.Threads, size(pieces)
	small := slices.IndexFunc(pieces, func(p *state) bool { return 2*threads*p.N > all })
	if small < 0 {
		small = len(pieces)
	}
	var next atomic.Int64
	faults := make([]error, threads)
	parallel.Each(threads, func(thread int) {
		for k := int(next.Add(1)); k <= small && faults[thread] == nil; k = int(next.Add(1)) {
			faults[thread] = w.solve(pieces[k-1], 1, work)
		}
	})
	for _, p := range pieces[small:] {
		faults = append(faults, w.solve(p, threads, work))
	}
	return cmp.Or(faults...)
}

// solve gives a piece so much work for each vertex, or no limit for 0.
func (w *Whole) solve(p *state, threads int, work float64) error {
	if w.run.Stopped() {
		return nil
	}
	const leastVertices = 1000 // a search has its overheads
	var sub atomic.Pointer[run.Run]
	settings := run.Settings{Threads: threads, Seed: w.run.Seed, Record: w.run.Record, Start: p.tree, Work: work * float64(max(p.N, leastVertices))}
	// A small piece is soon done, and putting all together takes time.
	if p.N*len(w.pieces) >= size(w.pieces) {
		settings.Changed = func() {
			if r := sub.Load(); r != nil {
				w.note(p, r.Report())
				w.collect(worthLifting)
			}
		}
	}
	r, err := run.For(w.run.Context, p.Network, settings)
	if err != nil {
		return err
	}
	defer r.Close()
	sub.Store(r)
	r.Incumbent.CountIn(w.run.Incumbent)
	err = w.stage(r)
	report := r.Report()
	w.note(p, report)
	p.done = report.Proved || !errors.Is(report.Stop, run.ErrWorkDone)
	if errors.Is(report.Stop, run.ErrNumerical) || errors.Is(report.Stop, run.ErrMemory) {
		w.run.GiveUp(report.Stop, report.Stop)
	}
	return err
}

func (w *Whole) note(p *state, report run.Report) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if report.Fault != nil {
		return
	}
	if report.Upper < p.upper {
		p.tree, p.upper = report.Tree, report.Upper
	}
	if report.Proved && report.Tree == nil {
		report.Lower = math.Inf(1)
	}
	if report.Lower > p.lower {
		p.lower, p.shown = report.Lower, &report
	}
}

// Collect hands the run all that is known.
func (w *Whole) Collect() { w.collect(0) }

// collect lifts the trees only if they have gained more than a share of the gap.
func (w *Whole) collect(share float64) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	record := &proof.Reduced{Steps: w.reduction.Steps}
	var bounds []float64
	var trees [][]graph.Edge
	var upper, lower float64
	for _, p := range w.pieces {
		bounds, trees = append(bounds, p.lower), append(trees, p.tree)
		upper, lower = upper+p.upper, lower+p.lower
		if shown := p.shown; shown != nil && w.run.Record {
			write := func(file io.Writer) error { return shown.WriteProofFor(file, p.Network) }
			record.Pieces = append(record.Pieces, proof.Piece{Vertex: p.Vertices[0], Write: write})
		}
	}
	if upper < w.lifted && (share == 0 || w.lifted-upper > share*(upper-lower)) {
		w.lifted = upper
		w.run.Incumbent.Offer(w.reduction.Lift(trees))
	}
	w.run.Incumbent.Raise(w.reduction.Bound(bounds), &proof.Record{Reduced: record})
}
