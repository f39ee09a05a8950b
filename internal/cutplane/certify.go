package cutplane

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/problem"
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
	for id, e := range g.Edges {
		s.costs[id] = e.Cost
	}
	clear(s.lambda)
	var constant problem.Sum
	active, moved := 0.0, 0.0
	for k, c := range l.rows {
		mu := l.dual(k) * l.unit
		if c.kind != parity || !(mu > 0) || math.IsInf(mu, 1) {
			continue
		}
		constant.Add(mu * c.lower)
		for _, t := range c.terms {
			s.costs[t.index] -= mu * float64(t.coefficient)
		}
		for _, i := range c.surplus {
			s.lambda[i] += mu
		}
		active++
		moved += mu * float64(len(c.terms)+len(c.surplus))
	}
	for i, floor := range s.lambda {
		lambda := s.m.Lambda[i] + l.solution.RowDuals[g.N+i]*l.unit
		if math.Abs(lambda) < 1e100 && (lambda > floor || s.m.Problem.Tight()) {
			s.lambda[i] = lambda
		}
	}
	if !s.oracle.Load(g, s.states, s.costs) {
		return math.Inf(1)
	}
	s.oracle.Solve(s.lambda)
	if s.oracle.Feasible() {
		s.m.Board.Offer(s.oracle.Tree())
	}
	bound := s.oracle.Certify(s.lambda)
	if active == 0 {
		return bound
	}
	return bound + constant.Value() - 4*problem.Roundoff*(constant.Magnitude+math.Abs(bound)+s.adjustmentError(moved))
}

// adjustmentError bounds, in units of roundoff, what the subtractions from the
// costs lost: each errs by at most the size of its result.
func (s *Solver) adjustmentError(moved float64) float64 {
	return moved
}
