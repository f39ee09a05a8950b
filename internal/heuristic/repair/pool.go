package repair

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/heuristic/journal"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// mostPartners ends the search for any direct move at all, which on a sparse
// graph would otherwise try every central.
const mostPartners = 1000

// pool finds the centrals that have degree to give, or room to take some. One
// that has left the pool does not come back until the next reset.
type pool struct {
	has    func(i int32) bool
	skip   []int32 // so many centrals from this one on are known to have left
	points []geometry.Point
	cells  []geometry.Cell
}

func (d *pool) reset(p *problem.Problem, has func(i int32) bool) {
	d.has, d.skip = has, reuse.Zeroed(d.skip, p.C)
	if p.Points != nil {
		d.points = p.Embedded[:p.C]
	}
}

// sample visits the member nearest to v, and then those that follow v in the
// numbering, which lie near it too. It stops after a few, once visit is content.
func (d *pool) sample(v int32, visit func(i int32) (content bool)) {
	if i := d.nearest(v); i != journal.None {
		visit(i)
	}
	end, first := int32(len(d.skip)), journal.None
	for i, tried := v, 1; tried <= mostPartners; i, tried = i+1, tried+1 {
		i = d.next(i)
		if i == end {
			i = d.next(0)
		}
		if i == end || i == first || visit(i) && tried >= directPartners {
			return
		}
		if first == journal.None {
			first = i
		}
	}
}

// next returns the first member from i on, or the number of centrals.
func (d *pool) next(i int32) int32 {
	end := i
	for int(end) < len(d.skip) && (d.skip[end] > 0 || !d.has(end)) {
		end += max(1, d.skip[end])
	}
	for i != end {
		i, d.skip[i] = i+max(1, d.skip[i]), end-i
	}
	return end
}

// nearest returns the member that lies closest to v on the map, or None.
func (d *pool) nearest(v int32) int32 {
	if d.points == nil {
		return journal.None
	}
	if d.cells == nil {
		d.cells = geometry.Cells(d.points, 0, len(d.points))
	}
	q, best, least := &d.points[v], journal.None, math.Inf(1)
	var search func(at int32)
	search = func(at int32) {
		c := &d.cells[at]
		if squared(c.Box.Gaps(q)) >= least {
			return
		}
		i := d.next(c.Lo)
		switch {
		case i >= c.Hi:
		case c.Second == 0:
			for ; i < c.Hi; i = d.next(i + 1) {
				if distance := squared(q.X-d.points[i].X, q.Y-d.points[i].Y, q.Z-d.points[i].Z); distance < least {
					best, least = i, distance
				}
			}
		case squared(d.cells[at+1].Box.Gaps(q)) <= squared(d.cells[c.Second].Box.Gaps(q)):
			search(at + 1)
			search(c.Second)
		default:
			search(c.Second)
			search(at + 1)
		}
	}
	search(0)
	return best
}

func squared(x, y, z float64) float64 { return x*x + y*y + z*z }
