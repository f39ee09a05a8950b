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
		if i == end || i == first {
			return
		}
		if content := visit(i); content && tried >= directPartners {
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
	best, least := journal.None, math.Inf(1)
	wanted := func(at int32, distance float64) bool {
		return distance < least && d.next(d.cells[at].Lo) < d.cells[at].Hi
	}
	geometry.Search(d.cells, &d.points[v], geometry.Exact, wanted, func(i int32) {
		distance := geometry.Exact.Cost(d.points[v], d.points[i])
		if distance < least && d.next(i) == i {
			best, least = i, distance
		}
	})
	return best
}
