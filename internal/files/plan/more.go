package plan

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// AddCandidates appends some at these places, named after a noun.
func (p *Plan) AddCandidates(places []geometry.Point, noun string, where message.Message) {
	first := p.Count()
	p.extend(p.freshNames(len(places), noun), make([]problem.Vertex, len(places)))
	p.Points = append(p.Points, places...)
	source := &Source{Statements: make([]Statement, p.Count()), Origin: origin(where), Lists: true}
	for v := range places {
		source.Statements[first+v].Role = Candidate
	}
	for _, earlier := range p.Sources {
		earlier.Statements = append(earlier.Statements, make([]Statement, len(places))...)
	}
	p.Sources = append(p.Sources, source)
}

// freshNames returns so many that no vertex has.
func (p *Plan) freshNames(count int, noun string) []string {
	for slices.ContainsFunc(p.Labels.Names, func(id string) bool { return strings.HasPrefix(id, noun+" ") }) {
		noun += "'"
	}
	names := make([]string, count)
	for k := range names {
		names[k] = noun + " " + strconv.Itoa(k+1)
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
