// Package solve puts the stages of a run in order. It does not import the
// finishers, so programs that want only bounds or trees link no HiGHS binding.
package solve

import (
	"github.com/mdfmst/mdfmst/internal/heuristic"
	"github.com/mdfmst/mdfmst/internal/lagrange"
	"github.com/mdfmst/mdfmst/internal/run"
)

// smallProblem is the size up to which a first bound costs no noticeable time.
const smallProblem = 5000

// patienceBeforeSearch shortens the local search where a finisher finds trees too.
const patienceBeforeSearch = 0.4

type stages struct {
	bounds *lagrange.Stage
	trees  *heuristic.Stage
}

func newStages(r *run.Run) stages {
	bounds := lagrange.New(r)
	return stages{bounds, heuristic.New(r, bounds)}
}

func (s stages) first() error {
	s.trees.First("repaired")
	return nil
}

func (s stages) climb() error { return s.climbWithTrees(true) }

func (s stages) climbWithTrees(thorough bool) error {
	return s.trees.Alongside(func(improved func()) error { return s.bounds.Climb(thorough, improved) })
}

func (s stages) shake() error { return s.trees.Shake(1) }

// Bound finds multipliers and a good tree.
func Bound(r *run.Run) error {
	s := newStages(r)
	return r.Perform(s.first, s.bounds.Start, s.trees.RepairStart, s.climb, s.trees.Polish, s.shake, s.trees.Dive)
}

// Climb finds multipliers, and trees only along the way.
func Climb(r *run.Run) error {
	s := newStages(r)
	return r.Perform(s.first, s.bounds.Start, s.trees.RepairStart, s.climb)
}

// Repair finds a good tree under the multipliers of the settings.
func Repair(r *run.Run) error {
	s := newStages(r)
	return r.Perform(s.first, s.bounds.Start, s.trees.RepairStart, s.trees.Polish, s.shake, s.trees.Dive)
}

// Prove finds multipliers and a good tree, and hands them to a finisher.
func Prove(r *run.Run, finish func(*lagrange.Stage) error) error {
	s := newStages(r)
	root := func() error {
		if r.Stopped() && r.Problem.N > smallProblem {
			return nil
		}
		if err := s.bounds.Start(); err != nil {
			return err
		}
		if err := s.trees.RepairStart(); err != nil {
			return err
		}
		return s.climbWithTrees(false)
	}
	shake := func() error { return s.trees.Shake(patienceBeforeSearch) }
	return r.Perform(s.first, root, s.trees.Polish, shake, func() error { return finish(s.bounds) })
}

// ProveCold hands over to a finisher that uses no multipliers.
func ProveCold(r *run.Run, finish func() error) error {
	first := func() error {
		newStages(r).trees.First("not used")
		return nil
	}
	return r.Perform(first, finish)
}
