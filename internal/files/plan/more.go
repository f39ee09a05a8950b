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
	p.Extend(len(places), noun)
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

// Extend makes room for so many more vertices, and gives them names that no others have. They start as sites.
func (p *Plan) Extend(count int, noun string) {
	ids := p.IDs()
	for slices.ContainsFunc(ids, func(id string) bool { return strings.HasPrefix(id, noun+" ") }) {
		noun += "'"
	}
	for k := range count {
		ids = append(ids, noun+" "+strconv.Itoa(k+1))
	}
	for k, other := range p.Labels.Others {
		if other.Names != nil {
			p.Labels.Others[k].Names = append(slices.Clip(other.Names), ids[p.Count():]...)
		}
	}
	p.Labels.Names = ids
	p.Labels.Numeric = p.Labels.Numeric && count == 0
	p.MinDegree = append(p.MinDegree, make([]int, count)...)
	if p.MaxDegree != nil {
		p.MaxDegree = append(p.MaxDegree, make([]int, count)...)
	}
	if p.HubCost != nil {
		p.HubCost = append(p.HubCost, make([]float64, count)...)
	}
	if p.Roles != nil {
		p.Roles = append(p.Roles, make([]problem.Role, count)...)
	}
}

// JoinSupplies chains the sources with free links, which take no ports. Any tree is then a forest with one source in each part.
func (p *Plan) JoinSupplies() {
	var links []problem.FixedLink
	for k := 1; k < len(p.Supplied); k++ {
		links = append(links, problem.FixedLink{U: int32(p.Supplied[k-1]), V: int32(p.Supplied[k]), HasCost: true})
	}
	for k, v := range p.Supplied {
		free := min(k, 1) + min(len(p.Supplied)-1-k, 1)
		p.MinDegree[v] = max(1, p.suppliedMin[k]+free)
		if p.MaxDegree != nil && p.MaxDegree[v] > 0 {
			p.MaxDegree[v] += free
		}
	}
	// No network has a link between two sources anyway.
	p.Forbidden = slices.DeleteFunc(p.Forbidden, func(link problem.FixedLink) bool {
		_, first := slices.BinarySearch(p.Supplied, int(link.U))
		_, second := slices.BinarySearch(p.Supplied, int(link.V))
		return first && second
	})
	p.Required = append(links, p.Required...)
	p.Reading.Scene.SupplyLinks += len(links)
	p.Reading.Scene.Sources = p.Supplied
}
