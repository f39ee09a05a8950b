package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// vertex is what all statements so far make of one, and which source each field is from.
type vertex struct {
	Statement
	from [fields]uint16 // counted from 1
	// implied says that the role only follows from a limit, or from a list that lacks the vertex.
	implied bool
	fixed   bool
}

type merger struct {
	*Plan
	vertices  []vertex
	overrides [fields]override
	limited   bool // some maximum is stated
}

func newMerger(p *Plan) *merger { return &merger{Plan: p, vertices: make([]vertex, p.Count())} }

// outlook is what the sources after one say of roles.
type outlook struct {
	open         []bool // by vertex: it becomes optional or a candidate; nil if none does
	namesAllHubs bool
}

func (o *outlook) opens(v int) bool { return o.open != nil && o.open[v] }

func (m *merger) lookAhead(later []*Source) (o outlook) {
	for _, source := range later {
		o.namesAllHubs = o.namesAllHubs || source.Closed
		for v, s := range source.Statements {
			o.namesAllHubs = o.namesAllHubs || !source.Lists && (s.Role == Hub || s.Role == AnyHub)
			if s.Role.isOpen() && o.open == nil {
				o.open = make([]bool, m.Count())
			}
			if s.Role.isOpen() {
				o.open[v] = true
			}
		}
	}
	return o
}

// survey is what a source says as a whole.
type survey struct {
	outlook
	namesAllHubs bool // a vertex of which it says no more is a site
	maximaImply  bool // a vertex with a maximum is a hub
	maximaAlone  bool // it is all that limits a tree in which every vertex is a hub
	maxima       int
}

func (m *merger) survey(k int) survey {
	source := m.Sources[k]
	s := survey{outlook: m.lookAhead(m.Sources[k+1:]), namesAllHubs: source.Closed}
	others := 0
	for v, statement := range source.Statements {
		byMinimum := statement.Role == Unstated && statement.Min > 0 && !s.opens(v) && m.vertices[v].Role <= Hub
		given := statement.Role == Hub || statement.Role == AnyHub || byMinimum
		s.namesAllHubs = s.namesAllHubs || given && !source.Lists
		if statement.Has(MaxField) {
			s.maxima++
		}
		if statement.Has(RoleField) || statement.Has(MinField) {
			others++
		}
	}
	// A maximum for every vertex does not tell hubs from sites, where something else does.
	toldLater := s.outlook.namesAllHubs || s.open != nil
	mute := s.maxima == m.Count() && toldLater && !slices.ContainsFunc(source.Statements, isZeroMaximum)
	s.maximaImply = !mute && (source.Lists || !s.outlook.namesAllHubs)
	s.maximaAlone = s.maxima > 0 && others == 0 && !source.Lists && !toldLater && !m.anyHub()
	return s
}

func isZeroMaximum(s Statement) bool { return s.Has(MaxField) && s.Max == 0 }

func (m *merger) anyHub() bool {
	return slices.ContainsFunc(m.vertices, func(v vertex) bool { return v.Role.MayBeHub() })
}

func (m *merger) mergeSources() error {
	if len(m.Sources) > math.MaxInt16 {
		return fmt.Errorf("%d files of degrees are too many", len(m.Sources))
	}
	for k, source := range m.Sources {
		whole := m.survey(k)
		m.limited = m.limited || whole.maxima > 0
		for v, s := range source.Statements {
			if isZeroMaximum(s) && m.vertices[v].Role.MayBeHub() && s.Role != Site && !whole.namesAllHubs {
				return message.Errorf("%s: a hub cannot have maximum degree 0; leave it out to keep that of %s", source.Origin(int(s.Line), MaxField), m.Labels.ID(v))
			}
			if m.vertices[v].fixed {
				continue
			}
			role, implied := m.roleAfter(v, s, &whole)
			m.setRole(v, k, role, implied)
			m.setLimits(v, k, s)
			m.vertices[v].fixed = source.Fixed && s.Role != Unstated
		}
		m.noteOverrides()
		m.noteIdleMaxima(source, &whole)
	}
	if len(m.Sources) > 1 && m.Sources[0].File == m.File {
		m.noteAllHubs()
	}
	return nil
}

// roleAfter returns the role that a statement gives a vertex, or Unstated. A role that is only implied gives way to one that is stated.
func (m *merger) roleAfter(v int, s Statement, whole *survey) (role Role, implied bool) {
	before := &m.vertices[v]
	switch {
	case s.Role == AnyHub && before.Role.MayBeHub():
		return before.Role, false
	case s.Role == AnyHub:
		return Hub, false
	case s.Role != Unstated:
		return s.Role, false
	case whole.opens(v), before.Role == Supplied, s.Min > 0 && before.Role.isOpen():
		return Unstated, false
	case s.Min > 0:
		return Hub, true
	case s.Has(MinField), isZeroMaximum(s):
		return Site, false
	case s.Max > 0 && (before.Role.MayBeHub() || before.Role == Site && !before.implied):
		return Unstated, false
	case s.Max > 0 && whole.maximaImply, whole.maximaAlone && before.Role == Unstated:
		return Hub, true
	case whole.namesAllHubs:
		return Site, true
	}
	return Unstated, false
}

