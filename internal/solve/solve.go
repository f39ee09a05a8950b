// Package solve puts the stages of a run with given hubs in order. It is handed
// its finisher, so programs that want only bounds or trees link no HiGHS binding.
package solve

import (
	"github.com/mdfmst/mdfmst/internal/heuristic"
	"github.com/mdfmst/mdfmst/internal/lagrange"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/run"
)

// shakeBeforeSearch is the share of the usual local search that is made where a finisher finds trees too.
const shakeBeforeSearch = 0.4

type stages struct {
	run    *run.Run
	ascent *ascent.Ascent
	trees  *heuristic.Stage
}

// perform finds a first tree and a first bound, and then takes the steps.
func perform(r *run.Run, steps ...func(stages) error) error {
	return r.Perform(func() { heuristic.First(r, "repaired") }, func() error {
		a, err := lagrange.Start(r)
		if err != nil {
			return err
		}
		s := stages{r, a, heuristic.New(r, a)}
		err = s.trees.RepairStart()
		for k := 0; k < len(steps) && err == nil; k++ {
			err = steps[k](s)
		}
		return err
	})
}

func climb(thorough bool) func(stages) error {
	return func(s stages) error {
		return s.trees.Alongside(func(improved func()) error { return lagrange.Climb(s.run, s.ascent, thorough, improved) })
	}
}

func polish(shake float64) func(stages) error {
	return func(s stages) error {
		if err := s.trees.Polish(); err != nil {
			return err
		}
		return s.trees.Shake(shake)
	}
}

// Bound finds multipliers and a good tree.
func Bound(r *run.Run) error { return perform(r, climb(true), polish(1), stages.dive) }

// Any finds some tree, quickly if the graph is dense.
func Any(r *run.Run) error {
	err := r.Perform(func() { heuristic.First(r, "repaired") }, func() error { return nil })
	if err != nil || r.Incumbent.State().Tree != nil {
		return err
	}
	return Polish(r)
}

// Polish finds a good tree, without the steps of Bound that gain least.
func Polish(r *run.Run) error { return perform(r, climb(false), polish(0)) }

// Climb finds multipliers, and trees only along the way.
func Climb(r *run.Run) error { return perform(r, climb(true)) }

// Repair finds a good tree under the multipliers of the settings.
func Repair(r *run.Run) error { return perform(r, polish(1), stages.dive) }

// Finisher takes a run to a proof.
type Finisher interface {
	// Cold reports whether it uses no multipliers. Finish then gets no ascent.
	Cold() bool
	Finish(*ascent.Ascent) error
}

// Prove finds multipliers and a good tree, and hands them to a finisher.
func Prove(r *run.Run, f Finisher) error {
	if f.Cold() {
		return r.Perform(func() { heuristic.First(r, "not used") }, func() error { return f.Finish(nil) })
	}
	return perform(r, climb(false), polish(shakeBeforeSearch), func(s stages) error { return f.Finish(s.ascent) })
}
