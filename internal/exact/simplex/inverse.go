package simplex

import "gonum.org/v1/gonum/floats"

// mostUpdates bounds the updates between two factorizations of so many rows.
func mostUpdates(rows int) int { return 200 + rows/32 }

// inverse solves with the basis B, as L·U with the updates of Forrest and Tomlin.
//
// Rows and basic variables are numbered by their place in the pivot order. An
// update gives its variable a new place after all others. The old place gets the
// inverse pivot zero, which voids its entries, so an update only ever appends.
type inverse struct {
	rows     int
	rowAt    []int32   // by place
	placeOf  []int32   // by row
	variable []int32   // by place
	pivots   []float64 // inverses, by place
	ones     []float64

	lColumns, lRows, uColumns, uRows lists
	etas                             lists // the rows that add up to each new place's

	uSize int // before the updates

	eta, spike []entry // the next update's
	work       int
}

func (f *inverse) updates() int { return len(f.etas.spans) }

// forward solves B·x = v. Spiked says that v's column is about to enter.
func (f *inverse) forward(v *vector, dense, spiked bool) {
	if dense {
		v.markAll()
		flatUp(v.value, f.lColumns.entries)
		f.work += f.size()
	} else {
		f.work += v.sweepUp(&f.lColumns, f.ones)
	}
	for k := range int32(f.updates()) {
		if sum := dot(v.value, f.etas.at(k)); sum != 0 {
			v.add(int32(f.rows)+k, sum)
		}
	}
	f.work += len(f.etas.entries)
	if spiked {
		f.spike = v.list(f.spike)
	}
	if dense {
		flatDownScaled(v.value, f.uColumns.entries, f.pivots)
		floats.Mul(v.value[:len(f.pivots)], f.pivots)
	} else {
		f.work += v.sweepDown(&f.uColumns, f.pivots)
	}
}

func (f *inverse) size() int { return len(f.lColumns.entries) + len(f.uColumns.entries) + f.rows }

// backward solves y·B = v. Leaving says that v is the unit vector of a place that is about to go.
func (f *inverse) backward(v *vector, dense, leaving bool) {
	if dense {
		v.markAll()
		flatUpScaled(v.value, f.uRows.entries[:f.uSize], f.pivots)
		floats.Mul(v.value[:f.rows], f.pivots[:f.rows])
		for at := int32(f.rows); int(at) < len(f.pivots); at++ {
			v.value[at] = (v.value[at] - dot(v.value, f.uColumns.at(at))) * f.pivots[at]
		}
		f.work += f.size()
	} else {
		f.work += v.sweepUp(&f.uRows, f.pivots)
	}
	if leaving {
		f.eta = v.list(f.eta)
	}
	for k := int32(f.updates()) - 1; k >= 0; k-- {
		at := int32(f.rows) + k
		if counts(v.value[at]) > 0 {
			v.subtract(-v.value[at], f.etas.at(k))
			f.work += 2 * len(f.etas.at(k))
		}
		v.value[at] = 0
	}
	if dense {
		flatDown(v.value, f.lRows.entries)
	} else {
		f.work += v.sweepDown(&f.lRows, f.ones)
	}
}

// replace puts a variable in for the one at a place, and returns its new place.
// Alpha is the entering column's solution at the old one.
func (f *inverse) replace(old, variable int32, alpha float64) int32 {
	place, diagonal := int32(len(f.variable)), 1/f.pivots[old]
	for _, e := range f.eta {
		f.etas.add(e.index, e.value*diagonal)
	}
	f.etas.seal()
	f.pivots[old] = 0
	for _, e := range f.spike {
		if f.pivots[e.index] != 0 {
			f.uColumns.add(e.index, e.value)
			f.uRows.extend(entry{place, e.index, e.value})
		}
	}
	f.uColumns.seal()
	f.uRows.spans = append(f.uRows.spans, span{})
	f.variable = append(f.variable, variable)
	f.pivots = append(f.pivots, 1/(alpha*diagonal))
	return place
}

// growth returns the entries that the updates have added to each solve.
func (f *inverse) growth() int {
	return 4*f.updates() + len(f.etas.entries) + len(f.uColumns.entries) - f.uSize
}
