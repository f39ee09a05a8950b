package network

import (
	"fmt"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// inspector words all that keeps some links from being a solution. It decides nothing: CheckTree does.
type inspector struct {
	*problem.Network
	hubs       []bool
	degrees    []int32
	parts      graph.Sets
	measurable bool // the positions give the lengths of the sites' links
	faults     []string
}

// Faults lists those of some links, which are given as a search has them, in a planner's words.
// It also returns what they cost at today's prices, which is +Inf if some link has none.
func Faults(p *problem.Network, links []graph.Edge) (faults []string, cost float64) {
	s := &inspector{Network: p, hubs: p.Hubs(links), degrees: graph.Degrees(p.N, links), parts: graph.NewSets(p.N)}
	s.measurable = p.Reading.StreetRules > 0 || p.HasMetric()
	priced := slices.Clone(links)
	for k, e := range links {
		priced[k].Cost = s.inspectLink(e)
		if p.IsSupply(e.U, e.V) {
			s.degrees[e.U]--
			s.degrees[e.V]--
		}
	}
	s.inspectVertices()
	s.inspectRequired(links)
	if slices.ContainsFunc(priced, func(e graph.Edge) bool { return math.IsInf(e.Cost, 1) }) {
		return s.faults, math.Inf(1)
	}
	cost, _ = numeric.Unit{}.Total(priced, p.Charges(links)...)
	return s.faults, cost
}

func (s *inspector) position(v int32) geometry.Point {
	if s.Points != nil {
		return s.Points[v]
	}
	return s.Display[s.Input[v]]
}

// fault adds one at the place of a vertex.
func (s *inspector) fault(v int32, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if HasPositions(s.Network) {
		text += " (at " + plan.Place(&problem.Spec{Metric: s.Metric, Reading: s.Reading}, s.position(v)) + ")"
	}
	s.faults = append(s.faults, text)
}

func (s *inspector) name(v int32) string { return s.ID(s.Owner(v)) }

func (s *inspector) length(value float64) string { return s.Reading.Unit.Rounded(value, 4) }

// ownCost also measures a site's link that is not listed, since it is too long.
func (s *inspector) ownCost(e graph.Edge) float64 {
	own, hub, site := s.Cost(e.U, e.V), min(e.U, e.V), max(e.U, e.V)
	if !math.IsInf(own, 1) || !s.measurable || int(hub) >= s.C || int(site) < s.C || s.IsForbidden(hub, site) {
		return own
	}
	path := []geometry.Point{s.position(hub), s.position(site)}
	if route := s.Reading.Scene.Route; route != nil && s.IsStraight(hub, site) {
		path = slices.Insert(path, 1, route(s.Input[hub], s.Input[site])...)
	}
	own = 0
	for k := 1; k < len(path); k++ {
		own += s.Metric.Cost(path[k-1], path[k])
	}
	if own <= s.Tariff(false).Longest {
		return math.Inf(1)
	}
	return own
}

// inspectLink returns its price, whatever its length.
func (s *inspector) inspectLink(e graph.Edge) float64 {
	backbone, far, near := s.hubs[e.U] && s.hubs[e.V], e.V, e.U
	if s.hubs[far] && !backbone {
		far, near = near, far
	}
	price, tariff := s.Price(e.U, e.V, backbone), s.Tariff(backbone)
	if !s.parts.Join(e.U, e.V) {
		s.fault(far, "the link %s–%s closes a ring", s.name(near), s.name(far))
	}
	if !math.IsInf(price, 1) && s.hubs[near] {
		if math.Abs(price-e.Cost) > 1e-5*math.Abs(price) {
			s.fault(far, "the link %s–%s is listed at %.9g, and costs %.9g", s.name(near), s.name(far), e.Cost, price)
		}
		return price
	}
	switch own := s.ownCost(e); {
	case !s.hubs[near]:
		s.fault(far, "the link %s–%s joins two sites", s.name(near), s.name(far))
	case s.IsForbidden(e.U, e.V):
		s.fault(far, "the link %s–%s is forbidden", s.name(near), s.name(far))
	case math.IsInf(own, 1):
		s.fault(far, "there is no such link as %s–%s", s.name(near), s.name(far))
	case backbone:
		s.fault(far, "hub %s is %s from hub %s, and the limit is %s", s.name(far), s.length(own), s.name(near), s.length(tariff.Longest))
		return own * tariff.Factor
	default:
		s.fault(far, "site %s is %s from its hub %s, and the limit is %s", s.name(far), s.length(own), s.name(near), s.length(tariff.Longest))
		return own * tariff.Factor
	}
	return math.Inf(1)
}

func (s *inspector) inspectVertices() {
	// The part with the root is the network. Of each other one, its first vertex is named.
	named := map[int32]bool{s.parts.Find(s.Root()): true}
	for _, v := range s.Internal[:s.Listed()] {
		vertex, degree := &s.Vertices[v], int(s.degrees[v])
		switch {
		case degree == 0 && vertex.MayBeSite():
			s.fault(v, "site %s has no link", s.name(v))
		case degree > 1 && !vertex.IsCentral():
			s.fault(v, "site %s has %d links, and may have only one", s.name(v), degree)
		case degree == 1 && vertex.MayBeAbsent():
			s.fault(v, "the backbone ends at %s, where it serves nothing", s.name(v))
		case !s.hubs[v]:
		case degree < vertex.Min:
			s.fault(v, "hub %s has %s, and needs %d", s.name(v), problem.Count(degree, "link"), vertex.Min)
		case vertex.Max > 0 && degree > vertex.Max:
			s.fault(v, "hub %s has %d links, and only %s", s.name(v), degree, problem.Count(vertex.Max, "port"))
		}
		if part := s.parts.Find(v); degree > 0 && !named[part] {
			s.fault(v, "%s and what is linked to it are cut off from %s", s.name(v), s.name(s.Root()))
			named[part] = true
		}
	}
}

func (s *inspector) inspectRequired(links []graph.Edge) {
	present := map[[2]int32]bool{}
	for _, e := range links {
		present[problem.Ends(e.U, e.V)] = true
	}
	for _, e := range s.StatedRequired() {
		if !present[problem.Ends(e.U, e.V)] {
			s.fault(e.V, "the link %s–%s must be there, and is missing", s.name(e.U), s.name(e.V))
		}
	}
}
