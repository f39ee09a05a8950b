package picture

import (
	"io"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sample is a run's bounds at one moment. A missing bound is infinite.
type Sample struct{ Seconds, Lower, Upper float64 }

var (
	upperStroke = stroke{"best tree", orange, 2, false}
	lowerStroke = stroke{"lower bound", blue, 2, false}
)

// Bounds draws how the bounds closed. The first values are often far off, so
// the view is set by the later ones, and early lines enter from outside it.
func Bounds(w io.Writer, format, title string, samples []Sample) error {
	lo, hi := view(samples)
	c := &chart{title: title, x: axis{0, max(1e-3, 1.03*samples[len(samples)-1].Seconds), "seconds"}, y: axis{lo, hi, "cost"}}
	strokes := [2]stroke{upperStroke, lowerStroke}
	c.legend = []entry{strokes[0].entry(), strokes[1].entry()}
	return render(w, format, 9*vg.Inch, 5.5*vg.Inch, func(page draw.Canvas) {
		c.draw(page)
		area := c.area(page)
		for _, s := range strokes {
			var steps []vg.Point
			for _, sample := range samples {
				value := sample.Upper
				if s == lowerStroke {
					value = sample.Lower
				}
				if math.IsInf(value, 0) {
					continue
				}
				at := c.at(area, sample.Seconds, min(2*hi-lo, max(2*lo-hi, value)))
				if len(steps) > 0 {
					steps = append(steps, vg.Point{X: at.X, Y: steps[len(steps)-1].Y})
				}
				steps = append(steps, at)
			}
			if len(steps) > 0 {
				area.StrokeLines(s.style(1), area.ClipLinesY(steps)...)
				area.DrawGlyph(draw.GlyphStyle{Color: s.color, Radius: 3, Shape: draw.CircleGlyph{}}, steps[len(steps)-1])
			}
		}
	})
}

// view returns a range of costs that shows the last bounds, and those before
// them whose gap was at most a few times the last gap that was still open.
func view(samples []Sample) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	widest := math.Inf(1)
	for k := len(samples) - 1; k >= 0; k-- {
		s := samples[k]
		gap := s.Upper - s.Lower
		if gap > widest {
			break
		}
		if gap > 0 && math.IsInf(widest, 1) {
			widest = max(10*gap, 0.005*math.Abs(s.Upper))
		}
		for _, value := range [2]float64{s.Lower, s.Upper} {
			if !math.IsInf(value, 0) {
				lo, hi = min(lo, value), max(hi, value)
			}
		}
	}
	if lo > hi {
		return 0, 1
	}
	room := max(0.15*(hi-lo), 1e-9*math.Abs(hi))
	if hi == lo {
		room = max(0.01*math.Abs(hi), 1e-9)
	}
	return lo - room, hi + room
}
