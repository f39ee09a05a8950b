package meaning

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// dropComments removes the rows that start with #, unless that is how the ids look.
func (t *grid) dropComments() {
	marked := func(r table.Row) bool { return strings.HasPrefix(r.Cell(0), "#") && r.Detail(0).Kind != table.Error }
	if t.Layer != table.NoLayer || !slices.ContainsFunc(t.rows, marked) {
		return
	}
	other := slices.IndexFunc(t.rows, func(r table.Row) bool { return !marked(r) })
	numbered := other >= 0 && textfile.Decimal.MatchString(t.rows[other].Cell(0))
	var lines []int
	t.rows = slices.DeleteFunc(t.rows, func(r table.Row) bool {
		data := r.Filled() > 2 && len(r.Cells) <= len(t.headings) && slices.ContainsFunc(r.Cells[1:], textfile.Decimal.MatchString)
		name := data && !numbered && (other < 0 || strings.IndexAny(r.Cell(0), "0123456789") == 1)
		if marked(r) && data && !name {
			lines = append(lines, r.Line)
		}
		return marked(r) && !name
	})
	if len(lines) > 0 {
		t.notef("ignored %s starting with #, the first on %s", problem.Count(len(lines), "row"), t.Place(lines[0]))
	}
}

// prose matches text that is a remark, and hardly a name.
var prose = regexp.MustCompile(`(?i)^([*†‡©¹²]|\(?\d\) |(sources?|notes?|remarks?|nb|quelle|legend)\b\s*[:.\-–]|\S+( \S+){5})|: \S`)

// footnotes returns how many of the last rows are remarks. Where a name alone makes
// no row, any few words below a gap are one.
func footnotes(rows []table.Row, namesSuffice bool) (count int) {
	for k := len(rows) - 1; k > 0; k-- {
		cells := distinct(rows[k])
		remark := prose.MatchString(cells[0]) || rows[k].Detail(1).FromLeft && len(cells) == 1
		if len(cells) > 1 && (!remark || holdsFigures(cells)) || slices.ContainsFunc(cells, layer.StartsShape) {
			break
		}
		belowGap := rows[k].Line > rows[k-1].Line+1 && !namesSuffice && textfile.HasLetter(cells[0])
		aboveRemarks := count == len(rows)-1-k
		if belowGap || remark && aboveRemarks {
			count = len(rows) - k
		}
	}
	return count
}

// holdsFigures tells data from a remark such as "Updated:", 2024. There are two cells at least.
func holdsFigures(cells []string) bool {
	labelled := strings.Contains(cells[0], ":")
	return slices.ContainsFunc(cells[2:], looksNumeric) || !labelled && looksNumeric(cells[1])
}

func (t *grid) dropFootnotes() {
	if t.Layer != table.NoLayer {
		return
	}
	if count := footnotes(t.rows, !t.hasPositions() && !t.has(fromColumn)); count > 0 {
		first := t.rows[len(t.rows)-count]
		t.notef("ignored the remark below the table, from %s of %s on (%.40q)", t.Place(first.Line), t.File(), distinct(first)[0])
		t.rows = t.rows[:len(t.rows)-count]
	}
}

// checkForSecondHeader refuses a row that repeats the header, or that starts anew below a gap and has words where numbers belong.
func (t *grid) checkForSecondHeader() error {
	if t.Layer != table.NoLayer {
		return nil
	}
	numeric := t.firstOf(costColumn, xColumn, latColumn, minColumn, maxColumn)
	gap := -table.TopLines
	for k, r := range t.rows {
		if k > 0 && r.Line > t.rows[k-1].Line+1 {
			gap = k
		}
		figure := r.Cell(numeric)
		startsWithDigit := figure != "" && figure[0]-'0' <= 9
		if startsWithDigit || r.Filled() < 2 || slices.ContainsFunc(r.Cells, looksNumeric) {
			continue
		}
		same, words := 0, 0
		for at, cell := range r.Cells[:min(len(r.Cells), len(t.headings))] {
			if cell != "" && !t.unused(at) && strings.EqualFold(cell, t.headings[at].title) {
				same++
			}
			if k-gap <= 1 && len(cell) > 1 && namesPurpose(cell) && !isRole(cell) {
				words++
			}
		}
		needed := t.hasPositions() || t.isLinks()
		wordForNumber := needed && !textfile.Endless(figure) && r.Detail(numeric).Kind == table.Text
		startsAnew := k-gap <= 1 && len(distinct(r)) > 1 && wordForNumber
		if same > 1 || words > 1 || startsAnew {
			return t.Errorf(r.Line, "this looks like a second header, with another table below it; join the two tables, "+
				"or give each its own sheet or file (hubs may come from {--hubs})")
		}
	}
	return nil
}

