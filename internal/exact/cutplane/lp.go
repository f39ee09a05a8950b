package cutplane

import (
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/separate"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	absent = int32(-1)
	// artificial is the first column. It alone meets every row, at a cost a little
	// above the cutoff, so the LP is never infeasible and its duals stay
	// bounded. All rows scale with it, so it is 0 or 1 at a vertex.
	artificial = int32(0)
	// headroom is how far above the cutoff, as a share of the root's gap.
	headroom = 0.3
	// The solvers' tolerances are absolute, near 1e-7. Costs are scaled so that a
	// typical difference is unitsPerScale, the whole objective at most mostUnits,
	// and no column dearer than dearestColumn, which only lowers the LP's value.
	unitsPerScale = 16
	mostUnits     = 1e7
	dearestColumn = 1e12
)

// lp is the cutD relaxation on some of the model's edges. Arc 2e runs along
// edge e from U to V, and arc 2e+1 back.
//
// Row v makes one arc enter v. Row N+i makes as many arcs leave central i
// as bring its degree to its anchor, give or take its surplus. The cuts follow.
type lp struct {
	m         *search.Model
	solver    linear.Solver
	writer    *writer
	root      int32
	surpluses []surplus // by central
	firstArc  int32     // the first column after artificial and the surpluses

	// Costs are handed over reduced by the model's multipliers and by each
	// vertex's cheapest way in, and divided by unit.
	wayIn        []float64
	offset, unit float64
	ceiling      float64 // the cost of artificial

	listed []bool // by edge: it is among edges
	known  map[uint64]bool

	// The LP as it should be. The solver's copy is stale once this has changed.
	edges    []column
	rows     []row
	statuses []linear.Status // of the fixed rows, then of artificial and the surpluses
	stale    bool
	// onlyColumnsAdded says that the basis is still feasible.
	onlyColumnsAdded bool

	loader
	solution linear.Solution
	value    []float64 // of each edge
}

// surplus measures a central's degree from one of its limits, the anchor:
// degree = anchor + sign·column. The other limit becomes a row when it is
// needed. A bound on the column would not scale with artificial.
type surplus struct {
	column       int32 // absent where the degree is exact
	anchor, sign float64
}

// column stands for the one or two columns of an edge.
type column struct {
	edge   int32
	status [2]linear.Status
	closed bool // fixed at zero
}

type row struct {
	*cut
	base    *cut // see loader
	planned bool // base has been chosen
	status  linear.Status
	off     bool // a forcing row that the current node does not want
	idle    int  // runs since it last was binding
}

func newLP(m *search.Model, solver linear.Solver, root int32) *lp {
	l := &lp{m: m, solver: solver, root: root, known: map[uint64]bool{}, stale: true}
	l.anchorDegrees()
	l.statuses = append(slices.Repeat([]linear.Status{linear.Basic}, l.firstCut()), make([]linear.Status, l.firstArc)...)
	l.normalize()
	l.use(m)
	return l
}

// use makes room for the edges of a model. If the LP has any, a snapshot for that model must follow.
func (l *lp) use(m *search.Model) {
	l.m, l.writer = m, newWriter(m.Graph, m.Adjacency)
	l.listed = make([]bool, len(m.Graph.Edges))
	l.value = make([]float64, len(m.Graph.Edges))
}

// anchorDegrees picks for each central the limit that is likely to bind.
func (l *lp) anchorDegrees() {
	l.firstArc = artificial + 1
	for i, limits := range l.m.Problem.Limits {
		s := surplus{column: absent, anchor: float64(limits.Lo), sign: 1}
		// A minimum of 1 holds by itself.
		maximumBinds := l.m.Lambda[i] < 0 || l.m.Lambda[i] == 0 && limits.Lo == 1
		if limits.Hi != problem.Unlimited && maximumBinds {
			s.anchor, s.sign = float64(limits.Hi), -1
		}
		if !limits.Exact() {
			s.column = l.firstArc
			l.firstArc++
		}
		l.surpluses = append(l.surpluses, s)
	}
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
	return l.surpluses[row-n].anchor - l.side(row-n)
}

// ends returns an arc's tail and head, and whether a tree can use it.
func (l *lp) ends(arc int32) (tail, head int32, usable bool) {
	e := l.m.Graph.Edges[arc/2]
	if arc%2 == 1 {
		return e.V, e.U, int(e.V) < l.m.Graph.C && e.U != l.root
	}
	return e.U, e.V, e.V != l.root
}

// arcInto returns the arc that enters v along one of its links.
func arcInto(v int32, link graph.Link) int32 {
	if v < link.To {
		return 2*link.ID + 1
	}
	return 2 * link.ID
}

