// Package subgradient bounds search nodes by subgradient steps, in pure Go.
package subgradient

import (
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
)

// Branching is reliability branching: strong branching on the edges with the
// best pseudocosts, until those have been measured often enough to stand in.
const (
	candidatesPerNode = 5
	trustedTrials     = 4
	// leastFrequency is the share of a climb's trees that must have and lack a candidate.
	leastFrequency = 0.2
)

const (
	repairShare     = 0.25 // of the oracle's work
	nodesPerRegroup = 16   // groups change slowly, and cost as much as a round
	workPerMicro    = 100  // edges visited in about a microsecond
)

// Solver implements search.Solver. It is not safe for concurrent use.
type Solver struct {
	*search.Tightener
	tree     *search.Tree
	climber  *climber
	repairer *repair.Repairer
	nodes    int
}

// multipliers is a node's warm start.
type multipliers []float64

// Bytes implements search.Start.
func (m multipliers) Bytes() int { return 8 * len(m) }

// New returns a solver. Solvers of one tree need different streams.
func New(tree *search.Tree, stream uint64) *Solver {
	s := &Solver{Tightener: search.NewTightener(tree.Model), tree: tree, repairer: repair.New(tree.Problem, tree.Scale, tree.Seed+stream)}
	s.climber = newClimber(tree.Model, s.Oracle, stream)

	return s
}

// Work implements search.Solver.
func (s *Solver) Work() float64 {
	return float64(s.Oracle.Work()+int64(s.repairer.Work)) / workPerMicro
}

// Process implements search.Solver.
func (s *Solver) Process(ctx context.Context, node *search.Node) ([]*search.Node, error) {
	lambda := slices.Clone(s.tree.Lambda)
	if start, ok := node.Start.(multipliers); ok {
		copy(lambda, start)
	}
	if !s.Enter(node) || !s.Tighten(node, search.Duals{Lambda: lambda}) {
		return nil, nil
	}
	if s.nodes%nodesPerRegroup == 0 {
		s.climber.regroup(&s.Reduced, lambda)
	}
	s.nodes++
	if err := s.climber.climbNode(ctx, s.States, &s.Reduced, lambda, node.Bound); err != nil {
		return nil, err
	}
	if !s.Tighten(node, search.Duals{Lambda: lambda}) {
		return nil, nil
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if float64(s.repairer.Work) <= repairShare*float64(s.Oracle.Work()) {
		s.tree.OfferRepaired(ctx, s.repairer, s.Solution.Tree(), lambda)
	}
	if node.Bound > s.tree.Cutoff() {
		return nil, nil
	}
	return s.branch(ctx, node, lambda), nil
}

// branch splits the node on an edge that the climb's trees disagreed about. If
// every edge is decided, they form the tree that Tighten has offered.
func (s *Solver) branch(ctx context.Context, node *search.Node, lambda []float64) []*search.Node {
	gap, pseudocosts := s.tree.Cutoff()-node.Bound, s.tree.Pseudocosts
	candidates := pseudocosts.Candidates(s.States, s.climber.frequency, leastFrequency, gap)
	if len(candidates) == 0 {
		return nil
	}
	s.climber.chooseCore(s.States, &s.Reduced, trialReach*s.climber.rate(node.Bound), candidates[0].Edge)
	best, bestStarts := &search.Candidate{Score: -1}, [2]search.Start{}
	for k := range min(len(candidates), candidatesPerNode) {
		c, starts := &candidates[k], [2]search.Start{multipliers(lambda), multipliers(lambda)}
		if k == 0 || pseudocosts.Trials(c.Edge) < trustedTrials {
			var gains [2]float64
			for side, state := range search.Sides {
				start := slices.Clone(lambda)
				gains[side] = s.climber.strongBranch(ctx, c.Edge, state, start, node.Bound) - node.Bound
				starts[side] = multipliers(start)
			}
			pseudocosts.Measure(c, gains, gap)
		}
		if k == 0 || search.Better(best, c) == c {
			best, bestStarts = c, starts
		}
		if min(c.Gains[0], c.Gains[1]) > gap || ctx.Err() != nil {
			break
		}
	}
	return node.Branch(s.States, best, bestStarts)
}
