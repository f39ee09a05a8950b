package reduce

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// exits returns the cheapest link between hubs that leaves a set, with its end there, and the cost of the next one.
func (r *reducer) exits(set []int32) (from int32, best link, second float64) {
	r.mark(set)
	from, best, second = none, link{cost: math.Inf(1)}, math.Inf(1)
	for _, v := range set {
		for _, l := range r.links(v) {
			switch {
			case r.isMarked(l.to) || r.isSite(l.to):
			case l.cost < best.cost:
				from, best, second = v, l, best.cost
			default:
				second = min(second, l.cost)
			}
		}
	}
	return from, best, second
}

// takeShortest takes the link from u by which a way between two terminals leaves the marked set, if the way is short enough.
func (r *reducer) takeShortest(set, inside, outside []int32, second float64) {
	way := slices.Concat(inside, outside)
	length, _ := r.measure(way)
	leavesOnce := !slices.ContainsFunc(outside, r.isMarked) && !slices.ContainsFunc(inside, func(v int32) bool { return !r.isMarked(v) })
	if length > second || math.IsInf(length, 1) || !leavesOnce {
		return
	}
	stays, gone := inside[len(inside)-1], outside[0]
	if len(r.links(stays)) < len(r.links(gone)) {
		stays, gone = gone, stays
	}
	r.record(proof.Reduction{Test: proof.Shortest, Vertex: stays, Set: set, Paths: [][]int32{way}})
	r.take(gone, r.between(gone, stays))
}

// takeNearest tries the set of one terminal.
func (r *reducer) takeNearest(t int32) {
	set := []int32{t}
	from, best, second := r.exits(set)
	if from == none || !r.kind(best.to).IsFree() {
		return
	}
	onward, least := []int32{best.to}, math.Inf(1)
	if r.kind(best.to) != problem.Terminal {
		onward = nil
		r.explore(quest{start: best.to, barred: t, reach: second - best.cost, effort: leastEffort, meet: func(from, to int32, longest float64) bool {
			if r.kind(to) == problem.Terminal && longest < least {
				onward, least = append(r.wayTo(from), to), longest
			}
			return r.labels[from].longest < least
		}})
	}
	if onward != nil {
		r.takeShortest(set, set, onward, second)
	}
}

// regions gives each free vertex to its nearest terminal.
type regions struct {
	distances    []float64
	base, toward []int32
}

func (m *mesh) regions() *regions {
	n := len(m.vertices)
	g := &regions{slices.Repeat([]float64{math.Inf(1)}, n), slices.Repeat([]int32{none}, n), slices.Repeat([]int32{none}, n)}
	var heap graph.Heap[float64]
	for v := range int32(n) {
		if m.kind(v) == problem.Terminal {
			g.distances[v], g.base[v] = 0, v
			heap.Push(0, v)
		}
	}
	for len(heap) > 0 {
		distance, u := heap.Pop()
		for k := 0; k < len(m.links(u)) && distance == g.distances[u]; k++ {
			if l := m.links(u)[k]; m.kind(l.to) == problem.Passage && distance+l.cost < g.distances[l.to] {
				g.distances[l.to], g.base[l.to], g.toward[l.to] = distance+l.cost, g.base[u], u
				heap.Push(distance+l.cost, l.to)
			}
		}
	}
	return g
}

// wayHome returns the way from a vertex to its terminal.
func (g *regions) wayHome(v int32) (way []int32) {
	for ; v != none; v = g.toward[v] {
		way = append(way, v)
	}
	return way
}

// takeShortLinks tries the region of each terminal.
func (r *reducer) takeShortLinks() {
	g := r.regions()
	sets := make([][]int32, len(g.base))
	for v, base := range g.base {
		if base != none {
			sets[base] = append(sets[base], int32(v))
		}
	}
	for t := 0; t < len(sets) && !r.stopped(); t++ {
		set := slices.DeleteFunc(sets[t], func(v int32) bool { return !r.kind(v).IsFree() })
		if len(set) < 2 || r.kind(int32(t)) != problem.Terminal {
			continue
		}
		from, best, second := r.exits(set)
		if from == none || g.base[best.to] == none || g.distances[from]+best.cost+g.distances[best.to] > second {
			continue
		}
		inside := g.wayHome(from)
		slices.Reverse(inside)
		r.takeShortest(set, inside, g.wayHome(best.to), second)
	}
}
