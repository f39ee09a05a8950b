package plan

import (
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geometry"
)

// Strays returns the centroids that were passed over because their outlines cross themselves, by vertex.
func (p *Plan) Strays() map[int]geometry.Point {
	strays := map[int]geometry.Point{}
	for _, source := range p.Sources {
		for v := 0; v < len(source.Statements) && source.Features != nil && p.Points != nil; v++ {
			line := int(source.Statements[v].Line)
			if line == 0 {
				continue
			}
			if origin := source.Features(v, line); origin.Feature != nil && origin.Feature.Stray != nil {
				strays[v] = p.Reading.System.InDegrees(*origin.Feature.Stray)
				if p.Metric.OnGlobe() {
					strays[v] = crs.Swapped(strays[v])
				}
			}
		}
	}
	return strays
}
