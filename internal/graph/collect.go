package graph

import (
	"cmp"
	"slices"

	"github.com/mdfmst/mdfmst/internal/parallel"
)

// Each thread reads all the lists, so few of them help, and only on many vertices.
const mostCollectors, verticesPerCollector = 4, 10_000

// NewGraph collects edges that have U < V and U < c. Of parallel edges it
// keeps the cheapest, and it skips zero edges.
func NewGraph(n, c int, lists ...[]Edge) *Graph { return Collect(1, n, c, lists) }

// Collect is NewGraph on several threads, each of which takes a range of V.
func Collect(threads, n, c int, lists [][]Edge) *Graph {
	next := make([]int32, n+1)
	for _, list := range lists {
		for _, e := range list {
			next[e.V+1]++
		}
	}
	for v := range n {
		next[v+1] += next[v]
	}
	edges := make([]Edge, next[n])
	parts := make([][]Edge, max(1, min(threads, mostCollectors, n/verticesPerCollector)))
	borders := make([]int, len(parts)+1)
	for k := range borders {
		borders[k], _ = slices.BinarySearch(next, int32(k*len(edges)/len(parts)))
	}
	parallel.Each(len(parts), func(k int) { parts[k] = collectRange(edges, next, lists, max(1, borders[k]), borders[k+1]) })
	kept := 0
	for _, part := range parts {
		kept += copy(edges[kept:], part)
	}
	return Indexed(n, c, edges[:kept])
}

// collectRange puts the edges with lo ≤ V < hi at their next places, and returns those that it keeps.
func collectRange(edges []Edge, next []int32, lists [][]Edge, lo, hi int) []Edge {
	if lo >= hi {
		return nil
	}
	start := next[lo]
	kept := edges[start:start]
	for _, list := range lists {
		for _, e := range list {
			if lo <= int(e.V) && int(e.V) < hi {
				edges[next[e.V]] = e
				next[e.V]++
			}
		}
	}
	for _, end := range next[lo:hi] {
		group, previous := edges[start:end], int32(-1)
		start = end
		sortByU(group)
		for _, e := range group {
			if e.U != previous {
				kept = append(kept, e)
				previous = e.U
			} else if last := &kept[len(kept)-1]; e.Cost < last.Cost {
				*last = e
			}
		}
	}
	return kept
}

func sortByU(group []Edge) {
	if len(group) > 32 {
		slices.SortFunc(group, func(a, b Edge) int { return cmp.Compare(a.U, b.U) })
		return
	}
	for i := 1; i < len(group); i++ {
		e, j := group[i], i
		for ; j > 0 && group[j-1].U > e.U; j-- {
			group[j] = group[j-1]
		}
		group[j] = e
	}
}
