// Package streets turns lines into a graph, in stages that know nothing of a plan:
//
//	node        New makes a node of each position, unless the lines there lie apart
//	snap        and lets ends meet nearby lines, and lines meet where they cross
//	components  Keep drops the parts that serve nothing
//	join        Join finds where places get onto the rest
//	contract    Contract runs the pieces between forks and joins together
package streets

import (
	"context"
	"errors"

	"github.com/peterstace/simplefeatures/rtree"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

const (
	// OnStreet is the metres within which a place lies on one.
	OnStreet = 1e-3
	none     = int32(-1)
)

// Line is a street, or anything else that the backbone may follow.
type Line struct {
	// Path is in the order of the plane's metric, with any heights as Z.
	Path []geometry.Point
	// Level is that of its tags. Bridges lie above 0, and tunnels below.
	Level int
	// Noded says that it is an edge of a graph, which meets others only at its ends.
	Noded bool
	// Supplies says that it is a network which exists, and so meets whatever it crosses.
	Supplies bool
	// Price is that of a unit of its length.
	Price float64
}

// Rules are the settings of the stages. The zero value of each switch is what the first version did.
type Rules struct {
	// An end within Snap metres of another line meets it. For Noded lines that holds only if SnapNoded is set.
	Snap          float64
	SnapNoded     bool
	JoinCrossings bool
	// KeepApart lets heights, levels and a graph's own nodes keep lines from meeting.
	KeepApart bool
	// Tidy lets a line that overshoots meet where it crosses, and makes one junction of those that coincide.
	Tidy bool
	// ServeSites lets the sites say which parts are kept, before candidates are placed.
	ServeSites bool
	// SpaceAlong measures the room between candidates along the streets.
	SpaceAlong bool
	// JoinAny lets a site join any street within its longest link.
	JoinAny bool
}

// Latest is the version of the rules that new plans get.
const Latest = 2

// RulesOf returns those of a version.
func RulesOf(version int) Rules {
	if version == 1 {
		return Rules{Snap: 1}
	}
	return Rules{Snap: 1, KeepApart: true, Tidy: true, ServeSites: true, SpaceAlong: true, JoinAny: true}
}

// segment is a straight piece of street, from its lower node to its higher one. Lines that overlap share it, and the cheapest counts.
type segment struct{ a, b, line int32 }

// foot is the point of a segment that is nearest to some place.
type foot struct {
	segment         int32
	share, distance float64
}

// passage is a line's way through a node: its two neighbours, or none at an end, and one of the segments.
type passage struct {
	sides   [2]int32
	segment int32
}

// Map is some lines, with where they meet.
type Map struct {
	Plane
	Rules
	lines    []Line
	paths    [][]int32 // the nodes of each line
	nodes    []geometry.Point
	spots    []spot
	heights  []float64 // by node, in metres
	passages [][]passage
	segments []segment
	index    *rtree.RTree
	meetings []meeting
	// cutOff marks the segments that cannot be reached, once that is known.
	cutOff []bool
	// feeds holds the further joins of sources to parts that are kept for the sites' sake.
	feeds map[geometry.Point][]foot
}

// New finds where the lines meet.
func New(ctx context.Context, flat Plane, lines []Line, rules Rules) (*Map, error) {
	m := &Map{Plane: flat, Rules: rules, lines: lines, feeds: map[geometry.Point][]foot{}}
	m.number()
	if len(m.segments) == 0 {
		return nil, errors.New("no street has a length")
	}
	items := make([]rtree.BulkItem, len(m.segments))
	for k := range m.segments {
		items[k] = rtree.BulkItem{Box: m.boxOf(int32(k)), RecordID: k}
	}
	m.index, m.cutOff = rtree.BulkLoad(items), make([]bool, len(m.segments))
	return m, m.findMeetings(ctx)
}

func (m *Map) boxOf(k int32) rtree.Box {
	return boxOf(m.spots[m.segments[k].a], m.spots[m.segments[k].b])
}

func (m *Map) lineOf(k int32) *Line { return &m.lines[m.segments[k].line] }

func (m *Map) length(s segment) float64 { return m.Metric.Cost(m.nodes[s.a], m.nodes[s.b]) }

func (m *Map) metres(s segment) float64 { return m.spots[s.a].distance(m.spots[s.b]) }

func (m *Map) footOn(k int32, from spot) foot {
	share, distance := from.nearestOn(m.spots[m.segments[k].a], m.spots[m.segments[k].b])
	return foot{k, share, distance}
}

// footAt returns a node as a foot on one of its segments.
func (m *Map) footAt(v, segment int32) foot {
	if m.segments[segment].a == v {
		return foot{segment: segment}
	}
	return foot{segment: segment, share: 1}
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

func (m *Map) position(f foot) geometry.Point {
	if v := m.node(f); v != none {
		return m.nodes[v]
	}
	s := m.segments[f.segment]
	return between(m.nodes[s.a], m.nodes[s.b], f.share)
}
