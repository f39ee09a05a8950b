package streets

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

// The places stand on corners of a grid with some of its streets missing. A full row and all columns keep it connected.
func TestStretchesAndRoutesKeepTheDistancesAlongTheStreets(t *testing.T) {
	const width, block = 7, 100
	corner := func(v int) geometry.Point {
		return geometry.Point{X: float64(v % width * block), Y: float64(v / width * block)}
	}
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 5))
		costs, lengths := simple.NewWeightedUndirectedGraph(0, math.Inf(1)), simple.NewWeightedUndirectedGraph(0, math.Inf(1))
		var lines []Line
		add := func(u, v int) {
			price := float64(1 + random.IntN(3))
			lines = append(lines, Line{Path: []geometry.Point{corner(u), corner(v)}, Price: price})
			costs.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(u), T: simple.Node(v), W: price * block})
			lengths.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(u), T: simple.Node(v), W: block})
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
		places := []geometry.Point{corner(corners[0]), corner(corners[1]), corner(corners[2]), corner(corners[3])}
		m := mapOf(t, RulesOf(1+int(seed%2)), places, lines...)
		got, junctions := distances(t, m, places)
		router := must(m.Router(t.Context(), joinersAt(places[:1], false), joinersAt(places, false)))
		links := must(router.Links(t.Context(), 500))
		for site, v := range corners {
			cost := path.DijkstraFrom(simple.Node(corners[0]), costs).WeightTo(int64(v))
			length := path.DijkstraFrom(simple.Node(corners[0]), lengths).WeightTo(int64(v))
			route := router.Route(0, site, math.Inf(1))
			if got[site] != cost || router.Length(0, site) != length || float64(len(route)-1)*block != length || route[len(route)-1] != places[site] {
				t.Fatalf("seed %d: site %d costs %v by %v, want %v and %v m", seed, site, got[site], route, cost, length)
			}
		}
		if junctions >= width*width || len(links) != len(places) {
			t.Fatalf("seed %d: %d junctions, and the links %v", seed, junctions, links)
		}
	}
}

// laidOut words the stretches, each with its course, its lines and its cost, and then the joins.
func laidOut(g *Graph) string {
	var stretches, joins []string
	for _, s := range g.Stretches {
		course := slices.Concat([]geometry.Point{g.Junctions[s.U]}, s.Bends, []geometry.Point{g.Junctions[s.V]})
		stretches = append(stretches, fmt.Sprint(worded(course...), " ", s.Lines, " ", rounded(s.Cost)))
	}
	for _, e := range g.Joins {
		joins = append(joins, fmt.Sprint(e.U, " to ", worded(g.Junctions[e.V]), " ", rounded(e.Cost)))
	}
	slices.Sort(stretches)
	return strings.Join(slices.Concat(stretches, joins), "; ")
}

func TestWhatIsLeftOfTheStreets(t *testing.T) {
	for _, c := range []struct {
		version                    int
		lines, places, marks, want string
	}{
		{2, "0,0 50,0 50,50 $2; 50,50 99,50; 50,0 50,-50 90,-50", "80,53 10,-4", "", "80,50 50,50 50,0 10,0 [1 0 0] 210; 0 to 80,50 3; 1 to 10,0 4"},
		{2, "0,0 99,0; 50,0.5 50,50", "0,0 50,50", "", "0,0 50,0 50,0.5 50,50 [0 -1 1] 104.5; 0 to 0,0 0; 1 to 50,50 0"},
		{2, "0,0 99,0", "0,0 99,0.0005", "40,30", "0,0 40,0 [0] 40; 99,0 40,0 [0] 59; 0 to 0,0 0; 1 to 99,0 0"},
		// Of lines that overlap, and of ways between the same junctions, the cheapest counts.
		{2, "0,0 99,0 $3; 99,0 0,0 $2; 0,0 99,0 $2; 0,0 99,0 $4", "0,0 99,0", "", "0,0 99,0 [1] 198; 0 to 0,0 0; 1 to 99,0 0"},
		{2, "0,0 60,0 $2; 0,0 30,40 60,0; 60,0 99,50 99,-50 60,0", "0,0 60,0", "", "0,0 30,40 60,0 [1 1] 100; 0 to 0,0 0; 1 to 60,0 0"},
		{2, "0,0 30,40 60,0 noded $2; 60,0 30,40 0,0 noded", "30,50", "", "0 to 30,40 10"},
		{2, "0,0 30,40 60,0 noded; 0,0 30,40 0,80 noded; 60,0 30,40 0,80 noded", "0,0 60,0", "0,80", "0,0 30,40 0,80 [1 1] 100; 0,0 30,40 60,0 [0 0] 100; 60,0 30,40 0,80 [2 2] 100; 0 to 0,0 0; 1 to 60,0 0"},
		// Feet within a millimetre of each other, or of a node, are one.
		{2, "0,0 99,0", "0.0005,1 98.9995,1 40,1 40.0005,1 39.9995,1 20,1", "", "0,0 20,0 [0] 20; 40,0 20,0 [0] 20; 99,0 40,0 [0] 59; 0 to 0,0 1; 1 to 99,0 1; 2 to 40,0 1; 3 to 40,0 1; 4 to 40,0 1; 5 to 20,0 1"},
		{1, "0,0 99,0", "0,1 0.0005,1 0.0005,2 99,1", "", "0,0 0.0005,0 [0] 0.0005; 0.0005,0 99,0 [0] 98.9995; 0 to 0,0 1; 1 to 0.0005,0 1; 2 to 0.0005,0 2; 3 to 99,0 1"},
		{2, "0,0 0.0012,0", "0.0009,1", "", "0 to 0.0012,0 1"},
		// An end on a line is one junction with it, and a place gets one join to that.
		{2, "0,0 99,0; 50,0 50,50", "50,-5 0,0 50,50", "", "50,0 0,0 [0] 50; 50,0 50,50 [1] 50; 0 to 50,0 5; 1 to 0,0 0; 2 to 50,50 0"},
		{1, "0,0 99,0; 50,0 50,50", "0,0 50,50", "", "0,0 50,0 50,0 50,50 [0 -1 1] 100; 0 to 0,0 0; 1 to 50,50 0"},
		{2, "0,0 99,0; 50,-0.5 50,50", "0,0 50,50", "", "0,0 50,0 50,50 [0 1] 100; 0 to 0,0 0; 1 to 50,50 0"},
		{2, "0,0 50,0 99,0; 50,-0.5 50,50", "0,0 50,50", "", "0,0 50,0 50,50 [0 1] 100; 0 to 0,0 0; 1 to 50,50 0"},
	} {
		places := placed(c.places)
		m := mapOf(t, RulesOf(c.version), places, drawn(c.lines)...)
		if got := laidOut(m.Contract(must(m.Join(t.Context(), joinersAt(places, false))), placed(c.marks), 10)); got != c.want {
			t.Errorf("%s gives\n%s, want\n%s", c.lines, got, c.want)
		}
	}
}

