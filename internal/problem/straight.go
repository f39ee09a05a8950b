package problem

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

// Straight stands for the links of a network along streets that are too many to list: one from each site to
// each central but the junctions, at the distance of their places.
type Straight struct {
	Places []geometry.Point
	Reach  float64 // the longest link that is not required
	count  int64   // about how many are within that
}

// IsStraight reports whether v is a site with a straight link to central i, if its length allows.
func (t *Table) IsStraight(i, v int32) bool {
	return int(v) >= t.C && t.Vertices[i].hasPlace()
}

// hasPlace reports whether sites link straight to a central.
func (v *Vertex) hasPlace() bool { return v.Role != Junction && v.Role != Nowhere }

// straightCost is Cost for a link that is not listed.
func (t *Table) straightCost(i, v int32) float64 {
	if t.Straight == nil || !t.IsStraight(i, v) || t.IsForbidden(i, v) {
		return math.Inf(1)
	}
	return t.Metric.Cost(t.Straight.Places[v], t.Straight.Places[i])
}

// straightLinks yields those of the sites to some hubs, in the order of a Graph.
func (t *Table) straightLinks(hubs []int32) iter.Seq[graph.Edge] {
	return func(yield func(graph.Edge) bool) {
		for v := int32(t.C); int(v) < t.N; v++ {
			for _, i := range hubs {
				e := t.Edge(i, v)
				usable := (e.Cost <= t.Straight.Reach || t.IsNowhere(i)) && !math.IsInf(e.Cost, 1) || t.IsRequired(i, v)
				if usable && !yield(e) {
					return
				}
			}
		}
	}
}

// takeStraight returns the edges of a specification with the sites' straight links, or stands for those if they are many.
func (n *Network) takeStraight(s *Spec) ([]graph.Edge, error) {
	if len(s.Display) != n.N || n.CountOf(Junction) == 0 {
		return nil, errors.New("straight links need junctions, and a position for each vertex")
	}
	straight := &Straight{Places: make([]geometry.Point, n.N), Reach: cmp.Or(n.MaxSiteLink, math.Inf(1))}
	for v, input := range n.Input {
		straight.Places[v] = s.Display[input]
	}
	edges := slices.DeleteFunc(slices.Clone(s.Edges), func(e graph.Edge) bool {
		u, v := n.Internal[e.U], n.Internal[e.V]
		return int(min(u, v)) < n.C && n.IsStraight(min(u, v), max(u, v))
	})
	hubs := newCrowd(n, n.marked((*Vertex).hasPlace))
	others, sites := len(edges), n.N-n.C
	required := graph.Degrees(n.N, n.Required)
	for v := int32(n.C); int(v) < n.N; v++ {
		var nearest graph.Edge
		edges, nearest = hubs.appendStraight(edges, straight, v)
		// A message will need the length of a stranded site's shortest link.
		if nearest.Cost > straight.Reach && !math.IsInf(nearest.Cost, 1) && required[v] == 0 {
			edges = append(edges, nearest)
		}
		if listed, done := len(edges)-others, int(v)-n.C+1; listed > sizes.Now.ListedStraight*sites {
			straight.count, n.Straight = int64(listed)*int64(sites)/int64(done), straight
			return slices.Clone(edges[:others]), nil
		}
	}
	// A required link may have any length.
	for _, e := range n.Required {
		if int(e.U) >= n.C || !n.IsStraight(e.U, e.V) {
			continue
		}
		if length := n.Metric.Cost(straight.Places[e.V], straight.Places[e.U]); length > straight.Reach {
			edges = append(edges, graph.Edge{U: n.Input[e.U], V: n.Input[e.V], Cost: length})
		}
	}
	return edges, nil
}

// appendStraight appends, in the input's numbers, a site's links to the members within reach. It also returns the shortest of all.
func (c *crowd) appendStraight(edges []graph.Edge, straight *Straight, v int32) ([]graph.Edge, graph.Edge) {
	n, nearest := c.n, graph.Edge{Cost: math.Inf(1)}
	wanted := func(at int32, least float64) bool {
		return c.count[at] > 0 && (least <= straight.Reach || least < nearest.Cost)
	}
	geometry.Search(c.cells, &n.Embedded[v], n.Metric, wanted, func(i int32) {
		if !c.member[i] {
			return
		}
		e := graph.Edge{U: n.Input[i], V: n.Input[v], Cost: n.Metric.Cost(straight.Places[v], straight.Places[i])}
		if e.Cost <= straight.Reach {
			edges = append(edges, e)
		}
		if e.Cost < nearest.Cost {
			nearest = e
		}
	})
	return edges, nearest
}

// marked tells for each central whether it passes a test.
func (t *Table) marked(test func(*Vertex) bool) []bool {
	marks := make([]bool, t.C)
	for i := range marks {
		marks[i] = test(&t.Vertices[i])
	}
	return marks
}

// numbersOf returns the centrals that are marked.
func numbersOf(marks []bool) (numbers []int32) {
	for i, marked := range marks {
		if marked {
			numbers = append(numbers, int32(i))
		}
	}
	return numbers
}
