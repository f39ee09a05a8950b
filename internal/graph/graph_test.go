package graph_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/graph"
)

func TestAGraphSortsItsEdgesAndKeepsTheCheapestOfParallels(t *testing.T) {
	g := graph.NewGraph(4, 3, []graph.Edge{{1, 3, 5}, {0, 1, 2}, {}}, []graph.Edge{{0, 3, 1}, {1, 3, 4}})
	adjacency := graph.NewAdjacency(g.N, g.Edges)
	if !slices.Equal(g.Edges, []graph.Edge{{0, 1, 2}, {0, 3, 1}, {1, 3, 4}}) || g.Backbone() != 1 || g.Find(3, 1) != 2 || g.Find(2, 3) != -1 ||
		!slices.Equal(adjacency.At(1), []graph.Link{{0, 0, 2}, {3, 2, 4}}) {
		t.Errorf("got %+v", g)
	}
	if sets := graph.NewSets(3); !sets.Join(0, 2) || sets.Join(2, 0) || sets.Find(1) == sets.Find(0) {
		t.Errorf("got %v", sets)
	}
}

func TestThreadsCollectTheSameGraph(t *testing.T) {
	const n = 50_000
	random, cheapest := rand.New(rand.NewPCG(1, 1)), map[[2]int32]float64{}
	edges := make([]graph.Edge, 3*n)
	for k := range edges[:len(edges)-100] {
		e := graph.Edge{U: random.Int32N(3), V: 3 + random.Int32N(n-3), Cost: random.Float64()}
		if earlier, seen := cheapest[[2]int32{e.U, e.V}]; !seen || e.Cost < earlier {
			cheapest[[2]int32{e.U, e.V}] = e.Cost
		}
		edges[k] = e
	}
	g := graph.Collect(3, n, 3, [][]graph.Edge{edges[:n], edges[n:]})
	for ends, cost := range cheapest {
		if id := g.Find(ends[0], ends[1]); id < 0 || g.Edges[id].Cost != cost {
			t.Fatalf("the edge %v is missing, or too dear", ends)
		}
	}
	if len(g.Edges) != len(cheapest) {
		t.Errorf("%d edges, want %d", len(g.Edges), len(cheapest))
	}
}
