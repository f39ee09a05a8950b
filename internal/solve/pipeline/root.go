package pipeline

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/builtin"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/parallel"
)

const (
	// smallProblem is the size up to which a first bound costs no noticeable time.
	smallProblem = 5000

	polishTries  = 6
	polishNoise  = 0.01 // of the cost scale
	polishPasses = 3

	diveWorkPerCentral = 300
	largestDive        = 5000 // beyond this many centrals that work buys no dive
)

// offerFirstTrees makes sure of a tree at once where that is possible.
func (r *Run) offerFirstTrees() error {
	r.enter(PhaseRepair)
	if r.settings.Start != nil {
		start := r.usableStart()
		if err := r.p.CheckTree(start); err == nil {
			r.incumbent.Offer(start)
			r.settings.Start = nil
		} else if r.settings.Finisher == Paper {
			r.notef("the warm start does not fit this instance (%v), so it is not used", err)
		} else {
			r.notef("the warm start does not fit this instance (%v), so it is repaired", err)
		}
	}
	if r.p.Complete() && r.incumbent.State().Tree == nil {
		r.incumbent.Offer(repair.Quick(r.p))
	}
	return nil
}

// usableStart returns the start's edges at the problem's costs.
func (r *Run) usableStart() []graph.Edge {
	start := make([]graph.Edge, len(r.settings.Start))
	for k, e := range r.settings.Start {
		start[k] = r.p.Edge(e.U, e.V)
	}
	return start
}

// start prices the first multipliers, and repairs a warm start that needs it.
func (r *Run) start() (err error) {
	r.enter(PhaseBound)
	r.pricer = pricing.New(r.p, r.settings.Threads)
	if r.ascent, err = ascent.Start(r.outer, r.p, r.pricer, r.settings.Seed); err != nil {
		return err
	}
	r.incumbent.Certify(r.ascent.Bound, r.ascent.Best)
	if err := r.ascent.Resume(r.outer, r.settings.Multipliers); err != nil {
		return err
	}
	r.incumbent.Certify(r.ascent.Bound, r.ascent.Best)
	if r.settings.Start == nil || r.ctx.Err() != nil {
		return nil
	}
	r.enter(PhaseRepair)
	start := slices.DeleteFunc(r.usableStart(), func(e graph.Edge) bool { return math.IsInf(e.Cost, 1) })
	g := graph.NewGraph(r.p.N, r.p.C, start, r.ascent.Graph.Edges)
	// The cheapest tree under these costs keeps as much of the start as it can.
	costs := make([]float64, len(g.Edges))
	for id, e := range g.Edges {
		costs[id] = e.Cost
	}
	for _, e := range start {
		costs[g.Find(e.U, e.V)] -= 2 * (r.p.MaxCost - r.p.MinCost + slices.Max(r.ascent.Best))
	}
	o := oracle.New(r.p.MinDegree)
	o.Load(g, nil, costs)
	o.Solve(r.ascent.Best)
	if repairer := r.repairer(0, g); repairer.Repair(r.ctx, o.Tree(), r.ascent.Best) {
		r.incumbent.Offer(repairer.Tree())
	}
	return nil
}

func (r *Run) repairer(worker int, g *graph.Graph) *repair.Repairer {
	if r.repairers == nil {
		r.repairers = make([]*repair.Repairer, r.settings.Threads)
	}
	if r.repairers[worker] == nil {
		r.repairers[worker] = repair.New(r.p, r.ascent.Scale, r.settings.Seed+uint64(worker))
	}
	r.repairers[worker].UseGraph(g)
	return r.repairers[worker]
}

// climb runs the ascent, with a repair after each better bound. If thorough it
// goes on after the tree is proven, so that the Lagrangian bound is at its best.
func (r *Run) climb(thorough bool) error {
	if !thorough && r.ctx.Err() != nil && r.p.N > smallProblem {
		return nil
	}
	if err := r.start(); err != nil {
		return err
	}
	a, repaired := r.ascent, math.Inf(-1)
	for {
		if a.Bound > repaired && r.ctx.Err() == nil {
			r.enter(PhaseRepair)
			repaired = a.Bound
			if repairer := r.repairer(0, a.Graph); repairer.Hurry(r.ctx, a.Tree, a.Best) {
				r.incumbent.Offer(repairer.Tree())
			}
		}
		state := r.incumbent.State()
		refine := thorough && r.settings.Gap == 0 && state.Tree != nil && a.Bound < state.Upper-1e-9*state.Magnitude
		if a.Done() || r.ctx.Err() != nil && !refine {
			return nil
		}
		r.enter(PhaseBound)
		if err := a.Round(r.outer, state.Tree); err != nil {
			return err
		}
		r.incumbent.Certify(a.Bound, a.Best)
	}
}

// polish repairs the trees of slightly disturbed multipliers, and improves the
// best of each worker.
func (r *Run) polish() error {
	if r.ctx.Err() != nil {
		return nil
	}
	r.enter(PhaseRepair)
	a := r.ascent
	// Each worker holds its own copy of the graph.
	workers := min(r.settings.Threads, polishTries, 1+4_000_000/r.p.N)
	r.repairer(0, a.Graph)
	parallel.Each(workers, func(worker int) {
		repairer, o := r.repairer(worker, a.Graph), oracle.New(r.p.MinDegree)
		random := rand.New(rand.NewPCG(r.settings.Seed, 100+uint64(worker)))
		lambda := make([]float64, r.p.C)
		o.Load(a.Graph, nil, nil)
		var best []graph.Edge
		least := math.Inf(1)
		for try := worker; try < polishTries && r.ctx.Err() == nil; try += workers {
			for i := range lambda {
				lambda[i] = a.Best[i] + polishNoise*a.Scale[i]*random.Float64()
			}
			if o.Solve(lambda); repairer.Repair(r.ctx, o.Tree(), a.Best) {
				tree := repairer.Tree()
				r.incumbent.Offer(tree)
				if cost, _ := r.p.Unit.Total(tree); cost < least {
					best, least = tree, cost
				}
			}
		}
		if worker == 0 {
			best = r.incumbent.State().Tree
		}
		r.improve(repairer, best)
	})
	return nil
}

func (r *Run) improve(repairer *repair.Repairer, tree []graph.Edge) {
	if tree == nil || r.ctx.Err() != nil || !repairer.Repair(r.ctx, tree, r.ascent.Best) {
		return
	}
	for range polishPasses {
		saved := repairer.Improve(r.ctx)
		r.incumbent.Offer(repairer.Tree())
		if state := r.incumbent.State(); saved <= 0.02*(state.Upper-state.Lower) {
			return
		}
	}
}

// dive looks for better trees with a short search. It leaves the search's
// bound aside, so that the multipliers certify all that Bound reports.
func (r *Run) dive() error {
	if r.ctx.Err() != nil || r.p.C > largestDive {
		return nil
	}
	m, err := r.prune(8*r.p.N, r.p.N*16)
	if m == nil {
		return err
	}
	r.enter(PhaseRepair)
	tree := search.NewScout(m)
	parallel.Each(r.settings.Threads, func(k int) {
		worker := tree.NewWorker(builtin.New(m, uint64(k)))
		defer worker.Leave()
		for worker.Work() < diveWorkPerCentral*float64(max(r.p.C, 100)) {
			if done, err := worker.Step(r.ctx); done || err != nil {
				return
			}
		}
	})
	return nil
}
