// Package incumbent holds what all parts of a run share: the best tree, the best
// bound, and the decision to stop.
package incumbent

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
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
	// Proved means that Tree is optimal or, if nil, that there is no solution.
	Proved bool
	// Fault is a contradiction that only a bug can cause. It voids the proof.
	Fault error
	Nodes int64
}

// Incumbent is safe for concurrent use.
type Incumbent struct {
	p       *problem.Problem
	gap     float64
	stop    context.CancelCauseFunc
	changed func()

	cutoff atomic.Uint64
	nodes  atomic.Int64
	mutex  sync.Mutex
	state  State
}

// New returns an incumbent, and a context that ends once the answer is proven or
// the relative gap is at most gap. After each improvement the incumbent calls
// changed, which may be nil, from the goroutine that made it.
func New(ctx context.Context, p *problem.Problem, gap float64, changed func()) (context.Context, *Incumbent) {
	ctx, stop := context.WithCancelCause(ctx)
	least, most := p.CostRange()
	b := &Incumbent{p: p, gap: gap, stop: stop, changed: changed}
	b.state = State{Upper: math.Inf(1), Lower: p.Unit.RoundUp(least), Lagrangian: math.Inf(-1)}
	b.cutoff.Store(math.Float64bits(most))
	return ctx, b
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

// CountNode records one more node of a search.
func (b *Incumbent) CountNode() { b.nodes.Add(1) }

// Offer takes ownership of a solution, and keeps it if it is the best so far.
func (b *Incumbent) Offer(tree []graph.Edge) bool {
	cost, magnitude := b.p.Unit.Total(tree)
	if cost >= b.State().Upper {
		return false
	}
	err := b.p.CheckTree(tree)
	return b.update(func(s *State) bool {
		if err == nil && cost < s.Lower-numeric.RelativeTolerance*magnitude {
			err = fmt.Errorf("it costs %v, below the proven bound %v", cost, s.Lower)
		}
		if err != nil {
			s.Fault = fmt.Errorf("internal error: a tree failed its check: %w", err)
			return true
		}
		if cost >= s.Upper {
			return false
		}
		s.Tree, s.Upper, s.Magnitude = tree, cost, magnitude
		b.cutoff.Store(math.Float64bits(min(b.p.Unit.Cutoff(cost, magnitude), b.Cutoff())))
		return true
	})
}

// Certify records a Lagrangian bound for the whole graph with its multipliers.
func (b *Incumbent) Certify(bound float64, multipliers []float64) {
	b.update(func(s *State) bool {
		if bound <= s.Lagrangian {
			return false
		}
		if bound > s.Upper+numeric.RelativeTolerance*s.Magnitude {
			s.Fault = fmt.Errorf("internal error: bound %v lies above a tree of cost %v", bound, s.Upper)
		}
		s.Lagrangian, s.Multipliers = bound, multipliers
		s.Lower = max(s.Lower, b.p.Unit.RoundUp(bound))
		return true
	})
}

// Raise records that no solution costs less than bound.
func (b *Incumbent) Raise(bound float64) {
	b.update(func(s *State) bool {
		bound = b.p.Unit.RoundUp(bound)
		if bound <= s.Lower {
			return false
		}
		s.Lower = bound
		return true
	})
}

// Exclude records that every solution of cost at most cutoff has been offered
// or is no better than one that was.
func (b *Incumbent) Exclude(cutoff float64) {
	above := math.Nextafter(min(cutoff, b.Cutoff()), math.Inf(1))
	b.Raise(above)
}

func (b *Incumbent) update(change func(*State) bool) bool {
	b.mutex.Lock()
	s := &b.state
	improved := change(s)
	if s.Lower > b.Cutoff() || s.Lower >= s.Upper {
		s.Proved = true
		if s.Tree != nil && (s.Lower > s.Upper || b.p.Unit.Resolves(s.Magnitude)) {
			s.Lower = s.Upper
		}
	}
	switch {
	case s.Fault != nil:
		b.stop(s.Fault)
	case s.Proved:
		b.stop(ErrProved)
	case s.Tree != nil && Gap(s.Lower+b.p.Offset, s.Upper+b.p.Offset) <= b.gap && b.gap > 0:
		b.stop(ErrGapReached)
	}
	b.mutex.Unlock()
	if improved && b.changed != nil {
		b.changed()
	}
	return improved
}

// Gap returns the distance between two bounds, as a share of the one that is
// larger in size. For costs that are not negative, that is the upper one.
func Gap(lower, upper float64) float64 {
	if lower >= upper {
		return 0
	}
	return (upper - lower) / max(math.Abs(upper), math.Abs(lower))
}
