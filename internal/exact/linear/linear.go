// Package linear holds what the two solvers of linear programs have in common.
package linear

import "context"

// Vectors holds sparse rows or columns with their bounds.
type Vectors struct {
	Lower, Upper []float64
	Start, Index []int32
	Value        []float64
}

// Begin starts the next vector.
func (v *Vectors) Begin(lower, upper float64) {
	v.Lower = append(v.Lower, lower)
	v.Upper = append(v.Upper, upper)
	v.Start = append(v.Start, int32(len(v.Index)))
}

// Reset empties the list and keeps its memory.
func (v *Vectors) Reset() {
	*v = Vectors{v.Lower[:0], v.Upper[:0], v.Start[:0], v.Index[:0], v.Value[:0]}
}

// Add gives the last vector one more entry.
func (v *Vectors) Add(index int32, value float64) {
	v.Index = append(v.Index, index)
	v.Value = append(v.Value, value)
}

// Status is AtLower, or positive for a basic variable. A solver may keep the
// variable's pricing weight there, so that it outlives a change of shape.
type Status float32

// The statuses to start with.
const (
	AtLower Status = 0
	Basic   Status = 1
)

// Basis holds the status of each column and row.
type Basis struct{ Columns, Rows []Status }

// Solution holds the values of a run.
type Solution struct {
	Columns, ColumnDuals, Rows, RowDuals []float64
}

// Solver minimizes a program that is feasible and bounded. Each column and row
// is either fixed, or has a lower bound alone.
type Solver interface {
	// Load replaces the program. The columns give only bounds.
	Load(costs []float64, columns, rows *Vectors, basis *Basis)
	SetCost(column int32, cost float64)
	// SetUpperBounds gives the columns the range from zero to their upper bound.
	SetUpperBounds(columns []int32, upper []float64)
	// SetRowLower gives a row the range from lower to infinity.
	SetRowLower(row int32, lower float64)
	// Optimize starts from the last basis. It may be told that only columns have come since that was optimal.
	Optimize(ctx context.Context, onlyColumnsAdded bool) (value float64, err error)
	// Probe estimates the value with so many dual pivots, and then returns to the basis that it found.
	Probe(ctx context.Context, pivots int) (value float64, err error)
	ReadSolution(solution *Solution)
	ReadBasis(basis *Basis)
	// Work is a clock that repeats exactly, in very roughly microseconds.
	Work() float64
	Close()
}
