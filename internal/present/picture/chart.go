package picture

import (
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const tickLength, legendHeight, thumbnailWidth = vg.Length(4), vg.Length(26), vg.Length(20)

// axis is a range of values, with what it is called.
type axis struct {
	lo, hi float64
	label  string
}

// tick is a round value on an axis.
type tick struct {
	value float64
	label string
}

// ticks returns about five multiples of 1, 2 or 5 times a power of ten.
func (a axis) ticks() (ticks []tick) {
	power := math.Floor(math.Log10((a.hi - a.lo) / 4))
	step := math.Pow(10, power)
	for _, factor := range [2]float64{2, 2.5} {
		if (a.hi-a.lo)/step > 8 {
			step *= factor
		}
	}
	for k := range 10 {
		value := (math.Ceil(a.lo/step)+float64(k))*step + 0
		label := strconv.FormatFloat(value, 'f', int(max(0, -power)), 64)
		if size := max(-a.lo, a.hi); size < 1e-4 || size >= 1e13 {
			label = strconv.FormatFloat(value, 'g', 12, 64)
		}
		if value <= a.hi {
			ticks = append(ticks, tick{value, label})
		}
	}
	return ticks
}

// entry is an item of a legend.
type entry struct {
	label     string
	thumbnail func(c draw.Canvas, centre vg.Point)
}

// chart is the frame of a picture. Package plot would draw one too, but it links twelve fonts.
type chart struct {
	title  string
	x, y   axis
	bare   bool // it has no axes
	legend []entry
}

// area returns the part of a page that is left for the data.
func (c *chart) area(page draw.Canvas) draw.Canvas {
	left, bottom := vg.Length(0), legendHeight
	if !c.bare {
		for _, t := range c.y.ticks() {
			left = max(left, lettering(10, draw.XLeft).Width(t.label))
		}
		left += 3 * margin
		bottom += 3 * margin
	}
	return draw.Crop(page, left, 0, bottom, -3*margin)
}

func (c *chart) at(area draw.Canvas, x, y float64) vg.Point {
	return vg.Point{X: area.X((x - c.x.lo) / (c.x.hi - c.x.lo)), Y: area.Y((y - c.y.lo) / (c.y.hi - c.y.lo))}
}

// draw paints the frame. The legend is a row below the data, where it hides nothing.
func (c *chart) draw(page draw.Canvas) {
	area := c.area(page)
	page.FillText(lettering(14, draw.XCenter), vg.Point{X: page.Center().X, Y: page.Max.Y - margin}, printable(c.title, longestTitle))
	c.drawLegend(page)
	if c.bare {
		return
	}
	line := draw.LineStyle{Color: grey, Width: 0.5}
	page.StrokeLines(line, []vg.Point{{X: area.Min.X, Y: area.Max.Y}, area.Min, {X: area.Max.X, Y: area.Min.Y}})
	for _, t := range c.x.ticks() {
		at := c.at(area, t.value, c.y.lo)
		page.StrokeLine2(line, at.X, at.Y, at.X, at.Y-tickLength)
		page.FillText(lettering(10, draw.XCenter), at.Sub(vg.Point{Y: margin}), t.label)
	}
	for _, t := range c.y.ticks() {
		at := c.at(area, c.x.lo, t.value)
		page.StrokeLine2(line, at.X, at.Y, at.X-tickLength, at.Y)
		page.FillText(lettering(10, draw.XRight), at.Sub(vg.Point{X: 1.5 * tickLength}), t.label)
	}
	style := lettering(12, draw.XCenter)
	page.FillText(style, vg.Point{X: area.Center().X, Y: area.Min.Y - 2.5*margin}, c.x.label)
	style.Rotation = math.Pi / 2
	page.FillText(style, vg.Point{X: page.Min.X + margin/2, Y: area.Center().Y}, c.y.label)
}

// drawLegend uses smaller letters where the row would not fit the page.
func (c *chart) drawLegend(page draw.Canvas) {
	const usualSize, spacing = 10, thumbnailWidth + 1.5*margin
	var words vg.Length
	for _, e := range c.legend {
		words += lettering(usualSize, draw.XLeft).Width(e.label)
	}
	room := page.Size().X - spacing*vg.Length(len(c.legend))
	style := lettering(usualSize*min(1, room/words), draw.XLeft)
	at := page.Min.Add(vg.Point{X: margin, Y: margin / 2})
	for _, e := range c.legend {
		e.thumbnail(page, at.Add(vg.Point{X: thumbnailWidth / 2}))
		page.FillText(style, at.Add(vg.Point{X: thumbnailWidth + tickLength}), e.label)
		at.X += spacing + style.Width(e.label)
	}
}
