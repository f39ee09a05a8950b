package picture

import (
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/mdfmst/mdfmst/internal/files/output"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
)

const legendHeight = vg.Length(26)

// Tree draws a spanning tree: on its coordinates if it has any, else in layers
// below its centre.
func Tree(w io.Writer, format, title string, network *output.Network) error {
	t := &treePlotter{Network: network, points: network.Positions}
	p := newPlot(title)
	stretch := 1.0 // how much longer a unit of y is than one of x
	if t.points == nil {
		t.points = layeredLayout(len(network.Degree), network.Edges, 0.6)
		p.HideAxes()
	}
	box := geometry.BoxOf(t.points)
	if network.OnGlobe {
		p.X.Label.Text, p.Y.Label.Text = "longitude", "latitude"
		stretch = 1 / max(0.2, math.Cos((box.Lo.Y+box.Hi.Y)/2*math.Pi/180))
	}
	n := float64(len(t.points))
	width := vg.Length(min(20, max(9, math.Sqrt(n)/6))) * vg.Inch
	shape := (box.Hi.Y - box.Lo.Y) * stretch / (box.Hi.X - box.Lo.X)
	if math.IsNaN(shape) {
		shape = 1
	}
	height := width*vg.Length(min(1.1, max(0.4, shape))) + vg.Inch/2
	t.size = vg.Length(min(1, max(0.12, math.Sqrt(float64(width*height)/n)/45)))
	p.Add(t)
	return render(w, format, width, height, func(page draw.Canvas) {
		t.drawLegend(page, p.Legend)
		page = draw.Crop(page, 0, 0, legendHeight, 0)
		equalAxes(p, page, box, stretch)
		p.Draw(page)
	})
}

// equalAxes sets ranges that show the box at one scale in both directions.
func equalAxes(p *plot.Plot, page draw.Canvas, box geometry.Box, stretch float64) {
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
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = x-halfX, x+halfX, y-halfY, y+halfY
		data := p.DataCanvas(page)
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
	strokes        = []stroke{leafStroke, backboneStroke, requiredStroke}
)

func (s stroke) style(size vg.Length) draw.LineStyle {
	style := draw.LineStyle{Color: s.color, Width: s.width * size}
	if s.dashed {
		style.Dashes = []vg.Length{6 * size, 2.5 * size}
	}
	return style
}

func (t *treePlotter) strokeOf(e graph.Edge) stroke {
	switch {
	case t.Required(e):
		return requiredStroke
	case t.Backbone(e):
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
	marks         = []mark{terminalMark, centralMark, atMinimumMark, atMaximumMark}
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

// Thumbnail implements plot.Thumbnailer.
func (m mark) Thumbnail(c *draw.Canvas) {
	var path vg.Path
	m.outline(&path, c.Center(), 1)
	c.SetColor(m.color)
	c.Fill(path)
}

// drawLegend puts the kinds that occur in a row below the plot, where they hide nothing.
func (t *treePlotter) drawLegend(page draw.Canvas, style plot.Legend) {
	style.Left = true
	page.Min.X += margin
	add := func(label string, thumbnail plot.Thumbnailer) {
		legend := style
		legend.Add(label, thumbnail)
		legend.Draw(page)
		page.Min.X += legend.ThumbnailWidth + legend.TextStyle.Width(label) + 1.3*margin
	}
	occurs := map[string]bool{}
	for v := range int32(len(t.points)) {
		occurs[t.markOf(v).label] = true
	}
	for _, e := range t.Edges {
		occurs[t.strokeOf(e).label] = true
	}
	for _, m := range marks {
		if occurs[m.label] {
			add(m.label, m)
		}
	}
	for _, s := range strokes {
		if occurs[s.label] {
			add(s.label, &plotter.Line{LineStyle: s.style(1)})
		}
	}
}

// treePlotter draws many shapes with each call to the canvas, which is what
// keeps large trees quick.
type treePlotter struct {
	*output.Network
	points []geometry.Point
	size   vg.Length // of marks and lines, relative to a small tree's
}

// shapesPerPath is small because rasterising slows down on long paths.
const shapesPerPath = 64

// Plot implements plot.Plotter.
func (t *treePlotter) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	at := func(v int32) vg.Point { return vg.Point{X: toX(t.points[v].X), Y: toY(t.points[v].Y)} }
	for _, s := range strokes {
		c.SetLineStyle(s.style(t.size))
		inBatches(len(t.Edges), c.Stroke, func(k int, path *vg.Path) {
			if e := t.Edges[k]; t.strokeOf(e).label == s.label {
				path.Move(at(e.U))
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
	t.drawLabels(c, p.Legend.TextStyle, at)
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
	switch {
	case t.AtMaximum(v):
		return atMaximumMark
	case t.AtMinimum(v):
		return atMinimumMark
	case t.Central(v):
		return centralMark
	}
	return terminalMark
}

// Labelled returns all vertices, or only the centrals, or none: as many as fit.
func Labelled(network *output.Network) (vertices []int32) {
	for v := range int32(len(network.Degree)) {
		if len(network.Degree) <= mostLabels || network.Central(v) {
			vertices = append(vertices, v)
		}
	}
	if len(vertices) > mostLabels {
		return nil
	}
	return vertices
}
