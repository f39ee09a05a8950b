package ascent

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

const (
	// A rounded key has two digits, whose counts stay in the first cache.
	digitBits = 11
	digits    = 1 << digitBits
	topKey    = digits*digits - 1
)

// grid rounds the keys of a tile to whole numbers from 0 to topKey.
type grid struct{ least, perCost float64 }

// newGrid covers so much on either side of a key.
func newGrid(middle, reach float64) grid {
	return grid{middle - reach, min(math.MaxFloat64, topKey/2/reach)}
}

func (g grid) round(key float64) uint32 {
	at := (key - g.least) * g.perCost
	if !(at > 0) {
		return 0
	}
	if at > topKey {
		return topKey
	}
	return uint32(at)
}

// keyed is an edge of a tile with its rounded key. It is small, so that sorting can move the edge itself.
type keyed struct {
	key  uint32
	u, v uint16
}

// sorter is a radix sort of such edges.
type sorter struct {
	items, spare []keyed
	low, high    [digits]int32
}

// sort returns the edges by rising key under λ.
func (s *sorter) sort(edges []graph.Edge, lambda []float64, g grid) []keyed {
	s.items, s.spare = reuse.Resized(s.items, len(edges)), reuse.Resized(s.spare, len(edges))
	items, spare := s.items[:len(edges)], s.spare
	clear(s.low[:])
	clear(s.high[:])
	for k := range edges {
		e := &edges[k]
		key := g.round(e.Cost - lambda[e.U] - lambda[e.V])
		items[k] = keyed{key, uint16(e.U), uint16(e.V)}
		s.low[key%digits]++
		s.high[key/digits%digits]++
	}
	scatter(spare, items, &s.low, 0)
	scatter(items, spare, &s.high, digitBits)
	return items
}

func scatter(to, from []keyed, counts *[digits]int32, shift uint8) {
	total := int32(0)
	for digit, count := range counts {
		counts[digit] = total
		total += count
	}
	for _, item := range from {
		digit := item.key >> (shift & 31) % digits
		to[counts[digit]] = item
		counts[digit]++
	}
}

// history is Kruskal's forest with the key at which each of its roots ceased to be one.
type history []struct {
	parent, size uint16
	key          uint32
}

// record replaces the history by that of the sorted edges.
func (h history) record(edges []keyed) {
	const never = math.MaxUint32
	for v := range h {
		h[v].size, h[v].key = 1, never
	}
	for _, e := range edges {
		large, small := h.rootBelow(e.u, never), h.rootBelow(e.v, never)
		if large == small {
			continue
		}
		if h[large].size < h[small].size {
			large, small = small, large
		}
		h[large].size += h[small].size
		h[small].parent, h[small].key = large, e.key
	}
}

// rootBelow returns the vertex that stands for all that the edges below a key join to v.
func (h history) rootBelow(v uint16, key uint32) uint16 {
	for h[v].key < key {
		v = h[v].parent
	}
	return v
}
