package output

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Network is a tree with what is needed to show it. Vertices are numbered as
// in the input.
type Network struct {
	Labels    *problem.Labels
	MinDegree []int // 0 at terminals
	MaxDegree []int // 0 for none
	Degree    []int32
	Edges     []graph.Edge
	// Positions is nil without coordinates. On the globe X is the longitude and
	// Y the latitude, in degrees.
	Positions []geometry.Point
	OnGlobe   bool
	System    []byte // the member crs of the GeoJSON that positions in a plane came from, or nil
	// Required reports whether the instance, rather than the solver, put an edge in.
	Required func(graph.Edge) bool
}

// HasGlobePositions reports whether a problem's vertices have latitudes and
// longitudes. TSPLIB's GEO distance is also used for numbers that are no places.
func HasGlobePositions(p *problem.Problem) bool {
	noPlace := func(at geometry.Point) bool {
		return p.Metric == geometry.Geo && (math.Abs(geometry.GeoDegrees(at.X)) > 90 || math.Abs(at.Y) > 360)
	}
	return p.Metric.OnGlobe() && (p.Points != nil || p.Display != nil) && !slices.ContainsFunc(p.Points, noPlace) && !slices.ContainsFunc(p.Display, noPlace)
}

// HasMapPositions reports whether a problem's positions came from GeoJSON, and so can go back there.
func HasMapPositions(p *problem.Problem) bool {
	return p.Reading.Mapped && (p.Points != nil || p.Display != nil)
}

// NewNetwork describes a tree of the problem, whose edges use input numbers.
func NewNetwork(p *problem.Problem, edges []graph.Edge) *Network {
	n := &Network{
		Labels: &p.Labels, MinDegree: make([]int, p.N), Degree: graph.Degrees(p.N, edges), Edges: edges,
		OnGlobe: HasGlobePositions(p), MaxDegree: make([]int, p.N),
		Required: func(e graph.Edge) bool { return p.IsRequired(p.Internal[e.U], p.Internal[e.V]) },
	}
	for i, degree := range p.MaxDegree {
		n.MaxDegree[p.Input[i]] = int(degree)
	}
	for i, degree := range p.MinDegree {
		n.MinDegree[p.Input[i]] = int(degree)
	}
	if p.Points == nil && p.Display == nil {
		return n
	}
	if !n.OnGlobe {
		n.System = p.Reading.System
	}
	n.Positions = make([]geometry.Point, p.N)
	for v := range n.Positions {
		var at geometry.Point
		if p.Points != nil {
			at = p.Points[p.Internal[v]]
		} else {
			at = p.Display[v]
		}
		if p.Metric == geometry.Geo && n.OnGlobe {
			at = geometry.Point{X: geometry.GeoDegrees(at.X), Y: geometry.GeoDegrees(at.Y)}
		}
		if n.OnGlobe {
			at.X, at.Y = at.Y, at.X
		}
		n.Positions[v] = at
	}
	return n
}

// Central reports whether v is a central.
func (n *Network) Central(v int32) bool { return n.MinDegree[v] > 0 }

// AtMinimum reports whether v is a central with no degree to spare.
func (n *Network) AtMinimum(v int32) bool { return n.Central(v) && int(n.Degree[v]) == n.MinDegree[v] }

// AtMaximum reports whether v is a central with all of its ports in use.
func (n *Network) AtMaximum(v int32) bool { return n.Central(v) && int(n.Degree[v]) == n.MaxDegree[v] }

// Backbone reports whether an edge joins two centrals.
func (n *Network) Backbone(e graph.Edge) bool { return n.Central(e.U) && n.Central(e.V) }

// ID returns v's id.
func (n *Network) ID(v int32) string { return n.Labels.ID(int(v)) }

func (n *Network) kind(e graph.Edge) string {
	if n.Backbone(e) {
		return "backbone"
	}
	return "leaf"
}

func (n *Network) role(v int32) string {
	if n.Central(v) {
		return "central"
	}
	return "terminal"
}
