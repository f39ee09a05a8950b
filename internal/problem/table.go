package problem

import (
	"iter"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// Table holds numbered vertices with their limits, and one cost for each link that a solution can
// use. Vertices 0 to C-1 are the centrals. Exactly one of Points, Matrix and Sparse holds the costs.
type Table struct {
	N, C     int
	Vertices []Vertex
	Limits   []Limits // of each central: those of its vertex, or narrower where the degrees leave no choice
	Spare    int      // β: how much degree no minimum asks for
	Room     int      // how much more degree the maxima allow than a tree has
	fixedLinks
	forbiddenPairs int64 // that have a central at an end
	supplies       int   // so many of the first required links are supply links
	nowhere        int32 // one more than that hub, or 0
	hasMaxima      bool

	Points   []geometry.Point
	Embedded []geometry.Point // Points, or the places along streets, as Metric.Embed maps them and in the order of Order
	Metric   geometry.Metric
	tariffs  *tariffs  // that turn the distances of Points into costs, or nil
	Matrix   []float64 // row v holds the costs from vertex v to each central; +Inf if forbidden
	Sparse   *graph.Graph
	Straight *Straight // nil, or the links beside those of Sparse

	MinCost, MaxCost float64 // for Points and Straight, bounds rather than extremes
	Unit             numeric.Unit

	Input    []int32 // the input's index of each vertex
	Internal []int32 // the inverse of Input
	Labels   Labels
}

// ID returns the input's id of vertex v.
func (t *Table) ID(v int32) string { return t.Labels.ID(int(t.Input[v])) }

// Dense reports whether the costs come from points or a matrix.
func (t *Table) Dense() bool { return t.Sparse == nil }

// Tight reports whether the degrees leave no choice: every solution meets all
// minima exactly, or all maxima.
func (t *Table) Tight() bool { return t.Spare == 0 || t.Room == 0 }

// EdgeCount returns the number of edges with a central at one end or both. Between points it counts those that are too long too.
func (t *Table) EdgeCount() int64 {
	if t.Straight != nil {
		return int64(len(t.Sparse.Edges)) + t.Straight.count
	} else if t.Sparse != nil {
		return int64(len(t.Sparse.Edges))
	}
	c := int64(t.C)
	return c*(c-1)/2 + c*int64(t.N-t.C) - t.forbiddenPairs
}

// Cost returns the cost of the edge between u and v, or +Inf if no solution
// can have such an edge.
func (t *Table) Cost(u, v int32) float64 {
	if u > v {
		u, v = v, u
	}
	switch {
	case u == v || int(u) >= t.C:
		return math.Inf(1)
	case t.Points != nil:
		if cost, found := t.overridden(u, v); found {
			return cost
		}
		cost := t.Metric.Cost(t.Points[u], t.Points[v])
		if t.tariffs != nil {
			return t.tariffs.of(int(v) < t.C).Price(cost)
		}
		return cost
	case t.Matrix != nil:
		return t.Matrix[int(v)*t.C+int(u)]
	}
	if e := t.Sparse.Find(u, v); e >= 0 {
		return t.Sparse.Edges[e].Cost
	}
	return t.straightCost(u, v)
}

// Edge returns the edge between u and v, smaller end first.
func (t *Table) Edge(u, v int32) graph.Edge {
	return graph.Edge{U: min(u, v), V: max(u, v), Cost: t.Cost(u, v)}
}

// Edges yields every usable edge, in the order of a Graph.
func (t *Table) Edges() iter.Seq[graph.Edge] {
	if t.Sparse != nil {
		return t.sparseEdges(slices.Repeat([]bool{true}, t.C))
	}
	return func(yield func(graph.Edge) bool) {
		for v := range int32(t.N) {
			for u := range min(v, int32(t.C)) {
				if e := t.Edge(u, v); !math.IsInf(e.Cost, 1) && !yield(e) {
					return
				}
			}
		}
	}
}

// sparseEdges yields those of a sparse table, save for the straight links to centrals that are not marked.
func (t *Table) sparseEdges(hubs []bool) iter.Seq[graph.Edge] {
	if t.Straight == nil {
		return slices.Values(t.Sparse.Edges)
	}
	return func(yield func(graph.Edge) bool) {
		for _, e := range t.Sparse.Edges[:t.Sparse.Backbone()] {
			if !yield(e) {
				return
			}
		}
		t.straightLinks(numbersOf(hubs[:t.C]))(yield)
	}
}

// Whole returns all usable edges as a graph. The caller checks EdgeCount first.
func (t *Table) Whole() *graph.Graph {
	if t.Sparse != nil && t.Straight == nil {
		return t.Sparse
	}
	edges := make([]graph.Edge, 0, t.EdgeCount())
	for e := range t.Edges() {
		edges = append(edges, e)
	}
	return graph.Indexed(t.N, t.C, edges)
}

// FirstCentral returns the central that comes first in the input.
func (t *Table) FirstCentral() int32 { return t.Internal[slices.Min(t.Input[:t.C])] }

// HasMetric reports whether the input's costs are the distances of its points.
func (n *Network) HasMetric() bool { return n.Points != nil || n.statedPoints != nil }

// MetricName says where the costs come from.
func (n *Network) MetricName() string {
	if !n.HasMetric() {
		return "explicit"
	}
	return n.Metric.String()
}
