package picture

import (
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/files/output"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/numeric"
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
	Names     []string        `json:"names"`
	X         []int32         `json:"x"`
	Y         []int32         `json:"y"`
	Least     []int           `json:"least"`
	Ports     []int           `json:"ports"`
	HubCost   []float64       `json:"hubCost"`
	Ends      []int32         `json:"ends"`
	Costs     []float64       `json:"costs"`
	Required  []int           `json:"required"`
	Sources   []int           `json:"sources"`
	Junctions int             `json:"junctions"`
	Bends     map[int][]int32 `json:"bends"`
	Streets   [][]int32       `json:"streets"`
	Step      float64         `json:"step"`
	Unit      string          `json:"unit"`
	Globe     *globe          `json:"globe"`
}

// globe places a page on the earth, in degrees.
type globe struct {
	North  float64 `json:"north"`
	Middle float64 `json:"middle"` // the latitude at which the scale is true
}

// Page writes a map to zoom into, as one page that needs no server and no network.
func Page(w io.Writer, title string, facts []Fact, network *output.Network) error {
	data := &pageData{Least: network.MinDegree, Ports: network.MaxDegree, HubCost: network.HubCost, Ends: []int32{}, Costs: []float64{}, Required: []int{}}
	data.Junctions, data.Bends, data.Streets = network.Unseen(), map[int][]int32{}, [][]int32{}
	data.Sources = append([]int{}, network.Sources()...)
	data.place(network)
	for v := range int32(len(network.Degree)) {
		data.Names = append(data.Names, network.ID(v))
	}
	for k, e := range network.Edges {
		// The page shows no more digits than these.
		cost := numeric.WithDigits(e.Cost, 10)
		data.Ends = append(data.Ends, e.U, e.V)
		data.Costs = append(data.Costs, cost)
		if network.Required(e) {
			data.Required = append(data.Required, k)
		}
	}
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

// place puts the vertices on a grid whose y runs down. Step is 0 where distances on it mean nothing.
func (d *pageData) place(network *output.Network) {
	points, n := slices.Clone(network.Positions), len(network.Degree)
	if points == nil {
		points = layeredLayout(n, network.Edges, 0.6)
	}
	// The bends and the streets follow the vertices, so that all are flattened alike.
	for _, e := range network.Edges {
		points = append(points, network.Bends(e)...)
	}
	shown := len(points)
	points = append(points, slices.Concat(network.Streets...)...)
	if network.OnGlobe {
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
	for k, e := range network.Edges {
		if count := len(network.Bends(e)); count > 0 {
			d.Bends[k] = take(count)
		}
	}
	for _, line := range network.Streets {
		d.Streets = append(d.Streets, take(len(line)))
	}
	if network.Positions != nil {
		d.Step = step
	}
	if network.OnGlobe {
		d.Unit = measure.Kilometre.Name
	} else {
		d.Unit = network.PlaneUnit.Name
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
