package plan

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Ground is the streets as a graph, with the ways onto them.
type Ground struct {
	Junctions []geometry.Point
	// Names is nil, or has the junctions' ids.
	Names []string
	// A join leads from U, which is one of the Joiners, to the junction V. A stretch lies between two junctions.
	Joins, Stretches []graph.Edge
	// Scene knows the junctions by their own numbers.
	problem.Scene
}

// hasHubs reports whether there is a central that is no source.
func hasHubs(vertices []problem.Vertex) bool {
	return slices.ContainsFunc(vertices, func(v problem.Vertex) bool {
		return v.IsCentral() && v.Role != problem.Source && v.Role != problem.Junction
	})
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
	p.Straight = hasHubs(p.Vertices) && g.Junctions != nil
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
	for _, e := range g.Stretches {
		p.Edges = append(p.Edges, graph.Edge{U: first + e.U, V: first + e.V, Cost: e.Cost})
	}
	p.Reading.Scene = problem.Scene{Bends: map[[2]int32][]geometry.Point{}, Streets: g.Streets}
	for ends, bends := range g.Bends {
		p.Reading.Scene.Bends[[2]int32{first + ends[0], first + ends[1]}] = bends
	}
	p.measurable = true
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
	twin.Role, twin.Site = problem.Twin, v
	p.Vertices[v] = problem.Vertex{}
	return twin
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
