package cutplane

import (
	"github.com/mdfmst/mdfmst/internal/graph"
)

// writer spells cuts out as terms, on some of a model's edges.
type writer struct {
	adjacency graph.Adjacency
	centrals  int32
	inside    []bool // by vertex; all false between calls
}

// newWriter returns one for the edges of an adjacency.
func newWriter(g *graph.Graph, adjacency graph.Adjacency) *writer {
	return &writer{adjacency: adjacency, centrals: int32(g.C), inside: make([]bool, g.N)}
}

// on returns a writer for other edges, which shares this one's scratch space.
func (w *writer) on(adjacency graph.Adjacency) *writer {
	return &writer{adjacency: adjacency, centrals: w.centrals, inside: w.inside}
}

// entering appends the arcs that enter a set from other centrals.
func (w *writer) entering(set []int32, terms []term) []term {
	w.border(set, func(end int32, link graph.Link) {
		if link.To < w.centrals {
			terms = append(terms, term{arcInto(end, link), 1})
		}
	})
	return terms
}

// blossom appends the terms of one.
func (w *writer) blossom(t *tally, handle, teeth []int32, sets [][]int32, terms []term) []term {
	w.border(handle, func(_ int32, link graph.Link) { t.count(link.ID, 0) })
	for _, tooth := range teeth {
		t.count(tooth, 1)
	}
	for _, set := range sets {
		w.within(set, func(edge int32) { t.count(edge, 1) })
	}
	return t.drain(terms)
}

// border calls visit for each link that leaves the set, with its end inside.
func (w *writer) border(set []int32, visit func(end int32, link graph.Link)) {
	w.mark(set, true)
	for _, v := range set {
		for _, link := range w.adjacency.At(v) {
			if !w.inside[link.To] {
				visit(v, link)
			}
		}
	}
	w.mark(set, false)
}

// within calls visit for each edge with both ends in the set.
func (w *writer) within(set []int32, visit func(edge int32)) {
	for _, v := range set {
		w.inside[v] = true
		for _, link := range w.adjacency.At(v) {
			if w.inside[link.To] {
				visit(link.ID)
			}
		}
	}
	w.mark(set, false)
}

func (w *writer) mark(set []int32, inside bool) {
	for _, v := range set {
		w.inside[v] = inside
	}
}

// tally counts for each edge twice the rows that subtract it, plus one if it is odd.
type tally struct{ counts, touched []int32 }

func newTally(edges int) *tally { return &tally{counts: make([]int32, edges)} }

func (t *tally) count(edge, subtractions int32) {
	if t.counts[edge] == 0 {
		t.touched = append(t.touched, edge)
	}
	t.counts[edge] = (t.counts[edge] + 2*subtractions) ^ 1
}

// drain appends the terms that were counted, and starts anew.
func (t *tally) drain(terms []term) []term {
	for _, edge := range t.touched {
		if coefficient := t.counts[edge]%2 - t.counts[edge]/2; coefficient != 0 {
			terms = append(terms, term{edge, float32(coefficient)})
		}
		t.counts[edge] = 0
	}
	t.touched = t.touched[:0]
	return terms
}
