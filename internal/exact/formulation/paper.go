package formulation

import (
	"context"
	"fmt"
	"math"

	"github.com/mdfmst/mdfmst/internal/exact/highs"
	"github.com/mdfmst/mdfmst/internal/exact/separate"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run/incumbent"
)

const (
	paperSlack     = 0.5       // the paper's ε
	smallestUnit   = 0x1p-1060 // leaves costs some digits among the subnormal numbers
	highsTolerance = 1e-7      // HiGHS's absolute dual feasibility tolerance
)

// SolveAsPaper runs the paper's exact method (its Sections 4.1 and 5) on the
// whole cutd model, and reports to the incumbent. Unlike the other finishers it
// takes HiGHS's bounds on trust, less a margin for HiGHS's tolerances.
func SolveAsPaper(ctx context.Context, p *problem.Problem, b *incumbent.Incumbent, library *highs.Library, extent separate.Extent) error {
	largest := max(p.MaxCost, -p.MinCost)
	unit := p.Unit.Size()
	if unit == 0 || largest > 1e9*unit {
		unit = max(largest*highsTolerance, smallestUnit)
	}
	// If the margin leaves a gap, the tree found shows which unit is fine enough.
	for range 3 {
		m, err := Whole(CutD, p, p.FirstCentral())
		if err != nil {
			return err
		}
		run := paperRun{newSession(m, library, unit), b, extent}
		err = run.solve(ctx)
		run.solver.Close()
		state := b.State()
		if err != nil || state.Proved {
			return err
		}
		unit = max(numeric.Unit{}.Tolerance(state.Upper, state.Magnitude)/(10*run.margin()), -p.MinCost/maxScaledCost, smallestUnit)
	}
	return fmt.Errorf("%w: the costs span too many orders of magnitude for a proof", highs.ErrTrouble)
}

type paperRun struct {
	*session
	incumbent *incumbent.Incumbent
	extent    separate.Extent
}

func (r paperRun) margin() float64 { return highsTolerance * float64(r.p.N+10) }

func (r paperRun) solve(ctx context.Context) error {
	r.pushAll()
	firstCut, integer := len(r.rowNames), false
	for {
		feasible, err := r.run(ctx)
		if err != nil {
			return err
		}
		if err := r.report(feasible, integer); err != nil || !feasible {
			return err
		}
		sets := r.violated(ctx, r.extent)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case len(sets) == 0 && r.integral():
			return r.offer()
		case len(sets) == 0 && integer:
			return fmt.Errorf("%w: its integer solution is fractional", highs.ErrTrouble)
		case len(sets) == 0:
			integer = true
			r.solver.MakeInteger(r.columnOf)
		case !integer:
			r.dropSlack(firstCut, paperSlack)
		}
		for _, set := range sets {
			r.AddCut(set)
		}
	}
}

func (r paperRun) report(feasible, integer bool) error {
	bound := math.Inf(1)
	switch {
	case feasible && integer:
		bound = (r.solver.DualBound() - r.margin()) * r.unit
	case feasible:
		bound = r.objective() - r.margin()*r.unit
	}
	if feasible {
		// HiGHS's sums are as wrong as their terms are large, even if those cancel.
		bound -= 4 * numeric.Roundoff * r.magnitude()
	}
	if upper := r.incumbent.State().Upper; bound > upper {
		return fmt.Errorf("%w: its bound %v lies above a tree of cost %v", highs.ErrTrouble, bound, upper)
	}
	r.incumbent.Raise(bound, nil)
	return nil
}

func (r paperRun) offer() error {
	var tree []graph.Edge
	for id, pair := range r.choice {
		if r.value(pair[0])+r.value(pair[1]) > 0.5 {
			tree = append(tree, r.g.Edges[id])
		}
	}
	if err := r.p.CheckTree(tree); err != nil {
		return fmt.Errorf("%w: its solution is no tree: %w", highs.ErrTrouble, err)
	}
	r.incumbent.Offer(tree)
	return nil
}

// magnitude returns the sum of the absolute costs in the last solution.
func (r paperRun) magnitude() (sum float64) {
	for k, v := range r.variables {
		sum += math.Abs(v.cost * r.value(int32(k)))
	}
	return sum
}
