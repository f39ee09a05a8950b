package picture

import (
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sample is a run's bounds at one moment. A missing bound is infinite.
type Sample struct{ Seconds, Lower, Upper float64 }

// Bounds draws how the bounds closed. The first values are often far off, so
// the view is set by the later ones, and early lines enter from outside it.
func Bounds(w io.Writer, format, title string, samples []Sample) error {
	p := newPlot(title)
	p.X.Label.Text, p.Y.Label.Text = "seconds", "cost"
	p.Legend.Top = true
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{0xe6}, color.Gray{0xe6}
	p.Add(grid)
	lo, hi := view(samples)
	for _, series := range []struct {
		label string
		color color.Color
		value func(Sample) float64
	}{
		{"best tree", orange, func(s Sample) float64 { return s.Upper }},
		{"lower bound", blue, func(s Sample) float64 { return s.Lower }},
	} {
		line := &plotter.Line{LineStyle: draw.LineStyle{Color: series.color, Width: 2}, StepStyle: plotter.PostStep}
		for _, s := range samples {
			if value := series.value(s); !math.IsInf(value, 0) {
				line.XYs = append(line.XYs, plotter.XY{X: s.Seconds, Y: min(2*hi-lo, max(2*lo-hi, value))})
			}
		}
		p.Legend.Add(series.label, line)
		if len(line.XYs) > 0 {
			end := draw.GlyphStyle{Color: series.color, Radius: 3, Shape: draw.CircleGlyph{}}
			p.Add(line, &plotter.Scatter{XYs: line.XYs[len(line.XYs)-1:], GlyphStyle: end})
		}
	}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, max(1e-3, 1.03*p.X.Max), lo, hi
	return render(w, format, 9*vg.Inch, 5.5*vg.Inch, p.Draw)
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
