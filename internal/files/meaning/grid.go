package meaning

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	// mostColumns is far beyond a table of sites or links, and keeps the search for a header quick.
	mostColumns = 2000
	// usualDelimiters are tried on each top line. Spaces are a last resort.
	usualDelimiters = ",;\t|"
	anyDelimiter    = usualDelimiters + string(table.Spaces)
)

// grid is a sheet's rows below its header.
type grid struct {
	*table.Sheet
	textfile.Notation
	columns
	headerLine int // 0 if there is no header
	body       table.Cursor
	rows       []table.Row
	timed      bool       // all of its costs are durations
	usual      plan.Role  // of a row without one
	system     crs.System // that the positions declare
	notices    []message.Message
}

func (t *grid) notef(format string, args ...any) {
	t.notices = append(t.notices, message.New(format, args...))
}

// wish says which header is looked for.
type wish struct {
	choices map[string]string
	accept  func(*columns) bool
	known   func(id string) bool // tells the instance's ids, or is nil
}

// find returns a grid for the first of the top rows that is a fitting header, or nil.
func (w wish) find(sheet *table.Sheet, delimiters string) (found *grid) {
	sheet.EachTopRow(delimiters, func(above, header table.Row, body table.Cursor) bool {
		if len(header.Cells) > mostColumns || len(w.choices) == 0 && !hasWords(header) {
			return false
		}
		t := &grid{Sheet: sheet, body: body, Notation: textfile.Notation{Semicolons: body.Delimiter == ';'}}
		t.columns = newColumns(make([]string, len(header.Cells)), w.choices)
		if w.accept(&t.columns) && t.readsAsData(header, w) {
			t.rows = []table.Row{header}
			found = t
			return true
		}
		t.headerLine, t.columns = header.Line, newColumns(t.titles(above, header, w.choices), w.choices)
		t.lookForShapes(above, header)
		if w.accept(&t.columns) {
			found = t
		}
		return found != nil
	})
	return found
}

func hasWords(r table.Row) bool { return slices.ContainsFunc(r.Cells, textfile.HasLetter) }

// findAnyhow is find for the usual delimiters, and then for spaces.
func (w wish) findAnyhow(sheet *table.Sheet) *grid {
	if t := w.find(sheet, usualDelimiters); t != nil || sheet.Typed() {
		return t
	}
	return cmp.Or(w.findLone(sheet), w.find(sheet, string(table.Spaces)))
}

// findLone takes a table of one column, whose header names shapes or ids.
func (w wish) findLone(sheet *table.Sheet) *grid {
	body := sheet.Rows('\t')
	header, err := body.Next()
	for err == nil && header.Filled() == 0 && body.More() && header.Line < table.TopLines {
		header, err = body.Next()
	}
	if err != nil || len(header.Cells) != 1 || strings.ContainsAny(header.Cells[0], usualDelimiters) {
		return nil
	}
	t := &grid{Sheet: sheet, body: body, headerLine: header.Line, columns: newColumns(header.Cells, w.choices)}
	t.lookForShapes(table.Row{}, header)
	if named := namesGeometry(header.Cells[0]) || t.has(idColumn); !named || !w.accept(&t.columns) {
		return nil
	}
	return t
}

// readsAsData reports whether a row is no header, going by the columns that are chosen by position.
func (t *grid) readsAsData(r table.Row, w wish) bool {
	// pandas heads unnamed columns 0, 1, 2, and those may be what the choices name.
	counts := true
	for at, cell := range r.Cells {
		counts = counts && cell == strconv.Itoa(at)
	}
	evidence := false
	for p, at := range t.at {
		cell := r.Cell(at)
		switch p := purpose(p); {
		case at == absent || cell == "":
		case counts && at+1 < len(r.Cells) && !t.has(fromColumn):
			return false
		case p == roleColumn:
			evidence = evidence || isRole(cell) && !namesPurpose(cell)
		case p == idColumn || p == fromColumn || p == toColumn:
			evidence = evidence || w.known != nil && w.known(cell)
		case !looksNumeric(cell) && !textfile.Endless(cell):
			return false
		default:
			evidence = true
		}
	}
	return evidence && t.Layer == table.NoLayer
}

