package picture

import (
	"cmp"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	mostLabels = 80 // beyond so many, labels would hide the tree
	// A label is tried in so many directions from its vertex, at each of labelReaches.
	labelDirections = 16
	// mostObstacles is the size of tree up to which labels dodge edges. In a
	// larger one they could not, and only cover them.
	mostObstacles = 5000
)

var labelReaches = []vg.Length{7, 12, 20}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

func around(at vg.Point, halfWidth, halfHeight vg.Length) vg.Rectangle {
	half := vg.Point{X: halfWidth, Y: halfHeight}
	return vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}
}

// crosses reports whether the segment from a to b meets a box: their extents
// overlap, and the box's corners do not all lie on one side of it.
func crosses(a, b vg.Point, box vg.Rectangle) bool {
	extent := vg.Rectangle{Min: vg.Point{X: min(a.X, b.X), Y: min(a.Y, b.Y)}, Max: vg.Point{X: max(a.X, b.X), Y: max(a.Y, b.Y)}}
	sides := 0
	for _, corner := range [4]vg.Point{box.Min, box.Max, {X: box.Min.X, Y: box.Max.Y}, {X: box.Max.X, Y: box.Min.Y}} {
		sides += cmp.Compare((b.X-a.X)*(corner.Y-a.Y), (b.Y-a.Y)*(corner.X-a.X))
	}
	return overlap(extent, box) && sides != 4 && sides != -4
}

// scene is what labels should keep clear of.
type scene struct {
	frame    vg.Rectangle
	segments [][2]vg.Point
	boxes    []vg.Rectangle // marks, and the labels so far
}

// place returns the nearest box of the size beside a point that covers the least.
func (s *scene) place(at, size vg.Point) (best vg.Rectangle) {
	least := math.MaxInt
	for _, reach := range labelReaches {
		for k := range labelDirections {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / labelDirections)
			// The box touches the circle of that radius with its side or its corner.
			stretch := max(math.Abs(sin), math.Abs(cos))
			offset := vg.Point{X: vg.Length(cos)*reach + vg.Length(cos/stretch)*size.X/2, Y: vg.Length(sin)*reach + vg.Length(sin/stretch)*size.Y/2}
			box := around(at.Add(offset), size.X/2, size.Y/2)
			if covered := s.covered(box); covered < least {
				best, least = box, covered
			}
		}
	}
	s.boxes = append(s.boxes, best)
	return best
}

func (s *scene) covered(box vg.Rectangle) (count int) {
	const worseThanAnEdge = 3
	if box.Min.X < s.frame.Min.X || box.Max.X > s.frame.Max.X+margin || box.Min.Y < s.frame.Min.Y || box.Max.Y > s.frame.Max.Y+margin {
		count += 2 * worseThanAnEdge
	}
	for _, segment := range s.segments {
		if crosses(segment[0], segment[1], box) {
			count++
		}
	}
	for _, other := range s.boxes {
		if overlap(box, other) {
			count += worseThanAnEdge
		}
	}
	return count
}

// drawLabels puts each name where no edge runs. Where none is free, a white
// ground keeps the name legible.
func (t *treePlotter) drawLabels(c draw.Canvas, at func(v int32) vg.Point) {
	style := lettering(8, draw.XCenter)
	s := scene{frame: c.Rectangle}
	if len(t.points) <= mostObstacles {
		for _, e := range t.Edges {
			s.segments = append(s.segments, [2]vg.Point{at(e.U), at(e.V)})
		}
		for v := range int32(len(t.points)) {
			radius := t.markOf(v).radius * t.size
			s.boxes = append(s.boxes, around(at(v), radius, radius))
		}
	}
	for _, v := range Labelled(t.Network) {
		name := printable(t.ID(v), 30)
		box := s.place(at(v), vg.Point{X: style.Width(name) + 2, Y: style.Font.Size + 2})
		c.SetColor(color.NRGBA{0xff, 0xff, 0xff, 0xe0})
		c.Fill(box.Path())
		c.FillText(style, box.Min.Add(box.Size().Scale(0.5)), name)
	}
}
