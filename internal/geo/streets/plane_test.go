package streets

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

func TestSharedMetres(t *testing.T) {
	flat := NewPlane(geometry.Exact, 1, points(0, 0))
	if got := flat.Shared([][]geometry.Point{points(0, 0, 100, 0, 100, 50)}, [][]geometry.Point{points(130, 0, 40, 0), points(0, 9, 90, 9)}); math.Abs(got-60) > 1e-6 {
		t.Errorf("got %v", got)
	}
}

func TestPiecesThatRunAlongAPathCountOnce(t *testing.T) {
	for others, want := range map[string]float64{
		"10,0 50,0; 30,0 40,0; 45,0 60,0": 50, "70,0 90,0; 10,0 20,0": 30, "10,0.04 20,0.04; 30,-0.04 40,-0.04": 20, "10,0.06 20,0.06": 0,
		"10,0 20,5": 0, "20,5 10,0": 0, "100.04,10 100.04,20; 99.96,30 99.96,40": 20, "-50,0 150,0": 100,
	} {
		for _, u := range units {
			var paths [][]geometry.Point
			for _, l := range u.drawn(others) {
				paths = append(paths, l.Path)
			}
			if got := u.Shared([][]geometry.Point{u.placed("0,0 100,0 100,50")}, paths); rounded(got) != want {
				t.Errorf("%s: got %v, want %v", others, got, want)
			}
		}
	}
	flat := NewPlane(geometry.Exact, 1, points(0, 0))
	if got := flat.Shared([][]geometry.Point{placed("10,10 70,90")}, [][]geometry.Point{placed("40,50 100,130")}); rounded(got) != 50 {
		t.Errorf("a slanting path shares %v", got)
	}
}

func TestThePlaneKeepsShortDistancesOnTheGlobe(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, centre := range placed("60,25 -17,180 0,-70") {
		var places []geometry.Point
		for range 20 {
			places = append(places, geometry.Point{X: centre.X + 0.01*random.NormFloat64(), Y: math.Remainder(centre.Y+0.01*random.NormFloat64(), 360)})
		}
		flat := NewPlane(geometry.GreatCircle, 1000, places)
		for _, at := range places {
			want := 1000 * geometry.GreatCircle.Cost(places[0], at)
			if got := flat.Apart(places[0], at); math.Abs(got-want) > 1e-3*want || geometry.GreatCircle.Cost(flat.point(flat.spot(at)), at) > 1e-6 {
				t.Errorf("%v is %v m away, want %v", at, got, want)
			}
		}
	}
	for _, places := range [][]geometry.Point{placed("90,0 90,50"), placed("89.99,0 89.99,50")} {
		flat := NewPlane(geometry.GreatCircle, 1000, places)
		if got := flat.Apart(places[0], places[1]); math.Abs(got-55600) > 100 {
			t.Errorf("near the pole the plane has shrunk to %v", got)
		}
	}
}

func TestDistancesToAPath(t *testing.T) {
	flat := NewPlane(geometry.Exact, 1, placed("0,1000 7,-400"))
	for at, want := range map[string]float64{"5,3": 3, "-3,-4": 5, "14,5": 4, "13,14": 5} {
		if got := flat.Off(placed(at)[0], placed("0,0 0,0 10,0 10,10")); rounded(got) != want {
			t.Errorf("%s: got %v, want %v", at, got, want)
		}
	}
}

func TestTheNearestPlaceIsTheFirstOfItsEquals(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	draw := func() geometry.Point { return geometry.Point{X: float64(random.IntN(12)), Y: float64(random.IntN(12))} }
	var places []geometry.Point
	for range 60 {
		places = append(places, draw())
	}
	flat := NewPlane(geometry.Exact, 1, places)
	index := flat.Index(places)
	for try := range 500 {
		at, reach, want := draw(), float64(random.IntN(3)), -1
		test := []func(int) bool{nil, func(k int) bool { return k%3 == 0 }}[try%2]
		for k, other := range places {
			if apart := flat.Apart(at, other); apart <= reach && (test == nil || test(k)) && (want < 0 || apart < flat.Apart(at, places[want])) {
				want = k
			}
		}
		if got := index.Within(at, reach, test); got != want {
			t.Fatalf("%v within %v: got %d, want %d", at, reach, got, want)
		}
	}
}
