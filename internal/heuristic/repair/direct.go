package repair

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/journal"
)

// A direct move is the best among so many partners, and so many edges of each.
const directPartners, directPivots = 16, 7

// handOver passes a unit of degree this way at v by a single move, to or from one
// of a few partners, if that has a reduced cost below limit. It returns the partner
// or None. A central that gives has two edges or more and only one leads towards the
// taker, so on a complete graph without required edges some move always exists.
func (r *Chains) handOver(v, way int32, partners *pool, limit float64) int32 {
	var best Move
	chosen, least := journal.None, limit+float64(way)*r.Potential[v]
	partners.sample(v, func(partner int32) bool {
		from, to := partner, v
		if way == outward {
			from, to = v, partner
		}
		m, change := r.Gift(from, to, nil)
		change += float64(way)*r.Potential[partner] + r.endCost(partner, -way)
		if change < least {
			best, chosen, least = m, partner, change
		}
		return !math.IsInf(least, 1)
	})
	if chosen != journal.None {
		r.Tree.Make(best.Swap())
	}
	return chosen
}

// Gift returns the best of a few moves from i to j that do not undo the kick, which
// may be nil, and what it adds to the cost. That is +Inf if there is none.
func (r *Chains) Gift(i, j int32, kick *journal.Swap) (best Move, least float64) {
	least = math.Inf(1)
	onPath, _ := r.Tree.Toward(i, j, r.Problem.C)
	var room [directPivots]graph.Link
	for _, old := range r.Tree.Neighbours(i, len(room), room[:0]) {
		m := Move{Pivot: old.To, From: i, To: j}
		if m.Pivot == onPath || m.undoes(kick) {
			continue
		}
		m.Cost = r.Problem.Cost(m.Pivot, j)
		if m.Cost-old.Cost < least {
			best, least = m, m.Cost-old.Cost
		}
	}
	return best, least
}
