package crs

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
)

// Layers have the longitude or the easting first. Only the metrics on the globe want the latitude first.

// Swapped turns a position on the globe from the one order into the other.
func Swapped(at geometry.Point) geometry.Point { return geometry.Point{X: at.Y, Y: at.X, Z: at.Z} }

// Metric returns the one that suits the system.
func (s *System) Metric() geometry.Metric {
	if s.Degrees {
		return geometry.GreatCircle
	}
	return geometry.Exact
}

// LengthUnit returns the unit of that metric.
func (s *System) LengthUnit() measure.Unit {
	if s.Degrees {
		return measure.Kilometre
	}
	return s.Unit
}

// InDegrees returns a file's position in degrees, if it has another unit of angle.
func (s *System) InDegrees(at geometry.Point) geometry.Point {
	if s.angle == 0 {
		return at
	}
	return geometry.Point{X: at.X * s.angle, Y: at.Y * s.angle, Z: at.Z}
}

// ToMetric returns a file's position as the Metric takes it.
func (s *System) ToMetric(at geometry.Point) geometry.Point {
	if s.Degrees {
		return Swapped(s.InDegrees(at))
	}
	return at
}

// FromDegrees undoes InDegrees.
func (s *System) FromDegrees(at geometry.Point) geometry.Point {
	if s.angle == 0 {
		return at
	}
	return geometry.Point{X: at.X / s.angle, Y: at.Y / s.angle, Z: at.Z}
}

// Extent is what some positions show of a system that is not known.
type Extent struct {
	box       geometry.Box
	seen      bool
	fractions bool
}

// Add takes one in.
func (e *Extent) Add(at geometry.Point) {
	if !e.seen {
		e.box, e.seen = geometry.Box{Lo: at, Hi: at}, true
	}
	lo, hi := &e.box.Lo, &e.box.Hi
	lo.X, lo.Y = min(lo.X, at.X), min(lo.Y, at.Y)
	hi.X, hi.Y = max(hi.X, at.X), max(hi.Y, at.Y)
	e.fractions = e.fractions || at.X != math.Trunc(at.X) || at.Y != math.Trunc(at.Y)
}

// Evidence is what a source has said of its positions beside their numbers.
type Evidence uint8

// The more a source says, the less the numbers have to.
const (
	// Promised is GeoJSON without a crs. Numbers a little off the globe are more likely swapped, and are refused as such.
	Promised Evidence = iota
	// Named is a system whose name or code is not known here.
	Named
	// Shaped is well-known text without a system.
	Shaped
	// Bare is columns x and y.
	Bare
)

// LooksLikeDegrees reports whether the positions should be taken for longitudes and latitudes.
func (e *Extent) LooksLikeDegrees(said Evidence) bool {
	// Made-up coordinates tend to lie near the origin.
	const leastOffset, offsetPerSpan = 4, 0.75
	box := &e.box
	x, y := max(-box.Lo.X, box.Hi.X), max(-box.Lo.Y, box.Hi.Y)
	switch said {
	case Promised:
		return max(x, y) <= 360
	case Named:
		return x <= 360 && y <= 90
	case Shaped:
		return x <= 180 && y <= 90 && e.fractions
	}
	offset := math.Hypot(max(0, box.Lo.X, -box.Hi.X), max(0, box.Lo.Y, -box.Hi.Y))
	span := max(box.Hi.X-box.Lo.X, box.Hi.Y-box.Lo.Y)
	return max(x, y) <= 180 && min(x, y) <= 90 && e.fractions && offset > max(leastOffset, offsetPerSpan*span)
}
