// Package simplex solves the cutting-plane search's linear programs in pure Go,
// by the dual simplex method. It is made for many short runs on sparse programs
// with small whole coefficients, so it neither scales nor presolves.
//
// Nothing rests on its accuracy: the search certifies every bound itself.
package simplex

import (
	"errors"
	"math"

	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// ErrTrouble reports that the method lost its way in rounding error.
var ErrTrouble = errors.New("the simplex method ran into numerical trouble")

// matrix is [A, −I]: after the columns, each row has a variable that is its value.
type matrix struct {
	rows, columns lists
}

func (m *matrix) logical(row int32) int32 { return int32(len(m.columns.spans)-len(m.rows.spans)) + row }

// Solver implements linear.Solver. It is not safe for concurrent use.
type Solver struct {
	matrix     matrix
	inverse    inverse
	factorizer factorizer
	factored   bool

	// These are by variable.
	costs, lower []float64
	fixed, basic []bool
	working      []float64 // the costs, perturbed and shifted
	reduced      []float64
	// A variable whose reduced cost is negative is held at a box above its lower
	// bound until it enters, which makes every basis dual feasible.
	box     []float64
	way     []float64 // in which a variable can move: 1, -1 from a box, or 0
	weights []float64 // as of the last factorization

	slots      []slot   // by place
	infeasible []uint64 // marks at least the places that are
	cursor     int      // in infeasible

	row, column               vector // a row of B⁻¹, and B⁻¹ times an entering column
	rowEntries, columnEntries []entry
	rowDensity, columnDensity density
	pricer                    pricer
	candidates                []entry
	saved                     checkpoint
}

// slot is a basic variable.
type slot struct {
	excess float64 // over its lower bound
	room   float64 // 0 or +Inf
	weight float64 // of dual steepest edge: the squared length of its row of B⁻¹
}

// New returns a solver with an empty program.
func New() *Solver {
	s := &Solver{}
	s.factorizer = factorizer{inverse: &s.inverse, matrix: &s.matrix}
	return s
}

// Load implements linear.Solver.
func (s *Solver) Load(costs []float64, columns, rows *linear.Vectors, basis *linear.Basis) {
	n, m := len(costs), len(rows.Lower)
	byRow := &s.matrix.rows
	byRow.reset()
	for i, from := range rows.Start {
		to := len(rows.Index)
		if i+1 < m {
			to = int(rows.Start[i+1])
		}
		for k := int(from); k < to; k++ {
			byRow.add(rows.Index[k], rows.Value[k])
		}
		byRow.add(int32(n+i), -1)
		byRow.seal()
	}
	s.matrix.columns.transpose(byRow, n+m)
	s.costs = append(append(s.costs[:0], costs...), make([]float64, m)...)
	s.lower = append(append(s.lower[:0], columns.Lower...), rows.Lower...)
	s.fixed, s.basic, s.weights = s.fixed[:0], s.basic[:0], s.weights[:0]
	s.addVariables(columns, basis.Columns)
	s.addVariables(rows, basis.Rows)
	s.box = reuse.Zeroed(s.box, n+m)
	s.way = reuse.Zeroed(s.way, n+m)
	s.reduced = reuse.Zeroed(s.reduced, n+m)
	s.row.resize(m + mostUpdates(m))
	s.column.resize(m + mostUpdates(m))
	s.pricer.sums.resize(n + m)
	s.slots, s.factored = s.slots[:0], false
	s.inverse.work += 4 * len(byRow.entries)
}

func (s *Solver) addVariables(v *linear.Vectors, statuses []linear.Status) {
	for j, status := range statuses {
		s.fixed = append(s.fixed, v.Lower[j] == v.Upper[j])
		s.basic = append(s.basic, status != linear.AtLower)
		s.weights = append(s.weights, float64(status))
	}
}

// SetCost implements linear.Solver.
func (s *Solver) SetCost(column int32, cost float64) { s.costs[column] = cost }

// SetUpperBounds implements linear.Solver.
func (s *Solver) SetUpperBounds(columns []int32, upper []float64) {
	for k, j := range columns {
		s.fixed[j] = upper[k] == 0
	}
}

// SetRowLower implements linear.Solver.
func (s *Solver) SetRowLower(row int32, lower float64) { s.lower[s.matrix.logical(row)] = lower }

// values returns the value of each variable.
func (s *Solver) values(into []float64) []float64 {
	into = append(into[:0], s.lower...)
	for j, box := range s.box {
		into[j] += box
	}
	for place, j := range s.inverse.variable {
		if s.inverse.pivots[place] != 0 {
			into[j] += s.slots[place].excess
		}
	}
	return into
}

func (s *Solver) objective() (value float64) {
	for j, cost := range s.costs {
		value += cost * (s.lower[j] + s.box[j])
	}
	for place, j := range s.inverse.variable {
		if s.inverse.pivots[place] != 0 {
			value += s.costs[j] * s.slots[place].excess
		}
	}
	return value
}

// ReadSolution implements linear.Solver.
func (s *Solver) ReadSolution(solution *linear.Solution) {
	n := s.matrix.logical(0)
	values := s.values(solution.Columns)
	duals := append(solution.ColumnDuals[:0], s.reduced...)
	*solution = linear.Solution{Columns: values[:n], Rows: values[n:], ColumnDuals: duals[:n], RowDuals: duals[n:]}
}

// ReadBasis implements linear.Solver.
func (s *Solver) ReadBasis(basis *linear.Basis) {
	statuses := reuse.Zeroed(basis.Columns, len(s.basic))
	for place, j := range s.inverse.variable {
		if s.inverse.pivots[place] != 0 {
			statuses[j] = linear.Status(max(leastWeight, s.slots[place].weight))
		}
	}
	n := s.matrix.logical(0)
	basis.Columns = statuses[:n]
	basis.Rows = append(basis.Rows[:0], statuses[n:]...)
}

// entriesPerMicro turns the entries that were visited into time.
const entriesPerMicro = 500

// Work implements linear.Solver.
func (s *Solver) Work() float64 { return float64(s.inverse.work) / entriesPerMicro }

// Close implements linear.Solver.
func (s *Solver) Close() {}

// refactor inverts the basis anew. The values and reduced costs are then out of date.
func (s *Solver) refactor() {
	for place, slot := range s.slots {
		s.weights[s.inverse.variable[place]] = slot.weight
	}
	s.factorizer.factor(s.basic)
	s.slots = s.slots[:0]
	for _, j := range s.inverse.variable {
		s.box[j] = 0
		if s.weights[j] == 0 {
			s.weights[j] = 1
		}
		s.slots = append(s.slots, slot{weight: s.weights[j]})
	}
	s.factored, s.pricer.entries = true, s.pricer.entries[:0]
	s.inverse.work += 3 * len(s.matrix.rows.entries)
}

// computeReduced sets the reduced costs from the working costs.
func (s *Solver) computeReduced() {
	f := &s.inverse
	for place, j := range f.variable {
		if f.pivots[place] != 0 {
			s.row.add(int32(place), s.working[j])
		}
	}
	f.backward(&s.row, true, false)
	reduced, duals := s.reduced, s.row.value
	copy(reduced, s.working)
	for _, e := range s.matrix.rows.entries {
		reduced[e.index] -= duals[f.placeOf[e.list]] * e.value
	}
	s.row.clear()
	f.work += len(s.matrix.rows.entries)
}

// computeValues sets the basic variables from the others.
func (s *Solver) computeValues() {
	f := &s.inverse
	for j, lower := range s.lower {
		if value := lower + s.box[j]; value != 0 {
			s.scatterColumn(int32(j), -value)
		}
	}
	f.forward(&s.column, true, false)
	s.infeasible = reuse.Zeroed(s.infeasible, len(s.column.marks))
	for place, j := range f.variable {
		slot := &s.slots[place]
		slot.excess, slot.room = s.column.value[place], s.roomOf(j)
		if slot.violation() > primalTolerance {
			s.infeasible[place>>6] |= 1 << (place & 63)
		}
	}
	s.column.clear()
	f.work += 2 * len(s.lower)
}

func (s *Solver) roomOf(j int32) float64 {
	if s.fixed[j] {
		return 0
	}
	return math.Inf(1)
}

func (s *slot) violation() float64 {
	if s.excess > s.room {
		return s.excess
	}
	return -s.excess
}

func (s *Solver) scatterColumn(j int32, factor float64) {
	for _, e := range s.matrix.columns.at(j) {
		s.column.add(s.inverse.placeOf[e.index], factor*e.value)
	}
}
