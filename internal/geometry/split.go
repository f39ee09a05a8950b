package geometry

// Crowd is a set of points that can be split in place.
type Crowd struct{ items []placed }

// NewCrowd returns the points from lo on.
func NewCrowd(points []Point, lo int) Crowd {
	items := make([]placed, len(points)-lo)
	for k, p := range points[lo:] {
		items[k] = placed{[3]float64{p.X, p.Y, p.Z}, int32(lo + k)}
	}
	return Crowd{items}
}

// Len returns the number of points.
func (c Crowd) Len() int { return len(c.items) }

// Index returns the place of the crowd's kth point among all.
func (c Crowd) Index(k int) int32 { return c.items[k].input }

// Split divides the crowd between two sibling cells' boxes. The first part gets
// the points on its side, but at least fewest and at most most.
func (c Crowd) Split(first, second Box, fewest, most int) (Crowd, Crowd) {
	ends := [3]float64{first.Hi.X, first.Hi.Y, first.Hi.Z}
	starts := [3]float64{second.Lo.X, second.Lo.Y, second.Lo.Z}
	axis := 0 // the one that parts the boxes best, among those along which they spread
	whole := first.union(second)
	widths := [3]float64{whole.Hi.X - whole.Lo.X, whole.Hi.Y - whole.Lo.Y, whole.Hi.Z - whole.Lo.Z}
	for k, width := range widths {
		if widths[axis] == 0 || width > 0 && starts[k]-ends[k] > starts[axis]-ends[axis] {
			axis = k
		}
	}
	count, middle := 0, (ends[axis]+starts[axis])/2
	for k := range c.items {
		if c.items[k].at[axis] < middle {
			count++
		}
	}
	count = max(fewest, min(most, count))
	if count < len(c.items) {
		selectNth(c.items, count, axis)
	}
	return Crowd{c.items[:count]}, Crowd{c.items[count:]}
}
