package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/exact/highs"
	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/simplex"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic"
	"github.com/mdfmst/mdfmst/internal/lagrange"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run"
	"github.com/mdfmst/mdfmst/internal/solve"
)

func needsSearch(t *testing.T) (p *problem.Problem, optimum float64) {
	t.Helper()
	p = testkit.Generated(t, generate.Recipe{Euclidean: true, Centrals: 400, Group: 4, Seed: 1})
	report, err := run.Do(t.Context(), p, run.Settings{}, func(r *run.Run) error {
		return solve.Prove(r, &Driver{Options: Options{Finisher: Builtin}, run: r, simplex: newSimplex})
	})
	testkit.Check(t, err)
	return p, report.Upper
}

// fromPoorTree hands a finisher good multipliers and only the first tree.
func fromPoorTree(r *run.Run, finish func(*ascent.Ascent) error) error {
	return r.Perform(func() { heuristic.First(r, "") }, func() error {
		a, err := lagrange.Start(r)
		if err != nil {
			return err
		}
		return cmp.Or(lagrange.Climb(r, a, false, func() {}), finish(a))
	})
}

// troubled gives up in the middle of the root.
type troubled struct {
	linear.Solver
	runs int
}

func newTroubled() linear.Solver { return &troubled{Solver: newSimplex()} }

func (s *troubled) Optimize(ctx context.Context, priced bool) (float64, error) {
	s.runs++
	if s.runs > 3 {
		return 0, simplex.ErrTrouble
	}
	return s.Solver.Optimize(ctx, priced)
}

func TestTroubleInTheSimplexMethodNeverGivesAWrongAnswer(t *testing.T) {
	p, optimum := needsSearch(t)
	library := testkit.HiGHS(t)
	for finisher, want := range map[string][]string{Auto: {Builtin, HiGHS}, Builtin: {Builtin}} {
		got, err := run.Do(t.Context(), p, run.Settings{Threads: 1}, func(r *run.Run) error {
			return fromPoorTree(r, (&Driver{Options{Finisher: finisher}, r, func() (*highs.Library, error) { return library, nil }, newTroubled, 0}).finish)
		})
		if err != nil || !got.Proved || got.Upper != optimum || !slices.Equal(got.Finishers, want) {
			t.Errorf("%s: %v gave %v, proved is %v (%v); the optimum is %v", finisher, got.Finishers, got.Upper, got.Proved, err, optimum)
		}
	}
}

func TestTroubleInHiGHSNeverGivesAWrongAnswer(t *testing.T) {
	p, optimum := needsSearch(t)
	for k, finisher := range []string{Auto, Auto, HiGHS} {
		got, err := run.Do(t.Context(), p, run.Settings{Threads: min(2, 1+k)}, func(r *run.Run) error {
			f := &Driver{Options{Finisher: finisher}, r, func() (*highs.Library, error) { return nil, fmt.Errorf("%w: staged", highs.ErrTrouble) }, newTroubled, 0}
			return fromPoorTree(r, func(bounds *ascent.Ascent) error { return f.giveUpOn(f.finish(bounds)) })
		})
		testkit.Check(t, err)
		if finisher == HiGHS && (got.Proved || !errors.Is(got.Stop, run.ErrNumerical)) ||
			finisher != HiGHS && (!got.Proved || got.Upper != optimum) || !strings.Contains(strings.Join(got.Notices, ""), "staged") {
			t.Errorf("case %d: proved is %v at %v, with notices %q; the optimum is %v", k, got.Proved, got.Upper, got.Notices, optimum)
		}
	}
}

func TestAPanicInAWorkerKeepsTheBestTree(t *testing.T) {
	p, _ := needsSearch(t)
	got, err := run.Do(t.Context(), p, run.Settings{Threads: 4}, func(r *run.Run) error {
		f := &Driver{Options{Finisher: Auto}, r, nil, func() linear.Solver { panic("staged") }, search.MaxEdges}
		return fromPoorTree(r, f.finish)
	})
	if !errors.Is(err, parallel.ErrPanic) || !strings.Contains(err.Error(), "staged") || p.CheckTree(got.Tree) != nil {
		t.Errorf("got %v, and a tree of %d edges", err, len(got.Tree))
	}
}

// With only a poor tree the first models cannot hold the optimum, so the aim
// has to rise.
func TestRisingAimsReachTheOptimum(t *testing.T) {
	p, optimum := needsSearch(t)
	models := 0
	got, err := run.Do(t.Context(), p, run.Settings{Threads: 1}, func(r *run.Run) error {
		return fromPoorTree(r, func(bounds *ascent.Ascent) error {
			prune, err := search.ByMultipliers(r, bounds)
			testkit.Check(t, err)
			for limit := p.N; !r.Stopped(); limit += p.N / 4 {
				m, err := prune.Within(r, limit, limit)
				if err == nil {
					models, err = models+1, (&Driver{Options: Options{Finisher: Builtin}, run: r, simplex: newSimplex}).search(m, nil)
				}
				if err != nil && !errors.Is(err, pricing.ErrTooMany) {
					return err
				}
			}
			return nil
		})
	})
	if err != nil || !got.Proved || got.Upper != optimum || models < 2 {
		t.Errorf("proved is %v at %v after %d models (%v); the optimum is %v", got.Proved, got.Upper, models, err, optimum)
	}
}

func TestWorkersShareOneMemoryBudget(t *testing.T) {
	for edges, want := range map[int]int{1000: 64, search.MaxEdgeCopies/10 - 1: 10, search.MaxEdgeCopies/2 + 1: 1} {
		m := &search.Model{Graph: &graph.Graph{Edges: make([]graph.Edge, edges)}}
		if got := m.Workers(64); got != want {
			t.Errorf("%d edges get %d workers, want %d", edges, got, want)
		}
	}
}
