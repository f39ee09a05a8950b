// Package geometry holds points, the metrics that give their costs, and the
// k-d tree over them.
package geometry

import "math"

// Point is a position. On the globe X is the latitude and Y the longitude.
type Point struct{ X, Y, Z float64 }

// Metric is a rule that turns two points into a cost.
type Metric uint8

// The metrics. All but Exact and GreatCircle give whole numbers.
const (
	Exact       Metric = iota // Euclidean, unrounded
	Rounded                   // Euclidean, to the nearest whole number
	Floor                     // Euclidean, rounded down
	Ceiling                   // Euclidean, rounded up
	Manhattan                 // to the nearest whole number
	Maximum                   // to the nearest whole number
	ATT                       // TSPLIB's pseudo-Euclidean distance
	Geo                       // TSPLIB's kilometres between DDD.MM positions
	GreatCircle               // kilometres between positions in degrees
)

const (
	geoRadius  = 6378.388  // fixed by TSPLIB
	geoPi      = 3.141592  // fixed by TSPLIB
	meanRadius = 6371.0088 // the IUGG mean radius of the Earth, in km
)

// Squares below tinySquare may have underflowed, so they are taken again at a
// larger scale.
const (
	tinySquare = 0x1p-800
	magnifier  = 0x1p600
)

// MetricNames lists the metrics' names, in their order.
var MetricNames = []string{"euclidean", "rounded", "floor", "ceiling", "manhattan", "maximum", "att", "geo", "great-circle"}

func (m Metric) String() string { return MetricNames[m] }

// OnGlobe reports whether points are latitudes and longitudes.
func (m Metric) OnGlobe() bool { return m == Geo || m == GreatCircle }

// Whole reports whether every cost is a whole number.
func (m Metric) Whole() bool { return m != Exact && m != GreatCircle }

// Cost returns the cost of the edge between a and b.
func (m Metric) Cost(a, b Point) float64 {
	switch m {
	case Geo:
		latA, lonA, latB, lonB := geoRadians(a.X), geoRadians(a.Y), geoRadians(b.X), geoRadians(b.Y)
		q1, q2, q3 := math.Cos(lonA-lonB), math.Cos(latA-latB), math.Cos(latA+latB)
		cosine := 0.5 * (float64((1+q1)*q2) - float64((1-q1)*q3))
		return math.Floor(float64(geoRadius*math.Acos(max(-1, min(1, cosine)))) + 1)
	case GreatCircle:
		const radians = math.Pi / 180
		lat, lon := math.Sin((a.X-b.X)*radians/2), math.Sin((a.Y-b.Y)*radians/2)
		haversine := float64(lat*lat) + float64(math.Cos(a.X*radians)*math.Cos(b.X*radians)*lon*lon)
		return 2 * meanRadius * math.Asin(math.Sqrt(max(0, min(1, haversine))))
	default:
		return m.AtLeast(math.Abs(a.X-b.X), math.Abs(a.Y-b.Y), math.Abs(a.Z-b.Z))
	}
}

// AtLeast returns a lower bound on the cost between two points whose embedded
// positions differ by at least dx, dy and dz. Off the globe it is the cost
// itself: every step below is monotone, in floating point too.
func (m Metric) AtLeast(dx, dy, dz float64) float64 {
	// The conversions forbid fused multiply-adds, so that every processor
	// rounds a distance to the same whole number.
	square := float64(dx*dx) + float64(dy*dy) + float64(dz*dz)
	switch m {
	case Exact:
		if square < tinySquare {
			dx *= magnifier
			dy *= magnifier
			dz *= magnifier
			return math.Sqrt(float64(dx*dx)+float64(dy*dy)+float64(dz*dz)) / magnifier
		}
		return math.Sqrt(square)
	case Rounded:
		return math.Floor(math.Sqrt(square) + 0.5)
	case Floor:
		return math.Floor(math.Sqrt(square))
	case Ceiling:
		return math.Ceil(math.Sqrt(square))
	case Manhattan:
		return math.Floor(dx + dy + dz + 0.5)
	case Maximum:
		return math.Floor(max(dx, dy, dz) + 0.5)
	case ATT:
		return math.Ceil(math.Sqrt(square / 10))
	case Geo:
		return max(1, math.Floor(geoRadius*arcAtLeast(square)+0.999))
	default:
		return max(0, meanRadius*arcAtLeast(square)-1e-9)
	}
}

// arcAtLeast takes the first two terms of 2·asin(chord/2); the rest are positive.
func arcAtLeast(chordSquared float64) float64 {
	return math.Sqrt(chordSquared) * (1 + chordSquared/24)
}

// Embed returns the position to which AtLeast applies: the point itself, or
// its place on the unit sphere.
func (m Metric) Embed(p Point) Point {
	if !m.OnGlobe() {
		return p
	}
	lat, lon := p.X*math.Pi/180, p.Y*math.Pi/180
	if m == Geo {
		lat, lon = geoRadians(p.X), geoRadians(p.Y)
	}
	return Point{math.Cos(lat) * math.Cos(lon), math.Cos(lat) * math.Sin(lon), math.Sin(lat)}
}

// GeoDegrees converts TSPLIB's DDD.MM notation to degrees.
func GeoDegrees(x float64) float64 {
	degrees := math.Trunc(x)
	return degrees + 5*(x-degrees)/3
}

func geoRadians(x float64) float64 { return geoPi * GeoDegrees(x) / 180 }

// LongestOnGlobe is no less than any cost on the globe.
const LongestOnGlobe = 20040
