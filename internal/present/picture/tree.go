package picture

import (
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/present/network"
)

// Tree draws a spanning tree: on its coordinates if it has any, else in layers
// below its centre.
func Tree(w io.Writer, format, title string, net *network.Network) error {
	t := &treePlotter{Network: net, points: net.Positions}
	c := &chart{title: title, bare: t.points == nil}
	stretch := 1.0 // how much longer a unit of y is than one of x
	if t.points == nil {
		t.points = layeredLayout(len(net.Vertices), net.Edges(), 0.6)
	}
	box := geometry.BoxOf(t.points)
	for _, e := range net.Links {
		box = geometry.BoxOf(append(net.Bends(e), box.Lo, box.Hi))
	}
	if net.OnGlobe {
		c.x.label, c.y.label = "longitude", "latitude"
		stretch = 1 / max(0.2, math.Cos((box.Lo.Y+box.Hi.Y)/2*math.Pi/180))
	} else if !c.bare {
		c.x.label, c.y.label = net.PlaneUnit.Name, net.PlaneUnit.Name
	}
	n := float64(len(marked(net)))
	width := vg.Length(min(20, max(9, math.Sqrt(n)/6))) * vg.Inch
	shape := (box.Hi.Y - box.Lo.Y) * stretch / (box.Hi.X - box.Lo.X)
	if math.IsNaN(shape) {
		shape = 1
	}
	height := width*vg.Length(min(1.1, max(0.4, shape))) + vg.Inch/2
	t.size = vg.Length(min(1, max(0.12, math.Sqrt(float64(width*height)/n)/45)))
	c.legend = t.legend()
	return render(w, format, width, height, func(page draw.Canvas) {
		equalAxes(c, page, box, stretch)
		c.draw(page)
		t.draw(c.area(page), c)
	})
}

// equalAxes sets ranges that show the box at one scale in both directions.
func equalAxes(c *chart, page draw.Canvas, box geometry.Box, stretch float64) {
	const border = 1.12
	x, y := (box.Lo.X+box.Hi.X)/2, (box.Lo.Y+box.Hi.Y)/2
	area := page.Size()
	// The ranges decide the tick labels, whose width decides the area.
	for range 3 {
		perPoint := border * max((box.Hi.X-box.Lo.X)/float64(area.X), (box.Hi.Y-box.Lo.Y)*stretch/float64(area.Y))
		if least := 1e-9 * max(math.Abs(x), math.Abs(y), 1e-100); perPoint < least {
			perPoint = max(least, min(1e6*least, 0.01))
		}
		halfX, halfY := perPoint*float64(area.X)/2, perPoint*float64(area.Y)/2/stretch
		c.x.lo, c.x.hi, c.y.lo, c.y.hi = x-halfX, x+halfX, y-halfY, y+halfY
		data := c.area(page)
		area = data.Size()
	}
}

// stroke is how a kind of edge is drawn.
type stroke struct {
	label  string
	color  color.Color
	width  vg.Length
	dashed bool
}

var (
	leafStroke     = stroke{"link to a site", light, 1.1, false}
	backboneStroke = stroke{"backbone", dark, 2.2, false}
	requiredStroke = stroke{"required", green, 2.8, true}
	streetStroke   = stroke{"street, not dug", faint, 1.2, false}
	existingStroke = stroke{"existing", green, 2.2, false}
	strokes        = []stroke{leafStroke, backboneStroke, requiredStroke, existingStroke}
)

func (s stroke) style(size vg.Length) draw.LineStyle {
	style := draw.LineStyle{Color: s.color, Width: s.width * size}
	if s.dashed {
		style.Dashes = []vg.Length{6 * size, 2.5 * size}
	}
	return style
}

func (s stroke) entry() entry {
	return entry{s.label, func(c draw.Canvas, at vg.Point) {
		c.StrokeLine2(s.style(1), at.X-thumbnailWidth/2, at.Y, at.X+thumbnailWidth/2, at.Y)
	}}
}

func (t *treePlotter) strokeOf(e network.Link) stroke {
	switch {
	case e.Existing:
		return existingStroke
	case e.Required:
		return requiredStroke
	case e.Backbone:
		return backboneStroke
	}
	return leafStroke
}

// mark is how a kind of vertex is drawn: a regular polygon.
type mark struct {
	label   string
	color   color.Color
	radius  vg.Length
	corners int
	turn    float64
}

var (
	terminalMark  = mark{"site", grey, 2.6, 10, 0}
	centralMark   = mark{"hub", blue, 5.5, 4, math.Pi / 4}
	atMinimumMark = mark{"hub at its minimum", orange, 5.5, 4, 0}
	atMaximumMark = mark{"hub with no free port", purple, 6.5, 3, math.Pi / 2}
	sourceMark    = mark{"source", green, 8, 5, math.Pi / 2}
	closedMark    = mark{"unused candidate", light, 3.6, 3, -math.Pi / 2}
	unservedMark  = mark{"site, left out", orange, 4.2, 3, -math.Pi / 2}
	marks         = []mark{closedMark, terminalMark, unservedMark, centralMark, atMinimumMark, atMaximumMark, sourceMark}
)

