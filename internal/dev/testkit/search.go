package testkit

import (
	"bytes"
	"math"
	"testing"

	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/run"
	"github.com/mdfmst/mdfmst/internal/run/incumbent"
)

// Model returns the model of all edges, with no tree, no multipliers and the given aim.
func Model(t testing.TB, p *problem.Problem, aim float64) *search.Model {
	t.Helper()
	_, b := incumbent.New(t.Context(), p, 0, nil)
	t.Cleanup(b.Close)
	g := p.Whole()
	least, _ := p.CostRange()
	return search.NewModel(&run.Run{Network: p.Network, Problem: p, Incumbent: b}, g, min(aim, b.Cutoff()), make([]float64, p.C), least, ascent.Scales(p, g))
}

// NewSolver makes one worker's solver, and the function that releases it.
type NewSolver func(tree *search.Tree, worker int) (solver search.Solver, release func())

// Exhaust searches a tree to its end, and returns the incumbent's state.
func Exhaust(t testing.TB, tree *search.Tree, workers int, create NewSolver) incumbent.State {
	t.Helper()
	errs := make([]error, workers)
	parallel.Each(workers, func(k int) {
		solver, release := create(tree, k)
		defer release()
		worker := tree.NewWorker(solver)
		defer worker.Leave()
		for done := false; !done && errs[k] == nil; {
			done, errs[k] = worker.Step(t.Context())
		}
	})
	for _, err := range errs {
		Check(t, err)
	}
	return tree.Incumbent.State()
}

// CheckProof writes the proof of a state's lower bound, and returns what the checker makes of it.
func CheckProof(t testing.TB, p *problem.Problem, state incumbent.State) (bound float64, err error) {
	t.Helper()
	var file bytes.Buffer
	Check(t, run.Report{State: state, Searched: state.Lower}.WriteProof(&file, p))
	reader, err := proof.NewReader(budget.Unlimited(t.Context()), &file, p)
	Check(t, err)
	exact, err := check.Proof(budget.Unlimited(t.Context()), p, reader)
	return check.Below(p.Unit, exact), err
}

// SearchAgainstBruteForce has a solver do everything itself on tiny instances.
// Every other search aims at the optimum exactly, so that any rule that cuts too
// deep loses it. The checker must agree with each step.
func SearchAgainstBruteForce(t *testing.T, seeds int, create NewSolver) {
	t.Helper()
	for seed := range seeds {
		p := Tiny(t, seed).Recentred()
		if p.Infeasibility() != "" || !Ordinary(seed) {
			continue
		}
		optimum, slack := Optimum(p)
		aim := math.Inf(1)
		if seed/2%2 == 1 {
			aim = optimum + slack
		}
		s := Exhaust(t, search.NewTree(Model(t, p, aim), search.Recording), 1+seed%2, create)
		right := s.Upper == optimum || math.Abs(s.Upper-optimum) <= slack+p.Unit.Tolerance(s.Upper, s.Magnitude)
		if s.Fault != nil || !right || !s.Proved {
			t.Errorf("seed %d: proved is %v at %v (%v), but the optimum is %v", seed, s.Proved, s.Upper, s.Fault, optimum)
		}
		if _, err := CheckProof(t, p, s); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

// SearchWithProof searches instances that need many nodes, and has the checker
// follow each step. It returns how many nodes there were.
func SearchWithProof(t *testing.T, seeds int, create NewSolver) (nodes int64) {
	t.Helper()
	for seed := range seeds {
		p := Random(t, seed, 12+seed%13, 2+seed%7).Recentred()
		if p.Infeasibility() != "" || !Ordinary(seed) {
			continue
		}
		s := Exhaust(t, search.NewTree(Model(t, p, math.Inf(1)), search.Recording), 1, create)
		if _, err := CheckProof(t, p, s); err != nil || !s.Proved || s.Fault != nil {
			t.Errorf("seed %d: proved is %v (%v), and the checker says %v", seed, s.Proved, s.Fault, err)
		}
		nodes += s.Nodes
	}
	return nodes
}
