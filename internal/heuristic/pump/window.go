package pump

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// link marks a window's edge that stands for a path of the tree outside it.
const link = int32(-1)

// window is the problem that is left when the tree is fixed outside some centrals.
type window struct {
	*graph.Graph
	vertices []int32 // in the whole graph
	ids      []int32 // of each edge in the whole graph, or link
	states   []oracle.State
	limits   []problem.Limits
}

// surroundings marks the vertices within so many edges of the given ones.
func (u *Pump) surroundings(front []int32, hops int) []bool {
	near := make([]bool, u.g.N)
	for _, v := range front {
		near[v] = true
	}
	for range hops {
		var next []int32
		for _, v := range front {
			for _, l := range u.adjacency.At(v) {
				if !near[l.To] {
					near[l.To] = true
					next = append(next, l.To)
				}
			}
		}
		front = next
	}
	return near
}

// window frees the edges among the marked centrals, and those from them to the
// terminals that hang on one.
func (u *Pump) window(inside []bool) *window {
	g, w := u.g, &window{}
	clear(inside[g.C:])
	pieces := graph.NewSets(g.C) // of the tree without its free edges
	free := func(id int) bool {
		return u.states[id] == oracle.Free && inside[g.Edges[id].U] && inside[g.Edges[id].V]
	}
	for id, e := range g.Edges {
		switch {
		case !u.inTree[id]:
		case int(e.V) >= g.C:
			inside[e.V] = inside[e.U] && u.states[id] == oracle.Free
		case !free(id):
			pieces.Join(e.U, e.V)
		}
	}
	local, last := make([]int32, g.N), make([]int32, g.C)
	var edges []graph.Edge
	for v := range int32(g.N) {
		if !inside[v] {
			continue
		}
		local[v] = int32(len(w.vertices))
		w.vertices = append(w.vertices, v)
		if int(v) < g.C {
			w.limits = append(w.limits, shifted(u.p.Limits[v], -u.degree[v]))
			piece := pieces.Find(v)
			if last[piece] > 0 {
				edges = append(edges, graph.Edge{U: last[piece] - 1, V: local[v]})
				w.ids = append(w.ids, link)
			}
			last[piece] = local[v] + 1
		}
		for id := g.First[v]; id < g.First[v+1]; id++ {
			if e := g.Edges[id]; free(int(id)) && (int(v) >= g.C || pieces.Find(e.U) != pieces.Find(v)) {
				edges = append(edges, graph.Edge{U: local[e.U], V: local[v], Cost: e.Cost})
				w.ids = append(w.ids, id)
			}
		}
	}
	w.Graph = graph.Indexed(len(w.vertices), len(w.limits), edges)
	w.states = slices.Repeat([]oracle.State{oracle.Free}, len(edges))
	for k, e := range edges {
		if w.ids[k] == link {
			w.states[k] = oracle.In
		}
		for _, v := range [2]int32{e.U, e.V} {
			if int(v) < w.C && (w.ids[k] == link || u.inTree[w.ids[k]]) {
				w.limits[v] = shifted(w.limits[v], 1)
			}
		}
	}
	return w
}

func shifted(limits problem.Limits, by int32) problem.Limits {
	limits.Lo += by
	if limits.Hi != problem.Unlimited {
		limits.Hi += by
	}
	return limits
}
