package output

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Network is a tree with what is needed to show it. Vertices are numbered as
// in the input.
type Network struct {
	Labels    *problem.Labels
	MinDegree []int // 0 at all but hubs
	MaxDegree []int // 0 for none
	Degree    []int32
	Edges     []graph.Edge
	HubCost   []float64
	Costs     Split
	// Positions is nil without coordinates. On the globe X is the longitude and
	// Y the latitude, in degrees.
	Positions []geometry.Point
	OnGlobe   bool
	System    []byte       // GeoJSON's member crs for the positions, or nil
	PlaneUnit measure.Unit // of positions in a plane
	// Streets holds their lines, with positions like those.
	Streets [][]geometry.Point
	scene   problem.Scene
	roles   []problem.Role
	// Required reports whether the instance, rather than the solver, put an edge in.
	Required func(graph.Edge) bool
}

// Split is what a network costs.
type Split struct {
	Total, Hubs, Backbone, Sites float64
	// The lengths are zero unless the links' own costs are known to be lengths.
	BackboneLength, SiteLength float64
}

func splitOf(p *problem.Network, tree []graph.Edge, hubs []bool) (s Split) {
	var backbone, siteLinks []graph.Edge
	measured := p.Reading.Unit.Known() || p.LinkPrice != 0
	for _, e := range tree {
		length, known := p.Length(e.U, e.V)
		if !known || !measured {
			length = 0
		}
		if hubs[e.U] && hubs[e.V] {
			backbone = append(backbone, e)
			s.BackboneLength += length
		} else {
			siteLinks = append(siteLinks, e)
			s.SiteLength += length
		}
	}
	s.Total, _ = p.Total(tree)
	s.Hubs, _ = p.TotalUnit.Total(nil, p.Charges(tree)...)
	s.Sites, _ = p.PriceUnit.Total(siteLinks)
	s.Backbone, _ = p.PriceUnit.Total(backbone)
	return s
}

// HasGlobePositions reports whether a problem's vertices have latitudes and
// longitudes. TSPLIB's GEO distance is also used for numbers that are no places.
func HasGlobePositions(p *problem.Network) bool {
	noPlace := func(at geometry.Point) bool {
		return p.Metric == geometry.Geo && (math.Abs(geometry.GeoDegrees(at.X)) > 90 || math.Abs(at.Y) > 360)
	}
	hasAngles := p.Metric.OnGlobe() && (p.Points != nil || p.Display != nil)
	return hasAngles && !slices.ContainsFunc(p.Points, noPlace) && !slices.ContainsFunc(p.Display, noPlace)
}

// HasMapPositions reports whether a problem's positions came from a map, and so can go back to one.
func HasMapPositions(p *problem.Network) bool {
	return p.Reading.Mapped && (p.Points != nil || p.Display != nil)
}

// NewNetwork describes a tree of the problem, whose edges use input numbers.
func NewNetwork(p *problem.Network, edges []graph.Edge) *Network {
	n := &Network{
		Labels: &p.Labels, MinDegree: make([]int, p.N), Degree: graph.Degrees(p.N, edges), Edges: edges,
		OnGlobe: HasGlobePositions(p), MaxDegree: make([]int, p.N), scene: p.Reading.Scene, PlaneUnit: p.Reading.System.Unit,
	}
	tree := make([]graph.Edge, len(edges))
	for k, e := range edges {
		tree[k] = graph.Edge{U: p.Internal[e.U], V: p.Internal[e.V], Cost: e.Cost}
	}
	tree = p.Actual(tree)
	hubs, faces := p.Hubs(tree), p.Faces(tree)
	n.Costs, n.HubCost, n.roles = splitOf(p, tree, hubs), make([]float64, p.N), make([]problem.Role, p.N)
	for i, vertex := range p.Vertices[:p.C] {
		v := p.Input[faces[i]]
		n.HubCost[v], n.roles[p.Input[i]] = vertex.HubCost, vertex.Role
		if !hubs[i] || vertex.Role == problem.Junction {
			continue
		}
		n.MinDegree[v], n.MaxDegree[v] = max(1, vertex.Min), vertex.Max
		if vertex.IsOpen() {
			n.MinDegree[v] = max(2, vertex.Min)
		}
		if faces[i] != int32(i) {
			n.Degree[v]++ // for the port that it takes itself
		}
	}
	required := map[[2]int32]bool{}
	for _, e := range p.StatedRequired() {
		u, v := p.Input[faces[e.U]], p.Input[faces[e.V]]
		required[[2]int32{min(u, v), max(u, v)}] = true
	}
	n.Required = func(e graph.Edge) bool { return required[[2]int32{min(e.U, e.V), max(e.U, e.V)}] }
	if p.Points == nil && p.Display == nil {
		return n
	}
	n.System = p.Reading.System.GeoJSON()
	if p.Points != nil {
		n.PlaneUnit = p.Reading.Unit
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
		n.Positions[v] = n.onMap(at)
	}
	for _, line := range n.scene.Streets {
		n.Streets = append(n.Streets, n.allOnMap(line))
	}
	return n
}

