package meaning

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

var (
	centralWords  = strings.Fields("central centre center hub c 1 yes y true x")
	terminalWords = strings.Fields("terminal leaf spoke client customer t 0 no n false")
	// siteWords mean a terminal only in a column that also names centrals.
	siteWords = strings.Fields("site endpoint subscriber")
	yesAndNo  = strings.Fields("yes true false")
)

// parseRole returns a cell's role, and whether it is one. An empty cell is one that states none.
func parseRole(cell string) (role plan.Role, known bool) {
	switch word := strings.TrimSuffix(cell, ".0"); {
	case textfile.Missing(word):
		return plan.Unstated, true
	case word == "1" || textfile.IsWord(word, centralWords):
		return plan.Hub, true
	case word == "0" || textfile.IsWord(word, terminalWords) || textfile.IsWord(word, siteWords):
		return plan.Site, true
	case strings.EqualFold(word, "optional"):
		return plan.Optional, true
	case strings.EqualFold(word, "source"):
		return plan.Supplied, true
	case strings.EqualFold(word, "candidate"):
		return plan.Candidate, true
	}
	return plan.Unstated, false
}

func isRole(cell string) bool {
	_, known := parseRole(cell)
	return known
}

// readRoles returns each row's role, or nil if the table gives none. A column
// such as "type" may be about something else. It is taken for the roles if it
// names any centrals, unless the degrees or the options say who those are.
func (t *grid) readRoles(overridden bool) ([]plan.Role, error) {
	at := t.at[roleColumn]
	if at == absent {
		return nil, nil
	}
	roles, undecided := make([]plan.Role, len(t.rows)), !t.has(minColumn)
	odd := absent // the first row without a role
	for v, r := range t.rows {
		role, known := parseRole(r.Cell(at))
		roles[v] = role
		if !known && odd == absent {
			odd = v
		}
		undecided = undecided || role.MayBeHub() && textfile.Missing(r.Cell(t.at[minColumn]))
	}
	certain := t.chosen[roleColumn] || t.headings[at].word == roleColumn.String()
	needed := undecided && !overridden
	if odd != absent && t.fault(t.rows[odd], at) != nil && (certain || needed) {
		return nil, t.fault(t.rows[odd], at)
	}
	switch named := slices.ContainsFunc(roles, plan.Role.MayBeHub); {
	case odd != absent && (certain || named && needed):
		return nil, t.Errorf(t.rows[odd].Line, "unknown role %q; write hub, site, optional, candidate or source, or ignore the column %q with {--column role=none}",
			t.rows[odd].Cell(at), t.title(at))
	case odd != absent || !named && !certain:
		t.drop(roleColumn)
		return nil, nil
	}
	return roles, nil
}

// limit reads a cell of a degree column. It returns absent for an empty one.
func (t *grid) limit(r table.Row, p purpose, noun string, stated plan.Role) (int, error) {
	at := t.at[p]
	cell, kind := r.Cell(at), r.Detail(at).Kind
	unlimited := p == maxColumn && textfile.Endless(cell)
	// A lookup of the hubs' limits fails for the sites.
	failedLookup := stated == plan.Site && kind >= table.Error
	if textfile.Missing(cell) || unlimited || failedLookup {
		return absent, nil
	}
	value, err := t.number(r, at)
	if err == nil {
		cell = numeric.Text(numeric.WithoutNoise(value))
	} else if kind != table.Text {
		return 0, err
	}
	degree, err := new(textfile.Notation).Whole([]byte(cell), noun, problem.MaxDegree)
	if err != nil {
		return 0, t.Errorf(r.Line, "%w (in the column %q; see {--column %s=HEADER})", err, t.title(at), p)
	}
	return degree, nil
}

// readSource returns what the rows state, in their order. If it lists them, the table brings its own vertices.
func (t *grid) readSource(overridden, lists bool) (*plan.Source, error) {
	roles, err := t.readRoles(overridden)
	if err != nil {
		return nil, err
	}
	statements := make([]plan.Statement, len(t.rows))
	// An empty cell is a site among the table's own vertices, and in a list of the hubs.
	blanksSpeak := roles != nil && (lists || slices.Contains(roles, plan.Hub))
	marksOnly := slices.ContainsFunc(roles, plan.Role.MayBeHub) && !slices.Contains(roles, plan.Site)
	allHubs := roles != nil && t.headings[t.at[roleColumn]].word != roleColumn.String() && !slices.ContainsFunc(roles, func(r plan.Role) bool { return r != plan.Hub })
	doubt := 0
	for v, r := range t.rows {
		s := &statements[v]
		s.Line, s.Role = int32(r.Line), t.usual
		if roles != nil {
			s.Role = cmp.Or(roles[v], t.usual)
		}
		// A source is a hub too, and so is every row of a file in which all say so.
		if s.Role == plan.Hub && (t.usual == plan.Supplied || t.usual == plan.Candidate && allHubs) {
			s.Role = t.usual
		}
		if err := t.readLimits(r, s); err != nil {
			return nil, err
		}
		if blank := s.Role == plan.Unstated && blanksSpeak; blank && (s.Min == 0 || s.Min == 1 && marksOnly) {
			s.Role = plan.Site
		} else if blank {
			s.Role, doubt = plan.Hub, cmp.Or(doubt, r.Line)
		}
		if err := checkLimits(s); err != nil {
			return nil, t.Errorf(r.Line, "%w", err)
		}
	}
	if doubt > 0 {
		t.notef("%s has a minimum degree but no role, and was taken for a hub; so are any others like it", t.Place(doubt))
	}
	lenient := !t.has(minColumn) || t.has(maxColumn) || t.usual != plan.Unstated
	err = t.readAmounts(statements)
	return &plan.Source{Statements: statements, File: t.Name, Origin: t.origins(), Lists: lists, Lenient: lenient}, err
}

