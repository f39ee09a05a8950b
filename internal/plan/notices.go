package plan

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// override is the first of several statements of one field that a source overrides.
type override struct {
	v, count int
	before   vertex
}

func (o *override) add(v int, before *vertex) {
	if o.count == 0 {
		o.v, o.before = v, *before
	}
	o.count++
}

// origin names where a vertex has a field from.
func (m *merger) origin(v int, at *vertex, f Field) message.Message {
	source := m.Sources[at.from[f]-1]
	if source.Statements == nil {
		return source.Origin(0, f)
	}
	return source.Origin(int(source.Statements[v].Line), f)
}

func (at *vertex) value(f Field) string {
	switch {
	case f == RoleField:
		return at.Role.String()
	case f == MinField:
		return strconv.Itoa(int(at.Min))
	case f == CostField:
		return numeric.Text(at.Cost)
	case f == UnservedField:
		return numeric.Text(at.Unserved)
	case at.Max == NoLimit:
		return "none"
	}
	return strconv.Itoa(int(at.Max))
}

var fieldNames = [fields]string{"role", "minimum degree", "maximum degree", "hub cost", "unserved cost"}

func (m *merger) noteOverrides() {
	for f, o := range m.overrides {
		if o.count == 0 {
			continue
		}
		f, now, others := Field(f), &m.vertices[o.v], ""
		if o.count > 1 {
			others = fmt.Sprintf(", and that of %d more", o.count-1)
		}
		m.Notef("%s overrides the %s of %s%s: %s, where %s has %s", m.origin(o.v, now, f), fieldNames[f], m.Labels.ID(o.v), others,
			now.value(f), m.origin(o.v, &o.before, f), o.before.value(f))
	}
	m.overrides = [fields]override{}
}

// noteIdleMaxima speaks up where a list of some vertices' maxima may have been meant otherwise.
func (m *merger) noteIdleMaxima(source *Source, whole *survey) {
	if source.Lists || whole.maxima == 0 || whole.maxima == m.Count() {
		return
	}
	for v, s := range source.Statements {
		statedSite := m.vertices[v].Role == Site && !m.vertices[v].implied
		staysSite := s.Role == Unstated && !whole.opens(v) && !whole.outlook.namesAllHubs
		switch {
		case whole.maximaAlone && s.Line > 0 && !s.Has(MaxField):
			m.Notef("the maxima have gaps, which are hubs without a limit, first at %s (%s); to make them sites, give 0", m.Labels.ID(v), source.Origin(int(s.Line), MaxField))
		case s.Max > 1 && statedSite && staysSite:
			m.Notef("%s gives %s a maximum degree, but %s makes it a site", source.Origin(int(s.Line), MaxField), m.Labels.ID(v), m.origin(v, &m.vertices[v], RoleField))
		default:
			continue
		}
		return
	}
}

// noteAllHubs speaks up where the maxima of the instance's table make a hub of every row, and leave further hubs nothing to serve.
func (m *merger) noteAllHubs() {
	own, first := m.Sources[0], -1
	for v, s := range own.Statements {
		byMaximum := s.Max > 0 && s.Role == Unstated && !s.Has(MinField) && m.vertices[v].Role == Hub && m.vertices[v].implied
		if s.Line > 0 && !byMaximum {
			return
		} else if s.Line > 0 && first < 0 {
			first = v
		}
	}
	hasOthers := slices.ContainsFunc(own.Statements, func(s Statement) bool { return s.Line == 0 })
	if first >= 0 && hasOthers {
		m.Notef("every row became a hub, since a maximum degree makes one, first at %s; if that column is something else, "+
			"such as the ports that a site needs, give {--column max_degree=none}", own.Origin(int(own.Statements[first].Line), MaxField))
	}
}

// noteFreeHubs points at a hub to choose that has no cost, beside others that have one. That of an earlier phase is meant to be free.
func (m *merger) noteFreeHubs() {
	hasCost := func(at vertex) bool { return at.Role.isOpen() && at.Cost > 0 }
	if !slices.ContainsFunc(m.vertices, hasCost) {
		return
	}
	for v := range m.vertices {
		if at := &m.vertices[v]; at.Role.isOpen() && !at.Has(CostField) && !m.kept.hasName(m.Labels.ID(v)) {
			m.Notef("%s has no hub cost, and is free to open where others are not; give it one, or 0 if that is meant. Its role is from %s",
				m.Labels.ID(v), m.origin(v, at, RoleField))
			return
		}
	}
}
