package cutplane

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/numeric"
)

// certify turns the LP's duals into a bound that does not depend on HiGHS
// being right. Any λ, and any μ ≥ 0 on the blossoms, give the relaxation
//
//	min over trees of cost − Σ λ·(degree − d − s) − Σ μ·(blossom's left − right),
//
// which the oracle solves over all of the node's edges. The surplus s drops out
// once each λ covers the μ of its blossoms. With exact duals, and no edge
// missing from the LP, the result is at least the LP's value.
//
// It leaves the oracle's tree and multipliers in s, and returns +Inf if the
// node holds no tree.
func (s *Solver) certify() float64 {
	l, g := s.lp, s.m.Graph
	constant, dualized := s.dualizeBlossoms()
	for i, floor := range s.lambda {
		lambda := s.m.Lambda[i] + l.solution.RowDuals[g.N+i]*l.unit
		if math.Abs(lambda) < 1e100 && (lambda > floor || s.m.Problem.Tight()) {
			s.lambda[i] = lambda
		}
	}
	var costs []float64
	if dualized {
		costs = s.costs
	}
	if !s.oracle.Load(g, s.states, costs) {
		return math.Inf(1)
	}
	s.oracle.Solve(s.lambda)
	if s.oracle.Feasible() {
		s.m.Incumbent.Offer(s.oracle.Tree())
	}
	return s.oracle.Certify(s.lambda) + constant
}

// dualizeBlossoms sets costs to the edges' costs less the blossoms' μ, and
// lambda to the least values that cover them. It returns Σ μ·right, less all
// that rounding can have added, and whether any μ is positive.
func (s *Solver) dualizeBlossoms() (constant float64, dualized bool) {
	l := s.lp
	clear(s.costs)
	clear(s.lambda)
	var right numeric.Sum
	count, moved := 0.0, 0.0
	for k, c := range l.rows {
		mu := l.dual(k) * l.unit
		if c.kind != parity || !(mu > 0 && mu < 1e100) {
			continue
		}
		count++
		right.Add(mu * c.lower)
		for _, t := range c.terms {
			s.costs[t.index] -= mu * float64(t.coefficient)
			moved += mu * math.Abs(float64(t.coefficient))
		}
		for _, i := range c.surplus {
			s.lambda[i] += mu
		}
	}
	for id, e := range s.m.Graph.Edges {
		s.costs[id] += e.Cost
	}
	// A sum of count terms is off by at most count roundoffs of their sizes.
	// The oracle allows for the last addition, that of the edge's own cost.
	relative := 4 * (count + 2) * numeric.Roundoff
	for i := range s.lambda {
		s.lambda[i] *= 1 + relative
	}
	return right.Value() - 4*numeric.Roundoff*right.Magnitude - relative*moved, count > 0
}
