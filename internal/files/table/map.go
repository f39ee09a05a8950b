package table

import (
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

// Map is what the layers of a GeoJSON file share.
type Map struct {
	// System is the member crs as it is written, or nil.
	System json.RawMessage
	// Degrees says that x is a longitude and y a latitude. Doubt is a notice about that, or "".
	Degrees bool
	Doubt   string
	// Paths holds each line's geometry, by its row's Line.
	Paths map[int][][]geometry.Point

	offGlobe bool
}

func (m *Map) cover(parts [][]geometry.Point) {
	for _, part := range parts {
		m.offGlobe = m.offGlobe || slices.ContainsFunc(part, func(p geometry.Point) bool { return math.Abs(p.X) > 360 || math.Abs(p.Y) > 90 })
	}
}

var (
	systemCode = regexp.MustCompile(`(?i)CRS:*(84|83|27)|\b\d{4,6}\b`)
	// degreeCodes are EPSG's for WGS 84, ETRS89, NAD83, NAD27, GDA, SIRGAS, CGCS2000, JGD, NZGD2000 and other national systems.
	degreeCodes = strings.Fields("4326 4979 4258 4937 4269 4267 4617 4759 6318 4283 7844 4674 4490 4612 6668 4167 4171 4277 4230 4619 4148 4737")
)

// settleSystem decides whether the positions are degrees, and returns any doubt.
func (m *Map) settleSystem() string {
	code := systemCode.FindString(string(m.System))
	number, _ := strconv.Atoi(code)
	switch {
	case m.System == nil || string(m.System) == "null" || code != "" && number == 0 || slices.Contains(degreeCodes, code):
		m.Degrees = true
		return ""
	case number == 3857 || number == 900913:
		return "the positions are in Web Mercator, whose distances are too long away from the equator; export them in EPSG:4326"
	case !m.offGlobe && (number < 20000 || number > 32999):
		m.Degrees = true
		return "the file's coordinate system is not known here; its positions fit on the globe, and were read as degrees; see --metric"
	}
	return "the file declares another coordinate system than degrees, so its positions were read as a plane; see --metric"
}

// Length returns that of a row's line, in kilometres if the positions are degrees.
func (m *Map) Length(line int) (length float64) {
	for _, path := range m.Paths[line] {
		for k := 1; k < len(path); k++ {
			length += m.Metric().Cost(m.Position(path[k-1]), m.Position(path[k]))
		}
	}
	return length
}

// Metric returns the one that suits the positions.
func (m *Map) Metric() geometry.Metric {
	if m.Degrees {
		return geometry.GreatCircle
	}
	return geometry.Exact
}

// Position returns a point as the Metric takes it.
func (m *Map) Position(p geometry.Point) geometry.Point {
	if m.Degrees {
		return geometry.Point{X: p.Y, Y: p.X}
	}
	return p
}
