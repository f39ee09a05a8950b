package repair

import "math"

const (
	// A direct move is the best among so many partners, and so many edges of each.
	directPartners = 16
	directPivots   = 6
)

// takeDirectly gives j an edge from one of a few donors, if that has a reduced
// cost below limit, and returns the donor or none. A donor has two edges or more
// and only one leads towards j, so on a complete graph without required edges
// some move always exists.
func (r *Repairer) takeDirectly(j int32, limit float64) int32 {
	best, least := move{from: none}, limit+r.potential[j]
	r.donors.sample(j, func(i int32) bool {
		if m, change := r.cheapestGift(i, j); change+r.potential[i]+r.parting(i) < least {
			best, least = m, change+r.potential[i]+r.parting(i)
		}
		return !math.IsInf(least, 1)
	})
	if best.from != none {
		r.make(best)
	}
	return best.from
}

// giveDirectly hands one of i's edges to one of a few centrals with room, and
// reports whether it could.
func (r *Repairer) giveDirectly(i int32) bool {
	best, least := move{from: none}, math.Inf(1)
	r.takers.sample(i, func(j int32) bool {
		if m, change := r.cheapestGift(i, j); change-r.potential[j]+r.keeping(j) < least {
			best, least = m, change-r.potential[j]+r.keeping(j)
		}
		return best.from != none
	})
	if best.from != none {
		r.make(best)
	}
	return best.from != none
}

// cheapestGift returns the best of a few moves from i to j, and what it adds to the cost.
func (r *Repairer) cheapestGift(i, j int32) (best move, least float64) {
	least = math.Inf(1)
	onPath, _ := r.toward(i, j, r.p.C)
	consider := func(k int32, removed float64) {
		if k == none || k == onPath || r.taboo(move{k, i, j, 0}) {
			return
		}
		cost := r.p.Cost(k, j)
		if change := cost - removed; change < least {
			best, least = move{k, i, j, cost}, change
		}
	}
	consider(r.nodes[i].parent, r.nodes[i].cost)
	for k, count := r.family[i].firstChild, 0; k != none && count < directPivots; k, count = r.family[k].next, count+1 {
		consider(k, r.nodes[k].cost)
	}
	return best, least
}
