package pricing_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// awkwardPoints are spread out, clustered, repeated, or split by role.
func awkwardPoints(t *testing.T, seed int, random *rand.Rand) *problem.Problem {
	t.Helper()
	n := 60 + random.IntN(200)
	spec := &problem.Spec{Metric: geometry.Metric(seed % (int(geometry.GreatCircle) + 1)), Vertices: make([]problem.Vertex, n)}
	for v := range n {
		at := geometry.Point{X: 170*random.Float64() - 85, Y: 360*random.Float64() - 180}
		if v < n/2 {
			spec.Vertices[v].Min = 2
		}
		switch seed % 5 {
		case 1:
			at = geometry.Point{X: float64(v%4)*20 + random.Float64(), Y: random.Float64()}
		case 2:
			at = geometry.Point{X: float64(random.IntN(3)), Y: float64(random.IntN(3))}
		case 3:
			at.X = at.X/10 + 30*float64(spec.Vertices[v].Min)
		case 4:
			if !spec.Metric.OnGlobe() {
				at.Z = 100 * random.Float64()
			}
		}
		spec.Points = append(spec.Points, at)
	}
	// Near pairs are forbidden or repriced, since far ones would not matter.
	for v := int32(0); seed%3 == 1 && int(v) < n/2-8; v += 8 {
		spec.Required = append(spec.Required, problem.FixedLink{U: v, V: v + 4, Cost: 300 * random.Float64(), HasCost: v%16 == 0})
		for u := range int32(n) {
			if u != v+1 && u%8 != 0 && spec.Metric.Cost(spec.Points[v+1], spec.Points[u]) < spec.Metric.Cost(spec.Points[v+1], spec.Points[0])/4 {
				spec.Forbidden = append(spec.Forbidden, problem.FixedLink{U: v + 1, V: u})
			}
		}
	}
	if seed%13 < 4 {
		spec.Factor = []float64{0.5, 2.5}[seed%2]
	}
	if seed%13 == 2 {
		spec.MaxSiteLink = 0.8 * spec.Metric.Cost(geometry.Point{X: -40, Y: -40}, geometry.Point{X: 40, Y: 40})
		spec.MaxBackboneLink = spec.MaxSiteLink
	}
	p, err := problem.NewGiven(spec)
	testkit.Check(t, err)
	return p
}

func TestSearchesAgreeWithListingEveryEdge(t *testing.T) {
	for seed := range 360 {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		p := awkwardPoints(t, seed, random)
		if seed%7 == 0 {
			p = testkit.Random(t, seed, 40, 50)
		}
		if p.Infeasibility() != "" || seed%7 == 0 && !testkit.Ordinary(seed) {
			continue
		}
		lambda := make([]float64, p.C)
		for i := range lambda {
			lambda[i] = random.Float64() * []float64{0, 0.01, 0.1, 1}[seed%4] * (p.MaxCost - p.MinCost)
			if seed%11 < 4 && p.Points != nil {
				// A steep field, as when centrals lie far from terminals.
				lambda[i] = lambda[i]/100 + 0.98*p.Metric.Cost(p.Points[i], p.Points[p.N-1])
			}
		}
		pricer, whole := pricing.New(p, 1+seed%3), p.Whole()
		// Nothing of an earlier pricing may be left over.
		earlier := slices.Clone(lambda)
		slices.Reverse(earlier)
		_, err := pricer.Candidates(t.Context(), earlier)
		testkit.Check(t, err)
		candidates, err := pricer.Candidates(t.Context(), lambda)
		testkit.Check(t, err)
		got, want := testkit.Solve(t, p, oracle.Subproblem{Graph: candidates}, lambda), testkit.Solve(t, p, oracle.Subproblem{Graph: whole}, lambda)
		slack := 1e-11 * float64(p.N) * max(p.MaxCost, -p.MinCost)
		if math.Abs(got.Value-want.Value) > slack {
			t.Errorf("seed %d: the candidates give %v, the whole graph %v", seed, got.Value, want.Value)
		}
		var reduced oracle.ReducedCosts
		want.ReducedCosts(&reduced)
		gap := 0.0123 * (p.MaxCost - p.MinCost)
		survivors, err := pricer.Survivors(t.Context(), got, got.Value+gap, math.MaxInt32)
		testkit.Check(t, err)
		if _, err := pricer.Survivors(t.Context(), got, got.Value+gap, p.N/2); !errors.Is(err, pricing.ErrTooMany) {
			t.Errorf("seed %d: fewer edges than a tree's give %v", seed, err)
		}
		for id, e := range whole.Edges {
			rise := reduced.Reduced[id]
			if reduced.InTree[id] {
				rise = 0
			}
			if kept := survivors.Find(e.U, e.V) >= 0; kept != (rise <= gap) && math.Abs(rise-gap) > slack {
				t.Fatalf("seed %d: edge %v with reduced cost %v against %v: kept is %v", seed, e, rise, gap, kept)
			}
		}
		if slices.ContainsFunc(candidates.Edges, func(e graph.Edge) bool { return e != p.Edge(e.U, e.V) }) {
			t.Errorf("seed %d: a candidate has the wrong cost", seed)
		}
	}
}

func BenchmarkCandidates(b *testing.B) {
	for _, euclidean := range []bool{true, false} {
		recipe := generate.Recipe{Euclidean: euclidean, Centrals: 900, Group: 3, Seed: 1}
		p := testkit.Generated(b, recipe)
		lambda, pricer := testkit.Multipliers(b, p), pricing.New(p, 1)
		b.Run(recipe.Name(), func(b *testing.B) {
			for b.Loop() {
				_, err := pricer.Candidates(b.Context(), lambda)
				testkit.Check(b, err)
			}
		})
	}
}
