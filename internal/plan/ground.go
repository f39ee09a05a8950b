package plan

import (
	"maps"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Ground is the streets as a graph, with the ways onto them. The joins and the routes have the plan's numbers.
type Ground struct {
	*streets.Graph
	// Names is nil, or has the junctions' ids.
	Names   []string
	Streets []problem.Street
	// Routes are the links along the streets from the hubs U to the sites V, and Route gives their bends. That is nil if such links are straight.
	Routes []graph.Edge
	Route  func(hub, site int32) []geometry.Point
	// Length gives that of any route.
	Length func(hub, site int32) float64
}

// hasHubs reports whether there is a central that is no source, among vertices of which none is invented.
func hasHubs(vertices []problem.Vertex) bool {
	return slices.ContainsFunc(vertices, func(v problem.Vertex) bool { return v.IsCentral() && v.Role != problem.Source })
}

// Joiners lists the vertices of a finished plan that join the streets: the centrals, and also the sites if there are only sources to hang on.
func (p *Plan) Joiners() []int {
	var hubs, optional, sites []int
	for v := range p.Vertices {
		switch vertex := &p.Vertices[v]; {
		case vertex.Role == problem.Optional:
			optional = append(optional, v)
		case vertex.IsCentral():
			hubs = append(hubs, v)
		default:
			sites = append(sites, v)
		}
	}
	if hasHubs(p.Vertices) {
		sites = nil
	}
	return slices.Concat(hubs, optional, sites)
}

// Lay replaces the points of a finished plan by a graph along the streets.
func (p *Plan) Lay(g *Ground) {
	p.Straight = hasHubs(p.Vertices) && g.Junctions != nil && g.Route == nil
	p.Display, p.Points, p.Edges = p.Points, nil, nil
	twins := p.addTwins()
	first := int32(p.Count())
	names := g.Names
	if names == nil {
		names = p.freshNames(len(g.Junctions), "junction")
	}
	p.extend(names, slices.Repeat([]problem.Vertex{{Role: problem.Junction, Min: 1}}, len(names)))
	p.Display = append(p.Display, g.Junctions...)
	for _, e := range g.Joins {
		p.Edges = append(p.Edges, graph.Edge{U: twins.hubOf(e.U), V: first + e.V, Cost: e.Cost})
	}
	scene := &p.Reading.Scene
	scene.Ways, scene.Streets = make(map[[2]int32]streets.Way, len(g.Stretches)), g.Streets
	for _, s := range g.Stretches {
		p.Edges = append(p.Edges, graph.Edge{U: first + s.U, V: first + s.V, Cost: s.Cost})
		scene.Ways[[2]int32{first + s.U, first + s.V}] = s.Way
	}
	if g.Route != nil {
		p.addRoutes(g, twins)
	}
	p.measurable = true
}

func (p *Plan) addRoutes(g *Ground, twins twins) {
	for _, e := range g.Routes {
		if e.U != e.V {
			p.Edges = append(p.Edges, graph.Edge{U: twins.hubOf(e.U), V: e.V, Cost: e.Cost})
		}
	}
	for _, site := range slices.Sorted(maps.Keys(twins)) {
		p.Edges = append(p.Edges, graph.Edge{U: twins[site], V: site})
	}
	vertices, route, length := p.Vertices, g.Route, g.Length
	place := func(hub int32) int32 {
		if vertices[hub].Role == problem.Twin {
			return vertices[hub].Site
		}
		return hub
	}
	p.Reading.Scene.Route = func(hub, site int32) []geometry.Point { return route(place(hub), site) }
	p.routeLength = func(hub, site int32) float64 { return length(place(hub), site) }
}

// addTwins makes each optional vertex a site with a twin at its place, since a site's links go straight and a hub's do not.
func (p *Plan) addTwins() twins {
	var added []problem.Vertex
	for v := range int32(p.Count()) {
		if p.Vertices[v].Role == problem.Optional {
			added = append(added, p.splitOff(v))
			p.Display = append(p.Display, p.Display[v])
		}
	}
	if added != nil {
		p.extend(p.freshNames(len(added), "candidate"), added)
		p.Notef("beside streets, an optional hub that is opened takes one of its own ports")
	}
	return twinsOf(p.Vertices)
}

// splitOff makes a site of an optional vertex, and returns its twin.
func (p *Plan) splitOff(v int32) problem.Vertex {
	twin := p.Vertices[v]
	p.Vertices[v] = problem.Vertex{MayBeUnserved: twin.MayBeUnserved, UnservedCost: twin.UnservedCost}
	return problem.Vertex{Role: problem.Twin, Site: v, Min: twin.Min, Max: twin.Max, HubCost: twin.HubCost}
}

// twins holds those of the sites that have one.
type twins map[int32]int32

func twinsOf(vertices []problem.Vertex) twins {
	all := twins{}
	for v := range vertices {
		if vertices[v].Role == problem.Twin {
			all[vertices[v].Site] = int32(v)
		}
	}
	return all
}

// hubOf returns the vertex that stands for v as a hub.
func (t twins) hubOf(v int32) int32 {
	if twin, found := t[v]; found {
		return twin
	}
	return v
}
