package plan_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func TestLinesPutTheirEndsWhicheverWayTheyAreDrawn(t *testing.T) {
	for seed := range uint64(200) {
		random, places := rand.New(rand.NewPCG(seed, 2)), []geometry.Point{{}}
		var edges []graph.Edge
		var paths [][]geometry.Point
		for v := range int32(2 + seed%9) {
			places = append(places, geometry.Point{X: float64(v + 1), Y: random.Float64()})
			ends := []int32{random.Int32N(v + 1), v + 1}
			path := []geometry.Point{places[ends[0]], {X: -1}, places[ends[1]]}
			if random.IntN(2) == 0 {
				slices.Reverse(path)
			}
			k := random.IntN(2)
			edges, paths = append(edges, graph.Edge{U: ends[k], V: ends[1-k]}), append(paths, path)
		}
		edges, paths = append(edges, graph.Edge{V: 2}), append(paths, nil)
		if got := plan.EndsOf(len(places), edges, paths); !slices.Equal(got, places) || plan.EndsOf(len(places)+1, edges, paths) != nil {
			t.Fatalf("seed %d: got %v, want %v", seed, got, places)
		}
	}
	if got := worded(plan.EndsOf(2, []graph.Edge{{U: 1}}, [][]geometry.Point{{{X: 1}, {X: 2}}})...); got != "2 0, 1 0" {
		t.Errorf("a lone line is turned: %s", got)
	}
}

func TestTheCheapestOfParallelLinesGivesTheCourse(t *testing.T) {
	s := &problem.Spec{Display: pathOf(strings.Fields("0 0 9 0 9 9 0 9"))}
	var paths [][]geometry.Point
	for _, line := range []struct {
		graph.Edge
		path string
	}{
		{graph.Edge{V: 1, Cost: 5}, "0 0 5 5 9 0"}, {graph.Edge{U: 1, Cost: 4}, "9 0 6 -1 3 -1 0 0"}, {graph.Edge{V: 1, Cost: 4}, "0 0 7 7 9 0"},
		{graph.Edge{U: 1, V: 2, Cost: 2}, "9 0 12 5 9 9"}, {graph.Edge{U: 1, V: 2, Cost: 1}, ""}, {graph.Edge{U: 2, V: 3}, "9 9 0 9"},
		{graph.Edge{V: 3, Cost: 1}, "0 3 1 1 2 2 0 1"}, {graph.Edge{V: 2, Cost: 1}, "6 6 1 1 2 2 8 8"},
	} {
		s.Edges, paths = append(s.Edges, line.Edge), append(paths, pathOf(strings.Fields(line.path)))
	}
	plan.Bend(s, paths, func(edge int) problem.Origin { return []problem.Origin{{Layer: new(layer.Layer)}, {}}[edge/6] })
	want := "map[[0 1]:{[{3 -1 0} {6 -1 0}] [1 1 1]} [0 2]:{[{1 1 0} {2 2 0}] []} [0 3]:{[{2 2 0} {1 1 0}] []} [2 3]:{[] [3]}]"
	if got := fmt.Sprint(s.Reading.Scene.Ways); got != want || len(s.Reading.Scene.Streets) != 4 {
		t.Errorf("got %s", got)
	}
	unplaced := &problem.Spec{Edges: s.Edges}
	if plan.Bend(unplaced, paths, nil); unplaced.Reading.Scene.Ways != nil || plan.HasPlaces(unplaced) {
		t.Error("lines are bent between vertices without places")
	}
	if !plan.HasPlaces(s) || !plan.HasPlaces(&problem.Spec{Points: s.Display}) || plan.HasPlaces(&problem.Spec{Points: s.Display, Metric: geometry.Geo}) {
		t.Error("all positions can be matched but those of TSPLIB's GEO")
	}
}
