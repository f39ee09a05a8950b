package meaning

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unsafe"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
)

// fault refuses a cell that holds no value, whatever it is wanted for.
func (t *grid) fault(r table.Row, at int) error {
	var remedy string
	switch kind := r.Detail(at).Kind; {
	case kind == table.Error:
		remedy = "holds the error " + r.Cell(at) + "; mend its formula, or empty the cell"
	case kind == table.Uncomputed:
		remedy = "is a formula with no computed value; open the workbook in a spreadsheet, recalculate and save it"
	case r.Cell(at) == table.Ditto:
		remedy = "is a ditto mark; write the value out"
	default:
		return nil
	}
	return t.Errorf(r.Line, "%s: %s %s", t.title(at), t.CellName(r.Line, at), remedy)
}

// id returns a vertex's name, which must be one that can be handed back unchanged.
func (t *grid) id(r table.Row, at int) (string, error) {
	id := r.Cell(at)
	switch {
	case id == "":
		return "", t.Errorf(r.Line, "%s is empty", t.title(at))
	case t.Doubtful && !textfile.IsASCII(id):
		return "", t.Errorf(r.Line, "%w", textfile.ErrCodePage)
	}
	return id, t.fault(r, at)
}

// respell changes the ids in some columns to the way in which they are displayed, where only that is known.
func (t *grid) respell(known func(id string) bool, columns ...int) {
	for _, r := range t.rows {
		for _, at := range columns {
			if shown := r.Detail(at).Shown; shown != "" && !known(r.Cell(at)) && known(shown) {
				r.Cells[at] = shown
			}
		}
	}
}

func (t *grid) number(r table.Row, at int) (float64, error) {
	if at == absent {
		return 0, errNoRows
	}
	cell := r.Cell(at)
	detail := r.Detail(at)
	notation := &t.Notation
	switch {
	case cell == "":
		return 0, t.Errorf(r.Line, "%s is empty", t.title(at))
	case detail.Kind == table.Date || detail.Kind == table.Time && !t.timed:
		return 0, t.Errorf(r.Line, "%s: %s is a date or a time%s, and a number belongs there; format the cell as a number, and type it again",
			t.title(at), t.CellName(r.Line, at), strings.TrimSuffix(" ("+detail.Shown+")", " ()"))
	case detail.Kind != table.Text:
		notation = &textfile.Notation{}
	}
	value, err := notation.Parse(unsafe.Slice(unsafe.StringData(cell), len(cell)))
	if err != nil {
		return 0, cmp.Or(t.fault(r, at), t.Errorf(r.Line, "%s: %w", t.title(at), err))
	}
	return value, nil
}

// eachText visits the cells of some columns that are text.
func (t *grid) eachText(columns []int, visit func(cell *string)) {
	for _, r := range t.rows {
		for _, at := range columns {
			if r.Cell(at) != "" && (at >= len(r.Details) || r.Details[at].Kind == table.Text) {
				visit(&r.Cells[at])
			}
		}
	}
}

// learnCosts is learnNotation for costs, which may all be durations or carry a currency sign, which it returns.
func (t *grid) learnCosts(columns ...int) (sign string) {
	var kinds [table.Uncomputed + 1]int
	for _, r := range t.rows {
		for _, at := range columns {
			if r.Cell(at) != "" && r.Cell(at) != "0" {
				kinds[r.Detail(at).Kind]++
			}
		}
	}
	t.timed = kinds[table.Time] > 0 && kinds[table.Number] == 0
	if t.timed {
		t.notef("the costs in %s are times, and count in days", t.File())
	}
	sign = t.dropCurrency(columns)
	t.eachText(columns, func(cell *string) { t.Observe(*cell) })
	// Prices have no three decimals, and those in dollars no decimal comma.
	t.Point = t.Point || strings.ContainsAny(sign, "$£¥") && !t.Comma
	t.noteThousands(columns, sign != "")
	return sign
}

// learnNotation looks at how some columns write their numbers, and says so
// where that leaves a doubt.
func (t *grid) learnNotation(columns ...int) {
	t.eachText(columns, func(cell *string) { t.Observe(*cell) })
	t.noteThousands(columns, false)
}

// noteThousands speaks up where every mark could set thousands apart.
func (t *grid) noteThousands(columns []int, areCosts bool) {
	for _, at := range columns {
		if t.taken != nil {
			t.noteSplitNumbers(at)
		}
	}
	if t.Comma || t.Point {
		return
	}
	var pointed, commaed, whole string
	t.eachText(columns, func(cell *string) {
		switch {
		case strings.Contains(*cell, "."):
			if pointed == "" && textfile.PointGroups.MatchString(*cell) {
				pointed = *cell
			}
		case strings.Contains(*cell, ","):
			if commaed == "" && textfile.CommaGroups.MatchString(*cell) {
				commaed = *cell
			}
		case len(*cell) == 3 && textfile.Decimal.MatchString(*cell):
			whole = *cell
		}
	})
	switch {
	case pointed != "" && areCosts && whole != "":
		t.Comma = true
		t.notef("prices such as %s in %s stand beside %s, and were read as thousands", pointed, t.File(), whole)
	case pointed != "" && (t.Semicolons || areCosts || whole != ""):
		t.notef("numbers such as %s in %s were read with a decimal point, not as thousands", pointed, t.File())
	case commaed != "" && t.Semicolons:
		t.notef("numbers such as %s in %s are ambiguous, and were read with a decimal comma, not as thousands", commaed, t.File())
	}
}

// noteSplitNumbers looks for numbers such as 1,337 whose comma has pushed their
// last digits into a column that is not used.
func (t *grid) noteSplitNumbers(at int) {
	if t.body.Delimiter != ',' || at == absent {
		return
	}
	digits := func(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }
	shortest := len(slices.MinFunc(t.rows, func(a, b table.Row) int { return len(a.Cells) - len(b.Cells) }).Cells)
	for _, r := range t.rows {
		spills := r.Filled() > shortest && t.unused(min(len(r.Cells), len(t.headings))-1)
		if !spills {
			continue
		}
		twoParts := digits(strings.TrimPrefix(r.Cell(at), "-")) && digits(r.Cell(at+1))
		if twoParts && (len(r.Cell(at+1)) == 3 || t.unused(at+1)) {
			t.notef("some rows have more fields than others, such as %s: if %s,%s is one number, put it in quotes or drop its comma",
				t.Place(r.Line), r.Cell(at), r.Cell(at+1))
			return
		}
	}
}

// dropCurrency takes the first currency sign off the cells, and returns
// it. A cell in another currency is then no number.
func (t *grid) dropCurrency(columns []int) (sign string) {
	t.eachText(columns, func(cell *string) {
		k := strings.IndexFunc(*cell, func(r rune) bool { return (r == '$' || r > unicode.MaxASCII) && unicode.Is(unicode.Sc, r) })
		if k < 0 {
			return
		}
		sign = cmp.Or(sign, string([]rune((*cell)[k:])[0]))
		if before, after, _ := strings.Cut(*cell, sign); before == "" || before == "-" || after == "" {
			*cell = strings.TrimSpace(before) + strings.TrimSpace(after)
		}
	})
	return sign
}

// noteCodePage says so if names were read in a guessed code page.
func (t *grid) noteCodePage(names []string) {
	if t.Guessed > 0 && slices.ContainsFunc(names, func(name string) bool { return !textfile.IsASCII(name) }) {
		t.notef("line %d of %s is not UTF-8, and was read as Windows-1252; if names look wrong, set {--encoding}", t.Guessed, t.File())
	}
}
