package problem

import (
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
)

// Reading says how the files of an instance were understood. No solver and no checker looks at it.
type Reading struct {
	Used    []Column
	Ignored []string
	// Lack names a part of the instance's file that is missing, or is nil.
	Lack message.Message
	// System is that of the positions. Mapped says that they came from a map, or declare their system.
	System crs.System
	Mapped bool
	// Unit is that of the links' own costs, if they are known to be lengths. Money says that they are known not to be.
	Unit  measure.Unit
	Money bool
	Scene Scene
	// Choices holds the columns that the user named, for the tables that are read later.
	Choices map[string]string
	// Flags are those that shaped the instance, as the command takes them.
	Flags []string
	// StreetRules is the version by which streets were laid, or 0. Unless the user chose it, Again reads the same files under another.
	StreetRules int
	Again       func(ctx context.Context, streetRules int) (*Network, error)
}

// Column is a column of a table, with what it was used for.
type Column struct{ Purpose, Header string }

// Scene is what a plan knows beyond the numbers. Vertices have the input's numbers, and positions the order of the metric.
type Scene struct {
	// Ways holds the course of the links that are not straight, from their lower end on. Their lines are among the Streets.
	Ways    map[[2]int32]streets.Way
	Streets []Street
	// Route returns the bends of a site's link along the streets, from the hub on. It is nil if those links are straight.
	Route func(hub, site int32) []geometry.Point
	// Origins and Loads go with the first vertices. Either may be nil.
	Origins []Origin
	Loads   []float64
	// Existing marks the links of an earlier phase, and with both ends the same its hubs.
	Existing map[[2]int32]bool
	// Taps marks the sources that only stand for a point of a network that exists.
	Taps map[int32]bool
}

// Origin is the feature that something came from. The zero value is none.
type Origin struct {
	Layer   *layer.Layer
	Feature *layer.Feature
}

// Street is a line that the backbone may follow.
type Street struct {
	streets.Line
	Origin
	// Rule words the one that gave it its price. It is empty for the usual price.
	Rule string
}

// The rules of streets that are no flag's.
const (
	DuctRule   = "ducts"
	SupplyRule = "existing network"
)

// Bends returns the positions between the ends of the link from u to v, given the vertices in the input's order.
func (s *Scene) Bends(vertices []Vertex, u, v int32) []geometry.Point {
	bends, start := slices.Clone(s.Ways[Ends(u, v)].Bends), min(u, v)
	for _, pair := range [2][2]int32{{u, v}, {v, u}} {
		hub, site := pair[0], pair[1]
		if s.Route != nil && bends == nil && s.isRouted(vertices, hub, site) {
			bends, start = s.Route(hub, site), hub
		}
	}
	if start != u {
		slices.Reverse(bends)
	}
	return bends
}

func (s *Scene) isRouted(vertices []Vertex, hub, site int32) bool {
	ownTwin := vertices[hub].Role == Twin && vertices[hub].Site == site
	return vertices[hub].IsCentral() && vertices[hub].hasPlace() && !vertices[site].IsCentral() && !ownTwin
}

// Ends returns the key of a link.
func Ends(u, v int32) [2]int32 { return [2]int32{min(u, v), max(u, v)} }
