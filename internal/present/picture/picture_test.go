package picture

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
)

func TestLayoutKeepsVerticesApartAndEdgesUncrossed(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := 2 + random.IntN(60)
		var edges []graph.Edge
		for v := 1; v < n; v++ {
			edges = append(edges, graph.Edge{U: int32(max(0, v-1-random.IntN(8))), V: int32(v)})
		}
		points := layeredLayout(n, edges, 1)
		for u, a := range points {
			for _, b := range points[:u] {
				if a.Y == b.Y && math.Abs(a.X-b.X) < 1-1e-9 {
					t.Fatalf("seed %d: %v and %v are too close", seed, a, b)
				}
			}
		}
		ends := func(e graph.Edge) (upper, lower geometry.Point) {
			upper, lower = points[e.U], points[e.V]
			if upper.Y < lower.Y {
				return lower, upper
			}
			return upper, lower
		}
		for k, e := range edges {
			for _, f := range edges[:k] {
				a, b := ends(e)
				if c, d := ends(f); a.Y == c.Y && (a.X-c.X)*(b.X-d.X) < 0 {
					t.Fatalf("seed %d: %v crosses %v", seed, e, f)
				}
			}
		}
	}
}

func TestLegible(t *testing.T) {
	for text, want := range map[string]bool{"Zürich": true, "Москва": true, "Αθήνα": true, "東京": false} {
		if Legible("png", text) != want || !Legible("svg", text) {
			t.Errorf("%s: want %v in a PNG, and true in an SVG", text, want)
		}
	}
}

func TestTicksAreWrittenForPeople(t *testing.T) {
	for limits, want := range map[[2]float64]string{{-30, 1030}: "600", {0, 2.1e6}: "2000000", {45.9, 46.35}: "46.1"} {
		ticks := axis{lo: limits[0], hi: limits[1]}.ticks()
		if !slices.ContainsFunc(ticks, func(tick tick) bool { return tick.label == want }) {
			t.Errorf("%v: got %v, want %s among them", limits, ticks, want)
		}
	}
}

func TestALabelTakesTheOnlyFreeSide(t *testing.T) {
	s := scene{frame: around(vg.Point{}, 100, 100)}
	for _, end := range []vg.Point{{X: 90}, {X: 60, Y: 60}, {Y: 90}, {Y: -90}, {X: 60, Y: -60}} {
		s.segments = append(s.segments, [2]vg.Point{{}, end})
	}
	box, found := s.place(vg.Point{}, vg.Point{X: 40, Y: 10})
	if !found || box.Max.X > 0 {
		t.Errorf("got %v", box)
	}
}

func TestLabelsCoverNoMarkAndNoOtherLabel(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	s := scene{frame: around(vg.Point{X: 100, Y: 100}, 100, 100)}
	var places []vg.Point
	for range 80 {
		at := vg.Point{X: vg.Length(200 * random.Float64()), Y: vg.Length(200 * random.Float64())}
		places = append(places, at)
		s.marks = append(s.marks, around(at, 4, 4))
	}
	placed := 0
	for _, at := range places {
		earlier := slices.Concat(s.marks, s.labels)
		box, found := s.place(at, vg.Point{X: 30, Y: 10})
		if !found {
			continue
		}
		placed++
		if slices.ContainsFunc(earlier, func(other vg.Rectangle) bool { return overlap(box, other) }) {
			t.Fatalf("the label at %v covers something", at)
		}
	}
	if placed == 0 || placed == len(places) {
		t.Errorf("%d labels found room, so the map is not crowded as meant", placed)
	}
}

func TestALabelBetweenCloseMarksPointsAtItsOwn(t *testing.T) {
	s := scene{frame: around(vg.Point{}, 200, 200), named: []vg.Point{{}, {X: 12, Y: 6}, {X: -12, Y: 6}, {X: 12, Y: -6}, {X: -12, Y: -6}}}
	box, found := s.place(vg.Point{}, vg.Point{X: 40, Y: 10})
	if !found || len(s.pointers) != 1 || s.pointers[0][0] != (vg.Point{}) || distanceTo(box, s.pointers[0][1]) != 0 {
		t.Fatalf("got %v and %v", box, s.pointers)
	}
	for _, other := range s.named[1:] {
		if crosses(s.pointers[0][0], s.pointers[0][1], around(other, 3, 3)) || distanceTo(box, other) < 12 {
			t.Errorf("%v seems to name %v", box, other)
		}
	}
}
