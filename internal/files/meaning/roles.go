package meaning

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

var (
	centralWords  = strings.Fields("central centre center hub c 1 yes y true x")
	terminalWords = strings.Fields("terminal leaf spoke client customer t 0 no n false")
	// siteWords mean a terminal only in a column that also names centrals.
	siteWords = strings.Fields("site endpoint subscriber")
	yesAndNo  = strings.Fields("yes true false")
	// kindWords head columns that may hold roles.
	kindWords = strings.Fields("type kind role category class function")
)

type role uint8

const (
	unstated role = iota
	central
	terminal
	optional
	candidate
	unknown
)

func parseRole(cell string) role {
	switch word := strings.TrimSuffix(cell, ".0"); {
	case textfile.Missing(word):
		return unstated
	case word == "1" || textfile.IsWord(word, centralWords):
		return central
	case word == "0" || textfile.IsWord(word, terminalWords) || textfile.IsWord(word, siteWords):
		return terminal
	case strings.EqualFold(word, "optional"):
		return optional
	case strings.EqualFold(word, "candidate"):
		return candidate
	}
	return unknown
}

// readRoles returns each row's role, or nil if the table gives none. A column
// such as "type" may be about something else. It is taken for the roles if it
// names any centrals, unless the degrees or the options say who those are.
func (t *grid) readRoles(overridden bool) ([]role, error) {
	at := t.at[roleColumn]
	if at == absent {
		return nil, nil
	}
	roles, undecided := make([]role, len(t.rows)), !t.has(minColumn)
	for v, r := range t.rows {
		roles[v] = parseRole(r.Cell(at))
		undecided = undecided || roles[v].mayBeHub() && textfile.Missing(r.Cell(t.at[minColumn]))
	}
	odd := slices.Index(roles, unknown)
	certain := t.chosen[roleColumn] || t.headings[at].word == roleColumn.String()
	if odd >= 0 && t.fault(t.rows[odd], at) != nil && (certain || undecided && !overridden) {
		return nil, t.fault(t.rows[odd], at)
	}
	switch named := slices.ContainsFunc(roles, role.mayBeHub); {
	case odd >= 0 && (certain || named && undecided && !overridden):
		return nil, t.Errorf(t.rows[odd].Line, "unknown role %q; write hub, site, optional or candidate, or ignore the column %q with --column role=none",
			t.rows[odd].Cell(at), t.title(at))
	case odd >= 0 || !named && !certain:
		t.drop(roleColumn)
		return nil, nil
	}
	return roles, nil
}

// noteRoleLikeColumn points at an ignored column of a few kinds, where nothing else tells hubs from sites.
func (t *grid) noteRoleLikeColumn() {
	const mostKinds, sample = 6, 1000
	if t.has(roleColumn) || t.has(minColumn) || t.allHubs {
		return
	}
	for at, h := range t.headings {
		kinds, telling := map[string]bool{}, slices.ContainsFunc(h.parts, func(part string) bool { return slices.Contains(kindWords, part) })
		for k := 0; k < len(t.rows) && t.unused(at); k += 1 + len(t.rows)/sample {
			cell := t.rows[k].Cell(at)
			kinds[cell], telling = true, telling || len(cell) > 2 && textfile.HasLetter(cell) && parseRole(cell) != unknown && !textfile.Missing(cell) && !textfile.IsWord(cell, yesAndNo)
		}
		if telling && len(kinds) > 1 && len(kinds) <= mostKinds && len(kinds) < len(t.rows) && (!t.chosen[roleColumn] || t.at[roleColumn] != absent) {
			t.notef("ignored the column %q, which looks like roles (%.20q); write hub or site there and give %s, or name the hubs with --central-ids",
				t.title(at), slices.Sorted(maps.Keys(kinds)), t.flag(roleColumn, at))
			return
		}
	}
}

