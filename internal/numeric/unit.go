// Package numeric holds the unit of the costs, and sums that lose no digits.
package numeric

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
)

const (
	// RelativeTolerance is how close, as a share of the sum of its edges'
	// absolute costs, a bound must come to a tree when costs have no unit.
	RelativeTolerance = 1e-12
	// Roundoff is the relative error of one floating-point operation.
	Roundoff = 0x1p-53

	maxCostSteps = 1 << 50 // up to here, cost·scale rounds to the right integer
	maxTreeSteps = 1 << 52 // up to here, sums of integers are exact
	maxScale     = 1e22    // the last power of ten that a float64 holds exactly
)

// Unit is the unit, steps/scale, of which every cost is a whole multiple.
// The zero value means that there is none.
type Unit struct{ steps, scale float64 }

// Size returns the unit, or 0.
func (g Unit) Size() float64 {
	if g.steps == 0 {
		return 0
	}
	return g.steps / g.scale
}

// Resolves reports whether sums of this magnitude can be told apart by a unit.
func (g Unit) Resolves(magnitude float64) bool {
	return g.steps != 0 && math.Abs(magnitude)*g.scale <= maxTreeSteps
}

// Snap removes rounding error from a sum or difference of costs.
func (g Unit) Snap(x float64) float64 {
	if !g.Resolves(x) {
		return x
	}
	return math.Round(x*g.scale) / g.scale
}

// RoundUp returns the least cost that a tree can have, given a lower bound.
func (g Unit) RoundUp(bound float64) float64 {
	if !g.Resolves(bound) {
		return bound
	}
	units := bound * g.scale / g.steps
	if g.scale != 1 || g.steps != 1 {
		units -= 4 * Roundoff * math.Abs(units)
	}
	// Adding zero turns -0 into 0.
	return max(bound, math.Ceil(units)*g.steps/g.scale+0)
}

// Total returns the cost of the edges, and the sum of their absolute costs.
func (g Unit) Total(edges []graph.Edge) (cost, magnitude float64) {
	var sum Sum
	steps := 0.0
	for _, e := range edges {
		sum.Add(e.Cost)
		steps += math.RoundToEven(e.Cost * g.scale)
	}
	if g.Resolves(sum.Magnitude) {
		return steps / g.scale, sum.Magnitude
	}
	return sum.Value(), sum.Magnitude
}

// Tolerance returns by how much a tree called optimal may miss the optimum.
func (g Unit) Tolerance(magnitude float64) float64 {
	if g.Resolves(magnitude) {
		return 0
	}
	return RelativeTolerance * magnitude
}

// Cutoff returns the value that a lower bound must exceed to show that no
// tree is better than one of this cost and magnitude.
func (g Unit) Cutoff(cost, magnitude float64) float64 {
	if !g.Resolves(magnitude) {
		return math.Nextafter(cost-g.Tolerance(magnitude), math.Inf(-1))
	}
	below := g.Snap(cost - g.Size())
	if g.scale != 1 {
		below += 2 * Roundoff * math.Abs(below)
	}
	return below
}

// UnitFinder looks for the fewest decimals that write every cost exactly,
// and for the greatest common divisor of the costs so written.
type UnitFinder struct {
	scale   float64
	divisor uint64
}

func (f *UnitFinder) Add(cost float64) {
	if f.scale == 1 && f.divisor == 1 && cost == math.Trunc(cost) {
		return
	}
	for cost = math.Abs(cost); f.scale <= maxScale; f.scale, f.divisor = f.scale*10, f.divisor*10 {
		steps := math.RoundToEven(cost * f.scale)
		if steps > maxCostSteps || f.divisor > maxCostSteps {
			f.scale = math.Inf(1)
			return
		}
		if steps/f.scale == cost {
			for rest := uint64(steps); rest != 0 && f.divisor != 1; {
				f.divisor, rest = rest, f.divisor%rest
			}
			return
		}
	}
}

func (f *UnitFinder) Unit(largest float64) Unit {
	if f.scale > maxScale || f.scale > 1 && largest*f.scale > maxCostSteps {
		return Unit{}
	}
	return Unit{steps: float64(max(1, f.divisor)), scale: f.scale}
}

// Sum adds numbers with Neumaier's compensation, so that its error does not
// grow with their count.
type Sum struct {
	total, lost float64
	Magnitude   float64 // the sum of absolute values
}

// Add adds x.
func (s *Sum) Add(x float64) {
	next := s.total + x
	if math.Abs(s.total) >= math.Abs(x) {
		s.lost += (s.total - next) + x
	} else {
		s.lost += (x - next) + s.total
	}
	s.total = next
	s.Magnitude += math.Abs(x)
}

// Value returns the sum.
func (s *Sum) Value() float64 { return s.total + s.lost }

// Whole is the unit of costs that are whole numbers.
var Whole = Unit{steps: 1, scale: 1}

// NewUnitFinder returns a finder that has seen no cost.
func NewUnitFinder() UnitFinder { return UnitFinder{scale: 1} }
