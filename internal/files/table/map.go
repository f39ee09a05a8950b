package table

import (
	"encoding/json"

	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	maxProperties = 1000
	// firstFeatureLine follows the header. Each further feature has the next line.
	firstFeatureLine = 2
)

// Map is a layer, as the sheets of its points, lines and polygons share it.
type Map struct {
	layer.Layer
	// Doubt is a notice about the system, and Lack one about a part of the file that is missing. Either may be nil.
	Doubt, Lack message.Message
	// Made is what a plan of ours says of how it was made, or nil.
	Made *Made

	extent  crs.Extent
	centres []*[2]float64 // by feature: the centroids that came with the polygons
	values  int
}

// Made is how a plan was made.
type Made struct {
	StreetRules int             `json:"street_rules,omitempty"`
	Flags       []string        `json:"flags,omitempty"`
	Bill        json.RawMessage `json:"bill"`
}

// CheckShape says why a shape cannot be used, if it cannot.
func CheckShape(s *layer.Shape) error {
	for at := range s.Positions() {
		if err := problem.CheckPoint(geometry.Exact, at); err != nil {
			return err
		}
	}
	return nil
}

// add appends a feature whose values go with the fields so far.
func (m *Map) add(f layer.Feature) error {
	m.values += len(m.Fields)
	if len(m.Fields) > maxProperties || m.values > mostCells {
		return message.Errorf("the features are beyond the limit of %d different properties, or of %d in all", maxProperties, mostCells)
	}
	for at := range f.Positions() {
		m.extent.Add(at)
	}
	m.Features = append(m.Features, f)
	return CheckShape(&f.Shape)
}

// settle takes a system that a file declares.
func (m *Map) settle(system crs.System) {
	m.System = system
	switch {
	case system.Known() || !system.Declared():
	case m.extent.LooksLikeDegrees(crs.Named):
		m.System.Degrees = true
		m.Doubt = message.New("the file's coordinate system is not known here; its positions fit on the globe, and were read as degrees; see {--metric}")
	default:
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
