package plan

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Flags state things of all hubs or of all links, and come after every file. Zero values state nothing.
type Flags struct {
	Centrals   int      // the first so many vertices
	CentralIDs []string // each a list of ids, or of ranges such as 10-20, with commas between
	Everyone   bool     // all vertices
	MinDegree  int      // of every central
	MaxDegree  int      // of every central; of every vertex if nothing names centrals
	// ChooseHubs makes every given central optional, or every vertex but the sources if nothing else names centrals.
	ChooseHubs   bool
	HubCost      *float64 // of every central
	UnservedCost *float64 // of every site
	// Usual is for the hubs that are no sources, where nothing else states a field.
	Usual                                   Statement
	Factor                                  float64
	MaxSiteLink, MaxBackboneLink, LinkPrice measure.Amount
	MetricGiven                             bool
	// Streets says that sites can be joined without any hub.
	Streets bool
}

// NameHubs reports whether the flags say which vertices are hubs.
func (f *Flags) NameHubs() bool { return f.Centrals > 0 || len(f.CentralIDs) > 0 || f.Everyone }

// hubs returns the source of the hubs that the flags name, or nil.
func (f *Flags) hubs(p *Plan) (*Source, error) {
	n, first := p.Count(), f.Centrals
	if f.Everyone {
		first = n
	}
	switch {
	case first < 0 || f.MinDegree < 0 || f.MaxDegree < 0:
		return nil, errors.New("the number of hubs and their degrees cannot be negative")
	case max(f.MinDegree, f.MaxDegree) > problem.MaxDegree:
		return nil, fmt.Errorf("the degree %d is not between 0 and %d", max(f.MinDegree, f.MaxDegree), problem.MaxDegree)
	case first > 0 && len(f.CentralIDs) > 0:
		return nil, errors.New("give the number of hubs or their ids, not both")
	case first > n:
		return nil, message.Errorf("{--centrals %d} is more than the %d vertices", first, n)
	case !f.NameHubs():
		return nil, nil
	}
	source := &Source{Statements: make([]Statement, n), Origin: origin(message.Option("centrals", "")), Closed: true}
	for v := range first {
		source.Statements[v].Role = AnyHub
	}
	if first > 0 {
		return source, nil
	}
	source.Origin = origin(message.Option("central-ids", ""))
	ids, err := expandIDs(f.CentralIDs, p.Labels.Known(n))
	if err != nil {
		return nil, message.Errorf("{--central-ids}: %w", err)
	}
	find := p.Labels.FinderFor(n, slices.Values(ids))
	for _, id := range ids {
		v, found := find(id)
		if !found {
			return nil, message.Errorf("{--central-ids}: %q is no id, or means different vertices in different columns; choose one with {--column id=HEADER}", id)
		}
		source.Statements[v].Role = AnyHub
	}
	return source, nil
}

// mergeFlags adds the statements that hold for every hub.
func (m *merger) mergeFlags(f Flags) {
	k := len(m.Sources)
	names := [fields]string{"choose-hubs", "min-degree", "max-degree", "hub-cost", "unserved-cost"}
	m.Sources = append(m.Sources, &Source{Origin: func(_ int, f Field) message.Message { return message.Option(names[f], "") }},
		&Source{Origin: origin(message.Option("default", ""))})
	every := Statement{Min: int32(f.MinDegree), Max: int32(f.MaxDegree)}
	if f.HubCost != nil {
		every.SetCost(*f.HubCost)
	}
	if f.UnservedCost != nil {
		every.SetUnserved(*f.UnservedCost)
	}
	m.limited = m.limited || f.MaxDegree > 0 || f.Usual.Max > 0
	// Sources say nothing of what the other vertices may become.
	namesHubs := slices.ContainsFunc(m.vertices, func(v vertex) bool { return v.Role.MayBeHub() && v.Role != Supplied })
	everyone := f.MaxDegree > 0 && !f.Streets && !m.anyHub() || f.ChooseHubs && !namesHubs
	if f.ChooseHubs && namesHubs && !slices.ContainsFunc(m.vertices, func(v vertex) bool { return v.Role == Hub }) {
		m.Notef("{--choose-hubs} changes nothing, since no hub is given and some are to be chosen already")
	}
	for v := range m.vertices {
		at := &m.vertices[v]
		if at.fixed {
			continue
		}
		if everyone && at.Role != Supplied {
			at.Role, at.from[RoleField] = Hub, uint16(k+1)
		}
		// Choosing is what the flag asks for, and overrides no one's word.
		if f.ChooseHubs && at.Role == Hub {
			at.Role = Optional
		}
		m.setLimits(v, k, every)
		if at.Role != Supplied {
			m.setLimits(v, k+1, f.Usual.lackedBy(&at.Statement))
		}
	}
	m.noteOverrides()
}

// lackedBy returns the fields that another statement does not have.
func (s Statement) lackedBy(other *Statement) (lacked Statement) {
	if !other.Has(MinField) {
		lacked.Min = s.Min
	}
	if !other.Has(MaxField) {
		lacked.Max = s.Max
	}
	if !other.Has(CostField) && s.Has(CostField) {
		lacked.SetCost(s.Cost)
	}
	return lacked
}

// expandIDs splits lists at their commas, save those inside a name, and spells out ranges.
func expandIDs(lists []string, known func(string) bool) (ids []string, err error) {
	const mostCommas = 8 // in one name

	for _, list := range lists {
		parts := strings.Split(list, ",")
		for len(parts) > 0 {
			// The longest name wins, unless each of its parts is a name too.
			count, id := min(len(parts), mostCommas+1), ""
			for ; count > 0; count-- {
				id = strings.TrimSpace(strings.Join(parts[:count], ","))
				separate := count > 1 && !slices.ContainsFunc(parts[:count], func(part string) bool { return !known(strings.TrimSpace(part)) })
				if known(id) && !separate {
					break
				}
			}
			parts = parts[max(1, count):]
			if count > 0 {
				ids = append(ids, id)
				continue
			}
			numbers, err := expandRange(id, known)
			if err != nil {
				return nil, err
			}
			ids = append(ids, numbers...)
		}
	}
	return ids, nil
}

func expandRange(text string, known func(string) bool) (ids []string, err error) {
	from, to, _ := strings.Cut(text, "-")
	lo, errLo := strconv.Atoi(strings.TrimSpace(from))
	hi, errHi := strconv.Atoi(strings.TrimSpace(to))
	if errLo != nil || errHi != nil || lo > hi {
		return nil, fmt.Errorf("%q is neither a vertex's id nor a range such as 10-20", text)
	}
	for number := lo; number <= hi; number++ {
		if !known(strconv.Itoa(number)) {
			return nil, fmt.Errorf("unknown id %d in the range %s", number, text)
		}
		ids = append(ids, strconv.Itoa(number))
	}
	return ids, nil
}
