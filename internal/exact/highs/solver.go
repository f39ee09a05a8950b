package highs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// ErrTrouble reports that HiGHS failed or could not vouch for its answer.
var ErrTrouble = errors.New("HiGHS reported an error or numerical trouble")

// Outcome is how a run ended.
type Outcome int

// The outcomes.
const (
	Optimal Outcome = iota
	Infeasible
	IterationLimit
)

// Values from HiGHS's C header.
const (
	statusError           = -1
	modelOptimal          = 7
	modelInfeasible       = 8
	modelInfeasibleOrOpen = 9
	modelTimeLimit        = 13
	modelIterationLimit   = 14
	callbackSimplex       = 1
	callbackInteriorPoint = 2
	callbackMIP           = 6
)

// Solver holds one model. HiGHS ties its scheduler to a thread, so the
// goroutine that made a solver must be the one to use and close it.
//
// The first failed call is remembered, and Run reports it.
type Solver struct {
	iterations int // of the simplex method, in all runs
	library    *Library
	handle     uintptr
	rows, cols int
	stop       *atomic.Int32
	pinner     runtime.Pinner
	err        error
}

// NewSolver returns a silent, single-threaded solver with an empty model.
func (l *Library) NewSolver() *Solver {
	runtime.LockOSThread()
	s := &Solver{library: l, handle: l.create(), stop: new(atomic.Int32)}
	s.pinner.Pin(s.stop)
	s.check("output_flag", l.setBoolOption(s.handle, "output_flag", 0))
	s.SetInt("threads", 1)
	s.SetFloat("mip_rel_gap", 0)
	s.SetFloat("mip_abs_gap", 0)
	s.check("setCallback", l.setCallback(s.handle, interruptCallback(), pointer(s.stop)))
	for _, kind := range []int64{callbackSimplex, callbackInteriorPoint, callbackMIP} {
		s.check("startCallback", l.startCallback(s.handle, kind))
	}
	return s
}

// Close frees the model and the thread.
func (s *Solver) Close() {
	s.library.destroy(s.handle)
	s.library.resetGlobalScheduler(1)
	s.pinner.Unpin()
	runtime.UnlockOSThread()
}

func (s *Solver) check(call string, status int32) {
	if status == statusError && s.err == nil {
		s.err = fmt.Errorf("%w: %s failed", ErrTrouble, call)
	}
}

// SetInt sets an integer option.
func (s *Solver) SetInt(name string, value int) {
	s.check(name, s.library.setIntOption(s.handle, name, int64(value)))
}

// SetFloat sets a real option.
func (s *Solver) SetFloat(name string, value float64) {
	s.check(name, s.library.setDoubleOption(s.handle, name, value))
}

// SetString sets a text option.
func (s *Solver) SetString(name, value string) {
	s.check(name, s.library.setStringOption(s.handle, name, value))
}

// Size returns the numbers of rows and columns.
func (s *Solver) Size() (rows, cols int) { return s.rows, s.cols }

// AddColumns appends columns.
func (s *Solver) AddColumns(costs []float64, v *linear.Vectors) {
	l := s.library
	s.cols += len(costs)
	s.check("addCols", l.addCols(s.handle, int64(len(costs)), first(costs), first(v.Lower), first(v.Upper),
		int64(len(v.Index)), l.ints(v.Start), l.ints(v.Index), first(v.Value)))
}

// AddRows appends rows.
func (s *Solver) AddRows(v *linear.Vectors) {
	l := s.library
	s.rows += len(v.Lower)
	s.check("addRows", l.addRows(s.handle, int64(len(v.Lower)), first(v.Lower), first(v.Upper),
		int64(len(v.Index)), l.ints(v.Start), l.ints(v.Index), first(v.Value)))
}

// DeleteRows removes rows, given in rising order. Later rows move down.
func (s *Solver) DeleteRows(rows []int32) {
	s.rows -= len(rows)
	s.check("deleteRows", s.library.deleteRows(s.handle, int64(len(rows)), s.library.ints(rows)))
}

// MakeInteger turns the columns into integer variables.
func (s *Solver) MakeInteger(cols []int32) {
	ones := make([]int32, len(cols))
	for k := range ones {
		ones[k] = 1
	}
	s.check("changeColsIntegrality", s.library.changeIntegrality(s.handle, int64(len(cols)), s.library.ints(cols), s.library.ints(ones)))
}

// Run solves the model, from the last basis if there is one. When that fails
// it tries once more from scratch.
func (s *Solver) Run(ctx context.Context) (Outcome, error) {
	s.stop.Store(0)
	defer context.AfterFunc(ctx, func() { s.stop.Store(1) })()
	l, status := s.library, int32(0)
	for attempt := 0; attempt < 2 && s.err == nil && ctx.Err() == nil; attempt++ {
		// Presolve calls no callback, and heeds only this limit, whose clock counts all runs.
		deadline, limited := ctx.Deadline()
		if limited {
			s.SetFloat("time_limit", l.getRunTime(s.handle)+max(0, time.Until(deadline).Seconds()))
		}
		failed := l.run(s.handle) == statusError
		var iterations int64
		l.getIntInfo(s.handle, "simplex_iteration_count", &iterations)
		s.iterations += max(0, int(int32(iterations)))
		status = l.getModelStatus(s.handle)
		switch {
		case status == modelTimeLimit && limited:
			<-ctx.Done()
		case failed:
		case status == modelOptimal:
			return Optimal, nil
		case status == modelInfeasible || status == modelInfeasibleOrOpen:
			return Infeasible, nil
		case status == modelIterationLimit:
			return IterationLimit, nil
		}
		s.check("clearSolver", l.clearSolver(s.handle))
	}
	if s.err != nil {
		return 0, s.err
	}
	if ctx.Err() != nil {
		return 0, ctx.Err()
	}
	return 0, fmt.Errorf("%w: model status %d", ErrTrouble, status)
}

// Objective returns the value of the last run's solution.
func (s *Solver) Objective() float64 { return s.library.getObjectiveValue(s.handle) }

// DualBound returns the lower bound of the last MIP run.
func (s *Solver) DualBound() float64 {
	bound := math.Inf(-1)
	s.check("getDoubleInfoValue", s.library.getDoubleInfo(s.handle, "mip_dual_bound", &bound))
	return bound
}

// ReadSolution fills solution from the last run.
func (s *Solver) ReadSolution(solution *linear.Solution) {
	solution.Columns = reuse.Zeroed(solution.Columns, s.cols)
	solution.ColumnDuals = reuse.Zeroed(solution.ColumnDuals, s.cols)
	solution.Rows = reuse.Zeroed(solution.Rows, s.rows)
	solution.RowDuals = reuse.Zeroed(solution.RowDuals, s.rows)
	s.check("getSolution", s.library.getSolution(s.handle,
		first(solution.Columns), first(solution.ColumnDuals), first(solution.Rows), first(solution.RowDuals)))
}
