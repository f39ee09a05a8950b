package cutplane

import (
	"context"

	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

const (
	trialsPerNode = 8    // candidates without pseudocosts that get strong branching
	trialPivots   = 30   // enough to rank them
	leastFraction = 1e-4 // nearer to 0 or 1 a value is taken for whole
)

// branch splits the node on the fractional edge that promises most. It tries
// out a few of those that have never been branched on.
func (s *Solver) branch(ctx context.Context, node *search.Node) ([]*search.Node, error) {
	l, gap := s.lp, s.tree.Cutoff()-node.Bound
	candidates := s.tree.Pseudocosts.Candidates(s.States, l.value, leastFraction, gap)
	if len(candidates) == 0 {
		// Every edge is decided, and Tighten has offered the tree that they form.
		return nil, nil
	}
	s.trim()
	saved := l.save()
	var trials []*search.Candidate
	var rows []*cut
	best := &search.Candidate{Score: -1}
	for k := range candidates {
		switch c := &candidates[k]; {
		case s.tree.Pseudocosts.Trials(c.Edge) > 0:
			best = search.Better(best, c)
		case len(trials) < trialsPerNode:
			trials = append(trials, c)
			rows = append(rows, forcingCut(c.Edge))
		}
	}
	l.addCuts(rows)
	for _, c := range trials {
		if err := s.strongBranch(ctx, c, node.Bound, gap); err != nil {
			return nil, err
		}
		best = search.Better(best, c)
	}
	l.restore(saved)
	l.addCuts([]*cut{forcingCut(best.Edge)})
	start := l.save()
	return node.Branch(s.States, best, [2]search.Start{start, start}), nil
}

// strongBranch measures a candidate's gains with a few pivots on each side.
func (s *Solver) strongBranch(ctx context.Context, c *search.Candidate, bound, gap float64) error {
	var gains [2]float64
	for k, side := range search.Sides {
		s.States[c.Edge] = side
		value, err := s.lp.probe(ctx, s.States, trialPivots)
		if err != nil {
			return err
		}
		gains[k], s.States[c.Edge] = value-bound, oracle.Free
	}
	s.tree.Pseudocosts.Measure(c, gains, gap)
	return nil
}
