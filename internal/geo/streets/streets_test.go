package streets

import (
	"context"
	"errors"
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

// drawn reads lines with semicolons between. A position is x,y or x,y,z. A line may also have a $price and a ^level, and be noded or a supply.
func drawn(text string) (lines []Line) {
	for own := range strings.SplitSeq(text, ";") {
		l := Line{Price: 1}
		for word := range strings.FieldsSeq(own) {
			var at geometry.Point
			l.Noded, l.Supplies = l.Noded || word == "noded", l.Supplies || word == "supply"
			_, _ = fmt.Sscanf(word, "$%g", &l.Price)
			_, _ = fmt.Sscanf(word, "^%d", &l.Level)
			if count, _ := fmt.Sscanf(word, "%g,%g,%g", &at.X, &at.Y, &at.Z); count > 1 {
				l.Path = append(l.Path, at)
			}
		}
		lines = append(lines, l)
	}
	return lines
}

func placed(text string) []geometry.Point { return drawn(text)[0].Path }

func rounded(x float64) float64 { return math.Round(1e4*x)/1e4 + 0 }

func worded(places ...geometry.Point) string {
	var words []string
	for _, at := range places {
		words = append(words, fmt.Sprint(rounded(at.X), ",", rounded(at.Y)))
	}
	return strings.Join(words, " ")
}

// unit is a plane that takes positions in metres, whatever its own unit.
type unit struct{ Plane }

var units = []unit{{NewPlane(geometry.Exact, 1, points(0, 0))}, {NewPlane(geometry.Exact, 0.25, points(0, 0))}}

func (u unit) drawn(text string) []Line {
	lines := drawn(text)
	for _, l := range lines {
		for k, at := range l.Path {
			l.Path[k] = geometry.Point{X: at.X / u.Metres, Y: at.Y / u.Metres, Z: at.Z / u.Metres}
		}
	}
	return lines
}

func (u unit) placed(text string) []geometry.Point { return u.drawn(text)[0].Path }

// winding returns lines of a few pieces, whose positions lie on a grid of so many metres.
func winding(random *rand.Rand, count int, grid float64) (lines []Line) {
	for range count {
		l := Line{Price: float64(1 + random.IntN(3))}
		for range 2 + random.IntN(3) {
			l.Path = append(l.Path, geometry.Point{X: grid * math.Floor(300*random.Float64()/grid), Y: grid * math.Floor(300*random.Float64()/grid)})
		}
		lines = append(lines, l)
	}
	return lines
}

func stopped(t *testing.T) context.Context {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	return ctx
}

func TestStreetsWithoutALengthAreRefused(t *testing.T) {
	if _, err := New(t.Context(), NewPlane(geometry.Exact, 1, points(0, 0)), drawn("1,1 1,1"), RulesOf(Latest)); err == nil {
		t.Error("a point is taken for a street")
	}
}

func TestEveryStageHeedsAStop(t *testing.T) {
	lines, sites := drawn("0,0 99,0; 50,-50 50,50"), points(0, 0, 50, 50)
	rules := RulesOf(Latest)
	m := mapOf(t, rules, sites, lines...)
	_, errNew := New(stopped(t), m.Plane, lines, rules)
	_, errKeep := m.Keep(stopped(t), sites, nil)
	_, errShortcuts := m.Shortcuts(stopped(t), sites, nil)
	_, errRouter := m.Router(stopped(t), nil, joinersAt(sites, false))
	_, errResorts := m.LastResorts(stopped(t), sites, sites, 1, true)
	for k, err := range []error{errNew, errKeep, errShortcuts, errRouter, errResorts} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("stage %d gives %v", k, err)
		}
	}
}
