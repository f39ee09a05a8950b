// Package cutplane bounds search nodes by cutting planes on the directed
// cutset formulation, with HiGHS solving the LPs.
//
// HiGHS only proposes. Every bound, and every edge that is fixed, comes from
// running the oracle on the LP's duals, and the board checks every tree.
package cutplane

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/mdfmst/mdfmst/internal/highs"
	"github.com/mdfmst/mdfmst/internal/knob"
	"github.com/mdfmst/mdfmst/internal/oracle"
	"github.com/mdfmst/mdfmst/internal/repair"
	"github.com/mdfmst/mdfmst/internal/search"
	"github.com/mdfmst/mdfmst/internal/separate"
)

var (
	kFirst    = knob.F("FIRST", 0.1)
	kPrice    = knob.F("PRICE", 0.02)
	kDrop     = knob.F("DROP", 0.2)
	kHalves   = knob.I("HALVES", 1)
	kPrimal   = knob.I("PRIMAL", 1)
	kIdle     = knob.I("IDLE", 3)
	kReseed   = knob.I("RESEED", 2)
	kMaxB     = knob.I("MAXB", 100)
	kTail     = knob.F("TAIL", 0.02)
	kRootTail = knob.F("RTAIL", 0.003)
	kV        = knob.I("LV", 0)
	kCands    = knob.I("LCANDS", 4)
	kIter     = knob.I("LITER", 50)
	kRel      = knob.I("LREL", 1)
	kRestore  = knob.I("RESTORE", 1)
	kPool     = knob.I("POOL", 2000)
)

// Solver implements search.Solver. One goroutine must make, use and close it.
type Solver struct {
	m          *search.Model
	library    *highs.Library
	lp         *lp // nil until the first node
	oracle     *oracle.Oracle
	repairer   *repair.Repairer
	propagator *search.Propagator
	history    *search.History
	pool       []*cut // blossoms that left the LP

	states    []oracle.State
	penalties oracle.Penalties
	costs     []float64
	lambda    []float64
	t0        time.Time
}

// New returns a solver.
func New(m *search.Model, library *highs.Library) *Solver {
	edges := len(m.Graph.Edges)
	s := &Solver{
		m: m, library: library, oracle: oracle.New(m.Problem.MinDegree), repairer: repair.New(m.Problem, m.Scale, m.Seed),
		propagator: search.NewPropagator(m), history: search.NewHistory(edges),
		states: make([]oracle.State, edges), costs: make([]float64, edges), lambda: make([]float64, m.Graph.C),
	}
	s.repairer.UseGraph(m.Graph)
	s.t0 = time.Now()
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
	s.oracle.Penalties(s.m.Lambda, &s.penalties)
	dendrogram := s.oracle.Dendrogram(s.m.Lambda)
	s.lp = newLP(s.m, s.library, dendrogram.Deepest())
	s.lp.addEdges(s.promising(kFirst))
	s.lp.addCuts(s.lp.directedCuts(dendrogram.Sets(s.lp.root)))
	return true
}

// promising lists the edges in or near the oracle's tree.
func (s *Solver) promising(reach float64) (edges []int32) {
	for id, e := range s.m.Graph.Edges {
		if s.penalties.InTree[id] || s.penalties.Rise[id] <= reach*s.m.Scale[e.U] && s.states[id] != oracle.Out {
			edges = append(edges, int32(id))
		}
	}
	return edges
}

