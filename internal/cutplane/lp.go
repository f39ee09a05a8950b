package cutplane

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/highs"
	"github.com/mdfmst/mdfmst/internal/knob"
	"github.com/mdfmst/mdfmst/internal/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/search"
	"github.com/mdfmst/mdfmst/internal/separate"
)

const (
	absent = int32(-1)
	// escape is the first column. It alone meets every row, at a cost a little
	// above the cutoff, so the LP is never infeasible and its duals stay
	// bounded. All rows scale with it, so it is 0 or 1 at a vertex.
	escape = int32(0)
)

// lp is the cutD relaxation on some of the model's edges. Arc 2e runs along
// edge e from U to V, and arc 2e+1 back.
//
// Row v makes one arc enter v. Row N+i makes d(i) − 1 arcs leave central i,
// or d(i) the root, plus i's surplus. The cuts follow.
type lp struct {
	m         *search.Model
	solver    *highs.Solver
	adjacency problem.Adjacency
	root      int32

	// Costs are handed over reduced by the model's multipliers and by each
	// vertex's cheapest way in, and divided by unit.
	wayIn        []float64
	offset, unit float64
	ceiling      float64 // the cost of escape

	column []int32 // of each arc
	arcs   []int32 // of each column from firstArc on
	closed []bool  // by edge: its columns are fixed at zero
	retired []bool // by edge: no node can use it
	cuts   []*cut
	known  map[uint64]bool

	solution highs.Solution
	basis    highs.Basis
	value    []float64 // of each edge
	runs     int
	work float64
}

func newLP(m *search.Model, library *highs.Library, root int32) *lp {
	g := m.Graph
	l := &lp{
		m: m, solver: library.NewSolver(), adjacency: problem.NewAdjacency(g.N, g.Edges), root: root,
		column: slices.Repeat([]int32{absent}, 2*len(g.Edges)), closed: make([]bool, len(g.Edges)), retired: make([]bool, len(g.Edges)),
		known: map[uint64]bool{}, value: make([]float64, len(g.Edges)),
	}
	l.solver.SetString("presolve", "off")
	l.solver.SetInt("simplex_scale_strategy", 0)
	l.solver.SetInt("simplex_dual_edge_weight_strategy", knob.I("DSE", 1))
	l.solver.SetFloat("dual_simplex_cost_perturbation_multiplier", knob.F("PERT", 1))
	l.normalize()
	var rows, columns highs.Vectors
	columns.Begin(0, math.Inf(1))
	for row := range int32(g.N + g.C) {
		side := l.side(row)
		rows.Begin(side, side)
		if side != 0 {
			columns.Add(row, side)
		}
	}
	costs := []float64{0}
	for i := range l.firstArc() - 1 {
		columns.Begin(0, math.Inf(1))
		columns.Add(int32(g.N)+i, -1)
		costs = append(costs, m.Lambda[i]/l.unit)
	}
	l.solver.AddRows(&rows)
	l.solver.AddColumns(costs, &columns)
	return l
}

// firstArc returns the first column after escape and the surpluses.
func (l *lp) firstArc() int32 {
	if l.m.Problem.Tight() {
		return 1
	}
	return 1 + int32(l.m.Graph.C)
}

func (l *lp) firstCut() int { return l.m.Graph.N + l.m.Graph.C }

func (l *lp) side(row int32) float64 {
	n := int32(l.m.Graph.N)
	switch {
	case row == l.root:
		return 0
	case row < n:
		return 1
	}
	return float64(l.m.Problem.MinDegree[row-n]) - l.side(row-n)
}

// ends returns an arc's tail and head, and whether a tree can use it.
func (l *lp) ends(arc int32) (tail, head int32, usable bool) {
	e := l.m.Graph.Edges[arc/2]
	if arc%2 == 1 {
		return e.V, e.U, int(e.V) < l.m.Graph.C && e.U != l.root
	}
	return e.U, e.V, e.V != l.root
}

func (l *lp) normalize() {
	m := l.m
	l.wayIn = slices.Repeat([]float64{math.Inf(1)}, m.Graph.N)
	l.wayIn[l.root] = 0
	for arc := range int32(len(l.column)) {
		if tail, head, usable := l.ends(arc); usable {
			l.wayIn[head] = min(l.wayIn[head], m.Graph.Edges[arc/2].Cost-m.Lambda[tail])
		}
	}
	for _, cost := range l.wayIn {
		l.offset += cost
	}
	for i, lambda := range m.Lambda {
		l.offset += lambda * l.side(int32(m.Graph.N+i))
	}
	scales := slices.Sorted(slices.Values(m.Scale))
	l.unit = max(scales[len(scales)/2]/16, (m.Cutoff()-l.offset)*1e-7)
}

