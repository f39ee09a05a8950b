package meaning

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const absent = -1

// columns says which column of a table serves which purpose.
type columns struct {
	headings []heading
	at       [purposes]int
	chosen   [purposes]bool // by the user
	derived  [purposes]bool // from other columns, or from a geometry
	shapes   int            // a column of points in well-known text, or absent
	strong   bool           // the ends of links are named beyond doubt
	extra    []problem.Column
	taken    []bool // by column: it is in extra
}

// CheckColumn reports whether a purpose of that name exists, and returns its usual spelling.
func CheckColumn(name string) (string, error) {
	word := headerWord(name)
	for p, known := range Purposes {
		isAngle := p == int(latColumn) || p == int(lonColumn)
		if headerWord(known) == word || isAngle && slices.Contains(vocabularies[p].synonyms, word) {
			return known, nil
		}
	}
	return "", message.Errorf("unknown column purpose %q; the purposes are %s", name, strings.Join(Purposes, ", "))
}

// newColumns matches a header. The user's choices come first, and a column
// that one of them names serves nothing else.
func newColumns(cells []string, choices map[string]string) columns {
	c := columns{headings: make([]heading, len(cells)), taken: make([]bool, len(cells)), shapes: absent}
	for at, cell := range cells {
		c.headings[at] = newHeading(cell)
	}
	for p := range purposes {
		title, given := choices[p.String()]
		c.at[p] = absent
		if given {
			c.at[p] = c.titled(title)
			// A header that is not here may be in the other of two tables.
			c.chosen[p] = c.at[p] != absent || title == "" || strings.EqualFold(title, "none")
		}
	}
	for p := range purposes {
		if found := c.free(p); !c.chosen[p] && len(found) > 0 && p != zColumn {
			c.at[p] = found[0].at
		}
	}
	endColumns := endMatches(c.headings)
	oneCost := c.at[costColumn] == c.at[hubCostColumn]
	onlyLinks := len(endColumns) > 0 && !c.hasPositions() && !c.has(idColumn)
	if oneCost && onlyLinks && !c.chosen[hubCostColumn] {
		c.drop(hubCostColumn) // in a table of links it is the cost to a hub
	} else if oneCost && !c.chosen[costColumn] {
		c.drop(costColumn)
	}
	c.findPrefixedAxes()
	c.strong = c.chosen[fromColumn] || c.chosen[toColumn]
	for _, e := range endColumns {
		if !c.chosen[fromColumn] && c.at[fromColumn] == absent && e.from != c.at[toColumn] {
			c.at[fromColumn] = e.from
			c.strong = c.strong || e.strong
		}
		if !c.chosen[toColumn] && c.at[toColumn] == absent && e.to != c.at[fromColumn] {
			c.at[toColumn] = e.to
		}
	}
	c.completeEnds()
	return c
}

// findPrefixedAxes takes headers such as stop_lat and stop_lon, if there is just one such pair.
func (c *columns) findPrefixedAxes() {
	for _, pair := range [2][2]purpose{{latColumn, lonColumn}, {xColumn, yColumn}} {
		var found [2][]int
		var prefixes [2]string
		for k, p := range pair {
			for at, h := range c.headings {
				if last := len(h.parts) - 1; last > 0 && slices.Contains(vocabularies[p].synonyms[:4], h.parts[last]) {
					found[k] = append(found[k], at)
					prefixes[k] = strings.Join(h.parts[:last], " ")
				}
			}
		}
		wanted := !c.hasPositions() && !c.chosen[pair[0]] && !c.chosen[pair[1]]
		onePair := len(found[0]) == 1 && len(found[1]) == 1 && prefixes[0] == prefixes[1]
		if wanted && onePair && prefixes[0] != "property" {
			c.at[pair[0]], c.at[pair[1]] = found[0][0], found[1][0]
		}
	}
}

// namesPurpose reports whether a header is one that is known.
func namesPurpose(title string) bool {
	h := []heading{newHeading(title)}
	for p := range purposes {
		if len(matches(h, p)) > 0 {
			return true
		}
	}
	return h[0].endWord() != ""
}

func namesAxis(title string) bool {
	c := newColumns([]string{title}, nil)
	return c.firstOf(xColumn, yColumn, latColumn, lonColumn) != absent
}

// firstOf returns the column of the first of the purposes that has one, or absent.
func (c *columns) firstOf(wanted ...purpose) int {
	for _, p := range wanted {
		if c.has(p) {
			return c.at[p]
		}
	}
	return absent
}

func (c *columns) isLinks() bool { return c.has(fromColumn, toColumn, costColumn) }

// completeEnds finds the second end where the user named only one.
func (c *columns) completeEnds() {
	for side, p := range [2]purpose{fromColumn, toColumn} {
		for _, pair := range endPairs[:strongPairs] {
			if c.strong && !c.chosen[p] && c.at[p] == absent {
				c.at[p] = slices.IndexFunc(c.headings, func(h heading) bool { return h.endWord() == pair[side] })
			}
		}
	}
}

// titled returns the column that the user means by a header or a position.
func (c *columns) titled(title string) int {
	wanted := newHeading(title)
	for _, same := range []func(h heading) bool{
		func(h heading) bool { return h.title == wanted.title },
		func(h heading) bool { return headerWord(h.title) == headerWord(title) && wanted.word != "" },
		func(h heading) bool { return h.word == wanted.word && wanted.word != "" },
		func(h heading) bool { return h.isCutFrom(wanted.word) },
	} {
		if at := slices.IndexFunc(c.headings, same); at >= 0 && title != "" {
			return at
		}
	}
	if position, err := strconv.Atoi(title); err == nil && position >= 1 && position <= len(c.headings) {
		return position - 1
	}
	return absent
}

