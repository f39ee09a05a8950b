package plan

import (
	"fmt"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Adopt takes the coordinate system of further positions, which must not be another one.
func (p *Plan) Adopt(system crs.System, mapped bool) error {
	own := p.Reading.System
	switch own.Compare(&system) {
	case crs.Different:
		if own.String() == system.String() {
			return fmt.Errorf("its positions are in another coordinate system than the others, though both are called %s; give all in one", own)
		}
		return fmt.Errorf("its positions are in %s, and the others in %s; give both in one coordinate system", system, own)
	case crs.Alike:
		p.Notef("took the coordinate systems %s and %s for the same", own, system)
	case crs.Same:
	}
	p.Reading.System = own.Fuller(&system)
	p.Reading.Mapped = p.Reading.Mapped || mapped
	return nil
}

// moved returns the source for n vertices, among which each of its own has a new number.
func (s *Source) moved(n int, place func(v int) int) *Source {
	moved := *s
	moved.Statements = make([]Statement, n)
	for v, statement := range s.Statements {
		moved.Statements[place(v)] = statement
	}
	return &moved
}

// Describe takes all that a table of nodes says of the plan's vertices, each of which it must have once.
func (p *Plan) Describe(nodes *Plan) error {
	ids := p.IDs()
	find := nodes.Labels.FinderFor(nodes.Count(), slices.Values(ids))
	rowOf, vertexOf := make([]int, len(ids)), slices.Repeat([]int{-1}, nodes.Count())
	for v, id := range ids {
		at, found := find(id)
		if !found {
			return fmt.Errorf("it has no row for the id %q", id)
		}
		rowOf[v], vertexOf[at] = at, v
	}
	if at := slices.Index(vertexOf, -1); at >= 0 {
		return fmt.Errorf("the id %q has no costs in the instance", nodes.Labels.ID(at))
	}
	for _, source := range nodes.Sources {
		p.Sources = append(p.Sources, source.moved(len(ids), func(v int) int { return vertexOf[v] }))
	}
	p.Display, p.Metric = problem.Picked(nodes.Display, rowOf), nodes.Metric
	nodes.Reading.Unit, nodes.Reading.Money = p.Reading.Unit, p.Reading.Money
	p.Reading, p.Loaded = nodes.Reading, nodes.Loaded
	p.Notices = append(p.Notices, nodes.Notices...)
	return nil
}

// Prepend puts the points of another plan before these. A vertex with the same id and position in both is one. If
// other ids are shared, all of the new ones get a prefix.
func (p *Plan) Prepend(more *Plan, prefix string) error {
	if err := p.Adopt(more.Reading.System, more.Reading.Mapped); err != nil {
		return err
	}
	moreIDs, ownIDs, count := more.IDs(), p.IDs(), more.Count()
	place, kept, clash := make([]int, len(ownIDs)), []int{}, ""
	find := more.Labels.Finder(count)
	for v, id := range ownIDs {
		at, found := find(id)
		if found && more.Points[at] == p.Points[v] && p.Labels.Names != nil {
			place[v] = at
			continue
		} else if found {
			clash = id
		}
		place[v] = count + len(kept)
		kept = append(kept, v)
	}
	if clash != "" {
		for v := range moreIDs {
			moreIDs[v] = prefix + " " + moreIDs[v]
		}
		p.Notef("a %s and a site both have the id %q, so all %ss' ids now start with \"%s \"", prefix, clash, prefix, prefix)
	}
	labels := problem.NamedLabels(slices.Concat(moreIDs, problem.Picked(ownIDs, kept)))
	for k := range max(len(more.Labels.Others), len(p.Labels.Others)) {
		names := slices.Concat(more.otherNames(k, moreIDs), problem.Picked(p.otherNames(k, ownIDs), kept))
		labels.Others = append(labels.Others, problem.Labels{Names: names})
	}
	n := count + len(kept)
	p.Labels, p.Points, p.Vertices = labels, slices.Concat(more.Points, problem.Picked(p.Points, kept)), make([]problem.Vertex, n)
	p.renumber(place)
	for _, source := range more.Sources {
		p.Sources = append(p.Sources, source.moved(n, func(v int) int { return v }))
	}
	p.Notices, p.Loaded = append(p.Notices, more.Notices...), p.Loaded || more.Loaded
	return nil
}

func (p *Plan) otherNames(k int, ids []string) []string {
	if k < len(p.Labels.Others) && p.Labels.Others[k].Names != nil {
		return p.Labels.Others[k].Names
	}
	return ids
}

// renumber moves the statements and the fixed links to the vertices' new places.
func (p *Plan) renumber(place []int) {
	p.Display = nil
	for k, source := range p.Sources {
		p.Sources[k] = source.moved(p.Count(), func(v int) int { return place[v] })
	}
	for _, links := range [2][]problem.FixedLink{p.Required, p.Forbidden} {
		for k, link := range links {
			links[k].U, links[k].V = int32(place[link.U]), int32(place[link.V])
		}
	}
}
