// Package lagrange drives the search for multipliers: it runs the ascent round
// by round, and reports each better bound to the incumbent.
package lagrange

import (
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/run"
)

// closedGap is the share of a tree's magnitude within which a bound has no more to gain.
const closedGap = 1e-9

// Start prices the multipliers zero, and then those of the settings.
func Start(r *run.Run) (*ascent.Ascent, error) {
	r.Enter(run.PhaseBound)
	a, err := ascent.Start(r.Outer, r.Problem, ascent.Defaults, r.Threads, r.Seed)
	if err != nil {
		return nil, err
	}
	report(r, a)
	defer report(r, a)
	return a, a.Resume(r.Outer, r.Multipliers)
}

func report(r *run.Run, a *ascent.Ascent) {
	r.Incumbent.RaiseLagrangian(a.Best.Bound, a.Best.Lambda, a.Best.Tree)
}

// Climb runs the ascent, and calls improved at first and after each better bound.
// If thorough it goes on after the tree is proven, so that the Lagrangian bound
// is at its best.
func Climb(r *run.Run, a *ascent.Ascent, thorough bool, improved func()) error {
	ctx := r.Outer
	if r.Gap > 0 {
		ctx = r.Context
	}
	for better := true; ; {
		if better && !r.Stopped() {
			improved()
		}
		state := r.Incumbent.State()
		canGain := state.Tree != nil && state.Fault == nil && a.Best.Bound < state.Upper-closedGap*state.Magnitude
		refine := thorough && r.Gap == 0 && canGain
		if a.Done() || r.Stopped() && !refine {
			return nil
		}
		r.Enter(run.PhaseBound)
		before := a.Best.Bound
		if err := a.Round(ctx, state.Tree, r.Incumbent.Goal()); err != nil {
			return err
		}
		report(r, a)
		better = a.Best.Bound > before
	}
}
