// Package check recomputes a Lagrangian bound from its definition. It is kept
// small enough to read through, and uses nothing of the solver but the costs.
package check

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Lagrangian returns, for multipliers λ ≥ 0,
//
//	Σ λ(i)·d(i) + MST of the centrals under c(i,j) − λ(i) − λ(j) + Σ over terminals t of min c(i,t) − λ(i)
//
// on the whole graph, or +Inf if it has no spanning tree. Two correct
// computations may differ by up to slack, through rounding.
func Lagrangian(ctx context.Context, p *problem.Problem, lambda []float64) (value, slack float64, err error) {
	terms := make([]float64, 0, p.C+p.N)
	for i, degree := range p.MinDegree {
		terms = append(terms, lambda[i]*float64(degree))
	}
	if p.Complete() {
		terms = appendComplete(ctx, terms, p, lambda)
	} else {
		terms = appendSparse(terms, p, lambda)
	}
	if ctx.Err() != nil || len(terms) < p.C+p.N-1 {
		return math.Inf(1), 0, ctx.Err()
	}
	var sum numeric.Sum
	for _, term := range terms {
		sum.Add(term)
	}
	return sum.Value(), 32 * numeric.Roundoff * (sum.Magnitude + float64(p.N+4)*slices.Max(lambda)), nil
}

// appendComplete runs Prim's algorithm, in O(n) memory.
func appendComplete(ctx context.Context, terms []float64, p *problem.Problem, lambda []float64) []float64 {
	nearest := slices.Repeat([]float64{math.Inf(1)}, p.N)
	joined := make([]bool, p.C)
	for i := 0; i >= 0 && ctx.Err() == nil; {
		joined[i] = true
		next := -1
		for j := range p.C {
			if !joined[j] {
				nearest[j] = min(nearest[j], p.Cost(int32(i), int32(j))-lambda[i]-lambda[j])
				if next < 0 || nearest[j] < nearest[next] {
					next = j
				}
			}
		}
		for t := p.C; t < p.N; t++ {
			nearest[t] = min(nearest[t], p.Cost(int32(i), int32(t))-lambda[i])
		}
		i = next
	}
	return append(terms, nearest[1:]...)
}

// appendSparse runs Kruskal's algorithm. A terminal takes only its first edge.
func appendSparse(terms []float64, p *problem.Problem, lambda []float64) []float64 {
	edges := slices.Clone(p.Sparse.Edges)
	for k, e := range edges {
		if edges[k].Cost -= lambda[e.U]; int(e.V) < p.C {
			edges[k].Cost -= lambda[e.V]
		}
	}
	slices.SortFunc(edges, func(a, b graph.Edge) int { return cmp.Compare(a.Cost, b.Cost) })
	leader, attached := make([]int32, p.C), make([]bool, p.N)
	for i := range leader {
		leader[i] = int32(i)
	}
	find := func(i int32) int32 {
		for ; leader[i] != i; i = leader[i] {
			leader[i] = leader[leader[i]]
		}
		return i
	}
	for _, e := range edges {
		if int(e.V) >= p.C {
			if !attached[e.V] {
				attached[e.V], terms = true, append(terms, e.Cost)
			}
		} else if a, b := find(e.U), find(e.V); a != b {
			leader[a], terms = b, append(terms, e.Cost)
		}
	}
	return terms
}