// free returns a purpose's matches, less the columns that the user gave to others.
func (c *columns) free(p purpose) []match {
	return slices.DeleteFunc(matches(c.headings, p), func(m match) bool {
		for other := range purposes {
			if other != p && c.chosen[other] && c.at[other] == m.at {
				return true
			}
		}
		return false
	})
}

func (c *columns) has(wanted ...purpose) bool {
	return !slices.ContainsFunc(wanted, func(p purpose) bool { return c.at[p] == absent })
}

func (c *columns) drop(unwanted ...purpose) {
	for _, p := range unwanted {
		c.at[p] = absent
	}
}

func (c *columns) hasPositions() bool {
	return c.has(xColumn, yColumn) || c.has(latColumn, lonColumn) || c.shapes != absent
}

func (c *columns) hasRoles() bool {
	return c.has(minColumn) || c.has(maxColumn) || c.has(roleColumn) || c.has(hubCostColumn)
}

// title returns a column's header, or its position if it has none. A matrix gets its headings only once its names are checked.
func (c *columns) title(at int) string {
	if at >= len(c.headings) || c.headings[at].title == "" {
		return fmt.Sprintf("column %d", at+1)
	}
	return c.headings[at].title
}

// flag is the option that gives a column to a purpose.
func (c *columns) flag(p purpose, at int) message.Message {
	title := c.headings[at].title
	if title == "" || c.titled(title) != at || strings.Contains(title, "'") {
		title = strconv.Itoa(at + 1)
	}
	return message.Option("column", p.String()+"="+title)
}

// use records a column that serves something other than a purpose.
func (c *columns) use(at int, what string) {
	c.extra = append(c.extra, problem.Column{Purpose: what, Header: c.title(at)})
	c.taken[at] = true
}

func (c *columns) unused(at int) bool { return !c.taken[at] && !slices.Contains(c.at[:], at) }

func (c *columns) listed() string {
	const most = 20
	var titles []string
	for at := range min(len(c.headings), most) {
		titles = append(titles, fmt.Sprintf("%.30q", c.title(at)))
	}
	return strings.Join(titles, ", ")
}

// checkRivals refuses two columns that fit a purpose equally well, and gives a
// notice where a second one fits less well.
func (t *grid) checkRivals() error {
	for p := range purposes {
		at := t.at[p]
		if at == absent || t.chosen[p] || t.derived[p] {
			continue
		}
		for other, h := range t.headings {
			if other != at && h.title != "" && headerWord(h.title) == headerWord(t.headings[at].title) {
				return t.Errorf(t.headerLine, "two columns are named %q; choose with {--column %s=%d} or {--column %s=%d}", h.title, p, at+1, p, other+1)
			}
		}
		if err := t.checkRivalsOf(p); err != nil {
			return err
		}
	}
	pairs := endMatches(t.headings)
	hasRival := len(pairs) > 1 && t.unused(pairs[1].from) && t.unused(pairs[1].to)
	if hasRival && t.has(fromColumn) && !t.chosen[fromColumn] {
		t.notef("used the columns %q and %q as the ends of links, and ignored %q and %q; change that with %s %s", t.title(t.at[fromColumn]), t.title(t.at[toColumn]),
			t.title(pairs[1].from), t.title(pairs[1].to), t.flag(fromColumn, pairs[1].from), t.flag(toColumn, pairs[1].to))
	}
	return nil
}

func (t *grid) checkRivalsOf(p purpose) error {
	found, at := t.free(p), t.at[p]
	if p == idColumn || p == roleColumn || len(found) == 0 {
		return nil
	}
	best := found[0]
	if p == costColumn {
		found = append(found, t.mentionsOfCost(found)...)
	}
	// Where there is a total, a price for each unit of length is not what was meant.
	if slices.ContainsFunc(found, func(m match) bool { return slices.Contains(t.headings[m.at].parts, "total") }) {
		found = slices.DeleteFunc(found, func(m match) bool { return m != best && slices.Contains(t.headings[m.at].parts, "per") })
	}
	for _, rival := range found[1:] {
		switch {
		case !t.unused(rival.at) || t.sameCells(at, rival.at):
		case rival.order(p) == best.order(p):
			return t.Errorf(t.headerLine, "both %q and %q could be the %s; choose with %s or %s", t.title(at), t.title(rival.at), p, t.flag(p, at), t.flag(p, rival.at))
		case p == costColumn && best.rank == 0 && best.exact && rival.rank >= moneySynonyms:
			// Beside a column that is called the cost, a length is no rival.
		default:
			t.notef("used the column %q as the %s, and ignored %q; change that with %s", t.title(at), p, t.title(rival.at), t.flag(p, rival.at))
		}
	}
	return nil
}

// mentionsOfCost returns the other columns of numbers whose headers speak of money.
func (t *grid) mentionsOfCost(known []match) (found []match) {
	for at, h := range t.headings {
		isKnown := slices.ContainsFunc(known, func(m match) bool { return m.at == at })
		hasDigits := len(t.rows) > 0 && strings.ContainsAny(t.rows[0].Cell(at), "0123456789")
		if !isKnown && hasDigits && h.mentions("cost costs price capex total amount "+moneyUnits) {
			found = append(found, match{at: at, rank: moneySynonyms - 1})
		}
	}
	return found
}

func (t *grid) sameCells(a, b int) bool {
	return !slices.ContainsFunc(t.rows, func(r table.Row) bool { return r.Cell(a) != r.Cell(b) })
}
