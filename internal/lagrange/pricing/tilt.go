package pricing

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

// tilt is a plane that lies above the weights of a cell's vertices:
// weight(x) ≤ top + slope·(x − centre), in the first two coordinates.
//
// Where centrals lie far from terminals, weights rise almost as fast as
// distance, and a cell's largest weight says little. But a Euclidean distance
// from q is at least its projection on the unit vector u from q to the centre,
//
//	|x − q| − weight(x) ≥ |centre − q| − top + (u − slope)·(x − centre),
//
// and the last term is small just there, since u and the slope agree.
type tilt struct {
	centre, half, slope [2]float64
	top                 float64
}

// roundingLoss returns by how much a cost may lie below the Euclidean distance, and whether the metric is based on that.
func roundingLoss(m geometry.Metric) (loss float64, straight bool) {
	switch m {
	case geometry.Exact, geometry.Ceiling:
		return 0, true
	case geometry.Rounded:
		return 0.5, true
	case geometry.Floor:
		return 1, true
	default:
		return 0, false
	}
}

// fitTilts fits the planes if the weights span so many cells that it pays.
func (t *kdTree) fitTilts(lightest float64) {
	const steep = 5
	t.tilts = t.tilts[:0]
	root := &t.cells[0]
	loss, euclidean := roundingLoss(t.p.Metric)
	spacing := t.p.Metric.Cost(root.Box.Lo, root.Box.Hi) / math.Sqrt(float64(len(t.weight)))
	if !euclidean || root.heaviest-lightest <= steep*spacing {
		return
	}
	// The margin covers this file's floating-point error many times over.
	corner := max(-root.Box.Lo.X, root.Box.Hi.X, -root.Box.Lo.Y, root.Box.Hi.Y)
	margin := loss + 1e-12*(corner+t.p.MaxCost+max(root.heaviest, -lightest))
	for at := range t.cells {
		c := &t.cells[at]
		plane := fitTilt(c.Box, t.p.Points[c.Lo:c.Hi], t.weight[c.Lo-t.first:c.Hi-t.first])
		plane.top += margin
		t.tilts = append(t.tilts, plane)
	}
}

// fitTilt takes the slope by least squares, with a small ridge for points in a line.
func fitTilt(box geometry.Box, points []geometry.Point, weight []float64) tilt {
	plane := tilt{
		centre: [2]float64{(box.Lo.X + box.Hi.X) / 2, (box.Lo.Y + box.Hi.Y) / 2},
		half:   [2]float64{(box.Hi.X - box.Lo.X) / 2, (box.Hi.Y - box.Lo.Y) / 2},
		top:    math.Inf(-1),
	}
	var sampled, level float64
	var middle geometry.Point
	var fit geometry.Slope
	stride := 1 + len(points)/32
	for k := 0; k < len(points); k += stride {
		sampled++
		level += weight[k]
		middle.X += points[k].X
		middle.Y += points[k].Y
	}
	for k := 0; k < len(points); k += stride {
		fit.Add(geometry.Point{X: middle.X / sampled, Y: middle.Y / sampled, Z: points[k].Z}, points[k], weight[k]-level/sampled, 1)
	}
	if slope := fit.Gradient(1e-6); !math.IsNaN(slope.X + slope.Y) {
		plane.slope = [2]float64{max(-1, min(1, slope.X)), max(-1, min(1, slope.Y))}
	}
	for k, point := range points {
		plane.top = max(plane.top, weight[k]-plane.slope[0]*(point.X-plane.centre[0])-plane.slope[1]*(point.Y-plane.centre[1]))
	}
	return plane
}

// atLeast returns a lower bound on cost minus weight from q to the cell.
func (t *tilt) atLeast(q *geometry.Point) float64 {
	dx, dy := t.centre[0]-q.X, t.centre[1]-q.Y
	distance := math.Sqrt(dx*dx + dy*dy)
	if distance < 1e-150 {
		return math.Inf(-1)
	}
	inverse := 1 / distance
	return distance - t.top - math.Abs(dx*inverse-t.slope[0])*t.half[0] - math.Abs(dy*inverse-t.slope[1])*t.half[1]
}
