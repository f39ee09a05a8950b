// Package cutplane bounds search nodes by cutting planes on the directed
// cutset formulation, with HiGHS solving the LPs.
//
// HiGHS only proposes. Every bound, and every edge that is fixed, comes from
// running the oracle on the LP's duals, and the incumbent checks every tree.
package cutplane

import (
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/highs"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/separate"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

const (
	// An edge is in the first LP, is priced in, or is dropped, by how its
	// penalty compares with these shares of the cost scale.
	firstReach = 0.1
	priceReach = 0.02
	dropReach  = 0.2

	// Blossom rounds go on while each closes this share of the node's gap.
	rootProgress = 0.003
	nodeProgress = 0.02

	blossomsPerRound = 100
	poolSize         = 2000
	idleRuns         = 3 // a cut that is slack for so long leaves the LP
)

// Solver implements search.Solver. One goroutine must make, use and close it.
type Solver struct {
	m           *search.Model
	library     *highs.Library
	lp          *lp // nil until the first node
	oracle      *oracle.Oracle
	repairer    *repair.Repairer
	propagator  *search.Propagator
	pseudocosts *search.Pseudocosts
	pool        []*cut // blossoms that left the LP

	states  []oracle.State
	reduced oracle.ReducedCosts
	costs   []float64
	lambda  []float64
}

// New returns a solver.
func New(m *search.Model, library *highs.Library) *Solver {
	edges := len(m.Graph.Edges)
	s := &Solver{
		m: m, library: library, oracle: oracle.New(m.Problem.MinDegree), repairer: repair.New(m.Problem, m.Scale, m.Seed),
		propagator: search.NewPropagator(m), pseudocosts: search.NewPseudocosts(edges),
		states: make([]oracle.State, edges), costs: make([]float64, edges), lambda: make([]float64, m.Graph.C),
	}
	s.repairer.UseGraph(m.Graph)
	return s
}

// Close frees the LP.
func (s *Solver) Close() {
	if s.lp != nil {
		s.lp.solver.Close()
	}
}

// Work implements search.Solver.
func (s *Solver) Work() float64 {
	if s.lp == nil {
		return 0
	}
	return s.lp.work + float64(s.oracle.Work)/50
}

// start builds the LP from the edges and the components that the model's
// multipliers favour. It reports false if there is no tree.
func (s *Solver) start() bool {
	if !s.oracle.Load(s.m.Graph, nil, nil) {
		return false
	}
	s.oracle.Solve(s.m.Lambda)
	s.oracle.ReducedCosts(s.m.Lambda, &s.reduced)
	dendrogram := s.oracle.Dendrogram(s.m.Lambda)
	s.lp = newLP(s.m, s.library, dendrogram.Deepest())
	s.lp.addEdges(s.promising(firstReach))
	s.lp.addCuts(s.lp.directedCuts(dendrogram.Sets(s.lp.root)))
	return true
}

// promising lists the edges in or near the oracle's tree.
func (s *Solver) promising(reach float64) (edges []int32) {
	for id, e := range s.m.Graph.Edges {
		if s.reduced.InTree[id] || s.reduced.Reduced[id] <= reach*s.m.Scale[e.U] && s.states[id] != oracle.Out {
			edges = append(edges, int32(id))
		}
	}
	return edges
}

// visit is the state of the work on one node.
type visit struct {
	*search.Node
	inherited float64   // the parent's bound
	cutRounds int       // since no directed cut was violated
	trail     []float64 // the bound at each time that none was
}

// Process implements search.Solver.
func (s *Solver) Process(ctx context.Context, node *search.Node) ([]*search.Node, error) {
	node.States(s.states)
	if !s.propagator.Run(s.states) || s.lp == nil && !s.start() {
		return nil, nil
	}
	l, v := s.lp, &visit{Node: node, inherited: node.Bound}
	if start, ok := node.Start.(*snapshot); ok {
		l.restore(start)
	}
	for grown := true; grown; {
		value, err := l.run(ctx, s.states)
		if err != nil {
			return nil, err
		}
		support := l.read()
		bound := s.certify()
		if !s.tighten(v, bound) {
			return nil, nil
		}
		// A certified bound below the LP's value means that edges are missing.
		if bound < value-1e-7*l.unit && l.addEdges(s.promising(priceReach)) > 0 {
			l.primal = true
			continue
		}
		grown = !l.artificialIsIn() && (s.connect(ctx, v, support) || s.strengthen(ctx, v, support))
		if node.Bound > s.m.Cutoff() {
			return nil, nil
		}
	}
	return s.branch(ctx, node)
}

// tighten uses a certified bound, and reports whether the node stays open.
func (s *Solver) tighten(v *visit, bound float64) bool {
	if v.Bound = max(v.Bound, bound); v.Bound > s.m.Cutoff() || s.oracle.FreeEdges() == 0 {
		s.recordGain(v, s.m.Cutoff())
		return false
	}
	s.oracle.ReducedCosts(s.lambda, &s.reduced)
	s.reduced.Prune(s.states, bound, s.m.Cutoff())
	if !s.propagator.Run(s.states) {
		return false
	}
	if v.Depth == 0 {
		for id, state := range s.states {
			s.lp.retired[id] = state == oracle.Out
		}
	}
	return true
}

// recordGain credits the branching with what the node gained before blossoms.
func (s *Solver) recordGain(v *visit, bound float64) {
	if v.Depth > 0 && v.trail == nil {
		s.pseudocosts.Record(v.Edge, v.Side, v.Share, bound-v.inherited)
	}
}

// connect adds the violated directed cuts and forcing rows, and reports whether
// there were any. Every other round it also seeds anew from the LP's duals.
func (s *Solver) connect(ctx context.Context, v *visit, support []separate.Arc) bool {
	l := s.lp
	cuts := l.directedCuts(separate.DirectedCuts(ctx, s.m.Graph.C, l.root, support, separate.Spread))
	if len(cuts) > 0 {
		if v.cutRounds++; v.cutRounds%2 == 0 {
			cuts = append(cuts, l.directedCuts(s.oracle.Dendrogram(s.lambda).Sets(l.root))...)
		}
	}
	var edges []int32
	for id, state := range s.states[:s.m.Graph.Backbone()] {
		if state == oracle.In && l.value[id] < 1-separate.Violation {
			cuts, edges = append(cuts, forcingCut(int32(id))), append(edges, int32(id))
		}
	}
	return l.addEdges(edges)+l.addCuts(cuts) > 0
}

// strengthen looks for a tree near the LP's solution. Then it adds blossoms,
// for as long as they pay, and reports whether it added any.
func (s *Solver) strengthen(ctx context.Context, v *visit, support []separate.Arc) bool {
	s.recordGain(v, v.Bound)
	v.cutRounds, v.trail = 0, append(v.trail, v.Bound)
	s.round(ctx)
	gap, progress, window := s.m.Cutoff()-v.Bound, nodeProgress, 1
	if v.Depth == 0 {
		progress, window = rootProgress, 3
	}
	if k := len(v.trail) - 1 - window; gap < 0 || k >= 0 && v.Bound-v.trail[k] <= float64(window)*progress*gap {
		return false
	}
	cuts := s.blossoms(ctx, support)
	if len(cuts) > 0 {
		s.trim()
	}
	return s.lp.addCuts(cuts) > 0
}

func (s *Solver) blossoms(ctx context.Context, support []separate.Arc) []*cut {
	const leastViolation = 0.05
	l := s.lp
	var cuts []*cut
	s.pool = slices.DeleteFunc(s.pool[max(0, len(s.pool)-poolSize):], func(c *cut) bool {
		violated := len(cuts) < blossomsPerRound && l.violation(c) > leastViolation
		if violated {
			cuts = append(cuts, c)
		}
		return violated
	})
	found := separate.Blossoms(ctx, separate.Point{Graph: s.m.Graph, MinDegree: s.m.Problem.MinDegree, Value: l.value, Arcs: support, Root: l.root})
	return append(cuts, l.parityCuts(found[:min(len(found), blossomsPerRound)])...)
}

// round repairs the tree that agrees most with the LP's solution.
func (s *Solver) round(ctx context.Context) {
	g := s.m.Graph
	for id, value := range s.lp.value {
		if s.costs[id] = -value; !s.reduced.InTree[id] {
			s.costs[id] += 1e-3 * min(1, s.reduced.Reduced[id]/s.m.Scale[g.Edges[id].U])
		}
	}
	if s.oracle.Load(g, s.states, s.costs) {
		s.oracle.Solve(make([]float64, g.C))
		s.m.OfferRepaired(ctx, s.repairer, s.oracle.Tree(), s.lambda)
	}
}

// trim drops idle cuts, and edges that are out or far from the oracle's tree.
func (s *Solver) trim() {
	s.lp.dropEdges(func(e int32) bool {
		return s.states[e] == oracle.Out || !s.reduced.InTree[e] && s.reduced.Reduced[e] > dropReach*s.m.Scale[s.m.Graph.Edges[e].U]
	})
	s.pool = append(s.pool, s.lp.dropCuts(idleRuns)...)
}
