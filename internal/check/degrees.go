package check

import (
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// propagate decides the edges that the degrees leave no choice about, and
// reports whether they can still be met. If lambda is given, it is that of the
// solved relaxation: a degree that leaves the limit which λ weighs adds |λ| to
// its value, and there may be no room for that.
func (c *checker) propagate(lambda []integer) bool {
	limits := make([]problem.Limits, c.g.N)
	for v := range limits {
		limits[v] = c.p.LimitsOf(int32(v))
	}
	slack := c.cutoff.minus(c.value)
	for v, value := range lambda {
		if value.above(slack) {
			limits[v].Hi = limits[v].Lo
		} else if whole(0).minus(value).above(slack) {
			limits[v].Lo = limits[v].Hi
		}
	}
	for decided := -1; decided < len(c.trail) && c.pass(4); {
		decided = len(c.trail)
		taken, possible := c.countEdges()
		if !narrow(limits, taken, possible) {
			return false
		}
		for id, e := range c.g.Edges {
			switch {
			case c.states[id] != free:
			case taken[e.U] == limits[e.U].Hi || taken[e.V] == limits[e.V].Hi:
				c.decide(int32(id), out)
			case possible[e.U] == limits[e.U].Lo || possible[e.V] == limits[e.V].Lo:
				c.decide(int32(id), in)
			}
		}
		if decided == len(c.trail) && !c.applyParity(limits, taken) {
			return false
		}
	}
	return true
}

// countEdges counts at each vertex the edges that are in, and those not out.
func (c *checker) countEdges() (taken, possible []int32) {
	taken, possible = make([]int32, c.g.N), make([]int32, c.g.N)
	for id, e := range c.g.Edges {
		if c.states[id] != out {
			possible[e.U]++
			possible[e.V]++
		}
		if c.states[id] == in {
			taken[e.U]++
			taken[e.V]++
		}
	}
	return taken, possible
}

// narrow fits the limits to the counts, and to the sum 2(n − 1) that the degrees
// of a tree have. It reports whether any degrees remain.
func narrow(limits []problem.Limits, taken, possible []int32) bool {
	least, most, sum := 0, 0, 2*(len(limits)-1)
	for v, l := range limits {
		limits[v] = problem.Limits{Lo: max(l.Lo, taken[v]), Hi: min(l.Hi, possible[v])}
		if limits[v].Lo > limits[v].Hi {
			return false
		}
		least += int(limits[v].Lo)
		most += int(limits[v].Hi)
	}
	for v, l := range limits {
		if least == sum {
			limits[v].Hi = l.Lo
		} else if most == sum {
			limits[v].Lo = l.Hi
		}
	}
	return least <= sum && sum <= most
}

// applyParity looks at sets of vertices whose degrees are exact. An edge inside
// such a set gives it two degrees, so the edges that leave it number as many,
// modulo 2, as the degrees that it lacks. If no free edge leaves it, that number
// must be even. If one does, the number decides it.
func (c *checker) applyParity(limits []problem.Limits, taken []int32) bool {
	f := c.growForest(func(id int32) bool { return c.states[id] == free }, func(v int32) bool { return !limits[v].Exact() })
	for id, e := range c.g.Edges {
		if c.states[id] == free && f.via[e.U] != int32(id) && f.via[e.V] != int32(id) {
			f.cover(e, func(int32) {})
		}
	}
	odd := make([]bool, len(limits)) // of the subtree
	for k := len(f.order) - 1; k >= 0; k-- {
		v := f.order[k]
		odd[v] = odd[v] != ((limits[v].Lo-taken[v])%2 == 1)
		switch alone := f.top[v] == v; {
		case alone && f.via[v] == none && odd[v]:
			return false
		case f.via[v] == none:
			continue
		case alone && odd[v]:
			c.decide(f.via[v], in)
		case alone:
			c.decide(f.via[v], out)
		}
		odd[f.parent[v]] = odd[f.parent[v]] != odd[v]
	}
	return true
}

// forest is a rooted spanning forest, some of whose edges have been covered by cycles.
type forest struct {
	parent, via, depth []int32
	top                []int32 // leads up the covered edges
	order              []int32 // parents first
}

// growForest spans the edges that it may use. The grounded vertices count as
// one, which is numbered after all others.
func (c *checker) growForest(uses func(id int32) bool, grounded func(v int32) bool) *forest {
	n := int32(c.g.N)
	f := &forest{parent: make([]int32, n), via: make([]int32, n), depth: make([]int32, n+1), top: make([]int32, n+1)}
	reach := func(v, parent, via, top int32) {
		f.parent[v], f.via[v], f.depth[v], f.top[v] = parent, via, f.depth[parent]+1, top
		f.order = append(f.order, v)
	}
	f.top[n] = n
	for v := range n {
		if grounded(v) {
			reach(v, n, none, n)
		}
	}
	for next, root := 0, int32(0); next < int(n); next++ {
		for ; next == len(f.order); root++ {
			if f.depth[root] == 0 {
				reach(root, n, none, root)
			}
		}
		for _, link := range c.adjacency.At(f.order[next]) {
			if f.depth[link.To] == 0 && uses(link.ID) {
				reach(link.To, f.order[next], link.ID, link.To)
			}
		}
	}
	return f
}

// cover visits the edges on the cycle of e that no earlier cycle has covered.
func (f *forest) cover(e graph.Edge, visit func(id int32)) {
	for a, b := f.climb(e.U), f.climb(e.V); a != b; a = f.climb(a) {
		if f.depth[a] < f.depth[b] {
			a, b = b, a
		}
		visit(f.via[a])
		f.top[a] = f.parent[a]
	}
}

func (f *forest) climb(v int32) int32 {
	for ; f.top[v] != v; v = f.top[v] {
		f.top[v] = f.top[f.top[v]]
	}
	return v
}
