package format

import (
	"bytes"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// layout is the order in which a symmetric matrix is listed.
type layout struct {
	full     bool
	lower    bool // each row runs up to the diagonal rather than from it
	diagonal bool
}

// A triangle by columns is the other triangle by rows.
var layouts = map[string]layout{
	"FULL_MATRIX": {full: true, diagonal: true},
	"UPPER_ROW":   {}, "LOWER_COL": {},
	"LOWER_ROW": {lower: true}, "UPPER_COL": {lower: true},
	"UPPER_DIAG_ROW": {diagonal: true}, "LOWER_DIAG_COL": {diagonal: true},
	"LOWER_DIAG_ROW": {lower: true, diagonal: true}, "UPPER_DIAG_COL": {lower: true, diagonal: true},
}

func (l layout) size(n int) int {
	switch {
	case l.full:
		return n * n
	case l.diagonal:
		return n * (n + 1) / 2
	}
	return n * (n - 1) / 2
}

// order returns the n for which the layout has so many entries, or 0.
func (l layout) order(entries int) int {
	for n := 1; l.size(n) <= entries; n++ {
		if l.size(n) == entries {
			return n
		}
	}
	return 0
}

func (l layout) columns(row, n int) (from, to int) {
	skip := 1
	if l.diagonal {
		skip = 0
	}
	switch {
	case l.full:
		return 0, n
	case l.lower:
		return 0, row + 1 - skip
	}
	return row + skip, n
}

// readMatrix reads the entries for n vertices, and returns their lookup. The
// diagonal may hold anything, since it often stands for infinity.
func (s *scanner) readMatrix(l layout, n int) func(u, v int) float64 {
	total := l.size(n)
	if total > problem.MaxCosts {
		s.fail("a matrix of %d vertices is beyond the limit of %d costs", n, problem.MaxCosts)
		return nil
	}
	costs := make([]float64, 0, min(total, len(s.Data)/2+1))
	origin := make([]int, n) // where column 0 of each row would be
	for row := range n {
		from, to := l.columns(row, n)
		origin[row] = len(costs) - from
		for column := from; column < to; column++ {
			if !s.peekLine() || !s.numeric() && s.atKeyword() {
				s.fail("the matrix ends after %d of the %d numbers that %d vertices need; is the file cut off?", len(costs), total, n)
				return nil
			}
			cost := 0.0
			if token := s.field(); row != column {
				cost = s.number(token, "cost")
			}
			if l.full && column < row && cost != costs[origin[column]+row] {
				s.fail("asymmetric costs are not supported: row %d, column %d holds %v, but row %d, column %d holds %v",
					row+1, column+1, cost, column+1, row+1, costs[origin[column]+row])
			}
			costs = append(costs, cost)
		}
	}
	if s.more() {
		s.fail("the matrix has more than the %d numbers that %d vertices need", total, n)
	}
	if l.lower {
		return func(u, v int) float64 { return costs[origin[v]+u] }
	}
	return func(u, v int) float64 { return costs[origin[u]+v] }
}

// countNumbers counts the fields from here on, and returns to where it was.
func (s *scanner) countNumbers() (count int) {
	at := s.at
	for ; s.peekLine(); count++ {
		s.field()
	}
	s.at = at
	return count
}

// readBareMatrix reads a matrix without a header, wrapped anywhere.
func readBareMatrix(l layout, shape string) func(*scanner) *problem.Spec {
	return func(s *scanner) *problem.Spec {
		if s.separator[','] && oneCommaALine(s.Data) {
			s.separator[','] = false
			s.observeAll()
		}
		spec := &problem.Spec{Notices: s.skipTitle(), Labels: problem.Labels{Base: 1}}
		count := s.countNumbers()
		n := l.order(count)
		if n == 0 || count == 0 {
			s.fail("%s cannot fill %s; is the file cut off?", problem.Count(count, "number"), shape)
			return nil
		}
		spec.Pair, spec.MinDegree = s.readMatrix(l, n), make([]int, n)
		return spec
	}
}

// readCoordinates reads pairs `x y` without a header, wrapped anywhere.
func readCoordinates(s *scanner) *problem.Spec {
	spec := &problem.Spec{Notices: s.skipTitle(), Labels: problem.Labels{Base: 1}, Metric: geometry.Rounded}
	for s.peekLine() {
		point := geometry.Point{X: s.number(s.field(), "coordinate")}
		if !s.peekLine() {
			s.fail("the last point has no y coordinate; is the file cut off?")
			return nil
		}
		point.Y = s.number(s.field(), "coordinate")
		if spec.Points = append(spec.Points, point); len(spec.Points) > problem.MaxVertices {
			s.fail("the points are beyond the limit of %d", problem.MaxVertices)
		}
	}
	spec.MinDegree = make([]int, len(spec.Points))
	return spec
}

// oneCommaALine recognises a column of numbers with decimal commas.
func oneCommaALine(data []byte) bool {
	for line := range bytes.Lines(data) {
		if bytes.Count(line, []byte{','}) > 1 {
			return false
		}
	}
	return bytes.Count(data, []byte{','}) > 2
}
