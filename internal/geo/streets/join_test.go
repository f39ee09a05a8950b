package streets

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/peterstace/simplefeatures/geom"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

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

func TestOnlyTheNearestJoinsOfTooManyAreKept(t *testing.T) {
	var lines []Line
	for k := range 3 * MostJoins {
		y := 1000 + 1.5*float64(k)
		lines = append(lines, line(-900, y, 900, y))
	}
	if all := must(mapOf(t, RulesOf(Latest), points(0, 0), lines[:MostJoins]...).Join(t.Context(), []Joiner{{}}))[0]; all.Crowded || len(all.feet) != MostJoins {
		t.Errorf("got %v", all)
	}
	got := must(mapOf(t, RulesOf(Latest), points(0, 0), lines...).Join(t.Context(), []Joiner{{}}))[0]
	if !got.Crowded || len(got.feet) != MostJoins || got.feet[MostJoins-1].distance != 1000+1.5*(MostJoins-1) {
		t.Errorf("got %v", got)
	}
}

func TestWhereAPlaceMayJoin(t *testing.T) {
	const two = "-99,20 99,20; -99,-40 99,-40; -99,-41.5 99,-41.5"
	for _, c := range []struct {
		version int
		lines   string
		Joiner
		want string
	}{
		{2, two, Joiner{}, "0,20 0,-40"}, {2, two, Joiner{Reach: 50}, "0,20 0,-40 0,-41.5"}, {1, two, Joiner{Reach: 50}, "0,20 0,-40"},
		{2, two, Joiner{OnStreet: true}, ""}, {2, "-9,0 9,0; 0,-9 0,9", Joiner{OnStreet: true}, "0,0"},
		// A street that winds has a nearest point each time, and a bend on the way there is none.
		{2, "-99,20 -5,20 30,20 30,-25 -99,-25", Joiner{}, "0,20 0,-25 30,0"}, {2, "-99,50 0,20 99,50; 99,-50 0,-25 -99,-50", Joiner{}, "0,20 0,-25"},
		{2, "-99,20 99,20; 10,-20 50,-20; -50,-25 -10,-25", Joiner{}, "0,20 10,-20 -10,-25"}, {2, "-99,20 99,20; -50,-25 0,-25 50,-25", Joiner{}, "0,20 0,-25"},
		{2, "-99,20 10,20 99,20", Joiner{}, "0,20"}, {2, "-99,20 10,20 99,20; 10,20 10,99", Joiner{}, "0,20 10,20"},
	} {
		for _, u := range units {
			lines, joiner := u.drawn(c.lines), c.Joiner
			joiner.Reach /= u.Metres
			m := must(New(t.Context(), u.Plane, lines, RulesOf(c.version)))
			joined, got := must(m.Join(t.Context(), []Joiner{joiner}))[0], []geometry.Point{}
			for _, f := range joined.feet {
				got = append(got, m.position(f))
			}
			if want := u.placed(c.want); worded(got...) != worded(want...) || want == nil && joined.Metres() != 0 {
				t.Errorf("%s: got %s, want %s", c.lines, worded(got...), c.want)
			}
		}
	}
}

func TestTheNearestPointOfAnyLine(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	lines := winding(random, 5, 1)
	m := mapOf(t, RulesOf(Latest), lines[0].Path, lines...)
	var places []geometry.Point
	for range 600 {
		places = append(places, geometry.Point{X: 150 + 150*random.NormFloat64(), Y: 150 + 150*random.NormFloat64()})
	}
	for k, joined := range must(m.Join(t.Context(), joinersAt(places, false))) {
		at, want := places[k], math.Inf(1)
		for _, l := range lines {
			want = min(want, m.Off(at, l.Path))
		}
		if got, line := m.Nearest(at); math.Abs(m.Apart(at, got)-want)+math.Abs(joined.Metres()-want)+m.Off(got, lines[line].Path) > 1e-9 {
			t.Fatalf("%v: got %v on line %d, want %v m", at, got, line, want)
		}
		if count := approaches(m, at, lines, 1.5*want+10); len(joined.feet) != count {
			t.Fatalf("%v has %d joins, want %d", at, len(joined.feet), count)
		}
	}
}

// approaches counts how often some lines come within a reach, and then move away.
func approaches(m *Map, at geometry.Point, lines []Line, reach float64) (count int) {
	for _, l := range lines {
		profile := []float64{math.Inf(1), m.Apart(at, l.Path[0])}
		for k := 1; k < len(l.Path); k++ {
			profile = append(profile, m.Off(at, l.Path[k-1:k+1]), m.Apart(at, l.Path[k]))
		}
		profile = slices.CompactFunc(append(profile, math.Inf(1)), func(a, b float64) bool { return math.Abs(a-b) < 1e-10 })
		for k := 1; k < len(profile)-1; k++ {
			if profile[k] <= min(reach, profile[k-1], profile[k+1]) {
				count++
			}
		}
	}
	return count
}
