package ascent_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

func smallTiles(t *testing.T) {
	t.Helper()
	usual := sizes.Now
	sizes.Now.Tile, sizes.Now.FewestToTile = 500, 1000
	t.Cleanup(func() { sizes.Now = usual })
}

func given(t *testing.T, spec *problem.Spec) *problem.Problem {
	t.Helper()
	p, err := problem.NewGiven(spec)
	testkit.Check(t, err)
	return p
}

// scattered has 1,600 centrals of degree 3, and terminals to spare.
func scattered(width float64) *problem.Spec {
	random := rand.New(rand.NewPCG(7, 7))
	spec := &problem.Spec{Vertices: problem.WithMinima(append(slices.Repeat([]int{3}, 1600), make([]int, 2400)...))}
	for range spec.Vertices {
		spec.Points = append(spec.Points, geometry.Point{X: width * random.Float64(), Y: width * random.Float64()})
	}
	return spec
}

// ring joins each vertex to six centrals within a reach of its place, in a shuffled numbering.
func ring(reach int32) *problem.Spec {
	spec, random := scattered(1), rand.New(rand.NewPCG(8, 8))
	spec.Points = nil
	central := random.Perm(1600)
	for v := range int32(len(spec.Vertices)) {
		place, from := (v-1600)*2/3, v
		if v < 1600 {
			place, from = v, int32(central[v])
		}
		for k := range int32(6) {
			to := central[(place+1+k*reach+random.Int32N(reach))%1600]
			spec.Edges = append(spec.Edges, graph.Edge{U: from, V: int32(to), Cost: 1000 * random.Float64()})
		}
	}
	return spec
}

// climb takes so many rounds at most.
func climb(t *testing.T, p *problem.Problem, parameters ascent.Parameters, threads, rounds int) *ascent.Ascent {
	t.Helper()
	a, err := ascent.Start(t.Context(), p, parameters, threads, 1)
	for ; err == nil && rounds > 0 && !a.Done(); rounds-- {
		err = a.Round(t.Context(), nil, math.Inf(1))
	}
	testkit.Check(t, err)
	return a
}

func TestTilesAloneMakeNearlyAllOfTheClimb(t *testing.T) {
	smallTiles(t)
	with := func(width float64, change func(*problem.Spec)) *problem.Spec {
		spec := scattered(width)
		change(spec)
		return spec
	}
	towns, err := generate.Shape("towns", 4000, 3)
	testkit.Check(t, err)
	whole := ascent.Defaults
	whole.Tiles.Steps = 0
	for name, spec := range map[string]*problem.Spec{
		"loose":     scattered(1e6),
		"tiny":      scattered(1e-200),
		"towns":     towns,
		"sparse":    ring(2),
		"tight":     with(1e6, func(s *problem.Spec) { s.Points, s.Vertices = s.Points[:3202], s.Vertices[:3202] }),
		"maxima":    with(1e6, func(s *problem.Spec) { copy(s.Vertices, slices.Repeat([]problem.Vertex{{Min: 3, Max: 4}}, 1600)) }),
		"manhattan": with(1e6, func(s *problem.Spec) { s.Metric = geometry.Manhattan }),
		"globe":     with(20, func(s *problem.Spec) { s.Metric = geometry.GreatCircle }),
		"longest":   with(1e6, func(s *problem.Spec) { s.Factor, s.MaxSiteLink = 2, 1e5 }),
		"required": with(1e6, func(s *problem.Spec) {
			for v := int32(0); v < 200; v += 2 {
				s.Required = append(s.Required, problem.FixedLink{U: v, V: v + 1}, problem.FixedLink{U: v, V: 2000 + v})
			}
		}),
	} {
		p := given(t, spec)
		start, top := climb(t, p, whole, 1, 0).Best.Bound, climb(t, p, whole, 1, 16).Best.Bound
		tiled := climb(t, p, ascent.Defaults, 1, 2).Best
		if share := (tiled.Bound - start) / (top - start); share < 0.95 {
			t.Errorf("%s: the tiles make %.3f of the climb", name, share)
		}
		if !slices.Equal(tiled.Lambda, climb(t, p, ascent.Defaults, 3, 2).Best.Lambda) {
			t.Errorf("%s: the threads change the multipliers", name)
		}
	}
}

func TestAGraphWithoutRegionsIsNotTiled(t *testing.T) {
	smallTiles(t)
	a := climb(t, given(t, ring(250)), ascent.Defaults, 1, 2)
	if a.AwaitsTiles() || slices.Max(a.Best.Lambda) != 0 {
		t.Error("the tiles were climbed, or are still awaited")
	}
}

func TestTheCoarseClimbKeepsTheCallersParameters(t *testing.T) {
	p := testkit.Generated(t, generate.Recipe{Euclidean: true, Centrals: 900, Group: 3, Seed: 1})
	timid := ascent.Defaults
	timid.Stepping.Clip = 1e-9
	start := climb(t, p, timid, 1, 0).Best.Bound
	if usual, held := climb(t, p, ascent.Defaults, 1, 1).Best.Bound, climb(t, p, timid, 1, 1).Best.Bound; usual < 1.002*start || held > 1.0001*start {
		t.Errorf("from %v to %v, and with no room for steps to %v", start, usual, held)
	}
}

func TestANearGoalIsPricedAtOnce(t *testing.T) {
	p, still := given(t, scattered(1e6)), ascent.Defaults
	still.Drift, still.DriftPerRoot = math.Inf(1), math.Inf(1)
	for share, priced := range map[float64]bool{1.01: true, 2: false} {
		a := climb(t, p, still, 1, 3)
		before := a.Best.Bound
		testkit.Check(t, a.Round(t.Context(), nil, share*before))
		if a.Best.Bound > before != priced {
			t.Errorf("with a goal of %v times the bound, that went from %v to %v", share, before, a.Best.Bound)
		}
	}
}
