package meaning

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// matrix is a table of costs whose header names vertices. Its rows may start with
// names too, which need not be the same ones.
type matrix struct {
	*grid
	labels []string // of the columns of costs
	skip   int      // cells before the costs in each row
	named  bool     // the last of those cells is the row's name
}

// labelKey undoes what R does to a name to make a header of it.
func labelKey(label string) string {
	key := headerWord(problem.WholeID(label))
	if len(key) > 1 && (key[0] == 'x' || key[0] == 'v') && key[1]-'0' <= 9 {
		return key[1:]
	}
	return key
}

// findMatrix returns nil unless the sheet is a square matrix with labels, or the top of
// one. If lax, it also takes other shapes, which a table of sites could be mistaken for.
func (r *Reader) findMatrix(s *table.Sheet, lax bool) (found *matrix) {
	start := s.Rows(',')
	lines := start.Left()
	asked := r.Format == "matrix" && s.Typed() || r.NodesFile != "" && r.Format != "matrix"
	s.EachTopRow(anyDelimiter, func(_, header table.Row, body table.Cursor) bool {
		if s.Layer != table.NoLayer || header.Filled() < 2 || !lax && lines > 3*header.Filled()+2*table.TopLines {
			return false
		}
		m := &matrix{grid: &grid{Sheet: s, headerLine: header.Line, body: body, Notation: textfile.Notation{Semicolons: body.Delimiter == ';'}}}
		cells := m.gather(header, lax)
		if cells != nil && (m.fitsSquare(cells) || lax && m.fitsOblong(cells, asked)) {
			found = m
		}
		return found != nil
	})
	mayBeBare := s.Typed() && s.Layer == table.NoLayer && (r.Format == "matrix" || r.Format == "triangle")
	if found == nil && mayBeBare {
		return bareMatrix(s)
	}
	return found
}

// gather loads the rows, and returns the header from its corner on, without a column
// of totals. It returns nil as soon as the rows cannot be a matrix's.
func (m *matrix) gather(header table.Row, lax bool) []string {
	var cells []string
	for m.body.More() {
		r, err := m.body.Next()
		if err != nil || !lax && len(m.rows) > len(header.Cells)+table.TopLines {
			return nil
		} else if r.Filled() == 0 {
			continue
		}
		m.rows = append(m.rows, r)
		if cells == nil {
			for header.Cell(m.skip) == "" && r.Cell(m.skip) == "" {
				m.skip++
			}
			cells = header.Cells[min(m.skip, header.Filled()):header.Filled()]
		}
		// Each top line of a file gets here, and must not cost a pass over it.
		bare := len(cells) < 2 || !namesCorner(cells) && len(m.rows[0].Cells) <= len(header.Cells) && !m.mirrors(cells, len(m.rows)-1)
		startsWithWords := lax && len(m.rows) == 1 && header.Cell(m.skip) != "" && !holdsCosts(r.From(m.skip+1))
		if bare && (len(m.rows) <= len(cells) || len(cells) < 2) || startsWithWords {
			return nil
		}
	}
	if len(m.rows) < 2 {
		return nil
	}
	m.rows = m.rows[:len(m.rows)-footnotes(m.rows, true)]
	if last := m.rows[len(m.rows)-1]; isSummary(last.Cell(m.skip)) {
		m.rows = m.rows[:len(m.rows)-1]
		m.notef("ignored the matrix's row %q, as totals or remarks", last.Cell(m.skip))
	}
	if last := len(cells) - 1; isSummary(cells[last]) {
		m.notef("ignored the matrix's column %q, as totals or remarks", cells[last])
		cells = cells[:last]
		for k, r := range m.rows {
			m.rows[k].Cells = r.Cells[:min(len(r.Cells), m.skip+last)]
		}
	}
	if len(m.rows) < 2 || len(cells) < 2 {
		return nil
	}
	return cells
}

func holdsCosts(r table.Row) bool {
	for at, cell := range r.Cells {
		isWord := r.Detail(at).Kind == table.Text && textfile.HasLetter(cell)
		if isWord && !textfile.Endless(cell) && !textfile.Decimal.MatchString(cell) {
			return false
		}
	}
	return true
}

// keys returns the set of the labels' keys.
func keys(labels []string) map[string]bool {
	known := make(map[string]bool, len(labels))
	for _, label := range labels {
		known[labelKey(label)] = label != ""
	}
	return known
}

// strangers returns the names that are not among the others.
func strangers(names, others []string) []string {
	known := keys(others)
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return known[labelKey(name)] })
}