// Process implements search.Solver.
func (s *Solver) Process(ctx context.Context, node *search.Node) ([]*search.Node, error) {
	node.States(s.states)
	if !s.propagator.Run(s.states) || s.lp == nil && !s.start() {
		return nil, nil
	}
	l := s.lp
	if start, ok := node.Start.(*snapshot); ok {
		l.restore(start)
	}
	parent := node.Bound
	var trail []float64
	for reseed := 0; ; {
		value, err := l.run(ctx, s.states)
		if err != nil {
			return nil, err
		}
		l.solver.SetInt("simplex_strategy", 1)
		support := l.read()
		bound := s.certify()
		if node.Bound = max(node.Bound, bound); node.Bound > s.m.Cutoff() || s.oracle.FreeEdges() == 0 {
			if node.Depth > 0 && trail == nil {
				s.history.Record(node.Edge, node.Side, node.Share, s.m.Cutoff()-parent)
			}
			return nil, nil
		}
		s.oracle.Penalties(s.lambda, &s.penalties)
		s.penalties.Prune(s.states, bound, s.m.Cutoff())
		if !s.propagator.Run(s.states) {
			return nil, nil
		}
		if kV > 1 || kV > 0 && node.Depth == 0 {
			r, c := l.solver.Size()
			fmt.Printf("nnz %d d%d lp %.3f or %.3f cut %.0f rows %d cols %d it %d runs %d t %v\n", len(l.matrix.Index), node.Depth, value, bound, s.m.Cutoff(), r-l.firstCut(), c, l.solver.Iterations, l.runs, time.Since(s.t0))
		}
		var cuts []*cut
		var edges []int32
		if bound < value-1e-7*l.unit {
			edges = s.promising(kPrice)
			edges = slices.DeleteFunc(edges, func(e int32) bool { return l.listed[e] })
		}
		if kPrimal > 0 && len(edges) > 0 && l.addEdges(edges) > 0 {
			l.solver.SetInt("simplex_strategy", 4)
			continue
		}
		settled := l.escaped()
		if !l.escaped() {
			cuts = l.directedCuts(separate.DirectedCuts(ctx, s.m.Graph.C, l.root, support, separate.Spread))
			if len(cuts) > 0 {
				if reseed++; reseed%kReseed == 0 {
					cuts = append(cuts, l.directedCuts(s.oracle.Dendrogram(s.lambda).Sets(l.root))...)
				}
			}
			for id, state := range s.states[:s.m.Graph.Backbone()] {
				if state == oracle.In && l.value[id] < 1-separate.Violation {
					cuts = append(cuts, forcingCut(int32(id)))
					edges = append(edges, int32(id))
				}
			}
			settled = len(cuts) == 0
		}
		if settled && !l.escaped() {
			reseed = 0
			if node.Depth > 0 && trail == nil {
				s.history.Record(node.Edge, node.Side, node.Share, node.Bound-parent)
			}
			trail = append(trail, node.Bound)
			s.round(ctx)
			if node.Bound > s.m.Cutoff() {
				return nil, nil
			}
			tail, window := kTail, 1
			if node.Depth == 0 {
				tail, window = kRootTail, 3
			}
			if k := len(trail) - 1 - window; k < 0 || node.Bound-trail[k] > float64(window)*tail*(s.m.Cutoff()-node.Bound) {
				cuts = s.blossoms(ctx, support)
			} else if bound > value-tail*(s.m.Cutoff()-value) {
				edges = nil
			}
		}
		if node.Depth == 0 {
			for id, state := range s.states {
				l.retired[id] = state == oracle.Out
			}
		}
		if settled && len(cuts) > 0 {
			s.trim(kIdle)
		}
		if l.addEdges(edges)+l.addCuts(cuts) == 0 {
			break
		}
	}
	if kV > 0 {
		r, c := l.solver.Size()
		fmt.Printf("NODE d%d %.3f cut %.0f rows %d cols %d it %d runs %d t %v\n", node.Depth, node.Bound, s.m.Cutoff(), r-l.firstCut(), c, l.solver.Iterations, l.runs, time.Since(s.t0))
	}
	return s.branch(ctx, node)
}

func (s *Solver) blossoms(ctx context.Context, support []separate.Arc) []*cut {
	l := s.lp
	var cuts []*cut
	s.pool = slices.DeleteFunc(s.pool[max(0, len(s.pool)-kPool):], func(c *cut) bool {
		violated := len(cuts) < kMaxB && l.violation(c) > 0.05
		if violated {
			cuts = append(cuts, c)
		}
		return violated
	})
	found := separate.Blossoms(ctx, separate.Point{Graph: s.m.Graph, MinDegree: s.m.Problem.MinDegree, Value: l.value, Arcs: support, Root: l.root})
	return append(cuts, l.parityCuts(found[:min(len(found), kMaxB)])...)
}

