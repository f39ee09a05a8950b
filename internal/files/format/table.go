package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unsafe"

	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	// A header is looked for in so many lines, within so many bytes.
	topLines = 40
	topBytes = 4 << 20
	// mostColumns is far beyond a table of sites or links, and keeps the search for a header quick.
	mostColumns = 2000
	// usualDelimiters are tried on each of those lines. Spaces are a last resort.
	usualDelimiters = ",;\t|"
)

type row struct {
	line  int
	cells []string
}

func (r row) cell(at int) string {
	if at < 0 || at >= len(r.cells) {
		return ""
	}
	return r.cells[at]
}

// filled returns the number of cells up to the last that is not empty.
func (r row) filled() int {
	count := len(r.cells)
	for count > 0 && r.cells[count-1] == "" {
		count--
	}
	return count
}

// table is a spreadsheet's rows below its header.
type table struct {
	*Text
	notation
	columns
	delimiter  byte
	headerLine int
	body       splitter
	rows       []row
	notices    []string
}

// asString shares the text's memory, so the text must not change afterwards.
func (t *Text) asString() string { return unsafe.String(unsafe.SliceData(t.Data), len(t.Data)) }

// eachTopRow visits the top lines, split at each delimiter, until visit is content.
func eachTopRow(t *Text, delimiters string, visit func(header row, body splitter) bool) {
	text := t.asString()
	for line, offset := 1, 0; line <= topLines && offset < min(len(text), topBytes); line++ {
		end, _, _ := strings.Cut(text[offset:], "\n")
		for _, delimiter := range []byte(delimiters) {
			body := splitter{text: text[offset:min(len(text), offset+topBytes)], delimiter: delimiter, line: line, block: make([]string, 0, cellsPerBlock/16)}
			header, err := body.next()
			body.text = text[min(len(text), offset+topBytes)-len(body.text):]
			if err == nil && len(header.cells) > 1 && visit(header, body) {
				return
			}
		}
		offset += len(end) + 1
	}
}

// findTable returns a table for the first of the top lines that is a header
// that accept likes. It returns nil if none is.
func findTable(t *Text, delimiters string, choices map[string]string, accept func(*columns) bool) (found *table) {
	eachTopRow(t, delimiters, func(header row, body splitter) bool {
		if len(header.cells) > mostColumns || choices == nil && !slices.ContainsFunc(header.cells, hasLetter) {
			return false
		}
		cells := header.cells
		if body.delimiter == spaces {
			cells = alignToRows(cells, body)
		}
		if c := newColumns(cells, choices); accept(&c) {
			found = &table{Text: t, columns: c, delimiter: body.delimiter, headerLine: header.line, body: body}
			found.semicolons = body.delimiter == ';'
		}
		return found != nil
	})
	return found
}

func hasLetter(cell string) bool { return strings.ContainsFunc(cell, unicode.IsLetter) }

// alignToRows mends the header of a table that is separated by spaces. NumPy
// puts a # before it, and R gives the row names none.
func alignToRows(header []string, body splitter) []string {
	if header[0] == "#" {
		return header[1:]
	}
	if first, err := body.next(); err == nil && len(first.cells) == len(header)+1 && first.cells[0] == "1" {
		return append([]string{""}, header...)
	}
	return header
}

func (t *table) notef(format string, args ...any) {
	t.notices = append(t.notices, fmt.Sprintf(format, args...))
}

// load reads the rows that are neither empty nor comments.
func (t *table) load(ctx context.Context) error {
	t.rows = make([]row, 0, min(strings.Count(t.body.text, "\n")+1, len(t.body.text)/4))
	for t.body.text != "" {
		if len(t.rows)%cellsPerBlock == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		r, err := t.body.next()
		if err == nil && t.body.line > r.line+1 && t.swallowsRow(r) {
			err = errStrayQuote
		}
		if err != nil {
			return t.Errorf(r.line, "%w", err)
		}
		if r.filled() > 0 {
			t.rows = append(t.rows, r)
		}
	}
	t.dropComments()
	for _, r := range t.rows {
		if r.filled() > len(t.headings) {
			return t.Errorf(r.line, "%d fields, but the header has %d; a name, a decimal comma or a thousands separator may need quotes", r.filled(), len(t.headings))
		}
	}
	return t.checkEnd()
}

