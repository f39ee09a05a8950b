package pricing

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// cell is a range of vertices. Its first child follows it in the array.
type cell struct {
	box      geometry.Box
	heaviest float64 // the largest weight inside
	lo, hi   int32
	second   int32 // the second child, or 0 in a leaf
	label    int32 // the component that holds the whole cell, or -1
}

// kdTree finds the vertices of least cost minus weight. No vertex in a cell
// can beat the cost to the cell's box minus its largest weight, whatever the
// rounding rule, so skipping cells by that bound is exact.
type kdTree struct {
	p      *problem.Problem
	cells  []cell
	tilts  []tilt    // one for each cell, or none
	first  int32     // the first vertex
	weight []float64 // of vertex first+k
}

// newKDTree indexes a range of vertices that is already in spatial order.
func newKDTree(p *problem.Problem, lo, hi int) *kdTree {
	t := &kdTree{p: p, first: int32(lo), cells: make([]cell, 0, (hi-lo)/2+1)}
	if lo < hi {
		t.grow(int32(lo), int32(hi))
	}
	return t
}

func (t *kdTree) grow(lo, hi int32) int32 {
	at := int32(len(t.cells))
	t.cells = append(t.cells, cell{lo: lo, hi: hi})
	if hi-lo <= geometry.CellSize {
		t.cells[at].box = geometry.BoxOf(t.p.Embedded[lo:hi])
		return at
	}
	middle := lo + (hi-lo)/2
	t.grow(lo, middle)
	second := t.grow(middle, hi)
	t.cells[at].second, t.cells[at].box = second, t.cells[at+1].box.Union(t.cells[second].box)
	return at
}

func (t *kdTree) setWeights(weight []float64) {
	t.weight = weight
	for at := len(t.cells) - 1; at >= 0; at-- {
		c := &t.cells[at]
		if c.second != 0 {
			c.heaviest = max(t.cells[at+1].heaviest, t.cells[c.second].heaviest)
			continue
		}
		c.heaviest = weight[c.lo-t.first]
		for _, w := range weight[c.lo-t.first : c.hi-t.first] {
			c.heaviest = max(c.heaviest, w)
		}
	}
	t.fitTilts(slices.Min(weight))
}

// setLabels marks the cells that lie within one component.
func (t *kdTree) setLabels(component []int32) {
	for at := len(t.cells) - 1; at >= 0; at-- {
		c := &t.cells[at]
		c.label = component[c.lo]
		if c.second != 0 {
			if t.cells[at+1].label != c.label || t.cells[c.second].label != c.label {
				c.label = -1
			}
			continue
		}
		for _, other := range component[c.lo:c.hi] {
			if other != component[c.lo] {
				c.label = -1
			}
		}
	}
}

// keyAtLeast returns a lower bound on c(q, j) − (own + weight(j)) in a cell.
func (t *kdTree) keyAtLeast(q *geometry.Point, own float64, at int32) float64 {
	c := &t.cells[at]
	key := t.p.Metric.AtLeast(
		geometry.Outside(q.X, c.box.Lo.X, c.box.Hi.X), geometry.Outside(q.Y, c.box.Lo.Y, c.box.Hi.Y), geometry.Outside(q.Z, c.box.Lo.Z, c.box.Hi.Z),
	) - (own + c.heaviest)
	if len(t.tilts) > 0 {
		return max(key, t.tilts[at].atLeast(q)-own)
	}
	return key
}

// query asks for the vertices j of least c(from, j) − (own + weight(j)).
type query struct {
	from            int32 // -1 for a point of another problem
	point, embedded geometry.Point
	own             float64
	component       []int32 // when set, vertices in from's component are skipped
	list            *shortlist
}

// find fills the query's list for one of the tree's own problem's vertices.
func (t *kdTree) find(q query) {
	q.point, q.embedded = t.p.Points[q.from], t.p.Embedded[q.from]
	t.search(&q, 0, scramble(q.from))
}

func (t *kdTree) search(q *query, at int32, coin uint32) {
	c := &t.cells[at]
	if q.component != nil && c.label == q.component[q.from] {
		return
	}
	if c.second == 0 {
		t.scan(q, c)
		return
	}
	near, far := at+1, c.second
	nearKey := t.keyAtLeast(&q.embedded, q.own, near)
	farKey := t.keyAtLeast(&q.embedded, q.own, far)
	if farKey < nearKey || farKey == nearKey && coin&1 == 1 {
		near, far, nearKey, farKey = far, near, farKey, nearKey
	}
	if nearKey < q.list.worst {
		t.search(q, near, coin>>1)
	}
	if farKey < q.list.worst {
		t.search(q, far, coin>>1)
	}
}

func (t *kdTree) scan(q *query, c *cell) {
	for j := c.lo; j < c.hi; j++ {
		if j == q.from || q.component != nil && q.component[j] == q.component[q.from] {
			continue
		}
		cost := t.p.Metric.Cost(q.point, t.p.Points[j])
		if key := cost - (q.own + t.weight[j-t.first]); key < q.list.worst {
			q.list.insert(key, cost, j)
		}
	}
}
