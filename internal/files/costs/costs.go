// Package costs takes in square matrices of costs, whatever file they come from.
package costs

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	// Two directions that differ by floatNoise, as a share, were computed in
	// another order, perhaps in 32 bits.
	floatNoise = 2e-7
	// They may also differ by one in their last decimal, if that is at most printedNoise.
	printedNoise = 1e-3
)

// NearlyEqual reports whether two numbers differ by no more than the noise of floats.
func NearlyEqual(a, b float64) bool {
	whole := a == math.Trunc(a) && b == math.Trunc(b)
	return a == b || !whole && math.Abs(a-b) <= floatNoise*min(math.Abs(a), math.Abs(b))
}

// roundedApart reports whether two numbers may be one, printed with few decimals.
func roundedApart(a, b float64) bool {
	decimals := 0
	for _, x := range [2]float64{a, b} {
		if _, fraction, found := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), "."); found {
			decimals = max(decimals, len(fraction))
		}
	}
	difference := math.Abs(a - b)
	inLastDigit := decimals > 0 && difference < 1.5*math.Pow10(-decimals)
	return inLastDigit && difference <= printedNoise*min(math.Abs(a), math.Abs(b))
}

// Symmetrize settles each pair of a square matrix in its upper triangle. If one
// triangle has no links at all, the other stands for both. With an error it
// returns the row at fault.
func Symmetrize(spec *problem.Spec, n int, costs []float64) (int, error) {
	upper, lower := false, false
	for u := 0; u < n && (!upper || !lower); u++ {
		for v := range u {
			upper = upper || !math.IsInf(costs[v*n+u], 1)
			lower = lower || !math.IsInf(costs[u*n+v], 1)
		}
	}
	rounded := 0
	for u := range n {
		for v := range u {
			above, below := &costs[v*n+u], costs[u*n+v]
			switch {
			case *above == below || !lower:
			case !upper:
				*above = below
			case NearlyEqual(*above, below):
				// The shorter one is likelier to be the cost without its noise.
				if len(numeric.Text(below)) < len(numeric.Text(*above)) {
					*above = below
				}
			case roundedApart(*above, below):
				*above = min(*above, below)
				rounded++
			default:
				return u, fmt.Errorf("asymmetric costs are not supported: %s to %s %s, but %s to %s %s",
					spec.Labels.ID(u), spec.Labels.ID(v), costing(below), spec.Labels.ID(v), spec.Labels.ID(u), costing(*above))
			}
		}
	}
	if rounded > 0 {
		spec.Notef("the two directions of %s differ in their last decimal, and the cheaper one is used", problem.Count(rounded, "link"))
	}
	return 0, nil
}

// Set takes a matrix whose entries may be +Inf. The cost is called with u < v.
func Set(spec *problem.Spec, n int, cost func(u, v int) float64) {
	noteOddCosts(spec, n, cost)
	complete := true
	for u := 0; u < n && complete; u++ {
		for v := u + 1; v < n && complete; v++ {
			complete = !math.IsInf(cost(u, v), 1)
		}
	}
	if complete {
		spec.Pair = cost
		return
	}
	for u := range n {
		for v := u + 1; v < n; v++ {
			if c := cost(u, v); !math.IsInf(c, 1) {
				spec.Edges = append(spec.Edges, graph.Edge{U: int32(u), V: int32(v), Cost: c})
			}
		}
	}
}

func costing(cost float64) string {
	if math.IsInf(cost, 1) {
		return "is no link"
	}
	return fmt.Sprintf("costs %v", cost)
}

// manyZeros is the share of a matrix's entries from which zeros look like missing links.
const manyZeros = 0.15

// noteOddCosts points at entries of a matrix that often stand for a missing link.
func noteOddCosts(spec *problem.Spec, n int, cost func(u, v int) float64) {
	var zeros, minusOnes, otherNegative int
	for u := range n {
		for v := u + 1; v < n; v++ {
			switch c := cost(u, v); {
			case c == 0:
				zeros++
			case c == -1:
				minusOnes++
			case c < 0:
				otherNegative++
			}
		}
	}
	if minusOnes > otherNegative {
		noteMissingLinks(spec, -1, minusOnes)
	}
	if areManyZeros(zeros, n) {
		noteMissingLinks(spec, 0, zeros)
	}
}

func areManyZeros(zeros, n int) bool {
	return zeros > 1 && float64(zeros) >= manyZeros*float64(n*(n-1)/2)
}

func noteMissingLinks(spec *problem.Spec, cost, count int) {
	spec.Notef("%d is taken as the cost of %s; if it means that there is no link, write NA or inf in its place", cost, problem.Count(count, "link"))
}
