package testkit

import (
	"math"
	"math/big"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// EachSolution visits every solution of a tiny problem, by giving each vertex
// but central 0 every possible parent. The slice is reused.
func EachSolution(p *problem.Problem, visit func(tree []graph.Edge)) {
	parent, degree := make([]int32, p.N), make([]int32, p.C)
	tree := make([]graph.Edge, p.N-1)
	var place func(v int32)
	place = func(v int32) {
		left := int32(p.N) - v
		if !mayFit(p, degree, left+max(0, int32(p.C)-v)) {
			return
		}
		if left == 0 && hasRequired(p, tree) {
			visit(tree)
		}
		for i := int32(0); int(i) < p.C && left > 0; i++ {
			top := i
			for top != 0 && top < v {
				top = parent[top]
			}
			tree[v-1] = p.Edge(i, v)
			if top == v || math.IsInf(tree[v-1].Cost, 1) {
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

// mayFit reports whether so many more edge ends can bring the degrees within
// the limits, as the input states them.
func mayFit(p *problem.Problem, degree []int32, ends int32) bool {
	for i, vertex := range p.Vertices[:p.C] {
		need := int32(vertex.Min)
		ends -= max(0, need-degree[i])
		if vertex.Max > 0 && int(degree[i]) > vertex.Max {
			return false
		}
	}
	return ends >= 0
}

func hasRequired(p *problem.Problem, tree []graph.Edge) bool {
	return !slices.ContainsFunc(p.Required, func(e graph.Edge) bool { return !slices.Contains(tree, e) })
}

func addDegree(degree []int32, u, v, change int32) {
	degree[u] += change
	if int(v) < len(degree) {
		degree[v] += change
	}
}

// Cost adds up the edges' costs, and rounds only the sum.
func Cost(tree []graph.Edge) float64 {
	const allDigits = 1300
	sum, term := new(big.Float).SetPrec(allDigits), new(big.Float)
	for _, e := range tree {
		sum.Add(sum, term.SetFloat64(e.Cost))
	}
	cost, _ := sum.Float64()
	return cost
}

// Optimum returns the least cost of a solution, or +Inf, and the rounding
// error that comparisons with it must allow. That is nothing unless the costs
// are decimals, which a float64 holds only nearly.
func Optimum(p *problem.Problem) (optimum, slack float64) {
	optimum = math.Inf(1)
	_, scale := p.Unit.Fraction()
	EachSolution(p, func(tree []graph.Edge) {
		rough, magnitude := 0.0, 0.0
		for _, e := range tree {
			rough += e.Cost
			magnitude += math.Abs(e.Cost)
		}
		if rough-1e-14*magnitude >= optimum {
			return
		}
		if cost := Cost(tree); cost < optimum {
			optimum, slack = cost, 1e-15*magnitude
		}
	})
	if scale <= 1 {
		slack = 0
	}
	return optimum, slack
}
