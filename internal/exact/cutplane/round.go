package cutplane

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// rounder repairs the trees that agree most with the LP's solutions.
type rounder struct {
	repairer *repair.Repairer
	oracle   *oracle.Oracle
	costs    []float64     // by edge
	busy     chan struct{} // of the last repair beside the LP, which fills it at its end
}

// wait returns once no repair runs.
func (r *rounder) wait() {
	if r.busy != nil {
		<-r.busy
		r.busy = nil
	}
}

// round looks for a tree near the LP's solution. If aside, another thread does that unless it is still at the last one.
func (s *Solver) round(ctx context.Context, aside bool) {
	r, m := &s.rounder, s.lp.m
	if aside && r.busy != nil && len(r.busy) == 0 {
		return
	}
	r.wait()
	g := m.Graph
	r.costs = reuse.Resized(r.costs, len(g.Edges))
	// The reduced costs break the ties among the edges that the LP does not use.
	for id, value := range s.lp.value {
		r.costs[id] = -value
		if !s.Reduced.InTree[id] {
			r.costs[id] += 1e-3 * min(1, s.Reduced.Reduced[id]/m.Scale[g.Edges[id].U])
		}
	}
	potential := floats.AddTo(make([]float64, g.C), s.lambda, s.folded[:g.C])
	states, whole := slices.Clone(s.States), s.tree.Model
	work := func() {
		solution, err := r.oracle.Solve(oracle.Subproblem{Graph: g, States: states, Costs: r.costs}, make([]float64, g.C))
		if err == nil {
			whole.OfferRepaired(ctx, r.repairer, solution.Tree(), potential)
		}
	}
	if !aside {
		work()
		return
	}
	busy := make(chan struct{}, 1)
	r.busy = busy
	go func() {
		defer func() { busy <- struct{}{} }()
		if err := parallel.Guard(func() error { work(); return nil }); err != nil {
			m.Incumbent.Fail(err)
		}
	}()
}
