package geometry

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/sizes"
)

// Box is the smallest axis-parallel box around some points.
type Box struct{ Lo, Hi Point }

// BoxOf returns the box around one or more points.
func BoxOf(points []Point) Box {
	box := Box{points[0], points[0]}
	for _, p := range points[1:] {
		box = box.union(Box{p, p})
	}
	return box
}

func (b Box) union(other Box) Box {
	return Box{
		Point{min(b.Lo.X, other.Lo.X), min(b.Lo.Y, other.Lo.Y), min(b.Lo.Z, other.Lo.Z)},
		Point{max(b.Hi.X, other.Hi.X), max(b.Hi.Y, other.Hi.Y), max(b.Hi.Z, other.Hi.Z)},
	}
}

// Gaps returns how far q lies outside the box along each axis.
func (b *Box) Gaps(q *Point) (dx, dy, dz float64) {
	return Outside(q.X, b.Lo.X, b.Hi.X), Outside(q.Y, b.Lo.Y, b.Hi.Y), Outside(q.Z, b.Lo.Z, b.Hi.Z)
}

// GapsTo returns how far two boxes lie apart along each axis.
func (b *Box) GapsTo(other *Box) (dx, dy, dz float64) {
	dx = max(0, b.Lo.X-other.Hi.X, other.Lo.X-b.Hi.X)
	dy = max(0, b.Lo.Y-other.Hi.Y, other.Lo.Y-b.Hi.Y)
	dz = max(0, b.Lo.Z-other.Hi.Z, other.Lo.Z-b.Hi.Z)
	return dx, dy, dz
}

// Outside returns how far x lies from the range lo to hi. It has no branch, since which way it would go is anyone's guess. Adding
// a number's size to it doubles it or clears it, exactly.
func Outside(x, lo, hi float64) float64 {
	below, above := lo-x, x-hi
	return (below + math.Abs(below) + (above + math.Abs(above))) / 2
}

// Cell is a node of the k-d tree: the points from Lo up to Hi, and their box.
// Its first child follows it in the list.
type Cell struct {
	Box    Box
	Lo, Hi int32
	Second int32 // the second child, or 0 in a leaf
}

// Cells returns the k-d tree over points[lo:hi], root first. The boxes are
// right for any points, and small for those that Order has arranged.
func Cells(points []Point, lo, hi int) []Cell {
	cells := make([]Cell, 0, (hi-lo)/2+1)
	var grow func(lo, hi int32) int32
	grow = func(lo, hi int32) int32 {
		at := int32(len(cells))
		cells = append(cells, Cell{Lo: lo, Hi: hi})
		if hi-lo <= sizes.Now.Cell {
			cells[at].Box = BoxOf(points[lo:hi])
			return at
		}
		middle := lo + (hi-lo)/2
		grow(lo, middle)
		second := grow(middle, hi)
		cells[at].Second, cells[at].Box = second, cells[at+1].Box.union(cells[second].Box)
		return at
	}
	if lo < hi {
		grow(int32(lo), int32(hi))
	}
	return cells
}

// Search visits the points of a k-d tree, near ones first, in the cells that are wanted at their least cost from a point.
func Search(cells []Cell, from *Point, metric Metric, wanted func(at int32, least float64) bool, visit func(u int32)) {
	type pending struct {
		at    int32
		least float64
	}
	var room [64]pending
	for stack := append(room[:0], pending{}); len(stack) > 0; {
		top := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch cell := &cells[top.at]; {
		case !wanted(top.at, top.least):
		case cell.Second == 0:
			for u := cell.Lo; u < cell.Hi; u++ {
				visit(u)
			}
		default:
			near := pending{top.at + 1, metric.AtLeast(cells[top.at+1].Box.Gaps(from))}
			far := pending{cell.Second, metric.AtLeast(cells[cell.Second].Box.Gaps(from))}
			if far.least < near.least {
				near, far = far, near
			}
			stack = append(stack, far, near)
		}
	}
}
