package format

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// labelledMatrix is a square table whose header names the vertices. Its rows
// may start with those names too.
type labelledMatrix struct {
	*table
	labels []string // of the columns of costs
	skip   int      // cells before the costs in each row
}

// labelKey undoes what R does to a name to make a header of it.
func labelKey(label string) string {
	key := headerWord(problem.WholeID(label))
	if len(key) > 1 && (key[0] == 'x' || key[0] == 'v') && key[1]-'0' <= 9 {
		return key[1:]
	}
	return key
}

// findLabelledMatrix returns nil unless the text is such a matrix, or the top of one.
func findLabelledMatrix(text *Text) (found *labelledMatrix) {
	lines := strings.Count(text.asString(), "\n")
	eachTopRow(text, usualDelimiters+string(spaces), func(header row, body splitter) bool {
		cells := header.cells[:header.filled()]
		if len(cells) < 2 || lines > 3*len(cells)+2*topLines {
			return false
		}
		m := &labelledMatrix{table: &table{Text: text, delimiter: body.delimiter, headerLine: header.line, body: body}}
		m.semicolons = body.delimiter == ';'
		m.at[costColumn] = absent
		var rows []row
		for body.text != "" {
			r, err := body.next()
			if err != nil || len(rows) > len(cells) {
				return false
			}
			if r.filled() == 0 {
				continue
			}
			rows = append(rows, r)
			// Each top line of a bare matrix gets here, and must not cost a pass over the file.
			if !namesCorner(cells) && len(rows[0].cells) <= len(cells) && !mirrors(cells, rows, len(rows)-1) {
				return false
			}
		}
		if m.fits(cells, rows) {
			m.rows, found = rows, m
		}
		return found != nil
	})
	return found
}

func (m *labelledMatrix) fits(header []string, rows []row) bool {
	if len(rows) < 2 {
		return false
	}
	m.labels, m.skip = header[1:], 1
	if len(rows[0].cells) > len(header) && rows[0].filled() > len(header)-1 && header[0] != "" && len(rows) == len(header) {
		m.labels = header // R's write.table gives the row names no header
	}
	known := map[string]bool{}
	for _, label := range m.labels {
		known[labelKey(label)] = true
	}

	corner := len(m.labels) == len(header) || namesCorner(header)
	strangers := len(slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return known[labelKey(r.cell(0))] && r.cell(0) != "" }))
	if header[0] == "" && len(rows) > 2 && len(rows) != len(m.labels) && strangers <= 1 {
		return true // with a row or column too many, which read reports
	}
	if corner && strangers == 0 {
		costs := !slices.ContainsFunc(rows[0].cells[1:], func(cell string) bool { return hasLetter(cell) && !noLink(cell) && !decimal.MatchString(cell) })
		return len(rows) == len(m.labels) && (costs || header[0] == "") || len(rows) < len(m.labels) && costs && rows[0].cell(0) != rows[1].cell(0)
	}
	// Without names before the rows, only the zero diagonal tells it from a small table.
	m.labels, m.skip = header, 0
	for k := range rows {
		if !mirrors(header, rows, k) {
			return false
		}
	}
	return len(rows) == len(header) && len(rows) > 2 && !slices.Contains(header, "")
}

// namesCorner reports whether a header starts with no cost. Numbers alone could be a matrix without labels.
func namesCorner(header []string) bool {
	return header[0] == "" || !decimal.MatchString(header[0]) && !noLink(header[0])
}

// mirrors reports whether row k is full, is zero on the diagonal, and starts as the first row's column k does.
func mirrors(header []string, rows []row, k int) bool {
	r := rows[k]
	return strings.Trim(r.cell(k), "0.,") == "" && len(r.cells) >= len(header) && r.cell(0) == rows[0].cell(k)
}

func noLink(cell string) bool { return missing(cell) || isWord(cell, infiniteWords) }

// columnsOf returns for each row's vertex the position of its column.
func (m *labelledMatrix) columnsOf(names []string) ([]int, error) {
	if first, second, same := likeNames(names); same {
		return nil, m.Errorf(m.rows[second].line, "id %q is repeated; it is first on %s", names[second], m.place(m.rows[first].line))
	}
	exact, loose := map[string]int{}, map[string]int{}
	for k, label := range m.labels {
		exact[label], loose[labelKey(label)] = k, k
	}
	columnOf, taken := make([]int, len(names)), make([]bool, len(names))
	for v, name := range names {
		at, found := exact[name]
		if !found {
			at = loose[labelKey(name)]
		}
		if taken[at] {
			return nil, m.Errorf(m.rows[v].line, "the header does not tell the column of %q from another", name)
		}
		columnOf[v], taken[at] = m.skip+at, true
	}
	return columnOf, nil
}

