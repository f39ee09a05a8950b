package streets

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/peterstace/simplefeatures/rtree"

	"github.com/mdfmst/mdfmst/internal/files/plan"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	// A place within onStreet metres of one lies on it.
	onStreet = 1e-3
	// mostJoins bounds those of one place.
	mostJoins = 100
	// mostSiteLinks bounds the straight links between sites and hubs.
	mostSiteLinks = 20_000_000
)

// Lay replaces the points of a finished plan by a graph along the streets. The vertices from spaced on were made along them.
func (m *Map) Lay(ctx context.Context, p *plan.Plan, spaced int) error {
	if p.MaxBackboneLink != 0 {
		return message.Errorf("{--max-backbone-link} does not go with {--streets}, along which the backbone runs without spans")
	}
	made := p.Count()
	splitOptional(p)
	m.leaveOutUnreached(p)
	var hubs, sites []int
	for v, degree := range p.MinDegree {
		if degree > 0 {
			hubs = append(hubs, v)
		} else {
			sites = append(sites, v)
		}
	}
	joiners := hubs
	if len(hubs) == len(p.Supplied) {
		joiners = slices.Concat(hubs, sites)
	} else if err := m.linkSites(ctx, p, sites, hubs); err != nil {
		return err
	}
	joins := make([][]foot, len(joiners))
	err := parallel.Chunks(ctx, runtime.GOMAXPROCS(0), len(joiners), 256, func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			v := joiners[k]
			joins[k] = m.joins(p.Points[v])
			// One that was made on a street stays on that, or is out of reach with it.
			if spaced <= v && v < made {
				joins[k] = slices.DeleteFunc(joins[k][:1], func(f foot) bool { return f.distance > onStreet })
			}
		}
	})
	if err != nil {
		return err
	}
	m.noteFarJoins(p, joiners, joins)
	limitJoins(p, joiners, joins)
	m.addJunctions(p, joiners, joins)
	return ctx.Err()
}

// splitOptional makes each optional vertex a site with a candidate at its place, since a site's links go straight and a hub's do not.
func splitOptional(p *plan.Plan) {
	var optional []int
	for v, role := range p.Roles {
		if role == problem.Optional {
			optional = append(optional, v)
		}
	}
	if optional == nil {
		return
	}
	first := p.Count()
	p.Extend(len(optional), "candidate")
	for k, v := range optional {
		twin := first + k
		p.Points = append(p.Points, p.Points[v])
		p.Roles[twin], p.Roles[v] = problem.Candidate, problem.Given
		p.MinDegree[twin], p.MinDegree[v] = p.MinDegree[v], 0
		if p.MaxDegree != nil {
			p.MaxDegree[twin], p.MaxDegree[v] = p.MaxDegree[v], 0
		}
		if p.HubCost != nil {
			p.HubCost[twin], p.HubCost[v] = p.HubCost[v], 0
		}
	}
	p.Notef("beside streets an optional hub is a site with a candidate at its place, of whose ports it takes one")
}

