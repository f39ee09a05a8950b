package simplex

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/reuse"
)

// leastPivot is the size below which a basis is taken for singular.
const leastPivot = 1e-9

// factorizer builds an inverse: column singletons first, then row singletons,
// and then the nucleus that is left.
type factorizer struct {
	*inverse
	matrix *matrix

	// A count is the live entries of a live row or column, and otherwise gone.
	rowCount, columnCount []int32
	queue                 []int32
	nucleus               nucleus
	placeOfVariable       []int32
}

const gone = -1

// unlessGone returns 1, or 0 for gone, without a branch.
func unlessGone(count int32) int32 { return 1 + count>>31 }

// factor inverts the basis. If that is singular it makes it regular, by taking
// variables out and rows' own variables in.
func (f *factorizer) factor(basic []bool) {
	for {
		f.begin(basic)
		f.columnSingletons()
		f.rowSingletons()
		f.nucleus.eliminate(f)
		if changed := f.mend(basic); !changed {
			break
		}
	}
	f.finish()
}

func (f *factorizer) begin(basic []bool) {
	f.rows = len(f.matrix.rows.spans)
	f.rowAt, f.variable, f.pivots = f.rowAt[:0], f.variable[:0], f.pivots[:0]
	f.lColumns.reset()
	f.uRows.reset()
	f.etas.reset()
	f.rowCount = reuse.Zeroed(f.rowCount, f.rows)
	f.columnCount = reuse.Zeroed(f.columnCount, len(basic))
	f.queue = f.queue[:0]
	for j, in := range basic {
		f.columnCount[j] = gone
		if in {
			f.columnCount[j] = int32(len(f.matrix.columns.at(int32(j))))
		}
		if f.columnCount[j] == 1 {
			f.queue = append(f.queue, int32(j))
		}
	}
}

// pivot gives the next place to a row and a column. Their entries of L and U
// are those that were appended since the last one.
func (f *factorizer) pivot(row, column int32, value float64) {
	f.rowAt = append(f.rowAt, row)
	f.variable = append(f.variable, column)
	f.pivots = append(f.pivots, 1/value)
	f.rowCount[row], f.columnCount[column] = gone, gone
	f.lColumns.seal()
	f.uRows.seal()
}

func firstLive(entries []entry, counts []int32) entry {
	for _, e := range entries {
		if counts[e.index] >= 0 {
			return e
		}
	}
	return entry{}
}

// countDown takes an entry from a row or column, and queues that once it is a singleton.
func (f *factorizer) countDown(counts []int32, line int32) {
	counts[line]--
	if counts[line] == 1 {
		f.queue = append(f.queue, line)
	}
}

func (f *factorizer) columnSingletons() {
	counts := f.columnCount
	for next := 0; next < len(f.queue); next++ {
		column := f.queue[next]
		pivot := firstLive(f.matrix.columns.at(column), f.rowCount)
		if math.Abs(pivot.value) < leastPivot {
			continue
		}
		for _, e := range f.matrix.rows.at(pivot.index) {
			if counts[e.index] > 0 && e.index != column {
				f.uRows.add(e.index, e.value)
				f.countDown(counts, e.index)
			}
		}
		f.pivot(pivot.index, column, pivot.value)
	}
}

func (f *factorizer) rowSingletons() {
	counts := f.rowCount
	for column, count := range f.columnCount {
		if count > 0 {
			for _, e := range f.matrix.columns.at(int32(column)) {
				counts[e.index] += unlessGone(counts[e.index])
			}
		}
	}
	f.queue = f.queue[:0]
	for row, count := range counts {
		if count == 1 {
			f.queue = append(f.queue, int32(row))
		}
	}
	for next := 0; next < len(f.queue); next++ {
		row := f.queue[next]
		pivot := firstLive(f.matrix.rows.at(row), f.columnCount)
		if math.Abs(pivot.value) < leastPivot {
			continue
		}
		for _, e := range f.matrix.columns.at(pivot.index) {
			if counts[e.index] > 0 && e.index != row {
				f.lColumns.add(e.index, e.value/pivot.value)
				f.countDown(counts, e.index)
			}
		}
		f.pivot(row, pivot.index, pivot.value)
	}
}

// mend changes the basis where rows or columns got no pivot, and reports whether any did not.
func (f *factorizer) mend(basic []bool) (changed bool) {
	for column, count := range f.columnCount {
		if count != gone {
			basic[column], changed = false, true
		}
	}
	for row, count := range f.rowCount {
		if count != gone {
			basic[f.matrix.logical(int32(row))], changed = true, true
		}
	}
	return changed
}

// finish renumbers the entries by place.
func (f *factorizer) finish() {
	f.placeOf = reuse.Zeroed(f.placeOf, f.rows)
	f.placeOfVariable = reuse.Zeroed(f.placeOfVariable, len(f.columnCount))
	for place := range int32(f.rows) {
		f.placeOf[f.rowAt[place]], f.placeOfVariable[f.variable[place]] = place, place
	}
	for k, e := range f.lColumns.entries {
		f.lColumns.entries[k].index = f.placeOf[e.index]
	}
	for k, e := range f.uRows.entries {
		f.uRows.entries[k].index = f.placeOfVariable[e.index]
	}
	f.lRows.transpose(&f.lColumns, f.rows)
	f.uColumns.transpose(&f.uRows, f.rows)
	f.uSize = len(f.uRows.entries)
	if len(f.ones) < f.rows {
		f.ones = slices.Repeat([]float64{1}, 2*f.rows)
	}
}
