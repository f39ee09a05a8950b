package simplex

import (
	"math"
	"math/bits"

	"github.com/mdfmst/mdfmst/internal/reuse"
)

// tiny is the size below which a computed entry is taken for rounding error.
const tiny = 1e-12

// vector is dense, with a mark for each place that may not be zero. Going by
// the marks visits a sparse vector in order, and spares the solves a search.
type vector struct {
	value []float64
	marks []uint64
}

const allMarks = ^uint64(0)

func (v *vector) resize(n int) {
	words := (n + 63) / 64
	v.value, v.marks = reuse.Zeroed(v.value, 64*words), reuse.Zeroed(v.marks, words)
}

func (v *vector) add(at int32, value float64) {
	v.value[at] += value
	v.marks[at>>6] |= 1 << (at & 63)
}

func (v *vector) markAll() {
	for w := range v.marks {
		v.marks[w] = allMarks
	}
}

func (v *vector) subtract(factor float64, entries []entry) {
	value, marks := v.value, v.marks
	for _, e := range entries {
		value[e.index] -= factor * e.value
		marks[e.index>>6] |= 1 << (e.index & 63)
	}
}

// counts returns 1 for a value that is not tiny, and else 0, without a branch.
func counts(value float64) int {
	return int((math.Float64bits(tiny) - math.Float64bits(value)&^(1<<63)) >> 63)
}

// list returns the entries in order, in the memory of entries.
func (v *vector) list(entries []entry) []entry {
	entries, n := reuse.Resized(entries, len(v.value)), 0
	for w, word := range v.marks {
		values := (*[64]float64)(v.value[w<<6:])
		if word == allMarks {
			for bit, value := range values {
				entries[n].index, entries[n].value = int32(w<<6|bit), value
				n += counts(value)
			}
			continue
		}
		for ; word != 0; word &= word - 1 {
			bit := bits.TrailingZeros64(word) & 63
			entries[n].index, entries[n].value = int32(w<<6|bit), values[bit]
			n += counts(values[bit])
		}
	}
	return entries[:n]
}

// drain is list, and leaves the vector zero.
func (v *vector) drain(entries []entry) []entry {
	entries = v.list(entries)
	v.clear()
	return entries
}

func (v *vector) clear() {
	for w, word := range v.marks {
		if word != 0 {
			*(*[64]float64)(v.value[w<<6:]) = [64]float64{}
		}
	}
	clear(v.marks)
}

// sweepUp solves a triangular system whose lists reach only later places, with
// the given inverses of its diagonal. It returns the entries that it visited.
func (v *vector) sweepUp(l *lists, inverse []float64) (work int) {
	for w := range v.marks {
		for ahead := allMarks; v.marks[w]&ahead != 0; {
			bit := bits.TrailingZeros64(v.marks[w]&ahead) & 63
			ahead = ^uint64(1) << bit
			work += v.eliminate(int32(w<<6|bit), l, inverse)
		}
	}
	return work
}

// sweepDown is sweepUp for lists that reach only earlier places.
func (v *vector) sweepDown(l *lists, inverse []float64) (work int) {
	for w := len(v.marks) - 1; w >= 0; w-- {
		for ahead := allMarks; v.marks[w]&ahead != 0; {
			bit := (bits.Len64(v.marks[w]&ahead) - 1) & 63
			ahead = 1<<bit - 1
			work += v.eliminate(int32(w<<6|bit), l, inverse)
		}
	}
	return work
}

func (v *vector) eliminate(at int32, l *lists, inverse []float64) (work int) {
	if int(at) >= len(l.spans) || counts(v.value[at]*inverse[at]) == 0 {
		v.value[at] = 0
		v.marks[at>>6] &^= 1 << (at & 63)
		return 1
	}
	v.value[at] *= inverse[at]
	entries := l.at(at)
	v.subtract(v.value[at], entries)
	return placeWork + 2*len(entries)
}

// placeWork is the cost of a list's mispredicted branches, in entries of a flat loop.
const placeWork = 12

// The flat loops below visit every entry of a matrix. That is several times
// faster for each than a sweep, and so wins once a vector is no longer sparse.

func flatUp(x []float64, entries []entry) {
	for _, e := range entries {
		x[e.index] -= e.value * x[e.list]
	}
}

func flatDown(x []float64, entries []entry) {
	for k := len(entries) - 1; k >= 0; k-- {
		e := &entries[k]
		x[e.index] -= e.value * x[e.list]
	}
}

func flatUpScaled(x []float64, entries []entry, inverse []float64) {
	x = x[:len(inverse)]
	for _, e := range entries {
		x[e.index] -= e.value * inverse[e.list] * x[e.list]
	}
}

func flatDownScaled(x []float64, entries []entry, inverse []float64) {
	x = x[:len(inverse)]
	for k := len(entries) - 1; k >= 0; k-- {
		e := &entries[k]
		x[e.index] -= e.value * inverse[e.list] * x[e.list]
	}
}

func dot(x []float64, entries []entry) float64 {
	var even, odd float64
	for ; len(entries) >= 2; entries = entries[2:] {
		even += entries[0].value * x[entries[0].index]
		odd += entries[1].value * x[entries[1].index]
	}
	if len(entries) > 0 {
		even += entries[0].value * x[entries[0].index]
	}
	return even + odd
}