// limit reads a cell of a degree column. It returns absent for an empty one.
func (t *grid) limit(r table.Row, p purpose, noun string, stated role) (int, error) {
	at := t.at[p]
	cell, kind := r.Cell(at), r.Detail(at).Kind
	// A lookup of the hubs' limits fails for the sites.
	if textfile.Missing(cell) || p == maxColumn && textfile.Endless(cell) || stated == terminal && kind >= table.Error {
		return absent, nil
	}
	value, err := t.number(r, at)
	if err == nil {
		cell = numeric.Text(table.WithoutNoise(value))
	} else if kind != table.Text {
		return 0, err
	}
	degree, err := new(textfile.Notation).Whole([]byte(cell), noun, problem.MaxDegree)
	if err != nil {
		return 0, t.Errorf(r.Line, "%w (in the column %q; see --column %s=HEADER)", err, t.title(at), p)
	}
	return degree, nil
}

func (t *grid) readDegrees(spec *problem.Spec, overridden bool) error {
	roles, err := t.readRoles(overridden)
	if err != nil {
		return err
	}
	// In a column that only marks the centrals, an empty cell is a terminal.
	marks := slices.ContainsFunc(roles, role.mayBeHub) && !slices.Contains(roles, terminal)
	spec.MinDegree = make([]int, len(t.rows))
	if t.has(maxColumn) {
		spec.MaxDegree = make([]int, len(t.rows))
	}
	if t.has(hubCostColumn) {
		// Prices have their own notation.
		defer func(before textfile.Notation) { t.Notation = before }(t.Notation)
		spec.HubCost, t.Notation = make([]float64, len(t.rows)), textfile.Notation{Semicolons: t.body.Delimiter == ';'}
		t.learnCosts(t.at[hubCostColumn])
	}
	doubt := 0
	for v, r := range t.rows {
		stated := unstated
		if roles != nil {
			stated = roles[v]
		}
		if stated == unstated && t.allHubs {
			stated = central
		}
		least, errLeast := t.limit(r, minColumn, "minimum degree", stated)
		most, errMost := t.limit(r, maxColumn, "maximum degree", stated)
		if err := cmp.Or(errLeast, errMost); err != nil {
			return err
		}
		if stated == unstated && roles != nil && (marks && least <= 1 || least <= 0) {
			stated = terminal
		} else if stated == unstated && roles != nil && doubt == 0 {
			doubt = r.Line
		}
		spec.MinDegree[v], err = minimumFor(stated, least, most)
		if err != nil {
			return t.Errorf(r.Line, "%w", err)
		}
		if most > 0 {
			spec.MaxDegree[v] = most
		}
		if err := t.readTerms(spec, v, stated); err != nil {
			return err
		}
	}
	if doubt > 0 {
		t.notef("%s has a minimum degree but no role, and was taken for a hub; so are any others like it", t.Place(doubt))
	}
	return nil
}

func (r role) mayBeHub() bool { return r == central || r == optional || r == candidate }

// readTerms reads whether a row's hub is still to be chosen, and what it costs.
func (t *grid) readTerms(spec *problem.Spec, v int, stated role) error {
	if stated == optional || stated == candidate {
		if spec.Roles == nil {
			spec.Roles = make([]problem.Role, len(t.rows))
		}
		spec.Roles[v] = map[role]problem.Role{optional: problem.Optional, candidate: problem.Candidate}[stated]
	}
	r, at := t.rows[v], t.at[hubCostColumn]
	if textfile.Missing(r.Cell(at)) || stated == terminal {
		return nil
	}
	cost, err := t.number(r, at)
	if err != nil {
		return err
	} else if err := problem.CheckTerm(t.title(at), cost, false); err != nil {
		return t.Errorf(r.Line, "%w", err)
	}
	spec.HubCost[v] = cost
	return nil
}

// minimumFor returns the minimum degree of a row with a role and limits, any of
// which may be missing.
func minimumFor(stated role, least, most int) (int, error) {
	switch {
	case stated == terminal && least > 1:
		return 0, fmt.Errorf("a site cannot have minimum degree %d", least)
	case stated == terminal || stated == unstated && (least == 0 || least == absent && most <= 0):
		return 0, nil
	case most == 0:
		return 0, errors.New("a hub cannot have maximum degree 0; leave the cell empty for no limit")
	case least <= 0:
		return problem.UnsetDegree, nil
	}
	return least, problem.CheckLimits(least, max(0, most))
}
