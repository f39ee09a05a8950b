package layer

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

// sort is a type of geometry, by its number in well-known binary.
type sort uint32

const (
	point sort = 1 + iota
	lineString
	polygon
	multiPoint
	multiLineString
	multiPolygon
	collection
	circularString
	compoundCurve
	curvePolygon
	multiCurve
	multiSurface
	polyhedralSurface sort = 15
	tin               sort = 16
	triangle          sort = 17
)

// part is a geometry as well-known text and binary nest it. It has positions or further parts.
type part struct {
	sort      sort
	positions Path
	parts     []part
}

func (s sort) hasPositions() bool { return s == point || s == lineString || s == circularString }

// add takes a part apart.
func (s *Shape) add(p *part) {
	switch p.sort {
	case point:
		s.AddPoints(p.positions...)
	case lineString, circularString, compoundCurve:
		s.AddLine(p.path())
	case polygon, curvePolygon, triangle:
		rings := make([]Path, len(p.parts))
		for k := range rings {
			rings[k] = p.parts[k].path()
		}
		s.AddPolygon(rings)
	default:
		for k := range p.parts {
			s.add(&p.parts[k])
		}
	}
}

// path returns a curve as straight pieces.
func (p *part) path() (path Path) {
	switch {
	case p.sort == compoundCurve:
		for k := range p.parts {
			next := p.parts[k].path()
			if len(path) > 0 && len(next) > 0 && next[0] == path[len(path)-1] {
				next = next[1:]
			}
			path = append(path, next...)
		}
	case p.sort == circularString && len(p.positions)%2 == 1:
		path = Path{p.positions[0]}
		for k := 2; k < len(p.positions); k += 2 {
			path = appendArc(path, p.positions[k-2], p.positions[k-1], p.positions[k])
		}
	default:
		return p.positions
	}
	return path
}

// An arc becomes chords of at most this angle, which are shorter by less than a thousandth.
const chordAngle = 8 * math.Pi / 180

// appendArc goes on from a through b to c.
func appendArc(path Path, a, b, c geometry.Point) Path {
	bx, by, cx, cy := b.X-a.X, b.Y-a.Y, c.X-a.X, c.Y-a.Y
	turn := 2 * (bx*cy - by*cx)
	// The centre, as seen from a.
	x, y := (cy*(bx*bx+by*by)-by*(cx*cx+cy*cy))/turn, (bx*(cx*cx+cy*cy)-cx*(bx*bx+by*by))/turn
	if cx == 0 && cy == 0 {
		x, y, turn = bx/2, by/2, 1
	}
	radius, start := math.Hypot(x, y), math.Atan2(-y, -x)
	if !(radius < 1e6*math.Hypot(bx, by)) {
		return append(path, b, c)
	}
	sweep := math.Atan2(cy-y, cx-x) - start
	if sweep*turn <= 0 {
		sweep += math.Copysign(2*math.Pi, turn)
	}
	chords := math.Ceil(math.Abs(sweep) / chordAngle)
	for k := 1.0; k < chords; k++ {
		sin, cos := math.Sincos(start + sweep*k/chords)
		path = append(path, geometry.Point{X: a.X + x + radius*cos, Y: a.Y + y + radius*sin, Z: a.Z + (c.Z-a.Z)*k/chords})
	}
	return append(path, c)
}
