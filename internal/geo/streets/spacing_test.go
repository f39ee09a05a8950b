package streets

import (
	"math"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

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
	narrow := NewPlane(geometry.Exact, 0.5, placed("14,30 10,20 30,24"))
	if got := worded(must(narrow.Grid(15))...); got != "5,17.5 5,32.5 20,17.5 20,32.5 35,17.5 35,32.5" {
		t.Errorf("got %s", got)
	}
	if _, err := flat.Grid(1e-3); err == nil || len(grid) != 6*4 || geometry.Exact.Cost(grid[0], grid[1]) != 20 {
		t.Errorf("got %v and %v", grid, err)
	}
}

func TestWhereCandidatesStandAlongLines(t *testing.T) {
	for version, cases := range map[int]map[string]string{
		2: {
			"0,0 40,0": "0,0 20,0 40,0", "0,0 45,0": "0,0 15,0 30,0 45,0", "0,0 0.1,0 0.3,0 20,0": "0,0 20,0", "0,0 40,0; 40,0 0,0": "0,0 20,0 40,0",
			"0,0 40,0; 5,5 5,5; 0,9 40,9 supply": "0,0 20,0 40,0", "0,0 20,0 20,20 0,20 0,0": "0,0 20,0 20,20 0,20",
			"0,0 20,0; 20,0 20,20; 20.5,-9 20.5,-0.1 supply": "0,0 20,0 20,20", "20,5 20,0; 0,0 20,0 40,0": "20,5 0,0 20,0 40,0", "0,0 42.8,0": "0,0 14.2666667,0 28.5333333,0 42.8,0",
			// A place within half a step of an end stands in for it.
			"0,0 26,0 40,0; 26,0 26,34": "0,0 20,0 40,0 26,14 26,34", "0,0 26,0 40,0; 26,34 26,0": "0,0 20,0 40,0 26,34 26,14",
			"0,0 14,0 40,0; 14,0 14,34": "0,0 20,0 40,0 14,14 14,34", "0,0 30,0 40,0; 30,0 30,40": "0,0 20,0 40,0 30,0 30,20 30,40",
			"0,0 22,0 24,0 26,0 40,0; 26,0 26,34": "0,0 20,0 40,0 26,14 26,34", "0,0 14,0 16,0 18,0 40,0; 14,0 14,34": "0,0 20,0 40,0 14,14 14,34",
			"0,0 60,0; 26,0.5 26,34": "0,0 20,0 40,0 60,0 26,14 26,34", "0,0 60,0; 34,0.5 34,34": "0,0 20,0 40,0 60,0 34,14 34,34", "60,0 0,0; 26,0.5 26,34": "60,0 40,0 20,0 0,0 26,14 26,34",
			"0,0 22,0 40,0; 26,0.5 26,34": "0,0 20,0 40,0 26,14 26,34", "0,0 18,0 40,0; 14,0.5 14,34": "0,0 20,0 40,0 14,14 14,34",
			"0,0 60,0; 60,0 0,0 0,-1": "0,0 20,0 40,0 60,0 44.5,0 29,0 13.5,0", "0,0 4,0": "0,0", "0,0 10,0": "0,0 10,0", "0,0 40,0; 40,0 44,0": "0,0 20,0 40,0",
		},
		1: {
			"0,0 40,0; 0,9 40,9": "0,0 20,0 40,0", "0,0 40,0; 0,10 40,10": "0,0 20,0 40,0 0,10 20,10 40,10", "0,0 26,0 40,0; 26,0 26,40": "0,0 20,0 40,0 26,20 26,40",
			"9,9 9,99; 11,11 99,11": "9,9 9,27 9,45 9,63 9,81 9,99 28.6,11 46.2,11 63.8,11 81.4,11 99,11", "20,20 0,20; 29,29 49,29; 20,15 20,-5": "20,20 0,20 29,29 49,29 20,-5", "11,11 11,31; 9,9 -11,9": "11,11 11,31 -11,9",
		},
	} {
		for text, want := range cases {
			for _, u := range units {
				lines := u.drawn(text)
				if got := must(must(New(t.Context(), u.Plane, lines, RulesOf(version))).Along(20/u.Metres, nil, 0)); worded(got...) != worded(u.placed(want)...) {
					t.Errorf("%s: got %s, want %s", text, worded(got...), want)
				}
			}
		}
	}
}

func TestAPartThatIsCutOffGetsNoCandidates(t *testing.T) {
	sites := placed("0,5")
	m := mapOf(t, RulesOf(Latest), sites, drawn("0,0 20,0; 0,99 20,99")...)
	must(m.Keep(t.Context(), sites, nil))
	if got := worded(must(m.Along(20, sites, 0))...); got != "0,0 20,0" {
		t.Errorf("got %s", got)
	}
}

// The place at 0,0 is 5 from the first site as the crow flies, and 7 along the street.
func TestALastResortIsForASiteThatReachesOnlyTheStreet(t *testing.T) {
	m := mapOf(t, RulesOf(Latest), points(0, 0), drawn("0,0 99,0")...)
	for _, c := range []struct {
		reach  float64
		routed bool
		want   string
	}{{5, false, ""}, {4.9, false, "3,0"}, {4, false, "3,0"}, {3.9, false, ""}, {7, true, ""}, {6.9, true, "3,0"}} {
		if got := worded(must(m.LastResorts(t.Context(), placed("3,4"), placed("0,0"), c.reach, c.routed))...); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
