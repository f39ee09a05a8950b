// Package cutplane bounds search nodes by cutting planes on the directed
// cutset formulation.
//
// The LP only proposes. Every bound, and every edge that is fixed, comes from
// running the oracle on the LP's duals, and the incumbent checks every tree.
package cutplane

import (
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/separate"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

const (
	// An edge is in the first LP, is priced in, or is dropped, by how its
	// reduced cost compares with these shares of the cost scale.
	firstReach = 0.1
	priceReach = 0.06
	dropReach  = 0.3
	// Few edges are missing if they lower the bound by less than this share of the gap.
	missingShare = 0.1

	// Blossom rounds go on while each closes this share of the node's gap.
	rootProgress = 0.003
	nodeProgress = 0.015
	rootWindow   = 3 // the root takes the mean of so many rounds

	centralsPerBlossom = 10 // a large graph has room for more than blossomsPerRound

	blossomsPerRound = 100  // more would slow the LP faster than they lift it
	poolSize         = 2000 // blossoms that are kept after they leave the LP
	poolViolation    = 0.05 // by which one of those must be violated to come back
	idleRuns         = 5    // a cut that is slack for so long leaves the LP
)

// Solver implements search.Solver. It is not safe for concurrent use.
type Solver struct {
	*search.Tightener
	tree    *search.Tree
	program linear.Solver
	lp      *lp // nil until the first node
	rounder rounder
	threads int
	pool    []*cut // blossoms that left the LP

	weighted       []weightedCut // the blossoms with a dual in the last solution
	costs          []float64     // by edge
	lambda, folded []float64     // by central and by vertex
}

// New returns a solver, whose LPs program solves. It may use so many threads while it works on the root.
func New(tree *search.Tree, program linear.Solver, threads int) *Solver {
	return &Solver{
		Tightener: search.NewTightener(tree.Model), tree: tree, program: program,
		rounder: rounder{repairer: repair.New(tree.Problem, tree.Scale, tree.Seed), oracle: oracle.New(tree.Problem)},
		threads: threads, lambda: make([]float64, tree.Graph.C), folded: make([]float64, tree.Graph.N),
	}
}

// Work implements search.Solver.
func (s *Solver) Work() float64 { return s.program.Work() + float64(s.Oracle.Work())/40 }

// start sets up a node's LP.
func (s *Solver) start(node *search.Node) error {
	start, warm := node.Start.(*snapshot)
	if !warm {
		return s.startCold(node.Model)
	}
	if s.lp == nil {
		s.lp = newLP(node.Model, s.program, start.root)
	}
	s.lp.restore(start)
	return nil
}

// startCold builds the LP from the edges and the components that the model's
// multipliers favour.
func (s *Solver) startCold(m *search.Model) error {
	solution, err := s.Oracle.Solve(oracle.Subproblem{Graph: m.Graph}, m.Lambda)
	if err != nil {
		return err
	}
	solution.ReducedCosts(&s.Reduced)
	dendrogram := solution.Dendrogram()
	s.lp, s.pool = newLP(m, s.program, dendrogram.Deepest()), nil
	s.lp.addEdges(s.promising(firstReach))
	// The best tree's edges keep the first LP from leaning on artificial.
	for _, e := range s.tree.Incumbent.State().Tree {
		if id := s.lp.m.Graph.Find(e.U, e.V); id >= 0 {
			s.lp.addEdges([]int32{id})
		}
	}
	s.lp.addCuts(s.lp.directedCuts(dendrogram.Sets(s.lp.root)))
	s.lp.crash()
	return nil
}

// promising lists the edges in or near the oracle's tree.
func (s *Solver) promising(reach float64) (edges []int32) {
	for id, e := range s.lp.m.Graph.Edges {
		near := s.Reduced.Reduced[id] <= reach*s.tree.Scale[e.U]
		if s.Reduced.InTree[id] || near && s.States[id] != oracle.Out {
			edges = append(edges, int32(id))
		}
	}
	return edges
}

// visit is the state of the work on one node.
type visit struct {
	*search.Node
	inherited float64   // the parent's bound
	cutRounds int       // since the last round of blossoms
	trail     []float64 // the bound at each of those
}

// Process implements search.Solver.
func (s *Solver) Process(ctx context.Context, node *search.Node) ([]*search.Node, error) {
	if !s.Enter(node) {
		return nil, nil
	}
	if err := s.start(node); err != nil {
		return nil, err
	}
	defer s.rounder.wait()
	l, v := s.lp, &visit{Node: node, inherited: node.Bound}
	for grown := true; grown; {
		if node.Depth == 0 && !s.narrow(node) {
			return nil, nil
		}
		value, err := l.run(ctx, s.States)
		if err != nil {
			return nil, err
		}
		support := l.read()
		if !s.Tighten(node, s.duals()) {
			s.recordGain(v, s.tree.Cutoff())
			return nil, nil
		}
		grown = s.extend(ctx, v, value, support)
		if node.Bound > s.tree.Cutoff() {
			return nil, nil
		}
	}
	return s.branch(ctx, node)
}

// extend prices edges into the LP if the certified bound lies below its value, and adds cuts. It reports whether it
// added anything. The root, whose LP is dear to load, takes both at once if few edges are missing.
func (s *Solver) extend(ctx context.Context, v *visit, value float64, support []separate.Arc) bool {
	l, missing := s.lp, value-s.Bound
	noise := max(1e-7*l.unit, s.GridStep()*float64(l.m.Graph.N))
	added := 0
	if missing > noise {
		added = l.addEdges(s.promising(priceReach))
	}
	bothAtOnce := v.Depth == 0 && missing <= missingShare*(s.tree.Cutoff()-s.Bound)
	if l.artificialIsIn() || added > 0 && !bothAtOnce {
		l.onlyColumnsAdded = added > 0
		return added > 0
	}
	return s.cut(ctx, v, support) || added > 0
}

// recordGain credits the branching with what the node gained before blossoms.
func (s *Solver) recordGain(v *visit, bound float64) {
	if v.Depth > 0 && v.trail == nil {
		s.tree.Pseudocosts.Record(v.Edge, v.Side, v.Share, bound-v.inherited)
	}
}

// cut adds violated rows, and reports whether there were any. Once blossoms no
// longer pay, it first finishes with the other kinds.
func (s *Solver) cut(ctx context.Context, v *visit, support []separate.Arc) bool {
	grown := s.connect(ctx, v, support)
	if grown && (v.cutRounds == 0 || !v.progressing(s.tree.Cutoff())) {
		return true
	}
	return s.strengthen(ctx, v, support) || grown
}

// connect adds the violated directed cuts, forcing rows and limits, and reports whether
// there were any. Every other round it also seeds anew from the LP's duals.
func (s *Solver) connect(ctx context.Context, v *visit, support []separate.Arc) bool {
	l := s.lp
	cuts := l.directedCuts(separate.DirectedCuts(ctx, s.lp.m.Graph.C, l.root, support, separate.Spread))
	if len(cuts) > 0 {
		v.cutRounds++
		if v.cutRounds%2 == 0 {
			cuts = append(cuts, l.directedCuts(s.Solution.Dendrogram().Sets(l.root))...)
		}
	}
	var edges []int32
	for id, state := range s.States[:s.lp.m.Graph.Backbone()] {
		if state == oracle.In && l.value[id] < 1-separate.Violation {
			cuts = append(cuts, forcingCut(int32(id)))
			edges = append(edges, int32(id))
		}
	}
	added := l.addEdges(edges)
	added += l.addCuts(append(cuts, l.limitCuts()...))
	return added > 0
}

// strengthen looks for a tree near the LP's solution. Then it adds blossoms,
// for as long as they pay, and reports whether it added any.
func (s *Solver) strengthen(ctx context.Context, v *visit, support []separate.Arc) bool {
	s.recordGain(v, v.Bound)
	v.cutRounds = 0
	v.trail = append(v.trail, v.Bound)
	var cuts []*cut
	// Until the root is done the other workers have nothing to do, so it may take their threads.
	threads := 1
	if v.Depth == 0 {
		threads = s.threads
	}
	s.round(ctx, threads > 1)
	if v.progressing(s.tree.Cutoff()) {
		cuts = s.blossoms(ctx, support, threads)
	}
	if len(cuts) > 0 {
		s.trim()
	}
	return s.lp.addCuts(cuts) > 0
}

// progressing reports whether the last rounds of blossoms have closed enough of the gap.
func (v *visit) progressing(cutoff float64) bool {
	gap, progress, window := cutoff-v.Bound, nodeProgress, 1
	if v.Depth == 0 {
		progress, window = rootProgress, rootWindow
	}
	k := len(v.trail) - 1 - window
	return gap >= 0 && (k < 0 || v.Bound-v.trail[k] > float64(window)*progress*gap)
}

func (s *Solver) blossoms(ctx context.Context, support []separate.Arc, threads int) []*cut {
	most := max(blossomsPerRound, s.lp.m.Graph.C/centralsPerBlossom)
	l := s.lp
	var cuts []*cut
	s.pool = slices.DeleteFunc(s.pool[max(0, len(s.pool)-poolSize):], func(c *cut) bool {
		violated := len(cuts) < most && l.violation(c) > poolViolation
		if violated {
			cuts = append(cuts, c)
		}
		return violated
	})

	found := separate.Blossoms(ctx, separate.Point{Graph: s.lp.m.Graph, Problem: s.tree.Problem, Value: l.value, Arcs: support, Root: l.root, Threads: threads})
	return append(cuts, l.parityCuts(found[:min(len(found), most)])...)
}

// trim drops idle cuts, and edges that are out or far from the oracle's tree.
func (s *Solver) trim() {
	s.lp.dropEdges(func(e int32) bool {
		far := s.Reduced.Reduced[e] > dropReach*s.tree.Scale[s.lp.m.Graph.Edges[e].U]
		return s.States[e] == oracle.Out || far && !s.Reduced.InTree[e]
	})
	s.pool = append(s.pool, s.lp.dropCuts(idleRuns)...)
}