func (l *lp) normalize() {
	m := l.m
	l.wayIn = slices.Repeat([]float64{math.Inf(1)}, m.Graph.N)
	l.wayIn[l.root] = 0
	for arc := range int32(2 * len(m.Graph.Edges)) {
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
	l.unit = max(scales[len(scales)/2]/unitsPerScale, (m.Cutoff()-l.offset)/mostUnits)
}

// addEdges lists those of the edges that the LP lacks, and counts them.
func (l *lp) addEdges(edges []int32) (added int) {
	for _, e := range edges {
		if !l.listed[e] {
			l.edges = append(l.edges, column{edge: e})
			l.listed[e], l.stale = true, true
			added++
		}
	}
	return added
}

// addCuts lists those of the cuts that the LP lacks, and counts them.
func (l *lp) addCuts(cuts []*cut) (added int) {
	for _, c := range cuts {
		if !l.known[c.hash] {
			l.rows = append(l.rows, row{cut: c, status: linear.Basic})
			l.known[c.hash], l.stale = true, true
			added++
		}
	}
	return added
}

// dropEdges removes the edges that the basis does not use and drop accepts.
// Pricing brings them back when they are needed.
func (l *lp) dropEdges(drop func(edge int32) bool) {
	l.edges = slices.DeleteFunc(l.edges, func(c column) bool {
		if c.status == [2]linear.Status{} && drop(c.edge) {
			l.listed[c.edge], l.stale = false, true
		}
		return !l.listed[c.edge]
	})
}

// dropCuts removes the cuts that have been idle for so many runs, and returns
// the parity cuts among them.
func (l *lp) dropCuts(runs int) (dropped []*cut) {
	l.rows = slices.DeleteFunc(l.rows, func(r row) bool {
		if r.status == linear.AtLower || r.idle < runs {
			return false
		}
		delete(l.known, r.hash)
		l.stale = true
		if r.kind == parity {
			dropped = append(dropped, r.cut)
		}
		return true
	})
	return dropped
}

// snapshot is an LP with its basis: the warm start of a node.
type snapshot struct {
	root     int32
	edges    []column
	rows     []row
	statuses []linear.Status
}

func (s *snapshot) Bytes() int {
	size := 16*len(s.edges) + 4*len(s.statuses)
	for _, r := range s.rows {
		// Most cuts are shared by many nodes, so each pays for a part.
		size += 32 + (len(r.terms)+len(r.set))/8
	}
	return size
}

func (l *lp) save() *snapshot {
	return &snapshot{l.root, slices.Clone(l.edges), slices.Clone(l.rows), slices.Clone(l.statuses)}
}

func (l *lp) restore(s *snapshot) {
	l.edges = slices.Clone(s.edges)
	l.rows = slices.Clone(s.rows)
	l.statuses = slices.Clone(s.statuses)
	l.stale = true
	clear(l.listed)
	clear(l.known)
	for _, c := range l.edges {
		l.listed[c.edge] = true
	}
	for _, r := range l.rows {
		l.known[r.hash] = true
	}
}

// run solves the LP under a node's states, as far as it has rows for them, and
// returns its value in the problem's costs.
func (l *lp) run(ctx context.Context, states []oracle.State) (float64, error) {
	l.prepare(states)
	value, err := l.solver.Optimize(ctx, l.onlyColumnsAdded)
	l.onlyColumnsAdded = false
	return l.offset + l.unit*value, err
}

// probe estimates what run would return, and leaves the basis as it is.
func (l *lp) probe(ctx context.Context, states []oracle.State, pivots int) (float64, error) {
	l.prepare(states)
	value, err := l.solver.Probe(ctx, pivots)
	return l.offset + l.unit*value, err
}

func (l *lp) prepare(states []oracle.State) {
	if l.stale {
		l.load(states)
	} else {
		l.impose(states)
	}
	// Another thread may just have found a tree that settles the model.
	cutoff := max(l.m.Cutoff(), l.m.Bound)
	ceiling := (cutoff + headroom*(cutoff-l.m.Bound) + l.unit - l.offset) / l.unit
	if ceiling != l.ceiling {
		l.ceiling = ceiling
		l.solver.SetCost(artificial, ceiling)
	}
}

// read fetches the solution and the basis, and returns the arcs between
// centrals that the solution uses.
func (l *lp) read() (support []separate.Arc) {
	l.solver.ReadSolution(&l.solution)
	l.readBasis()
	clear(l.value)
	for _, c := range l.edges {
		for arc := 2 * c.edge; arc <= 2*c.edge+1; arc++ {
			if l.columnOf[arc] == absent || l.solution.Columns[l.columnOf[arc]] <= separate.Zero {
				continue
			}
			value := l.solution.Columns[l.columnOf[arc]]
			l.value[c.edge] += value
			if tail, head, _ := l.ends(arc); int(head) < l.m.Graph.C {
				support = append(support, separate.Arc{U: tail, V: head, Cost: value})
			}
		}
	}
	return support
}

func (l *lp) artificialIsIn() bool { return l.solution.Columns[artificial] > 0.5 }
