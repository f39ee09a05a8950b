package meaning

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/mdfmst/mdfmst/internal/files/costs"
	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// readMatrix reads a square matrix, a mileage chart, or a table of sites by hubs.
func (r *Reader) readMatrix(ctx context.Context, m *matrix) (*plan.Plan, error) {
	names, err := m.checkedNames()
	if err != nil {
		return nil, err
	}
	spec := &problem.Spec{Format: "matrix"}
	all, rowOf, columnOf, err := m.vertices(names)
	if err != nil {
		return nil, err
	}
	spec.Labels, spec.Vertices = problem.NamedLabels(all), make([]problem.Vertex, len(all))
	m.learnEntries()
	m.noteHiddenRows()
	if len(all) <= len(m.labels)+1 && len(all) <= len(names)+1 {
		err = m.readSquare(ctx, spec, rowOf, columnOf)
	} else {
		err = m.readOblong(ctx, spec, rowOf, columnOf)
	}
	if err != nil {
		return nil, err
	}
	if len(names) > len(m.labels) || len(all) > len(names)+1 {
		for _, v := range columnOf {
			spec.Vertices[v].Min = problem.UnsetDegree
		}
		m.notef("the matrix is not square, and was read as sites by hubs, with a hub for each of its %d columns", len(columnOf))
	}
	if len(all) > len(names)+1 {
		m.notef("the hubs have no rows, so no two of them can be linked; add such rows, or give the backbone with {--require}")
	}
	m.noteCodePage(all)
	m.noteLikeNames(all)
	spec.Notices = append(spec.Notices, m.notices...)
	p := plan.New(spec, m.File())
	return p, r.AddNodes(ctx, p)
}

// checkedNames returns the rows' names, which must fit the header's.
func (m *matrix) checkedNames() ([]string, error) {
	n, last, names := len(m.labels), m.rows[len(m.rows)-1], m.labels
	if m.named {
		names = m.rowNames(m.skip - 1)
	}
	oddRows, oddColumns := strangers(names, m.labels), strangers(m.labels, names)
	lacksRows := len(oddColumns) > len(oddRows) && len(oddColumns) < n
	endsInRemark := len(oddRows) == 1 && len(oddColumns) == 0 && !holdsCosts(last.From(m.skip))
	switch {
	case len(names) != len(m.rows) || lacksRows || endsInRemark:
		return nil, m.Errorf(last.Line, "the matrix has %d rows of %d and is not square; is the file cut off, or has it totals or remarks? "+
			"A table of sites by hubs has a column for each hub", len(m.rows), n)
	case n*max(n, len(names)) > problem.MaxCosts:
		return nil, m.Errorf(m.headerLine, "a matrix of %d by %d is beyond the limit of %d costs", len(names), n, problem.MaxCosts)
	case len(oddRows) == 1 && len(oddColumns) == 1 && !m.isChart(names):
		line := m.rows[slices.Index(names, oddRows[0])].Line
		return nil, m.Errorf(line, "the row %q has no column, and the column %q has no row; is one of them misspelt?", oddRows[0], oddColumns[0])
	}
	for k, r := range m.rows[:len(names)*min(1, m.skip)] {
		if _, err := m.id(r, m.skip-1); m.named && err != nil || m.Doubtful && !textfile.IsASCII(names[k]) {
			return nil, cmp.Or(err, m.Errorf(r.Line, "%w", textfile.ErrCodePage))
		}
	}
	if first, second, same := likeNames(names); same {
		return nil, m.Errorf(m.rows[second].Line, "id %q is repeated; it is first on %s", names[second], m.Place(m.rows[first].Line))
	}
	return names, nil
}

// isChart recognises a mileage chart: a triangle whose rows lack the first name and whose columns lack the last, or the reverse.
func (m *matrix) isChart(names []string) bool {
	same := func(a, b string) bool { return labelKey(a) == labelKey(b) }
	return slices.EqualFunc(names[:len(names)-1], m.labels[1:], same) || slices.EqualFunc(names[1:], m.labels[:len(m.labels)-1], same)
}