// swallowsRow reports whether a cell of several lines holds what looks like a whole row.
func (t *table) swallowsRow(r row) bool {
	for k, cell := range r.cells {
		lines := strings.Split(cell, "\n")
		for at, line := range lines[1:] {
			fields := strings.Split(line, string(t.delimiter))
			numbers := slices.ContainsFunc(fields, func(field string) bool { return decimal.MatchString(strings.TrimSpace(field)) })
			// The last line goes on with the cells that follow the closing quote.
			if at == len(lines)-2 && len(fields) == k+1 && k > 1 && numbers || len(fields) == len(t.headings) && numbers {
				return true
			}
		}
		if len(lines) > 1 && strings.Count(lines[0], string(t.delimiter)) == len(t.headings)-1-k && k < len(t.headings)-2 && strings.ContainsAny(lines[0], "0123456789") {
			return true
		}
	}
	return false
}

// dropComments removes the rows that start with #, unless that is how the ids look.
func (t *table) dropComments() {
	marked := func(r row) bool { return strings.HasPrefix(r.cell(0), "#") }
	count := 0
	for _, r := range t.rows {
		if marked(r) {
			count++
		}
	}
	if count == 0 {
		return
	}
	other := slices.IndexFunc(t.rows, func(r row) bool { return !marked(r) })
	numbered := other >= 0 && decimal.MatchString(t.rows[other].cell(0))
	var lines []int
	t.rows = slices.DeleteFunc(t.rows, func(r row) bool {
		data := r.filled() > 2 && len(r.cells) <= len(t.headings) && slices.ContainsFunc(r.cells[1:], decimal.MatchString)
		name := data && !numbered && (other < 0 || strings.IndexAny(r.cell(0), "0123456789") == 1)
		if marked(r) && data && !name {
			lines = append(lines, r.line)
		}
		return marked(r) && !name
	})
	if len(lines) > 0 {
		t.notef("ignored %s starting with #, the first on %s", problem.Count(len(lines), "row"), t.place(lines[0]))
	}
}

// checkEnd catches a last row that stops in the middle.
func (t *table) checkEnd() error {
	if len(t.rows) == 0 {
		return t.Errorf(t.headerLine, "%w", errNoRows)
	}
	short := func(r row) bool { return len(r.cells) < len(t.headings) }
	last := len(t.rows) - 1
	if short(t.rows[last]) && !slices.ContainsFunc(t.rows[:last], short) && !bytes.HasSuffix(t.Data, []byte{'\n'}) {
		return t.Errorf(t.rows[last].line, "the last row has only %d of %d fields; is the file cut off?", len(t.rows[last].cells), len(t.headings))
	}
	if at := slices.IndexFunc(t.rows, short); at >= 0 && t.delimiter == spaces {
		t.notef("%s has fewer fields than the header, and the last ones were taken for empty; between spaces an empty cell cannot be seen", t.place(t.rows[at].line))
	}
	return nil
}

var errNoRows = errors.New("the table has a header but no rows")

// id returns a vertex's name, which must be one that can be handed back unchanged.
func (t *table) id(r row, at int) (string, error) {
	id := r.cell(at)
	switch {
	case id == "":
		return "", t.Errorf(r.line, "%s is empty", t.title(at))
	case t.doubtful && !isASCII(id):
		return "", t.Errorf(r.line, "%w", errCodePage)
	}
	return id, nil
}

func isASCII(s string) bool {
	for k := range len(s) {
		if s[k] > unicode.MaxASCII {
			return false
		}
	}
	return true
}
