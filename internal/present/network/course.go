package network

import (
	"cmp"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// Course is where a backbone runs, so that plans can be compared without their instances.
type Course struct {
	// Metres is the size of the positions' unit, or 0 for degrees.
	Metres float64 `json:"metres"`
	// Each line has x and y in turn.
	Lines [][]float64 `json:"lines"`
}

// Course returns nil if the network is on no map.
func (n *Network) Course() *Course {
	if n.Positions == nil || !n.Measured {
		return nil
	}
	c := &Course{Lines: [][]float64{}}
	if !n.OnGlobe {
		c.Metres = cmp.Or(n.System.Unit.Metres, n.Unit.Metres, 1)
	}
	for _, l := range n.Links {
		if !l.Backbone || n.StandsOn(l) {
			continue
		}
		var line []float64
		for _, at := range n.Path(l) {
			const digits = 11 // a millimetre at most
			line = append(line, numeric.WithDigits(at.X, digits), numeric.WithDigits(at.Y, digits))
		}
		c.Lines = append(c.Lines, line)
	}
	return c
}

// CourseOf returns that of the backbone's lines in a layer of ours.
func CourseOf(l *layer.Layer) *Course {
	c, kind := new(Course), l.Field("kind")
	if !l.System.Degrees {
		c.Metres = cmp.Or(l.System.Unit.Metres, 1)
	}
	for _, f := range l.Features {
		for k := 0; k < len(f.Lines) && (l.Name != "" || f.Value(kind).Text == "backbone"); k++ {
			var line []float64
			for _, at := range f.Lines[k] {
				at = l.System.InDegrees(at)
				line = append(line, at.X, at.Y)
			}
			c.Lines = append(c.Lines, line)
		}
	}
	return c
}

// paths returns the lines in the order of their metric.
func (c *Course) paths() (paths [][]geometry.Point) {
	for _, line := range c.Lines {
		var path []geometry.Point
		for k := 1; k < len(line); k += 2 {
			at := geometry.Point{X: line[k-1], Y: line[k]}
			if c.Metres == 0 {
				at = crs.Swapped(at)
			}
			path = append(path, at)
		}
		if len(path) > 1 {
			paths = append(paths, path)
		}
	}
	return paths
}

// Shared returns the metres of a course that another has too. It is nil if either is, or if their units differ.
func (c *Course) Shared(other *Course) *float64 {
	if c == nil || other == nil || c.Metres != other.Metres || c.Metres < 0 {
		return nil
	}
	paths := c.paths()
	if paths == nil {
		return new(0.0)
	}
	flat := streets.NewPlane(geometry.Exact, c.Metres, paths[0])
	if c.Metres == 0 {
		flat = streets.NewPlane(geometry.GreatCircle, measure.Kilometre.Metres, slices.Concat(paths...))
	}
	return new(flat.Shared(paths, other.paths()))
}
