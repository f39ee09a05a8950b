package streets

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/peterstace/simplefeatures/geom"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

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

// The way leads from the first position of the first line to the last of the last.
func TestTheWayFromOneLineToAnother(t *testing.T) {
	const apart, main = 0, "0,0 100,0; "
	first, crossings, wide := RulesOf(1), RulesOf(Latest), RulesOf(Latest)
	crossings.JoinCrossings, wide.Snap, wide.SnapNoded = true, 2, true
	for rules, cases := range map[Rules]map[string]float64{
		RulesOf(Latest): {
			main + "50,1 50,90": 140, main + "50,90 50,1 50,0.5; 50,90 50,100": 150, main + "100.6,0.8 100.6,50.8": 151, main + "100.8,0.8 100.8,50.8": apart,
			// An overshoot at a slant, and one that is too long to be one.
			main + "47.6,-0.7 74,7": 75, "0,0 100,0; 44,-0.8 110,8": 44 + 0.8 + math.Hypot(66, 8.8),
			// Heights.
			"0,0,1 50,0,1 100,0,1; 50,-50,3.5 50,0,3.5 50,50,3.5": 100, "0,0,1 50,0,1 100,0,1; 50,-50,3.6 50,0,3.6 50,50,3.6": apart,
			"0,0,9 50,0,9 100,0,9; 50,-50,1 50,0,1 50,50,1": apart, "0,0 50,0 100,0; 50,-50,50 50,0,50 50,50,50": 100, "0,0 50,0 100,0; 50,-50,49 50,0,49 50,50,49": apart,
			"0,0,1 50,0,1 100,0,1; 50,0,9 50,50,9": 100, "0,0,1 50,0,1; 50,50,9 50,0,9 50,-50,9": 100, "0,0,1 50,0,1; 100,0,1 50,0,1; 50,-50,9 50,0,9; 50,0,9 50,50,9": apart,
			"0,0,2 50,0,2; 20,20,1 50,0,1 80,20,1; 50,-50,9 50,0,9 50,50,9": apart, "0,0,7 50,0,7; 20,20,1 50,0,1 80,20,1; 50,-50,9 50,0,9 50,50,9": 100,
			"0,0,9 50,0,9; 20,20,1 50,0,1 80,20,1; 50,-50,17 50,0,17 50,50,17; 20,-20,10 50,0,10 80,-40,10":                         100,
			"0,0,101 50,0,101 100,0,101; 80,40,117 60,20,117 50,0,117; 50,0,117 40,20,117 20,40,117; 50,-50,109 50,0,109 50,50,109": apart,
			"0,0,101 50,0,101 100,0,101; 80,40,117 60,20,117 50,0,117; 50,-50,109 50,0,109 50,50,109":                               apart,
			"0,0,101 50,0,101 100,0,101; 50,0,117 40,20,117 20,40,117; 50,-50,109 50,0,109 50,50,109":                               apart,
			"50,-50,117 50,0,117; 0,0,101 50,0,101 100,0,101; 20,20,109 50,0,109 80,40,109":                                         100,
			"50,-50,9 50,0,9; 0,0,1 50,0,1 100,0,1; 50,0,9 50,50,9; 100,0,1 100,9,1":                                                apart,
			// Two ends that continue each other are no loose end.
			main + "50,-50 50,0 ^1; 50,0 50,50 ^1": apart, main + "50,-50 50,0; 50,0 50,50 ^1": 100, main + "50,0 50,50 ^1": 100, main + "50,50 50,0 ^1; 50,0 50,50 ^1": 100,
			"0,0,0 100,0,20; 50,-50,10 50,0,10; 50,0,10 50,50,10": 100, "0,0,10 100,0,30; 50,-50,10 50,0,10; 50,0,10 50,50,10": apart,
			// A graph's edges.
			"0,0 50,0 100,0 noded; 50,-50 50,0 50,50 noded": apart, "0,0 50,0 noded; 50,0.005 50,50 noded": 100, "0,0 50,0 noded; 50,0.02 50,50 noded": apart,
			"0,0 50,0 100,0 noded; 50,0 50,50 noded": apart, "0,0 100,0 noded; 50,0 50,50 noded": apart, "0,0 100,0 noded; 50,0.5 50,50": 100, main + "50,0.5 50,50 noded": 100,
			// A network that exists meets what it crosses, or else comes nearest to.
			main + "50,-50 50,50 supply": 100, "50,-50 50,90 supply; 0,0 100,0; 0,60 100,60": 160, "0,0 100,0; 0,50 100,50; 30,90 50,60 50,56 supply; 50,56 50,55 supply": apart,
			main + "20,90 50,20 supply; 50,20 50,50 supply": 100, main + "110,-50 110,50 supply": 160,
			"0,0 100,0; 0,9 5,9 supply; 50,-50 50,50": apart, "0,0 100,0; 0,30 100,30; 50,-50 50,0 50,25 supply; 100,30 101,30": apart,
		},
		first: {
			main + "50,-0.9 50,90": 141.8, "0,0,1 50,0,1 100,0,1; 50,-50,9 50,0,9 50,50,9": 100, "0,0 50,0 100,0 noded; 50,-50 50,0 50,50 noded": 100,
			"0,0 100,0 noded; 50,0.5 50,50 noded": 100,
		},
		crossings: {
			"0,0 50,0 100,0; 50,-50 50,50": 100, main + "50,-50 50,0 50,50": 100, main + "120,-50 120,50": apart, main + "50,10 50,50": apart, main + "-20,-50 -20,50": apart,
			main + "50,-50 50,-10": apart, "0,0 0.1,0.7 0.3,2.1; -4.9,0.7 0.1,0.7 5.1,0.7": 5 + math.Sqrt(0.5),
		},
		wide: {"0,0 100,0 noded; 50,1.5 50,50 noded": 100},
	} {
		for text, want := range cases {
			for _, u := range units {
				lines := u.drawn(text)
				last := lines[len(lines)-1].Path
				if got := u.Metres * wayBetween(must(New(t.Context(), u.Plane, lines, rules)), lines[0].Path[0], last[len(last)-1]); rounded(got) != rounded(want) {
					t.Errorf("%s: got %v, want %v", text, got, want)
				}
			}
		}
	}
}

