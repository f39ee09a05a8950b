// Package network is a tree as users see it: rooted at its sources, with lengths, costs, loads and features. Every writer and the map read it.
package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// None stands for no vertex, or no link.
const None = int32(-1)

// Network numbers its vertices as the input does.
type Network struct {
	Labels   *problem.Labels
	Vertices []Vertex
	Links    []Link
	// Roots lists the sources or, without any, the one vertex from which the ways are measured.
	Roots []int32
	Total float64
	// Positions is nil without coordinates. On the globe X is the longitude and Y the latitude, in degrees.
	Positions []geometry.Point
	OnGlobe   bool
	PlaneUnit measure.Unit // of positions in a plane
	// Streets holds their lines, with positions like those.
	Streets [][]geometry.Point
	// Measured says that the lengths are known to be metres. Otherwise they are the links' own costs.
	Measured bool
	*problem.Reading

	instance *problem.Network
	stated   []problem.Vertex // in the input's order
	places   []geometry.Point // in the order of the metric
	order    []int32          // the vertices of the tree, each after the one above it
}

// Kind is what a vertex has become.
type Kind uint8

// The kinds. What is Hidden was invented, and is not in the tree.
const (
	Hidden Kind = iota
	Junction
	Site
	Unserved
	Unused // a candidate
	Hub
	Source
)

// Vertex is one with its place in the tree.
type Vertex struct {
	Kind Kind
	// Home says that it is a site, or an optional one that became a hub.
	Home, Existing bool
	// Min and Max are a hub's limits, of which Max may be 0 for none. Ports counts those that it uses.
	Min, Max, Ports int32
	// Cost is that of a hub, or of leaving a site out. An unused candidate has the one that it would have had.
	Cost float64
	// Up is the link towards its root, Hub the first hub that way, and Root the last vertex.
	Up, Hub, Root int32
	Distance      float64
	// Own is what hangs on a hub itself, and Beyond all that lies behind a vertex. Both count the vertex too if it is a home.
	Own, Beyond Demand
}

// Demand is some sites with their load.
type Demand struct {
	Sites int
	Load  float64
}

func (d *Demand) add(other Demand) {
	d.Sites += other.Sites
	d.Load += other.Load
}

// Link leads from U away from the root to V.
type Link struct {
	graph.Edge
	Length float64
	// Required says that the instance put it in, and Existing that it is built already.
	Backbone, Required, Existing bool
}

// HasGlobePositions reports whether a problem's vertices have latitudes and
// longitudes. TSPLIB's GEO distance is also used for numbers that are no places.
func HasGlobePositions(p *problem.Network) bool {
	noPlace := func(at geometry.Point) bool {
		return p.Metric == geometry.Geo && (math.Abs(geometry.GeoDegrees(at.X)) > 90 || math.Abs(at.Y) > 360)
	}
	return p.Metric.OnGlobe() && HasPositions(p) && !slices.ContainsFunc(p.Points, noPlace) && !slices.ContainsFunc(p.Display, noPlace)
}

// HasPositions reports whether a problem's vertices have any.
func HasPositions(p *problem.Network) bool { return p.Points != nil || p.Display != nil }

// New describes a solution, which is given as a search has it.
func New(p *problem.Network, tree []graph.Edge) *Network {
	n := &Network{Labels: &p.Labels, OnGlobe: HasGlobePositions(p), PlaneUnit: p.Reading.System.Unit, Reading: &p.Reading, instance: p}
	n.Total, _ = p.Total(tree)
	n.stated = make([]problem.Vertex, p.Listed())
	for v := range n.stated {
		n.stated[v] = p.Vertices[p.Internal[v]]
	}
	n.takeVertices(tree)
	n.takeLinks(tree)
	n.takePositions()
	n.root()
	n.measure()
	return n
}

func (n *Network) takeVertices(tree []graph.Edge) {
	p := n.instance
	hubs, faces, degrees := p.Hubs(tree), p.Faces(tree), graph.Degrees(p.N, tree)
	n.Vertices = make([]Vertex, p.Listed())
	for v, stated := range n.stated {
		switch at := &n.Vertices[v]; {
		case stated.MayBeSite():
			*at = Vertex{Kind: Site, Home: true}
		case stated.Role == problem.Junction && degrees[p.Internal[v]] > 0:
			at.Kind = Junction
		case stated.Role == problem.Candidate:
			*at = Vertex{Kind: Unused, Cost: stated.HubCost}
		}
	}
	for i, stated := range p.Vertices[:p.C] {
		v := p.Input[faces[i]]
		if !hubs[i] || stated.Role == problem.Junction || stated.Role == problem.Nowhere {
			continue
		}
		at := &n.Vertices[v]
		at.Kind, at.Min, at.Max, at.Cost = Hub, int32(max(1, stated.Min)), int32(stated.Max), stated.HubCost
		at.Existing = n.Scene.Existing[[2]int32{v, v}] || n.Scene.Taps[v]
		if stated.Role == problem.Source {
			at.Kind = Source
		} else if stated.IsOpen() {
			at.Min = max(2, at.Min)
		}
		if faces[i] != int32(i) {
			at.Ports++ // for the one that it takes itself
		}
	}
	for _, e := range p.Unserved(tree) {
		n.Vertices[p.Input[e.V]] = Vertex{Kind: Unserved, Home: true, Cost: e.Cost}
	}
}

