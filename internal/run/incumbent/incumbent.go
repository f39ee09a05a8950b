// Package incumbent holds what all parts of a run share: the best tree, the best
// bound, and the decision to stop.
package incumbent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// The causes with which an incumbent ends its context.
var (
	ErrProved     = errors.New("the answer is proven")
	ErrGapReached = errors.New("the gap is as small as asked")
)

// State is a consistent view of an incumbent. Its slices never change.
type State struct {
	Tree      []graph.Edge // nil until one is found
	Upper     float64      // +Inf until then
	Magnitude float64      // the sum of the tree's absolute costs
	Lower     float64
	// Lagrangian is the certified bound that Multipliers give, or -Inf.
	Lagrangian  float64
	Multipliers []float64
	// Evidence is the record that shows Lower, or nil if that needs none or
	// none was kept.
	Evidence *proof.Record
	// Proved means that Tree is optimal or, if nil, that there is no solution.
	Proved bool
	// Fault is a contradiction that only a bug can cause. It voids the proof.
	Fault error
	Nodes int64
}

// Incumbent is safe for concurrent use.
type Incumbent struct {
	goal problem.Goal
	unit numeric.Unit
	gap  float64
	// unseen is the part of every solution's cost that the bounds here leave out.
	unseen  float64
	enough  float64 // a bound that ends the run
	stop    context.CancelCauseFunc
	changed func()
	whole   *Incumbent

	cutoff atomic.Uint64
	nodes  atomic.Int64
	mutex  sync.Mutex
	state  State
}

// New returns an incumbent, and a context that ends once the answer is proven or
// the relative gap is at most gap. After each improvement the incumbent calls
// changed, which may be nil, from the goroutine that made it.
func New(ctx context.Context, goal problem.Goal, gap float64, changed func()) (context.Context, *Incumbent) {
	ctx, stop := context.WithCancelCause(ctx)
	least, most := goal.CostRange()
	b := &Incumbent{goal: goal, unit: goal.ValueUnit(), unseen: goal.Unseen(), gap: gap, stop: stop, changed: changed, enough: math.Inf(1)}
	b.state = State{Upper: math.Inf(1), Lower: b.unit.RoundUp(least), Lagrangian: math.Inf(-1)}
	b.cutoff.Store(math.Float64bits(most))
	return ctx, b
}

// StopAt makes a bound that reaches a value end the run, as the gap does. It must be called before any work.
func (b *Incumbent) StopAt(bound float64) { b.enough = bound }

// Accept records that the bound lies within the tolerance of the best tree, although not above the cutoff.
func (b *Incumbent) Accept() {
	b.update(func(s *State) bool {
		s.Proved = true
		return true
	})
}

// Close releases the incumbent's context.
func (b *Incumbent) Close() { b.stop(nil) }

// State returns the current view.
func (b *Incumbent) State() State {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	state := b.state
	state.Nodes = b.nodes.Load()
	return state
}

// Cutoff returns the greatest cost that a tree better than the best can have.
func (b *Incumbent) Cutoff() float64 { return math.Float64frombits(b.cutoff.Load()) }

// Goal returns about the least bound at which the gap is as small as asked, or +Inf.
func (b *Incumbent) Goal() float64 {
	upper := b.State().Upper
	if b.gap == 0 || math.IsInf(upper, 1) {
		return math.Inf(1)
	}
	return upper - b.gap*math.Abs(upper+b.unseen)
}

// CountNode records one more node of a search.
func (b *Incumbent) CountNode() {
	b.nodes.Add(1)
	if b.whole != nil {
		b.whole.CountNode()
	}
}

// CountIn makes the nodes count in the run of which this is a part. It must be called before any work.
func (b *Incumbent) CountIn(whole *Incumbent) { b.whole = whole }

// Stop ends the run for some cause.
func (b *Incumbent) Stop(cause error) { b.stop(cause) }

