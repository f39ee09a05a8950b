package pricing

import (
	"context"
	"math"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

const (
	groupsPerChunk = 16
	// A route ends at a cell of so many times the size of a group.
	homeGroups = 4
)

// route is the way down the k-d tree that the searches from one small cell share.
// Most cells beside it are too far for all of them, which then takes one comparison each.
type route struct {
	home  int32
	aside []sideCell // from the root down
}

type sideCell struct {
	at       int32
	least    float64 // of the prices from the group
	heaviest float64
}

// findFor fills the rows of another tree's vertices, or of its own.
func (t *kdTree) findFor(ctx context.Context, askers *kdTree, best *rows, threads int) error {
	groups := askers.groups()
	return parallel.Chunks(ctx, threads, len(groups), groupsPerChunk, func(_, lo, hi int) {
		var list shortlist
		var way route
		for _, group := range groups[lo:hi] {
			t.plan(&way, group)
			for v := group.Lo; v < group.Hi; v++ {
				q := query{from: v, list: &list}
				if askers == t {
					q.own = t.weight[v]
				}
				list.reset(best.length)
				t.follow(&way, &q)
				list.write(v, best.of(v))
			}
		}
	})
}

// groups lists the largest cells that are small enough to scan.
func (t *kdTree) groups() (groups []*geometry.Cell) {
	covered := t.first
	for at := range t.cells {
		c := &t.cells[at].Cell
		if c.Lo == covered && (c.Second == 0 || c.Hi-c.Lo <= sizes.Now.Scan) {
			groups = append(groups, c)
			covered = c.Hi
		}
	}
	return groups
}

// plan goes down as the search from the group's middle vertex would.
func (t *kdTree) plan(way *route, group *geometry.Cell) {
	q := query{from: (group.Lo + group.Hi) / 2}
	t.prepare(&q)
	tariff := t.p.Tariff(int(max(q.from, t.first)) < t.p.C)
	way.home, way.aside = 0, way.aside[:0]
	for coin := scramble(q.from); ; coin >>= 1 {
		c := &t.cells[way.home]
		if c.Second == 0 || c.Hi-c.Lo <= homeGroups*sizes.Now.Scan {
			return
		}
		near, far := way.home+1, c.Second
		nearKey := t.keyAtLeast(&q.embedded, q.tariff, 0, near, math.Inf(1))
		farKey := t.keyAtLeast(&q.embedded, q.tariff, 0, far, math.Inf(1))
		if farKey < nearKey || farKey == nearKey && coin&1 == 1 {
			near, far = far, near
		}
		least := tariff.Price(t.p.Metric.AtLeast(t.cells[far].Box.GapsTo(&group.Box)))
		way.home = near
		way.aside = append(way.aside, sideCell{far, least, t.cells[far].heaviest})
	}
}

// follow is find along a route.
func (t *kdTree) follow(way *route, q *query) {
	t.prepare(q)
	coin := scramble(q.from)
	t.search(q, way.home, coin)
	for k := len(way.aside) - 1; k >= 0; k-- {
		side, worst := &way.aside[k], q.list.worst
		if side.least-(q.own+side.heaviest) < worst && t.keyAtLeast(&q.embedded, q.tariff, q.own, side.at, worst) < worst {
			t.search(q, side.at, coin)
		}
	}
}
