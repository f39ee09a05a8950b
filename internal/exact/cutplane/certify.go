package cutplane

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// wildDual is beyond any multiplier that can help. The LP's are not trusted.
const wildDual = 1e100

// duals turns the LP's duals into multipliers whose bound does not depend on
// the LP being right. Any λ, and any μ ≥ 0 on the blossoms, give the relaxation
//
//	min over trees of cost − Σ λ·(degree − limit) − Σ μ·(blossom's left − right),
//
// which the oracle solves over all of the node's edges. With exact duals, and no
// edge missing from the LP, the result is at least the LP's value.
func (s *Solver) duals() search.Duals {
	l, g := s.lp, s.lp.m.Graph
	for i := range s.lambda {
		s.lambda[i] = s.tree.Lambda[i] + l.solution.RowDuals[g.N+i]*l.unit
		if !(math.Abs(s.lambda[i]) < wildDual) {
			s.lambda[i] = 0
		}
	}
	duals := search.Duals{Lambda: s.lambda}
	s.dualizeBlossoms(&duals)
	for i, limits := range s.tree.Problem.Limits {
		s.lambda[i] = limits.Clamp(s.lambda[i])
	}
	return duals
}

type weightedCut struct {
	*cut
	weight float64
}

// dualizeBlossoms moves the blossoms into the costs. The LP's λ includes their
// degree terms, so those are taken out of it.
func (s *Solver) dualizeBlossoms(duals *search.Duals) {
	l := s.lp
	var cuts []*cut
	var weights []float64
	reach := numeric.Largest(s.lambda) // no discount or multiplier below is larger
	for k, r := range l.rows {
		if mu := l.dual(k) * l.unit; r.kind == parity && mu > 0 && mu < wildDual {
			cuts = append(cuts, r.cut)
			weights = append(weights, mu)
			reach += mu * float64(4+len(r.source.Sets))
		}
	}
	// On this grid every sum of weights below is exact.
	duals.Exponent = numeric.SnapAll(weights, max(s.GridStep(), math.Ldexp(reach, 1-search.GridDigits)), search.GridDigits)
	s.weighted = s.weighted[:0]
	for k, c := range cuts {
		if weights[k] > 0 {
			s.weighted = append(s.weighted, weightedCut{c, weights[k]})
		}
	}
	s.discount(duals)
	for i := range s.lambda {
		s.lambda[i] -= s.folded[i]
	}
}

// discount gives the duals the weighted cuts, and the costs under them.
func (s *Solver) discount(duals *search.Duals) {
	clear(s.folded)
	duals.Cuts = nil
	if len(s.weighted) == 0 {
		return
	}
	s.costs = reuse.Zeroed(s.costs, len(s.States))
	var right numeric.Sum
	for _, c := range s.weighted {
		duals.Cuts = append(duals.Cuts, proof.WeightedCut{Cut: c.source, Weight: c.weight})
		right.Add(c.weight * c.side)
		addWeighted(s.costs, c.terms, c.weight)
		addWeighted(s.folded, c.degrees, c.weight)
	}
	largest := 0.0
	for id, e := range s.lp.m.Graph.Edges {
		discount := s.costs[id] + s.folded[e.U] + s.folded[e.V]
		s.costs[id], largest = e.Cost-discount, max(largest, math.Abs(discount))
	}
	// The oracle allows for rounding each cost, as far as it can see its size.
	margin := 4 * numeric.Roundoff * (right.Magnitude + float64(s.lp.m.Graph.N+4)*largest)
	duals.Costs, duals.Constant = s.costs, right.Value()-margin
}

func addWeighted(sums []float64, terms []term, weight float64) {
	for _, t := range terms {
		sums[t.index] += weight * float64(t.coefficient)
	}
}
