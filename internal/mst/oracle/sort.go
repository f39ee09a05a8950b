package oracle

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/mdfmst/mdfmst/internal/reuse"
)

// sorter orders edges by key in linear time: a radix sort on keys rounded to
// a grid, then an exact sort of the few that share a grid point. It is
// stable, which tiling relies on.
type sorter struct {
	keys         []float64
	order, spare []uint64 // grid point in the high half, index in the low half
	counts       []int32
	digitBits    int
	passes       int
}

func (s *sorter) resize(n int) {
	s.keys = reuse.Resized(s.keys, n)
	s.order = reuse.Resized(s.order, n)
	s.spare = reuse.Resized(s.spare, n)
	s.digitBits, s.passes = min(11, max(3, bits.Len(uint(n))-2)), 2
	if n > 1<<16 {
		s.digitBits, s.passes = 10, 3
	}
	s.counts = reuse.Resized(s.counts, s.passes<<s.digitBits)
}

// sortEdges returns the indices of the edges by rising key.
func (s *sorter) sortEdges(edges []backboneEdge, lambda []float64) []uint64 {
	if len(edges) != len(s.keys) {
		s.resize(len(edges))
	}
	keys := s.keys[:len(edges)]
	lo, hi := math.Inf(1), math.Inf(-1)
	for k := range edges {
		key := edges[k].key(lambda)
		keys[k] = key
		if key < lo {
			lo = key
		}
		if key > hi {
			hi = key
		}
	}
	return s.sortWithin(lo, hi)
}

// sort returns the indices of the keys in rising order.
func (s *sorter) sort() []uint64 {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, key := range s.keys {
		if key < lo {
			lo = key
		}
		if key > hi {
			hi = key
		}
	}
	return s.sortWithin(lo, hi)
}

func (s *sorter) sortWithin(lo, hi float64) []uint64 {
	if len(s.keys) == 0 {
		return nil
	}
	width := uint(s.digitBits) & 31
	mask := uint64(1)<<width - 1
	scale := float64(int(1)<<(s.digitBits*s.passes)-1) / (hi - lo)
	if math.IsInf(scale, 0) {
		scale = 0
	}
	clear(s.counts)
	low, middle, high := s.counts[:mask+1], s.counts[mask+1:], s.counts[(s.passes-1)<<width:]
	order := s.order[:len(s.keys)]
	for k, key := range s.keys {
		point := uint64(int64((key - lo) * scale))
		order[k] = point<<32 | uint64(k)
		low[point&mask]++
		middle[point>>width&mask]++
		if s.passes == 3 {
			high[point>>width>>width]++
		}
	}
	for pass := range s.passes {
		s.scatter(s.counts[pass<<width:][:mask+1], 32+uint(pass)*width)
	}
	s.settleTies()
	return s.order
}

func (s *sorter) scatter(counts []int32, shift uint) {
	total := int32(0)
	for digit, count := range counts {
		counts[digit] = total
		total += count
	}
	mask, spare := uint64(len(counts)-1), s.spare
	for _, item := range s.order {
		digit := item >> (shift & 63) & mask
		spare[counts[digit]] = item
		counts[digit]++
	}
	s.order, s.spare = s.spare, s.order
}

func (s *sorter) settleTies() {
	order := s.order
	for k := 1; k < len(order); k++ {
		if (order[k]^order[k-1])>>32 != 0 {
			continue
		}
		start := k - 1
		for k < len(order) && (order[k]^order[start])>>32 == 0 {
			k++
		}
		s.sortExactly(order[start:k])
	}
}

func (s *sorter) sortExactly(run []uint64) {
	keys := s.keys
	if len(run) > 24 {
		slices.SortFunc(run, func(a, b uint64) int { return cmp.Or(cmp.Compare(keys[uint32(a)], keys[uint32(b)]), cmp.Compare(a, b)) })
		return
	}
	for i := 1; i < len(run); i++ {
		item, j := run[i], i
		for ; j > 0 && keys[uint32(run[j-1])] > keys[uint32(item)]; j-- {
			run[j] = run[j-1]
		}
		run[j] = item
	}
}
