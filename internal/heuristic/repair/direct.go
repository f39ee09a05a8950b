package repair

import "math"

// moveDirectly gives j an edge from one of a few donors, if that has a reduced
// cost below limit, and returns the donor or none. A donor has two edges or more
// and only one leads towards j, so on a complete graph some move always exists.
func (r *Repairer) moveDirectly(j int32, limit float64) int32 {
	const samples = 16
	best, least := move{from: none}, limit+r.potential[j]
	consider := func(i int32) {
		if m, price := r.cheapestGift(i, j); price < least {
			best, least = m, price
		}
	}
	if i := r.donors.nearest(j); i != none {
		consider(i)
	}
	// Scanning on from j, and around, meets near donors first.
	for i, tried := j, 0; tried < samples; i, tried = i+1, tried+1 {
		if i = r.donors.next(i); i == r.c {
			i = r.donors.next(0)
		}
		if i == r.c {
			break
		}
		consider(i)
	}
	if best.from != none {
		r.make(best)
	}
	return best.from
}

// cheapestGift returns the best of a few moves from i to j, and its price.
func (r *Repairer) cheapestGift(i, j int32) (best move, least float64) {
	const pivots = 6
	least = math.Inf(1)
	onPath, _ := r.toward(i, j, r.p.C)
	consider := func(k int32, removed float64) {
		if k == none || k == onPath {
			return
		}
		cost := r.p.Cost(k, j)
		if change := cost - removed + r.potential[i]; change < least {
			best, least = move{k, i, j, cost}, change
		}
	}
	consider(r.nodes[i].parent, r.nodes[i].cost)
	for k, count := r.family[i].firstChild, 0; k != none && count < pivots; k, count = r.family[k].next, count+1 {
		consider(k, r.nodes[k].cost)
	}
	return best, least
}
