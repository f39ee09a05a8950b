package layer

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

// GeoJSON is a geometry of that format, as encoding/json leaves it.
type GeoJSON struct {
	Type        string
	Coordinates json.RawMessage
	Geometries  []*GeoJSON
}

// levels says how deep in lists the positions of each sort lie.
var levels = map[sort]int{point: 0, multiPoint: 1, lineString: 1, multiLineString: 2, polygon: 2, multiPolygon: 3}

var errHalfPosition = errors.New("it has only half of a position")

// Shape takes nil for an empty one, and also a type that is not known.
func (g *GeoJSON) Shape() (s Shape, err error) {
	err = g.addTo(&s)
	return s, err
}

func (g *GeoJSON) addTo(s *Shape) error {
	if g == nil {
		return nil
	}
	for _, member := range g.Geometries {
		if err := member.addTo(s); err != nil {
			return err
		}
	}
	kind := sortsByName[strings.ToUpper(g.Type)]
	depth, known := levels[kind]
	if !known || g.Coordinates == nil {
		return nil
	}
	r := listReader{data: g.Coordinates}
	whole := r.part(kind, depth)
	if r.err != nil && !errors.Is(r.err, errHalfPosition) {
		return fmt.Errorf("the coordinates of its %s must be numbers without quotes, as in [24.9, 60.1], and are %.40s", g.Type, g.Coordinates)
	}
	s.add(&whole)
	return r.err
}

// listReader reads lists of numbers in sound JSON, several times as quickly as encoding/json. It keeps its first fault.
type listReader struct {
	data []byte
	err  error
}

// each visits the items of the list that comes next. Null has none.
func (r *listReader) each(item func()) {
	r.data = bytes.TrimLeft(r.data, " \t\r\n")
	if rest, null := bytes.CutPrefix(r.data, []byte("null")); null {
		r.data = rest
		return
	}
	if r.data[0] != '[' {
		r.err = errText
		return
	}
	for r.data = r.data[1:]; r.err == nil; item() {
		for r.data[0] <= ' ' || r.data[0] == ',' {
			r.data = r.data[1:]
		}
		if r.data[0] == ']' {
			r.data = r.data[1:]
			return
		}
	}
}

func (r *listReader) part(s sort, depth int) part {
	p := part{sort: s}
	switch depth {
	case 0:
		p.positions = r.appendPosition(nil)
	case 1:
		r.each(func() { p.positions = r.appendPosition(p.positions) })
		if s == multiPoint {
			p.sort = point
		}
	default:
		r.each(func() { p.parts = append(p.parts, r.part(cmp.Or(unnamed[s], lineString), depth-1)) })
	}
	return p
}

// appendPosition appends nothing for one that is wholly missing.
func (r *listReader) appendPosition(path Path) Path {
	var numbers [3]float64
	var given [3]bool
	count := 0
	r.each(func() {
		end := bytes.IndexAny(r.data, ",] \t\r\n")
		word := r.data[:end]
		r.data = r.data[end:]
		if string(word) != "null" {
			number, err := strconv.ParseFloat(string(word), 64)
			r.err = err
			if count < len(numbers) {
				numbers[count], given[count] = number, true
			}
		}
		count++
	})
	if r.err == nil && given[0] != given[1] {
		r.err = errHalfPosition
	}
	if !given[0] {
		return path
	}
	return append(path, geometry.Point{X: numbers[0], Y: numbers[1], Z: numbers[2]})
}
