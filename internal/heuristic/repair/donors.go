package repair

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// donors finds centrals with a surplus. A central that has lost its surplus
// gets none back while deficits are being filled.
type donors struct {
	surplus []int32
	skip    []int32 // so many centrals from this one on are known to have none
	points  []geometry.Point
	boxes   []geometry.Box // of the k-d tree that the numbering implies, as a heap
}

func (d *donors) reset(p *problem.Problem, surplus []int32) {
	d.surplus, d.skip = surplus, append(d.skip[:0], make([]int32, p.C)...)
	if p.Points != nil {
		d.points = p.Embedded[:p.C]
	}
}

// next returns the first donor from i on, or the number of centrals.
func (d *donors) next(i int32) int32 {
	end := i
	for int(end) < len(d.skip) && d.surplus[end] <= 0 {
		end += max(1, d.skip[end])
	}
	for i != end {
		i, d.skip[i] = i+max(1, d.skip[i]), end-i
	}
	return end
}

// nearest returns the donor that lies closest to j on the map, or none.
func (d *donors) nearest(j int32) int32 {
	if d.points == nil {
		return none
	}
	if d.boxes == nil {
		d.boxes = make([]geometry.Box, 2+4*len(d.points)/geometry.CellSize)
		d.fit(1, 0, int32(len(d.points)))
	}
	q, best, least := d.points[j], none, math.Inf(1)
	var search func(cell, lo, hi int32)
	search = func(cell, lo, hi int32) {
		if squaredDistance(q, d.boxes[cell]) >= least {
			return
		}
		i, middle := d.next(lo), lo+(hi-lo)/2
		switch {
		case i >= hi:
		case hi-lo <= geometry.CellSize:
			for ; i < hi; i = d.next(i + 1) {
				if distance := squaredDistance(q, geometry.Box{Lo: d.points[i], Hi: d.points[i]}); distance < least {
					best, least = i, distance
				}
			}
		case j < middle:
			search(2*cell, lo, middle)
			search(2*cell+1, middle, hi)
		default:
			search(2*cell+1, middle, hi)
			search(2*cell, lo, middle)
		}
	}
	search(1, 0, int32(len(d.points)))
	return best
}

func (d *donors) fit(cell, lo, hi int32) geometry.Box {
	if middle := lo + (hi-lo)/2; hi-lo > geometry.CellSize {
		d.boxes[cell] = d.fit(2*cell, lo, middle).Union(d.fit(2*cell+1, middle, hi))
	} else {
		d.boxes[cell] = geometry.BoxOf(d.points[lo:hi])
	}
	return d.boxes[cell]
}

func squaredDistance(q geometry.Point, b geometry.Box) float64 {
	x, y, z := geometry.Outside(q.X, b.Lo.X, b.Hi.X), geometry.Outside(q.Y, b.Lo.Y, b.Hi.Y), geometry.Outside(q.Z, b.Lo.Z, b.Hi.Z)
	return x*x + y*y + z*z
}
