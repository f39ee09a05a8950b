package search_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/subgradient"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

func TestWorkersThatRunOutOfMemoryGoDepthFirst(t *testing.T) {
	testkit.SearchAgainstBruteForce(t, 1000, func(tree *search.Tree, worker int) (search.Solver, func()) {
		tree.LimitMemory(0)
		return subgradient.New(tree, uint64(worker)), func() {}
	})
}

// The aim is the cost of each solution in turn, so that one only just deserves
// to survive. Half of the edges are decided its way beforehand.
func TestTighteningKeepsEverySolutionWithinTheCutoff(t *testing.T) {
	decided := 0
	for seed := range 1500 {
		p := testkit.Tiny(t, seed)
		if p.Infeasibility() != "" {
			continue
		}
		random, best, tried := rand.New(rand.NewPCG(uint64(seed), 0)), testkit.Multipliers(t, p), 0
		_, slack := testkit.Optimum(p)
		testkit.EachSolution(p, func(tree []graph.Edge) {
			tried++
			if random.IntN(tried) > 8 {
				return
			}
			cost, _ := p.Unit.Total(tree)
			m := testkit.Model(t, p, math.Nextafter(cost+slack, math.Inf(1)))
			tightener, solution := search.NewTightener(m), testkit.StatesOf(m.Graph, tree)
			for id, root := range oracle.RootStates(p, m.Graph) {
				tightener.States[id] = max(root, []oracle.State{oracle.Free, solution[id]}[random.IntN(2)])
			}
			lambda := [][]float64{slices.Clone(best), testkit.RandomMultipliers(p, random, (p.MaxCost-p.MinCost)/4)}[tried%2]
			before := slices.Clone(tightener.States)
			open := tightener.Tighten(search.NewTree(m, search.Scouting).Root(), search.Duals{Lambda: lambda})
			if cost > m.Cutoff() {
				return // a tree that is as good was found on the way
			}
			for id, state := range tightener.States {
				if !open || state != oracle.Free && state != solution[id] {
					t.Fatalf("seed %d: %v became %v (open is %v), which loses %v", seed, before, tightener.States, open, solution)
				} else if state != before[id] {
					decided++
				}
			}
		})
	}
	if decided < 1000 {
		t.Errorf("only %d edges were decided", decided)
	}
}