// linkSites gives each site a straight link to every hub within its longest link, and to the nearest in any case.
func (m *Map) linkSites(ctx context.Context, p *plan.Plan, sites, hubs []int) error {
	tooMany := message.Errorf("the sites have more than %d possible links to hubs; limit their length with {--max-site-link}", mostSiteLinks)
	longest, index := cmp.Or(p.MaxSiteLink, math.Inf(1)), m.indexOf(p.Points, hubs)
	if p.MaxSiteLink == 0 && len(sites)*len(hubs) > mostSiteLinks {
		return tooMany
	}
	for _, v := range sites {
		at, first := m.spot(p.Points[v]), len(p.Edges)
		// The search fails only with the error that the callback gives it.
		_ = index.PrioritySearch(boxOf(at, at), func(hub int) error {
			length := m.metric.Cost(p.Points[v], p.Points[hub])
			if length <= longest || len(p.Edges) == first {
				p.Edges = append(p.Edges, graph.Edge{U: int32(hub), V: int32(v), Cost: length})
			}
			if length > roughness*longest {
				return rtree.Stop
			}
			return nil
		})
		if len(p.Edges) > mostSiteLinks {
			return tooMany
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// noteFarJoins speaks up if the streets lie elsewhere than the plan, as they do in a system that was not declared.
func (m *Map) noteFarJoins(p *plan.Plan, joiners []int, joins [][]foot) {
	const far = 2000 // metres
	for k, feet := range joins {
		if v := joiners[k]; len(feet) > 0 && feet[0].distance > far {
			p.Notef("%s lies %s from the nearest street that can be reached; do the streets cover the sites, in the same coordinate system?",
				p.Labels.ID(v), p.Reading.Unit.Rounded(feet[0].distance/m.unit, 4))
			return
		}
	}
}

// limitJoins keeps a place that is far from a maze of paths from getting a link to each.
func limitJoins(p *plan.Plan, joiners []int, joins [][]foot) {
	var crowded []int
	for k, feet := range joins {
		if len(feet) > mostJoins {
			joins[k] = feet[:mostJoins]
			crowded = append(crowded, joiners[k])
		}
	}
	if crowded != nil {
		p.Notef("%s, first %s, could join more than %d streets; only so many were tried, and the bound holds for those",
			problem.Count(len(crowded), "place"), p.Labels.ID(crowded[0]), mostJoins)
	}
}

// addJunctions appends the junctions, and lists the joins and the stretches.
func (m *Map) addJunctions(p *plan.Plan, joiners []int, joins [][]foot) {
	split := &pieces{Map: m, places: slices.Clone(m.nodes), cuts: map[int32][]cut{}}
	var joined []int32
	for _, feet := range joins {
		for _, f := range feet {
			joined = append(joined, split.nodeAt(f))
		}
	}
	stretches := split.stretches(joined)
	first, vertexOf := p.Count(), make([]int32, len(split.places))
	junction := func(node int32) int32 {
		if vertexOf[node] == 0 {
			vertexOf[node] = int32(len(p.Points))
			p.Points = append(p.Points, split.places[node])
		}
		return vertexOf[node]
	}
	for k, feet := range joins {
		for _, f := range feet {
			e := graph.Edge{U: int32(joiners[k]), V: junction(split.nodeAt(f))}
			if f.distance > onStreet {
				e.Cost = m.metric.Cost(p.Points[e.U], p.Points[e.V])
			}
			p.Edges = append(p.Edges, e)
		}
	}
	bends := map[[2]int32][]geometry.Point{}
	for _, way := range stretches {
		u, v := junction(way.ends()[0]), junction(way.ends()[1])
		if u > v {
			u, v = v, u
			slices.Reverse(way.nodes)
		}
		p.Edges = append(p.Edges, graph.Edge{U: u, V: v, Cost: way.length})
		for _, node := range way.nodes[1 : len(way.nodes)-1] {
			bends[[2]int32{u, v}] = append(bends[[2]int32{u, v}], split.places[node])
		}
	}
	addRequired(p)
	if p.Roles == nil {
		p.Roles = make([]problem.Role, first)
	}
	p.Extend(len(p.Points)-first, "junction")
	for v := first; v < p.Count(); v++ {
		p.MinDegree[v], p.Roles[v] = 1, problem.Candidate
	}
	p.Display, p.Points = p.Points, nil
	p.Reading.Scene = problem.Scene{Junctions: p.Count() - first, Bends: bends, Streets: m.lines}
}

// addRequired gives a straight link to each one that must be built and has none.
func addRequired(p *plan.Plan) {
	missing := map[[2]int32]bool{}
	for _, link := range p.Required {
		missing[[2]int32{min(link.U, link.V), max(link.U, link.V)}] = true
	}
	for _, e := range p.Edges {
		delete(missing, [2]int32{min(e.U, e.V), max(e.U, e.V)})
	}
	for _, link := range p.Required {
		if ends := [2]int32{min(link.U, link.V), max(link.U, link.V)}; missing[ends] && link.U != link.V {
			p.Edges = append(p.Edges, graph.Edge{U: link.U, V: link.V, Cost: p.Metric.Cost(p.Points[link.U], p.Points[link.V])})
			delete(missing, ends)
		}
	}
}