// vertices lists the names of the rows, and those of any columns without one, and returns the vertex of each.
func (m *matrix) vertices(names []string) (all []string, rowOf, columnOf []int, err error) {
	rowless, first := strangers(m.labels, names), 0
	all = slices.Concat(names, rowless)
	if len(rowless) > 0 && rowless[0] == m.labels[0] {
		all, first = slices.Concat(rowless, names), len(rowless)
	}
	exact, loose := map[string]int{}, map[string]int{}
	for v, name := range all {
		exact[name], loose[labelKey(name)] = v, v
	}
	for k := range names {
		rowOf = append(rowOf, first+k)
	}
	taken := make([]bool, len(all))
	for _, label := range m.labels {
		v, found := exact[label]
		if !found {
			v = loose[labelKey(label)]
		}
		if taken[v] || label == "" {
			return nil, nil, nil, m.Errorf(m.headerLine, "the header does not tell the column of %q from another", all[v])
		}
		columnOf = append(columnOf, v)
		taken[v] = true
	}
	return all, rowOf, columnOf, nil
}

func (m *matrix) learnEntries() {
	m.headings = make([]heading, m.skip+len(m.labels))
	columns := make([]int, len(m.labels))
	for k, label := range m.labels {
		m.headings[m.skip+k].title, columns[k] = "the cost to "+strconv.Quote(label), m.skip+k
	}
	m.learnCosts(columns...)
}

// eachEntry visits the costs, but for the diagonal's and those that stand for no link.
func (m *matrix) eachEntry(ctx context.Context, rowOf, columnOf []int, visit func(u, v int, cost float64)) error {
	n, full := len(m.labels), len(m.rows[0].Cells)
	last := m.rows[len(m.rows)-1]
	endsShort := !m.Typed() && len(last.Cells) < full && len(last.Cells) > 2
	if endsShort && len(m.rows[len(m.rows)-2].Cells) == full {
		return m.Errorf(last.Line, "the last row has only %d of %d fields; is the file cut off?", len(last.Cells), full)
	}
	for k, r := range m.rows {
		if r.Filled() > m.skip+n || m.body.Delimiter == table.Spaces && len(r.Cells) != m.skip+n {
			return m.Errorf(r.Line, "%d costs, but the header names %d vertices", r.Filled()-m.skip, n)
		}
		for at, v := range columnOf {
			if rowOf[k] == v || textfile.Endless(r.Cell(m.skip+at)) {
				continue
			}
			cost, err := m.number(r, m.skip+at)
			if err != nil {
				return err
			}
			visit(rowOf[k], v, cost)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

func (m *matrix) readSquare(ctx context.Context, spec *problem.Spec, rowOf, columnOf []int) error {
	n := len(spec.Vertices)
	entries := slices.Repeat([]float64{math.Inf(1)}, n*n)
	if err := m.eachEntry(ctx, rowOf, columnOf, func(u, v int, cost float64) { entries[u*n+v] = cost }); err != nil {
		return err
	}
	// A vertex without a row or without a column has its costs one way only.
	for v := range n {
		noRow, noColumn := !slices.Contains(rowOf, v), !slices.Contains(columnOf, v)
		for u := 0; u < n && (noRow || noColumn); u++ {
			entries[u*n+v] = min(entries[u*n+v], entries[v*n+u])
			entries[v*n+u] = entries[u*n+v]
		}
	}
	if len(rowOf) == len(columnOf) && len(rowOf) < n {
		mirrorGaps(entries, n)
	}
	if v, err := costs.Symmetrize(spec, n, entries); err != nil {
		return m.Errorf(m.rows[max(0, slices.Index(rowOf, v))].Line, "%w", err)
	}
	costs.Set(spec, n, func(u, v int) float64 { return entries[u*n+v] })
	return nil
}

// mirrorGaps fills the missing entries from across the diagonal.
func mirrorGaps(entries []float64, n int) {
	for at, cost := range entries {
		if math.IsInf(cost, 1) {
			entries[at] = entries[at%n*n+at/n]
		}
	}
}

func (m *matrix) readOblong(ctx context.Context, spec *problem.Spec, rowOf, columnOf []int) error {
	var lines []int
	err := m.eachEntry(ctx, rowOf, columnOf, func(u, v int, cost float64) {
		spec.Edges = append(spec.Edges, graph.Edge{U: int32(u), V: int32(v), Cost: cost})
		lines = append(lines, m.rows[u-rowOf[0]].Line)
	})
	m.mergeDirections(spec, func(k int) int { return lines[k] })
	return err
}
