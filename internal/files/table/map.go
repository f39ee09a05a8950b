package table

import (
	"encoding/json"
	"math"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
)

// Map is what the layers of a file share.
type Map struct {
	System measure.System
	// Doubt is a notice about the system, or nil.
	Doubt message.Message
	// Paths holds each line's geometry, by its row's Line.
	Paths map[int][][]geometry.Point

	lengths map[int]float64 // of the lines that came with theirs
	widest  geometry.Point  // the largest size of each coordinate
}

func (m *Map) cover(parts [][]geometry.Point) {
	for _, part := range parts {
		for _, p := range part {
			m.widest = geometry.Point{X: max(m.widest.X, math.Abs(p.X)), Y: max(m.widest.Y, math.Abs(p.Y))}
		}
	}
}

// settleMember takes GeoJSON's member crs, which may be missing.
func (m *Map) settleMember(member json.RawMessage) {
	if member == nil || string(member) == "null" {
		m.System = measure.WGS84
		// Smaller numbers off the globe are more likely to be swapped, and are refused as such.
		if max(m.widest.X, m.widest.Y) > fullTurn {
			m.System = measure.System{}
			m.Doubt = message.New("the file declares no coordinate system, and its positions are no degrees, so they were read as a plane")
		}
		return
	}
	m.settle(measure.ParseSystem(string(member)))
	m.System.Member = string(member)
}

const fullTurn = 360

// settle takes a system that a file declares.
func (m *Map) settle(system measure.System) {
	m.System = system
	switch {
	case m.System.Degrees || m.System.IsMercator():
	case !m.System.Known() && m.widest.X <= fullTurn && m.widest.Y <= 90:
		m.System.Degrees = true
		m.Doubt = message.New("the file's coordinate system is not known here; its positions fit on the globe, and were read as degrees; see {--metric}")
	case !m.System.Known():
		m.Doubt = message.New("the file's coordinate system is not known here, and its positions were read as a plane; see {--metric}")
	}
}

// axisTitles heads the columns of a layer's positions.
func (m *Map) axisTitles() []string {
	if m.System.Degrees {
		return []string{"longitude", "latitude"}
	}
	return []string{"x", "y"}
}

// Length returns that of a row's line, in kilometres if the positions are degrees.
func (m *Map) Length(line int) float64 {
	length, given := m.lengths[line]
	if given {
		return length
	}
	for _, path := range m.Paths[line] {
		for k := 1; k < len(path); k++ {
			length += m.Metric().Cost(m.Position(path[k-1]), m.Position(path[k]))
		}
	}
	return length
}

// Metric returns the one that suits the positions.
func (m *Map) Metric() geometry.Metric {
	if m.System.Degrees {
		return geometry.GreatCircle
	}
	return geometry.Exact
}

// Position returns a point as the Metric takes it.
func (m *Map) Position(p geometry.Point) geometry.Point {
	if m.System.Degrees {
		return geometry.Point{X: p.Y, Y: p.X}
	}
	return p
}
