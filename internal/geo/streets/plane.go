package streets

import (
	"math"

	"github.com/peterstace/simplefeatures/rtree"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

// spot is a position in metres, on a Plane.
type spot struct{ x, y float64 }

func (a spot) minus(b spot) spot       { return spot{a.x - b.x, a.y - b.y} }
func (a spot) dot(b spot) float64      { return a.x*b.x + a.y*b.y }
func (a spot) cross(b spot) float64    { return a.x*b.y - a.y*b.x }
func (a spot) distance(b spot) float64 { return math.Sqrt(a.minus(b).dot(a.minus(b))) }

// nearestOn returns how far from a to b the nearest point between them lies, and its distance.
func (a spot) nearestOn(from, to spot) (share, distance float64) {
	way := to.minus(from)
	if length := way.dot(way); length > 0 {
		share = max(0, min(1, a.minus(from).dot(way)/length))
	}
	return share, a.distance(spot{from.x + share*way.x, from.y + share*way.y})
}

func boxOf(a, b spot) rtree.Box {
	return rtree.Box{MinX: min(a.x, b.x), MinY: min(a.y, b.y), MaxX: max(a.x, b.x), MaxY: max(a.y, b.y)}
}

func (a spot) around(radius float64) rtree.Box {
	return rtree.Box{MinX: a.x - radius, MinY: a.y - radius, MaxX: a.x + radius, MaxY: a.y + radius}
}

func (a spot) distanceToBox(box rtree.Box) float64 {
	return a.distance(spot{max(box.MinX, min(box.MaxX, a.x)), max(box.MinY, min(box.MaxY, a.y))})
}

// Plane touches the globe at some places, and serves to find what is near. Lengths come from its Metric.
type Plane struct {
	Metric geometry.Metric
	// Metres is the size of a unit of length.
	Metres float64

	origin geometry.Point
	size   spot // of the places' box
	// These are the metres in a unit of X and of Y.
	alongX, alongY float64
}

// NewPlane takes at least one place, in the order of the metric, which is Exact or GreatCircle.
func NewPlane(metric geometry.Metric, metres float64, places []geometry.Point) Plane {
	f := Plane{Metric: metric, Metres: metres, origin: places[0], alongX: metres, alongY: metres}
	box := geometry.Box{Lo: places[0], Hi: places[0]}
	for _, at := range places {
		at = f.unwrapped(at)
		box.Lo.X, box.Lo.Y = min(box.Lo.X, at.X), min(box.Lo.Y, at.Y)
		box.Hi.X, box.Hi.Y = max(box.Hi.X, at.X), max(box.Hi.Y, at.Y)
	}
	f.origin = geometry.Point{X: (box.Lo.X + box.Hi.X) / 2, Y: (box.Lo.Y + box.Hi.Y) / 2}
	if metric.OnGlobe() {
		const leastShrinkage = 0.01 // at the poles
		f.alongX = metres * metric.Cost(geometry.Point{}, geometry.Point{X: 1})
		f.alongY = f.alongX * max(leastShrinkage, math.Cos(f.origin.X*math.Pi/180))
	}
	f.size = f.spot(box.Hi).minus(f.spot(box.Lo))
	return f
}

// unwrapped drops the height, and moves a longitude to the origin's side of the 180th meridian.
func (f *Plane) unwrapped(at geometry.Point) geometry.Point {
	if away := at.Y - f.origin.Y; f.Metric.OnGlobe() && math.Abs(away) > 180 {
		at.Y -= math.Copysign(360, away)
	}
	return geometry.Point{X: at.X, Y: at.Y}
}

func (f *Plane) spot(at geometry.Point) spot {
	at = f.unwrapped(at)
	return spot{(at.X - f.origin.X) * f.alongX, (at.Y - f.origin.Y) * f.alongY}
}

func (f *Plane) point(at spot) geometry.Point {
	return geometry.Point{X: f.origin.X + at.x/f.alongX, Y: f.origin.Y + at.y/f.alongY}
}

// Apart returns the metres between two positions.
func (f *Plane) Apart(a, b geometry.Point) float64 { return f.spot(a).distance(f.spot(b)) }

// Off returns the metres from a position to a path.
func (f *Plane) Off(at geometry.Point, path []geometry.Point) float64 {
	least := f.Apart(at, path[0])
	for k := 1; k < len(path); k++ {
		_, distance := f.spot(at).nearestOn(f.spot(path[k-1]), f.spot(path[k]))
		least = min(least, distance)
	}
	return least
}

func between(a, b geometry.Point, share float64) geometry.Point {
	return geometry.Point{X: a.X + share*(b.X-a.X), Y: a.Y + share*(b.Y-a.Y)}
}

// Places finds some by their position.
type Places struct {
	plane *Plane
	all   []geometry.Point
	index *rtree.RTree
}

// Index keeps the slice.
func (f *Plane) Index(places []geometry.Point) Places {
	items := make([]rtree.BulkItem, len(places))
	for k, at := range places {
		items[k] = rtree.BulkItem{Box: f.spot(at).around(0), RecordID: k}
	}
	return Places{f, places, rtree.BulkLoad(items)}
}

// Within returns the nearest place within so many metres that passes a test, which may be nil, or else -1.
func (p Places) Within(at geometry.Point, metres float64, test func(k int) bool) int {
	found := -1
	// The search fails only with an error of the callback.
	_ = p.index.RangeSearch(p.plane.spot(at).around(metres), func(k int) error {
		distance := p.plane.Apart(at, p.all[k])
		if nearer := distance < metres || distance == metres && (found < 0 || k < found); nearer && (test == nil || test(k)) {
			found, metres = k, distance
		}
		return nil
	})
	return found
}
