package cutplane

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// loader hands the LP to the solver, anew after each change of shape.
//
// Cuts come in long nested chains whose neighbours share nearly all entries,
// and dense rows slow every pivot. So a cut with a similar earlier one, its
// base, is written as their difference: with a slack column σ ≥ 0 for each,
//
//	(row − base's row) − σ + base's σ = lower − base's lower.
type loader struct {
	columnOf []int32 // by arc
	slackOf  []int32 // by row: its σ, or absent for a plain inequality

	links graph.Adjacency // of the LP's edges
	terms []term

	costs           []float64
	columns, matrix linear.Vectors
	basis           linear.Basis
	entries         linear.Vectors // the cuts as plain rows
	holders         [][]int32      // by column: the rows so far with a positive entry there
	overlap         []int32        // by row, all zero between uses
	overlapping     []int32
	dense           []float64
}

// load builds the model and sets the basis that the lists hold.
func (l *lp) load(states []oracle.State) {
	l.linkEdges()
	l.listColumns(states)
	l.listEntries()
	bases := l.chooseBases()
	l.matrix.Reset()
	l.basis.Rows = l.basis.Rows[:0]
	l.listFixedRows()
	l.listCutRows(bases, states)
	l.solver.Load(l.costs, &l.columns, &l.matrix, &l.basis)
	l.stale, l.ceiling = false, 0
}

func (l *lp) addColumn(cost, upper float64, status linear.Status) int32 {
	l.costs = append(l.costs, cost)
	l.basis.Columns = append(l.basis.Columns, status)
	l.columns.Begin(0, upper)
	return int32(len(l.costs) - 1)
}

func (l *lp) listColumns(states []oracle.State) {
	l.costs, l.basis.Columns = l.costs[:0], l.basis.Columns[:0]
	l.columns.Reset()
	l.columnOf = reuse.Resized(l.columnOf, 2*len(l.m.Graph.Edges))
	for arc := range l.columnOf {
		l.columnOf[arc] = absent
	}
	statuses := l.statuses[l.firstCut():]
	l.addColumn(0, math.Inf(1), statuses[artificial])
	for i, s := range l.surpluses {
		if s.column != absent {
			l.addColumn(min(s.sign*l.m.Lambda[i]/l.unit, dearestColumn), math.Inf(1), statuses[s.column])
		}
	}
	for k := range l.edges {
		c := &l.edges[k]
		c.closed = states[c.edge] == oracle.Out
		for way, status := range c.status {
			arc := 2*c.edge + int32(way)
			if tail, head, usable := l.ends(arc); usable {
				cost := (l.m.Graph.Edges[c.edge].Cost - l.m.Lambda[tail] - l.wayIn[head]) / l.unit
				l.columnOf[arc] = l.addColumn(min(cost, dearestColumn), upperBound(c.closed), status)
			}
		}
	}
}

func upperBound(closed bool) float64 {
	if closed {
		return 0
	}
	return math.Inf(1)
}

func (l *lp) linkEdges() {
	ids := make([]int32, len(l.edges))
	for k, c := range l.edges {
		ids[k] = c.edge
	}
	l.links = adjacencyOf(l.m.Graph, ids)
}

func (l *lp) listFixedRows() {
	n := int32(l.m.Graph.N)
	for row := range int32(l.firstCut()) {
		side, v := l.side(row), row%n
		l.matrix.Begin(side, side)
		l.basis.Rows = append(l.basis.Rows, l.statuses[row])
		if side != 0 {
			l.matrix.Add(artificial, side)
		}
		if row >= n && l.surpluses[v].column != absent {
			l.matrix.Add(l.surpluses[v].column, -l.surpluses[v].sign)
		}
		for _, link := range l.links.At(v) {
			arc := arcInto(v, link)
			if row >= n {
				arc ^= 1
			}
			if column := l.columnOf[arc]; column != absent {
				l.matrix.Add(column, 1)
			}
		}
	}
}

func (l *lp) listEntries() {
	l.entries.Reset()
	add := func(arc int32, coefficient float32) {
		if column := l.columnOf[arc]; column != absent {
			l.entries.Add(column, float64(coefficient))
		}
	}
	for _, r := range l.rows {
		l.entries.Begin(r.lower, math.Inf(1))
		if r.lower != 0 {
			l.entries.Add(artificial, r.lower)
		}
		for _, t := range r.surplus {
			l.entries.Add(l.surpluses[t.index].column, float64(t.coefficient))
		}
		for _, t := range l.termsOf(r.cut) {
			if r.kind == directed {
				add(t.index, t.coefficient)
			} else if l.listed[t.index] {
				add(2*t.index, t.coefficient)
				add(2*t.index+1, t.coefficient)
			}
		}
	}
	l.entries.Start = append(l.entries.Start, int32(len(l.entries.Index)))
}

func (l *lp) entriesOf(row int32) ([]int32, []float64) {
	from, to := l.entries.Start[row], l.entries.Start[row+1]
	return l.entries.Index[from:to], l.entries.Value[from:to]
}

