// Package local improves solutions: by kicks that chains mend, by ejection
// chains, by iterating those, and by crossover.
package local

import (
	"context"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/journal"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
)

const (
	// A kick is tried if it loses less than kickLoss, and given up once its
	// chains lose kickReach. Both are shares of the cost scale.
	kickLoss  = 0.05
	kickReach = 0.2

	// The work that a kick may take grows with what it gains at first.
	leastKickWork   = 500
	kickWorkPerGain = 25_000
	mostKickWork    = 60_000
)

// Search improves the solution that some chains hold. It is not safe for concurrent use.
type Search struct {
	*repair.Chains
	c        int32
	ejection ejection
	awake    []bool // by central: it is among those waiting for an ejection chain
	waiting  []int32
}

// New returns a search that works on the chains' tree.
func New(chains *repair.Chains) *Search {
	c := chains.Problem.C
	return &Search{Chains: chains, c: int32(c), ejection: ejection{visited: make([]bool, c)}, awake: make([]bool, c)}
}

// Span is the centrals from Lo up to Hi, around which a search works.
type Span struct{ Lo, Hi int32 }

// Improve makes one pass of local search over the edges that start in the
// span. Each step is a kick: it forces a promising edge
// into the tree, mends the degrees nearby with chains that may not undo the
// kick, and takes it all back if the cost rose. Steps that leave the cost as
// it is are kept, so that the next pass sees other moves.
func (r *Search) Improve(ctx context.Context, span Span) {

	budget := r.Budget(repair.Thorough)
	for id, e := range r.Graph.Edges {
		if r.Work > budget || id%64 == 0 && ctx.Err() != nil {
			break
		}
		if e.U < span.Lo || e.U >= span.Hi || r.Tree.Has(e.U, e.V) {
			continue
		}
		if kick, loss := r.bestSwap(e); loss < kickLoss*r.Scale[e.U] {
			work := leastKickWork + int(min(mostKickWork, kickWorkPerGain*max(0, -loss)/r.Scale[e.U]))
			r.kickAndMend(repair.Query{Kick: &kick, Reach: kickReach*r.Scale[e.U] - loss, Work: work})
		}
	}

}

// bestSwap returns the swap that brings e in for the edge of largest key on
// its cycle, and what it loses in reduced cost.
func (r *Search) bestSwap(e graph.Edge) (journal.Swap, float64) {
	key := func(u, v int32, cost float64) float64 {
		if max(u, v) >= r.c {
			return cost - r.Potential[min(u, v)]
		}
		return cost - r.Potential[u] - r.Potential[v]
	}
	best, largest, steps := journal.Swap{}, math.Inf(-1), 0
	sawAll := r.Tree.Cycle(e, func(s journal.Swap, removed float64) bool {
		if removedKey := key(s.A, s.B, removed); removedKey > largest {
			best, largest = s, removedKey
		}
		steps++
		return steps < journal.MaxWalk
	})
	if !sawAll {
		return best, math.Inf(1)
	}
	return best, key(e.U, e.V, e.Cost) - largest
}

// swapAndMend makes the query's kick, and reports whether chains could mend the degrees at its ends.
func (r *Search) swapAndMend(q repair.Query) bool {
	r.Tree.Make(*q.Kick)
	for _, v := range [4]int32{q.Kick.A, q.Kick.B, q.Kick.X, q.Kick.Y} {
		if v < r.c && r.Tree.Violation(v) > 0 {
			if _, mended := r.Carry(v, q); !mended {
				return false
			}
		}
	}
	return r.Tree.Broken() == 0
}

func (r *Search) kickAndMend(q repair.Query) {
	before := r.Tree.Cost()
	mended := r.swapAndMend(q)
	for _, v := range [4]int32{q.Kick.A, q.Kick.B, q.Kick.X, q.Kick.Y} {
		if mended && v < r.c {
			r.Settle(v, q.Work, q.Kick)
		}
	}
	r.keepUnlessWorse(before)
}

// keepUnlessWorse commits the journal if it gave a solution no dearer than before, and else takes it back.
func (r *Search) keepUnlessWorse(before float64) (kept bool) {
	kept = r.Tree.Broken() == 0 && r.Tree.Cost() <= before
	if !kept {
		r.Tree.RollBack(0)
	}
	r.Tree.Commit()
	return kept
}
