package streets

import (
	"cmp"
	"slices"

	"github.com/peterstace/simplefeatures/rtree"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

// Two lines are the same where they lie within so many metres of each other.
const sameLine = 0.05

// Shared returns the metres of some paths along which others run too.
func (f *Plane) Shared(paths, others [][]geometry.Point) (metres float64) {
	var pieces [][2]spot
	var items []rtree.BulkItem
	for _, path := range others {
		for k := 1; k < len(path); k++ {
			a, b := f.spot(path[k-1]), f.spot(path[k])
			items, pieces = append(items, rtree.BulkItem{Box: boxOf(a, b), RecordID: len(pieces)}), append(pieces, [2]spot{a, b})
		}
	}
	index := rtree.BulkLoad(items)
	for _, path := range paths {
		for k := 1; k < len(path); k++ {
			a, b := f.spot(path[k-1]), f.spot(path[k])
			var spans [][2]float64
			box := boxOf(a, b)
			// The search fails only with an error of the callback.
			_ = index.RangeSearch(rtree.Box{MinX: box.MinX - sameLine, MinY: box.MinY - sameLine, MaxX: box.MaxX + sameLine, MaxY: box.MaxY + sameLine}, func(other int) error {
				spans = append(spans, overlap(a, b, pieces[other]))
				return nil
			})
			metres += covered(spans) * f.Metres * f.Metric.Cost(path[k-1], path[k])
		}
	}
	return metres
}

// overlap returns between which shares of the way from a to b another piece runs along it.
func overlap(a, b spot, other [2]spot) (span [2]float64) {
	for k, end := range other {
		span[k], _ = end.nearestOn(a, b)
		at := spot{a.x + span[k]*(b.x-a.x), a.y + span[k]*(b.y-a.y)}
		if _, distance := at.nearestOn(other[0], other[1]); distance > sameLine {
			return [2]float64{}
		}
	}
	return [2]float64{min(span[0], span[1]), max(span[0], span[1])}
}

// covered returns the size of the union of some spans.
func covered(spans [][2]float64) (size float64) {
	slices.SortFunc(spans, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	end := 0.0
	for _, span := range spans {
		size += max(0, span[1]-max(end, span[0]))
		end = max(end, span[1])
	}
	return size
}
