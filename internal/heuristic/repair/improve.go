package repair

import (
	"context"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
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

// Improve makes one pass of local search over the edges that start in the
// span. Each step is a kick: it forces a promising edge
// into the tree, mends the degrees nearby with chains that may not undo the
// kick, and takes it all back if the cost rose. Steps that leave the cost as
// it is are kept, so that the next pass sees other moves.
func (r *Repairer) Improve(ctx context.Context, span Span) {
	r.kicking = true
	defer func() { r.kicking = false }()
	budget := r.budget(fullPatience)
	for id, e := range r.graph.Edges {
		if r.Work > budget || id%64 == 0 && ctx.Err() != nil {
			break
		}
		if e.U < span.Lo || e.U >= span.Hi || r.has(e.U, e.V) {
			continue
		}
		if kick, loss := r.bestSwap(e); loss < kickLoss*r.scale[e.U] {
			r.kickAndMend(kick, kickReach*r.scale[e.U]-loss, leastKickWork+int(min(mostKickWork, kickWorkPerGain*max(0, -loss)/r.scale[e.U])))
		}
	}

}

// bestSwap returns the swap that brings e in for the edge of largest key on
// its cycle, and what it loses in reduced cost.
func (r *Repairer) bestSwap(e graph.Edge) (swap, float64) {
	if e.V >= r.c {
		n := r.nodes[e.V]
		return swap{e.V, n.parent, e.V, e.U, e.Cost}, e.Cost - r.potential[e.U] - (n.cost - r.potential[n.parent])
	}
	best, largest := swap{}, math.Inf(-1)
	x, y := e.U, e.V
	for a, b, steps := x, y, 0; a != b && steps < maxWalk; steps++ {
		if r.nodes[a].size > r.nodes[b].size {
			a, b, x, y = b, a, y, x
		}
		n := &r.nodes[a]
		if key := n.cost - r.potential[a] - r.potential[n.parent]; key > largest {
			best, largest = swap{a, n.parent, x, y, e.Cost}, key
		}
		a = n.parent
		if steps == maxWalk-1 && a != b {
			return best, math.Inf(1)
		}
	}
	return best, e.Cost - r.potential[e.U] - r.potential[e.V] - largest
}

// swapAndMend makes a kick, and reports whether chains could mend the degrees at its ends.
func (r *Repairer) swapAndMend(kick swap, reach float64, limit int) bool {
	r.kick = kick
	r.journal = append(r.journal, r.apply(kick))
	for _, v := range [4]int32{kick.a, kick.b, kick.x, kick.y} {
		if v < r.c && !r.within(v) {
			if _, mended := r.carry(v, reach, limit); !mended {
				return false
			}
		}
	}
	return r.broken == 0
}

func (r *Repairer) kickAndMend(kick swap, reach float64, limit int) {
	before := r.cost
	mended := r.swapAndMend(kick, reach, limit)
	for _, v := range [4]int32{kick.a, kick.b, kick.x, kick.y} {
		if mended && v < r.c {
			r.settle(v, limit)
		}
	}
	if mended && r.cost <= before {
		r.commit()
		return
	}
	r.rollBack(0)
	r.cost = before
}

// taboo reports whether a move would undo the kick under way.
func (r *Repairer) taboo(m move) bool {
	if !r.kicking {
		return false
	}
	k := &r.kick
	return m.pivot == k.x && m.from == k.y || m.pivot == k.y && m.from == k.x ||
		m.pivot == k.a && m.to == k.b || m.pivot == k.b && m.to == k.a
}
