package table

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// shapeRecord is one of a .shp file.
type shapeRecord []byte

func (r shapeRecord) whole(at int64) int64 {
	if at+4 > int64(len(r)) {
		return math.MaxUint32
	}
	return int64(binary.LittleEndian.Uint32(r[at:]))
}

func (r shapeRecord) number(at int64) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(r[at:]))
}

// positions reports false if the record is too short. Any heights start so many bytes after the positions.
func (r shapeRecord) positions(at, count int64, heights bool, skip int64) ([]geometry.Point, bool) {
	end := at + 16*count
	if end > int64(len(r)) {
		return nil, false
	}
	heights = heights && end+skip+8*count <= int64(len(r))
	positions := make([]geometry.Point, count)
	for k := range count {
		positions[k] = geometry.Point{X: r.number(at + 16*k), Y: r.number(at + 16*k + 8)}
		if heights && math.Abs(r.number(end+skip+8*k)) <= problem.MaxMagnitude {
			positions[k].Z = r.number(end + skip + 8*k)
		}
	}
	return positions, true
}

// shape passes over measures, and over the surfaces of a MultiPatch.
func (r shapeRecord) shape() (s layer.Shape, err error) {
	const null, point, lines, polygon, points, patch = 0, 1, 3, 5, 8, 31
	const box, heightRange = 4 + 32, 16 // the box follows the kind
	kind, sound := r.whole(0), false
	var all, listed []geometry.Point
	var parts []layer.Path
	switch heights := kind/10 == 1; {
	case kind == null || kind == patch:
		return s, nil
	case kind > patch:
	case kind%10 == point:
		listed, sound = r.positions(4, 1, heights, 0)
	case kind%10 == points:
		listed, sound = r.positions(box+4, r.whole(box), heights, heightRange)
	case kind%10 == lines || kind%10 == polygon:
		all, sound = r.positions(box+8+4*r.whole(box), r.whole(box+4), heights, heightRange)
		for k := r.whole(box) - 1; k >= 0 && sound; k-- {
			start := r.whole(box + 8 + 4*k)
			sound = start <= int64(len(all))
			if start < int64(len(all)) {
				parts, all = append(parts, all[start:]), all[:start:start]
			}
		}
		slices.Reverse(parts)
	}
	if !sound {
		return layer.Shape{}, errCutShapes
	}
	s.AddPoints(listed...)
	if kind%10 == lines {
		s.Lines = parts
	} else {
		s.Polygons = groupRings(parts)
	}
	return s, nil
}

// groupRings starts a polygon at each ring that turns as the first does. The others are holes.
func groupRings(rings [][]geometry.Point) (polygons [][][]geometry.Point) {
	clockwise := func(ring []geometry.Point) bool {
		turn, origin := 0.0, ring[0]
		for k := 2; k < len(ring); k++ {
			turn += (ring[k-1].X-origin.X)*(ring[k].Y-origin.Y) - (ring[k].X-origin.X)*(ring[k-1].Y-origin.Y)
		}
		return turn < 0
	}
	outward := len(rings) > 0 && clockwise(rings[0])
	for _, ring := range rings {
		if clockwise(ring) == outward {
			polygons = append(polygons, nil)
		}
		polygons[len(polygons)-1] = append(polygons[len(polygons)-1], ring)
	}
	return polygons
}