func (m *merger) setRole(v, source int, role Role, implied bool) {
	at := &m.vertices[v]
	if role == Unstated || role == at.Role {
		at.implied = at.implied && (implied || role == Unstated)
		return
	}
	if at.Role.MayBeHub() || at.Role == Site && !at.implied {
		m.overrides[RoleField].add(v, at)
	}
	at.Role, at.implied, at.from[RoleField] = role, implied, uint16(source+1)
}

func (m *merger) setLimits(v, source int, s Statement) {
	at := &m.vertices[v]
	take := func(f Field, differs bool) {
		if differs && at.Has(f) && (f == UnservedField && at.Role.mayBeSite() || f != UnservedField && at.Role.MayBeHub()) {
			m.overrides[f].add(v, at)
		}
		at.from[f] = uint16(source + 1)
	}
	// A degree of zero has said all that it has to in the role.
	if s.Min > 0 {
		take(MinField, s.Min != at.Min)
		at.SetMin(int(s.Min))
	}
	if s.Max != 0 {
		take(MaxField, s.Max != at.Max)
		at.SetMax(int(s.Max))
	}
	if s.Has(CostField) {
		take(CostField, s.Cost != at.Cost)
		at.SetCost(s.Cost)
	}
	if s.Has(UnservedField) {
		take(UnservedField, s.Unserved != at.Unserved)
		at.SetUnserved(s.Unserved)
	}
	at.Load = cmp.Or(s.Load, at.Load)
}

// describe gives the scene the features and the loads of the vertices. A table that lists one wins over those before it.
func (m *merger) describe() {
	scene := &m.Reading.Scene
	for _, source := range m.Sources {
		for v := 0; v < len(source.Statements) && source.Features != nil; v++ {
			if scene.Origins == nil {
				scene.Origins = make([]problem.Origin, m.Count())
			}
			if s := &source.Statements[v]; s.Line > 0 || source.Fixed && s.Role != Unstated {
				scene.Origins[v] = source.Features(v, int(s.Line))
			}
		}
	}
	for v := 0; v < m.Count() && m.Loaded; v++ {
		scene.Loads = append(scene.Loads, m.vertices[v].Load)
	}
}

// write gives the specification its vertices.
func (m *merger) write() error {
	for v := range m.vertices {
		at := &m.vertices[v]
		m.Vertices[v] = problem.Vertex{}
		if at.Has(UnservedField) && at.Role.mayBeSite() {
			m.Vertices[v] = problem.Vertex{MayBeUnserved: true, UnservedCost: at.Unserved}
		}
		if !at.Role.MayBeHub() {
			continue
		}
		if err := m.checkDegrees(v, at); err != nil {
			return err
		}
		hub := &m.Vertices[v]
		hub.Role, hub.Min, hub.Max, hub.HubCost = problem.Role(slices.Index(roles, at.Role)), int(at.Min), max(0, int(at.Max)), at.Cost
		// A source that supplies nothing needs no link.
		if at.Role != Supplied {
			hub.Min = max(1, hub.Min)
		}
	}
	m.noteFreeHubs()
	return nil
}

// isOnlyHub reports whether all sites must hang on one hub, whatever its minimum.
func (m *merger) isOnlyHub(v int) bool {
	mayBeHub := func(at vertex) bool { return at.Role.MayBeHub() }
	return !slices.ContainsFunc(m.vertices[:v], mayBeHub) && !slices.ContainsFunc(m.vertices[v+1:], mayBeHub)
}

func (m *merger) checkDegrees(v int, at *vertex) error {
	// Where maxima are what is asked for, a hub needs no more than one link.
	lenient := m.limited || at.Role != Hub || m.Sources[at.from[RoleField]-1].Lenient
	switch {
	case at.Min == 0 && !lenient && !m.isOnlyHub(v):
		return message.Errorf("hub %s has no minimum degree: give one with {--min-degree D}", m.Labels.ID(v))
	case at.Max > 0 && at.Min > at.Max:
		return message.Errorf("vertex %s: its minimum degree %d is above its maximum %d; they are from %s and from %s",
			m.Labels.ID(v), at.Min, at.Max, m.origin(v, at, MinField), m.origin(v, at, MaxField))
	}
	return nil
}
