package pricing

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

const (
	// roughness is more than the rounding error of a distance, however it is computed.
	roughness = 1e-14
	// Beyond this squared distance, a bound that ignores how costs are rounded is nearly as good.
	roughFrom = 400
	// Squares below tinySquare may have lost digits to underflow.
	tinySquare = 1e-290
)

// cell is a cell of the k-d tree, with what the searches know about it.
type cell struct {
	geometry.Cell
	label    int32   // the component that holds the whole cell, or -1
	heaviest float64 // the largest weight inside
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
	// straight says that costs are Euclidean distances, less at most loss. Most
	// points can then be passed over by their squared distance alone.
	straight bool
	loss     float64
	largest  float64 // the largest size of a weight
}

// newKDTree indexes a range of vertices that is already in spatial order.
func newKDTree(p *problem.Problem, lo, hi int) *kdTree {
	cells := geometry.Cells(p.Embedded, lo, hi)
	t := &kdTree{p: p, first: int32(lo), cells: make([]cell, len(cells))}
	t.loss, t.straight = roundingLoss(p.Metric)
	for at, c := range cells {
		t.cells[at].Cell = c
	}
	return t
}

func (t *kdTree) setWeights(weight []float64) {
	t.weight, t.largest = weight, numeric.Largest(weight)
	for at := len(t.cells) - 1; at >= 0; at-- {
		c := &t.cells[at]
		if c.Second != 0 {
			c.heaviest = max(t.cells[at+1].heaviest, t.cells[c.Second].heaviest)
			continue
		}
		c.heaviest = weight[c.Lo-t.first]
		for _, w := range weight[c.Lo-t.first : c.Hi-t.first] {
			c.heaviest = max(c.heaviest, w)
		}
	}
	t.fitTilts(slices.Min(weight))
}

// setLabels marks the cells that lie within one component.
func (t *kdTree) setLabels(component []int32) {
	for at := len(t.cells) - 1; at >= 0; at-- {
		c := &t.cells[at]
		c.label = component[c.Lo]
		if c.Second != 0 {
			if t.cells[at+1].label != c.label || t.cells[c.Second].label != c.label {
				c.label = -1
			}
			continue
		}
		for _, other := range component[c.Lo:c.Hi] {
			if other != component[c.Lo] {
				c.label = -1
			}
		}
	}
}

// keyAtLeast returns a lower bound on c(q, j) − (own + weight(j)) in a cell.
// It tries no harder once that has reached enough.
func (t *kdTree) keyAtLeast(q *geometry.Point, tariff *problem.Tariff, own float64, at int32, enough float64) float64 {
	if tariff != nil {
		return t.pricedAtLeast(q, tariff, own, at)
	}
	tilted := math.Inf(-1)
	if len(t.tilts) > 0 {
		tilted = t.tilts[at].atLeast(q) - own
		if tilted >= enough {
			return tilted
		}
	}
	c := &t.cells[at]
	dx := geometry.Outside(q.X, c.Box.Lo.X, c.Box.Hi.X)
	dy := geometry.Outside(q.Y, c.Box.Lo.Y, c.Box.Hi.Y)
	dz := geometry.Outside(q.Z, c.Box.Lo.Z, c.Box.Hi.Z)
	key := -(own + c.heaviest)
	if square := dx*dx + dy*dy + dz*dz; t.straight && square > roughFrom {
		key += math.Sqrt(square)*(1-roughness) - t.loss
	} else if square > 0 || !t.straight {
		key += t.p.Metric.AtLeast(dx, dy, dz)
	}
	if tilted > key {
		return tilted
	}
	return key
}

// pricedAtLeast is keyAtLeast for links whose price is not their length.
func (t *kdTree) pricedAtLeast(q *geometry.Point, tariff *problem.Tariff, own float64, at int32) float64 {
	c := &t.cells[at]
	key := tariff.Price(t.p.Metric.AtLeast(c.Box.Gaps(q))) - (own + c.heaviest)
	if len(t.tilts) > 0 && tariff.Factor >= 1 {
		return max(key, t.tilts[at].atLeast(q)-own)
	}
	return key
}

// tariff returns that of the links from v to the tree's vertices, or nil if it changes nothing.
func (t *kdTree) tariff(v int32) *problem.Tariff {
	if tariff := t.p.Tariff(int(max(v, t.first)) < t.p.C); tariff.Factor != 1 || !math.IsInf(tariff.Longest, 1) {
		return tariff
	}
	return nil
}

// query asks for the vertices j of least c(from, j) − (own + weight(j)).
type query struct {
	from            int32
	point, embedded geometry.Point
	own             float64
	component       []int32 // when set, vertices in from's component are skipped
	list            *shortlist
	tariff          *problem.Tariff
}

// find fills the query's list.
func (t *kdTree) find(q query) {
	t.prepare(&q)
	t.search(&q, 0, scramble(q.from))
}

func (t *kdTree) prepare(q *query) {
	q.point, q.embedded, q.tariff = t.p.Points[q.from], t.p.Embedded[q.from], t.tariff(q.from)
}

func (t *kdTree) search(q *query, at int32, coin uint32) {
	c := &t.cells[at]
	if q.component != nil && c.label == q.component[q.from] {
		return
	}
	if c.Second == 0 || t.straight && c.Hi-c.Lo <= sizes.Now.Scan {
		t.scan(q, c)
		return
	}
	near, far := at+1, c.Second
	nearKey := t.keyAtLeast(&q.embedded, q.tariff, q.own, near, q.list.worst)
	farKey := t.keyAtLeast(&q.embedded, q.tariff, q.own, far, q.list.worst)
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
	points, weights := t.p.Points[c.Lo:c.Hi], t.weight[c.Lo-t.first:c.Hi-t.first]
	slack := t.loss + roughness*(math.Abs(q.own)+t.largest+t.loss)
	for k := range points {
		point, weight := &points[k], q.own+weights[k]
		if t.straight && q.tariff == nil {
			dx, dy, dz := q.point.X-point.X, q.point.Y-point.Y, q.point.Z-point.Z
			reach := q.list.worst + weight + (slack + roughness*math.Abs(q.list.worst))
			if dx*dx+dy*dy+dz*dz > reach*math.Abs(reach)+tinySquare {
				continue
			}
		}
		j := c.Lo + int32(k)
		if j == q.from || q.component != nil && q.component[j] == q.component[q.from] {
			continue
		}
		cost := t.p.Metric.Cost(q.point, *point)
		if q.tariff != nil {
			cost = q.tariff.Price(cost)
		}
		if key := cost - weight; key < q.list.worst && !t.p.IsForbidden(q.from, j) {
			q.list.insert(key, cost, j)
		}
	}
}
