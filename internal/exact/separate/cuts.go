package separate

import (
	"context"
	"slices"
)

// Extent says how many of the violated directed cuts to look for. Each one
// finds a cut if any is violated.
type Extent int

// The extents.
const (
	// Every finds the minimum cut to each central, without repeats.
	Every Extent = iota
	// First stops at the first.
	First
	// Spread leaves each central out of later cuts once it has been tried.
	// That is much faster, and the cuts overlap less.
	Spread
)

// DirectedCuts returns sets of centrals, none with the root, that the arcs
// enter with a total of less than one.
func DirectedCuts(ctx context.Context, c int, root int32, arcs []Arc, extent Extent) [][]int32 {
	w := newNetwork(c, arcs, false)
	w.source[root] = true
	var sets [][]int32
	known := map[uint64]bool{}
	for _, sink := range w.outwards(root) {
		if ctx.Err() != nil || extent == First && len(sets) > 0 {
			break
		}
		side := w.minCut(sink, 1-Violation)
		if hash := Hash(side); side != nil && !known[hash] {
			known[hash] = true
			sets = append(sets, slices.Clone(side))
		}
		// A central that one unit reaches is in no violated set, so flow may
		// as well start there.
		w.source[sink] = side == nil || extent == Spread
	}
	return sets
}

// outwards lists the other vertices, those nearest the root first.
func (w *network) outwards(root int32) []int32 {
	seen := make([]bool, len(w.source))
	order := make([]int32, 0, len(seen))
	next := 0
	for k := range int32(len(seen)) {
		if start := (root + k) % int32(len(seen)); !seen[start] {
			seen[start] = true
			order = append(order, start)
		}
		for ; next < len(order); next++ {
			for _, e := range w.entries[w.first[order[next]]:w.first[order[next]+1]] {
				// The reverse of an arc that leaves a vertex is a way into it.
				if !seen[e.from] && e.slot%2 == 1 {
					seen[e.from] = true
					order = append(order, e.from)
				}
			}
		}
	}
	return order[1:]
}

// Subtours returns sets S of centrals whose inner edges add up to more than
// |S| − 1, by the method of Padberg and Wolsey. With b(v) = 2 − x(δ(v)),
//
//	2·(|S| − x(E(S))) = x(δ(S)) + Σ over S of b(v),
//
// which is a cut once each b(v) is an arc from a source or to a sink.
func Subtours(ctx context.Context, c int, edges []Arc) [][]int32 {
	balance := make([]float64, c)
	arcs := make([]Arc, 0, 2*len(edges)+2*c)
	for _, e := range edges {
		balance[e.U] += e.Cost
		balance[e.V] += e.Cost
		arcs = append(arcs, e, Arc{U: e.V, V: e.U, Cost: e.Cost})
	}
	source, sink, negative := int32(c), int32(c+1), 0.0
	toSink := len(arcs)
	for v, degree := range balance {
		negative += max(0, degree-2)
		arcs = append(arcs, Arc{U: int32(v), V: sink, Cost: max(0, degree-2)})
	}
	for v, degree := range balance {
		arcs = append(arcs, Arc{U: source, V: int32(v), Cost: max(0, 2-degree)})
	}
	w := newNetwork(c+2, arcs, false)
	w.source[source] = true
	enough := negative + 2 - 2*Violation
	var sets [][]int32
	for v := int32(0); int(v) < c && ctx.Err() == nil; v++ {
		// The best set that holds v and no earlier central.
		slot := 2 * (toSink + int(v))
		w.residual[slot] = enough + 1
		if side := w.minCut(sink, enough); side != nil {
			sets = append(sets, slices.Clone(side[1:]))
		}
		w.residual[slot], w.source[v] = w.capacity[slot], true
	}
	return sets
}
