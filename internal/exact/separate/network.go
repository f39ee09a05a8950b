// Package separate finds inequalities that a fractional solution violates.
package separate

import "github.com/mdfmst/mdfmst/internal/graph"

const (
	// Zero is the largest value that counts as nothing in an LP solution.
	Zero = 1e-9
	// Violation is the least by which a cut must be violated to be reported.
	Violation = 1e-6
)

// Arc carries a value from U to V, or between them, in its Cost field.
type Arc = graph.Edge

// network finds small minimum cuts by augmenting paths. Paths are searched
// backwards from the sink, so a cut near the sink costs only local work.
type network struct {
	first    []int32 // entries[first[v]:first[v+1]] lead to v
	entries  []entry
	arcs     []Arc
	capacity []float64
	residual []float64
	changed  []int32 // slots
	source   []bool
	excess   []float64 // the flow that has ended at each vertex
	sinks    []int32   // where there may be some
	horizon  int       // a search takes the vertex after so many for a source
	seen     []int32
	stamp    int32
	via      []int32
	reached  []int32
}

// entry is a way into a vertex. Slot 2k is arc k, and slot 2k+1 its reverse.
type entry struct{ from, slot int32 }

func newNetwork(n int, arcs []Arc, undirected bool) *network {
	w := &network{
		first: make([]int32, n+1), entries: make([]entry, 0, 2*len(arcs)), arcs: arcs, capacity: make([]float64, 2*len(arcs)),
		horizon: n, source: make([]bool, n), excess: make([]float64, n), seen: make([]int32, n), via: make([]int32, n),
	}
	adjacency := graph.NewAdjacency(n, arcs)
	for v := range int32(n) {
		for _, link := range adjacency.At(v) {
			slot := 2 * link.ID
			if arcs[link.ID].V != v {
				slot++
			}
			w.entries = append(w.entries, entry{link.To, slot})
		}
		w.first[v+1] = int32(len(w.entries))
	}
	for k, arc := range arcs {
		w.capacity[2*k] = arc.Cost
		if undirected {
			w.capacity[2*k+1] = arc.Cost
		}
	}
	w.residual = append([]float64(nil), w.capacity...)
	return w
}

// minCut returns the smallest sink side of a minimum cut from the sources to the sink,
// which is valid until the next call. If the cut's value reaches enough it returns nil.
func (w *network) minCut(sink int32, enough float64) []int32 {
	defer w.forget()
	_, side := w.nextCut(sink, enough)
	return side
}

// nextCut is minCut, but it keeps its flow, and returns the value too. That spares a later cut
// near this one the long way from the sources, which must stay the same until forget.
func (w *network) nextCut(sink int32, enough float64) (flow float64, side []int32) {
	w.sinks = append(w.sinks, sink)
	for w.excess[sink] < enough {
		start := w.search(sink)
		if start < 0 {
			return w.excess[sink], w.reached
		}
		amount := enough
		if w.excess[start] > Zero {
			amount = w.excess[start]
		}
		for v := start; v != sink; v = w.head(w.via[v]) {
			amount = min(amount, w.residual[w.via[v]])
		}
		for v := start; v != sink; v = w.head(w.via[v]) {
			w.residual[w.via[v]] -= amount
			w.residual[w.via[v]^1] += amount
			w.changed = append(w.changed, w.via[v])
		}
		w.excess[start] = max(0, w.excess[start]-amount)
		w.excess[sink] += amount
	}
	return w.excess[sink], nil
}

func (w *network) forget() {
	for _, slot := range w.changed {
		w.residual[slot], w.residual[slot^1] = w.capacity[slot], w.capacity[slot^1]
	}
	for _, v := range w.sinks {
		w.excess[v] = 0
	}
	w.changed, w.sinks = w.changed[:0], w.sinks[:0]
}

func (w *network) head(slot int32) int32 {
	if slot%2 == 0 {
		return w.arcs[slot/2].V
	}
	return w.arcs[slot/2].U
}

// search returns a source from which the sink can be reached, or -1.
func (w *network) search(sink int32) int32 {
	w.stamp++
	stamp := w.stamp
	seen := w.seen
	residual := w.residual
	reached := append(w.reached[:0], sink)
	seen[sink] = stamp
	for next := 0; next < len(reached); next++ {
		v := reached[next]
		for _, e := range w.entries[w.first[v]:w.first[v+1]] {
			if seen[e.from] == stamp || residual[e.slot] <= Zero {
				continue
			}
			seen[e.from], w.via[e.from] = stamp, e.slot
			if w.source[e.from] || w.excess[e.from] > Zero || len(reached) >= w.horizon {
				w.reached = reached
				return e.from
			}
			reached = append(reached, e.from)
		}
	}
	w.reached = reached
	return -1
}

// Hash identifies a set of vertices, in whatever order they come.
func Hash(set []int32) uint64 {
	var sum uint64
	for _, v := range set {
		x := uint64(v+1) * 0x9E3779B97F4A7C15
		x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
		x = (x ^ x>>27) * 0x94D049BB133111EB
		sum += x ^ x>>31
	}
	return sum
}

// alongPaths lists the vertices of a connected network depth first, so that most follow a neighbour.
func (w *network) alongPaths() (order []int32) {
	seen := make([]bool, len(w.source))
	for stack := []int32{0}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen[v] {
			continue
		}
		seen[v] = true
		order = append(order, v)
		for _, e := range w.entries[w.first[v]:w.first[v+1]] {
			stack = append(stack, e.from)
		}
	}
	return order
}
