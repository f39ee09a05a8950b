package streets

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/peterstace/simplefeatures/rtree"

	"github.com/mdfmst/mdfmst/internal/files/plan"
	"github.com/mdfmst/mdfmst/internal/geometry"
)

const (
	// An end within meetingReach metres of another line meets it.
	meetingReach = 1
	// A join may go to a street that is farShare times as far as the nearest, and farMetres more.
	farShare, farMetres = 1.5, 10
	none                = int32(-1)
)

// segment is a straight piece of street, from its lower node to its higher one. Lines that overlap share it.
type segment struct{ a, b int32 }

// foot is the point of a segment that is nearest to some place.
type foot struct {
	segment         int32
	share, distance float64
}

// Map is the streets of a plan.
type Map struct {
	plane
	metric geometry.Metric
	lines  [][]geometry.Point
	nodes  []geometry.Point
	spots  []spot
	// passages holds for each node its two neighbours on each line through it, or none at an end.
	passages [][][2]int32
	segments []segment
	index    *rtree.RTree
	// gaps are the short links by which ends meet other lines.
	gaps []gap
	// cutOff marks the segments that cannot be reached, once that is known.
	cutOff []bool
}

type gap struct {
	end int32
	to  foot
}

// New finds where the lines meet.
func New(p *plan.Plan, lines [][]geometry.Point) (*Map, error) {
	flat, err := newPlane(p)
	if err != nil {
		return nil, err
	}
	m := &Map{plane: flat, metric: p.Metric, lines: lines}
	m.number()
	if len(m.segments) == 0 {
		return nil, errors.New("no street has a length")
	}
	items := make([]rtree.BulkItem, len(m.segments))
	for k, s := range m.segments {
		items[k] = rtree.BulkItem{Box: boxOf(m.spots[s.a], m.spots[s.b]), RecordID: k}
	}
	m.index, m.cutOff = rtree.BulkLoad(items), make([]bool, len(m.segments))
	m.closeGaps()
	return m, nil
}

// number makes one node of each position, and one segment of each pair of nodes.
func (m *Map) number() {
	nodeAt, known := map[geometry.Point]int32{}, map[segment]bool{}
	for _, line := range m.lines {
		path := []int32{none}
		for _, at := range slices.Compact(slices.Clone(line)) {
			if _, found := nodeAt[at]; !found {
				nodeAt[at] = int32(len(m.nodes))
				m.nodes = append(m.nodes, at)
				m.spots = append(m.spots, m.spot(at))
				m.passages = append(m.passages, nil)
			}
			path = append(path, nodeAt[at])
		}
		path = append(path, none)
		for k := 1; k+1 < len(path) && len(path) > 3; k++ {
			v, next := path[k], path[k+1]
			m.passages[v] = append(m.passages[v], [2]int32{path[k-1], next})
			if s := (segment{min(v, next), max(v, next)}); next != none && !known[s] {
				known[s] = true
				m.segments = append(m.segments, s)
			}
		}
	}
}

func (m *Map) footOn(k int32, from spot) foot {
	a, b := m.spots[m.segments[k].a], m.spots[m.segments[k].b]
	way, share := b.minus(a), 0.0
	if length := way.dot(way); length > 0 {
		share = max(0, min(1, from.minus(a).dot(way)/length))
	}
	return foot{k, share, from.distance(spot{a.x + share*way.x, a.y + share*way.y})}
}

// node returns the one that a foot is at, or none if it lies between two.
func (m *Map) node(f foot) int32 {
	switch s := m.segments[f.segment]; f.share {
	case 0:
		return s.a
	case 1:
		return s.b
	}
	return none
}

// isNearestOfALine reports whether some line comes no nearer to a place on either side of the foot.
func (m *Map) isNearestOfALine(f foot, from spot) bool {
	v := m.node(f)
	if v == none {
		return true
	}
	recedes := func(w int32) bool { return w == none || m.spots[w].minus(m.spots[v]).dot(from.minus(m.spots[v])) <= 0 }
	return slices.ContainsFunc(m.passages[v], func(sides [2]int32) bool { return recedes(sides[0]) && recedes(sides[1]) })
}

// feet returns the nearest points of the streets, nearest first, up to a distance that may depend on the least one.
// One more than mostJoins shows that there are too many.
func (m *Map) feet(from spot, reach func(least float64) float64) (found []foot) {
	// Within the distance crowded there are too many already.
	least, crowded := math.Inf(1), math.Inf(1)
	// The search fails only with the error that the callback gives it.
	_ = m.index.PrioritySearch(boxOf(from, from), func(k int) error {
		s := m.segments[k]
		if from.distanceToBox(boxOf(m.spots[s.a], m.spots[s.b])) > min(crowded, reach(least)) {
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
		if len(found) == 2*mostJoins {
			crowded = slices.MaxFunc(found, nearerFirst).distance
		}
		return nil
	})
	found = slices.DeleteFunc(found, func(f foot) bool {
		return f.distance > reach(least) || f.distance > least && !m.isNearestOfALine(f, from)
	})
	slices.SortFunc(found, nearerFirst)
	return slices.Clone(found[:min(len(found), mostJoins+1)])
}

func nearerFirst(a, b foot) int {
	return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(a.segment, b.segment))
}

// joins returns the points at which a place may join the streets.
func (m *Map) joins(at geometry.Point) []foot {
	return m.feet(m.spot(at), func(least float64) float64 { return farShare*least + farMetres })
}

func (m *Map) closeGaps() {
	for v, passages := range m.passages {
		if !slices.ContainsFunc(passages, func(sides [2]int32) bool { return sides[0] == none || sides[1] == none }) {
			continue
		}
		for _, f := range m.feet(m.spots[v], func(float64) float64 { return meetingReach }) {
			if m.node(f) != int32(v) {
				m.gaps = append(m.gaps, gap{int32(v), f})
			}
		}
	}
}

func (m *Map) length(s segment) float64 { return m.metric.Cost(m.nodes[s.a], m.nodes[s.b]) }

func (m *Map) position(f foot) geometry.Point {
	if v := m.node(f); v != none {
		return m.nodes[v]
	}
	s := m.segments[f.segment]
	return between(m.nodes[s.a], m.nodes[s.b], f.share)
}
