// Package problem holds an instance in the form that the algorithms want:
// centrals numbered first, and only the edges that a solution can use.
package problem

import (
	"iter"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// Problem is an immutable instance. Vertices 0 to C-1 are the centrals.
// Exactly one of Points, Matrix and Sparse holds the costs.
type Problem struct {
	N, C      int
	MinDegree []int32  // of each central, as stated
	MaxDegree []int32  // likewise, with 0 for none; nil if no central has one
	Limits    []Limits // of each central, as they follow from those
	Spare     int      // β: how much degree no minimum asks for
	Room      int      // how much more degree the maxima allow than a tree has
	fixedLinks

	forbiddenPairs int64 // that have a central at an end
	Terms
	tariffs     [2]Tariff // of sites' links, and of the backbone
	own         *Problem  // the same with the links' own costs, if those differ
	unreachable string    // the result of outOfReach

	Points   []geometry.Point
	Embedded []geometry.Point // Points as Metric.Embed maps them, in the order of Order
	Metric   geometry.Metric
	Matrix   []float64 // row v holds the costs from vertex v to each central; +Inf if forbidden
	Sparse   *graph.Graph

	MinCost, MaxCost float64 // for Points, bounds rather than extremes
	// Unit is that of the costs that a search sees, which leave out given hubs' costs. TotalUnit takes those in.
	Unit, TotalUnit numeric.Unit
	Offset          float64 // what Recentred took off the cost of every tree

	Input    []int32 // the input's index of each vertex
	Internal []int32 // the inverse of Input

	Name    string
	File    string
	Format  string
	Labels  Labels
	Display []geometry.Point // in the input's order
	Notices []string
	Reading Reading
}

// Handle is the representation of the public Instance type. It lets this
// module reach the Problem while other modules cannot.
type Handle struct{ problem *Problem }

// Handle wraps p.
func (p *Problem) Handle() *Handle { return &Handle{p} }

// Problem returns what h wraps, or nil for a nil or zero handle.
func (h *Handle) Problem() *Problem {
	if h == nil {
		return nil
	}
	return h.problem
}

// ID returns the input's id of vertex v.
func (p *Problem) ID(v int32) string { return p.Labels.ID(int(p.Input[v])) }

// Dense reports whether the costs come from points or a matrix.
func (p *Problem) Dense() bool { return p.Sparse == nil }

// Complete reports whether every central has an edge to every other vertex.
func (p *Problem) Complete() bool {
	return p.Dense() && p.forbiddenPairs == 0 && p.MaxSiteLink == 0 && p.MaxBackboneLink == 0
}

// Tight reports whether the degrees leave no choice: every solution meets all
// minima exactly, or all maxima.
func (p *Problem) Tight() bool { return p.Spare == 0 || p.Room == 0 }

// EdgeCount returns the number of edges with a central at one end or both. Between points it counts those that are too long too.
func (p *Problem) EdgeCount() int64 {
	if p.Sparse != nil {
		return int64(len(p.Sparse.Edges))
	}
	c := int64(p.C)
	return c*(c-1)/2 + c*int64(p.N-p.C) - p.forbiddenPairs
}

// Cost returns the cost of the edge between u and v, or +Inf if no solution
// can have such an edge.
func (p *Problem) Cost(u, v int32) float64 {
	if u > v {
		u, v = v, u
	}
	switch {
	case u == v || int(u) >= p.C:
		return math.Inf(1)
	case p.Points != nil:
		if cost, found := p.overridden(u, v); found {
			return cost
		}
		cost := p.Metric.Cost(p.Points[u], p.Points[v])
		if p.own != nil {
			return p.Tariff(int(v) < p.C).Price(cost)
		}
		return cost
	case p.Matrix != nil:
		return p.Matrix[int(v)*p.C+int(u)]
	}
	if e := p.Sparse.Find(u, v); e >= 0 {
		return p.Sparse.Edges[e].Cost
	}
	return math.Inf(1)
}

// Edge returns the edge between u and v, smaller end first.
func (p *Problem) Edge(u, v int32) graph.Edge {
	return graph.Edge{U: min(u, v), V: max(u, v), Cost: p.Cost(u, v)}
}

// Edges yields every usable edge, in the order of a Graph.
func (p *Problem) Edges() iter.Seq[graph.Edge] {
	return func(yield func(graph.Edge) bool) {
		if p.Sparse != nil {
			for _, e := range p.Sparse.Edges {
				if !yield(e) {
					return
				}
			}
			return
		}
		for v := range int32(p.N) {
			for u := range min(v, int32(p.C)) {
				if e := p.Edge(u, v); !math.IsInf(e.Cost, 1) && !yield(e) {
					return
				}
			}
		}
	}
}

// Whole returns all usable edges as a graph. The caller checks EdgeCount first.
func (p *Problem) Whole() *graph.Graph {
	if p.Sparse != nil {
		return p.Sparse
	}
	edges := make([]graph.Edge, 0, p.EdgeCount())
	for e := range p.Edges() {
		edges = append(edges, e)
	}
	return graph.Indexed(p.N, p.C, edges)
}

// Spec returns a description from which New builds the same problem.
func (p *Problem) Spec() *Spec {
	p = p.Own()
	s := p.outline()
	if p.Points == nil {
		for e := range p.Edges() {
			u, v := p.Input[e.U], p.Input[e.V]
			s.Edges = append(s.Edges, graph.Edge{U: min(u, v), V: max(u, v), Cost: e.Cost})
		}
	}
	return s
}

// With returns a copy of the problem with other limits or fixed links. The
// change must leave the roles as they are.
func (p *Problem) With(change func(*Spec)) (*Problem, error) {
	file := p.File
	p = p.Own()
	s := p.outline()
	if p.Matrix == nil {
		s = p.Spec()
	} else {
		s.Pair = func(u, v int) float64 { return min(p.Cost(p.Internal[u], p.Internal[v]), MaxMagnitude) }
	}
	s.Format, s.Reading = p.Format, p.Reading
	change(s)
	q, err := New(s)
	if err == nil {
		q.File, q.Notices = file, p.Notices
	}
	return q, err
}

// outline returns all of the problem's description but a matrix or a list of edges.
func (p *Problem) outline() *Spec {
	s := &Spec{Name: p.Name, Labels: p.Labels, Metric: p.Metric, Display: p.Display, MinDegree: make([]int, p.N), Terms: p.statedTerms()}
	for i, degree := range p.MinDegree {
		s.MinDegree[p.Input[i]] = int(degree)
	}
	if p.HasMaxima() {
		s.MaxDegree = make([]int, p.N)
	}
	for i, degree := range p.MaxDegree {
		s.MaxDegree[p.Input[i]] = int(degree)
	}
	s.Required, s.Forbidden = p.statedLinks(p.Required), p.statedLinks(p.Forbidden)
	if p.Points != nil {
		s.Points = make([]geometry.Point, p.N)
		for v, point := range p.Points {
			s.Points[p.Input[v]] = point
		}
	}
	return s
}

// FirstCentral returns the central that comes first in the input.
func (p *Problem) FirstCentral() int32 { return p.Internal[slices.Min(p.Input[:p.C])] }

// MetricName says where the costs come from.
func (p *Problem) MetricName() string {
	if p.Points == nil {
		return "explicit"
	}
	return p.Metric.String()
}
