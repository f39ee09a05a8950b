package format

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

var (
	// missingWords are how programs write an empty cell.
	missingWords  = strings.Fields("na n/a #n/a <na> nan null none nil - – — \\n")
	infiniteWords = strings.Fields("inf +inf infinity ∞ unlimited")
	totalWords    = strings.Fields("total totals sum grandtotal subtotal summe gesamt")
	averageWords  = strings.Fields("average avg mean median centroid")
)

func isWord(cell string, words []string) bool {
	return cell != "" && cell[0]-'0' > 9 && slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(word, cell) })
}

func missing(cell string) bool { return cell == "" || isWord(cell, missingWords) }

func (t *table) number(r row, at int) (float64, error) {
	if r.cell(at) == "" {
		return 0, t.Errorf(r.line, "%s is empty", t.title(at))
	}
	value, err := t.parse([]byte(r.cell(at)))
	if err != nil {
		return 0, t.Errorf(r.line, "%s: %w", t.title(at), err)
	}
	return value, nil
}

// learnNotation looks at how some columns write their numbers, and says so
// where that leaves a doubt.
func (t *table) learnNotation(numeric ...int) {
	dollars := false
	for _, at := range numeric {
		if at == t.at[costColumn] {
			dollars = strings.ContainsAny(t.dropCurrency(at), "$£¥")
		}
		for _, r := range t.rows {
			t.observe(r.cell(at))
		}
	}
	// Prices have no three decimals, and those in dollars no decimal comma.
	t.point = t.point || dollars && !t.comma
	for _, at := range numeric {
		t.noteSplitNumbers(at)
	}
	if t.delimiter != ';' || t.comma || t.point {
		return
	}
	for _, r := range t.rows {
		for _, at := range numeric {
			switch cell := r.cell(at); {
			case strings.Contains(cell, ".") && pointGroups.MatchString(cell):
				t.notef("numbers such as %s in %s were read with a decimal point, not as thousands", cell, t.Name)
				return
			case strings.Contains(cell, ",") && commaGroups.MatchString(cell):
				t.notef("numbers such as %s in %s are ambiguous, and were read with a decimal comma, not as thousands", cell, t.Name)
				return
			}
		}
	}
}

// noteSplitNumbers looks for numbers such as 1,337 whose comma has pushed their
// last digits into a column that is not used.
func (t *table) noteSplitNumbers(at int) {
	if t.delimiter != ',' || at == absent {
		return
	}
	digits := func(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }
	shortest := len(slices.MinFunc(t.rows, func(a, b row) int { return len(a.cells) - len(b.cells) }).cells)
	for _, r := range t.rows {
		if len(r.cells) > shortest && t.unused(min(len(r.cells), len(t.headings))-1) && r.filled() > shortest &&
			digits(strings.TrimPrefix(r.cell(at), "-")) && digits(r.cell(at+1)) && (len(r.cell(at+1)) == 3 || t.unused(at+1)) {
			t.notef("some rows have more fields than others, such as %s: if %s,%s is one number, put it in quotes or drop its comma",
				t.place(r.line), r.cell(at), r.cell(at+1))
			return
		}
	}
}

// dropCurrency takes the column's first currency sign off its cells, and returns
// it. A cell in another currency is then no number.
func (t *table) dropCurrency(at int) (sign string) {
	for _, r := range t.rows {
		cell := r.cell(at)
		if k := strings.IndexFunc(cell, func(r rune) bool { return (r == '$' || r > unicode.MaxASCII) && unicode.Is(unicode.Sc, r) }); k >= 0 {
			if sign == "" {
				sign = string([]rune(cell[k:])[0])
			}
			if before, after, _ := strings.Cut(cell, sign); before == "" || before == "-" || after == "" {
				r.cells[at] = strings.TrimSpace(before) + strings.TrimSpace(after)
			}
		}
	}
	return sign
}

// dropSummaries removes the rows that are named as a total or an average, and
// have that of a column or leave it empty.
func (t *table) dropSummaries(at int) {
	isSummary := func(cell string) bool {
		cell = strings.TrimSuffix(cell, ":")
		return len(cell) >= 3 && len(cell) <= 12 && (isWord(cell, totalWords) || isWord(cell, averageWords) || strings.EqualFold(cell, "grand total"))
	}
	named := func(r row) bool {
		return isSummary(r.cell(0)) || isSummary(r.cell(t.at[idColumn])) || isSummary(r.cell(t.at[toColumn]))
	}
	last := t.rows[len(t.rows)-1]
	if at == absent || !slices.ContainsFunc(t.rows, named) && !slices.ContainsFunc(last.cells, isSummary) {
		return
	}
	summary := func(r row) bool { return named(r) || r.line == last.line && slices.ContainsFunc(r.cells, isSummary) }
	sum, count := 0.0, 0.0
	for _, r := range t.rows {
		if value, err := t.parse([]byte(r.cell(at))); err == nil && !summary(r) {
			sum, count = sum+value, count+1
		}
	}
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-3*math.Abs(b) }
	doubted := false
	t.rows = slices.DeleteFunc(t.rows, func(r row) bool {
		if !summary(r) || count == 0 {
			return false
		}
		value, err := t.parse([]byte(r.cell(at)))
		if err != nil || near(value, sum) || named(r) && near(value, sum/count) {
			t.notef("ignored the row of totals or averages on %s (%.20s)", t.place(r.line), r.cells[slices.IndexFunc(r.cells, isSummary)])
			return true
		}
		if named(r) && !doubted {
			doubted = true
			t.notef("the row on %s is named like a total or an average (%.20s), and was read as data", t.place(r.line), r.cells[slices.IndexFunc(r.cells, isSummary)])
		}
		return false
	})
}

// noteCodePage says so if names were read in a guessed code page.
func (t *table) noteCodePage(names []string) {
	if t.guessed > 0 && slices.ContainsFunc(names, func(name string) bool { return !isASCII(name) }) {
		t.notef("line %d of %s is not UTF-8, and was read as Windows-1252; if names look wrong, set --encoding", t.guessed, t.Name)
	}
}
