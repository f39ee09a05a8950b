package instance

import (
	"fmt"
	"slices"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// Link is a pair of vertices.
type Link struct{ U, V int }

// MaxDegree returns v's maximum degree, or 0 if v has none or is not a central.
func (in *Instance) MaxDegree(v int) int { return in.vertex(v).Max }

// Required returns the links that every solution has, at their costs.
func (in *Instance) Required() (edges []Edge) {
	p := in.network()
	for _, e := range p.Shown().StatedRequired() {
		u, v := int(p.Input[e.U]), int(p.Input[e.V])
		edges = append(edges, Edge{min(u, v), max(u, v), e.Cost})
	}
	return edges
}

// Forbidden returns the links that no solution may have.
func (in *Instance) Forbidden() (links []Link) {
	p := in.network()
	for _, e := range p.Forbidden {
		u, v := int(p.Input[e.U]), int(p.Input[e.V])
		links = append(links, Link{min(u, v), max(u, v)})
	}
	return links
}

// WithMaxDegrees returns a copy with one maximum degree for each vertex, where
// 0 means none. A terminal stays a leaf, so its entry must be 0 or 1. For the
// classic degree-constrained spanning tree, give every vertex the minimum degree 1.
func (in *Instance) WithMaxDegrees(maxDegree []int) (*Instance, error) {
	if len(maxDegree) != in.Vertices() {
		return nil, fmt.Errorf("%d maximum degrees, but %d vertices", len(maxDegree), in.Vertices())
	}
	for v, degree := range maxDegree {
		if degree > 1 && in.MinDegree(v) == 0 {
			return nil, fmt.Errorf("site %s cannot have the maximum degree %d; give it the minimum degree 1 to make it a hub", in.ID(v), degree)
		}
	}
	return in.withEachHub(func(vertex *problem.Vertex, v int) { vertex.Max = maxDegree[v] })
}

// withEachHub returns a copy in which every vertex but the junctions is changed.
func (in *Instance) withEachHub(change func(vertex *problem.Vertex, v int)) (*Instance, error) {
	return in.with(nil, func(s *problem.Spec, _ []problem.FixedLink) {
		for v := range s.Vertices {
			if s.Vertices[v].Role != problem.Junction {
				change(&s.Vertices[v], v)
			}
		}
	})
}

// WithRequired returns a copy in which every solution also has these links, at
// the instance's costs.
func (in *Instance) WithRequired(links ...Link) (*Instance, error) {
	return in.with(links, func(s *problem.Spec, fixed []problem.FixedLink) { s.Required = append(s.Required, fixed...) })
}

// WithRequiredEdges is like WithRequired for links that bring their own costs,
// such as 0 for a cable that exists. The instance need not have them yet.
func (in *Instance) WithRequiredEdges(edges ...Edge) (*Instance, error) {
	links := make([]Link, len(edges))
	for k, e := range edges {
		links[k] = Link{e.U, e.V}
	}
	return in.with(links, func(s *problem.Spec, fixed []problem.FixedLink) {
		for k, e := range edges {
			fixed[k].Cost, fixed[k].HasCost = e.Cost, true
		}
		s.Required = append(s.Required, fixed...)
	})
}

// WithForbidden returns a copy in which no solution has these links either.
func (in *Instance) WithForbidden(links ...Link) (*Instance, error) {
	return in.with(links, func(s *problem.Spec, fixed []problem.FixedLink) { s.Forbidden = append(s.Forbidden, fixed...) })
}

func (in *Instance) with(links []Link, change func(*problem.Spec, []problem.FixedLink)) (*Instance, error) {
	if in.Vertices() == 0 {
		return nil, problem.ErrNoCentrals
	}
	if k := slices.IndexFunc(links, func(l Link) bool { return !in.has(l.U) || !in.has(l.V) }); k >= 0 {
		return nil, fmt.Errorf("link %d-%d: the vertices run from 0 to %d", links[k].U, links[k].V, in.Vertices()-1)
	}
	fixed := make([]problem.FixedLink, len(links))
	for k, link := range links {
		fixed[k] = problem.FixedLink{U: int32(link.U), V: int32(link.V)}
	}
	return wrap(in.network().With(func(s *problem.Spec) { change(s, fixed) }))
}
