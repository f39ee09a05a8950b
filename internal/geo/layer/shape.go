package layer

import (
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/peterstace/simplefeatures/geom"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

// MaxDepth is how deeply collections may be nested.
const MaxDepth = 8

var errDepth = errors.New("its collections are nested beyond the limit of 8 levels")

// Path is a line or a ring, with x or the longitude first, and any heights as Z.
type Path = []geometry.Point

// Shape is what a geometry has of each dimension. Collections are taken apart, arcs are made straight, and empty parts are left out.
type Shape struct {
	Points   []geometry.Point
	Lines    []Path
	Polygons [][]Path // each its outline, and then its holes
	// Stray is the centroid that Places has passed over, or nil. The first version of the rules took it.
	Stray *geometry.Point
}

// Dimension is what a shape counts as.
type Dimension uint8

// The dimensions.
const (
	Empty Dimension = iota
	Points
	Lines
	Polygons
)

// Dimension returns the highest that it has, since clipping leaves crumbs of the lower ones.
func (s *Shape) Dimension() Dimension {
	switch {
	case s.Polygons != nil:
		return Polygons
	case s.Lines != nil:
		return Lines
	case s.Points != nil:
		return Points
	}
	return Empty
}

// AddPoints leaves out those that are NaN, which is how binary formats write an empty one.
func (s *Shape) AddPoints(points ...geometry.Point) {
	for _, at := range points {
		if !math.IsNaN(at.X) || !math.IsNaN(at.Y) {
			s.Points = append(s.Points, at)
		}
	}
}

// AddLine leaves out an empty one.
func (s *Shape) AddLine(line Path) {
	if len(line) > 0 {
		s.Lines = append(s.Lines, line)
	}
}

// AddPolygon leaves out empty rings.
func (s *Shape) AddPolygon(rings []Path) {
	rings = slices.DeleteFunc(rings, func(ring Path) bool { return len(ring) == 0 })
	if len(rings) > 0 {
		s.Polygons = append(s.Polygons, rings)
	}
}

// Positions yields all.
func (s *Shape) Positions() iter.Seq[geometry.Point] {
	return func(yield func(geometry.Point) bool) {
		all := func(paths ...Path) bool {
			return !slices.ContainsFunc(paths, func(path Path) bool {
				return slices.ContainsFunc(path, func(at geometry.Point) bool { return !yield(at) })
			})
		}
		more := all(s.Points) && all(s.Lines...)
		for k := 0; more && k < len(s.Polygons); k++ {
			more = all(s.Polygons[k]...)
		}
	}
}

// Places returns where a shape of points or of polygons is a site: at each point, or at the centroid, or without an area at the first
// corner. An outline that crosses itself can throw the centroid far outside. It is then tangled, and the middle of its box stands in.
func (s *Shape) Places() (places []geometry.Point, tangled bool) {
	if s.Polygons == nil {
		return s.Points, false
	}
	var polygons []geom.Polygon
	var outlines Path
	for _, rings := range s.Polygons {
		outlines = append(outlines, rings[0]...)
		if borders := bordersOf(rings); len(borders) > 0 {
			polygons = append(polygons, geom.NewPolygon(borders))
		}
	}
	box := geometry.BoxOf(outlines)
	middle := geometry.Point{X: (box.Lo.X + box.Hi.X) / 2, Y: (box.Lo.Y + box.Hi.Y) / 2}
	at, found := geom.NewMultiPolygon(polygons).Centroid().XY()
	if !found {
		return []geometry.Point{{X: outlines[0].X, Y: outlines[0].Y}}, false
	}
	if box.Lo.X <= at.X && at.X <= box.Hi.X && box.Lo.Y <= at.Y && at.Y <= box.Hi.Y {
		return []geometry.Point{{X: at.X, Y: at.Y}}, false
	}
	s.Stray = &geometry.Point{X: at.X, Y: at.Y}
	return []geometry.Point{middle}, true
}

// bordersOf closes the rings. One without an area has no centroid, and would spoil that of the others.
func bordersOf(rings []Path) (borders []geom.LineString) {
	for _, ring := range rings {
		flat := make([]float64, 0, 2*len(ring)+2)
		for _, at := range ring {
			flat = append(flat, at.X, at.Y)
		}
		border := geom.NewLineString(geom.NewSequence(append(flat, ring[0].X, ring[0].Y), geom.DimXY))
		if geom.NewPolygon([]geom.LineString{border}).Area() != 0 {
			borders = append(borders, border)
		}
	}
	return borders
}
