package local_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/heuristic/first"
	"github.com/mdfmst/mdfmst/internal/heuristic/local"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
)

func searches(t *testing.T, s *local.Search) map[string]func() {
	all := local.Span{Hi: int32(s.Problem.C)}
	return map[string]func(){
		"descend": func() { s.Descend(t.Context(), all) },
		"improve": func() { s.Improve(t.Context(), all) },
		"shake":   func() { s.Shake(t.Context(), all, 5+s.Problem.C/5) },
	}
}

func TestSearchesKeepSolutionsOnAnyGraph(t *testing.T) {
	for seed := range 4000 {
		p := testkit.Random(t, seed, 1+seed%50, seed%3*(seed%19))
		if p.Infeasibility() != "" {
			continue
		}
		lambda := make([]float64, p.C)
		r, start := testkit.Repairer(t, p, lambda)
		if !r.Repair(t.Context(), start, lambda, repair.Thorough) {
			continue
		}
		s, first := local.New(r.Chains), r.Tree.Edges()
		all := searches(t, s)
		all["then combine"] = func() { s.Combine(first) }
		for _, name := range slices.Sorted(maps.Keys(all)) {
			before := testkit.Cost(r.Tree.Edges())
			all[name]()
			testkit.Check(t, p.CheckTree(r.Tree.Edges()))
			if after := testkit.Cost(r.Tree.Edges()); after > before+1e-12*float64(p.N)*max(p.MaxCost, -p.MinCost) {
				t.Errorf("seed %d: %s went from %v to %v", seed, name, before, after)
			}
		}
	}
}

func TestEverySearchImprovesAPoorTree(t *testing.T) {
	p := testkit.Generated(t, generate.Recipe{Euclidean: true, Centrals: 400, Group: 3, Seed: 1})
	lambda, poor := testkit.Multipliers(t, p), first.Sketch(p, 1)
	r, _ := testkit.Repairer(t, p, lambda)
	for name, search := range searches(t, local.New(r.Chains)) {
		r.Load(poor, lambda)
		search()
		if before, after := testkit.Cost(poor), testkit.Cost(r.Tree.Edges()); after > 0.98*before {
			t.Errorf("%s went from %v to %v", name, before, after)
		}
	}
}

func TestCombineBeatsBothSolutions(t *testing.T) {
	p := testkit.Generated(t, generate.Recipe{Euclidean: true, Centrals: 1000, Group: 1, Seed: 1})
	lambda := make([]float64, p.C)
	r, start := testkit.Repairer(t, p, lambda)
	r.Repair(t.Context(), start, lambda, repair.Blind)
	other := r.Tree.Edges()
	r.Repair(t.Context(), start, lambda, repair.Blind)
	better := min(testkit.Cost(other), testkit.Cost(r.Tree.Edges()))
	local.New(r.Chains).Combine(other)
	testkit.Check(t, p.CheckTree(r.Tree.Edges()))
	if got := testkit.Cost(r.Tree.Edges()); got >= better {
		t.Errorf("got %v from trees of which the better costs %v", got, better)
	}
}
