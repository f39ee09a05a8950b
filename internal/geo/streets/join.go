package streets

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/peterstace/simplefeatures/rtree"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

const (
	// A join may go to a street that is farShare times as far as the nearest, and farMetres more.
	farShare, farMetres = 1.5, 10
	// MostJoins bounds those of one place.
	MostJoins = 100
)

// Joiner is a place that wants to get onto the streets.
type Joiner struct {
	At geometry.Point
	// Reach is the length of a site's longest link, or 0.
	Reach float64
	// OnStreet says that it was made on one. It stays on that, or is out of reach with it.
	OnStreet bool
	// Feeds says that it is a source.
	Feeds bool
}

// Joined is a place with its joins, the shortest first.
type Joined struct {
	Joiner
	// Crowded says that it could have had more than MostJoins.
	Crowded bool
	feet    []foot
}

// Metres returns the length of the shortest join, or 0 if there is none.
func (j *Joined) Metres() float64 {
	if len(j.feet) == 0 {
		return 0
	}
	return j.feet[0].distance
}

// Join finds those of some places.
func (m *Map) Join(ctx context.Context, joiners []Joiner) ([]Joined, error) {
	return gather(ctx, len(joiners), func(all []Joined, k int32) []Joined {
		j := Joined{Joiner: joiners[k]}
		switch {
		case j.OnStreet:
			j.feet = m.feet(m.spot(j.At), func(float64) float64 { return OnStreet })
			j.feet = j.feet[:min(1, len(j.feet))]
		case m.JoinAny:
			j.feet = m.joins(j.At, j.Reach*m.Metres)
		default:
			j.feet = m.joins(j.At, 0)
		}
		j.Crowded = len(j.feet) > MostJoins
		j.feet = j.feet[:min(len(j.feet), MostJoins)]
		if j.Feeds {
			j.feet = append(j.feet, m.feeds[j.At]...)
		}
		return append(all, j)
	})
}

// joins returns the points at which a place may join the streets. Those within so many metres are among them.
func (m *Map) joins(at geometry.Point, metres float64) []foot {
	return m.feet(m.spot(at), func(least float64) float64 { return max(metres, farShare*least+farMetres) })
}

// isNearestOfALine reports whether some line comes no nearer to a place on either side of the foot.
func (m *Map) isNearestOfALine(f foot, from spot) bool {
	v := m.node(f)
	if v == none {
		return true
	}
	recedes := func(w int32) bool { return w == none || m.spots[w].minus(m.spots[v]).dot(from.minus(m.spots[v])) <= 0 }
	return slices.ContainsFunc(m.passages[v], func(p passage) bool { return recedes(p.sides[0]) && recedes(p.sides[1]) })
}

// feet returns the nearest points of the streets, nearest first, up to a distance that may depend on the least one.
// One more than MostJoins shows that there are too many.
func (m *Map) feet(from spot, reach func(least float64) float64) (found []foot) {
	// Within the distance crowded there are too many already.
	least, crowded := math.Inf(1), math.Inf(1)
	// The search fails only with the error that the callback gives it.
	_ = m.index.PrioritySearch(from.around(0), func(k int) error {
		if from.distanceToBox(m.boxOf(int32(k))) > min(crowded, reach(least)) {
			return rtree.Stop
		}
		if m.cutOff[k] {
			return nil
		}
		f := m.footOn(int32(k), from)
		least = min(least, f.distance)
		twin := func(other foot) bool { return m.node(other) == m.node(f) && m.node(f) != none }
		nearest := f.distance == least || m.isNearestOfALine(f, from)
		if nearest && f.distance <= reach(least) && !slices.ContainsFunc(found, twin) {
			found = append(found, f)
		}
		if len(found) == 2*MostJoins {
			crowded = slices.MaxFunc(found, nearerFirst).distance
		}
		return nil
	})
	found = slices.DeleteFunc(found, func(f foot) bool {
		return f.distance > reach(least) || f.distance > least && !m.isNearestOfALine(f, from)
	})
	slices.SortFunc(found, nearerFirst)
	return slices.Clone(found[:min(len(found), MostJoins+1)])
}

func nearerFirst(a, b foot) int {
	return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(a.segment, b.segment))
}

// nearest returns the nearest point of any line, whether that is cut off or not.
func (m *Map) nearest(from spot) foot {
	best := foot{distance: math.Inf(1)}
	for radius := float64(farMetres); ; radius *= 4 {
		// The search fails only with an error of the callback.
		_ = m.index.RangeSearch(from.around(radius), func(k int) error {
			if f := m.footOn(int32(k), from); nearerFirst(f, best) < 0 {
				best = f
			}
			return nil
		})
		if best.distance <= radius {
			return best
		}
	}
}

// Nearest returns the nearest point of any line, and the number of that line.
func (m *Map) Nearest(at geometry.Point) (geometry.Point, int) {
	f := m.nearest(m.spot(at))
	return m.position(f), int(m.segments[f.segment].line)
}
