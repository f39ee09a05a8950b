package instance

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// WithOptional returns a copy in which these centrals are terminals unless the solver
// opens them as hubs. An opened hub keeps its limits, and has at least 2 links.
func (in *Instance) WithOptional(centrals ...int) (*Instance, error) {
	return in.withRole(problem.Optional, centrals)
}

// WithCandidates is like WithOptional for centrals that are left out of the network unless they are opened.
func (in *Instance) WithCandidates(centrals ...int) (*Instance, error) {
	return in.withRole(problem.Candidate, centrals)
}

func (in *Instance) withRole(role problem.Role, centrals []int) (*Instance, error) {
	if k := slices.IndexFunc(centrals, func(v int) bool { return in.MinDegree(v) == 0 }); k >= 0 {
		return nil, fmt.Errorf("vertex %d is a site; give it the minimum degree that it has once it is a hub", centrals[k])
	}
	return in.with(nil, func(s *problem.Spec, _ []problem.FixedLink) {
		for _, v := range centrals {
			if !s.Vertices[v].IsInvented() {
				s.Vertices[v].Role, s.Vertices[v].Min = role, max(1, s.Vertices[v].Min)
			}
		}
	})
}

// WithHubCosts returns a copy in which each hub in the network, given or opened, adds
// its cost. There is one for each vertex, none negative; those of terminals and junctions are ignored.
func (in *Instance) WithHubCosts(costs []float64) (*Instance, error) {
	if costs != nil && len(costs) != in.Vertices() {
		return nil, fmt.Errorf("%d hub costs, but %d vertices", len(costs), in.Vertices())
	}
	return in.withEachHub(func(vertex *problem.Vertex, v int) {
		vertex.HubCost = 0
		if costs != nil {
			vertex.HubCost = costs[v]
		}
	})
}

// WithBackboneFactor returns a copy in which a link between two hubs costs so many
// times its own cost. A required link that brings its own cost is not multiplied.
func (in *Instance) WithBackboneFactor(factor float64) (*Instance, error) {
	if err := problem.CheckTerm("the backbone factor", factor, true); err != nil {
		return nil, err
	}
	return in.with(nil, func(s *problem.Spec, _ []problem.FixedLink) { s.Factor = factor })
}

// WithLongestLinks returns a copy that limits the own cost of a site's link, and of a
// link between hubs. Zero means no limit. Required links are exempt.
func (in *Instance) WithLongestLinks(site, backbone float64) (*Instance, error) {
	return in.with(nil, func(s *problem.Spec, _ []problem.FixedLink) { s.MaxSiteLink, s.MaxBackboneLink = site, backbone })
}

// IsOptional reports whether v is a terminal unless it is opened.
func (in *Instance) IsOptional(v int) bool {
	return in.vertex(v).Role == problem.Optional
}

// IsCandidate reports whether v is left out unless it is opened.
func (in *Instance) IsCandidate(v int) bool { return in.vertex(v).MayBeAbsent() }

// HubCost returns what v adds if it is a hub.
func (in *Instance) HubCost(v int) float64 { return in.vertex(v).HubCost }

// BackboneFactor returns what multiplies the cost of a link between hubs.
func (in *Instance) BackboneFactor() float64 { return cmp.Or(in.network().Factor, 1) }

// LongestLinks returns the limits of WithLongestLinks.
func (in *Instance) LongestLinks() (site, backbone float64) {
	return in.network().MaxSiteLink, in.network().MaxBackboneLink
}

// WithUnservedCosts returns a copy in which these terminals or optional vertices, and no others, may be left out at their
// costs. The instance must have a central that is neither optional nor a candidate.
func (in *Instance) WithUnservedCosts(costs map[int]float64) (*Instance, error) {
	for v := range costs {
		if !in.has(v) {
			return nil, fmt.Errorf("there is no vertex %d: they run from 0 to %d", v, in.Vertices()-1)
		}
	}
	return in.with(nil, func(s *problem.Spec, _ []problem.FixedLink) {
		for v := range s.Vertices {
			s.Vertices[v].UnservedCost, s.Vertices[v].MayBeUnserved = costs[v]
		}
	})
}

// UnservedCost returns what it costs to leave v out. It reports false if v must be served.
func (in *Instance) UnservedCost(v int) (cost float64, ok bool) {
	return in.vertex(v).UnservedCost, in.vertex(v).MayBeUnserved
}
