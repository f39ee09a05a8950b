package generate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Shapes lists the kinds of instance that are like real networks, and Families
// those of the paper's recipe too.
var (
	Shapes   = []string{"towns", "line", "repeats", "ties", "streets", "tour", "villages"}
	Families = append([]string{"alm", "neu"}, Shapes...)
)

const (
	side           = 1_000_000 // of the square that points lie in
	sitesPerTown   = 100
	townRadius     = 2000 // a standard deviation
	sitesPerPlace  = 10
	fewestVertices = 16
	mostTies       = 20_000 // vertices, since their costs are a matrix
)

// Shape returns an instance of about n vertices that has a solution. All but villages are tight.
func Shape(name string, n int, seed uint64) (*problem.Spec, error) {
	most := problem.MaxVertices
	if name == "ties" {
		most = mostTies
	}
	if n < fewestVertices || n > most {
		return nil, fmt.Errorf("the number of vertices must be between %d and %d", fewestVertices, most)
	}
	d := drawing{rand.New(rand.NewPCG(seed, uint64(slices.Index(Shapes, name))))}
	drawers := map[string]func(int) *problem.Spec{
		"towns": d.towns, "line": d.line, "repeats": d.repeats, "ties": d.ties, "streets": d.streets, "tour": d.tour, "villages": d.villages,
	}
	draw, known := drawers[name]
	if !known {
		return nil, fmt.Errorf("unknown shape %q", name)
	}
	spec := draw(n)
	spec.Name, spec.Labels = fmt.Sprintf("%s%d", name, n), problem.Labels{Base: 1}
	return spec, nil
}

type drawing struct{ *rand.Rand }

func (d drawing) scatter(n int) []geometry.Point {
	return Recipe{Width: side, Height: side}.points(d.Rand, n)
}

// cubic makes as many of the first points centrals of degree 3 as the rest can serve.
func cubic(points []geometry.Point, metric geometry.Metric) *problem.Spec {
	points = points[:len(points)/2*2]
	degrees := make([]int, len(points))
	copy(degrees, slices.Repeat([]int{3}, len(points)/2-1))
	return &problem.Spec{Points: points, Metric: metric, Vertices: problem.WithMinima(degrees)}
}

// around returns n points, each some way off one of a few places.
func (d drawing) around(n, places int, spread float64) []geometry.Point {
	centres, points := d.scatter(places), make([]geometry.Point, n)
	for v := range points {
		centre := centres[d.IntN(places)]
		points[v] = geometry.Point{X: centre.X + math.Round(spread*d.NormFloat64()), Y: centre.Y + math.Round(spread*d.NormFloat64())}
	}
	return points
}

func (d drawing) towns(n int) *problem.Spec {
	return cubic(d.around(n, max(4, n/sitesPerTown), townRadius), geometry.Rounded)
}

func (d drawing) repeats(n int) *problem.Spec {
	return cubic(d.around(n, n/sitesPerPlace, 0), geometry.Exact)
}

func (d drawing) line(n int) *problem.Spec {
	points := d.scatter(n)
	for v := range points {
		points[v].Y = 0
	}
	return cubic(points, geometry.Rounded)
}

// tour is a round trip: its two terminals are one place.
func (d drawing) tour(n int) *problem.Spec {
	points := d.scatter(n)
	points[n-1] = points[0]
	return &problem.Spec{Points: points, Metric: geometry.Rounded, Vertices: problem.WithMinima(slices.Concat([]int{0}, slices.Repeat([]int{2}, n-2), []int{0}))}
}

// villages has homes in villages of about 40, and half as many candidate poles beside them, with 8 ports each.
func (d drawing) villages(n int) *problem.Spec {
	const homesPerVillage, spacing, spread, poleSpread, ports, poleCost, factor = 40, 500, 60, 15, 8, 100, 2
	homes := 2 * n / 3
	count := max(2, homes/homesPerVillage)
	width := int(spacing * math.Sqrt(float64(count)))
	centres := Recipe{Width: width, Height: width}.points(d.Rand, count)
	spec := &problem.Spec{Metric: geometry.Rounded, Vertices: make([]problem.Vertex, n)}
	spec.Factor = factor
	for v := range n {
		at, deviation := centres[d.IntN(count)], float64(spread)
		if v >= homes {
			at, deviation = spec.Points[v-homes], poleSpread
			spec.Vertices[v] = problem.Vertex{Role: problem.Candidate, Min: 2, Max: ports, HubCost: poleCost}
		}
		spec.Points = append(spec.Points, geometry.Point{X: at.X + math.Round(deviation*d.NormFloat64()), Y: at.Y + math.Round(deviation*d.NormFloat64())})
	}
	return spec
}

// ties has terminals that cost nothing anywhere.
func (d drawing) ties(n int) *problem.Spec {
	points, degrees, terminals := d.scatter(n/2), make([]int, n/2), 2
	for i := range degrees {
		degrees[i] = 2 + d.IntN(3)
		terminals += degrees[i] - 2
	}
	return &problem.Spec{Vertices: problem.WithMinima(append(degrees, make([]int, terminals)...)), Pair: func(u, v int) float64 {
		if v >= len(points) {
			return 0
		}
		return math.Round(geometry.Exact.Cost(points[u], points[v]) / 1000)
	}}
}

// streets is a square grid. Its degrees are those of a random spanning tree.
func (d drawing) streets(n int) *problem.Spec {
	width := int32(math.Sqrt(float64(n)))
	spec := &problem.Spec{Vertices: make([]problem.Vertex, width*width)}
	for v := range width * width {
		if v%width > 0 {
			spec.Edges = append(spec.Edges, graph.Edge{U: v - 1, V: v, Cost: float64(50 + d.IntN(101))})
		}
		if v >= width {
			spec.Edges = append(spec.Edges, graph.Edge{U: v - width, V: v, Cost: float64(50 + d.IntN(101))})
		}
	}
	sets := graph.NewSets(len(spec.Vertices))
	for _, k := range d.Perm(len(spec.Edges)) {
		e := spec.Edges[k]
		joined := sets.Join(e.U, e.V)
		if joined {
			spec.Vertices[e.U].Min++
			spec.Vertices[e.V].Min++
		}
	}
	for v := range spec.Vertices {
		if spec.Vertices[v].Min == 1 {
			spec.Vertices[v].Min = 0
		}
	}
	return spec
}
