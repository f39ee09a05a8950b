package ascent

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/graph"
)

func TestTheHistoryJoinsWhatTheCheaperEdgesJoin(t *testing.T) {
	const n = 60
	random, g := rand.New(rand.NewPCG(1, 1)), newGrid(0, 10)
	edges := []graph.Edge{{U: 0, V: 1, Cost: math.Inf(-1)}, {U: 2, V: 3, Cost: 1e9}}
	for range 2 * n {
		edges = append(edges, graph.Edge{U: random.Int32N(n), V: random.Int32N(n), Cost: 5 * random.NormFloat64()})
	}
	sorted, h := new(sorter).sort(edges, make([]float64, n), g), make(history, n)
	if !slices.IsSortedFunc(sorted, func(a, b keyed) int { return cmp.Compare(a.key, b.key) }) || sorted[len(edges)-1].key != topKey {
		t.Fatalf("got %v", sorted)
	}
	h.record(sorted)
	for limit := -9.0; limit < 9; limit++ {
		sets := graph.NewSets(n)
		for _, e := range edges {
			if e.Cost < limit {
				sets.Join(e.U, e.V)
			}
		}
		for pair := range uint16(n * n) {
			u, v := pair/n, pair%n
			joined := h.rootBelow(u, g.round(limit)) == h.rootBelow(v, g.round(limit))
			if joined != (sets.Find(int32(u)) == sets.Find(int32(v))) {
				t.Fatalf("below %v, %d and %d are joined: %v", limit, u, v, joined)
			}
		}
	}
}