// wayBetween returns the cost of the cheapest one between two places on the streets, or 0 if there is none.
func wayBetween(m *Map, from, to geometry.Point) float64 {
	from.Z, to.Z = 0, 0
	g := m.Contract(must(m.Join(context.Background(), joinersAt([]geometry.Point{from, to}, true))), nil, 1)
	laid := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	for _, s := range g.Stretches {
		laid.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(s.U), T: simple.Node(s.V), W: s.Cost})
	}
	if cost := path.DijkstraFrom(simple.Node(g.Joins[0].V), laid).WeightTo(int64(g.Joins[1].V)); !math.IsInf(cost, 1) {
		return cost
	}
	return 0
}

func TestHeightsOnTheGlobeAreMetres(t *testing.T) {
	for height, meets := range map[string]bool{"2": true, "3": false} {
		rules, lines := RulesOf(Latest), drawn("0,0 0,0.01 0,0.02; "+strings.ReplaceAll("-0.01,0.01,z 0,0.01,z 0.01,0.01,z", "z", height))
		m := must(New(t.Context(), NewPlane(geometry.GreatCircle, 1000, lines[0].Path), lines, rules))
		if got := wayBetween(m, lines[0].Path[0], lines[1].Path[2]); (got > 0) != meets {
			t.Errorf("at %s m the way is %v", height, got)
		}
	}
}

// The library cuts the lines wherever they cross.
func TestJoinedCrossingsAgreeWithAGeometryLibrary(t *testing.T) {
	for seed := range uint64(40) {
		lines, rules := winding(rand.New(rand.NewPCG(seed, 8)), 4, 1e-3), RulesOf(Latest)
		rules.JoinCrossings, rules.Snap = true, 0
		var all []geom.LineString
		for k, l := range lines {
			var xy []float64
			for _, at := range l.Path {
				xy = append(xy, at.X, at.Y)
			}
			all, lines[k].Price = append(all, geom.NewLineString(geom.NewSequence(xy, geom.DimXY))), 1
		}
		noded, numbers := simple.NewWeightedUndirectedGraph(0, math.Inf(1)), map[string]simple.Node{}
		node := func(x, y float64) simple.Node {
			name := worded(geometry.Point{X: x, Y: y})
			if _, found := numbers[name]; !found {
				numbers[name] = simple.Node(len(numbers))
			}
			return numbers[name]
		}
		for _, piece := range must(geom.UnaryUnion(geom.NewMultiLineString(all).AsGeometry())).Dump() {
			for xy, k := piece.DumpCoordinates(), 1; k < xy.Length(); k++ {
				a, b := xy.GetXY(k-1), xy.GetXY(k)
				noded.SetWeightedEdge(simple.WeightedEdge{F: node(a.X, a.Y), T: node(b.X, b.Y), W: a.Sub(b).Length()})
			}
		}
		from, to := lines[0].Path[0], lines[3].Path[0]
		want := path.DijkstraFrom(node(from.X, from.Y), noded).WeightTo(node(to.X, to.Y).ID())
		if got := wayBetween(mapOf(t, rules, lines[0].Path, lines...), from, to); math.Abs(got-want) > 1e-6 && !(got == 0 && math.IsInf(want, 1)) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestSegmentsCrossWithinTheirLengthAndNotAtANodeThatTheyShare(t *testing.T) {
	m := mapOf(t, RulesOf(Latest), points(0, 0), drawn("0,0 9,0 9,9; 0,0 0,9")...)
	for _, pair := range [][2]int32{{0, 1}, {1, 0}, {0, 2}} {
		if _, crosses := m.crossing(pair[0], pair[1]); crosses {
			t.Errorf("the segments %v cross", pair)
		}
	}
	if _, crosses := mapOf(t, RulesOf(Latest), points(0, 0), drawn("0,0 9,0; 0,9 5,5; 0,0 5,5 9,0")...).crossing(2, 3); crosses {
		t.Error("two segments cross at their higher node")
	}
	m = mapOf(t, RulesOf(Latest), points(0, 0), drawn("0,0 9,0; -1e-10,1e-10 0,9; 9.0000000001,9 9.0000000001,1e-10")...)
	for other, want := range map[int32]float64{1: 0, 2: 1} {
		if at, crosses := m.crossing(0, other); !crosses || at.from.share != want || at.to.share != want {
			t.Errorf("got %+v", at)
		}
	}
}