var numberLike = regexp.MustCompile(`^[NSEW]?\s*[-+−\p{Sc}\s]*[.,]?\d[\d\s.,°º'′"″:\p{Sc}]*([eE][-+]?\d+|[NSEW])?$`)

func looksNumeric(cell string) bool { return numberLike.MatchString(cell) }

// titles returns a header's cells. If it has two rows, the body then starts below both.
func (t *grid) titles(above, header table.Row, choices map[string]string) []string {
	if t.body.Delimiter == table.Spaces {
		return alignToRows(header.Cells, t.body)
	}
	rest := t.body
	below, _ := rest.Next() // a faulty row is no header
	mergedDown := slices.ContainsFunc(below.Details, func(d table.Detail) bool { return d.FromAbove })
	hasBlanks := slices.Contains(header.Cells, "") || above.Filled() > len(header.Cells)
	continuesAbove := above.Line == header.Line-1 && len(distinct(above)) >= 2 && hasBlanks
	if mergedDown && !slices.ContainsFunc(below.Cells, looksNumeric) {
		above, header, t.body = header, below, rest
	} else if !continuesAbove {
		above = table.Row{}
	}
	titles := make([]string, max(len(header.Cells), min(mostColumns, above.Filled())))
	ownAxes := t.Layer == table.Points && choosesAxisAmong(header.Cells[2:], choices)
	if t.Layer != table.NoLayer && !ownAxes {
		t.system = t.Map.System
	}
	for at := range titles {
		upper, lower := above.Cell(at), header.Cell(at)
		switch both := upper + " " + lower; {
		case header.Detail(at).FromLeft || lower == "" && above.Detail(at).FromLeft:
		case lower == "" && namesPurpose(upper):
			titles[at] = upper
		case upper != "" && lower != "" && upper != lower && namesPurpose(both):
			titles[at] = both
		case t.Layer == table.Points && at < 2 && ownAxes:
			titles[at] = "geometry (unused)"
		case t.Layer == table.Points && at > 1 && !ownAxes && namesAxis(lower):
			titles[at] = "property " + lower + " (unused)" // the geometry has the position
		default:
			titles[at] = lower
		}
	}
	// A sheet's cells to the right of its header have no names, and are no sign of a stray comma.
	for rest := t.body; t.Typed() && rest.More() && len(titles) < mostColumns; {
		r, _ := rest.Next()
		titles = append(titles, make([]string, max(0, len(r.Cells)-len(titles)))...)
	}
	return titles
}

func choosesAxisAmong(titles []string, choices map[string]string) bool {
	return slices.ContainsFunc(titles, func(title string) bool {
		return slices.ContainsFunc(Purposes[xColumn:lonColumn+1], func(axis string) bool {
			return axis != zColumn.String() && title != "" && strings.EqualFold(choices[axis], title)
		})
	})
}

// distinct returns a row's cells, but for the empty ones and the copies within a merged range.
func distinct(r table.Row) (cells []string) {
	for at, cell := range r.Cells {
		if cell != "" && !r.Detail(at).FromLeft {
			cells = append(cells, cell)
		}
	}
	return cells
}

// alignToRows mends the header of a table that is separated by spaces. NumPy
// puts a # before it, and R gives the row names none.
func alignToRows(header []string, body table.Cursor) []string {
	if header[0] == "#" {
		return header[1:]
	}
	if first, err := body.Next(); err == nil && len(first.Cells) == len(header)+1 && first.Cells[0] == "1" {
		return append([]string{""}, header...)
	}
	return header
}

// load reads the rows that hold data.
func (t *grid) load(ctx context.Context) error {
	t.rows = slices.Grow(t.rows, t.body.Left())
	for t.body.More() {
		if len(t.rows)%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		r, err := t.next()
		if err != nil {
			return t.Errorf(r.Line, "%w", err)
		}
		if r.Filled() > 0 {
			t.rows = append(t.rows, r)
		}
	}
	if t.Argument != "" {
		return nil // it has nothing but data
	}
	t.dropComments()
	t.dropFootnotes()
	if err := cmp.Or(t.checkWidths(), t.checkForSecondHeader()); err != nil {
		return err
	}
	t.noteHiddenRows()
	return t.splitShapes()
}

