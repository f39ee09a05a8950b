package tsplib

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/files/costs"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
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
// diagonal may hold anything, since it often stands for infinity. If gaps are
// allowed, words such as inf and NA give +Inf.
func (s *scanner) readMatrix(spec *problem.Spec, l layout, n int, gaps bool) func(u, v int) float64 {
	total := l.size(n)
	if total > problem.MaxCosts {
		s.fail("a matrix of %d vertices is beyond the limit of %d costs", n, problem.MaxCosts)
		return nil
	}
	entries := make([]float64, 0, min(total, len(s.Data)/2+1))
	origin, starts := make([]int, n), make([]int, n) // where column 0 of each row would be; its end in the text
	for row := range n {
		from, to := l.columns(row, n)
		origin[row] = len(entries) - from
		for column := from; column < to; column++ {
			if !s.peekLine() || !s.numeric() && s.atKeyword() {
				s.fail("the matrix ends after %d of the %d numbers that %d vertices need; is the file cut off?", len(entries), total, n)
				return nil
			}
			cost := math.Inf(1)
			if token := s.field(); row != column && (!gaps || token[0]-'0' <= 9 || !textfile.Endless(string(token))) {
				cost = s.number(token, "cost")
			}
			entries = append(entries, cost)
		}
		starts[row] = s.start
	}
	if s.more() {
		s.fail("the matrix has more than the %d numbers that %d vertices need", total, n)
	}
	if l.full && s.err == nil {
		if row, err := costs.Symmetrize(spec, n, entries); err != nil {
			s.start = starts[row]
			s.check(err)
		}
	}
	if l.lower {
		return func(u, v int) float64 { return entries[origin[v]+u] }
	}
	return func(u, v int) float64 { return entries[origin[u]+v] }
}
