package streets

import (
	"math"
	"slices"

	"github.com/peterstace/simplefeatures/rtree"

	"github.com/mdfmst/mdfmst/internal/files/plan"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
)

// MostCandidates is the limit on those that a spacing makes.
const MostCandidates = 2_000_000

func tooMany() error {
	return message.Errorf("{--hub-spacing} is so small that it makes more than %d candidates; "+
		"a bare number is in the unit of the positions, so give one as in 25m", MostCandidates)
}

// Grid returns places so far apart, in the plan's unit, that cover its points.
func Grid(p *plan.Plan, spacing float64) (places []geometry.Point, err error) {
	flat, err := newPlane(p)
	if err != nil {
		return nil, err
	}
	box, step := geometry.BoxOf(p.Points), spacing*flat.unit
	size := flat.spot(box.Hi).minus(flat.spot(box.Lo))
	across, up := math.Ceil(size.x/step), math.Ceil(size.y/step)
	if !((across+1)*(up+1) <= MostCandidates) {
		return nil, tooMany()
	}
	for i := range int(across) + 1 {
		for j := range int(up) + 1 {
			places = append(places, flat.point(spot{(float64(i) - across/2) * step, (float64(j) - up/2) * step}))
		}
	}
	return places, nil
}

// Along returns places along each line, from end to end and at most so far apart. It leaves out those within half of that
// of an earlier one, and those that are too far from every point of the plan to serve it.
func (m *Map) Along(p *plan.Plan, spacing float64) (places []geometry.Point, err error) {
	step, made := spacing*m.unit, 0.0
	serves, taken := m.serving(p), map[[2]int64][]spot{}
	for _, line := range m.lines {
		ends := make([]float64, len(line))
		for k := 1; k < len(line); k++ {
			ends[k] = ends[k-1] + m.spot(line[k-1]).distance(m.spot(line[k]))
		}
		length := ends[len(ends)-1]
		parts := math.Ceil(length/step - 1e-9)
		made += parts
		if !(made <= MostCandidates) {
			return nil, tooMany()
		}
		for k := 0.0; k <= parts && parts > 0; k++ {
			distance := min(length, k*length/parts)
			next, _ := slices.BinarySearch(ends, distance)
			at := line[next]
			if ends[next] > distance {
				at = between(line[next-1], at, (distance-ends[next-1])/(ends[next]-ends[next-1]))
			}
			if serves(m.spot(at)) && claim(taken, m.spot(at), step/2) {
				places = append(places, at)
			}
		}
	}
	return append(places, m.lastResorts(p, places)...), nil
}

// lastResorts returns the nearest point of the streets for each site that reaches it, but none of the places.
// Otherwise the luck of the spacing would decide whether there is a solution.
func (m *Map) lastResorts(p *plan.Plan, places []geometry.Point) (more []geometry.Point) {
	if p.MaxSiteLink == 0 {
		return nil
	}
	index := m.indexOf(places, upTo(len(places)))
	for v, site := range p.Points {
		at := m.spot(site)
		nearest, found := index.Nearest(boxOf(at, at))
		served := found && m.metric.Cost(site, places[nearest]) <= p.MaxSiteLink
		if served || p.Vertices[v].IsCentral() {
			continue
		}
		feet := m.joins(site)
		if len(feet) > 0 && m.metric.Cost(site, m.position(feet[0])) <= p.MaxSiteLink {
			more = append(more, m.position(feet[0]))
		}
	}
	return more
}

func upTo(count int) []int {
	all := make([]int, count)
	for k := range all {
		all[k] = k
	}
	return all
}

// claim takes a spot unless one that is taken lies within the distance.
func claim(taken map[[2]int64][]spot, at spot, distance float64) bool {
	i, j := int64(math.Floor(at.x/distance)), int64(math.Floor(at.y/distance))
	for k := range int64(9) {
		if slices.ContainsFunc(taken[[2]int64{i + k%3 - 1, j + k/3 - 1}], func(other spot) bool { return at.distance(other) < distance }) {
			return false
		}
	}
	taken[[2]int64{i, j}] = append(taken[[2]int64{i, j}], at)
	return true
}

// roughness is more than the plane distorts the distances of a region.
const roughness = 1.1

func (f plane) indexOf(points []geometry.Point, vertices []int) *rtree.RTree {
	items := make([]rtree.BulkItem, len(vertices))
	for k, v := range vertices {
		items[k] = rtree.BulkItem{Box: boxOf(f.spot(points[v]), f.spot(points[v])), RecordID: v}
	}
	return rtree.BulkLoad(items)
}

// serving returns a test for whether a spot may be within a site's longest link of some point.
func (m *Map) serving(p *plan.Plan) func(spot) bool {
	index := m.indexOf(p.Points, upTo(len(p.Points)))
	return func(at spot) bool {
		v, _ := index.Nearest(boxOf(at, at))
		return p.MaxSiteLink == 0 || at.distance(m.spot(p.Points[v])) <= roughness*p.MaxSiteLink*m.unit
	}
}