func (m *labelledMatrix) read(ctx context.Context, options Options) (*problem.Spec, error) {
	n := len(m.labels)
	switch {
	case len(m.rows) != n:
		return nil, m.Errorf(m.rows[len(m.rows)-1].line, "the matrix has %d rows of %d and is not square; is the file cut off, or has it totals or remarks? "+
			"List other shapes as a table of links", len(m.rows), n)
	case n*n > problem.MaxCosts:
		return nil, m.Errorf(m.headerLine, "a matrix of %d vertices is beyond the limit of %d costs", n, problem.MaxCosts)
	case len(options.Columns) > 0 && options.NodesFile == "":
		return nil, m.Errorf(m.headerLine, "--column goes with a table of sites or links, but this is a matrix")
	}
	names := slices.Clone(m.labels)
	for v, r := range m.rows {
		if m.skip > 0 {
			names[v] = r.cell(0)
		}
		if m.doubtful && !isASCII(names[v]) {
			return nil, m.Errorf(r.line, "%w", errCodePage)
		}
	}
	columnOf, err := m.columnsOf(names)
	if err != nil {
		return nil, err
	}
	costs, err := m.costs(ctx, names, columnOf)
	if err != nil {
		return nil, err
	}
	spec := &problem.Spec{Labels: problem.NamedLabels(names), MinDegree: make([]int, n), Format: "matrix"}
	if row, err := symmetrize(spec, n, costs); err != nil {
		return nil, m.Errorf(m.rows[row].line, "%w", err)
	}
	setCosts(spec, n, func(u, v int) float64 { return costs[u*n+v] })
	m.noteCodePage(names)
	m.noteLikeNames(names)
	spec.Notices = append(spec.Notices, m.notices...)
	return spec, addNodes(ctx, spec, options)
}

// costs returns the entries by rows, with +Inf where there is no link.
func (m *labelledMatrix) costs(ctx context.Context, names []string, columnOf []int) ([]float64, error) {
	n := len(names)
	for _, r := range m.rows {
		for _, cell := range r.cells[m.skip:] {
			m.observe(cell)
		}
	}
	last := m.rows[n-1]
	if len(last.cells) < len(m.rows[0].cells) && len(last.cells) > 2 && len(m.rows[n-2].cells) == len(m.rows[0].cells) {
		return nil, m.Errorf(last.line, "the last row has only %d of %d fields; is the file cut off?", len(last.cells), len(m.rows[0].cells))
	}
	costs := make([]float64, n*n)
	for u, r := range m.rows {
		if r.filled() > m.skip+n || m.delimiter == spaces && len(r.cells) != m.skip+n {
			return nil, m.Errorf(r.line, "%d costs, but the header names %d vertices", r.filled()-m.skip, n)
		}
		for v, at := range columnOf {
			if u == v || noLink(r.cell(at)) {
				costs[u*n+v] = math.Inf(1)
				continue
			}
			cost, err := m.parse([]byte(r.cell(at)))
			if err != nil {
				return nil, m.Errorf(r.line, "the cost to %s: %w", strconv.Quote(names[v]), err)
			}
			costs[u*n+v] = cost
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return costs, nil
}

// addNodes gives vertices that are already named the roles and positions of --nodes.
func addNodes(ctx context.Context, spec *problem.Spec, options Options) error {
	nodes, columns, err := readNodes(ctx, options)
	if err != nil || columns == nil {
		return err
	}
	if err := columns.checkChoices(options, nil); err != nil {
		return fmt.Errorf("%s: %w", options.NodesFile, err)
	}
	n := len(spec.MinDegree)
	names := make([]string, n)
	for v := range names {
		names[v] = spec.Labels.ID(v)
	}
	find, rowOf := nodes.Labels.FinderFor(len(nodes.MinDegree), slices.Values(names)), make([]int, n)
	for v, name := range names {
		at, found := find(name)
		if !found {
			return fmt.Errorf("%s: it has no row for the id %q", options.NodesFile, name)
		}
		rowOf[v] = at
	}
	for at := range nodes.MinDegree {
		if len(nodes.MinDegree) > n && !slices.Contains(rowOf, at) {
			return fmt.Errorf("%s: the id %q has no costs in the instance", options.NodesFile, nodes.Labels.ID(at))
		}
	}
	spec.MinDegree, spec.MaxDegree, spec.Display = picked(nodes.MinDegree, rowOf), picked(nodes.MaxDegree, rowOf), picked(nodes.Display, rowOf)
	spec.Metric, spec.Reading, spec.Notices = nodes.Metric, nodes.Reading, append(spec.Notices, nodes.Notices...)
	return nil
}

func picked[T int | geometry.Point](values []T, positions []int) (result []T) {
	for _, at := range positions[:min(len(values), len(positions))] {
		result = append(result, values[at])
	}
	return result
}
