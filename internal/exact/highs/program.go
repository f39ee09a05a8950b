package highs

import (
	"context"
	"fmt"
	"math"

	"github.com/mdfmst/mdfmst/internal/exact/linear"
)

// Values of HiGHS's options, and of its basic status.
const (
	basicCode     = 1
	devex         = 1
	dualSimplex   = 1
	primalSimplex = 4
)

// program makes a Solver a linear.Solver.
type program struct {
	*Solver
	basis linear.Basis // from which probes start
	work  float64
}

// NewProgram returns a solver for a sequence of similar linear programs.
func (l *Library) NewProgram() linear.Solver {
	s := l.NewSolver()
	s.SetString("presolve", "off")
	s.SetInt("simplex_scale_strategy", 0)
	s.SetInt("simplex_dual_edge_weight_strategy", devex)
	return &program{Solver: s}
}

func (p *program) Load(costs []float64, columns, rows *linear.Vectors, basis *linear.Basis) {
	p.rows, p.cols = 0, 0
	p.check("clearModel", p.library.clearModel(p.handle))
	p.AddColumns(costs, columns)
	p.AddRows(rows)
	p.setBasis(basis)
}

func (p *program) SetCost(column int32, cost float64) {
	p.check("changeColCost", p.library.changeColCost(p.handle, int64(column), cost))
}

func (p *program) SetUpperBounds(columns []int32, upper []float64) {
	lower := make([]float64, len(columns))
	p.check("changeColsBounds", p.library.changeColsBounds(p.handle, int64(len(columns)), p.library.ints(columns), first(lower), first(upper)))
}

func (p *program) SetRowLower(row int32, lower float64) {
	p.check("changeRowBounds", p.library.changeRowBounds(p.handle, int64(row), lower, math.Inf(1)))
}

func (p *program) Optimize(ctx context.Context, onlyColumnsAdded bool) (float64, error) {
	if onlyColumnsAdded {
		return p.pivot(ctx, primalSimplex, math.MaxInt32)
	}
	return p.pivot(ctx, dualSimplex, math.MaxInt32)
}

func (p *program) Probe(ctx context.Context, pivots int) (float64, error) {
	p.ReadBasis(&p.basis)
	defer p.setBasis(&p.basis)
	return p.pivot(ctx, dualSimplex, pivots)
}

func (p *program) pivot(ctx context.Context, strategy, limit int) (float64, error) {
	p.SetInt("simplex_strategy", strategy)
	p.SetInt("simplex_iteration_limit", limit)
	before := p.iterations
	outcome, err := p.Run(ctx)
	p.work += 100 + float64(p.rows)*(0.4+0.015*float64(p.iterations-before))
	if err == nil && outcome == Infeasible {
		err = fmt.Errorf("%w: a feasible LP was called infeasible", ErrTrouble)
	}
	return p.Objective(), err
}

func (p *program) Work() float64 { return p.work }

func (p *program) ReadBasis(basis *linear.Basis) {
	l := p.library
	columns, rows := make([]int32, p.cols), make([]int32, p.rows)
	rawColumns, rawRows := l.ints(columns), l.ints(rows)
	p.check("getBasis", l.getBasis(p.handle, rawColumns, rawRows))
	l.readInts(rawColumns, columns)
	l.readInts(rawRows, rows)
	basis.Columns, basis.Rows = toStatuses(columns), toStatuses(rows)
}

func (p *program) setBasis(basis *linear.Basis) {
	p.check("setBasis", p.library.setBasis(p.handle, p.library.ints(toCodes(basis.Columns)), p.library.ints(toCodes(basis.Rows))))
}

func toStatuses(codes []int32) []linear.Status {
	statuses := make([]linear.Status, len(codes))
	for k, code := range codes {
		if code == basicCode {
			statuses[k] = linear.Basic
		}
	}
	return statuses
}

func toCodes(statuses []linear.Status) []int32 {
	codes := make([]int32, len(statuses))
	for k, status := range statuses {
		if status != linear.AtLower {
			codes[k] = basicCode
		}
	}
	return codes
}
