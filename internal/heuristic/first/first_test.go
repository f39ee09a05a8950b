package first_test

import (
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/heuristic/first"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func TestFirstTreesAreSolutions(t *testing.T) {
	sketches := 0
	for seed := range 3000 {
		p := testkit.Random(t, seed, 1+seed%90, seed%3*(seed%59))
		if !p.Dense() || p.Infeasibility() != "" {
			continue
		}
		if tree := first.Tree(p, 1); tree != nil || p.Complete() {
			testkit.Check(t, p.CheckTree(tree))
		}
		if p.Complete() {
			testkit.Check(t, p.CheckTree(first.Arbitrary(p)))
		}
		if tree := first.Sketch(p, 1); tree != nil && len(p.Required) == 0 {
			testkit.Check(t, p.CheckTree(tree))
			sketches++
		}
	}
	if sketches < 30 {
		t.Errorf("only %d sketches", sketches)
	}
}

func TestFirstTreesAreWithinTwiceTheOptimum(t *testing.T) {
	for k := range 16 {
		recipe := generate.Recipe{Euclidean: k < 8, Centrals: 600, Group: 1 + k%4, Seed: 5, Width: 1e6, Height: 1e6}
		spec, err := recipe.Spec()
		testkit.Check(t, err)
		testkit.Check(t, generate.Limits{Required: k / 4 % 2 * (1 + k%2*100)}.Apply(spec))
		p, err := problem.NewGiven(spec)
		testkit.Check(t, err)
		solution, err := pricing.New(p, 1).Solve(t.Context(), testkit.Multipliers(t, p))
		testkit.Check(t, err)
		if cost := testkit.Cost(first.Tree(p, 1)); cost < solution.Value || cost > 1.7*solution.Value {
			t.Errorf("%s with %d required links: %v, and the bound is %v", p.Network.Name, len(p.Required), cost, solution.Value)
		}
	}
}

func TestASketchInPartsIsASolutionOnAnyThreads(t *testing.T) {
	testkit.Shrink(t)
	for group := 1; group <= 3; group++ {
		p := testkit.Generated(t, generate.Recipe{Euclidean: true, Centrals: 900, Group: group, Seed: 2})
		alone := first.Sketch(p, 1)
		testkit.Check(t, p.CheckTree(alone))
		if !slices.Equal(alone, first.Sketch(p, 5)) {
			t.Errorf("group %d: the threads change the tree", group)
		}
	}
}