func (m mark) outline(path *vg.Path, at vg.Point, size vg.Length) {
	for corner := range m.corners {
		sin, cos := math.Sincos(m.turn + 2*math.Pi*float64(corner)/float64(m.corners))
		point := at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(m.radius * size))
		if corner == 0 {
			path.Move(point)
		} else {
			path.Line(point)
		}
	}
	path.Close()
}

func (m mark) entry() entry {
	return entry{m.label, func(c draw.Canvas, at vg.Point) {
		var path vg.Path
		m.outline(&path, at, 1)
		c.SetColor(m.color)
		c.Fill(path)
	}}
}

// legend lists the kinds that occur.
func (t *treePlotter) legend() (entries []entry) {
	occurs := map[string]bool{}
	for v := range int32(len(t.points)) {
		occurs[t.markOf(v).label] = true
	}
	for _, e := range t.Links {
		occurs[t.strokeOf(e).label] = true
	}
	for _, m := range marks {
		if occurs[m.label] {
			entries = append(entries, m.entry())
		}
	}
	for _, s := range strokes {
		if occurs[s.label] {
			entries = append(entries, s.entry())
		}
	}
	if t.Streets != nil {
		entries = append(entries, streetStroke.entry())
	}
	return entries
}

// treePlotter draws many shapes with each call to the canvas, which is what
// keeps large trees quick.
type treePlotter struct {
	*network.Network
	points []geometry.Point
	size   vg.Length // of marks and lines, relative to a small tree's
}

// shapesPerPath is small because rasterising slows down on long paths.
const shapesPerPath = 64

func (t *treePlotter) draw(c draw.Canvas, frame *chart) {
	at := func(v int32) vg.Point { return frame.at(c, t.points[v].X, t.points[v].Y) }
	t.drawStreets(c, frame)
	for _, s := range strokes {
		c.SetLineStyle(s.style(t.size))
		inBatches(len(t.Links), c.Stroke, func(k int, path *vg.Path) {
			if e := t.Links[k]; t.strokeOf(e).label == s.label {
				path.Move(at(e.U))
				for _, bend := range t.Bends(e) {
					path.Line(frame.at(c, bend.X, bend.Y))
				}
				path.Line(at(e.V))
			}
		})
	}
	for _, m := range marks {
		c.SetColor(m.color)
		inBatches(len(t.points), c.Fill, func(v int, path *vg.Path) {
			if t.markOf(int32(v)).label == m.label {
				m.outline(path, at(int32(v)), t.size)
			}
		})
	}
	t.drawLabels(c, func(p geometry.Point) vg.Point { return frame.at(c, p.X, p.Y) })
}

func (t *treePlotter) drawStreets(c draw.Canvas, frame *chart) {
	for _, line := range t.Streets {
		var path []vg.Point
		for _, at := range line {
			path = append(path, frame.at(c, at.X, at.Y))
		}
		c.StrokeLines(streetStroke.style(t.size), c.ClipLinesXY(path)...)
	}
}

func inBatches(count int, paint func(vg.Path), add func(k int, path *vg.Path)) {
	var path vg.Path
	for k := range count {
		add(k, &path)
		if len(path) > 0 && (k%shapesPerPath == 0 || k == count-1) {
			paint(path)
			path = path[:0]
		}
	}
}

func (t *treePlotter) markOf(v int32) mark {
	switch at := &t.Vertices[v]; {
	case !at.IsMark():
		return mark{}
	case at.Kind == network.Unused:
		return closedMark
	case at.Kind == network.Unserved:
		return unservedMark
	case at.Kind == network.Source:
		return sourceMark
	case at.AtMaximum():
		return atMaximumMark
	case at.AtMinimum():
		return atMinimumMark
	case at.IsHub():
		return centralMark
	}
	return terminalMark
}

// marked lists the vertices that are drawn.
func marked(net *network.Network) (vertices []int32) {
	for v := range net.Vertices {
		if net.Vertices[v].IsMark() {
			vertices = append(vertices, int32(v))
		}
	}
	return vertices
}

// Labelled returns all vertices, or only the centrals, or none: as many as fit.
func Labelled(net *network.Network) []int32 {
	vertices := marked(net)
	if len(vertices) > mostLabels {
		vertices = slices.DeleteFunc(vertices, func(v int32) bool { return !net.Vertices[v].IsHub() })
	}
	if len(vertices) > mostLabels {
		return nil
	}
	return vertices
}
