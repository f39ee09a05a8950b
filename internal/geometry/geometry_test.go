package geometry_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

func TestNoCostUndercutsItsBox(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 900 {
		metric, points, input := geometry.Metric(trial%len(geometry.MetricNames)), make([]geometry.Point, 40), make([]int32, 40)
		size := math.Pow10(random.IntN(28) - 4)
		if metric == geometry.GreatCircle {
			size = min(size, 90)
		}
		for v := range points {
			points[v], input[v] = geometry.Point{X: min(size, 90) * random.Float64(), Y: size * random.Float64()}, int32(v)
		}
		embedded := geometry.Order(points, metric, input, len(points))
		for _, cell := range geometry.Cells(embedded, 0, len(points)) {
			for v := range points {
				least := metric.AtLeast(cell.Box.Gaps(&embedded[v]))
				for _, u := range input[cell.Lo:cell.Hi] {
					if cost := metric.Cost(points[input[v]], points[u]); cost < least {
						t.Fatalf("%v: %v to %v costs %v, below %v", metric, points[input[v]], points[u], cost, least)
					}
				}
			}
		}
	}
}

func TestSlopeFindsAPlane(t *testing.T) {
	var fit geometry.Slope
	for _, to := range []geometry.Point{{X: 1}, {X: 2, Y: 5}, {Y: -3, Z: 1}} {
		fit.Add(geometry.Point{}, to, 2*to.X-to.Y+3*to.Z, 1)
	}
	if got := fit.Gradient(1e-12); geometry.Exact.Cost(got, geometry.Point{X: 2, Y: -1, Z: 3}) > 1e-6 {
		t.Errorf("got %v", got)
	}
}
