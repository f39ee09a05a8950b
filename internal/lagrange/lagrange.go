// Package lagrange drives the search for multipliers: it runs the ascent round
// by round, and reports each better bound to the incumbent.
package lagrange

import (
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/run"
)

// closedGap is the share of a tree's magnitude within which a bound has no more to gain.
const closedGap = 1e-9

// Stage is the Lagrangian stage of a run. Its fields are set by Start.
type Stage struct {
	Pricer *pricing.Pricer
	Ascent *ascent.Ascent

	run *run.Run
}

// New returns the stage for a run.
func New(r *run.Run) *Stage { return &Stage{run: r} }

// Start prices the multipliers zero, and then those of the settings.
func (s *Stage) Start() (err error) {
	r := s.run
	r.Enter(run.PhaseBound)
	s.Pricer = pricing.New(r.Problem, r.Threads)
	s.Ascent, err = ascent.Start(r.Outer, r.Problem, s.Pricer, r.Seed)
	if err != nil {
		return err
	}

	s.report()
	defer s.report()
	return s.Ascent.Resume(r.Outer, r.Multipliers)
}

func (s *Stage) report() {
	s.run.Incumbent.RaiseLagrangian(s.Ascent.Bound, s.Ascent.Best, s.Ascent.Tree)
}

// Climb runs the ascent, and calls improved at first and after each better bound.
// If thorough it goes on after the tree is proven, so that the Lagrangian bound
// is at its best.
func (s *Stage) Climb(thorough bool, improved func()) error {
	r, a := s.run, s.Ascent
	for better := true; ; {
		if better && !r.Stopped() {
			improved()
		}
		state := r.Incumbent.State()
		refine := thorough && r.Gap == 0 && state.Tree != nil && state.Fault == nil && a.Bound < state.Upper-closedGap*state.Magnitude
		if a.Done() || r.Stopped() && !refine {
			return nil
		}
		r.Enter(run.PhaseBound)
		before := a.Bound
		if err := a.Round(r.Outer, state.Tree); err != nil {
			return err
		}
		s.report()
		better = a.Bound > before
	}
}