// chooseBases returns each row's base, or absent. It searches only for the
// rows that are new or have lost theirs.
func (l *lp) chooseBases() []int32 {
	const shortRow = 12
	bases, position := make([]int32, len(l.rows)), make(map[*cut]int32, len(l.rows))
	l.holders = slices.Grow(l.holders[:0], 2*len(l.costs))[:2*len(l.costs)]
	for k := range l.holders {
		l.holders[k] = l.holders[k][:0]
	}
	l.overlap = append(l.overlap[:0], make([]int32, len(l.rows))...)
	for k := range int32(len(l.rows)) {
		r := &l.rows[k]
		columns, values := l.entriesOf(k)
		base, present := position[r.base]
		if !present {
			base = absent
		}
		if len(columns) > shortRow {
			if !present && (r.base != nil || !r.planned) {
				base = l.mostSimilar(k)
			}
			for at, column := range columns {
				if slot := holderSlot(column, values[at]); column != artificial {
					l.holders[slot] = append(l.holders[slot], k)
				}
			}
		}
		bases[k], position[r.cut], r.base, r.planned = base, k, nil, true
		if base != absent {
			r.base = l.rows[base].cut
		}
	}
	return bases
}

func holderSlot(column int32, value float64) int32 {
	if value < 0 {
		return 2*column + 1
	}
	return 2 * column
}

// mostSimilar returns the earlier row whose subtraction saves the most entries.
func (l *lp) mostSimilar(row int32) int32 {
	// Along a chain of nested cuts the last few are the nearest, and looking at all would take quadratic time.
	const leastSaving, latestHolders = 6, 12
	columns, values := l.entriesOf(row)
	l.overlapping = l.overlapping[:0]
	for at, column := range columns {
		holders := l.holders[holderSlot(column, values[at])]
		for _, other := range holders[max(0, len(holders)-latestHolders):] {
			l.overlap[other]++
			if l.overlap[other] == 1 {
				l.overlapping = append(l.overlapping, other)
			}
		}
	}
	best, most := absent, int32(leastSaving)
	for _, other := range l.overlapping {
		if saving := 2*l.overlap[other] - (l.entries.Start[other+1] - l.entries.Start[other]); saving > most {
			best, most = other, saving
		}
		l.overlap[other] = 0
	}
	return best
}

func (l *lp) listCutRows(bases []int32, states []oracle.State) {
	l.dense = append(l.dense[:0], make([]float64, len(l.costs))...)
	l.slackOf = slices.Repeat([]int32{absent}, len(l.rows))
	for k, base := range bases {
		for _, row := range [2]int32{base, int32(k)} {
			if base != absent && l.slackOf[row] == absent {
				l.slackOf[row] = l.addColumn(0, math.Inf(1), l.rows[row].status)
			}
		}
	}
	for k, base := range bases {
		r := &l.rows[k]
		r.off = r.kind == forcing && states[r.terms[0].index] != oracle.In
		lower, upper, status := r.floor(), math.Inf(1), r.status
		if base != absent {
			lower -= l.rows[base].lower
		}
		if l.slackOf[k] != absent {
			upper, status = lower, linear.AtLower
		}
		l.matrix.Begin(lower, upper)
		l.basis.Rows = append(l.basis.Rows, status)
		l.addDifference(int32(k), base)
	}
}

// floor is a row's lower bound. A forcing row that is off cannot bind.
func (r *row) floor() float64 {
	if r.off {
		return -1
	}
	return r.lower
}

func (l *lp) addDifference(row, base int32) {
	parts := []int32{row, base}
	if base == absent {
		parts = parts[:1]
	}
	for k, part := range parts {
		sign := float64(1 - 2*k)
		columns, values := l.entriesOf(part)
		for at, column := range columns {
			l.dense[column] += sign * values[at]
		}
		if l.slackOf[part] != absent {
			l.matrix.Add(l.slackOf[part], -sign)
		}
	}
	for _, part := range parts {
		columns, _ := l.entriesOf(part)
		for _, column := range columns {
			if l.dense[column] != 0 {
				l.matrix.Add(column, l.dense[column])
				l.dense[column] = 0
			}
		}
	}
}

// impose changes the bounds of a model that is up to date otherwise.
func (l *lp) impose(states []oracle.State) {
	var columns []int32
	var upper []float64
	for k := range l.edges {
		c := &l.edges[k]
		if closed := states[c.edge] == oracle.Out; closed != c.closed {
			c.closed = closed
			for _, column := range l.columnOf[2*c.edge:][:2] {
				if column != absent {
					columns = append(columns, column)
					upper = append(upper, upperBound(closed))
				}
			}
		}
	}
	if len(columns) > 0 {
		l.solver.SetUpperBounds(columns, upper)
	}
	for k := range l.rows {
		if r := &l.rows[k]; r.kind == forcing && r.off == (states[r.terms[0].index] == oracle.In) {
			r.off = !r.off
			l.solver.SetRowLower(int32(l.firstCut()+k), r.floor())
		}
	}
}

// readBasis copies the solver's basis back into the lists.
func (l *lp) readBasis() {
	l.solver.ReadBasis(&l.basis)
	l.statuses = append(append(l.statuses[:0], l.basis.Rows[:l.firstCut()]...), l.basis.Columns[:l.firstArc]...)
	for k := range l.edges {
		c := &l.edges[k]
		for way, column := range l.columnOf[2*c.edge:][:2] {
			if column != absent {
				c.status[way] = l.basis.Columns[column]
			}
		}
	}
	for k := range l.rows {
		r := &l.rows[k]
		r.status = l.basis.Rows[l.firstCut()+k]
		if slack := l.slackOf[k]; slack != absent {
			r.status = max(r.status, l.basis.Columns[slack])
		}
		r.idle++
		if r.status == linear.AtLower {
			r.idle = 0
		}
	}
}

// dual returns the multiplier that a cut would have as a plain row.
func (l *lp) dual(row int) float64 {
	if slack := l.slackOf[row]; slack != absent {
		return l.solution.ColumnDuals[slack]
	}
	return l.solution.RowDuals[l.firstCut()+row]
}
