// Package heuristic drives the search for good trees: a first one at once,
// repairs of the oracle's trees, local search, and a short dive.
package heuristic

import (
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/subgradient"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/lagrange"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/run"
)

const (
	diveWorkPerCentral = 300  // about in microseconds
	leastDiveCentrals  = 100  // smaller problems get as much work as these
	largestDive        = 5000 // beyond this many centrals that work buys no dive
	diveEdgesPerVertex = 8    // or twice as many where ties leave no choice
)

// backgroundFrom is the number of vertices from which a rough repair is worth a thread.
const backgroundFrom = 20_000

// Stage finds the trees of a run. All but First need a started Lagrangian stage.
type Stage struct {
	run       *run.Run
	bounds    *lagrange.Stage
	repairers []*repair.Repairer
	misfit    []graph.Edge // a warm start that is no solution
	sharing   sync.Mutex
}

// New returns the stage for a run.
func New(r *run.Run, bounds *lagrange.Stage) *Stage {
	return &Stage{run: r, bounds: bounds, repairers: make([]*repair.Repairer, r.Threads)}
}

// First makes sure of a tree at once where that is possible. If a warm start is
// no solution, a notice says so, and ends with what becomes of it.
func (s *Stage) First(fate string) {
	r, p := s.run, s.run.Problem
	r.Enter(run.PhaseRepair)
	if r.Start != nil {
		start := make([]graph.Edge, len(r.Start))
		for k, e := range r.Start {
			start[k] = p.Edge(e.U, e.V)
		}
		if err := p.CheckTree(start); err != nil {
			r.Notef("the warm start does not fit this instance (%v), so it is %s", err, fate)
			s.misfit = slices.DeleteFunc(start, unusable)
		} else {
			r.Incumbent.Offer(start)
		}
	}
	if p.Dense() && r.Incumbent.State().Tree == nil {
		tree := repair.Sketch(p)
		if tree == nil {
			tree = repair.Quick(p)
		}
		if !slices.ContainsFunc(tree, unusable) {
			r.Incumbent.Offer(tree)
		}
	}
}

func unusable(e graph.Edge) bool { return math.IsInf(e.Cost, 1) }

// RepairStart repairs a warm start that is no solution.
func (s *Stage) RepairStart() error {
	r, p, a := s.run, s.run.Problem, s.bounds.Ascent
	if s.misfit == nil || r.Stopped() {
		return nil
	}
	r.Enter(run.PhaseRepair)
	g := graph.NewGraph(p.N, p.C, s.misfit, a.Graph.Edges)
	// The cheapest tree under these costs keeps as much of the start as it can.
	costs, bonus := make([]float64, len(g.Edges)), 2*(p.MaxCost-p.MinCost)+4*numeric.Largest(a.Best)
	for id, e := range g.Edges {
		costs[id] = e.Cost
	}
	for _, e := range s.misfit {
		costs[g.Find(e.U, e.V)] = e.Cost - bonus
	}
	solution, err := oracle.New(p).Solve(oracle.Subproblem{Graph: g, Costs: costs}, a.Best)
	if err != nil {
		return err
	}
	if repairer := s.repairer(0, g); repairer.Repair(r.Context, solution.Tree(), a.Best) {
		r.Incumbent.Offer(repairer.Tree())
	}
	return nil
}

func (s *Stage) repairer(worker int, g *graph.Graph) *repair.Repairer {
	if s.repairers[worker] == nil {
		s.repairers[worker] = repair.New(s.run.Problem, s.bounds.Ascent.Scale, s.run.Seed+uint64(worker))
	}
	s.repairers[worker].UseGraph(g)
	return s.repairers[worker]
}

// Alongside runs climb, and each time that it calls improved makes a rough repair
// of the oracle's tree for the best multipliers so far. On a large problem a second
// thread does that, and skips the trees that it has no time for.
func (s *Stage) Alongside(climb func(improved func()) error) error {
	r := s.run
	if r.Threads == 1 || r.Problem.N < backgroundFrom {
		return climb(func() {
			r.Enter(run.PhaseRepair)
			s.hurry(s.draft())
		})
	}
	drafts := make(chan draft, 1)
	var err error
	parallel.Each(2, func(worker int) {
		if worker == 1 {
			for d := range drafts {
				s.hurry(d)
			}
			return
		}
		drop := func() {
			select {
			case <-drafts:
			default:
			}
		}
		defer close(drafts)
		defer drop()
		err = climb(func() {
			drop()
			drafts <- s.draft()
		})
	})
	return err
}

// draft is what a repair needs of the ascent at some moment.
type draft struct {
	graph  *graph.Graph
	tree   []graph.Edge
	lambda []float64
}

func (s *Stage) draft() draft {
	a := s.bounds.Ascent
	return draft{a.Graph, a.Tree, a.Best}
}

func (s *Stage) hurry(d draft) {
	r := s.run

	if repairer := s.repairer(0, d.graph); repairer.Hurry(r.Context, d.tree, d.lambda) {
		r.Incumbent.Offer(repairer.Tree())
	}
}

// Dive looks for better trees with a short search. It leaves the search's
// bound aside, so that the multipliers certify all that the run reports.
func (s *Stage) Dive() error {
	r, p := s.run, s.run.Problem
	if r.Stopped() || p.C > largestDive {
		return nil
	}
	r.Enter(run.PhasePrune)
	m := &search.Model{Problem: p, Incumbent: r.Incumbent, Scale: s.bounds.Ascent.Scale, Seed: r.Seed}
	limit := min(diveEdgesPerVertex*p.N, search.MaxEdgeCopies/2)
	if err := m.Prune(r.Context, s.bounds.Pricer, limit, 2*limit); errors.Is(err, pricing.ErrTooMany) {
		return nil
	} else if err != nil {
		return err
	}
	r.Enter(run.PhaseRepair)
	tree, errs := search.NewTree(m, search.Scouting), make([]error, m.Workers(r.Threads))
	parallel.Each(len(errs), func(k int) {
		worker := tree.NewWorker(subgradient.New(tree, uint64(k)))
		defer worker.Leave()
		for done := false; !done && errs[k] == nil && worker.Work() < diveWorkPerCentral*float64(max(p.C, leastDiveCentrals)); {
			done, errs[k] = worker.Step(r.Context)
		}
	})
	return errors.Join(slices.DeleteFunc(errs, func(err error) bool { return !errors.Is(err, parallel.ErrPanic) })...)
}
