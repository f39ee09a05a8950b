package table

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/peterstace/simplefeatures/geom"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Figure is a feature's geometry, as far as it matters here. Any other has no Kind.
type Figure struct {
	Kind Layer
	// Parts holds the paths of lines, or one list of points.
	Parts [][]geometry.Point
	// Area says that the one point is the centroid of a polygon.
	Area bool
}

var errNoPosition = errors.New("it has no position, or only half of one")

func (f Figure) checked() (Figure, error) {
	if len(f.Parts) == 0 {
		return Figure{}, errNoPosition
	}
	for _, part := range f.Parts {
		if len(part) == 0 {
			return Figure{}, errNoPosition
		}
		for _, at := range part {
			if err := problem.CheckPoint(geometry.Exact, at); err != nil {
				return Figure{}, err
			}
		}
	}
	return f, nil
}

// areaOf takes polygons, each as its outline and then its holes.
func areaOf(polygons [][][]geometry.Point) (Figure, error) {
	var all []geom.Polygon
	for _, rings := range polygons {
		if _, err := (Figure{Parts: rings}).checked(); err != nil {
			return Figure{}, err
		}
		var borders []geom.LineString
		for _, ring := range rings {
			var flat []float64
			for _, at := range append(slices.Clone(ring), ring[0]) {
				flat = append(flat, at.X, at.Y)
			}
			borders = append(borders, geom.NewLineString(geom.NewSequence(flat, geom.DimXY)))
		}
		// A ring without an area has no centroid, and would spoil that of the others.
		borders = slices.DeleteFunc(borders, func(ring geom.LineString) bool { return geom.NewPolygon([]geom.LineString{ring}).Area() == 0 })
		if len(borders) > 0 {
			all = append(all, geom.NewPolygon(borders))
		}
	}
	if len(polygons) == 0 {
		return Figure{}, errNoPosition
	}
	middle := polygons[0][0][0]
	if at, found := geom.NewMultiPolygon(all).Centroid().XY(); found && !math.IsNaN(at.X+at.Y) && !math.IsInf(at.X+at.Y, 0) {
		middle = geometry.Point{X: at.X, Y: at.Y}
	}
	return Figure{Kind: Points, Parts: [][]geometry.Point{{middle}}, Area: true}.checked()
}

func pointsOf(s geom.Sequence) []geometry.Point {
	points := make([]geometry.Point, s.Length())
	for k := range points {
		at := s.GetXY(k)
		points[k] = geometry.Point{X: at.X, Y: at.Y}
	}
	return points
}

func figureOf(g geom.Geometry) (Figure, error) {
	var points []geometry.Point
	var paths [][]geometry.Point
	var polygons [][][]geometry.Point
	for _, simple := range g.Dump() {
		switch {
		case simple.IsEmpty():
		case simple.IsPoint():
			points = append(points, pointsOf(simple.DumpCoordinates())...)
		case simple.IsLineString():
			paths = append(paths, pointsOf(simple.DumpCoordinates()))
		default:
			var rings [][]geometry.Point
			for _, ring := range simple.MustAsPolygon().Coordinates() {
				rings = append(rings, pointsOf(ring))
			}
			polygons = append(polygons, rings)
		}
	}
	switch {
	case paths == nil && points == nil:
		return areaOf(polygons)
	case paths == nil && polygons == nil:
		return Figure{Kind: Points, Parts: [][]geometry.Point{points}}.checked()
	case points == nil && polygons == nil:
		return Figure{Kind: Lines, Parts: paths}.checked()
	}
	return Figure{}, nil
}

// ParseFigure reads well-known text of points, lines or polygons.
func ParseFigure(text string) (Figure, error) {
	if strings.Contains(strings.ToUpper(text), "COLLECTION") {
		return Figure{}, nil
	}
	g, err := geom.UnmarshalWKT(text, geom.NoValidate{})
	if err != nil {
		return Figure{}, err
	}
	return figureOf(g)
}
