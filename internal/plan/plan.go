// Package plan merges all that files, flags and arguments state of an instance, by one rule: what is not stated
// changes nothing, and a later statement overrides an earlier one, with a notice. It also settles the units.
package plan

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Role is what a statement makes of a vertex.
type Role uint8

// The roles. Supplied is that of a hub which needs no link to the others of its kind. AnyHub leaves it open whether the hub is given.
const (
	Unstated Role = iota
	Site
	Hub
	Optional
	Candidate
	Supplied
	AnyHub
)

var roleNames = [...]string{Unstated: "site", Site: "site", Hub: "hub", Optional: "optional", Candidate: "candidate", Supplied: "source", AnyHub: "hub"}

func (r Role) String() string { return roleNames[r] }

// MayBeHub reports whether the role is that of a central.
func (r Role) MayBeHub() bool { return r > Site }

func (r Role) mayBeSite() bool { return r <= Site || r == Optional }

func (r Role) isOpen() bool { return r == Optional || r == Candidate }

// Field is something that can be stated of a vertex.
type Field uint8

// The fields.
const (
	RoleField Field = iota
	MinField
	MaxField
	CostField
	UnservedField
	fields
)

// NoLimit is the maximum degree that states that there is none.
const NoLimit = -1

// Statement is what one input says of one vertex.
type Statement struct {
	Cost, Unserved float64
	Load           float64 // 0 states nothing
	Min, Max       int32
	Line           int32 // in its table, or 0 if the vertex is not listed there
	Role           Role
	stated         uint8
}

// Has reports whether a field is stated.
func (s *Statement) Has(f Field) bool {
	return s.stated>>f&1 == 1 || f == RoleField && s.Role != Unstated
}

// SetMin states a minimum degree.
func (s *Statement) SetMin(degree int) {
	s.Min = int32(degree)
	s.stated = s.stated | 1<<MinField
}

// SetMax states a maximum degree, or NoLimit.
func (s *Statement) SetMax(degree int) {
	s.Max = int32(degree)
	s.stated = s.stated | 1<<MaxField
}

// SetCost states the cost of a hub.
func (s *Statement) SetCost(cost float64) {
	s.Cost = cost
	s.stated = s.stated | 1<<CostField
}

// SetUnserved states what it costs to leave a site out.
func (s *Statement) SetUnserved(cost float64) {
	s.Unserved = cost
	s.stated = s.stated | 1<<UnservedField
}

// Source is a file, a flag or an argument.
type Source struct {
	// Statements has one for each vertex.
	Statements []Statement
	// File is the table that the lines are in, if any.
	File string
	// Origin names where a field of a statement comes from.
	Origin func(line int, f Field) message.Message
	// Lists says that it brings vertices of its own, and says nothing of others. Any other
	// source that names given hubs names them all, and so does one that is Closed.
	Lists, Closed bool
	// Lenient says that its hubs need no minimum degree, and then have 1.
	Lenient bool
	// Fixed says that nothing else has a say on the vertices to which it gives a role.
	Fixed bool
	// Features returns the one that a vertex on a line came from. It may be nil.
	Features func(v, line int) problem.Origin
}

func origin(where message.Message) func(int, Field) message.Message {
	return func(int, Field) message.Message { return where }
}

// Plan is an instance whose inputs are still apart. The Vertices of its Spec only count them before Finish.
type Plan struct {
	*problem.Spec
	File string // the instance's
	// Sources are in the order of rising authority.
	Sources []*Source

	// Loaded says that some table has a column of loads.
	Loaded bool

	kept *kept
	laid *laid // nil unless the instance came with its streets
	// measurable says that streets are laid, and that Display and Metric give the length of a straight link.
	measurable bool
	// routeLength is nil unless the links of sites follow the streets.
	routeLength func(hub, site int32) float64
}

// New returns the plan of a specification, in which a file has stated any degrees, roles and hub costs.
func New(spec *problem.Spec, file message.Message) *Plan {
	p := &Plan{Spec: spec}
	p.setAside()
	if !slices.ContainsFunc(p.Vertices, func(v problem.Vertex) bool { return v != problem.Vertex{} }) {
		return p
	}
	source := &Source{Statements: make([]Statement, p.Count()), Origin: origin(file), Lists: true, Lenient: spec.Format == "dcmst"}
	hasCosts := slices.ContainsFunc(p.Vertices, func(v problem.Vertex) bool { return v.HubCost > 0 })
	for v, vertex := range p.Vertices {
		s := &source.Statements[v]
		if vertex.Min > 0 {
			s.SetMin(vertex.Min)
		} else if vertex.Min == problem.UnsetDegree {
			s.Role = AnyHub
		}
		if vertex.IsCentral() && vertex.Role != problem.Given {
			s.Role = roles[vertex.Role]
		}
		if vertex.IsCentral() && vertex.Max > 0 {
			s.SetMax(vertex.Max)
		}
		if hasCosts {
			s.SetCost(vertex.HubCost)
		}
		if vertex.MayBeUnserved {
			s.SetUnserved(vertex.UnservedCost)
		}
		source.Lenient = source.Lenient || vertex.Max > 0
	}
	p.Sources = []*Source{source}
	return p
}

// roles has the role for each of the problem's.
var roles = []Role{problem.Given: Hub, problem.Optional: Optional, problem.Candidate: Candidate, problem.Source: Supplied}

// Count returns the number of vertices.
func (p *Plan) Count() int { return len(p.Vertices) }

// IDs returns those of all vertices.
func (p *Plan) IDs() []string {
	ids := make([]string, p.Count())
	for v := range ids {
		ids[v] = p.Labels.ID(v)
	}
	return ids
}

// Finish merges the sources and the flags into the Spec. It comes after SettleTerms.
func (p *Plan) Finish(flags Flags) error {
	hubs, err := flags.hubs(p)
	if err != nil {
		return err
	}
	if hubs != nil {
		p.Sources = append(p.Sources, hubs)
	}
	m := newMerger(p)
	if err := m.mergeSources(); err != nil {
		return err
	}
	m.mergeFlags(flags)
	m.describe()
	return m.write()
}