func (n *Network) onMap(at geometry.Point) geometry.Point {
	if n.OnGlobe {
		at.X, at.Y = at.Y, at.X
	}
	return at
}

func (n *Network) allOnMap(points []geometry.Point) (mapped []geometry.Point) {
	for _, at := range points {
		mapped = append(mapped, n.onMap(at))
	}
	return mapped
}

// Bends returns the positions along its street that an edge passes, from U to V.
func (n *Network) Bends(e graph.Edge) []geometry.Point {
	bends := n.allOnMap(n.scene.Bends[[2]int32{min(e.U, e.V), max(e.U, e.V)}])
	if e.U > e.V {
		slices.Reverse(bends)
	}
	return bends
}

// Unseen counts the vertices at the end that are no marks: the junctions, and the twins before them unless one is seen.
func (n *Network) Unseen() (count int) {
	for v := int32(len(n.roles) - 1); n.Junction(v) || n.Hidden(v); v-- {
		count++
	}
	return count
}

// Junction reports whether v is only a point of the streets.
func (n *Network) Junction(v int32) bool { return n.roles[v] == problem.Junction }

// Hidden reports whether v is a twin whose site stands for it.
func (n *Network) Hidden(v int32) bool { return n.roles[v] == problem.Twin && n.Degree[v] == 0 }

// Sources lists the hubs that are supplied already.
func (n *Network) Sources() (sources []int) {
	for v, role := range n.roles {
		if role == problem.Source {
			sources = append(sources, v)
		}
	}
	return sources
}

// Source reports whether v is one of those.
func (n *Network) Source(v int32) bool { return n.roles[v] == problem.Source }

// Central reports whether v is a central.
func (n *Network) Central(v int32) bool { return n.MinDegree[v] > 0 }

// Closed reports whether v is a candidate that is left out.
func (n *Network) Closed(v int32) bool { return n.Degree[v] == 0 && !n.Central(v) }

// AtMinimum reports whether v is a central with no degree to spare.
func (n *Network) AtMinimum(v int32) bool { return n.Central(v) && int(n.Degree[v]) == n.MinDegree[v] }

// AtMaximum reports whether v is a central with all of its ports in use.
func (n *Network) AtMaximum(v int32) bool { return n.Central(v) && int(n.Degree[v]) == n.MaxDegree[v] }

// Backbone reports whether no end of an edge is a site.
func (n *Network) Backbone(e graph.Edge) bool {
	return (n.Central(e.U) || n.Junction(e.U)) && (n.Central(e.V) || n.Junction(e.V))
}

// ID returns v's id.
func (n *Network) ID(v int32) string { return n.Labels.ID(int(v)) }

func (n *Network) kind(e graph.Edge) string {
	if n.Backbone(e) {
		return "backbone"
	}
	return "leaf"
}

func (n *Network) role(v int32) string {
	switch {
	case n.Central(v):
		return "central"
	case n.Closed(v):
		return "candidate"
	}
	return "terminal"
}
