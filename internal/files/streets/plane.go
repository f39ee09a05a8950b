// Package streets turns a plan with streets into a graph of free junctions and links, and makes candidates at a spacing.
package streets

import (
	"cmp"
	"math"
	"slices"

	"github.com/peterstace/simplefeatures/rtree"

	"github.com/mdfmst/mdfmst/internal/files/plan"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
)

// spot is a position in metres, on a plane that touches the globe at the plan.
type spot struct{ x, y float64 }

func (a spot) minus(b spot) spot       { return spot{a.x - b.x, a.y - b.y} }
func (a spot) dot(b spot) float64      { return a.x*b.x + a.y*b.y }
func (a spot) cross(b spot) float64    { return a.x*b.y - a.y*b.x }
func (a spot) distance(b spot) float64 { return math.Sqrt(a.minus(b).dot(a.minus(b))) }

func boxOf(a, b spot) rtree.Box {
	return rtree.Box{MinX: min(a.x, b.x), MinY: min(a.y, b.y), MaxX: max(a.x, b.x), MaxY: max(a.y, b.y)}
}

func (a spot) distanceToBox(box rtree.Box) float64 {
	return a.distance(spot{max(box.MinX, min(box.MaxX, a.x)), max(box.MinY, min(box.MaxY, a.y))})
}

// plane serves to find what is near. Lengths come from the plan's own metric.
type plane struct {
	origin geometry.Point
	// These are the metres in a unit of X and of Y, and in one of length.
	alongX, alongY, unit float64
}

func newPlane(p *plan.Plan) (plane, error) {
	unrounded := p.Metric == geometry.Exact || p.Metric == geometry.GreatCircle
	hasHeights := slices.ContainsFunc(p.Points, func(at geometry.Point) bool { return at.Z != 0 })
	if p.Points == nil || !unrounded || hasHeights {
		return plane{}, message.Errorf("{--streets} and {--hub-spacing} need sites with flat positions, under the metric euclidean or great-circle")
	}
	box, unit := geometry.BoxOf(p.Points), cmp.Or(p.Reading.Unit.Metres, 1)
	flat := plane{geometry.Point{X: (box.Lo.X + box.Hi.X) / 2, Y: (box.Lo.Y + box.Hi.Y) / 2}, unit, unit, unit}
	if p.Metric.OnGlobe() {
		const leastShrinkage = 0.01 // at the poles
		flat.alongX = unit * p.Metric.Cost(geometry.Point{}, geometry.Point{X: 1})
		flat.alongY = flat.alongX * max(leastShrinkage, math.Cos(flat.origin.X*math.Pi/180))
	}
	return flat, nil
}

func (f plane) spot(at geometry.Point) spot {
	return spot{(at.X - f.origin.X) * f.alongX, (at.Y - f.origin.Y) * f.alongY}
}

func (f plane) point(at spot) geometry.Point {
	return geometry.Point{X: f.origin.X + at.x/f.alongX, Y: f.origin.Y + at.y/f.alongY}
}

func between(a, b geometry.Point, share float64) geometry.Point {
	return geometry.Point{X: a.X + share*(b.X-a.X), Y: a.Y + share*(b.Y-a.Y)}
}
