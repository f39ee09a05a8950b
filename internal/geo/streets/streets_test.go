package streets

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/peterstace/simplefeatures/geom"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func points(xy ...float64) (all []geometry.Point) {
	for pair := range slices.Chunk(xy, 2) {
		all = append(all, geometry.Point{X: pair[0], Y: pair[1]})
	}
	return all
}

func line(xy ...float64) Line { return Line{Path: points(xy...), Price: 1} }

func mapOf(t *testing.T, rules Rules, places []geometry.Point, lines ...Line) *Map {
	return must(New(t.Context(), NewPlane(geometry.Exact, 1, places), lines, rules))
}

// distances lays the streets, and returns the cost from the first place to each.
func distances(t *testing.T, m *Map, places []geometry.Point) (costs []float64, junctions int) {
	g := m.Contract(must(m.Join(t.Context(), joinersAt(places, false))), nil, 1)
	laid := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	add := func(u, v int, cost float64) {
		laid.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(u), T: simple.Node(v), W: cost})
	}
	for _, e := range g.Joins {
		if add(len(places)+int(e.V), int(e.U), e.Cost); e.U == 0 {
			add(0, len(places)+int(e.V), e.Cost)
		}
	}
	for _, s := range g.Stretches {
		add(len(places)+int(s.U), len(places)+int(s.V), s.Cost)
		add(len(places)+int(s.V), len(places)+int(s.U), s.Cost)
	}
	ways := path.DijkstraFrom(simple.Node(0), laid)
	for v := range places {
		costs = append(costs, ways.WeightTo(int64(v)))
	}
	return costs, len(g.Junctions)
}

func TestJoinsAgreeWithTheDistancesOfAGeometryLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() float64 { return 1000 * random.Float64() }
	var sites []geometry.Point
	var lines []Line
	for range 20 {
		sites = append(sites, points(draw(), draw(), draw(), draw(), draw(), draw())...)
		lines = append(lines, line(draw(), draw(), draw(), draw()))
	}
	m := mapOf(t, RulesOf(Latest), sites, lines...)
	for k, site := range sites {
		var apart []float64
		for _, l := range lines {
			street := geom.NewLineString(geom.NewSequence([]float64{l.Path[0].X, l.Path[0].Y, l.Path[1].X, l.Path[1].Y}, geom.DimXY))
			distance, _ := geom.Distance(geom.XY{X: site.X, Y: site.Y}.AsPoint().AsGeometry(), street.AsGeometry())
			apart = append(apart, distance)
		}
		least, reach := slices.Min(apart), float64(k%2*120)
		want := slices.DeleteFunc(apart, func(distance float64) bool { return distance > max(reach, 1.5*least+10) })
		if got := must(m.Join(t.Context(), []Joiner{{At: site, Reach: reach}}))[0]; len(got.feet) != len(want) || math.Abs(got.Metres()-least) > 1e-9 || got.Crowded {
			t.Fatalf("%v: got %v, want %v", site, got, want)
		}
	}
}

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

