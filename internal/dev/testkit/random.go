package testkit

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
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
	func(r *rand.Rand) float64 { return []float64{1e-9, 1e-9, 1e12}[r.IntN(3)] * float64(1+r.IntN(9)) },
}

// OrdinaryKinds is how many of the first CostKinds span few orders of magnitude.
const OrdinaryKinds = 11

// Tiny returns a random instance that brute force can solve. Seeds cycle
// through the kinds of cost. The instance may be sparse, tight or infeasible,
// and may have one central or no terminal.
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
	spec := &problem.Spec{MinDegree: make([]int, n)}
	chosen := r.Perm(n)[:centrals]
	for _, v := range chosen {
		spec.MinDegree[v] = 1
	}
	for range n - 2 - []int{0, 0, 0, 0, 1, 2, n, -1}[r.IntN(8)] {
		spec.MinDegree[chosen[r.IntN(centrals)]]++
	}
	cost, density := CostKinds[seed%len(CostKinds)], []float64{1, 1, 0.8, 0.6}[r.IntN(4)]
	if seed%5 == 0 {
		spec.Metric, spec.Points = geometry.Metric(r.IntN(int(geometry.GreatCircle)+1)), make([]geometry.Point, n)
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
	p, err := problem.New(spec)
	Check(t, err)
	return p
}

// Generated returns an instance of the paper's recipe.
func Generated(t testing.TB, recipe generate.Recipe) *problem.Problem {
	t.Helper()
	spec, err := recipe.Spec()
	Check(t, err)
	p, err := problem.New(spec)
	Check(t, err)
	return p
}

// EachSolution visits every solution of a tiny problem, by giving each vertex
// but central 0 every possible parent. The slice is reused.
func EachSolution(p *problem.Problem, visit func(tree []graph.Edge)) {
	parent, degree := make([]int32, p.N), make([]int32, p.C)
	tree := make([]graph.Edge, p.N-1)
	var place func(v int32)
	place = func(v int32) {
		missing := int32(0)
		for i, need := range p.MinDegree {
			missing += max(0, need-degree[i])
		}
		if left := int32(p.N) - v; missing > left+max(0, int32(p.C)-v) {
			return
		} else if left == 0 {
			visit(tree)
			return
		}
		for i := range int32(p.C) {
			top := i
			for top != 0 && top < v {
				top = parent[top]
			}
			if tree[v-1] = p.Edge(i, v); top == v || math.IsInf(tree[v-1].Cost, 1) {
				continue
			}
			parent[v] = i
			addDegree(degree, i, v, 1)
			place(v + 1)
			addDegree(degree, i, v, -1)
		}
	}
	place(1)
}

func addDegree(degree []int32, u, v, change int32) {
	if degree[u] += change; int(v) < len(degree) {
		degree[v] += change
	}
}

// Cost adds up the edges' costs.
func Cost(tree []graph.Edge) (cost float64) {
	for _, e := range tree {
		cost += e.Cost
	}
	return cost
}

// Optimum returns the least cost of a solution, or +Inf, and the rounding
// error that comparisons with it must allow.
func Optimum(p *problem.Problem) (optimum, slack float64) {
	optimum = math.Inf(1)
	EachSolution(p, func(tree []graph.Edge) {
		if cost := Cost(tree); cost < optimum {
			optimum, slack = cost, 0
			for _, e := range tree {
				slack += 1e-15 * math.Abs(e.Cost)
			}
		}
	})
	return optimum, slack
}

// Multipliers returns good multipliers for a feasible problem.
func Multipliers(t testing.TB, p *problem.Problem) []float64 {
	t.Helper()
	a, err := ascent.Start(t.Context(), p, pricing.New(p, 1), 1)
	for err == nil && !a.Done() {
		err = a.Round(t.Context(), nil)
	}
	Check(t, err)
	return a.Best
}
