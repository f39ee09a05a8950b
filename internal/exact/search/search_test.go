package search_test

import (
	"context"
	"math"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/exact/builtin"
	"github.com/mdfmst/mdfmst/internal/exact/cutplane"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/solve/incumbent"
)

type newSolver func(m *search.Model, worker int) (solver search.Solver, release func())

// againstBruteForce starts from no tree, no multipliers and no pruning, so the
// search has to do everything.
func againstBruteForce(t *testing.T, create newSolver) {
	t.Helper()
	for seed := range 3000 {
		p := testkit.Tiny(t, seed).Recentred()
		if p.Infeasibility() != "" {
			continue
		}
		ctx, b := incumbent.New(t.Context(), p, 0, nil)
		g := p.Whole()
		least, _ := p.CostRange()
		m := &search.Model{
			Problem: p, Incumbent: b, Graph: g, Aim: b.Cutoff(), Lambda: make([]float64, p.C), Bound: least, Scale: ascent.Scales(p, g),
		}
		tree := search.NewTree(m)
		if seed%3 == 0 {
			tree.LimitMemory(0)
		}
		parallel.Each(1+seed%2, func(k int) {
			solver, release := create(m, k)
			defer release()
			work(ctx, t, tree.NewWorker(solver))
		})
		b.Close()
		optimum, slack := testkit.Optimum(p)
		s := b.State()
		if !s.Proved || s.Fault != nil || s.Upper != optimum && !(math.Abs(s.Upper-optimum) <= slack+p.Unit.Tolerance(s.Magnitude)) {
			t.Errorf("seed %d: proved is %v at %v (%v), but the optimum is %v", seed, s.Proved, s.Upper, s.Fault, optimum)
		}
	}
}

func work(ctx context.Context, t *testing.T, worker *search.Worker) {
	for {
		done, err := worker.Step(ctx)
		if err != nil && ctx.Err() == nil {
			t.Error(err)
		}
		if done || err != nil {
			return
		}
	}
}

func TestBuiltinWorkers(t *testing.T) {
	againstBruteForce(t, func(m *search.Model, worker int) (search.Solver, func()) {
		return builtin.New(m, uint64(worker)), func() {}
	})
}

func TestCuttingPlaneWorkers(t *testing.T) {
	library := testkit.HiGHS(t)
	againstBruteForce(t, func(m *search.Model, _ int) (search.Solver, func()) {
		solver := cutplane.New(m, library)
		return solver, solver.Close
	})
}
