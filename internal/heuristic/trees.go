// Package heuristic drives the search for good trees: a first one at once,
// repairs of the oracle's trees, and local search.
package heuristic

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/first"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/run"
)

// backgroundFrom is the number of vertices from which a rough repair is worth a thread.
const backgroundFrom = 20_000

// First makes sure of a tree at once where that is possible. If a warm start is
// no solution, a notice says so, and ends with what becomes of it.
func First(r *run.Run, fate string) {
	r.Enter(run.PhaseRepair)
	if start, err := warmStart(r); err != nil {
		r.Notef("the warm start does not fit this instance (%v), so it is %s", err, fate)
	} else if start != nil {
		r.Incumbent.Offer(start)
	}
	if r.Problem.Dense() && r.Incumbent.State().Tree == nil {
		if tree := first.Tree(r.Problem, r.Threads); tree != nil {
			r.Incumbent.Offer(tree)
		}
	}
}

// warmStart returns the run's start at the problem's costs, and why it is no solution.
func warmStart(r *run.Run) (start []graph.Edge, fault error) {
	if r.Start == nil {
		return nil, nil
	}
	start = slices.Clone(r.Start)
	for k, e := range start {
		start[k] = r.Problem.Edge(e.U, e.V)
	}
	return start, r.Problem.CheckTree(start)
}

// Stage finds the trees of a run under the multipliers of its ascent.
type Stage struct {
	run       *run.Run
	ascent    *ascent.Ascent
	repairers []*repair.Repairer
	sharing   sync.Mutex
}

// New returns the stage for a run.
func New(r *run.Run, a *ascent.Ascent) *Stage {
	return &Stage{run: r, ascent: a, repairers: make([]*repair.Repairer, r.Threads)}
}

// RepairStart repairs a warm start that is no solution.
func (s *Stage) RepairStart() error {
	r, p, best := s.run, s.run.Problem, s.ascent.Best
	start, fault := warmStart(r)
	if fault == nil || r.Stopped() {
		return nil
	}
	r.Enter(run.PhaseRepair)
	start = slices.DeleteFunc(start, func(e graph.Edge) bool { return math.IsInf(e.Cost, 1) })
	g := graph.NewGraph(p.N, p.C, start, best.Graph.Edges)
	// The cheapest tree under these costs keeps as much of the start as it can.
	costs := make([]float64, len(g.Edges))
	bonus := 2*(p.MaxCost-p.MinCost) + 4*numeric.Largest(best.Lambda)
	for id, e := range g.Edges {
		costs[id] = e.Cost
	}
	for _, e := range start {
		costs[g.Find(e.U, e.V)] = e.Cost - bonus
	}
	solution, err := oracle.New(p).Solve(oracle.Subproblem{Graph: g, Costs: costs}, best.Lambda)
	if err == nil {
		s.offerRepaired(r.Context, ascent.Certificate{Graph: g, Tree: solution.Tree(), Lambda: best.Lambda}, repair.Thorough)
	}
	return err
}

func (s *Stage) repairer(worker int, g *graph.Graph) *repair.Repairer {
	if s.repairers[worker] == nil {
		s.repairers[worker] = repair.New(s.run.Problem, s.ascent.Scale, s.run.Seed+uint64(worker))
	}
	s.repairers[worker].UseGraph(g)
	return s.repairers[worker]
}

func (s *Stage) offerRepaired(ctx context.Context, at ascent.Certificate, effort repair.Effort) {
	if repairer := s.repairer(0, at.Graph); repairer.Repair(ctx, at.Tree, at.Lambda, effort) {
		s.run.Incumbent.Offer(repairer.Tree.Edges())
	}
}

func (s *Stage) repairRoughly(ctx context.Context, at ascent.Certificate) {
	switch {
	case numeric.Largest(at.Lambda) > 0:
		s.offerRepaired(ctx, at, repair.Rough)
	case s.run.Problem.Matrix == nil || s.run.Start != nil: // on a matrix the first tree was this one
		s.offerRepaired(ctx, at, repair.Blind)
	}
}

func (s *Stage) worthRepairing() bool {
	return !s.ascent.AwaitsTiles() || s.run.Incumbent.State().Tree == nil
}

// Alongside runs climb, and each time that it calls improved makes a rough repair of the oracle's tree
// for the best multipliers so far. On a large problem a second thread does that, and
// skips the trees that it has no time for.
func (s *Stage) Alongside(climb func(improved func()) error) error {
	r := s.run
	if r.Threads == 1 || r.Problem.N < backgroundFrom {
		return climb(func() {
			if s.worthRepairing() {
				r.Enter(run.PhaseRepair)
				s.repairRoughly(r.Context, s.ascent.Best)
			}
		})
	}
	ctx, stop := context.WithCancel(r.Context)
	defer stop()
	latest := make(chan ascent.Certificate, 1)
	replace := func() {
		select {
		case <-latest:
		default:
		}
		if s.worthRepairing() {
			latest <- s.ascent.Best
		}
	}
	var err error
	parallel.Both(r.Threads, func() {
		defer stop()
		err = climb(replace)
	}, func() {
		for ctx.Err() == nil {
			select {
			case at := <-latest:
				s.repairRoughly(ctx, at)
			case <-ctx.Done():
			}
		}
	})
	return err
}