func (n *Network) takeLinks(tree []graph.Edge) {
	p := n.instance
	faces, required := p.Faces(tree), map[[2]int32]bool{}
	for _, e := range p.StatedRequired() {
		required[problem.Ends(p.Input[faces[e.U]], p.Input[faces[e.V]])] = true
	}
	visible := p.Visible(tree)
	n.Links = make([]Link, len(visible))
	for k, e := range visible {
		ends := problem.Ends(p.Input[e.U], p.Input[e.V])
		l := Link{Edge: graph.Edge{U: ends[0], V: ends[1], Cost: e.Cost}, Required: required[ends]}
		l.Backbone = n.Vertices[l.U].Kind != Site && n.Vertices[l.V].Kind != Site
		l.Existing = n.Scene.Existing[ends] || l.Required && l.Cost == 0
		n.Links[k] = l
		n.Vertices[l.U].Ports++
		n.Vertices[l.V].Ports++
	}
	slices.SortFunc(n.Links, func(a, b Link) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
	for v := range n.Scene.Taps {
		if n.Vertices[v].Ports == 0 {
			n.Vertices[v].Kind = Hidden
		}
	}
}

func (n *Network) takePositions() {
	p := n.instance
	if !HasPositions(p) {
		return
	}
	n.places = make([]geometry.Point, len(n.Vertices))
	for v := range n.places {
		if p.Points != nil {
			n.places[v] = p.Points[p.Internal[v]]
		} else {
			n.places[v] = p.Display[v]
		}
	}
	// A hub that stands on a street is at the very place of its junction, so that their lines share an end.
	for _, l := range n.Links {
		if n.StandsOn(l) {
			n.places[l.V] = n.places[l.U]
		}
	}
	if p.HasMetric() {
		n.PlaneUnit = p.Reading.Unit
	}
	n.Positions = n.onMap(n.places)
	for _, street := range n.Scene.Streets {
		if street.Path != nil {
			n.Streets = append(n.Streets, n.onMap(street.Path))
		}
	}
}

// StandsOn reports whether a link only joins a hub to the street on which it stands.
func (n *Network) StandsOn(l Link) bool {
	const onStreet = 2e-3 // metres
	hub, junction := min(l.U, l.V), max(l.U, l.V)
	isJoin := n.Vertices[hub].Kind >= Hub && n.Vertices[junction].Kind == Junction
	return isJoin && l.Cost == 0 && n.places != nil && n.metresAlong(n.places[hub], n.places[junction]) <= onStreet
}

func (n *Network) onMap(points []geometry.Point) []geometry.Point {
	mapped := slices.Clone(points)
	for k := 0; k < len(mapped) && n.OnGlobe; k++ {
		at := mapped[k]
		if n.instance.Metric == geometry.Geo {
			at = geometry.Point{X: geometry.GeoDegrees(at.X), Y: geometry.GeoDegrees(at.Y)}
		}
		mapped[k] = crs.Swapped(at)
	}
	return mapped
}

// Bends returns the positions that a link passes, from U to V.
func (n *Network) Bends(l Link) []geometry.Point { return n.onMap(n.bends(l)) }

func (n *Network) bends(l Link) []geometry.Point {
	if n.Scene.Ways == nil {
		return nil
	}
	ends := [2]int32{l.U, l.V}
	// A twin has the links of a site that is seen as a hub.
	for k, v := range ends {
		if twin, found := n.instance.Twin(v); found && n.Vertices[v].Kind == Hub {
			ends[k] = twin
		}
	}
	return n.Scene.Bends(n.stated, ends[0], ends[1])
}

// Path returns all positions of a link, from U to V.
func (n *Network) Path(l Link) []geometry.Point { return n.onMap(n.course(l)) }

func (n *Network) course(l Link) []geometry.Point {
	return slices.Concat(n.places[l.U:l.U+1], n.bends(l), n.places[l.V:l.V+1])
}

// Edges returns the links without their details.
func (n *Network) Edges() []graph.Edge {
	edges := make([]graph.Edge, len(n.Links))
	for k, l := range n.Links {
		edges[k] = l.Edge
	}
	return edges
}

// ID returns v's id.
func (n *Network) ID(v int32) string { return n.Labels.ID(int(v)) }

// IsMark reports whether a vertex is a place of the user's.
func (v *Vertex) IsMark() bool { return v.Kind > Junction }

// IsHub reports whether a vertex is a hub or a source.
func (v *Vertex) IsHub() bool { return v.Kind >= Hub }

// AtMinimum reports whether a vertex is a hub with no degree to spare.
func (v *Vertex) AtMinimum() bool { return v.IsHub() && v.Ports == v.Min }

// AtMaximum reports whether a vertex is a hub with all of its ports in use.
func (v *Vertex) AtMaximum() bool { return v.IsHub() && v.Max > 0 && v.Ports == v.Max }