// Offer takes ownership of a solution, and keeps it if it is the best so far.
func (b *Incumbent) Offer(tree []graph.Edge) bool {
	cost, magnitude := b.goal.Value(tree)
	if cost >= b.State().Upper {
		return false
	}
	err := b.goal.CheckTree(tree)
	return b.update(func(s *State) bool {
		if err == nil && s.Lower > cost+blur(cost) {
			err = fmt.Errorf("it costs %v, below the proven bound %v", cost, s.Lower)
		}
		if err != nil {
			s.Fault = fmt.Errorf("internal error: a tree failed its check: %w", err)
			return true
		}
		// What was pruned must stay pruned, so the cutoff may not rise. It would
		// for a tree that is cheaper by a hair and has a smaller tolerance.
		cutoff := b.unit.Cutoff(cost, magnitude)
		if cost >= s.Upper || cutoff > b.Cutoff() {
			return false
		}
		s.Tree, s.Upper, s.Magnitude = tree, cost, magnitude
		b.cutoff.Store(math.Float64bits(cutoff))
		return true
	})
}

// blur is how far a bound may lie above a tree's cost because each of them was
// rounded to a float64.
func blur(cost float64) float64 { return 8 * numeric.Roundoff * math.Abs(cost) }

// RaiseLagrangian records a Lagrangian bound for the whole graph, with its
// multipliers and the oracle's tree for them.
func (b *Incumbent) RaiseLagrangian(bound float64, multipliers []float64, tree []graph.Edge) {
	b.update(func(s *State) bool {
		if bound <= s.Lagrangian {
			return false
		}
		b.raise(bound, proof.NewRecord(tree, multipliers))
		if bound > s.Upper+blur(s.Upper) {
			s.Fault = fmt.Errorf("internal error: bound %v lies above a tree of cost %v", bound, s.Upper)
		}
		if s.Fault == nil {
			s.Lagrangian, s.Multipliers = bound, multipliers
		}
		return true
	})
}

// Raise records that no solution costs less than bound. The evidence may be nil.
func (b *Incumbent) Raise(bound float64, evidence *proof.Record) {
	b.update(func(*State) bool { return b.raise(bound, evidence) })
}

func (b *Incumbent) raise(bound float64, evidence *proof.Record) bool {
	s := &b.state
	bound = b.unit.RoundUp(bound)
	switch {
	case math.IsNaN(bound):
		s.Fault = errors.New("internal error: a bound is not a number")
	case bound <= s.Lower:
		return false
	default:
		s.Lower, s.Evidence = bound, evidence
	}
	return true
}

// Exclude records that every solution of cost at most cutoff has been offered
// or is no better than one that was.
func (b *Incumbent) Exclude(cutoff float64, evidence *proof.Record) {
	b.Raise(math.Nextafter(min(cutoff, b.Cutoff()), math.Inf(1)), evidence)
}

// Fail records an internal error, which voids any proof and ends the run.
func (b *Incumbent) Fail(fault error) {
	b.update(func(s *State) bool {
		s.Fault = cmp.Or(s.Fault, fault)
		return true
	})
}

func (b *Incumbent) update(change func(*State) bool) bool {
	b.mutex.Lock()
	s := &b.state
	improved := change(s)
	if s.Lower > b.Cutoff() || s.Lower >= s.Upper {
		s.Proved = true
		if s.Tree != nil && (s.Lower > s.Upper || b.unit.Resolves(s.Upper)) {
			s.Lower = s.Upper
		}
	}
	switch {
	case s.Fault != nil:
		b.stop(s.Fault)
	case s.Proved:
		b.stop(ErrProved)
	case s.Tree != nil && numeric.Gap(s.Lower+b.unseen, s.Upper+b.unseen) <= b.gap && b.gap > 0, s.Lower >= b.enough:
		b.stop(ErrGapReached)
	}
	b.mutex.Unlock()
	if improved && b.changed != nil {
		b.changed()
	}
	return improved
}