// round repairs the tree that agrees most with the LP's solution.
func (s *Solver) round(ctx context.Context) {
	g := s.m.Graph
	for id, value := range s.lp.value {
		s.costs[id] = -value + 1e-3*min(1, s.penalties.Rise[id]/s.m.Scale[g.Edges[id].U])
		if s.penalties.InTree[id] {
			s.costs[id] = -value
		}
	}
	if !s.oracle.Load(g, s.states, s.costs) {
		return
	}
	s.oracle.Solve(make([]float64, g.C))
	if s.repairer.Repair(ctx, s.oracle.Tree(), s.lambda) && s.m.Board.Offer(s.repairer.Tree()) {
		s.repairer.Improve(ctx)
		s.m.Board.Offer(s.repairer.Tree())
	}
}

type candidate struct {
	edge  int32
	value float64
	score float64
}

func (s *Solver) branch(ctx context.Context, node *search.Node) ([]*search.Node, error) {
	l, gap := s.lp, s.m.Cutoff()-node.Bound
	var candidates []candidate
	anyFree := int32(-1)
	for id, state := range s.states {
		if state != oracle.Free {
			continue
		}
		if anyFree < 0 || l.value[id] > l.value[anyFree] {
			anyFree = int32(id)
		}
		if value := l.value[id]; value > 1e-4 && value < 1-1e-4 {
			candidates = append(candidates, candidate{int32(id), value, search.Score(s.history.Gains(int32(id), value), gap)})
		}
	}
	if anyFree < 0 {
		s.certify()
		return nil, nil
	}
	if len(candidates) == 0 {
		candidates = append(candidates, candidate{anyFree, 0.5, 0})
	}
	s.trim(kIdle)
	saved := l.save()
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	var trials []candidate
	var rows []*cut
	for _, c := range candidates {
		if len(trials) < kCands && s.history.Trials(c.edge) < kRel {
			trials = append(trials, c)
			rows = append(rows, forcingCut(c.edge))
		}
	}
	if len(trials) > 0 {
		l.addCuts(rows)
		l.solver.SetInt("simplex_iteration_limit", kIter)
		defer l.solver.SetInt("simplex_iteration_limit", math.MaxInt32)
	}
	measured := map[int32][2]float64{}
	for _, c := range trials {
		var gains [2]float64
		for side, share := range [2]float64{c.value, 1 - c.value} {
			s.states[c.edge] = oracle.Out + oracle.State(side)
			value, err := l.run(ctx, s.states)
			if err != nil {
				return nil, err
			}
			gains[side] = min(value-node.Bound, 1.2*gap)
			s.history.Record(c.edge, s.states[c.edge], share, gains[side])
			if kRestore > 0 {
				s.states[c.edge] = oracle.Free
				l.impose(s.states)
				l.solver.SetBasis(&l.basis)
			}
		}
		s.states[c.edge] = oracle.Free
		measured[c.edge] = gains
	}
	best, bestGains := candidate{score: -1}, [2]float64{}
	for _, c := range candidates {
		gains, ok := measured[c.edge]
		if !ok {
			if gains = s.history.Gains(c.edge, c.value); s.history.Trials(c.edge) == 0 && len(trials) > 0 {
				continue
			}
		}
		if c.score = search.Score(gains, gap); c.score > best.score {
			best, bestGains = c, gains
		}
	}
	l.restore(saved)
	l.addCuts([]*cut{forcingCut(best.edge)})
	start := l.save()
	children := node.Branch(s.states, best.edge, best.value)
	for side, child := range children {
		child.Estimate += bestGains[side]
		child.Start = start
	}
	return children, nil
}

// trim drops idle cuts, and edges that are out or far from the oracle's tree.
func (s *Solver) trim(idle int) {
	s.lp.dropEdges(func(e int32) bool {
		return s.states[e] == oracle.Out || !s.penalties.InTree[e] && s.penalties.Rise[e] > kDrop*s.m.Scale[s.m.Graph.Edges[e].U]
	})
	s.pool = append(s.pool, s.lp.dropCuts(idle)...)
}
