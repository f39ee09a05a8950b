package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// FixLinks adds links that must or must not be built to a plan whose streets, if any, are laid.
func (p *Plan) FixLinks(required, forbidden []problem.FixedLink) {
	p.Required = append(p.Required, required...)
	p.Forbidden = append(p.Forbidden, forbidden...)
	if twins := twinsOf(p.Vertices); len(twins) > 0 {
		p.requireOf(twins)
		p.forbidTo(twins)
	}
	if p.measurable {
		p.addRequired()
	}
}

// requireOf gives a twin the required links that its site can only have as a hub.
func (p *Plan) requireOf(twins twins) {
	others, hubs := map[int32][]int32{}, map[int32]bool{}
	note := func(v, other int32) {
		_, optional := twins[v]
		if !optional || twins[v] == other || slices.Contains(others[v], other) {
			return
		}
		others[v] = append(others[v], other)
		_, otherIsOptional := twins[other]
		isSite := !p.Vertices[other].IsCentral() && !otherIsOptional
		hubs[v] = len(others[v]) > 1 || isSite || p.Vertices[other].Role == problem.Junction
	}
	for _, link := range p.Required {
		note(link.U, link.V)
		note(link.V, link.U)
	}
	for _, link := range p.Required {
		_, first := twins[link.U]
		_, second := twins[link.V]
		if first && second && link.U != link.V && !hubs[link.U] && !hubs[link.V] {
			hubs[link.U] = true
			p.Notef("the required link %s–%s joins two optional hubs beside streets; the first was taken for the hub, and the second for its site",
				p.Labels.ID(int(link.U)), p.Labels.ID(int(link.V)))
		}
	}
	for k, link := range p.Required {
		if hubs[link.U] && twins[link.U] != link.V {
			p.Required[k].U = twins[link.U]
		}
		if hubs[link.V] && twins[link.V] != link.U {
			p.Required[k].V = twins[link.V]
		}
	}
}

// forbidTo rules out a twin's links where those of its site are.
func (p *Plan) forbidTo(twins twins) {
	for _, link := range p.Forbidden {
		u, v := twins.hubOf(link.U), twins.hubOf(link.V)
		for _, pair := range [3][2]int32{{u, link.V}, {link.U, v}, {u, v}} {
			if u != v {
				p.Forbidden = append(p.Forbidden, problem.FixedLink{U: pair[0], V: pair[1], Where: link.Where})
			}
		}
	}
}

// addRequired gives a link to two places that must be linked and have none. It is straight, unless it is a site's and those follow the streets.
func (p *Plan) addRequired() {
	missing := map[[2]int32]bool{}
	for _, link := range p.Required {
		if link.U != link.V && p.Vertices[max(link.U, link.V)].Role != problem.Junction {
			missing[problem.Ends(link.U, link.V)] = true
		}
	}
	for k := 0; k < len(p.Edges) && len(missing) > 0; k++ {
		delete(missing, problem.Ends(p.Edges[k].U, p.Edges[k].V))
	}
	for _, link := range p.Required {
		if missing[problem.Ends(link.U, link.V)] {
			p.Edges = append(p.Edges, graph.Edge{U: link.U, V: link.V, Cost: p.ownCost(link.U, link.V)})
			delete(missing, problem.Ends(link.U, link.V))
		}
	}
}

func (p *Plan) ownCost(u, v int32) float64 {
	if p.Vertices[v].IsCentral() {
		u, v = v, u
	}
	straight := p.Metric.Cost(p.Display[u], p.Display[v])
	switch {
	case p.Vertices[v].IsCentral() && p.PricedBackbone:
		return straight * cmp.Or(p.BackbonePrice(), 1)
	case p.routeLength != nil && p.Vertices[u].IsCentral() && !p.Vertices[v].IsCentral():
		if routed := p.routeLength(u, v); !math.IsInf(routed, 1) {
			return routed
		}
	}
	return straight
}
