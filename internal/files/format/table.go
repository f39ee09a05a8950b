package format

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// column is something that a table can say. Its synonyms are written as
// headerWord leaves them, the most telling first.
type column struct {
	name     string
	synonyms []string
}

func newColumn(synonyms string) *column {
	words := strings.Fields(synonyms)
	return &column{words[0], words}
}

var (
	idColumn     = newColumn("id siteid nodeid vertexid identifier name sitename nodename site node vertex label code city location place")
	xColumn      = newColumn("x xcoord xcoordinate coordx posx easting east")
	yColumn      = newColumn("y ycoord ycoordinate coordy posy northing north")
	latColumn    = newColumn("lat latitude")
	lonColumn    = newColumn("lon lng long longitude")
	degreeColumn = newColumn("mindegree minimumdegree mindeg degreemin dmin requireddegree minlinks degree")
	roleColumn   = newColumn("role iscentral central ishub hub type kind")
	fromColumn   = newColumn("from source src origin u node1 vertex1 site1 fromid sourceid fromnode fromsite start tail a")
	toColumn     = newColumn("to target dst dest destination v node2 vertex2 site2 toid targetid tonode tosite end head b")
	costColumn   = newColumn("cost weight price length distance dist km costs w value")
)

// headerWord drops case, punctuation and a unit in brackets.
func headerWord(cell string) string {
	if at := strings.IndexAny(cell, "(["); at > 0 {
		cell = cell[:at]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, width.Narrow.String(cell))
}

type row struct {
	line  int
	cells []string
}

// table is a spreadsheet's rows below its header.
type table struct {
	*Text
	notation
	delimiter  rune
	header     []string
	headerLine int
	offset     int // of the header
	rows       []row
}

func newCSVReader(data []byte, delimiter rune) *csv.Reader {
	reader := csv.NewReader(bytes.NewReader(data))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, -1, true, delimiter != '\t'
	return reader
}

// findTable returns a table for the first of the top lines that, split at a
// usual delimiter, is a header that accept likes. It returns nil if none is.
func findTable(t *Text, accept func(*table) bool) *table {
	const topLines, longest = 40, 1 << 16
	number, offset := 0, 0
	for line := range bytes.Lines(t.Data) {
		if number++; number > topLines || len(line) > longest {
			break
		}
		for _, delimiter := range ",;\t|" {
			cells, _ := newCSVReader(line, delimiter).Read() // a line that does not parse is no header
			found := &table{Text: t, delimiter: delimiter, headerLine: number, offset: offset}
			for _, cell := range cells {
				found.header = append(found.header, headerWord(cell))
			}
			if accept(found) {
				found.semicolons = delimiter == ';'
				return found
			}
		}
		offset += len(line)
	}
	return nil
}

// index returns where a column is, or -1.
func (t *table) index(c *column) int {
	for _, synonym := range c.synonyms {
		if at := slices.Index(t.header, synonym); at >= 0 {
			return at
		}
	}
	return -1
}

func (t *table) has(columns ...*column) bool {
	return !slices.ContainsFunc(columns, func(c *column) bool { return t.index(c) < 0 })
}

// load reads the rows that are not empty, and learns the notation of the
// numeric columns.
func (t *table) load(ctx context.Context, numeric ...*column) error {
	for _, c := range append(numeric, idColumn, roleColumn, fromColumn, toColumn) {
		if at := t.index(c); at >= 0 && slices.Contains(t.header[at+1:], t.header[at]) {
			return t.Errorf(t.headerLine, "two columns are named %q", t.header[at])
		}
	}
	reader := newCSVReader(t.Data[t.offset:], t.delimiter)
	for header := true; ctx.Err() == nil; header = false {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return t.Errorf(0, "%w", err)
		}
		line, _ := reader.FieldPos(0)
		r := row{line + t.headerLine - 1, cells}
		filled := 0
		for k := range cells {
			if cells[k] = strings.TrimSpace(cells[k]); cells[k] != "" {
				filled = k + 1
			}
		}
		if filled > len(t.header) {
			return t.Errorf(r.line, "%d fields, but the header has %d; a name or a decimal comma may need quotes", filled, len(t.header))
		}
		if !header && filled > 0 {
			t.rows = append(t.rows, r)
		}
	}
	for _, c := range numeric {
		at := t.index(c)
		if c == costColumn {
			t.dropCurrency(at)
		}
		for _, r := range t.rows {
			t.observe(r.cell(at))
		}
	}
	return errors.Join(ctx.Err(), t.checkEnd())
}

// dropCurrency takes the column's first currency sign off its cells. A cell in
// another currency is then no number.
func (t *table) dropCurrency(at int) {
	sign := ""
	for _, r := range t.rows {
		cell := r.cell(at)
		if k := strings.IndexFunc(cell, func(r rune) bool { return unicode.Is(unicode.Sc, r) }); k >= 0 {
			if sign == "" {
				sign = string([]rune(cell[k:])[0])
			}
			if before, after, _ := strings.Cut(cell, sign); before == "" || before == "-" || after == "" {
				r.cells[at] = strings.TrimSpace(before) + strings.TrimSpace(after)
			}
		}
	}
}

// checkEnd catches a last row that stops in the middle.
func (t *table) checkEnd() error {
	if len(t.rows) == 0 {
		return t.Errorf(t.headerLine, "the table has a header but no rows")
	}
	short := func(r row) bool { return len(r.cells) < len(t.header) }
	last := len(t.rows) - 1
	if short(t.rows[last]) && !slices.ContainsFunc(t.rows[:last], short) && !bytes.HasSuffix(t.Data, []byte{'\n'}) {
		return t.Errorf(t.rows[last].line, "the last row has only %d of %d fields; is the file cut off?", len(t.rows[last].cells), len(t.header))
	}
	return nil
}

func (r row) cell(at int) string {
	if at < 0 || at >= len(r.cells) {
		return ""
	}
	return r.cells[at]
}

func (t *table) number(r row, at int) (float64, error) {
	if r.cell(at) == "" {
		return 0, t.Errorf(r.line, "%s is empty", t.header[at])
	}
	value, err := t.parse([]byte(r.cell(at)))
	if err != nil {
		return 0, t.Errorf(r.line, "%s: %w", t.header[at], err)
	}
	return value, nil
}

// id returns a vertex's name, which must be one that can be handed back unchanged.
func (t *table) id(r row, at int) (string, error) {
	id := r.cell(at)
	switch {
	case id == "":
		return "", t.Errorf(r.line, "%s is empty", t.header[at])
	case t.doubtful && !isASCII(id):
		return "", t.Errorf(r.line, "the file is not UTF-8 and its code page is unclear; "+
			"name it with --encoding (such as windows-1251, gbk or shift_jis), or save the file as UTF-8")
	}
	return id, nil
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII })
}
