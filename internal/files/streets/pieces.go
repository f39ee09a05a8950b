package streets

import (
	"cmp"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
)

// pieces is the streets, cut at each foot that a link goes to. Its nodes start with the map's.
type pieces struct {
	*Map
	places []geometry.Point
	cuts   map[int32][]cut // by segment
}

type cut struct {
	share float64
	node  int32
}

// nodeAt returns the node at a foot, and makes it if need be.
func (s *pieces) nodeAt(f foot) int32 {
	if v := s.node(f); v != none {
		return v
	}
	cuts := s.cuts[f.segment]
	at, found := slices.BinarySearchFunc(cuts, f.share, func(c cut, share float64) int { return cmp.Compare(c.share, share) })
	if !found {
		s.cuts[f.segment] = slices.Insert(cuts, at, cut{f.share, int32(len(s.places))})
		s.places = append(s.places, s.position(f))
	}
	return s.cuts[f.segment][at].node
}

// edges lists the pieces that can be reached, and the gaps between them.
func (s *pieces) edges() (edges []graph.Edge) {
	add := func(u, v int32) {
		edges = append(edges, graph.Edge{U: u, V: v, Cost: s.metric.Cost(s.places[u], s.places[v])})
	}
	for _, g := range s.gaps {
		if !s.cutOff[g.to.segment] {
			add(g.end, s.nodeAt(g.to))
		}
	}
	for k, whole := range s.segments {
		if s.cutOff[k] {
			continue
		}
		from := whole.a
		for _, c := range s.cuts[int32(k)] {
			add(from, c.node)
			from = c.node
		}
		add(from, whole.b)
	}
	return edges
}

// stretch is a way between two junctions, with the nodes on it.
type stretch struct {
	length float64
	nodes  []int32
}

// stretches drops the dead ends that nothing joins, and runs together the pieces between forks and joins.
// Of several ways between two junctions it keeps the shortest.
func (s *pieces) stretches(joined []int32) (found []stretch) {
	edges := s.edges()
	n := len(s.places)
	adjacency := graph.NewAdjacency(n, edges)
	degree := graph.Degrees(n, edges)
	stays := make([]bool, n)
	for _, v := range joined {
		stays[v] = true
	}
	gone := make([]bool, len(edges))
	// leave takes an edge at v that is still there.
	leave := func(v int32) (graph.Link, bool) {
		at := slices.IndexFunc(adjacency.At(v), func(l graph.Link) bool { return !gone[l.ID] })
		if at < 0 {
			return graph.Link{}, false
		}
		link := adjacency.At(v)[at]
		gone[link.ID] = true
		return link, true
	}
	for start := range int32(n) {
		for v := start; degree[v] == 1 && !stays[v]; {
			link, _ := leave(v)
			degree[v]--
			degree[link.To]--
			v = link.To
		}
	}
	isJunction := func(v int32) bool { return stays[v] || degree[v] > 2 }
	for start := range int32(n) {
		for isJunction(start) {
			link, left := leave(start)
			if !left {
				break
			}
			way := stretch{link.Cost, []int32{start, link.To}}
			for !isJunction(link.To) {
				link, _ = leave(link.To)
				way = stretch{way.length + link.Cost, append(way.nodes, link.To)}
			}
			found = append(found, way)
		}
	}
	return withoutRivals(found)
}

func (w stretch) ends() [2]int32 { return [2]int32{w.nodes[0], w.nodes[len(w.nodes)-1]} }

// withoutRivals takes ways that each start at their lower end.
func withoutRivals(ways []stretch) []stretch {
	ways = slices.DeleteFunc(ways, func(w stretch) bool { return w.ends()[0] == w.ends()[1] })
	slices.SortFunc(ways, func(a, b stretch) int {
		return cmp.Or(cmp.Compare(a.ends()[0], b.ends()[0]), cmp.Compare(a.ends()[1], b.ends()[1]), cmp.Compare(a.length, b.length))
	})
	return slices.CompactFunc(ways, func(a, b stretch) bool { return a.ends() == b.ends() })
}