func TestWhereLinesMeet(t *testing.T) {
	const apart = 0
	high := func(l Line) Line {
		for k := range l.Path {
			l.Path[k].Z = 8
		}
		return l
	}
	bridge, noded := line(50, -40, 50, 90), line(50, 0.5, 50, 90)
	bridge.Level, noded.Noded = 1, true
	for name, c := range map[string]struct {
		side      Line
		snap      float64
		crossings bool
		want      float64
	}{
		"an end on the line":        {side: line(50, 0, 50, 90), want: 140},
		"an end 0.9 m short":        {side: line(50, 0.9, 50, 90), want: 140},
		"an end 0.9 m beyond":       {side: line(50, -0.9, 50, 90), want: 140},
		"an end 1.1 m short":        {side: line(50, 1.1, 50, 90), want: apart},
		"that, with a wider snap":   {side: line(50, 1.1, 50, 90), snap: 2, want: 140},
		"a bend near the line":      {side: line(0, 90, 50, 0.5, 50, 90), want: apart},
		"a crossing":                {side: line(50, -40, 50, 90), want: apart},
		"a crossing that is joined": {side: line(50, -40, 50, 90), crossings: true, want: 140},
		"a bridge by its tag":       {side: bridge, crossings: true, want: apart},
		"a bridge by its heights":   {side: high(line(50, -40, 50, 90)), crossings: true, want: apart},
		"a shared position":         {side: line(500, -40, 500, 0, 500, 90, 50, 90), want: 1040},
		"the end of a graph's edge": {side: noded, want: apart},
	} {
		rules, places, main := RulesOf(Latest), points(0, 0, 50, 90), line(0, 0, 500, 0)
		rules.Snap, rules.JoinCrossings, main.Noded = max(rules.Snap, c.snap), c.crossings, c.side.Noded
		if c.side.Path[0].Z > 0 {
			main.Path[0].Z, main.Path[1].Z = 1, 1
		}
		costs, _ := distances(t, mapOf(t, rules, places, main, c.side), places)
		if got := costs[1]; math.IsInf(got, 1) != (c.want == apart) || c.want != apart && math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestThePartsThatServeTheSitesStay(t *testing.T) {
	sites, source := points(100, 10, 200, 10), points(0, 30)
	m := mapOf(t, RulesOf(Latest), sites, line(0, 0, 300, 0), line(-5, 35, 5, 35), line(0, 500, 2000, 500))
	kept := must(m.Keep(t.Context(), sites, source))
	if kept.Dropped != 1 || kept.Lost != 2000 || kept.Whole != 2310 || !slices.Equal(kept.Feeds, []Feed{{0, 30}}) {
		t.Errorf("got %+v", kept)
	}
}

func TestAGapThatMakesADetourIsFound(t *testing.T) {
	sites, source := points(100, 100), points(0, 0)
	m := mapOf(t, RulesOf(Latest), sites, line(0, 0, 500, 0, 500, 100, 100, 100), line(100, 1.5, 100, 100))
	must(m.Keep(t.Context(), sites, source))
	if found := must(m.Shortcuts(t.Context(), sites, source)); len(found) != 1 || found[0].Gap != 1.5 || found[0].At != points(100, 1.5)[0] {
		t.Errorf("got %+v", found)
	}
}

func TestOnlyTheNearestJoinsOfTooManyAreKept(t *testing.T) {
	var lines []Line
	for k := range 3 * MostJoins {
		y := 1000 + 1.5*float64(k)
		lines = append(lines, line(-900, y, 900, y))
	}
	got := must(mapOf(t, RulesOf(Latest), points(0, 0), lines...).Join(t.Context(), []Joiner{{}}))[0]
	if !got.Crowded || len(got.feet) != MostJoins || got.feet[MostJoins-1].distance != 1000+1.5*(MostJoins-1) {
		t.Errorf("got %v", got)
	}
}

func TestSpacedCandidates(t *testing.T) {
	sites := points(0, 0, 95, 41, 30, 7)
	for version, want := range map[int][]geometry.Point{
		1: points(0, 0, 20, 0, 30, 10, 30, 30, 30, 50),
		2: points(0, 0, 20, 0, 30, 10, 30, 30, 30, 50, 0, 5, 20, 5),
	} {
		m := mapOf(t, RulesOf(version), sites, line(0, 0, 30, 0, 30, 30), line(30, 30, 30, 50), line(0, 5, 20, 5))
		if along := must(m.Along(20, sites, 0)); !slices.Equal(along, want) {
			t.Errorf("version %d: got %v, want %v", version, along, want)
		}
		if near := must(m.Along(20, points(30, 55), 10)); !slices.Equal(near, points(30, 50)) {
			t.Errorf("version %d: got %v", version, near)
		}
		if more := must(m.LastResorts(t.Context(), points(33, 20, 33, 30, 90, 20), want, 4, version == 2)); !slices.Equal(more, points(30, 20)) {
			t.Errorf("version %d: the last resorts are %v", version, more)
		}
		if _, err := m.Along(1e-6, sites, 0); err == nil {
			t.Error("a tiny spacing is taken")
		}
	}
}

func TestAGridCoversThePlaces(t *testing.T) {
	sites := points(0, 0, 95, 41, 30, 7)
	flat := NewPlane(geometry.Exact, 1, sites)
	grid := must(flat.Grid(20))
	for _, site := range sites {
		if !slices.ContainsFunc(grid, func(at geometry.Point) bool { return math.Abs(at.X-site.X) <= 10 && math.Abs(at.Y-site.Y) <= 10 }) {
			t.Errorf("the grid does not cover %v", site)
		}
	}
	if _, err := flat.Grid(1e-3); err == nil || len(grid) != 6*4 || geometry.Exact.Cost(grid[0], grid[1]) != 20 {
		t.Errorf("got %v and %v", grid, err)
	}
}

func TestSharedMetres(t *testing.T) {
	flat := NewPlane(geometry.Exact, 1, points(0, 0))
	if got := flat.Shared([][]geometry.Point{points(0, 0, 100, 0, 100, 50)}, [][]geometry.Point{points(130, 0, 40, 0), points(0, 9, 90, 9)}); math.Abs(got-60) > 1e-6 {
		t.Errorf("got %v", got)
	}
}
