package picture

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/mdfmst/mdfmst/internal/geometry"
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
	named    []vg.Point     // the marks that get a label
}

// place returns the nearest box of the size beside a point that covers the fewest edges, or false if each would cover a mark or a label.
func (s *scene) place(at, size vg.Point) (best vg.Rectangle, found bool) {
	least := math.MaxInt
	for _, reach := range labelReaches {
		for k := range labelDirections {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / labelDirections)
			// The box touches the circle of that radius with its side or its corner.
			stretch := max(math.Abs(sin), math.Abs(cos))
			offset := vg.Point{X: vg.Length(cos)*reach + vg.Length(cos/stretch)*size.X/2, Y: vg.Length(sin)*reach + vg.Length(sin/stretch)*size.Y/2}
			box := around(at.Add(offset), size.X/2, size.Y/2)
			if covered := s.covered(box); covered < least && !s.hides(box) && s.belongsTo(box, at) {
				best, least = box, covered
			}
		}
	}
	if least == math.MaxInt {
		return best, false
	}
	s.boxes = append(s.boxes, best)
	return best, true
}

// belongsTo reports whether a label is clearly nearer to its own mark than to any other that has one.
func (s *scene) belongsTo(box vg.Rectangle, own vg.Point) bool {
	const clearly = 1.5
	distance := func(at vg.Point) float64 {
		return math.Hypot(float64(max(0, box.Min.X-at.X, at.X-box.Max.X)), float64(max(0, box.Min.Y-at.Y, at.Y-box.Max.Y)))
	}
	return !slices.ContainsFunc(s.named, func(other vg.Point) bool { return other != own && distance(other) < clearly*distance(own) })
}

func (s *scene) hides(box vg.Rectangle) bool {
	return slices.ContainsFunc(s.boxes, func(other vg.Rectangle) bool { return overlap(box, other) })
}

func (s *scene) covered(box vg.Rectangle) (count int) {
	const worseThanAnEdge = 6
	tooWide := box.Min.X < s.frame.Min.X || box.Max.X > s.frame.Max.X+margin
	tooHigh := box.Min.Y < s.frame.Min.Y || box.Max.Y > s.frame.Max.Y+margin
	if tooWide || tooHigh {
		count += worseThanAnEdge
	}
	for _, segment := range s.segments {
		if crosses(segment[0], segment[1], box) {
			count++
		}
	}
	return count
}

// drawLabels puts each name where no edge runs. Where edges are all around, a white
// ground keeps the name legible. Among marks it is left out.
func (t *treePlotter) drawLabels(c draw.Canvas, place func(geometry.Point) vg.Point) {
	at := func(v int32) vg.Point { return place(t.points[v]) }
	style := lettering(8, draw.XCenter)
	s := scene{frame: c.Rectangle}
	if len(t.points) <= mostObstacles {
		for _, l := range t.Links {
			path := slices.Concat(t.points[l.U:l.U+1], t.Bends(l), t.points[l.V:l.V+1])
			for k := 1; k < len(path); k++ {
				s.segments = append(s.segments, [2]vg.Point{place(path[k-1]), place(path[k])})
			}
		}
	}
	labelled := Labelled(t.Network)
	if labelled == nil {
		return
	}
	for _, v := range marked(t.Network) {
		radius := t.markOf(v).radius * t.size
		s.boxes = append(s.boxes, around(at(v), radius, radius))
	}
	for _, v := range labelled {
		s.named = append(s.named, at(v))
	}
	for _, v := range labelled {
		name := printable(t.ID(v), 30)
		box, found := s.place(at(v), vg.Point{X: style.Width(name) + 2, Y: style.Font.Size + 2})
		if !found {
			continue
		}
		c.SetColor(color.NRGBA{0xff, 0xff, 0xff, 0xe0})
		c.Fill(box.Path())
		c.FillText(style, box.Min.Add(box.Size().Scale(0.5)), name)
	}
}
