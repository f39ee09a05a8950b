package format

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	// A site is far from all others if it lies farOut times as far from the middle
	// as all but one in a hundred do. Among fewer than fewestSites that says nothing.
	farOut      = 15
	fewestSites = 5
	// middleSample is how many sites show where the middle is.
	middleSample = 2000
	// manyZeros is the share of a matrix's entries from which zeros look like missing links.
	manyZeros = 0.15
)

// noteOddPositions points at positions that are valid, and probably not meant.
func (t *table) noteOddPositions(spec *problem.Spec, a axes) {
	points, box := spec.Points, geometry.BoxOf(spec.Points)
	where := func(v int) string { return spec.Labels.ID(v) + " (" + t.place(t.rows[v].line) + ")" }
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
		t.notef("the last row, %s, is the sum of the others; is it a row of totals?", t.place(t.rows[len(points)-1].line))
	}
	if a.metric.OnGlobe() {
		return
	}
	if !a.settled && !t.has(zColumn) && lookLikeDegrees(points, box) {
		t.notef("%q and %q look like degrees of longitude and latitude, and were read as a plane; give --metric great-circle, or --metric euclidean if they are one",
			t.title(a.first), t.title(a.second))
	}
	for _, m := range t.free(zColumn) {
		if !t.chosen[zColumn] && slices.ContainsFunc(t.rows, func(r row) bool { return r.cell(m.at) != t.rows[0].cell(m.at) }) {
			t.notef("ignored the column %q, so distances are flat; use it with %s, or give --column z=none", t.title(m.at), t.flag(zColumn, m.at))
		}
	}
}

func lastIsSum(points []geometry.Point) bool {
	var x, y float64
	for _, p := range points[:len(points)-1] {
		x, y = x+p.X, y+p.Y
	}
	last := points[len(points)-1]
	return len(points) >= fewestSites && nearlyEqual(last.X, x) && nearlyEqual(last.Y, y)
}

// lookLikeDegrees reports whether points fit on the globe, have fractions, and
// lie farther from the origin than made-up coordinates tend to.
func lookLikeDegrees(points []geometry.Point, box geometry.Box) bool {
	const leastOffset, offsetPerSpan = 4, 0.75
	x, y := max(-box.Lo.X, box.Hi.X), max(-box.Lo.Y, box.Hi.Y)
	dx, dy, _ := box.Gaps(&geometry.Point{})
	offset, span := math.Hypot(dx, dy), max(box.Hi.X-box.Lo.X, box.Hi.Y-box.Lo.Y)
	return max(x, y) <= 180 && min(x, y) <= 90 && offset > max(leastOffset, offsetPerSpan*span) &&
		slices.ContainsFunc(points, func(p geometry.Point) bool { return p.X != math.Trunc(p.X) || p.Y != math.Trunc(p.Y) })
}

// farthestOutlier returns the site that lies far from all others, or absent.
func farthestOutlier(points []geometry.Point, metric geometry.Metric) int {
	if len(points) < fewestSites {
		return absent
	}
	var xs, ys, distances []float64
	for v := 0; v < len(points); v += 1 + len(points)/middleSample {
		xs, ys = append(xs, points[v].X), append(ys, points[v].Y)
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
	farthest, limit := absent, farOut*farOut*distances[len(xs)-2-max(len(xs)/100, min(2, len(xs)/10))]
	for v, p := range points {
		if distance := squared(p.X, p.Y); distance > limit && limit > 0 {
			farthest, limit = v, distance
		}
	}
	return farthest
}

// noteOddCosts points at entries of a matrix that often stand for a missing link.
func noteOddCosts(spec *problem.Spec, n int, cost func(u, v int) float64) {
	var zeros, minusOnes, otherNegative int
	for u := range n {
		for v := u + 1; v < n; v++ {
			switch c := cost(u, v); {
			case c == 0:
				zeros++
			case c == -1:
				minusOnes++
			case c < 0:
				otherNegative++
			}
		}
	}
	const advice = "if it means that there is no link, write NA or inf in its place"
	if minusOnes > otherNegative {
		spec.Notef("-1 is taken as the cost of %s; %s", problem.Count(minusOnes, "link"), advice)
	}
	if zeros > 1 && float64(zeros) >= manyZeros*float64(n*(n-1)/2) {
		spec.Notef("0 is taken as the cost of %s; %s", problem.Count(zeros, "link"), advice)
	}
}

// noteOddGeo points at GEO coordinates that are not written as degrees and minutes.
func noteOddGeo(spec *problem.Spec) {
	// TSPLIB's own files have a stray 60 or so, where decimal degrees have it in two of five.
	const oddShare = 0.1
	odd, first := 0, 0
	for v, p := range slices.Backward(spec.Points) {
		if minutes := max(math.Abs(p.X-math.Trunc(p.X)), math.Abs(p.Y-math.Trunc(p.Y))); minutes > 0.5999 {
			odd, first = odd+1, v
		}
	}
	if odd > 0 && float64(odd) >= oddShare*float64(len(spec.Points)) {
		spec.Notef("GEO reads 60.75 as 60 degrees and 75 minutes, and %d of the positions have minutes of 60 or more, first that of %s; "+
			"for decimal degrees use EDGE_WEIGHT_TYPE: GREAT_CIRCLE or --metric great-circle", odd, spec.Labels.ID(first))
	}
}
