package streets

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
)

// pieces is the streets, cut at each foot that a link goes to. Its nodes start with the map's.
type pieces struct {
	*Map
	places []geometry.Point
	cuts   [][]cut // by segment
}

type cut struct {
	share float64
	node  int32
}

func (m *Map) newPieces() *pieces {
	s := &pieces{Map: m, places: slices.Clone(m.nodes), cuts: make([][]cut, len(m.segments))}
	for _, g := range m.meetings {
		if s.Tidy && g.to.distance <= OnStreet {
			s.share(g)
		}
	}
	return s
}

// share gives two lines one node where they meet, unless each has its own there.
func (s *pieces) share(g meeting) {
	if v, _ := s.find(g.to); v != none {
		g.from, g.to = g.to, g.from
	}
	if v, at := s.find(g.to); v == none {
		s.cuts[g.to.segment] = slices.Insert(s.cuts[g.to.segment], at, cut{g.to.share, s.nodeAt(g.from)})
	}
}

// find returns the node at a foot, or none and where its cut belongs.
func (s *pieces) find(f foot) (v int32, at int) {
	whole, cuts, near := s.segments[f.segment], s.cuts[f.segment], 0.0
	if s.Tidy {
		near = OnStreet / s.metres(whole)
	}
	at, _ = slices.BinarySearchFunc(cuts, f.share-near, func(c cut, share float64) int { return cmp.Compare(c.share, share) })
	switch {
	case f.share <= min(near, 0.5):
		return whole.a, at
	case 1-f.share <= near:
		return whole.b, at
	case at < len(cuts) && cuts[at].share <= f.share+near:
		return cuts[at].node, at
	}
	return none, at
}

// nodeAt returns the node at a foot, and makes it if need be.
func (s *pieces) nodeAt(f foot) int32 {
	v, at := s.find(f)
	if v == none {
		v = int32(len(s.places))
		s.cuts[f.segment] = slices.Insert(s.cuts[f.segment], at, cut{f.share, v})
		s.places = append(s.places, s.position(f))
	}
	return v
}

// joinsOf returns a place's links to nodes, at their lengths.
func (s *pieces) joinsOf(j *Joined) []graph.Link {
	var links []graph.Link
	for _, f := range j.feet {
		link := graph.Link{To: s.nodeAt(f)}
		if f.distance > OnStreet {
			link.Cost = s.Metric.Cost(j.At, s.places[link.To])
		}
		if !slices.ContainsFunc(links, func(other graph.Link) bool { return other.To == link.To }) {
			links = append(links, link)
		}
	}
	return links
}

// edges lists the pieces of the segments that are not left out, and the gaps between them, at their lengths. It also returns the line of each, or none.
func (s *pieces) edges(leftOut []bool) (edges []graph.Edge, lines []int32) {
	add := func(u, v, line int32) {
		if u != v {
			edges = append(edges, graph.Edge{U: u, V: v, Cost: s.Metric.Cost(s.places[u], s.places[v])})
			lines = append(lines, line)
		}
	}
	for _, g := range s.meetings {
		if !leftOut[g.to.segment] {
			add(s.nodeAt(g.from), s.nodeAt(g.to), none)
		}
	}
	for k, whole := range s.segments {
		if leftOut[k] {
			continue
		}
		from := whole.a
		for _, c := range s.cuts[k] {
			add(from, c.node, whole.line)
			from = c.node
		}
		add(from, whole.b, whole.line)
	}
	return edges, lines
}

// walk finds shortest ways. It keeps its memory from one search to the next.
type walk struct {
	links     *graph.Adjacency
	distances []float64
	// came holds the link by which each node was reached, with the node before it, or none.
	came    []graph.Link
	reached []int32
	heap    graph.Heap[float64]
}

func newWalk(nodes int, links *graph.Adjacency) *walk {
	return &walk{links: links, distances: slices.Repeat([]float64{math.Inf(1)}, nodes), came: make([]graph.Link, nodes)}
}

// from goes up to a distance, and lists the nodes that it has reached.
func (w *walk) from(starts []graph.Link, reach float64) []int32 {
	for _, v := range w.reached {
		w.distances[v] = math.Inf(1)
	}
	w.reached = w.reached[:0]
	offer := func(v int32, distance float64, came graph.Link) {
		if distance < w.distances[v] && distance <= reach {
			w.distances[v], w.came[v] = distance, came
			w.heap.Push(distance, v)
		}
	}
	for _, start := range starts {
		offer(start.To, start.Cost, graph.Link{To: none})
	}
	for len(w.heap) > 0 {
		distance, v := w.heap.Pop()
		if distance > w.distances[v] {
			continue
		}
		w.reached = append(w.reached, v)
		for _, l := range w.links.At(v) {
			offer(l.To, distance+l.Cost, graph.Link{To: v, ID: l.ID})
		}
	}
	return w.reached
}
