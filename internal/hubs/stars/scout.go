package stars

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/hubs/heights"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// survey is what a scout has listed of some hubs.
type survey struct {
	arcs       []arc   // by tail
	thresholds []int64 // by hub: the key up to which its star takes an arc
	// leftovers are the near arcs, each with what it adds to the value of its star.
	leftovers []heights.Arc
	work      int
}

// scout finds one star at a time, for one thread of a certifier.
type scout struct {
	*certifier
	wish
	out *survey

	extras [][2]int64 // by vertex: of the current tail's ties
	shared []int64    // by row: the height of the current tail
	listed []bool     // by vertex: it is a recent head of the current star
	found  []keyed
	near   []link
	order  []ranked // of found, by rising key
	lowest []int64  // the keys that the current star needs, in rising order
}

type keyed struct {
	link
	keys   [2]int64
	key    int64
	recent []arc // as the former core had them, if it needs them still
}

type ranked struct {
	key int64
	at  int32
}

func newScout(c *certifier) *scout {
	return &scout{certifier: c, extras: make([][2]int64, c.N), listed: make([]bool, c.N)}
}

// survey writes the values of the stars from a first hub on.
func (s *scout) survey(out *survey, first int32, values []int64, wanted wish) {
	*out = survey{arcs: out.arcs[:0], thresholds: reuse.Zeroed(out.thresholds, len(values)), leftovers: out.leftovers[:0]}
	s.wish, s.out = wanted, out
	if len(s.shared) < s.rows {
		s.shared = make([]int64, s.rows+s.rows/4)
	}
	for k := range values {
		i := first + int32(k)
		values[k] = Infinite
		if s.states[i] != Closed {
			s.spread(i, 1)
			values[k], out.thresholds[k] = s.star(i)
			s.spread(i, -1)
		}
	}
}

