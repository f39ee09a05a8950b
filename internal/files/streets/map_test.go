package streets

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/peterstace/simplefeatures/geom"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/files/plan"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func TestJoinsAgreeWithTheDistancesOfAGeometryLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	point := func() geometry.Point { return geometry.Point{X: 1000 * random.Float64(), Y: 1000 * random.Float64()} }
	p := &plan.Plan{Spec: &problem.Spec{Metric: geometry.Exact}}
	for range 200 {
		p.Points = append(p.Points, point())
	}
	var lines [][]geometry.Point
	for range 20 {
		lines = append(lines, []geometry.Point{point(), point()})
	}
	m, err := New(p, lines)
	testkit.Check(t, err)
	for _, site := range p.Points {
		var distances []float64
		least := math.Inf(1)
		for _, line := range lines {
			street := geom.NewLineString(geom.NewSequence([]float64{line[0].X, line[0].Y, line[1].X, line[1].Y}, geom.DimXY))
			distance, _ := geom.Distance(geom.XY{X: site.X, Y: site.Y}.AsPoint().AsGeometry(), street.AsGeometry())
			distances = append(distances, distance)
			least = min(least, distance)
		}
		want := 0
		for _, distance := range distances {
			if distance <= 1.5*least+10 {
				want++
			}
		}
		joins := m.joins(site)
		if len(joins) != want || math.Abs(joins[0].distance-least) > 1e-9 {
			t.Fatalf("%v: got %v, want %d joins from %v on", site, joins, want, least)
		}
	}
}
