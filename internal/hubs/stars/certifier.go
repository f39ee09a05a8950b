package stars

import (
	"cmp"
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/hubs/heights"
	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// Certificate is a set of multipliers with what they show on the whole graph.
type Certificate struct {
	proof.Stars
	Value  int64   // in ticks; Infinite if the node has no solution
	Values []int64 // of each hub's star
}

// wish says which arcs a survey should list. It has no effect on the certificate.
type wish struct {
	reach      float32                               // those that are so near to being in their star, as a share of the typical cost
	eachRecent func(i int32, visit func(head int32)) // and these, whatever their keys
	leftovers  bool                                  // and those for an ascent
}

// survey lists some arcs of each hub, by rising key, and then the one to the root.
type survey struct {
	first []int32
	arcs  []link
	// leftovers are the near arcs, each with what it adds to the value of its star.
	leftovers []heights.Arc
}

func (s *survey) at(i int32) []link { return s.arcs[s.first[i]:s.first[i+1]] }

// certifier finds every hub's star on the whole graph, in whole ticks. Its fields are
// only room to work in: what it returns depends on its arguments alone.
type certifier struct {
	*Model
	states     []State
	work       int
	overflowed bool

	// An arc's key is its price, less its head's prize, plus the extras of the rows that hold both ends.
	prizes, extras  [2][]int64
	cellPrizes      [2][]int64 // the greatest in each cell
	hubKey, rootKey []int64
	rowsAt          [][]stand // by hub: the rows that hold it
	witnessed       [][]int32 // by vertex: the cuts whose witness it is
	shared          []int64   // by row: the height of the current tail

	found  []keyed
	listed []bool  // by vertex: it is a recent head of the current star
	lowest []int64 // the keys that the current star needs, in rising order
	near   survey
}

// stand is a row, and the height of a hub in it. A row without heights gives none.
type stand struct {
	row    int32
	height int64
}

type keyed struct {
	link
	keys   [2]int64
	key    int64
	recent bool
}

func newCertifier(m *Model) *certifier {
	c := &certifier{
		Model: m, hubKey: make([]int64, m.C), rootKey: make([]int64, m.C),
		rowsAt: make([][]stand, m.C), witnessed: make([][]int32, m.N), listed: make([]bool, m.N),
	}
	for kind := range c.prizes {
		c.prizes[kind], c.extras[kind] = make([]int64, m.N), make([]int64, m.N)
	}
	return c
}

// certify returns what some multipliers show of a node. The survey is valid until the next call.
func (c *certifier) certify(ctx context.Context, multipliers proof.Stars, states []State, wanted wish) (*Certificate, *survey, error) {
	c.states = states
	c.near.first = append(c.near.first[:0], 0)
	c.near.arcs = c.near.arcs[:0]
	c.near.leftovers, c.overflowed = c.near.leftovers[:0], false
	shown := &Certificate{Stars: multipliers, Value: c.weigh(&multipliers), Values: make([]int64, c.C)}
	c.findCellPrizes()
	if wanted.leftovers {
		c.listSources(wanted.reach)
	}
	possible := true
	for i := range int32(c.C) {
		if i%1024 == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		value := Infinite
		if states[i] != Closed {
			value = c.star(i, wanted, multipliers.Rows)
			for _, k := range c.found {
				c.near.arcs = append(c.near.arcs, k.link)
			}
		}
		shown.Values[i] = value
		c.near.first = append(c.near.first, int32(len(c.near.arcs)))
		if value == Infinite {
			possible = possible && states[i] != Open
		} else if value < 0 || states[i] == Open {
			shown.Value = c.sum(shown.Value, value)
		}
	}
	if c.overflowed {
		clear(shown.Values)
		shown.Value = -Infinite
	} else if !possible {
		shown.Value = Infinite
	}
	return shown, &c.near, nil
}

// sum adds two numbers. If that nears the end of their range, the certificate shows nothing.
func (c *certifier) sum(a, b int64) int64 {
	if max(a+b, -a-b) >= Infinite/2 {
		c.overflowed = true
		return 0
	}
	return a + b
}

// weigh takes each row times its weight off the keys, and returns the constant that is left.
func (c *certifier) weigh(s *proof.Stars) (constant int64) {
	for v := range int32(c.N) {
		c.prizes[toSite][v], c.prizes[toHub][v], c.witnessed[v] = 0, 0, c.witnessed[v][:0]
		if !c.IsCandidate(v) {
			c.prizes[toSite][v], constant = s.Served[v], c.sum(constant, s.Served[v])
		}
		if int(v) >= c.C {
			continue
		}
		if v != c.Root {
			c.prizes[toHub][v] = s.Parent[v]
		}
		c.hubKey[v] = c.hubCost[v] - c.prizes[toSite][v] + c.prizes[toHub][v]
		c.rootKey[v] = -c.prizes[toHub][v]
		c.rowsAt[v] = c.rowsAt[v][:0]
	}
	c.shared = reuse.Zeroed(c.shared, len(s.Rows))
	for k, row := range s.Rows {
		w := row.Weight
		switch row.Kind {
		case proof.MostRow, proof.FewestRow:
			side := c.countTerms(row.Row, func(i int32, coefficient int) { c.hubKey[i] -= w * int64(coefficient) })
			constant -= w * int64(side)
			continue
		case proof.CutRow, proof.HeightRow:
			c.weighHeights(int32(k), row)
			continue
		case proof.RequiredRow:
			constant += w
		case proof.PairRow:
			c.hubKey[row.Set[0]] -= w
		}
		for _, i := range [2]int32{row.Set[0], row.Vertex} {
			if int(i) < c.C {
				c.rowsAt[i] = append(c.rowsAt[i], stand{row: int32(k)})
			}
		}
	}
	return constant
}

func (c *certifier) weighHeights(k int32, row proof.WeightedRow) {
	c.witnessed[row.Vertex] = append(c.witnessed[row.Vertex], k)
	for at, i := range row.Set {
		height := row.Raised(at)
		c.rowsAt[i] = append(c.rowsAt[i], stand{k, height})
		c.prizes[toHub][i] += height
		c.rootKey[i] -= height
		switch i {
		case row.Vertex:
			c.hubKey[i] += height
		case c.Root:
			c.hubKey[i] -= height
		}
	}
	c.work += 2 * len(row.Set)
}

func (c *certifier) findCellPrizes() {
	for kind, prizes := range c.prizes {
		greatest := reuse.Resized(c.cellPrizes[kind], len(c.cells))
		for at, cell := range slices.Backward(c.cells) {
			if first := c.terminals * min(1, int32(at)/c.terminals); cell.Second != 0 {
				greatest[at] = max(greatest[at+1], greatest[first+cell.Second])
			} else {
				greatest[at] = slices.Max(prizes[cell.Lo:cell.Hi])
			}
		}
		c.cellPrizes[kind] = greatest
	}
}

// spread adds to the extras, times a sign, what the rows say of i's arcs.
func (c *certifier) spread(i int32, rows []proof.WeightedRow, sign int64) {
	for _, s := range c.rowsAt[i] {
		row := rows[s.row]
		if row.Kind == proof.CutRow || row.Kind == proof.HeightRow {
			c.shared[s.row] += sign * s.height
			continue
		}
		other, w := row.Set[0]+row.Vertex-i, sign*row.Weight
		if row.Kind == proof.RequiredRow {
			w = -w
		}
		c.extras[toHub][other] += w
		if row.Kind == proof.RequiredRow || row.Set[0] == i {
			c.extras[toSite][other] += w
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
func (c *certifier) star(i int32, wanted wish, rows []proof.WeightedRow) (value int64) {
	slack := c.slack(wanted.reach)
	need, most := c.arcs(i)
	c.spread(i, rows, 1)
	c.found, c.lowest = c.found[:0], c.lowest[:0]
	limit := Infinite / 2
	if need == 0 {
		limit = slack + 1
	}
	// Arcs that recent steps took stay, whatever their keys, so that the steps do not swing between two cores.
	wanted.eachRecent(i, func(head int32) {
		if head == c.Root || c.listed[head] {
			return
		}
		if k := c.keys(c.link(i, head), Infinite/2); k.key != Infinite {
			k.recent, c.listed[head] = true, true
			c.found = append(c.found, k)
			limit = min(limit, c.noteKey(k.key, need)+slack+1)
		}
	})
	recent := len(c.found)
	look := func(l link) {
		if c.listed[l.head] || l.head == c.Root {
			return
		}
		if k := c.keys(l, limit); k.key < limit {
			c.found = append(c.found, k)
			limit = min(limit, c.noteKey(k.key, need)+slack+1)
		}
	}
	for _, l := range c.links[i] {
		asSite := l.prices[toSite] - c.prizes[toSite][l.head] + c.extras[toSite][l.head]
		asHub := l.prices[toHub] - c.prizes[toHub][l.head] + c.extras[toHub][l.head]
		if min(asSite, asHub) < limit {
			look(l)
		}
	}
	c.searchCells(i, &limit, look)
	for _, k := range c.found[:recent] {
		c.listed[k.head] = false
	}
	c.work += len(c.links[i])/4 + 8*len(c.found)
	slices.SortFunc(c.found, func(a, b keyed) int { return cmp.Compare(a.key, b.key) })
	value = c.hubKey[i]
	taken := 0
	for ; taken < min(most, len(c.found)) && (taken < need || c.found[taken].key < 0); taken++ {
		value = c.sum(value, c.found[taken].key)
	}
	if wanted.leftovers && taken >= need {
		c.listLeftovers(i, taken, most)
	}
	if taken < need {
		value = Infinite
	} else if taken > 0 && taken == most {
		limit = c.found[taken-1].key + slack + 1
	}
	c.dropFarArcs(taken, limit, slack)
	// The root's arc takes the place of the parent's, so it does not count.
	if k := c.keys(c.link(i, c.Root), Infinite/2); i != c.Root && value != Infinite && k.key+c.rootKey[i] <= slack {
		value += min(0, k.key+c.rootKey[i])
		c.found = append(c.found, k)
	}
	c.spread(i, rows, -1)
	return value
}

// dropFarArcs leaves in found the recent arcs, and a few with keys below the limit beyond so many that were taken.
func (c *certifier) dropFarArcs(taken int, limit, slack int64) {
	if len(c.found) > taken+c.SpareArcs {
		limit = min(limit, c.found[taken+c.SpareArcs].key+1)
	}
	kept := 0
	c.found = slices.DeleteFunc(c.found, func(k keyed) bool {
		kept++
		return !k.recent && (k.key >= limit || kept > taken+c.SpareArcs)
	})
	for k := range c.found {
		for kind, key := range c.found[k].keys {
			if key > c.found[k].key+slack && !c.found[k].recent {
				c.found[k].prices[kind] = Infinite
			}
		}
	}
}

// keys returns an arc's keys, but Infinite for those that the node forbids or that are surely past the limit.
func (c *certifier) keys(l link, limit int64) keyed {
	k, j := keyed{link: l, keys: [2]int64{Infinite, Infinite}, key: Infinite}, l.head
	for kind, price := range l.prices {
		key := price - c.prizes[kind][j] + c.extras[kind][j]
		if price == Infinite || key >= limit || c.forbids(j, kind) {
			k.prices[kind] = Infinite
			continue
		}
		if kind == toSite {
			for _, row := range c.witnessed[j] {
				key += c.shared[row]
			}
		} else {
			for _, s := range c.rowsAt[j] {
				key += min(s.height, c.shared[s.row])
			}
		}
		k.keys[kind], k.key = key, min(k.key, key)
	}
	return k
}

// forbids reports whether the node rules out an arc of this kind to j.
func (c *certifier) forbids(j int32, kind int) bool {
	if int(j) >= c.C {
		return false
	}
	if kind == toSite {
		return c.states[j] == Open
	}
	return c.states[j] == Closed
}

// noteKey takes in a key, and returns the greatest that a star which needs so many can still use.
func (c *certifier) noteKey(key int64, need int) int64 {
	if len(c.lowest) < need {
		c.lowest = append(c.lowest, key)
	} else if need == 0 || key >= c.lowest[need-1] {
		return Infinite / 2
	}
	at := len(c.lowest) - 1
	for ; at > 0 && c.lowest[at-1] > key; at-- {
		c.lowest[at] = c.lowest[at-1]
	}
	c.lowest[at] = key
	if len(c.lowest) < need {
		return Infinite / 2
	}
	return max(0, c.lowest[need-1])
}

// searchCells looks at the points whose keys may lie below the limit: none does below the
// price of the way to its cell's box, less the cell's greatest prize.
func (c *certifier) searchCells(i int32, limit *int64, look func(link)) {
	for role, first := range [2]int32{0, c.terminals} {
		if int(first) >= len(c.cells) {
			break
		}
		// Beside streets only the links to sites are not listed.
		if c.Straight != nil && (role == 0 || !c.IsStraight(i, int32(c.C))) {
			continue
		}
		geometry.Search(c.cells[first:], &c.Embedded[i], c.Metric, func(at int32, least float64) bool {
			c.work += 10
			if c.ticks(c.Tariff(false).Price(least))-c.cellPrizes[toSite][first+at] < *limit {
				return true
			}
			return role == 0 && c.ticks(c.Tariff(true).Price(least))-c.cellPrizes[toHub][at] < *limit
		}, func(j int32) {
			if j != i && !c.IsRequired(i, j) {
				look(c.link(i, j))
			}
		})
	}
}
