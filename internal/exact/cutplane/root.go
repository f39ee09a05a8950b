package cutplane

import (
	"context"

	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

// roundsPerPricing is how many rounds of blossoms the root makes between two looks at the whole graph.
const roundsPerPricing = 4

// Root runs the root's cutting planes on a core of a few edges a vertex, and prices the rest.
// So its memory is linear, however many edges the gap leaves. It fixes no edge, since a bound
// on the core says nothing of the trees that leave it. It is not safe for concurrent use.
type Root struct {
	*Solver
	pricer *pricing.Pricer
	record bool
	best   *search.Pricing // the last pricing's
}

// NewRoot returns a root on a core, which is a model that need not hold every useful edge.
func NewRoot(core *search.Model, pricer *pricing.Pricer, program linear.Solver, record bool) *Root {
	return &Root{Solver: New(search.NewTree(core, search.Scouting), program, pricer.Threads()), pricer: pricer, record: record}
}

// Climb adds cuts and edges for as long as they pay, or until the last pricing is good enough. It returns that pricing.
func (r *Root) Climb(ctx context.Context, enough func(*search.Pricing) bool) (*search.Pricing, error) {
	r.States = oracle.RootStates(r.tree.Problem, r.tree.Graph)
	if err := r.startCold(r.tree.Model); err != nil {
		return nil, err
	}
	defer r.rounder.wait()
	v := &visit{Node: &search.Node{}}
	for due := 1; ; {
		l := r.lp
		value, err := l.run(ctx, r.States)
		if err != nil {
			return nil, err
		}
		support, duals := l.read(), r.duals()
		if err := r.Evaluate(&duals); err != nil {
			return nil, err
		}
		v.Bound = r.Bound
		grown := r.Bound <= r.tree.Cutoff() && r.extend(ctx, v, value, support)
		if grown && len(v.trail) < due {
			continue
		}
		due = len(v.trail) + roundsPerPricing
		added, err := r.price(ctx, duals)
		if err != nil {
			return r.best, err
		}
		closed, stalled := r.best.Bound > r.tree.Cutoff(), !grown && !added
		if closed || stalled || enough(r.best) {
			return r.best, nil
		}
	}
}

// price gives the core the edges that would lower its bound, which then holds on the whole graph. It reports whether there were any.
func (r *Root) price(ctx context.Context, duals search.Duals) (added bool, err error) {
	p := r.tree.Problem
	pulls := pricing.NewPulls(p, duals.Lambda, duals.Cuts)
	for complete := false; !complete; {
		var edges []graph.Edge
		edges, complete, err = r.pricer.Improving(ctx, r.lp.m.Graph, r.Solution, pulls)
		if err != nil {
			return false, err
		}
		if len(edges) == 0 {
			break
		}
		added = true
		r.grow(edges)
		r.discount(&duals)
		if err := r.Evaluate(&duals); err != nil {
			return false, err
		}
	}
	r.best = search.NewPricing(r.lp.m, r.Solution, duals, pulls, r.Bound)
	r.best.Report(r.record)
	return added, nil
}

// grow moves to a core with more edges, and the LP gets them.
func (r *Root) grow(edges []graph.Edge) {
	from := r.lp.m
	to := from.On(graph.NewGraph(from.Graph.N, from.Graph.C, from.Graph.Edges, edges), from.Aim)
	start := r.carryTo(to)
	r.tree, r.Tightener = search.NewTree(to, search.Scouting), search.NewTightener(to)
	r.States = oracle.RootStates(to.Problem, to.Graph)
	r.lp = newLP(to, r.program, start.root)
	r.lp.restore(start)
	for _, e := range edges {
		r.lp.addEdges([]int32{to.Graph.Find(e.U, e.V)})
	}
}

// Kept lists the edges that a model must have for the root's LP to move there.
func (r *Root) Kept() (edges []graph.Edge) {
	l := r.lp
	for _, c := range l.edges {
		if c.status != [2]linear.Status{} {
			edges = append(edges, l.m.Graph.Edges[c.edge])
		}
	}
	for _, row := range l.rows {
		for _, tooth := range row.teeth() {
			edges = append(edges, l.m.Graph.Edges[tooth])
		}
	}
	return edges
}

// Start returns the root's LP, with its cuts and its basis, for a model that has the Kept edges.
func (r *Root) Start(m *search.Model) search.Start { return newMover(r.lp.m, m).snapshot(r.lp.save()) }
