package hubs

import (
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/hubs/paths"
	"github.com/mdfmst/mdfmst/internal/hubs/stars"
	"github.com/mdfmst/mdfmst/internal/nodes"
	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/run"
)

// A unit of the relaxation's work takes about so many nanoseconds.
const stepWork = 4

// worker bounds and splits nodes.
type worker struct {
	*search
	hand       *nodes.Hand[*node]
	finder     *finder
	relaxation *stars.Relaxation
	work       int // beside the relaxation's
}

// treesDue reports whether the trees have had less than their share, which shrinks while they find nothing.
func (w *worker) treesDue() bool { return w.finder.isDue(w.work + stepWork*w.relaxation.Work()) }

func (w *worker) note(n *node, certificate *stars.Certificate, fixed []int32) {
	if n.record != nil {
		w.record.Choices.Step(n.record, &certificate.Stars, fixed)
	}
}

// process bounds a node, fixes the hubs that it can, and splits what is left.
func (w *worker) process(ctx context.Context, n *node) error {
	r, m, incumbent := w.relaxation, w.model, w.run.Incumbent
	if n.bound > incumbent.Cutoff() {
		w.replace(n.bound)
		return nil
	}
	if n.depth > 0 {
		r.Load(n.start, n.states)
		incumbent.CountNode()
	}
	best, err := w.climb(ctx, n)
	r.ShareWith(nil)
	if err != nil {
		return err
	}
	bound, cutoff := max(n.bound, m.Real(best.Value)), incumbent.Cutoff()

	if bound > cutoff || w.finish == nil {
		w.note(n, best, nil)
		w.replace(bound)
		return nil
	}
	states, fixed, closed := w.fix(n, best, bound, cutoff)
	w.note(n, best, fixed)
	if w.treesDue() {
		w.publish(states)
	}
	if n.depth == 0 {
		w.run.Enter(run.PhaseFinish)
	}
	if slices.Contains(states, stars.Free) {
		w.replace(closed, w.branch(n, states, bound)...)
	} else {
		bound, err = w.settle(ctx, n, states, bound)
		if err != nil {
			return err
		}
		w.replace(min(closed, bound))
	}

	if w.treesDue() {
		w.finder.attempt(ctx)
	}
	return nil
}

// fix settles the hubs that cannot change sides within the cutoff. It returns the least bound of the solutions that this leaves out.
func (w *worker) fix(n *node, certificate *stars.Certificate, bound, cutoff float64) (states []stars.State, fixed []int32, closed float64) {
	states, closed = slices.Clone(n.states), math.Inf(1)
	for i, value := range certificate.Values {
		other := max(bound, w.model.Real(certificate.Value+max(value, -value)))
		if states[i] == stars.Free && other > cutoff {
			states[i] = stars.Closed
			fixed = append(fixed, int32(i))
			closed = min(closed, other)
			if value < 0 {
				states[i] = stars.Open
			}
		}
	}
	return states, fixed, closed
}

// branch splits a node on the hub that the stars are least sure of, for what it costs.
func (w *worker) branch(n *node, states []stars.State, bound float64) []*node {
	hub, most := 0, math.Inf(-1)
	for i, share := range w.relaxation.Hubs() {
		doubt := min(share, 1-share) * (w.model.Typical + w.model.Vertices[i].HubCost)
		if states[i] == stars.Free && doubt > most {
			hub, most = i, doubt
		}
	}
	var records [2]*proof.Choice
	if n.record != nil {
		records = w.record.Choices.Branch(n.record, int32(hub))
	}
	start, children := w.relaxation.Save(), make([]*node, 2)
	for k, state := range [2]stars.State{stars.Closed, stars.Open} {
		children[k] = &node{bound: bound, depth: n.depth + 1, states: slices.Clone(states), start: start, record: records[k]}
		children[k].states[hub] = state
	}
	// Of equal nodes the first goes first, and an open hub leads to a tree sooner.
	slices.Reverse(children)
	return children
}

// conclude ends a thread's work once no node is left. Without branching the trees get their last turns.
func (w *worker) conclude(ctx context.Context) error {
	const lastTurns = 3
	last := w.finder.attempts + lastTurns
	for w.finish == nil && ctx.Err() == nil && (w.finder.attempts < last || w.treesDue()) {
		w.finder.attempt(ctx)
	}
	w.acceptWithinTolerance(ctx)
	return nil
}

// publish makes the relaxation's shares the guide of all heuristics.
func (w *worker) publish(states []stars.State) {
	hubs := make([]float32, len(states))
	for i, share := range w.relaxation.Hubs() {
		hubs[i] = float32(share)
	}
	w.guide.Store(&guide{paths.Guide{Hubs: hubs, Arcs: w.relaxation.Arcs()}, states})
}
