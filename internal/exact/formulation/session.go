package formulation

import (
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/highs"
	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/exact/separate"
)

// maxScaledCost stays below what HiGHS takes for infinite. Lowering a cost to
// it keeps every bound valid.
const maxScaledCost = 1e15

// session keeps a model and HiGHS in step. HiGHS has all of the rows, and may
// lack variables that are zero.
type session struct {
	*Model
	solver   *highs.Solver
	unit     float64 // HiGHS sees costs divided by this
	columnOf []int32
	solution linear.Solution
}

func newSession(m *Model, library *highs.Library, unit float64) *session {
	return &session{Model: m, solver: library.NewSolver(), unit: unit, columnOf: slices.Repeat([]int32{absent}, len(m.variables))}
}

// pushRows hands over the rows that are new.
func (s *session) pushRows() {
	var rows linear.Vectors
	for row, _ := s.solver.Size(); row < len(s.rowNames); row++ {
		rows.Begin(s.rows.Lower[row], s.rows.Upper[row])
		variables, coefficients := s.entries(row)
		for k, v := range variables {
			if s.columnOf[v] != absent {
				rows.Add(s.columnOf[v], coefficients[k])
			}
		}
	}
	if len(rows.Lower) > 0 {
		s.solver.AddRows(&rows)
	}
}

// pushVariables hands over the wanted variables that are new, and counts them.
func (s *session) pushVariables(wanted func(variable int32) bool) int {
	s.pushRows()
	_, first := s.solver.Size()
	var added []int32
	for v, column := range s.columnOf {
		if column == absent && wanted(int32(v)) {
			s.columnOf[v] = int32(first + len(added))
			added = append(added, int32(v))
		}
	}
	if len(added) == 0 {
		return 0
	}
	entries := s.columns(func(v int32) bool { return int(s.columnOf[v]) >= first })
	var columns linear.Vectors
	costs := make([]float64, len(added))
	for k, v := range added {
		costs[k] = s.scaledCost(v)
		columns.Begin(s.variables[v].lower, s.variables[v].upper)
		for _, e := range entries[v] {
			columns.Add(e.row, e.coefficient)
		}
	}
	s.solver.AddColumns(costs, &columns)
	return len(added)
}

func (s *session) pushAll() int { return s.pushVariables(func(int32) bool { return true }) }

func (s *session) scaledCost(v int32) float64 { return min(s.variables[v].cost/s.unit, maxScaledCost) }

// run solves the model, and reports whether it is feasible.
func (s *session) run(ctx context.Context) (bool, error) {
	s.pushRows()
	outcome, err := s.solver.Run(ctx)
	if err != nil || outcome != highs.Optimal {
		return false, err
	}
	s.solver.ReadSolution(&s.solution)
	return true, nil
}

func (s *session) value(variable int32) float64 {
	if variable == absent || s.columnOf[variable] == absent {
		return 0
	}
	return s.solution.Columns[s.columnOf[variable]]
}

// objective returns the solution's cost, unscaled.
func (s *session) objective() float64 { return s.solver.Objective() * s.unit }

// violated separates the model's own family of cuts.
func (s *session) violated(ctx context.Context, extent separate.Extent) [][]int32 {
	var support []separate.Arc
	for id, e := range s.g.Edges[:s.g.Backbone()] {
		for w, arc := range [2]separate.Arc{{U: e.U, V: e.V}, {U: e.V, V: e.U}} {
			arc.Cost = s.value(s.choice[id][w])
			if arc.Cost > separate.Zero {
				support = append(support, arc)
			}
		}
	}
	switch s.kind {
	case SEC:
		return separate.Subtours(ctx, s.g.C, support)
	case CutD:
		return separate.DirectedCuts(ctx, s.g.C, s.root, support, extent)
	default:
		return nil
	}
}

// integral reports whether every edge is in or out.
func (s *session) integral() bool {
	return !slices.ContainsFunc(s.choice, func(pair [2]int32) bool {
		value := s.value(pair[0]) + s.value(pair[1])
		return math.Abs(value-math.Round(value)) > separate.Violation
	})
}

// price hands over the variables of negative reduced cost, and counts them.
func (s *session) price() int {
	const tolerance = 1e-9
	reduced := make([]float64, len(s.variables))
	for row, dual := range s.solution.RowDuals {
		if dual != 0 {
			variables, coefficients := s.entries(row)
			for k, v := range variables {
				reduced[v] -= dual * coefficients[k]
			}
		}
	}
	return s.pushVariables(func(v int32) bool { return s.scaledCost(v)+reduced[v] < -tolerance })
}

// dropSlack removes the cuts, from row first on, whose slack is above the limit.
func (s *session) dropSlack(first int, limit float64) {
	var dropped []int32
	old, names := *s.Model, s.rowNames
	s.rows = linear.Vectors{
		Lower: old.rows.Lower[:first], Upper: old.rows.Upper[:first], Start: slices.Clone(old.rows.Start[:first]),
		Index: old.rows.Index, Value: old.rows.Value,
	}
	if first < len(names) {
		s.rows.Index = s.rows.Index[:old.rows.Start[first]]
		s.rows.Value = s.rows.Value[:old.rows.Start[first]]
	}
	// Kept rows only move down, so they can be copied in place.
	s.rowNames = names[:first]
	for row := first; row < len(names); row++ {
		if s.solution.Rows[row]-old.rows.Lower[row] > limit {
			dropped = append(dropped, int32(row))
			continue
		}
		variables, coefficients := old.entries(row)
		s.beginRow(names[row], old.rows.Lower[row], old.rows.Upper[row])
		s.rows.Index = append(s.rows.Index, variables...)
		s.rows.Value = append(s.rows.Value, coefficients...)
	}
	if len(dropped) > 0 {
		s.solver.DeleteRows(dropped)
	}
}
