package pricing

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

// rows holds the best edges of the vertices from lo up to hi, equally many of each.
type rows struct {
	lo, hi, length int
	edges          []graph.Edge
}

func newRows(lo, hi, length int) *rows {
	return &rows{lo, hi, length, make([]graph.Edge, (hi-lo)*length)}
}

func (r *rows) of(v int32) []graph.Edge { return r.edges[(int(v)-r.lo)*r.length:][:r.length] }

type entry struct {
	key, cost float64
	vertex    int32
}

// shortlist keeps the few entries of least key, in rising order.
type shortlist struct {
	items [sizes.LongestList]entry
	size  int
	worst float64 // an entry must have a smaller key to get in
}

func (s *shortlist) reset(size int) {
	s.size, s.worst = size, math.Inf(1)
	for k := range size {
		s.items[k].key = math.Inf(1)
	}
	if size == 0 {
		s.worst = math.Inf(-1)
	}
}

func (s *shortlist) insert(key, cost float64, vertex int32) {
	k := s.size - 1
	for ; k > 0 && s.items[k-1].key > key; k-- {
		s.items[k] = s.items[k-1]
	}
	s.items[k] = entry{key, cost, vertex}
	s.worst = s.items[s.size-1].key
}

// write leaves a zero edge for each place that forbidden links kept empty.
func (s *shortlist) write(v int32, edges []graph.Edge) {
	for k, item := range s.items[:s.size] {
		edges[k] = graph.Edge{}
		if !math.IsInf(item.key, 1) {
			edges[k] = item.edge(v)
		}
	}
}

func (e entry) edge(v int32) graph.Edge {
	return graph.Edge{U: min(v, e.vertex), V: max(v, e.vertex), Cost: e.cost}
}

// scramble spreads the ways in which vertices break ties, so that equal costs
// do not send them all to the same few neighbours.
func scramble(v int32) uint32 { return uint32(uint64(v+1) * 0x9E3779B97F4A7C15 >> 32) }
