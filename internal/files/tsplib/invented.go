package tsplib

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// A file spells out what was invented, as plain candidates and required links that take ports. So it states the whole
// problem to a reader that knows no more. Its counts and further sections say which those are.

// spelledOut returns a copy of a specification with the supply links, and their number.
func spelledOut(spec *problem.Spec) (*problem.Spec, int) {
	plain, supplies := *spec, problem.SupplyLinks(spec.Vertices)
	plain.Vertices, plain.Required = slices.Clone(spec.Vertices), slices.Concat(supplies, spec.Required)
	plain.Edges = slices.Clip(spec.Edges)
	for _, link := range supplies {
		addPorts(&plain.Vertices[link.U], 1)
		addPorts(&plain.Vertices[link.V], 1)
		if spec.Points == nil {
			plain.Edges = append(plain.Edges, graph.Edge{U: link.U, V: link.V})
		}
	}
	return &plain, len(supplies)
}

func addPorts(v *problem.Vertex, ports int) {
	v.Min = max(0, v.Min+ports)
	if v.Max > 0 {
		v.Max += ports
	}
}

// takeSupplies makes sources of the ends of the supply links, and takes those links away.
func (r *tsplibReader) takeSupplies() {
	spec := r.spec
	if r.supplies > len(spec.Required) {
		r.fail("there are fewer required links than supply links")
		return
	}
	pieces, ports := graph.NewSets(len(spec.Vertices)), map[int32]int{}
	for _, link := range spec.Required[:r.supplies] {
		joinsHubs := spec.Vertices[link.U].MustBeHub() && spec.Vertices[link.V].MustBeHub()
		if !link.HasCost || link.Cost != 0 || !joinsHubs || !pieces.Join(link.U, link.V) {
			r.fail("a supply link must join two given hubs, at the cost 0, and close no ring")
			return
		}
		ports[link.U]++
		ports[link.V]++
	}
	// Links that chain only some of their ends, or leave one no port, say more than that those are sources.
	for v, taken := range ports {
		if most := spec.Vertices[v].Max; len(ports) != r.supplies+1 || most > 0 && most <= taken {
			return
		}
	}
	for v, taken := range ports {
		spec.Vertices[v].Role = problem.Source
		addPorts(&spec.Vertices[v], -taken)
	}
	spec.Required = spec.Required[r.supplies:]
	spec.Edges = slices.DeleteFunc(spec.Edges, func(e graph.Edge) bool { return e.Cost == 0 && ports[e.U] > 0 && ports[e.V] > 0 })
}

// takeInvented gives the junctions and the twins their roles. Both are candidates of a list of edges, and come last.
func (r *tsplibReader) takeInvented() {
	vertices := r.spec.Vertices
	firstJunction := len(vertices) - r.junctions
	places := firstJunction - r.twins.count
	if places < 0 {
		r.fail("there are fewer vertices than junctions and twins")
		return
	}
	if slices.ContainsFunc(vertices[firstJunction:], func(v problem.Vertex) bool { return v.Role != problem.Candidate || v.HubCost != 0 }) {
		r.fail("a junction must be a candidate without a hub cost")
		return
	}
	// Junctions that have limits, or links to all others, are candidates like any.
	limited := slices.ContainsFunc(vertices[firstJunction:], func(v problem.Vertex) bool { return v.Min > 2 || v.Max > 0 })
	if r.junctions == 0 || places == 0 || limited || r.spec.Edges == nil {
		return
	}
	sites, twinned := r.twins.byVertex(r.ids), map[int]bool{}
	for v := places; v < firstJunction; v++ {
		site := sites[v] - r.ids.base()
		if !r.twins.has(r.ids, v) || vertices[v].Role != problem.Candidate || site >= places || vertices[site].IsCentral() || twinned[site] {
			r.fail("a twin must be a candidate that comes just before the junctions, and stand for a site of its own")
			return
		}
		vertices[v].Role, vertices[v].Site, twinned[site] = problem.Twin, int32(site), true
	}
	for v := firstJunction; v < len(vertices); v++ {
		vertices[v] = problem.Vertex{Role: problem.Junction, Min: 1}
	}
}
