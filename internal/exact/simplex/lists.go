package simplex

import "github.com/mdfmst/mdfmst/internal/reuse"

// entry is an entry of a list, which is a row or a column. It names its list, so
// that one loop without branches can run through a whole matrix.
type entry struct {
	index, list int32
	value       float64
}

// lists holds the rows or the columns of a sparse matrix.
type lists struct {
	spans   []span
	entries []entry
}

// span is where a list lies. It may grow in place up to limit.
type span struct{ from, to, limit int32 }

func (l *lists) reset() { l.spans, l.entries = l.spans[:0], l.entries[:0] }

func (l *lists) at(k int32) []entry { return l.entries[l.spans[k].from:l.spans[k].to] }

// add gives the next list an entry.
func (l *lists) add(index int32, value float64) {
	l.entries = append(l.entries, entry{index, int32(len(l.spans)), value})
}

// seal ends the next list. It must not follow extend.
func (l *lists) seal() {
	from, to := int32(0), int32(len(l.entries))
	if len(l.spans) > 0 {
		from = l.spans[len(l.spans)-1].to
	}
	l.spans = append(l.spans, span{from, to, to})
}

// extend adds an entry to its list. A full list moves to the end, and leaves its old entries as they are.
func (l *lists) extend(e entry) {
	const spare = 4
	s := &l.spans[e.list]
	if s.to == s.limit {
		from, size := int32(len(l.entries)), s.to-s.from
		l.entries = append(append(l.entries, l.entries[s.from:s.to]...), make([]entry, size/2+spare)...)
		*s = span{from, from + size, int32(len(l.entries))}
	}
	l.entries[s.to] = e
	s.to++
}

// transpose makes l the n lists across those of other, which were never extended.
func (l *lists) transpose(other *lists, n int) {
	l.spans = append(l.spans[:0], make([]span, n)...)
	spans := l.spans
	for _, e := range other.entries {
		spans[e.index].limit++
	}
	total := int32(0)
	for k, s := range spans {
		spans[k] = span{total, total, total + s.limit}
		total += s.limit
	}
	l.entries = reuse.Resized(l.entries, int(total))
	entries := l.entries
	for _, e := range other.entries {
		s := &spans[e.index]
		entries[s.to] = entry{e.list, e.index, e.value}
		s.to++
	}
}
