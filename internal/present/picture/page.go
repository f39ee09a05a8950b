package picture

import (
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/present/network"
)

var (
	//go:embed page/page.html
	pageSource string
	//go:embed page/map.css
	pageStyle string
	//go:embed page/map.js
	pageScript string
)

// Fact is a line of a page's panel.
type Fact struct{ Label, Value string }

// gridSteps is how finely a page knows positions, across the whole network.
const gridSteps = 1e8

// pageData is what map.js calls Network.
type pageData struct {
	Names    []string        `json:"names"`
	X        []int32         `json:"x"`
	Y        []int32         `json:"y"`
	Kinds    []int           `json:"kinds"`
	Least    []int32         `json:"least"`
	Used     []int32         `json:"used"`
	Ports    []int32         `json:"ports"`
	Prices   []float64       `json:"prices"`
	Built    []int           `json:"built"`
	Ends     []int32         `json:"ends"`
	Costs    []float64       `json:"costs"`
	Metres   []float64       `json:"metres"`
	Sites    []int           `json:"sites"`
	Loads    []float64       `json:"loads"`
	Required []int           `json:"required"`
	Existing []int           `json:"existing"`
	Bends    map[int][]int32 `json:"bends"`
	Streets  [][]int32       `json:"streets"`
	Step     float64         `json:"step"`
	Unit     string          `json:"unit"`
	Globe    *globe          `json:"globe"`
}

// globe places a page on the earth, in degrees.
type globe struct {
	North  float64 `json:"north"`
	Middle float64 `json:"middle"` // the latitude at which the scale is true
}

// Page writes a map to zoom into, as one page that needs no server and no network.
func Page(w io.Writer, title string, facts []Fact, net *network.Network) error {
	data := newPageData(net)
	page, err := template.New("page").Parse(pageSource)
	if err != nil {
		return err
	}
	// The template escapes the user's text for the place where it stands.
	return page.Execute(w, struct {
		Title  string
		Facts  []Fact
		Data   *pageData
		Style  template.CSS
		Script template.JS
	}{title, facts, data, template.CSS(pageStyle), template.JS(pageScript)}) //nolint:gosec // both are our own files
}

func newPageData(net *network.Network) *pageData {
	// The page shows no more digits than these.
	short := func(x float64) float64 { return numeric.WithDigits(x, 10) }
	d := &pageData{Built: []int{}, Ends: []int32{}, Costs: []float64{}, Sites: []int{}, Required: []int{}, Existing: []int{}, Bends: map[int][]int32{}, Streets: [][]int32{}}
	d.place(net)
	for v, at := range net.Vertices {
		name := ""
		if at.IsMark() {
			name = net.ID(int32(v))
		}
		d.Names, d.Kinds, d.Prices = append(d.Names, name), append(d.Kinds, int(at.Kind)), append(d.Prices, short(at.Cost))
		d.Least, d.Used, d.Ports = append(d.Least, at.Min), append(d.Used, at.Ports), append(d.Ports, at.Max)
		if at.Existing {
			d.Built = append(d.Built, v)
		}
	}
	for k, l := range net.Links {
		beyond := net.Vertices[l.V].Beyond
		d.Ends, d.Costs, d.Sites = append(d.Ends, l.U, l.V), append(d.Costs, short(l.Cost)), append(d.Sites, beyond.Sites)
		if net.Measured {
			d.Metres = append(d.Metres, math.Round(100*l.Length)/100)
		}
		if net.Scene.Loads != nil {
			d.Loads = append(d.Loads, short(beyond.Load))
		}
		if l.Existing || net.Scene.Taps != nil && net.Pieces(l)[0].Existing {
			d.Existing = append(d.Existing, k)
		} else if l.Required {
			d.Required = append(d.Required, k)
		}
	}
	return d
}

// place puts the vertices on a grid whose y runs down. Step is 0 where distances on it mean nothing.
func (d *pageData) place(net *network.Network) {
	points, n := slices.Clone(net.Positions), len(net.Vertices)
	if points == nil {
		points = layeredLayout(n, net.Edges(), 0.6)
	}
	// The bends and the streets follow the vertices, so that all are flattened alike.
	bends := make([]int, len(net.Links))
	for k, l := range net.Links {
		before := len(points)
		points = append(points, net.Bends(l)...)
		bends[k] = len(points) - before
	}
	shown := len(points)
	points = append(points, slices.Concat(net.Streets...)...)
	if net.OnGlobe {
		d.Globe = flatten(points)
	}
	box := geometry.BoxOf(points[:shown])
	if d.Globe != nil {
		d.Globe.North = box.Hi.Y
	}
	step := cmp.Or(max(box.Hi.X-box.Lo.X, box.Hi.Y-box.Lo.Y)/gridSteps, 1/gridSteps)
	// take returns x and y in turn for the next so many points.
	take := func(count int) (flat []int32) {
		for _, at := range points[:count] {
			for _, steps := range [2]float64{(at.X - box.Lo.X) / step, (box.Hi.Y - at.Y) / step} {
				flat = append(flat, int32(max(math.MinInt32, min(math.MaxInt32, steps))))
			}
		}
		points = points[count:]
		return flat
	}
	for at := range slices.Chunk(take(n), 2) {
		d.X = append(d.X, at[0])
		d.Y = append(d.Y, at[1])
	}
	for k, count := range bends {
		if count > 0 {
			d.Bends[k] = take(count)
		}
	}
	for _, line := range net.Streets {
		d.Streets = append(d.Streets, take(len(line)))
	}
	if net.Positions != nil {
		d.Step = step
	}
	if net.OnGlobe {
		d.Unit = measure.Kilometre.Name
	} else {
		d.Unit = net.PlaneUnit.Name
	}
}

// flatten shrinks longitudes to their length at the middle latitude, and keeps a network across the antimeridian in one piece.
func flatten(points []geometry.Point) *globe {
	turned := slices.Clone(points)
	for v, at := range points {
		turned[v].X = math.Remainder(at.X-180, 360)
	}
	box, other := geometry.BoxOf(points), geometry.BoxOf(turned)
	if other.Hi.X-other.Lo.X < box.Hi.X-box.Lo.X-1 {
		copy(points, turned)
	}
	middle := max(-80, min(80, (box.Lo.Y+box.Hi.Y)/2))
	for v := range points {
		points[v].X *= math.Cos(middle * math.Pi / 180)
	}
	return &globe{Middle: middle}
}