// rowNames returns the names before the rows, as they are displayed if that is how the header has them.
func (m *matrix) rowNames(at int) []string {
	names, known := m.cells(at), keys(m.labels)
	for k, r := range m.rows {
		if shown := r.Detail(at).Shown; shown != "" && !known[labelKey(names[k])] && known[labelKey(shown)] {
			names[k] = shown
		}
	}
	return names
}

func (m *matrix) fitsSquare(header []string) bool {
	first, rows := m.rows[0].From(m.skip), len(m.rows)
	m.labels = header[1:]
	if len(first.Cells) > len(header) && first.Filled() > len(header)-1 && header[0] != "" && rows == len(header) {
		m.labels = header // R's write.table gives the row names no header
	}
	n := len(m.labels)
	odd := len(strangers(m.rowNames(m.skip), m.labels))
	corner := len(m.labels) == len(header) || namesCorner(header)
	numbers := holdsCosts(first.From(1))
	// One odd name is a mileage chart, or a fault that readMatrix reports.
	blankCorner := header[0] == "" && rows > 2 && odd <= 1
	misspelt := corner && numbers && rows == n && rows > 2 && odd == 1
	square := rows == n && (numbers || header[0] == "")
	top := rows < n && numbers && first.Cell(0) != m.rows[1].Cell(m.skip)
	sameNames := corner && odd == 0 && (square || top)
	if blankCorner || misspelt || sameNames {
		m.skip++
		m.named = true
		return true
	}
	// Without names before the rows, only the zero diagonal tells it from a small table.
	m.labels = header
	for k := range m.rows {
		if !m.mirrors(header, k) {
			return false
		}
	}
	return rows == len(header) && rows > 2 && !slices.Contains(header, "")
}

var sitesCorner = regexp.MustCompile(`(?i)^$|(sites?|customers?|clients?|from)\W+(hubs?|to)|^row labels$`)

// fitsOblong recognises sites by hubs. Unless the hubs have rows too, the corner or the user must say so.
func (m *matrix) fitsOblong(header []string, asked bool) bool {
	m.labels = header[1:]
	names := m.rowNames(m.skip)
	odd := len(strangers(m.labels, names))
	if !namesCorner(header) || slices.Contains(m.labels, "") || slices.Contains(names, "") {
		return false
	}
	isColumnName := func(label string) bool {
		return len(label) > 1 && !strings.ContainsAny(label, "0123456789") && namesPurpose(label)
	}
	saidSo := asked && !looksNumeric(names[0]) || sitesCorner.MatchString(header[0])
	likeTable := !asked && header[0] == "" && slices.ContainsFunc(m.labels, isColumnName)
	if odd > 0 && (odd < len(m.labels) || !saidSo || likeTable) {
		return false
	}
	if slices.ContainsFunc(m.rows, func(r table.Row) bool { return !holdsCosts(r.From(m.skip + 1)) }) {
		return false
	}
	m.skip++
	m.named = true
	return true
}

// bareMatrix numbers the rows of a sheet that holds only costs, below any title.
func bareMatrix(s *table.Sheet) *matrix {
	m := &matrix{grid: &grid{Sheet: s}, skip: math.MaxInt}
	for body := s.Rows(0); body.More(); {
		if r, _ := body.Next(); len(m.rows) > 0 || holdsCosts(r) {
			m.rows = append(m.rows, r)
			m.skip = min(m.skip, slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" }))
		}
	}
	m.rows = m.rows[:len(m.rows)-footnotes(m.rows, false)]
	width := 0
	for _, r := range m.rows {
		width = max(width, r.Filled()-m.skip)
	}
	for v := range width {
		m.labels = append(m.labels, strconv.Itoa(v+1))
	}
	if width < 2 {
		return nil
	}
	return m
}

// namesCorner reports whether a header starts with no cost. Numbers alone could be a matrix without labels.
func namesCorner(header []string) bool {
	return header[0] == "" || !textfile.Decimal.MatchString(header[0]) && !textfile.Endless(header[0])
}

// mirrors reports whether row k is full, is zero on the diagonal, and starts as the first row's column k does.
func (m *matrix) mirrors(header []string, k int) bool {
	r := m.rows[k].From(m.skip)
	zeroDiagonal := strings.Trim(r.Cell(k), "0.,") == ""
	full := len(r.Cells) >= len(header) || m.Typed()
	return zeroDiagonal && full && r.Cell(0) == m.rows[0].Cell(m.skip+k)
}
