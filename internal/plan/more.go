package plan

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// addSpaced appends candidates, but for those at which a hub of an earlier phase stands.
func (p *Plan) addSpaced(places []geometry.Point, spacing measure.Amount) {
	p.noteBareKilometres("hub-spacing", spacing)
	places = slices.DeleteFunc(places, p.kept.hasHubAt)
	p.addPlaces(places, p.freshNames(len(places), "candidate"), Candidate, "hub-spacing")
}

// addPlaces appends vertices to which a flag gives a role.
func (p *Plan) addPlaces(places []geometry.Point, ids []string, role Role, flag string) {
	first := p.Count()
	p.extend(ids, make([]problem.Vertex, len(places)))
	p.Points = append(p.Points, places...)
	source := &Source{Statements: make([]Statement, p.Count()), Origin: origin(message.Option(flag, "")), Lists: true, Lenient: true}
	for v := range places {
		source.Statements[first+v].Role = role
	}
	for _, earlier := range p.Sources {
		earlier.Statements = append(earlier.Statements, make([]Statement, len(places))...)
	}
	p.Sources = append(p.Sources, source)
}

// freshNames returns so many that no vertex has. They count on from those that an earlier phase gave.
func (p *Plan) freshNames(count int, noun string) []string {
	first := 1
	clashes := func(id string) bool {
		rest, found := strings.CutPrefix(id, noun+" ")
		if number, err := strconv.Atoi(rest); found && err == nil && p.kept.hasName(id) && number < problem.MaxVertices {
			first = max(first, number+1)
			return false
		}
		return found
	}
	for slices.ContainsFunc(p.Labels.Names, clashes) {
		noun += "'"
	}
	names := make([]string, count)
	for k := range names {
		names[k] = noun + " " + strconv.Itoa(first+k)
	}
	return names
}

// extend appends vertices with their ids.
func (p *Plan) extend(ids []string, vertices []problem.Vertex) {
	for k, other := range p.Labels.Others {
		if other.Names != nil {
			p.Labels.Others[k].Names = append(slices.Clip(other.Names), ids...)
		}
	}
	named := problem.NamedLabels(append(p.IDs(), ids...))
	p.Labels.Names, p.Labels.Numeric = named.Names, named.Numeric
	p.Vertices = append(p.Vertices, vertices...)
}

// isGenerated reports whether an id is like those of freshNames.
func isGenerated(id, noun string) bool {
	rest, found := strings.CutPrefix(id, noun)
	_, err := strconv.Atoi(strings.TrimPrefix(strings.TrimLeft(rest, "'"), " "))
	return found && err == nil
}
