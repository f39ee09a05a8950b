package graph_test

import (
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
