package streets

import (
	"cmp"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
)

// Graph is the streets between their junctions, with the ways onto them.
type Graph struct {
	Junctions []geometry.Point
	// A join leads from U, which counts the places that were joined, to the junction V. Its cost is its length.
	Joins     []graph.Edge
	Stretches []Stretch
}

// Stretch lies between two junctions, of which U is the lower. Its cost is the sum of its pieces' lengths times their prices.
type Stretch struct {
	graph.Edge
	Way
}

// Way is the course of a link.
type Way struct {
	// Bends are the positions between its ends.
	Bends []geometry.Point
	// Lines has the number of one for each piece, or -1 where it follows none. It may be nil.
	Lines []int32
}

// chain is a stretch with the nodes on it.
type chain struct {
	cost  float64
	nodes []int32
	lines []int32
}

func (c chain) ends() [2]int32 { return [2]int32{c.nodes[0], c.nodes[len(c.nodes)-1]} }

// Contract makes junctions of the forks, of the joins, and of the points that are nearest to some marks. Gaps between lines have a price of their own.
func (m *Map) Contract(joined []Joined, marks []geometry.Point, gapPrice float64) *Graph {
	s, g := m.newPieces(), new(Graph)
	var staying []int32
	for k := range joined {
		for _, l := range s.joinsOf(&joined[k]) {
			g.Joins = append(g.Joins, graph.Edge{U: int32(k), V: l.To, Cost: l.Cost})
			staying = append(staying, l.To)
		}
	}
	for _, at := range marks {
		staying = append(staying, s.nodeAt(m.nearest(m.spot(at))))
	}
	chains := s.chains(staying, gapPrice)
	numbers := slices.Repeat([]int32{none}, len(s.places))
	junction := func(node int32) int32 {
		if numbers[node] == none {
			numbers[node] = int32(len(g.Junctions))
			g.Junctions = append(g.Junctions, s.places[node])
		}
		return numbers[node]
	}
	for k, e := range g.Joins {
		g.Joins[k].V = junction(e.V)
	}
	g.Stretches = make([]Stretch, len(chains))
	for k, c := range chains {
		u, v := junction(c.ends()[0]), junction(c.ends()[1])
		if u > v {
			u, v = v, u
			slices.Reverse(c.nodes)
			slices.Reverse(c.lines)
		}
		g.Stretches[k] = Stretch{graph.Edge{U: u, V: v, Cost: c.cost}, Way{s.placesOf(c.nodes[1 : len(c.nodes)-1]), c.lines}}
	}
	return g
}

func (s *pieces) placesOf(nodes []int32) (places []geometry.Point) {
	for _, v := range nodes {
		places = append(places, s.places[v])
	}
	return places
}

// chains drops the dead ends that nothing joins, and runs together the pieces between forks and the nodes that stay.
func (s *pieces) chains(staying []int32, gapPrice float64) (found []chain) {
	edges, lines := s.edges(s.cutOff)
	for k, line := range lines {
		if line == none {
			edges[k].Cost *= gapPrice
		} else {
			edges[k].Cost *= s.lines[line].Price
		}
	}
	n := len(s.places)
	left := remainder{graph.NewAdjacency(n, edges), graph.Degrees(n, edges), make([]bool, len(edges))}
	stays := make([]bool, n)
	for _, v := range staying {
		stays[v] = true
	}
	left.dropDeadEnds(stays)
	isJunction := func(v int32) bool { return stays[v] || left.degrees[v] > 2 }
	for start := range int32(n) {
		for isJunction(start) {
			link, more := left.take(start)
			if !more {
				break
			}
			c := chain{link.Cost, []int32{start, link.To}, []int32{lines[link.ID]}}
			for !isJunction(link.To) {
				link, _ = left.take(link.To)
				c = chain{c.cost + link.Cost, append(c.nodes, link.To), append(c.lines, lines[link.ID])}
			}
			found = append(found, c)
		}
	}
	return withoutRivals(found)
}

// remainder is the edges that are still there.
type remainder struct {
	graph.Adjacency
	degrees []int32
	gone    []bool
}

// take removes one at v, if there is any.
func (r *remainder) take(v int32) (graph.Link, bool) {
	at := slices.IndexFunc(r.At(v), func(l graph.Link) bool { return !r.gone[l.ID] })
	if at < 0 {
		return graph.Link{}, false
	}
	link := r.At(v)[at]
	r.gone[link.ID] = true
	return link, true
}

func (r *remainder) dropDeadEnds(stays []bool) {
	for start := range int32(len(stays)) {
		for v := start; r.degrees[v] == 1 && !stays[v]; {
			link, _ := r.take(v)
			r.degrees[v]--
			r.degrees[link.To]--
			v = link.To
		}
	}
}

// withoutRivals keeps the cheapest of several chains between two junctions. Each starts at its lower end.
func withoutRivals(chains []chain) []chain {
	chains = slices.DeleteFunc(chains, func(c chain) bool { return c.ends()[0] == c.ends()[1] })
	slices.SortFunc(chains, func(a, b chain) int {
		return cmp.Or(cmp.Compare(a.ends()[0], b.ends()[0]), cmp.Compare(a.ends()[1], b.ends()[1]), cmp.Compare(a.cost, b.cost))
	})
	return slices.CompactFunc(chains, func(a, b chain) bool { return a.ends() == b.ends() })
}
