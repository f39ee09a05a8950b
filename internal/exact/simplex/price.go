package simplex

import "github.com/mdfmst/mdfmst/internal/reuse"

// pricer multiplies a row of B⁻¹ by the matrix.
type pricer struct {
	changes []entry // the product, for at least the variables that can move; it is sparse or movable

	sums   vector
	sparse []entry

	// For dense rows it keeps the matrix of just those variables, from the first
	// use until their set is made anew. An entry's index is in movable, and its list is a place.
	entries []entry
	movable []entry
	rank    []int32 // by variable: its index in movable, or gone
}

func (s *Solver) price() {
	f, p := &s.inverse, &s.pricer
	if float64(len(s.rowEntries)) <= densePrice*float64(f.rows) {
		for _, y := range s.rowEntries {
			entries := s.matrix.rows.at(f.rowAt[y.index])
			p.sums.subtract(-y.value, entries)
			f.work += placeWork + 2*len(entries)
		}
		p.sparse = p.sums.drain(p.sparse)
		p.changes = p.sparse
		return
	}
	if len(p.entries) == 0 {
		s.listPriced()
	}
	changes, row := p.movable, s.row.value
	for k := range changes {
		changes[k].value = 0
	}
	for _, e := range p.entries {
		changes[e.index].value += e.value * row[e.list]
	}
	p.changes = changes
	f.work += len(p.entries)
}

func (s *Solver) listPriced() {
	p := &s.pricer
	p.movable, p.rank = p.movable[:0], reuse.Zeroed(p.rank, len(s.way))
	for j, way := range s.way {
		p.rank[j] = gone
		if way != 0 {
			p.rank[j] = int32(len(p.movable))
			p.movable = append(p.movable, entry{index: int32(j)})
		}
	}
	entries, n := reuse.Resized(p.entries, len(s.matrix.rows.entries)), int32(0)
	for _, e := range s.matrix.rows.entries {
		entries[n] = entry{p.rank[e.index], s.inverse.placeOf[e.list], e.value}
		n += unlessGone(p.rank[e.index])
	}
	p.entries = entries[:n]
}

// keepPriced adds a variable that has left the basis.
func (s *Solver) keepPriced(j int32) {
	p := &s.pricer
	if len(p.entries) == 0 || p.rank[j] != gone {
		return
	}
	p.rank[j] = int32(len(p.movable))
	p.movable = append(p.movable, entry{index: j})
	for _, e := range s.matrix.columns.at(j) {
		p.entries = append(p.entries, entry{p.rank[j], s.inverse.placeOf[e.index], e.value})
	}
}
