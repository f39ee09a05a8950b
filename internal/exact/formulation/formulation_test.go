package formulation

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/exact/separate"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/graph"
)

func TestEverySolutionMeetsEveryRow(t *testing.T) {
	for seed := range 500 {
		p := testkit.Tiny(t, seed)
		if p.Infeasibility() != "" || p.N > 7 {
			continue
		}
		m, err := Whole(Kinds[seed/5%len(Kinds)], p, 0)
		testkit.Check(t, err)
		for last := int32(2); int(last) < p.C; last++ {
			m.AddCut([]int32{1, 2, 3, 4, 5}[:last])
		}
		testkit.EachSolution(p, func(tree []graph.Edge) {
			values := m.values(tree)
			for row, name := range m.rowNames {
				activity := 0.0
				variables, coefficients := m.entries(row)
				for k, v := range variables {
					activity += coefficients[k] * values[v]
				}
				if activity < m.rows.Lower[row] || activity > m.rows.Upper[row] {
					t.Fatalf("seed %d, %s: the solution %v breaks the row %v", seed, m.kind, tree, name)
				}
			}
		})
	}
}

// integerOptimum solves a model as a MIP, with whatever cuts it turns out to need.
func integerOptimum(t *testing.T, m *Model) float64 {
	t.Helper()
	s := newSession(m, testkit.HiGHS(t), 1)
	defer s.solver.Close()
	s.solver.SetString("presolve", "off")
	s.pushAll()
	s.solver.MakeInteger(slices.DeleteFunc(slices.Clone(s.columnOf), func(v int32) bool { return !m.variables[v].integer }))
	for {
		feasible, err := s.run(t.Context())
		testkit.Check(t, err)
		if !feasible {
			return math.Inf(1)
		}
		sets := s.violated(t.Context(), separate.Every)
		if len(sets) == 0 {
			return s.objective()
		}
		for _, set := range sets {
			s.AddCut(set)
		}
	}
}

func TestEveryFormulationHasTheOptimumOfBruteForce(t *testing.T) {
	for seed := range 1200 {
		p := testkit.Tiny(t, seed)
		if p.Infeasibility() != "" || p.N < 2 || max(p.MaxCost, -p.MinCost) > 1e5 || !testkit.Ordinary(seed) {
			continue
		}
		optimum, _ := testkit.Optimum(p)
		for _, kind := range Kinds {
			m, err := Whole(kind, p, int32(seed%p.C))
			testkit.Check(t, err)
			if got := integerOptimum(t, m); got != optimum && !(math.Abs(got-optimum) < 1e-5) {
				t.Errorf("seed %d: %s gives %v, want %v", seed, kind, got, optimum)
			}
		}
	}
}

func TestADeadlineEndsALongLP(t *testing.T) {
	m, err := Whole(Int, testkit.Generated(t, generate.Recipe{Euclidean: true, Centrals: 60, Group: 3, Seed: 1}), 0)
	testkit.Check(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	if _, err := m.Relax(ctx, testkit.HiGHS(t), Hint{Edges: m.g, Scale: slices.Repeat([]float64{10}, m.g.C)}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
