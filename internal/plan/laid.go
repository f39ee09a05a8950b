package plan

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const useLayers = "give these flags with the layers and {--streets} instead"

// laid is an instance whose streets were laid before it was written. While statements merge, its
// invented vertices are set aside, just as they do not exist yet when streets come as a layer.
type laid struct {
	vertices []problem.Vertex // all, as the file has them
	ids      []string
	display  []geometry.Point
	places   int // how many vertices are not invented
	reach    float64
}

// setAside takes the invented vertices off the end, and makes optional vertices of the twins' sites again.
func (p *Plan) setAside() {
	places := slices.IndexFunc(p.Vertices, func(v problem.Vertex) bool { return v.IsInvented() })
	if places < 0 {
		return
	}
	p.laid = &laid{p.Vertices, p.IDs(), p.Display, places, p.MaxSiteLink}
	p.Vertices = p.laid.stated()
	if p.Labels.Names != nil {
		p.Labels = problem.NamedLabels(p.Labels.Names[:places:places])
	}
	if p.Display != nil {
		p.Display = p.Display[:places:places]
	}
}

// stated returns the places as they were before the streets were laid.
func (l *laid) stated() []problem.Vertex {
	stated := slices.Clone(l.vertices[:l.places])
	for _, twin := range l.vertices[l.places:] {
		if twin.Role == problem.Twin {
			site := &stated[twin.Site]
			site.Role, site.Min, site.Max, site.HubCost = problem.Optional, twin.Min, twin.Max, twin.HubCost
		}
	}
	return stated
}

// WasLaid reports whether the instance came with streets in it.
func (p *Plan) WasLaid() bool { return p.laid != nil }

// Restore brings back the streets that a finished plan came with. If the roles or the longest link now call for other links, it makes those.
func (p *Plan) Restore() error {
	l := p.laid
	metric, measurable := l.metric(p.Edges, p.Required)
	if measurable {
		p.Metric = metric
	}
	if !hasHubs(p.Vertices) && p.MaxSiteLink > l.reach {
		p.Notef("the file has only the joins to the streets that it was written with; for all within this longest link, " + useLayers)
	}
	if l.stillFits(p) {
		invented := slices.Clone(l.vertices[l.places:])
		for k, v := range invented {
			if v.Role == problem.Twin {
				invented[k] = p.splitOff(v.Site)
			}
		}
		p.extend(l.ids[l.places:], invented)
		p.Display, p.measurable = l.display, measurable
		return nil
	}
	if !measurable {
		return message.Errorf("these roles or this longest link need other links than the file has, and its positions do not give its costs; " + useLayers)
	}
	ground, firstJunction := l.ground(p.Edges, &p.Reading.Scene, p.Joiners())
	joined := make([]bool, l.places)
	for _, e := range ground.Joins {
		joined[e.U] = true
	}
	for _, v := range p.Joiners() {
		if !joined[v] {
			return message.Errorf("%s would have to join the streets, and the file does not say where it can; "+useLayers, p.Labels.ID(v))
		}
	}
	p.Points = p.Display
	p.Lay(ground)
	return p.moveFixedLinks(int32(p.Count()-len(ground.Junctions)) - firstJunction)
}

// stillFits reports whether the links that were laid are those of the plan as it is now.
func (l *laid) stillFits(p *Plan) bool {
	before := l.stated()
	sameLinks := func(a, b problem.Vertex) bool {
		return a.IsCentral() == b.IsCentral() && a.MayBeSite() == b.MayBeSite()
	}
	reachesFurther := hasHubs(before) && l.reach != 0 && p.MaxSiteLink > l.reach
	return slices.EqualFunc(before, p.Vertices, sameLinks) && hasHubs(before) == hasHubs(p.Vertices) && !reachesFurther
}

// metric returns the one under which the positions give the lengths of all links that are no streets.
func (l *laid) metric(edges []graph.Edge, required []problem.FixedLink) (geometry.Metric, bool) {
	priced := map[[2]int32]bool{}
	for _, link := range required {
		priced[problem.Ends(link.U, link.V)] = link.HasCost
	}
	for _, metric := range []geometry.Metric{geometry.Exact, geometry.GreatCircle} {
		differs := func(e graph.Edge) bool {
			const noise = 1e-9
			length := metric.Cost(l.display[e.U], l.display[e.V])
			straight := l.vertices[min(e.U, e.V)].Role != problem.Junction && e.Cost != 0 && !priced[problem.Ends(e.U, e.V)]
			return straight && max(length-e.Cost, e.Cost-length) > noise*length
		}
		if l.display != nil && !slices.ContainsFunc(edges, differs) {
			return metric, true
		}
	}
	return 0, false
}

// owner returns the site of a twin, and any other vertex as it is.
func (l *laid) owner(v int32) int32 {
	if l.vertices[v].Role == problem.Twin {
		return l.vertices[v].Site
	}
	return v
}

// ground returns the streets among the edges with the joins of some vertices, and the number of the first junction.
func (l *laid) ground(edges []graph.Edge, scene *problem.Scene, joiners []int) (*Ground, int32) {
	first := int32(slices.IndexFunc(l.vertices, func(v problem.Vertex) bool { return v.Role == problem.Junction }))
	g := &Ground{Graph: &streets.Graph{Junctions: l.display[first:]}, Names: l.ids[first:], Streets: scene.Streets}
	joins := make([]bool, l.places)
	for _, v := range joiners {
		joins[v] = true
	}
	for _, e := range edges {
		switch u, v := min(e.U, e.V), max(e.U, e.V); {
		case u >= first:
			g.Stretches = append(g.Stretches, streets.Stretch{Edge: graph.Edge{U: u - first, V: v - first, Cost: e.Cost}, Way: scene.Ways[problem.Ends(u, v)]})
		case v >= first && joins[l.owner(u)]:
			g.Joins = append(g.Joins, graph.Edge{U: l.owner(u), V: v - first, Cost: e.Cost})
		}
	}
	return g, first
}
