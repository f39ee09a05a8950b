package simplex

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/reuse"
)

const (
	// A pivot is at least pivotThreshold times the largest entry of its row.
	pivotThreshold = 0.1
	// The search for a pivot ends after so many rows and columns, as Zlatev's does.
	searchedLines = 3
)

// nucleus is Gaussian elimination by the rule of Markowitz. It has its own
// numbers for the rows and columns that are left.
type nucleus struct {
	rowID, columnID []int32
	local           []int32 // by variable
	rows            [][]entry
	columns         [][]int32

	rowQueue, columnQueue buckets
	pivotRow              []float64 // by column
	met                   []int32   // by column: the last stamp at which an updated row had it
	stamp                 int32
}

func (n *nucleus) eliminate(f *factorizer) {
	n.load(f)
	for {
		row, column := n.choose()
		if row < 0 {
			return
		}
		n.pivot(f, row, column)
	}
}

func (n *nucleus) load(f *factorizer) {
	n.rowID = n.rowID[:0]
	n.columnID = n.columnID[:0]
	n.local = reuse.Zeroed(n.local, len(f.columnCount))
	for column, count := range f.columnCount {
		if count > 0 {
			n.local[column] = int32(len(n.columnID))
			n.columnID = append(n.columnID, int32(column))
		}
	}
	for row, count := range f.rowCount {
		if count > 0 {
			n.rowID = append(n.rowID, int32(row))
		}
	}
	height, width := len(n.rowID), len(n.columnID)
	n.rows = append(n.rows, make([][]entry, max(0, height-len(n.rows)))...)
	n.columns = append(n.columns, make([][]int32, max(0, width-len(n.columns)))...)
	for j := range width {
		n.columns[j] = n.columns[j][:0]
	}
	n.rowQueue.reset(height, max(height, width))
	n.columnQueue.reset(width, max(height, width))
	for i, id := range n.rowID {
		row := n.rows[i][:0]
		for _, e := range f.matrix.rows.at(id) {
			if f.columnCount[e.index] > 0 {
				j := n.local[e.index]
				row = append(row, entry{index: j, value: e.value})
				n.columns[j] = append(n.columns[j], int32(i))
			}
		}
		n.rows[i] = row
		n.rowQueue.insert(int32(i), len(row))
	}
	for j := range width {
		n.columnQueue.insert(int32(j), len(n.columns[j]))
	}
	n.pivotRow, n.met, n.stamp = reuse.Zeroed(n.pivotRow, width), reuse.Zeroed(n.met, width), 0
}

// leastIn returns the least size of a pivot in a row.
func leastIn(row []entry) float64 {
	largest := 0.0
	for _, e := range row {
		if size := math.Abs(e.value); size > largest {
			largest = size
		}
	}
	return max(leastPivot, pivotThreshold*largest)
}

func position(row []entry, column int32) (at int) {
	for row[at].index != column {
		at++
	}
	return at
}

// choose returns a stable pivot that causes little fill, or -1 if there is none.
func (n *nucleus) choose() (row, column int32) {
	row, column = -1, -1
	least, searched := math.MaxInt, 0
	enough := func(count int) bool { return least <= (count-1)*(count-1) || row >= 0 && searched >= searchedLines }
	for count := 1; count < len(n.rowQueue.first) && !enough(count); count++ {
		for j := n.columnQueue.first[count]; j >= 0 && !enough(count); j = n.columnQueue.next[j] {
			searched++
			for _, i := range n.columns[j] {
				entries := n.rows[i]
				if fill := (count - 1) * (len(entries) - 1); fill < least && math.Abs(entries[position(entries, j)].value) >= leastIn(entries) {
					row, column, least = i, j, fill
				}
			}
		}
		for i := n.rowQueue.first[count]; i >= 0 && !enough(count); i = n.rowQueue.next[i] {
			searched++
			floor := leastIn(n.rows[i])
			for _, e := range n.rows[i] {
				if fill := (count - 1) * (len(n.columns[e.index]) - 1); fill < least && math.Abs(e.value) >= floor {
					row, column, least = i, e.index, fill
				}
			}
		}
	}
	return row, column
}

// takeOut removes a row's entry in a column, and returns it.
func (n *nucleus) takeOut(row, column int32) float64 {
	entries := n.rows[row]
	at, last := position(entries, column), len(entries)-1
	value := entries[at].value
	entries[at], n.rows[row] = entries[last], entries[:last]
	return value
}

func (n *nucleus) forget(row, column int32) {
	rows := n.columns[column]
	last := len(rows) - 1
	rows[slices.Index(rows, row)], n.columns[column] = rows[last], rows[:last]
}

func (n *nucleus) pivot(f *factorizer, row, column int32) {
	value := n.takeOut(row, column)
	n.rowQueue.remove(row)
	n.columnQueue.remove(column)
	for _, e := range n.rows[row] {
		n.pivotRow[e.index] = e.value
		n.forget(row, e.index)
		f.uRows.add(n.columnID[e.index], e.value)
	}
	for _, i := range n.columns[column] {
		if i == row {
			continue
		}
		factor := n.takeOut(i, column) / value
		f.lColumns.add(n.rowID[i], factor)
		n.subtract(i, factor, n.rows[row])
		n.rowQueue.move(i, len(n.rows[i]))
		f.work += len(n.rows[i])
	}
	for _, e := range n.rows[row] {
		n.pivotRow[e.index] = 0
		n.columnQueue.move(e.index, len(n.columns[e.index]))
	}
	f.pivot(n.rowID[row], n.columnID[column], value)
}

// subtract takes a multiple of the pivot row from row i.
func (n *nucleus) subtract(i int32, factor float64, pivotRow []entry) {
	if len(pivotRow) == 0 {
		return
	}
	n.stamp++
	row := n.rows[i]
	for at := len(row) - 1; at >= 0; at-- {
		e := &row[at]
		if n.pivotRow[e.index] == 0 {
			continue
		}
		n.met[e.index] = n.stamp
		e.value -= factor * n.pivotRow[e.index]
		if math.Abs(e.value) < tiny {
			n.forget(i, e.index)
			*e, row = row[len(row)-1], row[:len(row)-1]
		}
	}
	for _, e := range pivotRow {
		if n.met[e.index] != n.stamp {
			row = append(row, entry{index: e.index, value: -factor * e.value})
			n.columns[e.index] = append(n.columns[e.index], i)
		}
	}
	n.rows[i] = row
}

// buckets sorts rows or columns by their counts, in linked lists.
type buckets struct{ first, next, previous, count []int32 }

func (b *buckets) reset(items, most int) {
	b.next = reuse.Zeroed(b.next, items)
	b.previous = reuse.Zeroed(b.previous, items)
	b.count = reuse.Zeroed(b.count, items)
	b.first = reuse.Zeroed(b.first, most+1)
	for k := range b.first {
		b.first[k] = -1
	}
}

func (b *buckets) insert(item int32, count int) {
	head := b.first[count]
	b.first[count], b.next[item], b.previous[item], b.count[item] = item, head, -1, int32(count)
	if head >= 0 {
		b.previous[head] = item
	}
}

func (b *buckets) remove(item int32) {
	next, previous := b.next[item], b.previous[item]
	if next >= 0 {
		b.previous[next] = previous
	}
	if previous >= 0 {
		b.next[previous] = next
	} else {
		b.first[b.count[item]] = next
	}
}

func (b *buckets) move(item int32, count int) {
	if int32(count) != b.count[item] {
		b.remove(item)
		b.insert(item, count)
	}
}
