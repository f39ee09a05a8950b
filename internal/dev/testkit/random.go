package testkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// CostKinds draw the costs of random instances.
var CostKinds = []func(*rand.Rand) float64{
	func(r *rand.Rand) float64 { return float64(1 + r.IntN(100)) },
	func(r *rand.Rand) float64 { return float64(r.IntN(3)) },
	func(*rand.Rand) float64 { return 7 },
	func(*rand.Rand) float64 { return 0 },
	func(r *rand.Rand) float64 { return float64(r.IntN(41) - 20) },
	func(r *rand.Rand) float64 { return float64(r.IntN(2000)-500) / 100 },
	func(r *rand.Rand) float64 { return r.NormFloat64() },
	func(r *rand.Rand) float64 { return float64(1+r.IntN(4)) / 3 },
	func(r *rand.Rand) float64 { return 1e-9 * (1 + r.Float64()) },
	func(r *rand.Rand) float64 { return 1e12 + float64(r.IntN(50)) },
	func(r *rand.Rand) float64 { return float64(r.Int64N(1e12)) },
	func(r *rand.Rand) float64 { return pick[float64](r, 1e-9, 1e-9, 1e12) * float64(1+r.IntN(9)) },
	func(r *rand.Rand) float64 { return float64(r.IntN(2000)-100) * math.SmallestNonzeroFloat64 },
	func(r *rand.Rand) float64 { return 1e-308 * r.Float64() },
	func(r *rand.Rand) float64 { return (2*r.Float64() - 1) * math.Pow10(r.IntN(351)-320) },
	func(r *rand.Rand) float64 { return pick[float64](r, 0, 0, 0, 0, 3e15, -3e15) + float64(r.IntN(30)) },
	func(r *rand.Rand) float64 { return pick[float64](r, 0, 0, 0, 0, 0, 1e30, -1e30) + r.Float64() },
}

// ordinaryKinds is how many of the first CostKinds span few orders of magnitude.
const ordinaryKinds = 11

// Ordinary reports whether a seed's costs span few orders of magnitude.
func Ordinary(seed int) bool { return seed%len(CostKinds) < ordinaryKinds }

// Tiny returns a random instance that brute force can solve. Seeds cycle
// through the kinds of cost. The instance may be sparse, tight or infeasible,
// and may have one central or no terminal. Two seeds in three add maxima,
// required links or forbidden links.
func Tiny(t testing.TB, seed int) *problem.Problem {
	t.Helper()
	r := rand.New(rand.NewPCG(uint64(seed), 1))
	c := 1 + r.IntN(6)
	return Random(t, seed, c, r.IntN(min(7, 10-c)))
}

// Random returns an instance with so many centrals and terminals, in any order.
func Random(t testing.TB, seed, centrals, terminals int) *problem.Problem {
	t.Helper()
	r := rand.New(rand.NewPCG(uint64(seed), 2))
	n := centrals + terminals
	spec := &problem.Spec{Name: fmt.Sprint("seed ", seed), Vertices: make([]problem.Vertex, n)}
	chosen := r.Perm(n)[:centrals]
	for _, v := range chosen {
		spec.Vertices[v].Min = 1
	}
	for range n - 2 - pick(r, 0, 0, 0, 0, 1, 2, n, -1) {
		spec.Vertices[chosen[r.IntN(centrals)]].Min++
	}
	if seed%3 != 0 && r.IntN(4) > 0 {
		addMaxima(r, spec, chosen)
	}
	cost, density := CostKinds[seed%len(CostKinds)], pick[float64](r, 1, 1, 0.8, 0.6)
	if seed%5 == 0 {
		spec.Metric = geometry.Metric(r.IntN(int(geometry.GreatCircle) + 1))
		spec.Points = make([]geometry.Point, n)
		for v := range spec.Points {
			spec.Points[v] = geometry.Point{X: float64(r.IntN(12)) * 1.5, Y: float64(r.IntN(12))}
		}
		density = 0
	}
	for v := range int32(n) {
		for u := range v {
			if r.Float64() < density {
				spec.Edges = append(spec.Edges, graph.Edge{U: u, V: v, Cost: cost(r)})
			}
		}
	}
	if seed%3 != 0 && n > 1 {
		fixLinks(r, spec, chosen, cost)
	}
	p, err := problem.NewGiven(spec)
	Check(t, err)
	return p
}

// addMaxima puts limits around the degrees drawn: close ones, or none.
func addMaxima(r *rand.Rand, spec *problem.Spec, centrals []int) {
	style := r.IntN(4)
	for _, v := range centrals {
		degree := spec.Vertices[v].Min
		switch style {
		case 0:
			spec.Vertices[v].Min, spec.Vertices[v].Max = 1, degree
		case 1:
			spec.Vertices[v].Min, spec.Vertices[v].Max = 1, degree+r.IntN(2)
		default:
			spec.Vertices[v].Min, spec.Vertices[v].Max = max(1, degree-r.IntN(2)), pick(r, degree, degree, degree+1, 0)
		}
	}
}

func fixLinks(r *rand.Rand, spec *problem.Spec, centrals []int, cost func(*rand.Rand) float64) {
	n, taken := len(spec.Vertices), map[[2]int]bool{}
	for range r.IntN(2 + n/2) {
		u, v := centrals[r.IntN(len(centrals))], r.IntN(n)
		if u == v || taken[[2]int{min(u, v), max(u, v)}] {
			continue
		}
		taken[[2]int{min(u, v), max(u, v)}] = true
		link := problem.FixedLink{U: int32(u), V: int32(v)}
		if r.IntN(3) > 0 {
			spec.Forbidden = append(spec.Forbidden, link)
			continue
		}
		listed := slices.ContainsFunc(spec.Edges, func(e graph.Edge) bool { return int(e.U) == min(u, v) && int(e.V) == max(u, v) })
		if !listed && spec.Points == nil || r.IntN(2) == 0 {
			link.Cost, link.HasCost = cost(r), true
		}
		spec.Required = append(spec.Required, link)
	}
}

// Generated returns an instance of the paper's recipe.
func Generated(t testing.TB, recipe generate.Recipe) *problem.Problem {
	t.Helper()
	spec, err := recipe.Spec()
	Check(t, err)
	p, err := problem.NewGiven(spec)
	Check(t, err)
	return p
}

// Multipliers returns good multipliers for a feasible problem.
func Multipliers(t testing.TB, p *problem.Problem) []float64 {
	t.Helper()
	a, err := ascent.Start(t.Context(), p, ascent.Defaults, 1, 1)
	for err == nil && !a.Done() {
		err = a.Round(t.Context(), nil, math.Inf(1))
	}
	Check(t, err)
	return a.Best.Lambda
}

func pick[T any](r *rand.Rand, values ...T) T {
	return values[r.IntN(len(values))]
}