func TestAStretchFollowsItsLinesAtTheirPrices(t *testing.T) {
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 9))
		lines, places := winding(random, 12, 75), winding(random, 1, 1)[0].Path
		m := mapOf(t, RulesOf(Latest), places, lines...)
		g := m.Contract(must(m.Join(t.Context(), joinersAt(places, false))), nil, 1)
		for _, s := range g.Stretches {
			course, cost := slices.Concat([]geometry.Point{g.Junctions[s.U]}, s.Bends, []geometry.Point{g.Junctions[s.V]}), 0.0
			for k, line := range s.Lines {
				if line != none {
					cost += lines[line].Price*geometry.Exact.Cost(course[k], course[k+1]) + m.Off(course[k], lines[line].Path) + m.Off(course[k+1], lines[line].Path)
				}
			}
			if s.U >= s.V || math.Abs(cost-s.Cost) > 1e-6 || len(s.Lines) != len(course)-1 {
				t.Fatalf("seed %d: %+v costs %v", seed, s, cost)
			}
		}
	}
}

func TestRoutesStartAndEndWithTheirJoins(t *testing.T) {
	hubs, sites := placed("0,3 200,-4 0,2"), placed("30,5 150,6 100,20 500,90 100,500")
	m := mapOf(t, RulesOf(Latest), sites, drawn("0,0 200,0 200,40 0,40; 100,500 200,500")...)
	router := must(m.Router(t.Context(), joinersAt(hubs, false), joinersAt(sites, false)))
	for reach, want := range map[float64]string{
		37: "[{2 0 37} {1 1 60} {2 2 122} {1 3 348.1381}]", 60: "[{0 0 38} {1 1 60} {2 0 37} {2 2 122} {1 3 348.1381}]",
		210: "[{0 0 38} {0 1 159} {0 2 123} {1 0 179} {1 1 60} {1 2 124} {2 0 37} {2 1 158} {2 2 122} {1 3 348.1381}]",
	} {
		links := must(router.Links(t.Context(), reach))
		for k := range links {
			links[k].Cost = rounded(links[k].Cost)
		}
		if got := fmt.Sprint(links); got != want {
			t.Errorf("within %v: got %s, want %s", reach, got, want)
		}
	}
	if got := worded(router.Route(1, 2, 124)...); got != "200,0 150,0 100,0" || router.Route(1, 2, 99) != nil || router.Length(0, 0) != 38 || !math.IsInf(router.Length(0, 4), 1) {
		t.Errorf("got %s", got)
	}
}

func TestNoRouteLeadsFromOnePartToAnother(t *testing.T) {
	places := placed("0,0 0,500")
	router := must(mapOf(t, RulesOf(Latest), places, drawn("0,0 9,0; 0,500 9,500")...).Router(t.Context(), joinersAt(places, true), joinersAt(places, false)))
	if got := fmt.Sprint(must(router.Links(t.Context(), math.Inf(1)))); got != "[{0 0 0} {1 1 0}]" {
		t.Errorf("got %s", got)
	}
}