// addEdges gives columns to those of the edges that have none, and counts them.
func (l *lp) addEdges(edges []int32) int {
	_, first := l.solver.Size()
	var added []int32
	for _, e := range edges {
		for arc := 2 * e; arc <= 2*e+1; arc++ {
			if _, _, usable := l.ends(arc); usable && l.column[arc] == absent {
				l.column[arc], added = int32(first+len(added)), append(added, arc)
			}
		}
	}
	if len(added) == 0 {
		return 0
	}
	entries := make([][]term, len(added))
	for k, c := range l.cuts {
		c.eachArc(func(arc int32, coefficient float64) {
			if at := int(l.column[arc]) - first; at >= 0 {
				entries[at] = append(entries[at], term{int32(l.firstCut() + k), float32(coefficient)})
			}
		})
	}
	var columns highs.Vectors
	costs := make([]float64, len(added))
	for k, arc := range added {
		tail, head, _ := l.ends(arc)
		costs[k] = min(1e12, (l.m.Graph.Edges[arc/2].Cost-l.m.Lambda[tail]-l.wayIn[head])/l.unit)
		l.closed[arc/2] = false
		columns.Begin(0, kUpper)
		columns.Add(head, 1)
		columns.Add(int32(l.m.Graph.N)+tail, 1)
		for _, entry := range entries[k] {
			columns.Add(entry.index, float64(entry.coefficient))
		}
	}
	l.arcs = append(l.arcs, added...)
	l.solver.AddColumns(costs, &columns)
	return len(added)
}

var kUpper = knob.F("UPPER", 1)

func (l *lp) holds(edge int32) bool {
	return l.column[2*edge] != absent || l.column[2*edge+1] != absent
}

// impose makes the LP respect a node's states, as far as it has rows for them.
func (l *lp) impose(states []oracle.State) {
	var columns []int32
	var upper []float64
	for k, arc := range l.arcs {
		if out := states[arc/2] == oracle.Out; out != l.closed[arc/2] {
			columns, upper = append(columns, l.firstArc()+int32(k)), append(upper, kUpper)
			if out {
				upper[len(upper)-1] = 0
			}
		}
	}
	for k, column := range columns {
		l.closed[l.arcs[column-l.firstArc()]/2] = upper[k] == 0
	}
	if len(columns) > 0 {
		l.solver.SetUpperBounds(columns, upper)
	}
	for k, c := range l.cuts {
		if c.kind != forcing {
			continue
		}
		if off := states[c.terms[0].index] != oracle.In; off != c.off {
			c.off = off
			lower := 1.0
			if off {
				lower = -1
			}
			l.solver.SetRowLower(int32(l.firstCut()+k), lower)
		}
	}
}

var kCeil = knob.F("CEIL", 0.3)

// run solves the LP and returns its value in the problem's costs.
func (l *lp) run(ctx context.Context) (float64, error) {
	cutoff := l.m.Cutoff()
	if ceiling := (cutoff + kCeil*(cutoff-l.m.Bound) + l.unit - l.offset) / l.unit; ceiling != l.ceiling {
		l.ceiling = ceiling
		l.solver.SetCost(escape, ceiling)
	}
	before := l.solver.Iterations
	outcome, err := l.solver.Run(ctx)
	rows, _ := l.solver.Size()
	l.runs++
	l.work += 100 + float64(rows)*(0.4+0.015*float64(l.solver.Iterations-before))
	if err == nil && outcome == highs.Infeasible {
		err = fmt.Errorf("%w: a feasible LP was called infeasible", highs.ErrTrouble)
	}
	return l.offset + l.unit*l.solver.Objective(), err
}

// read fetches the solution, and returns its arcs between centrals.
func (l *lp) read() []separate.Arc {
	l.solver.ReadSolution(&l.solution)
	l.solver.ReadBasis(&l.basis)
	clear(l.value)
	var support []separate.Arc
	for k, value := range l.solution.Columns[l.firstArc():] {
		if value <= separate.Zero {
			continue
		}
		l.value[l.arcs[k]/2] += value
		if tail, head, _ := l.ends(l.arcs[k]); int(head) < l.m.Graph.C {
			support = append(support, separate.Arc{U: tail, V: head, Cost: value})
		}
	}
	for k, c := range l.cuts {
		if c.idle++; l.basis.Rows[l.firstCut()+k] != highs.Basic {
			c.idle = 0
		}
	}
	return support
}

func (l *lp) escaped() bool { return l.solution.Columns[escape] > 0.5 }

// dropColumns removes the nonbasic edges that drop accepts. Pricing brings
// them back when they are needed.
func (l *lp) dropColumns(drop func(edge int32) bool) {
	idle := func(arc int32) bool {
		column := l.column[arc]
		return column == absent || l.basis.Columns[column] != highs.Basic && l.solution.Columns[column] == 0
	}
	var gone, kept []int32
	for k, arc := range l.arcs {
		if idle(arc) && idle(arc^1) && drop(arc/2) {
			gone = append(gone, l.firstArc()+int32(k))
		} else {
			kept = append(kept, arc)
		}
	}
	if len(gone) == 0 {
		return
	}
	for _, arc := range l.arcs {
		l.column[arc] = absent
	}
	for k, arc := range kept {
		l.column[arc] = l.firstArc() + int32(k)
	}
	l.arcs = kept
	l.solver.DeleteColumns(gone)
}
