package streets

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/files/plan"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func xy(x, y float64) geometry.Point { return geometry.Point{X: x, Y: y} }

func planOf(sites ...geometry.Point) *plan.Plan {
	return &plan.Plan{Spec: &problem.Spec{Metric: geometry.Exact, Points: sites, Vertices: make([]problem.Vertex, len(sites))}}
}

func lay(t *testing.T, p *plan.Plan, lines [][]geometry.Point) (notices string) {
	t.Helper()
	m, err := New(p, lines)
	testkit.Check(t, err)
	testkit.Check(t, m.Lay(t.Context(), p, p.Count()))
	return strings.Join(message.Texts(p.Notices), "\n")
}

// The sites stand on corners of a grid with some of its streets missing. A full row and all columns keep it connected.
func TestStretchesKeepTheDistancesAlongTheStreets(t *testing.T) {
	const width, block = 7, 100
	corner := func(v int) geometry.Point { return xy(float64(v%width*block), float64(v/width*block)) }
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 5))
		whole := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
		var lines [][]geometry.Point
		add := func(u, v int) {
			lines = append(lines, []geometry.Point{corner(u), corner(v)})
			whole.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(u), T: simple.Node(v), W: block})
		}
		for v := range width * width {
			if v >= width {
				add(v-width, v)
			}
			if v%width > 0 && (v < width || random.IntN(4) == 0) {
				add(v-1, v)
			}
		}
		corners := random.Perm(width * width)[:4]
		p := planOf(corner(corners[0]), corner(corners[1]), corner(corners[2]), corner(corners[3]))
		lay(t, p, lines)

		laid := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
		for _, e := range p.Edges {
			laid.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(e.U), T: simple.Node(e.V), W: e.Cost})
		}
		want, got := path.DijkstraFrom(simple.Node(corners[0]), whole), path.DijkstraFrom(simple.Node(0), laid)
		for site, v := range corners {
			if got.WeightTo(int64(site)) != want.WeightTo(int64(v)) {
				t.Fatalf("seed %d: site %d is %v away, want %v", seed, site, got.WeightTo(int64(site)), want.WeightTo(int64(v)))
			}
		}
		if junctions := p.Count() - len(corners); junctions >= width*width {
			t.Fatalf("seed %d: all %d corners are still junctions", seed, junctions)
		}
	}
}

func TestWhereLinesMeet(t *testing.T) {
	main := []geometry.Point{xy(0, 0), xy(500, 0)}
	for name, c := range map[string]struct {
		side          []geometry.Point
		cut, crossing bool
	}{
		"an end on the line":       {[]geometry.Point{xy(50, 0), xy(50, 90)}, false, false},
		"an end 0.9 m short":       {[]geometry.Point{xy(50, 0.9), xy(50, 90)}, false, false},
		"an end 0.9 m beyond":      {[]geometry.Point{xy(50, -0.9), xy(50, 90)}, false, false},
		"an end 1.1 m short":       {[]geometry.Point{xy(50, 1.1), xy(50, 90)}, true, false},
		"a bend near the line":     {[]geometry.Point{xy(0, 90), xy(50, 0.5), xy(90, 90)}, true, false},
		"a bridge":                 {[]geometry.Point{xy(50, -40), xy(50, 90)}, true, true},
		"a position in the middle": {[]geometry.Point{xy(500, -40), xy(500, 0), xy(500, 90)}, false, false},
	} {
		notices := lay(t, planOf(xy(10, 5), xy(55, 80)), [][]geometry.Point{main, c.side})
		if strings.Contains(notices, "left out 1 part") != c.cut || strings.Contains(notices, "as at a bridge, first at 50, 0") != c.crossing {
			t.Errorf("%s: the notices are %q", name, notices)
		}
	}
}

func TestTooManyJoinsAreNotDroppedInSilence(t *testing.T) {
	lines := [][]geometry.Point{{xy(-900, 1000), xy(-900, 1600)}}
	for k := range 3 * mostJoins {
		y := 1000 + 1.5*float64(k)
		lines = append(lines, []geometry.Point{xy(-900, y), xy(900, y)})
	}
	p := planOf(xy(0, 0), xy(-900, 1601))
	if notices := lay(t, p, lines); !strings.Contains(notices, "1 place, first 0, could join more than 100 streets") {
		t.Errorf("the notices are %q", notices)
	}
	var lengths []float64
	for _, e := range p.Edges {
		if e.U == 0 {
			lengths = append(lengths, e.Cost)
		}
	}
	if len(lengths) != mostJoins || slices.Max(lengths) != 1000+1.5*(mostJoins-1) {
		t.Errorf("the joins are %v", lengths)
	}
}

func TestSpacedCandidates(t *testing.T) {
	p := planOf(xy(0, 0), xy(95, 41), xy(30, 7))
	grid, err := Grid(p, 20)
	testkit.Check(t, err)
	for _, site := range p.Points {
		if !slices.ContainsFunc(grid, func(at geometry.Point) bool { return math.Abs(at.X-site.X) <= 10 && math.Abs(at.Y-site.Y) <= 10 }) {
			t.Errorf("the grid does not cover %v", site)
		}
	}
	if len(grid) != 6*4 || geometry.Exact.Cost(grid[0], grid[1]) != 20 {
		t.Errorf("the grid is %v", grid)
	}

	m, err := New(p, [][]geometry.Point{{xy(0, 0), xy(30, 0), xy(30, 30)}, {xy(30, 30), xy(30, 50)}})
	testkit.Check(t, err)
	along, err := m.Along(p, 20)
	testkit.Check(t, err)
	if want := []geometry.Point{xy(0, 0), xy(20, 0), xy(30, 10), xy(30, 30), xy(30, 50)}; !slices.Equal(along, want) {
		t.Errorf("got %v, want %v", along, want)
	}

	_, errGrid := Grid(p, 1e-3)
	_, errAlong := m.Along(p, 1e-6)
	if errGrid == nil || errAlong == nil {
		t.Errorf("a tiny spacing gives %v and %v", errGrid, errAlong)
	}
}