// next reads a row. Quotes that would swallow the next are ditto marks, or a fault.
func (t *grid) next() (table.Row, error) {
	before := t.body
	r, err := t.body.Next()
	if err == nil && (t.body.Line <= r.Line+1 || !t.swallowsRow(r)) {
		return r, nil
	}
	before.Dittos = true
	again, err := before.Next()
	if err != nil || !slices.Contains(again.Cells, table.Ditto) || before.Line > again.Line+1 {
		return r, table.ErrStrayQuote
	}
	t.body = before
	t.notef(`a lone quote (") on %s was taken for a ditto mark, as are any later ones, and not for the start of a cell of several lines`, t.Place(again.Line))
	return again, nil
}

// swallowsRow reports whether a cell of several lines holds what looks like a whole row.
func (t *grid) swallowsRow(r table.Row) bool {
	delimiter := string(t.body.Delimiter)
	for k, cell := range r.Cells {
		lines := strings.Split(cell, "\n")
		for at, line := range lines {
			fields := strings.Split(line, delimiter)
			numbers := slices.ContainsFunc(fields, func(field string) bool { return textfile.Decimal.MatchString(strings.TrimSpace(field)) })
			// The last line goes on with the cells that follow the closing quote.
			startsRow := at == len(lines)-1 && len(fields) == k+1 && k > 1
			if numbers && (startsRow || len(fields) == len(t.headings)) {
				return true
			}
		}
		cellsLeft := len(t.headings) - 1 - k
		endsRow := len(lines) > 1 && cellsLeft > 1 && strings.Count(lines[0], delimiter) == cellsLeft
		if endsRow && strings.ContainsAny(lines[0], "0123456789") {
			return true
		}
	}
	return false
}

var errNoRows = errors.New("the table has a header but no rows")

// checkWidths catches rows with cells too many or too few.
func (t *grid) checkWidths() error {
	if len(t.rows) == 0 {
		return t.Errorf(t.headerLine, "%w", errNoRows)
	} else if t.Typed() {
		return nil
	}
	short, first := 0, 0
	for _, r := range slices.Backward(t.rows) {
		if len(r.Cells) < len(t.headings) {
			short++
			first = r.Line
		}
	}
	last := t.rows[len(t.rows)-1]
	switch wide := slices.IndexFunc(t.rows, func(r table.Row) bool { return r.Filled() > len(t.headings) }); {
	case wide >= 0:
		return t.Errorf(t.rows[wide].Line, "%d fields, but the header has %d; a name, a decimal comma or a thousands separator may need quotes",
			t.rows[wide].Filled(), len(t.headings))
	case first == last.Line && !bytes.HasSuffix(t.Data, []byte{'\n'}):
		return t.Errorf(last.Line, "the last row has only %d of %d fields; is the file cut off?", len(last.Cells), len(t.headings))
	case short > 0 && t.body.Delimiter == table.Spaces:
		t.notef("%s has fewer fields than the header, and the last ones were taken for empty; between spaces an empty cell cannot be seen", t.Place(first))
	case short == len(t.rows) && t.headings[len(t.headings)-1].title != "":
		t.notef("every row of %s has fewer fields than its header; if decimal commas have shifted the cells, put such numbers in quotes", t.File())
	}
	return nil
}

func (t *grid) noteHiddenRows() {
	var hidden []int
	for _, line := range t.HiddenRows {
		if _, found := slices.BinarySearchFunc(t.rows, line, func(r table.Row, line int) int { return r.Line - line }); found {
			hidden = append(hidden, line)
		}
	}
	if len(hidden) > 0 {
		t.notef("read %s of %s too, the first %s; delete those that are not meant", problem.Count(len(hidden), "hidden row"), t.File(), t.Place(hidden[0]))
	}
}
