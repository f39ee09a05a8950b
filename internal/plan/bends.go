package plan

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// EndsOf returns where some paths put the ends of their edges, or nil if a vertex has none. A line may be drawn either way,
// so it is turned to fit the others at its ends.
func EndsOf(n int, edges []graph.Edge, paths [][]geometry.Point) []geometry.Point {
	places, placed := make([]geometry.Point, n), make([]bool, n)
	links := graph.NewAdjacency(n, edges)
	shared := func(path []geometry.Point, at geometry.Point) bool {
		return path != nil && (path[0] == at || path[len(path)-1] == at)
	}
	// How many other lines at v have an end at a position.
	support := func(v int32, own int, at geometry.Point) (count int) {
		for _, l := range links.At(v)[:min(len(links.At(v)), 4)] {
			if int(l.ID) != own && shared(paths[l.ID], at) {
				count++
			}
		}
		return count
	}
	for k, e := range edges {
		if paths[k] == nil {
			continue
		}
		first, last := paths[k][0], paths[k][len(paths[k])-1]
		if support(e.U, k, last)+support(e.V, k, first) > support(e.U, k, first)+support(e.V, k, last) {
			first, last = last, first
		}
		places[e.U], places[e.V] = first, last
		placed[e.U], placed[e.V] = true, true
	}
	if slices.Contains(placed, false) {
		return nil
	}
	return places
}

// Bend gives the scene the course of each edge that has a path. Of parallel edges the cheapest counts.
func Bend(s *problem.Spec, paths [][]geometry.Point, originOf func(edge int) problem.Origin) {
	if s.Display == nil {
		return
	}
	scene, costs := &s.Reading.Scene, map[[2]int32]float64{}
	scene.Ways = map[[2]int32]streets.Way{}
	for k, e := range s.Edges {
		key, path := problem.Ends(e.U, e.V), slices.Clone(paths[k])
		if cost, found := costs[key]; found && cost <= e.Cost {
			continue
		}
		costs[key] = e.Cost
		if len(path) < 2 {
			delete(scene.Ways, key)
			continue
		}
		apart := func(a, b int) float64 { return geometry.Exact.Cost(path[a], s.Display[key[b]]) }
		if apart(0, 1)+apart(len(path)-1, 0) < apart(0, 0)+apart(len(path)-1, 1) {
			slices.Reverse(path)
		}
		way := streets.Way{Bends: path[1 : len(path)-1]}
		if origin := originOf(k); origin.Layer != nil {
			way.Lines = slices.Repeat([]int32{int32(len(scene.Streets))}, len(path)-1)
			scene.Streets = append(scene.Streets, problem.Street{Origin: origin})
		}
		scene.Ways[key] = way
	}
}
