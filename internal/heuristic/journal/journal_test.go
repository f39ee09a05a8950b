package journal_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/first"
	"github.com/mdfmst/mdfmst/internal/heuristic/journal"
)

func TestSwapsKeepATreeAndRollBackExactly(t *testing.T) {
	p := testkit.Generated(t, generate.Recipe{Euclidean: true, Centrals: 40, Group: 2, Seed: 1})
	tree, edges, random := journal.New(p), p.Whole().Edges, rand.New(rand.NewPCG(1, 1))
	start := first.Arbitrary(p)
	tree.Load(start)
	before := tree.Edges()
	for range 300 {
		if e := edges[random.IntN(len(edges))]; !tree.Has(e.U, e.V) {
			var swaps []journal.Swap
			tree.Cycle(e, func(s journal.Swap, _ float64) bool { swaps = append(swaps, s); return true })
			tree.Make(swaps[random.IntN(len(swaps))])
		}
		now, sets, broken := tree.Edges(), graph.NewSets(p.N), int32(0)
		for i, degree := range graph.Degrees(p.N, now)[:p.C] {
			broken += max(0, p.Limits[i].Lo-degree)
		}
		if slices.ContainsFunc(now, func(e graph.Edge) bool { return !sets.Join(e.U, e.V) }) || broken != tree.Broken() ||
			tree.Cost() != testkit.Cost(now)-testkit.Cost(start) {
			t.Fatalf("after %d changes: %d broken, want %d; a cost of %v", tree.Changes(), tree.Broken(), broken, tree.Cost())
		}
	}
	changes := tree.Changes()
	tree.RollBack(0)
	if changes < 200 || !slices.Equal(tree.Edges(), before) || tree.Cost() != 0 || tree.Broken() != 0 {
		t.Errorf("undoing %d changes leaves a cost of %v", changes, tree.Cost())
	}
}
