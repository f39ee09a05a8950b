package streets

import (
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/parallel"
)

// The ends of a graph's edges may be so many metres apart by rounding.
const nodedSnap = 0.01

// meeting is a short link between two lines that share no node. The second foot has its length.
type meeting struct{ from, to foot }

// gather lists what is found for each of some numbers, in their order, on all threads.
func gather[T any](ctx context.Context, count int, find func(found []T, k int32) []T) ([]T, error) {
	const size = 512
	lists := make([][]T, (count+size-1)/size)
	err := parallel.Chunks(ctx, runtime.GOMAXPROCS(0), count, size, func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			lists[k/size] = find(lists[k/size], int32(k))
		}
	})
	return slices.Concat(lists...), err
}

func (m *Map) findMeetings(ctx context.Context) (err error) {
	m.meetings, err = gather(ctx, len(m.nodes), func(found []meeting, v int32) []meeting { return m.appendGaps(found, v, m.Snap) })
	supplied := slices.ContainsFunc(m.lines, func(l Line) bool { return l.Supplies })
	if err != nil || !m.JoinCrossings && !supplied {
		return err
	}
	crossings, err := m.crossings(ctx, func(a, b *Line) bool { return m.JoinCrossings || a.Supplies || b.Supplies })
	m.meetings = append(m.meetings, crossings...)
	if supplied {
		m.approachSupplies()
	}
	return err
}

func (p passage) ends() bool { return p.sides[0] == none || p.sides[1] == none }

// isLoose reports whether just one segment leaves a node.
func (m *Map) isLoose(v int32) bool {
	all := m.passages[v]
	return len(all) > 0 && !slices.ContainsFunc(all, func(p passage) bool { return !p.ends() || p.segment != all[0].segment })
}

// appendGaps appends where a node meets the lines within reach, if a line ends there.
func (m *Map) appendGaps(found []meeting, v int32, reach float64) []meeting {
	at := slices.IndexFunc(m.passages[v], passage.ends)
	if at < 0 || !m.hasStrangerWithin(v, reach) {
		return found
	}
	end := m.footAt(v, m.passages[v][at].segment)
	for _, f := range m.feet(m.spots[v], func(float64) float64 { return reach }) {
		if m.node(f) == v || m.KeepApart && m.keepsApart(end, f) {
			continue
		}
		gap := meeting{end, f}
		// At a slant the crossing lies further from the end than the other line does.
		const slant = 4
		if crossing, crosses := m.crossing(end.segment, f.segment); crosses && m.Tidy {
			overshoot := math.Abs(crossing.from.share-end.share) * m.metres(m.segments[end.segment])
			if overshoot <= slant*reach {
				gap = crossing
			}
		}
		found = append(found, gap)
	}
	return found
}

// hasStrangerWithin spares most ends the slower search for feet.
func (m *Map) hasStrangerWithin(v int32, reach float64) (found bool) {
	// The search fails only with an error of the callback.
	_ = m.index.RangeSearch(m.spots[v].around(reach), func(k int) error {
		found = found || m.segments[k].a != v && m.segments[k].b != v
		return nil
	})
	return found
}

// keepsApart reports whether an end must not meet a line near it. One that leads nowhere else meets it at any level.
func (m *Map) keepsApart(end, f foot) bool {
	v := m.node(end)
	if m.lineOf(end.segment).Noded && m.lineOf(f.segment).Noded && !m.SnapNoded {
		other := m.node(f)
		return f.distance > nodedSnap || other == none || !slices.ContainsFunc(m.passages[other], passage.ends)
	}
	onItsLevel := func(p passage) bool { return m.areLevel(m.footAt(v, p.segment), f) }
	return !m.isLoose(v) && !slices.ContainsFunc(m.passages[v], onItsLevel)
}

func (m *Map) areLevel(a, b foot) bool {
	height := func(f foot) float64 {
		s := m.segments[f.segment]
		return m.heights[s.a] + f.share*(m.heights[s.b]-m.heights[s.a])
	}
	return m.lineOf(a.segment).Level == m.lineOf(b.segment).Level && !passesOver(height(a), height(b))
}

// crossing returns where two segments that share no node cross or touch.
func (m *Map) crossing(one, other int32) (meeting, bool) {
	s, t := m.segments[one], m.segments[other]
	if s.a == t.a || s.a == t.b || s.b == t.a || s.b == t.b {
		return meeting{}, false
	}
	way, across, offset := m.spots[s.b].minus(m.spots[s.a]), m.spots[t.b].minus(m.spots[t.a]), m.spots[t.a].minus(m.spots[s.a])
	turn := way.cross(across)
	own, others := offset.cross(across)/turn, offset.cross(way)/turn
	// Rounding must not let a line slip through between two segments of another.
	const slack = 1e-9
	if !(min(own, others) >= -slack && max(own, others) <= 1+slack) {
		return meeting{}, false
	}
	return meeting{foot{segment: one, share: max(0, min(1, own))}, foot{segment: other, share: max(0, min(1, others))}}, true
}

// crossings lists those on one level, of the lines that pass a test.
func (m *Map) crossings(ctx context.Context, test func(a, b *Line) bool) ([]meeting, error) {
	return gather(ctx, len(m.segments), func(found []meeting, k int32) []meeting {
		// The search fails only with an error of the callback.
		_ = m.index.RangeSearch(m.boxOf(k), func(other int) error {
			if int32(other) <= k {
				return nil
			}
			if at, crosses := m.crossing(k, int32(other)); crosses && test(m.lineOf(k), m.lineOf(int32(other))) && m.areLevel(at.from, at.to) {
				found = append(found, at)
			}
			return nil
		})
		return found
	})
}

// parts returns the connected ones, as sets of nodes.
func (m *Map) parts() graph.Sets {
	parts := graph.NewSets(len(m.nodes))
	for _, s := range m.segments {
		parts.Join(s.a, s.b)
	}
	for _, g := range m.meetings {
		parts.Join(m.segments[g.from.segment].a, m.segments[g.to.segment].a)
	}
	return parts
}

// approachSupplies links each network that exists, and meets no street, to the streets where it comes nearest.
func (m *Map) approachSupplies() {
	parts, met := m.parts(), map[int32]bool{}
	var streets []int32
	for k, s := range m.segments {
		if !m.lines[s.line].Supplies {
			met[parts.Find(s.a)] = true
			streets = append(streets, int32(k))
		}
	}
	nearest := make([]*meeting, len(m.nodes))
	for k, s := range m.segments {
		part := parts.Find(s.a)
		for at := 0; at < len(streets) && !met[part]; at++ {
			if found := m.approach(int32(k), streets[at]); nearest[part] == nil || found.to.distance < nearest[part].to.distance {
				nearest[part] = new(found)
			}
		}
	}
	for _, found := range nearest {
		if found != nil {
			m.meetings = append(m.meetings, *found)
		}
	}
}

// approach returns where two segments that do not cross come nearest.
func (m *Map) approach(one, other int32) meeting {
	best := meeting{to: foot{distance: math.Inf(1)}}
	for _, pair := range [2][2]int32{{one, other}, {other, one}} {
		for _, v := range [2]int32{m.segments[pair[0]].a, m.segments[pair[0]].b} {
			if f := m.footOn(pair[1], m.spots[v]); f.distance < best.to.distance {
				best = meeting{m.footAt(v, pair[0]), f}
			}
		}
	}
	return best
}
