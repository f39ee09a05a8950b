package stars

import (
	"cmp"
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// Priced is a set of multipliers with what they show on the whole graph.
type Priced struct {
	proof.Stars
	Value  int64   // in ticks; Unformed if the node has no solution
	Values []int64 // of each hub's star
}

// pricer finds every hub's star in whole ticks, and the arcs that are near to being in one.
type pricer struct {
	// An arc's key is its price, less its head's prize, plus the extras of the rows that hold both ends.
	prizes, extras  [2][]int64
	richest         [2][]int64 // by cell
	hubKey, rootKey []int64
	rowsAt          [][]int32 // by hub: the rows that hold it
	witnessed       [][]int32 // by vertex: the cuts whose witness it is
	shared          []int64   // by row: its weight, if it is a cut that holds the current tail

	found  []keyed
	lowest []int64 // the keys that the current star needs, in rising order
}

type keyed struct {
	link
	keys   [2]int64
	key    int64
	recent bool
}

// Price certifies the mean of the last steps' multipliers, and chooses the core anew: the arcs
// that are within reach, a share of the typical cost, of being in a star that is as near to opening.
func (r *Relaxation) Price(ctx context.Context, reach float32) (*Priced, error) {
	m, priced := r.Model, r.snap()
	priced.Value, priced.Values = r.weigh(&priced.Stars), make([]int64, m.C)
	r.findRichest()
	r.core, r.former = r.former, r.core
	r.core.reset(m.C)
	slack, possible := int64(reach*m.scale), true
	for i := range int32(m.C) {
		if i%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		value := Unformed
		if r.States[i] != Closed {
			value = r.star(i, slack, priced.Rows)
		}
		if priced.Values[i] = value; value == Unformed {
			possible = possible && r.States[i] != Open
		} else if value < 0 || r.States[i] == Open {
			priced.Value += value
		}
		if value == Unformed || r.States[i] == Free && value > starReach*slack*int64(r.Limits[i].Lo) && r.Hubs[i] < memoryTrace {
			r.found = r.found[:0]
		}
		r.keep(i)
	}
	if !possible {
		priced.Value = Unformed
	}
	r.loadCore()
	return priced, nil
}

// snap rounds the multipliers to ticks.
func (r *Relaxation) snap() *Priced {
	whole := func(k int) int64 { return int64(max(-mostWeight, min(mostWeight, r.duals[k].mean))) }
	priced := &Priced{Stars: proof.Stars{Served: make([]int64, r.N), Parent: make([]int64, r.C)}}
	for v := range priced.Served {
		priced.Served[v] = whole(v)
	}
	for i := range priced.Parent {
		priced.Parent[i] = whole(r.N + i)
	}
	for k, row := range r.rows {
		if weight := whole(r.N + r.C + k); weight > 0 {
			priced.Rows = append(priced.Rows, proof.WeightedRow{Row: row.Row, Weight: weight})
		}
	}
	return priced
}

// weigh takes each row times its weight off the keys, and returns the constant that is left.
func (r *Relaxation) weigh(s *proof.Stars) (constant int64) {
	for v := range int32(r.N) {
		r.prizes[toSite][v], r.prizes[toHub][v], r.witnessed[v] = 0, 0, r.witnessed[v][:0]
		if !r.IsCandidate(v) {
			r.prizes[toSite][v], constant = s.Served[v], constant+s.Served[v]
		}
		if int(v) >= r.C {
			continue
		}
		if v != r.Root {
			r.prizes[toHub][v] = s.Parent[v]
		}
		r.hubKey[v], r.rootKey[v], r.rowsAt[v] = r.hubCost[v]-r.prizes[toSite][v]+r.prizes[toHub][v], -r.prizes[toHub][v], r.rowsAt[v][:0]
	}
	r.shared = reuse.Zeroed(r.shared, len(s.Rows))
	for k, row := range s.Rows {
		w := row.Weight
		for _, i := range row.Set {
			r.rowsAt[i] = append(r.rowsAt[i], int32(k))
		}
		switch row.Kind {
		case proof.MostRow, proof.FewestRow:
			constant -= w * int64(r.countTerms(row.Row, func(i int32, coefficient int) { r.hubKey[i] -= w * int64(coefficient) }))
			continue
		case proof.CutRow:
			r.weighCut(row)
			r.witnessed[row.Vertex] = append(r.witnessed[row.Vertex], int32(k))
			continue
		case proof.RequiredRow:
			constant += w
		case proof.PairRow:
			r.hubKey[row.Set[0]] -= w
		}
		if int(row.Vertex) < r.C {
			r.rowsAt[row.Vertex] = append(r.rowsAt[row.Vertex], int32(k))
		}
	}
	return constant
}

func (r *Relaxation) weighCut(row proof.WeightedRow) {
	for _, i := range row.Set {
		r.prizes[toHub][i] += row.Weight
		r.rootKey[i] -= row.Weight
		switch i {
		case row.Vertex:
			r.hubKey[i] += row.Weight
		case r.Root:
			r.hubKey[i] -= row.Weight
		}
	}
}

func (r *Relaxation) findRichest() {
	for kind, prizes := range r.prizes {
		richest := reuse.Resized(r.richest[kind], len(r.cells))
		for at, cell := range slices.Backward(r.cells) {
			if first := r.terminals * min(1, int32(at)/r.terminals); cell.Second != 0 {
				richest[at] = max(richest[at+1], richest[first+cell.Second])
			} else {
				richest[at] = slices.Max(prizes[cell.Lo:cell.Hi])
			}
		}
		r.richest[kind] = richest
	}
}

// spread adds to the extras, times a sign, what the rows say of i's arcs.
func (r *Relaxation) spread(i int32, rows []proof.WeightedRow, sign int64) {
	for _, k := range r.rowsAt[i] {
		row, w := rows[k], sign*rows[k].Weight
		switch other := row.Set[0] + row.Vertex - i; row.Kind {
		case proof.CutRow:
			r.shared[k] += w
		case proof.RequiredRow:
			r.extras[toSite][other] -= w
			r.extras[toHub][other] -= w
		default:
			if r.extras[toHub][other] += w; row.Set[0] == i {
				r.extras[toSite][other] += w
			}
		}
	}
}

// arcs returns how many arcs hub i has at least and at most, beside the one to its parent or to the root.
func (m *Model) arcs(i int32) (need, most int) {
	need, most = int(m.Limits[i].Lo), int(m.Limits[i].Hi)
	if i != m.Root {
		return need - 1, most - 1
	}
	return need, most
}

// star returns the least sum of keys that hub i can have, and leaves in found the arcs within slack of that.
func (r *Relaxation) star(i int32, slack int64, rows []proof.WeightedRow) (value int64) {
	need, most := r.arcs(i)
	r.spread(i, rows, 1)
	r.found, r.lowest = r.found[:0], r.lowest[:0]
	limit := Unformed / 2
	if need == 0 {
		limit = slack + 1
	}
	// Arcs that recent steps took stay, whatever their keys, so that the steps do not swing between two cores.
	r.eachRecent(i, func(l link) {
		if k := r.keys(l, Unformed/2); k.key != Unformed {
			k.recent, r.place[l.head] = true, 1
			r.found, limit = append(r.found, k), min(limit, r.noteKey(k.key, need)+slack+1)
		}
	})
	recent := len(r.found)
	look := func(l link) {
		if r.place[l.head] != 0 || l.head == r.Root {
			return
		}
		if k := r.keys(l, limit); k.key < limit {
			r.found = append(r.found, k)
			limit = min(limit, r.noteKey(k.key, need)+slack+1)
		}
	}
	for _, l := range r.links[i] {
		if min(l.prices[toSite]-r.prizes[toSite][l.head]+r.extras[toSite][l.head], l.prices[toHub]-r.prizes[toHub][l.head]+r.extras[toHub][l.head]) < limit {
			look(l)
		}
	}
	r.searchCells(i, &limit, look)
	for _, k := range r.found[:recent] {
		r.place[k.head] = 0
	}
	r.Work += len(r.links[i])/4 + 8*len(r.found)
	slices.SortFunc(r.found, func(a, b keyed) int { return cmp.Compare(a.key, b.key) })
	value = r.hubKey[i]
	taken := 0
	for ; taken < min(most, len(r.found)) && (taken < need || r.found[taken].key < 0); taken++ {
		value += r.found[taken].key
	}
	if taken < need {
		value = Unformed
	} else if taken > 0 && taken == most {
		limit = r.found[taken-1].key + slack + 1
	}
	if len(r.found) > taken+spareArcs {
		limit = min(limit, r.found[taken+spareArcs].key+1)
	}
	kept := 0
	r.found = slices.DeleteFunc(r.found, func(k keyed) bool {
		kept++
		return !k.recent && (k.key >= limit || kept > taken+spareArcs)
	})
	for k := range r.found {
		for kind, key := range r.found[k].keys {
			if key > r.found[k].key+slack && !r.found[k].recent {
				r.found[k].prices[kind] = Unformed
			}
		}
	}
	// The root's arc takes the place of the parent's, so it does not count.
	if k := r.keys(r.link(i, r.Root), Unformed/2); i != r.Root && value != Unformed && k.key+r.rootKey[i] <= slack {
		value, r.found = value+min(0, k.key+r.rootKey[i]), append(r.found, k)
	}
	r.spread(i, rows, -1)
	return value
}

// keys returns an arc's keys, but Unformed for those that the node forbids or that are surely past the limit.
func (r *Relaxation) keys(l link, limit int64) keyed {
	k, j := keyed{link: l, keys: [2]int64{Unformed, Unformed}, key: Unformed}, l.head
	for kind, price := range l.prices {
		key := price - r.prizes[kind][j] + r.extras[kind][j]
		if price == Unformed || key >= limit || int(j) < r.C && r.States[j] == [2]State{Open, Closed}[kind] {
			k.prices[kind] = Unformed
			continue
		}
		rows := r.witnessed[j]
		if kind == toHub {
			rows = r.rowsAt[j]
		}
		for _, row := range rows {
			key += r.shared[row]
		}
		k.keys[kind], k.key = key, min(k.key, key)
	}
	return k
}

// noteKey takes in a key, and returns the greatest that a star which needs so many can still use.
func (r *Relaxation) noteKey(key int64, need int) int64 {
	if len(r.lowest) < need {
		r.lowest = append(r.lowest, key)
	} else if need == 0 || key >= r.lowest[need-1] {
		return Unformed / 2
	}
	at := len(r.lowest) - 1
	for ; at > 0 && r.lowest[at-1] > key; at-- {
		r.lowest[at] = r.lowest[at-1]
	}
	if r.lowest[at] = key; len(r.lowest) < need {
		return Unformed / 2
	}
	return max(0, r.lowest[need-1])
}

// searchCells looks at the points whose keys may lie below the limit: none does below the
// price of the way to its cell's box, less the cell's greatest prize.
func (r *Relaxation) searchCells(i int32, limit *int64, look func(link)) {
	for role, first := range [2]int32{0, r.terminals} {
		if int(first) >= len(r.cells) {
			break
		}
		eachInCells(r.cells[first:], r.Embedded, i, r.Metric, func(at int32, least float64) bool {
			r.Work += 10
			return r.ticks(r.Tariff(false).Price(least))-r.richest[toSite][first+at] < *limit ||
				role == 0 && r.ticks(r.Tariff(true).Price(least))-r.richest[toHub][at] < *limit
		}, func(j int32) {
			if j != i && !r.IsRequired(i, j) {
				look(r.link(i, j))
			}
		})
	}
}