var (
	totalWords   = strings.Fields("total totals sum grandtotal subtotal summe gesamt gesamtergebnis totaal totale suma σ")
	averageWords = strings.Fields("average avg mean median centroid")
)

// isSummary reports whether a cell is named as a total or an average, and no more.
func isSummary(cell string) bool {
	const initials = "tTsSgGaAmMcC\xce"
	if cell == "" || len(cell) > 16 || strings.IndexByte(initials, cell[0]) < 0 || cell[len(cell)-1]-'0' <= 9 {
		return false
	}
	word := headerWord(cell)
	return slices.Contains(totalWords, word) || slices.Contains(averageWords, word)
}

// mayBeSummary also takes in "Total cost" and "North subtotal", which could be names.
func mayBeSummary(cell string) bool {
	first, _, several := strings.Cut(cell, " ")
	return isSummary(first) || several && (isSummary(cell) || isSummary(cell[strings.LastIndexByte(cell, ' ')+1:]))
}

// dropSummaries removes the rows that are named as a total or an average, and
// have that of a column, leave it empty, or lack an end of a link.
func (t *grid) dropSummaries(at int) {
	last, links := t.rows[len(t.rows)-1], t.has(fromColumn)
	endless := func(r table.Row) bool {
		return links && (r.Cell(t.at[fromColumn]) == "" || r.Cell(t.at[toColumn]) == "")
	}
	label := func(r table.Row) string {
		cells := []string{r.Cell(0), r.Cell(t.at[idColumn]), r.Cell(t.at[fromColumn]), r.Cell(t.at[toColumn])}
		if r.Line == last.Line {
			cells = r.Cells
		}
		if k := slices.IndexFunc(cells, mayBeSummary); k >= 0 {
			return cells[k]
		} else if r.Line == last.Line && endless(r) && len(distinct(r)) == 1 && r.Cell(at) != "" {
			return "unnamed"
		}
		return ""
	}
	if t.Layer != table.NoLayer || !slices.ContainsFunc(t.rows, func(r table.Row) bool { return label(r) != "" }) {
		return
	}
	var total, part struct{ sum, count float64 } // of all rows, and since the last summary
	for _, r := range t.rows {
		if value, err := t.number(r, at); err == nil && label(r) == "" {
			total.sum += value
			total.count++
		}
	}
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-3*math.Abs(b) }
	doubted := false
	t.rows = slices.DeleteFunc(t.rows, func(r table.Row) bool {
		name := label(r)
		value, err := t.number(r, at)
		plain := isSummary(name)
		lacksEnd := endless(r) && name != "unnamed"
		lacksValue := plain && err != nil && (total.count > 0 || len(distinct(r)) == 1)
		isSum := near(value, total.sum) || part.count > 1 && near(value, part.sum)
		isMean := plain && near(value, total.sum/total.count)
		sumsUp := err == nil && total.count > 0 && (isSum || isMean)
		switch {
		case name == "":
			part.sum += value
			part.count++
		case lacksEnd || lacksValue || sumsUp:
			t.notef("ignored the row of totals or averages on %s (%.20s)", t.Place(r.Line), name)
			part.sum, part.count = 0, 0
			return true
		case plain && !doubted:
			doubted = true
			t.notef("the row on %s is named like a total or an average (%.20s), and was read as data", t.Place(r.Line), name)
		}
		return false
	})
}
