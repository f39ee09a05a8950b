package streets

import (
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
)

// MostCandidates is the limit on those that a spacing makes.
const MostCandidates = 2_000_000

func tooMany() error {
	return message.Errorf("{--hub-spacing} is so small that it makes more than %d candidates; "+
		"a bare number is in the unit of the positions, so give one as in 25m", MostCandidates)
}

// Grid returns places so far apart that cover those of the plane.
func (f *Plane) Grid(spacing float64) (places []geometry.Point, err error) {
	step := spacing * f.Metres
	across, up := math.Ceil(f.size.x/step), math.Ceil(f.size.y/step)
	if !((across+1)*(up+1) <= MostCandidates) {
		return nil, tooMany()
	}
	for i := range int(across) + 1 {
		for j := range int(up) + 1 {
			places = append(places, f.point(spot{(float64(i) - across/2) * step, (float64(j) - up/2) * step}))
		}
	}
	return places, nil
}

// roughness is more than the plane distorts the distances of a region.
const roughness = 1.1

// spacer places candidates along lines.
type spacer struct {
	*Map
	step   float64 // in metres
	serves func(geometry.Point) bool
	places []geometry.Point
	cells  map[[2]int64][]spot
	// The places on each segment, as shares, and by node the metres along the streets to the nearest within half a step.
	shares [][]float64
	near   []float64
	gaps   map[int32][]foot // by node
}

// Along returns places along each line that is kept, from end to end and at most so far apart. It leaves out those that
// repeat an earlier one, and those that are beyond a reach from all points, unless that is 0.
func (m *Map) Along(spacing float64, points []geometry.Point, reach float64) ([]geometry.Point, error) {
	index := m.Index(points)
	s := &spacer{Map: m, step: spacing * m.Metres, cells: map[[2]int64][]spot{}, shares: make([][]float64, len(m.segments)), gaps: map[int32][]foot{}}
	s.serves = func(at geometry.Point) bool {
		return reach == 0 || index.Within(at, roughness*reach*m.Metres, nil) >= 0
	}
	s.near = slices.Repeat([]float64{math.Inf(1)}, len(m.nodes))
	for _, g := range m.meetings {
		if v := m.node(g.from); v != none {
			s.gaps[v] = append(s.gaps[v], g.to)
		}
	}
	made := 0.0
	for line, path := range m.paths {
		if len(path) < 2 || m.cutOff[m.passages[path[0]][0].segment] || m.lines[line].Supplies {
			continue
		}
		ends := make([]float64, len(path))
		for k := 1; k < len(path); k++ {
			ends[k] = ends[k-1] + m.spots[path[k-1]].distance(m.spots[path[k]])
		}
		made += s.parts(ends[len(ends)-1])
		if !(made <= MostCandidates) {
			return nil, tooMany()
		}
		s.spread(path, ends)
	}
	return s.places, nil
}

func (s *spacer) parts(metres float64) float64 { return math.Ceil(metres/s.step - 1e-9) }

// spread takes a line's nodes, with the metres up to each. A place that is just beyond one of its ends stands in for that.
func (s *spacer) spread(path []int32, ends []float64) {
	length, before, beyond := ends[len(ends)-1], 0.0, 0.0
	if s.SpaceAlong {
		before, beyond = s.standIn(path[0]), s.standIn(path[len(path)-1])
	}
	whole := before + length + beyond
	for k, parts := 0.0, s.parts(whole); k <= parts && parts > 0; k++ {
		distance := max(0, min(length, k*whole/parts-before))
		next, _ := slices.BinarySearch(ends, distance)
		next = max(1, next)
		from, to := path[next-1], path[next]
		at, share := s.nodes[to], 1.0
		if ends[next] > distance {
			share = (distance - ends[next-1]) / (ends[next] - ends[next-1])
			at = between(s.nodes[from], at, share)
		}
		if s.serves(at) && s.claim(at, from, to, share, k == 0 || k == parts) {
			s.places = append(s.places, at)
		}
	}
}

// standIn returns the metres along the streets from a node to a place within half a step, or else 0.
func (s *spacer) standIn(v int32) float64 {
	if metres := s.fromNode(v); metres < s.step/2 {
		return metres
	}
	return 0
}

