package meaning

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/files/costs"
	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	// A site is far from all others if it lies farOut times as far from the middle
	// as all but one in a hundred do. Among fewer than fewestSites that says nothing.
	farOut      = 15
	fewestSites = 5
	// middleSample is how many sites show where the middle is.
	middleSample = 2000
)

// noteOddPositions points at positions that are valid, and probably not meant.
func (t *grid) noteOddPositions(spec *problem.Spec, a axes) {
	points, box := spec.Points, geometry.BoxOf(spec.Points)
	where := func(v int) message.Message { return message.New("%s (%s)", spec.Labels.ID(v), t.Place(t.rows[v].Line)) }
	zero, far := slices.Index(points, geometry.Point{}), farthestOutlier(points, a.metric)
	near := func(p geometry.Point) bool { return p != geometry.Point{} && math.Hypot(p.X, p.Y) <= 2 }
	switch {
	case len(points) > 1 && box.Lo == box.Hi:
		t.notef("all sites share one position, so every link costs the same")
	case zero >= 0 && (a.metric.OnGlobe() && !slices.ContainsFunc(points, near) || far == zero):
		t.notef("%s lies at 0,0, which often stands for a missing position", where(zero))
	case far != absent:
		t.notef("%s lies far from all others; is its position mistyped, swapped or a total?", where(far))
	case !t.has(idColumn) && lastIsSum(points):
		t.notef("the last row, %s, is the sum of the others; is it a row of totals?", t.Place(t.rows[len(points)-1].Line))
	}
	if a.metric.OnGlobe() {
		return
	}
	for _, m := range t.free(zColumn) {
		if !t.chosen[zColumn] && slices.ContainsFunc(t.rows, func(r table.Row) bool { return r.Cell(m.at) != t.rows[0].Cell(m.at) }) {
			t.notef("ignored the column %q, so distances are flat; use it with %s, or give {--column z=none}", t.title(m.at), t.flag(zColumn, m.at))
		}
	}
}

func lastIsSum(points []geometry.Point) bool {
	var x, y float64
	for _, p := range points[:len(points)-1] {
		x += p.X
		y += p.Y
	}
	last := points[len(points)-1]
	return len(points) >= fewestSites && costs.NearlyEqual(last.X, x) && costs.NearlyEqual(last.Y, y)
}

// farthestOutlier returns the site that lies far from all others, or absent.
func farthestOutlier(points []geometry.Point, metric geometry.Metric) int {
	if len(points) < fewestSites {
		return absent
	}
	var xs, ys, distances []float64
	for v := 0; v < len(points); v += 1 + len(points)/middleSample {
		xs = append(xs, points[v].X)
		ys = append(ys, points[v].Y)
	}
	middle := geometry.Point{X: slices.Sorted(slices.Values(xs))[len(xs)/2], Y: slices.Sorted(slices.Values(ys))[len(ys)/2]}
	squared := func(x, y float64) float64 {
		dx, dy := x-middle.X, math.Abs(y-middle.Y)
		if metric.OnGlobe() {
			dy = min(dy, math.Abs(360-dy))
		}
		return dx*dx + dy*dy
	}
	for k := range xs {
		distances = append(distances, squared(xs[k], ys[k]))
	}
	slices.Sort(distances)
	farthest := absent
	limit := farOut * farOut * distances[len(xs)-2-max(len(xs)/100, min(2, len(xs)/10))]
	for v, p := range points {
		if distance := squared(p.X, p.Y); distance > limit && limit > 0 {
			farthest, limit = v, distance
		}
	}
	return farthest
}
