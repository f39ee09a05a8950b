package reduce

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// grow joins the nearest needed vertex to a tree again and again, under some costs, and then spans the vertices
// that it has used. It returns nil if one is out of reach.
func (g *digraph) grow(root int32, costOf func(from, to int32, cost float64) float64) []graph.Edge {
	n := len(g.vertices)
	distances, from, used := slices.Repeat([]float64{math.Inf(1)}, n), make([]int32, n), make([]bool, n)
	var heap graph.Heap[float64]
	enter := func(v int32) {
		used[v], distances[v] = true, 0
		heap.Push(0, v)
	}
	for enter(root); len(heap) > 0; {
		distance, u := heap.Pop()
		if g.kinds[u] != problem.Passage && !used[u] {
			for ; !used[u]; u = from[u] {
				enter(u)
			}
			continue
		}
		if distance > distances[u] || g.kinds[u] == problem.Leaf {
			continue
		}
		for _, l := range g.links.At(u) {
			if distance+l.Cost >= distances[l.To] {
				continue
			}
			if further := distance + costOf(u, l.To, l.Cost); further < distances[l.To] {
				distances[l.To], from[l.To] = further, u
				heap.Push(further, l.To)
			}
		}
	}
	for v, kind := range g.kinds {
		if kind != problem.Passage && !used[v] {
			return nil
		}
	}
	return g.span(used)
}

// span returns the cheapest tree on some vertices, without the passages that it leaves as dead ends.
func (g *digraph) span(used []bool) []graph.Edge {
	edges := slices.DeleteFunc(slices.Clone(g.edges), func(e graph.Edge) bool { return !used[e.U] || !used[e.V] })
	// The links of sites come last, so that none joins two hubs.
	turn := func(e graph.Edge) problem.Kind { return max(problem.Terminal, g.kinds[e.V]) }
	slices.SortStableFunc(edges, func(a, b graph.Edge) int { return cmp.Or(cmp.Compare(turn(a), turn(b)), cmp.Compare(a.Cost, b.Cost)) })
	return pruned(len(used), edges, func(v int32) bool { return g.kinds[v] != problem.Passage })
}

// pruned leaves out the edges that close a cycle, and those that lead to nothing that is needed.
func pruned(n int, edges []graph.Edge, isNeeded func(int32) bool) []graph.Edge {
	sets := graph.NewSets(n)
	edges = slices.DeleteFunc(edges, func(e graph.Edge) bool { return !sets.Join(e.U, e.V) })
	degrees, others := graph.Degrees(n, edges), make([]int32, n)
	for _, e := range edges {
		others[e.U] ^= e.V
		others[e.V] ^= e.U
	}
	for v := range int32(n) {
		for degrees[v] == 1 && !isNeeded(v) {
			next := others[v]
			degrees[v] = 0
			degrees[next]--
			others[next] ^= v
			v = next
		}
	}
	return slices.DeleteFunc(edges, func(e graph.Edge) bool { return degrees[e.U] == 0 || degrees[e.V] == 0 })
}
