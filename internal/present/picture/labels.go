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

// A label that finds no room at labelReaches stands further off, with a line that points at its mark.
var labelReaches, pointedReaches = []vg.Length{7, 12, 20}, []vg.Length{14, 22, 32, 45, 60}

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
	marks    []vg.Rectangle
	named    []vg.Point // the marks that get a label
	labels   []vg.Rectangle
	pointers [][2]vg.Point
}

// place finds room for a label of some size, and reports whether there is any. It may need a pointer.
func (s *scene) place(at, size vg.Point) (box vg.Rectangle, found bool) {
	box, found = s.search(at, size, labelReaches, s.belongsTo)
	if !found {
		if box, found = s.search(at, size, pointedReaches, s.canPoint); found {
			s.pointers = append(s.pointers, [2]vg.Point{at, nearestOf(box, at)})
		}
	}
	if found {
		s.labels = append(s.labels, box)
	}
	return box, found
}

// search returns the nearest box beside a point that passes a test, hides nothing, and covers the fewest edges.
func (s *scene) search(at, size vg.Point, reaches []vg.Length, test func(vg.Rectangle, vg.Point) bool) (best vg.Rectangle, found bool) {
	least := math.MaxInt
	for _, reach := range reaches {
		for k := range labelDirections {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / labelDirections)
			// The box touches the circle of that radius with its side or its corner.
			stretch := max(math.Abs(sin), math.Abs(cos))
			offset := vg.Point{X: vg.Length(cos)*reach + vg.Length(cos/stretch)*size.X/2, Y: vg.Length(sin)*reach + vg.Length(sin/stretch)*size.Y/2}
			box := around(at.Add(offset), size.X/2, size.Y/2)
			if covered := s.covered(box); covered < least && !s.hides(box) && test(box, at) {
				best, least = box, covered
			}
		}
	}
	return best, least < math.MaxInt
}

func nearestOf(box vg.Rectangle, at vg.Point) vg.Point {
	return vg.Point{X: max(box.Min.X, min(box.Max.X, at.X)), Y: max(box.Min.Y, min(box.Max.Y, at.Y))}
}

func distanceTo(box vg.Rectangle, at vg.Point) float64 {
	way := nearestOf(box, at).Sub(at)
	return math.Hypot(float64(way.X), float64(way.Y))
}

// canPoint reports whether a line from a label to its mark keeps clear of all other labels and of their marks, as the label itself must.
func (s *scene) canPoint(box vg.Rectangle, own vg.Point) bool {
	const clearance = 6
	isCrossed := func(other vg.Rectangle) bool { return crosses(own, nearestOf(box, own), other) }
	isMistaken := func(other vg.Point) bool {
		return other != own && (isCrossed(around(other, clearance/2, clearance/2)) || distanceTo(box, other) < 2*clearance)
	}
	return !slices.ContainsFunc(s.labels, isCrossed) && !slices.ContainsFunc(s.named, isMistaken)
}

// belongsTo reports whether a label is clearly nearer to its own mark than to any other that has one.
func (s *scene) belongsTo(box vg.Rectangle, own vg.Point) bool {
	const clearly = 1.5
	return !slices.ContainsFunc(s.named, func(other vg.Point) bool {
		return other != own && distanceTo(box, other) < clearly*distanceTo(box, own)
	})
}

func (s *scene) hides(box vg.Rectangle) bool {
	overlaps := func(other vg.Rectangle) bool { return overlap(box, other) }
	isCovered := func(pointer [2]vg.Point) bool { return crosses(pointer[0], pointer[1], box) }
	return slices.ContainsFunc(s.marks, overlaps) || slices.ContainsFunc(s.labels, overlaps) || slices.ContainsFunc(s.pointers, isCovered)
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
// ground keeps the name legible. One that finds no room among the marks is left out.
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
		s.marks = append(s.marks, around(at(v), radius, radius))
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
	for _, pointer := range s.pointers {
		c.StrokeLines(draw.LineStyle{Color: color.Black, Width: 0.4}, pointer[:])
	}
}
