package first

import (
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/journal"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Arbitrary returns some solution of a complete problem without an Infeasibility,
// in linear time. It chooses the degrees first. Each piece of the required
// forest then has some open ends. A path runs through the pieces with two or
// more, and the others are dealt out along it as leaves.
//
// Where links are forbidden, the tree may have some of those, at a cost of +Inf.
func Arbitrary(p *problem.Problem) []graph.Edge {
	tree := append(make([]graph.Edge, 0, p.N-1), p.Required...)
	if len(tree) == p.N-1 {
		return tree
	}
	pieces := graph.NewSets(p.N)
	for _, e := range p.Required {
		pieces.Join(e.U, e.V)
	}
	var leaves, spokes []int32
	last := journal.None // the open end at which the path goes on
	for _, ends := range endsByPiece(pieces, openEnds(p, pieces)) {
		if len(ends) == 1 {
			leaves = append(leaves, ends[0])
			continue
		}
		if last != journal.None {
			tree = append(tree, p.Edge(last, ends[0]))
			ends = ends[1:]
		}
		last = ends[len(ends)-1]
		spokes = append(spokes, ends[:len(ends)-1]...)
	}
	if last == journal.None {
		last, leaves = leaves[0], leaves[1:]
	}
	for k, hub := range append(spokes, last) {
		tree = append(tree, p.Edge(hub, leaves[k]))
	}
	return tree
}

// openEnds returns how many edges each vertex gets beside its required ones.
func openEnds(p *problem.Problem, pieces graph.Sets) []int32 {
	used, open, linked := graph.Degrees(p.N, p.Required), make([]int32, p.N), make([]bool, p.N)
	left := 2 * (p.N - 1 - len(p.Required))
	give := func(v, count int32) {
		count = min(count, p.LimitsOf(v).Hi-used[v]-open[v])
		if count > 0 {
			open[v] += count
			left -= int(count)
			linked[pieces.Find(v)] = true
		}
	}
	for v := range int32(p.N) {
		give(v, p.LimitsOf(v).Lo-used[v])
	}
	for v := range int32(p.N) {
		if !linked[pieces.Find(v)] {
			give(v, 1)
		}
	}
	// An even share first, and then whatever the maxima left over.
	for i := range int32(p.C) {
		give(i, int32(left/(p.C-int(i))))
	}
	for i := range int32(p.C) {
		give(i, int32(left))
	}
	return open
}

// endsByPiece lists the open ends of each piece, a vertex once for each of its own.
func endsByPiece(pieces graph.Sets, open []int32) [][]int32 {
	count, total := make([]int32, len(open)), 0
	for v, ends := range open {
		count[pieces.Find(int32(v))] += ends
		total += int(ends)
	}
	lists := make([][]int32, 0, len(open))
	all := make([]int32, total)
	listOf := make([]int32, len(open))
	for root, ends := range count {
		if ends > 0 {
			listOf[root] = int32(len(lists))
			lists = append(lists, all[:0:ends])
			all = all[ends:]
		}
	}
	for v, ends := range open {
		for at := listOf[pieces.Find(int32(v))]; ends > 0; ends-- {
			lists[at] = append(lists[at], int32(v))
		}
	}
	return lists
}
