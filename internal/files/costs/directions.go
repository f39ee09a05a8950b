package costs

import (
	"maps"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// MergeDirections keeps one of two rows that give a link both ways, and says so
// if they differ in cost. Placing an edge may give nil.
func MergeDirections(spec *problem.Spec, placeOf func(edge int) message.Message) {
	forward := func(e graph.Edge) bool { return e.U < e.V }
	if !slices.ContainsFunc(spec.Edges, forward) || !slices.ContainsFunc(spec.Edges, func(e graph.Edge) bool { return e.U > e.V }) {
		return
	}
	n := len(spec.Vertices)
	g := graph.NewGraph(n, n, slices.DeleteFunc(slices.Clone(spec.Edges), func(e graph.Edge) bool { return !forward(e) }))
	// Of parallel edges only the cheapest counts, in either direction.
	cheapestBack := map[int32]int{}
	for k, e := range spec.Edges {
		if e.U <= e.V {
			continue
		}
		if back := g.Find(e.U, e.V); back >= 0 {
			if other, found := cheapestBack[back]; !found || e.Cost < spec.Edges[other].Cost {
				cheapestBack[back] = k
			}
		}
	}
	differing := 0
	var example message.Message
	for _, k := range slices.Sorted(maps.Values(cheapestBack)) {
		e := spec.Edges[k]
		back := g.Find(e.U, e.V)
		other := &g.Edges[back].Cost
		if !NearlyEqual(*other, e.Cost) {
			differing++
		}
		if differing > 0 && example == nil {
			example = message.New("%s to %s costs %s%s, and the way back %s",
				spec.Labels.ID(int(e.U)), spec.Labels.ID(int(e.V)), numeric.Text(e.Cost), placeOf(k), numeric.Text(*other))
		}
		*other = min(*other, e.Cost)
	}
	spec.Edges = slices.DeleteFunc(spec.Edges, func(e graph.Edge) bool { return e.U > e.V && g.Find(e.U, e.V) >= 0 })
	for k, e := range spec.Edges {
		if forward(e) {
			spec.Edges[k].Cost = g.Edges[g.Find(e.U, e.V)].Cost
		}
	}
	if differing > 0 {
		spec.Notef("the two directions of %s differ in cost, and the cheaper one is used: %s", problem.Count(differing, "link"), example)
	}
}