func (s *spacer) fromNode(v int32) float64 {
	metres := s.near[v]
	for _, f := range s.gaps[v] {
		metres = min(metres, f.distance+s.fromFoot(f))
	}
	return metres
}

func (s *spacer) fromFoot(f foot) float64 {
	whole := s.segments[f.segment]
	length := s.metres(whole)
	metres := min(s.near[whole.a]+f.share*length, s.near[whole.b]+(1-f.share)*length)
	shares := s.shares[f.segment]
	at, _ := slices.BinarySearch(shares, f.share)
	for _, share := range shares[max(0, at-1):min(len(shares), at+1)] {
		metres = min(metres, math.Abs(share-f.share)*length)
	}
	return metres
}

// claim takes a place between two nodes, unless it repeats an earlier one.
func (s *spacer) claim(at geometry.Point, from, to int32, share float64, isEnd bool) bool {
	if !s.SpaceAlong {
		return s.claimCell(s.spot(at))
	}
	f := foot{segment: s.segmentBetween(from, to), share: share}
	if from > to {
		f.share = 1 - share
	}
	// Within a line only its double, such as the other direction of a street, has put a place so near.
	metres, room := s.fromFoot(f), s.step/100
	if v := s.node(f); isEnd && v != none {
		metres, room = s.fromNode(v), s.step/2
	}
	if metres < room {
		return false
	}
	place, _ := slices.BinarySearch(s.shares[f.segment], f.share)
	s.shares[f.segment] = slices.Insert(s.shares[f.segment], place, f.share)
	whole := s.segments[f.segment]
	s.announce(whole.a, f.share*s.metres(whole))
	s.announce(whole.b, (1-f.share)*s.metres(whole))
	return true
}

func (m *Map) segmentBetween(from, to int32) int32 {
	return m.passages[from][slices.IndexFunc(m.passages[from], func(p passage) bool { return p.sides[1] == to })].segment
}

// announce tells the nodes within half a step of a new place.
func (s *spacer) announce(v int32, metres float64) {
	if metres >= min(s.near[v], s.step/2) {
		return
	}
	s.near[v] = metres
	for _, p := range s.passages[v] {
		for _, w := range p.sides {
			if w != none {
				s.announce(w, metres+s.spots[v].distance(s.spots[w]))
			}
		}
	}
}

// claimCell takes a spot unless one that is taken lies within half a step, on whatever street.
func (s *spacer) claimCell(at spot) bool {
	distance := s.step / 2
	i, j := int64(math.Floor(at.x/distance)), int64(math.Floor(at.y/distance))
	for k := range int64(9) {
		if slices.ContainsFunc(s.cells[[2]int64{i + k%3 - 1, j + k/3 - 1}], func(other spot) bool { return at.distance(other) < distance }) {
			return false
		}
	}
	s.cells[[2]int64{i, j}] = append(s.cells[[2]int64{i, j}], at)
	return true
}

// LastResorts returns the nearest point of the streets for each site that reaches it, but none of some places on them.
// Otherwise the luck of the spacing would decide whether there is a solution.
func (m *Map) LastResorts(ctx context.Context, sites, places []geometry.Point, reach float64, routed bool) ([]geometry.Point, error) {
	index := m.Index(places)
	served := func(site int32) bool {
		nearest := index.Within(sites[site], roughness*reach*m.Metres, nil)
		return nearest >= 0 && m.Metric.Cost(sites[site], places[nearest]) <= reach
	}
	if routed {
		router, err := m.Router(ctx, joinersAt(places, true), joinersAt(sites, false))
		if err != nil {
			return nil, err
		}
		nearest := router.nearest()
		served = func(site int32) bool { return nearest[site].Cost <= reach }
	}
	return gather(ctx, len(sites), func(more []geometry.Point, site int32) []geometry.Point {
		if served(site) {
			return more
		}
		if feet := m.joins(sites[site], 0); len(feet) > 0 && m.Metric.Cost(sites[site], m.position(feet[0])) <= reach {
			more = append(more, m.position(feet[0]))
		}
		return more
	})
}

func joinersAt(places []geometry.Point, onStreet bool) []Joiner {
	joiners := make([]Joiner, len(places))
	for k, at := range places {
		joiners[k] = Joiner{At: at, OnStreet: onStreet}
	}
	return joiners
}