// spread adds, times a sign, what the rows say of i's arcs.
func (s *scout) spread(i int32, sign int64) {
	for _, at := range s.stands.at(i) {
		s.shared[at.row] += sign * at.height
	}
	for _, t := range s.ties.at(i) {
		s.extras[t.other][toSite] += sign * t.extras[toSite]
		s.extras[t.other][toHub] += sign * t.extras[toHub]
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

// star returns the least sum of keys that hub i can have, and the key up to which it takes arcs.
func (s *scout) star(i int32) (value, threshold int64) {
	need, most := s.arcs(i)
	s.found, s.order = s.found[:0], s.order[:0]
	if most > 0 {
		s.findArcs(i, need)
	}
	value = s.hubKey[i]
	taken := 0
	for ; taken < min(most, len(s.order)) && (taken < need || s.order[taken].key < 0); taken++ {
		value = sum(value, s.order[taken].key)
	}
	if taken < need {
		return Infinite, 0
	}
	if taken > 0 && (taken == most && len(s.order) > most || s.order[taken-1].key > 0) {
		threshold = s.order[taken-1].key
	}
	// The root's arc takes the place of the parent's, so it does not count.
	root := keyed{key: Infinite}
	if i != s.Root && s.rootLinks != nil {
		root = s.keys(s.rootLinks[i], Infinite/2)
	}
	if root.key != Infinite {
		root.key += s.rootKey[i]
		value = sum(value, min(0, root.key))
	}
	if s.leftovers {
		s.listLeftovers(i, threshold, root.key)
	}
	s.listArcs(i, taken, threshold, root)
	return value, threshold
}

// findArcs leaves in found the recent arcs, and all within the slack of those that a star which needs so many could take.
func (s *scout) findArcs(i int32, need int) {
	s.lowest = s.lowest[:0]
	limit := Infinite / 2
	if need == 0 {
		limit = s.slack + 1
	}
	for link := range s.former.links(i) {
		if head := link[0].head; head != s.Root && s.isRecent(link) {
			k := s.keys(link[0].link(), Infinite/2)
			k.recent, s.listed[head] = link, true
			s.found = append(s.found, k)
			limit = min(limit, s.noteKey(k.key, need)+s.slack+1)
		}
	}
	recent := len(s.found)
	look := func(l link) {
		if s.listed[l.head] || l.head == s.Root {
			return
		}
		if k := s.keys(l, limit); k.key < limit {
			s.found = append(s.found, k)
			limit = min(limit, s.noteKey(k.key, need)+s.slack+1)
		}
	}
	for _, l := range s.links[i] {
		asSite := l.prices[toSite] - s.prizes[toSite][l.head] + s.extras[l.head][toSite]
		asHub := l.prices[toHub] - s.prizes[toHub][l.head] + s.extras[l.head][toHub]
		if min(asSite, asHub) < limit {
			look(l)
		}
	}
	s.searchCells(i, &limit, look)
	for at := range s.found {
		k := &s.found[at]
		s.listed[k.head] = false
		if k.key < limit || at < recent && k.key != Infinite {
			s.order = append(s.order, ranked{k.key, int32(at)})
		}
	}
	sortRanked(s.order)
	s.out.work += len(s.links[i])/4 + 12*len(s.found)
}

// isRecent reports whether the steps still need a link. It then stays whatever its keys, so that they do not swing between two cores.
func (s *scout) isRecent(link []arc) bool {
	return slices.ContainsFunc(link, func(a arc) bool { return a.share > recentShare || a.paired })
}

func sortRanked(order []ranked) {
	const short = 24
	if len(order) > short {
		slices.SortFunc(order, func(a, b ranked) int { return int(max(-1, min(1, a.key-b.key))) })
		return
	}
	for k := 1; k < len(order); k++ {
		next, at := order[k], k
		for ; at > 0 && order[at-1].key > next.key; at-- {
			order[at] = order[at-1]
		}
		order[at] = next
	}
}

// listArcs gives the core the arcs of a star: those that it takes, the recent ones, and a few more within the slack.
func (s *scout) listArcs(i int32, taken int, threshold int64, root keyed) {
	for rank, r := range s.order {
		k := &s.found[r.at]
		if k.recent == nil && rank >= taken && (rank >= taken+s.SpareArcs || k.key > threshold+s.slack) {
			continue
		}
		for kind, key := range k.keys {
			if key != Infinite && (key <= k.key+s.slack || k.recent != nil) {
				s.out.arcs = append(s.out.arcs, newArc(i, k, kind, key-threshold))
			}
		}
	}
	for link := range s.former.links(i) {
		if root.key != Infinite && link[0].head == s.Root && s.isRecent(link) {
			root.recent = link
		}
	}
	if root.key <= s.slack || root.recent != nil {
		s.out.arcs = append(s.out.arcs, newArc(i, &root, toSite, root.key))
	}
}

// keys returns an arc's keys, but Infinite for those that the node forbids or that are surely past the limit.
func (s *scout) keys(l link, limit int64) keyed {
	k, j := keyed{link: l, keys: [2]int64{Infinite, Infinite}}, l.head
	state := Free
	if int(j) < s.C {
		state = s.states[j]
	}
	if key := l.prices[toSite] - s.prizes[toSite][j] + s.extras[j][toSite]; l.prices[toSite] != Infinite && key < limit && state != Open {
		for _, row := range s.witnessed.at(j) {
			key += s.shared[row]
		}
		k.keys[toSite] = key
	}
	if key := l.prices[toHub] - s.prizes[toHub][j] + s.extras[j][toHub]; l.prices[toHub] != Infinite && key < limit && state != Closed {
		for _, at := range s.stands.at(j) {
			key += min(at.height, s.shared[at.row])
		}
		k.keys[toHub] = key
		s.out.work += len(s.stands.at(j)) / 2
	}
	k.key = min(k.keys[toSite], k.keys[toHub])
	return k
}

// noteKey takes in a key, and returns the greatest that a star which needs so many can still use.
func (s *scout) noteKey(key int64, need int) int64 {
	switch {
	case key == Infinite, need == 0:
		return Infinite / 2
	case len(s.lowest) < need:
		s.lowest = append(s.lowest, key)
	case key >= s.lowest[need-1]:
		return Infinite / 2
	}
	at := len(s.lowest) - 1
	for ; at > 0 && s.lowest[at-1] > key; at-- {
		s.lowest[at] = s.lowest[at-1]
	}
	s.lowest[at] = key
	if len(s.lowest) < need {
		return Infinite / 2
	}
	return max(0, s.lowest[need-1])
}

// searchCells looks at the points whose keys may lie below the limit: none does below the
// price of the way to its cell's box, less the cell's greatest prize.
func (s *scout) searchCells(i int32, limit *int64, look func(link)) {
	for role, first := range [2]int32{0, s.terminals} {
		if int(first) >= len(s.cells) {
			break
		}
		// Beside streets only the links to sites are not listed.
		if s.Straight != nil && (role == 0 || !s.IsStraight(i, int32(s.C))) {
			continue
		}
		geometry.Search(s.cells[first:], &s.Embedded[i], s.Metric, func(at int32, least float64) bool {
			s.out.work += 10
			if s.ticks(s.Tariff(false).Price(least))-s.cellPrizes[toSite][first+at] < *limit {
				return true
			}
			return role == 0 && s.ticks(s.Tariff(true).Price(least))-s.cellPrizes[toHub][at] < *limit
		}, func(j int32) {
			if j != i && !s.listed[j] && !s.IsRequired(i, j) {
				look(s.link(i, j))
			}
		})
	}
}
