// Package builtin bounds search nodes by subgradient steps, in pure Go.
package builtin

import (
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

const (
	nodeRounds        = 7
	trialRounds       = 4
	candidatesPerNode = 10
	trustedTrials     = 6   // after so many, an edge's history stands in for a trial
	repairShare       = 0.1 // of the oracle's work
)

const nodesPerRegroup = 16

// Solver implements search.Solver. It is not safe for concurrent use.
type Solver struct {
	m           *search.Model
	oracle      *oracle.Oracle
	climber     *climber
	repairer    *repair.Repairer
	propagator  *search.Propagator
	pseudocosts *search.Pseudocosts
	nodes       int

	states  []oracle.State
	reduced oracle.ReducedCosts
}

// multipliers is a node's warm start.
type multipliers []float64

// Bytes implements search.Start.
func (m multipliers) Bytes() int { return 8 * len(m) }

// New returns a solver. Solvers of one model need different streams.
func New(m *search.Model, stream uint64) *Solver {
	s := &Solver{
		m: m, oracle: oracle.New(m.Problem.MinDegree), repairer: repair.New(m.Problem, m.Scale, m.Seed+stream),
		propagator: search.NewPropagator(m), pseudocosts: search.NewPseudocosts(len(m.Graph.Edges)),
		states: make([]oracle.State, len(m.Graph.Edges)),
	}
	s.climber = newClimber(m, s.oracle, stream)
	s.repairer.UseGraph(m.Graph)
	return s
}

// Work implements search.Solver.
func (s *Solver) Work() float64 { return float64(s.oracle.Work+int64(s.repairer.Work)) / 100 }

// Process implements search.Solver.
func (s *Solver) Process(ctx context.Context, node *search.Node) ([]*search.Node, error) {
	node.States(s.states)
	lambda := slices.Clone(s.m.Lambda)
	if start, ok := node.Start.(multipliers); ok {
		copy(lambda, start)
	}
	if !s.tighten(node, lambda) {
		return nil, nil
	}
	if s.nodes%nodesPerRegroup == 0 {
		s.climber.regroup(&s.reduced, lambda)
	}
	s.nodes++
	s.climber.climbNode(ctx, s.states, &s.reduced, lambda, node.Bound)
	if !s.tighten(node, lambda) {
		return nil, nil
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if float64(s.repairer.Work) <= repairShare*float64(s.oracle.Work) {
		if s.m.OfferRepaired(ctx, s.repairer, s.oracle.Tree(), lambda); node.Bound > s.m.Cutoff() {
			return nil, nil
		}
	}
	return s.branch(ctx, node, lambda), nil
}

// tighten certifies λ on all of the node's edges and prunes them. It reports
// whether the node stays open, and then the oracle's tree lies in it.
func (s *Solver) tighten(node *search.Node, lambda []float64) bool {
	for s.oracle.Load(s.m.Graph, s.states, nil) {
		s.oracle.Solve(lambda)
		if s.oracle.Feasible() {
			s.m.Incumbent.Offer(s.oracle.Tree())
		}
		bound := s.oracle.Certify(lambda)
		if node.Bound = max(node.Bound, bound); node.Bound > s.m.Cutoff() || s.oracle.FreeEdges() == 0 {
			return false
		}
		s.oracle.ReducedCosts(lambda, &s.reduced)
		s.reduced.Prune(s.states, bound, s.m.Cutoff())
		if !s.propagator.RunAbove(s.states, lambda, bound) {
			return false
		}
		if s.reduced.Allowed(s.states) {
			return true
		}
	}
	return false
}

// branch splits the node on an edge that the climb's trees disagreed about. If
// pruning decided every edge, they form the tree that tighten has offered.
func (s *Solver) branch(ctx context.Context, node *search.Node, lambda []float64) []*search.Node {
	gap := s.m.Cutoff() - node.Bound
	candidates := s.pseudocosts.Candidates(s.states, s.climber.frequency, 0.1, gap)
	if len(candidates) == 0 {
		return nil
	}
	s.climber.chooseCore(s.states, &s.reduced, node.Bound, candidates[0].Edge)
	best, bestStarts := &search.Candidate{Score: -1}, [2]search.Start{}
	for k := range min(len(candidates), candidatesPerNode) {
		c, starts := &candidates[k], [2]search.Start{multipliers(lambda), multipliers(lambda)}
		if k == 0 || s.pseudocosts.Trials(c.Edge) < trustedTrials {
			var gains [2]float64
			for side, state := range search.Sides {
				start := slices.Clone(lambda)
				gains[side], starts[side] = s.climber.strongBranch(ctx, c.Edge, state, start, node.Bound)-node.Bound, multipliers(start)
			}
			s.pseudocosts.Measure(c, gains, gap)
		}
		if search.Better(best, c) == c {
			best, bestStarts = c, starts
		}
		if min(c.Gains[0], c.Gains[1]) > gap || ctx.Err() != nil {
			break
		}
	}
	return node.Branch(s.states, best, bestStarts)
}