// origins names the places of statements.
func (t *grid) origins() func(line int, f plan.Field) message.Message {
	sheet := t.Sheet
	columns := map[plan.Field]string{}
	for f, p := range map[plan.Field]purpose{plan.RoleField: roleColumn, plan.MinField: minColumn, plan.MaxField: maxColumn, plan.CostField: hubCostColumn, plan.UnservedField: unservedColumn} {
		if t.has(p) {
			columns[f] = fmt.Sprintf(" (column %q)", t.title(t.at[p]))
		}
	}
	return func(line int, f plan.Field) message.Message {
		switch {
		case sheet.Argument != "":
			return message.Option(sheet.Argument, "")
		case line == 0:
			return sheet.File()
		}
		return message.New("%s%s", message.Place(sheet.Name, line, sheet.Place(line).String()+" of "+sheet.Name), columns[f])
	}
}

func (t *grid) readLimits(r table.Row, s *plan.Statement) error {
	least, errLeast := t.limit(r, minColumn, "minimum degree", s.Role)
	most, errMost := t.limit(r, maxColumn, "maximum degree", s.Role)
	if least != absent {
		s.SetMin(least)
	}
	if cell := r.Cell(t.at[maxColumn]); most != absent {
		s.SetMax(most)
	} else if !textfile.Missing(cell) && textfile.Endless(cell) {
		s.SetMax(plan.NoLimit)
	}
	return cmp.Or(errLeast, errMost)
}

// checkLimits refuses a row that contradicts itself.
func checkLimits(s *plan.Statement) error {
	switch hub := s.Role.MayBeHub() || s.Role == plan.Unstated && s.Min > 0; {
	case s.Role == plan.Site && s.Min > 1:
		return fmt.Errorf("a site cannot have minimum degree %d", s.Min)
	case !hub:
		return nil
	case s.Has(plan.MaxField) && s.Max == 0:
		return errors.New("a hub cannot have maximum degree 0; leave the cell empty for no limit")
	}
	return problem.CheckLimits(int(s.Min), int(max(0, s.Max)))
}

// readAmounts keeps a hub's cost at a site and the other way round, since a later statement may change the role.
func (t *grid) readAmounts(statements []plan.Statement) error {
	isSite := func(v int) bool { return statements[v].Role == plan.Site }
	mustBeServed := func(v int) bool { return statements[v].Role.MayBeHub() && statements[v].Role != plan.Optional }
	return cmp.Or(
		t.eachAmount(hubCostColumn, isSite, func(v int, cost float64) { statements[v].SetCost(cost) }),
		t.eachAmount(unservedColumn, mustBeServed, func(v int, cost float64) { statements[v].SetUnserved(cost) }),
		t.eachAmount(loadColumn, mustBeServed, func(v int, load float64) { statements[v].Load = load }),
	)
}

// eachAmount visits the numbers of a column that cannot be negative. In a row where it does not matter, it may hold anything.
func (t *grid) eachAmount(p purpose, idle func(row int) bool, visit func(row int, amount float64)) error {
	at := t.at[p]
	if at == absent {
		return nil
	}
	// Prices have their own notation.
	t.Notation = textfile.Notation{Semicolons: t.body.Delimiter == ';'}
	t.learnCosts(at)
	for v, r := range t.rows {
		if textfile.Missing(r.Cell(at)) || p == unservedColumn && textfile.Endless(r.Cell(at)) {
			continue
		}
		amount, err := t.number(r, at)
		if fault := problem.CheckTerm(t.title(at), amount, false); err == nil && fault != nil {
			err = t.Errorf(r.Line, "%w", fault)
		}
		if err == nil {
			visit(v, amount)
		} else if !idle(v) {
			return err
		}
	}
	return nil
}
