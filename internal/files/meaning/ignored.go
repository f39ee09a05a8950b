package meaning

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// hint is a notice about an ignored column, which holds unless something else states that field.
type hint struct {
	field  plan.Field
	notice message.Message
}

// report adds to a reading which columns were used and which were not, and passes the notices on.
// Those of a further file are listed with its name.
func (t *grid) report(spec *problem.Spec, further bool) {
	reading, prefix := &spec.Reading, ""
	used := slices.Clone(t.extra)
	for p, at := range slices.Backward(t.at[:]) {
		if at != absent {
			used = slices.Insert(used, 0, problem.Column{Purpose: Purposes[p], Header: t.title(at)})
		}
	}
	if further {
		prefix = filepath.Base(t.Name) + ": "
	} else {
		reading.Used = append(reading.Used, used...)
		if t.Map != nil {
			reading.Lack = t.Map.Lack
		}
	}
	for at, h := range t.headings {
		filled := func(r table.Row) bool { return r.Cell(at) != "" }
		byUser := t.Argument == "" && !t.isRowKey(at)
		if t.unused(at) && byUser && (h.title != "" || slices.ContainsFunc(t.rows, filled)) {
			reading.Ignored = append(reading.Ignored, prefix+t.title(at))
		}
	}
	spec.Notices = append(spec.Notices, t.notices...)
	if t.Map != nil && t.Map.Lack != nil {
		spec.Notices = append(spec.Notices, t.Map.Lack)
	}
	if t.Map != nil && t.Map.Doubt != nil && !slices.Contains(message.Texts(spec.Notices), t.Map.Doubt.String()) {
		spec.Notices = append(spec.Notices, t.Map.Doubt)
	}
}

// hintAtIgnored looks among a table's ignored columns for roles, ports and a hub's cost.
func (r *Reader) hintAtIgnored(t *grid) {
	isWanted := func(p purpose) bool { return !t.has(p) && !strings.EqualFold(r.Columns[p.String()], "none") }
	rolesElsewhere := t.usual == plan.Unstated && (t.has(minColumn) || r.HubsFile != "")
	for at, h := range t.headings {
		if !t.unused(at) {
			continue
		}
		kinds, numbers := t.sample(at)
		add := func(field plan.Field, p purpose, like string) {
			r.hints = append(r.hints, hint{field, message.New("ignored the column %q of %s, which looks like %s; take it with %s, or give {--column %s=none}",
				t.title(at), t.File(), like, t.flag(p, at), p)})
		}
		namesCost := h.mentions("cost costs price capex fee "+moneyUnits) && !h.mentions("per")
		namesPorts := h.mentions("capacity port ports slots sockets outputs splitter fanout connections")
		switch {
		case isWanted(roleColumn) && !rolesElsewhere && t.looksLikeRoles(h, kinds):
			notice := message.New("ignored the column %q of %s, which looks like roles (%.20q); "+
				"write hub, site, optional or candidate there and give %s, or name the hubs with {--central-ids}",
				t.title(at), t.File(), kinds, t.flag(roleColumn, at))
			r.hints = append(r.hints, hint{plan.RoleField, notice})
		case numbers && isWanted(unservedColumn) && t.usual == plan.Unstated && h.mentions("revenue revenues income prize penalty profit earnings"):
			add(plan.UnservedField, unservedColumn, "what it costs to leave a site out")
		case numbers && isWanted(hubCostColumn) && namesCost:
			add(plan.CostField, hubCostColumn, "a hub's cost")
		case numbers && isWanted(maxColumn) && namesPorts:
			add(plan.MaxField, maxColumn, "ports")
		}
	}
}

// sample returns the different cells among some of a column's, and whether any is a number.
func (t *grid) sample(at int) (kinds []string, numbers bool) {
	const rows = 1000
	for k := 0; k < len(t.rows); k += 1 + len(t.rows)/rows {
		kinds = append(kinds, t.rows[k].Cell(at))
	}
	slices.Sort(kinds)
	kinds = slices.Compact(kinds)
	return kinds, slices.ContainsFunc(kinds, looksNumeric)
}

func (t *grid) looksLikeRoles(h heading, kinds []string) bool {
	const mostKinds = 6
	telling := h.mentions("type kind role category class function") || slices.ContainsFunc(kinds, func(cell string) bool {
		isWord := len(cell) > 2 && textfile.HasLetter(cell)
		saysLittle := textfile.Missing(cell) || textfile.IsWord(cell, yesAndNo)
		return isWord && isRole(cell) && !saysLittle
	})
	return telling && len(kinds) > 1 && len(kinds) <= mostKinds && len(kinds) < len(t.rows)
}

// settle drops the hints about a field, now that something else states it.
func (r *Reader) settle(field plan.Field, stated bool) {
	r.hints = slices.DeleteFunc(r.hints, func(h hint) bool { return stated && h.field == field })
}

// Hints returns the notices about ignored columns that no flag and no later file has made needless.
func (r *Reader) Hints() (notices []message.Message) {
	r.settle(plan.RoleField, r.NameHubs())
	r.settle(plan.MaxField, r.MaxDegree > 0 || r.Usual.Max > 0)
	r.settle(plan.CostField, r.HubCost != nil || r.Usual.Has(plan.CostField))
	r.settle(plan.UnservedField, r.UnservedCost != nil)
	for _, h := range r.hints {
		notices = append(notices, h.notice)
	}
	return notices
}
