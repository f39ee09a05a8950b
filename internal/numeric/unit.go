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
	// cancelledTolerance caps that by a share of the tree's own cost, so that
	// large costs that cancel cannot make a poor tree pass for optimal.
	cancelledTolerance = 1e-9
	// ProofShare is the share of the tolerance that the search leaves unused,
	// for the checker of its proof, which rounds costs down.
	ProofShare = 0.25

	maxCostSteps = 1 << 50 // up to here, cost·scale rounds to the right integer
	maxTreeSteps = 1 << 52 // up to here, a float64 tells whole steps apart
	maxScale     = 1e22    // the last power of ten that a float64 holds exactly
)

// Unit is the amount, steps/scale, of which every cost is a whole multiple.
// The zero value means that there is none.
type Unit struct{ steps, scale float64 }

// Whole is the unit of costs that are whole numbers.
var Whole = Unit{steps: 1, scale: 1}

// Size returns the unit, or 0.
func (u Unit) Size() float64 {
	if u.steps == 0 {
		return 0
	}
	return u.steps / u.scale
}

// Fraction returns the unit as a whole number over a power of ten, or 0 and 0.
func (u Unit) Fraction() (steps, scale float64) { return u.steps, u.scale }

// With returns the unit that remains once there are more costs beside those of u,
// none of which is larger in size than largest.
func (u Unit) With(largest float64, costs ...float64) Unit {
	if u.steps == 0 {
		return u
	}
	finder := UnitFinder{scale: u.scale, divisor: u.steps}
	for _, cost := range costs {
		finder.Add(cost)
	}
	return finder.Unit(max(largest, Largest(costs)))
}

// Resolves reports whether a float64 of this size can be told from its
// neighbours one unit away.
func (u Unit) Resolves(x float64) bool {
	return u.steps != 0 && math.Abs(x)*u.scale <= maxTreeSteps
}

// Snap removes rounding error from a sum or difference of costs.
func (u Unit) Snap(x float64) float64 {
	if !u.Resolves(x) {
		return x
	}
	return math.Round(x*u.scale) / u.scale
}

// RoundUp returns the least cost that a tree can have, given a lower bound.
func (u Unit) RoundUp(bound float64) float64 {
	if !u.Resolves(bound) {
		return bound
	}
	units := bound * u.scale / u.steps
	if u != Whole {
		units -= 4 * Roundoff * math.Abs(units)
	}
	// Adding zero turns -0 into 0.
	return max(bound, math.Ceil(units)*u.steps/u.scale+0)
}

// AddBounds returns a lower bound on the sum of two multiples of the unit, given one on each.
func (u Unit) AddBounds(a, b float64) float64 {
	if !u.Resolves(math.Abs(a) + math.Abs(b)) {
		return a + b - 2*Roundoff*(math.Abs(a)+math.Abs(b))
	}
	// A margin for rounding could lose a whole unit here, and whole numbers need none.
	return (math.Round(a*u.scale) + math.Round(b*u.scale)) / u.scale
}

// Total returns the cost of the edges with any more costs, rounded only once, and the sum of the
// absolute costs.
func (u Unit) Total(edges []graph.Edge, more ...float64) (cost, magnitude float64) {
	var sum ExactSum
	add := func(cost float64) {
		if u.scale > 1 {
			sum.Add(math.RoundToEven(cost * u.scale))
		} else {
			sum.Add(cost)
		}
		magnitude += math.Abs(cost)
	}
	for _, e := range edges {
		add(e.Cost)
	}
	for _, cost := range more {
		add(cost)
	}
	return sum.Value() / max(1, u.scale), magnitude
}

// Tolerance returns by how much a tree of this cost and magnitude may miss the
// optimum when it is called optimal.
func (u Unit) Tolerance(cost, magnitude float64) float64 {
	if u.Resolves(cost) {
		return 0
	}
	return min(RelativeTolerance*magnitude, cancelledTolerance*math.Abs(cost))
}

// Cutoff returns the value that a lower bound must exceed to show that no
// tree is better than one of this cost and magnitude.
func (u Unit) Cutoff(cost, magnitude float64) float64 {
	if !u.Resolves(cost) {
		return math.Nextafter(cost-(1-ProofShare)*u.Tolerance(cost, magnitude), math.Inf(-1))
	}
	below := u.Snap(cost - u.Size())
	if u.scale != 1 {
		below = min(below+2*Roundoff*math.Abs(below), math.Nextafter(cost, math.Inf(-1)))
	}
	return below
}

// UnitFinder looks for the fewest decimals that write every cost exactly,
// and for the greatest common divisor of the costs so written.
type UnitFinder struct {
	scale, divisor float64
}

// NewUnitFinder returns a finder that has seen no cost.
func NewUnitFinder() UnitFinder { return UnitFinder{scale: 1} }

// Add takes one more cost into account.
func (f *UnitFinder) Add(cost float64) {
	if f.scale == 1 && f.divisor == 1 && cost == math.Trunc(cost) {
		return
	}
	for cost = math.Abs(cost); f.scale <= maxScale; f.scale, f.divisor = f.scale*10, f.divisor*10 {
		steps := math.RoundToEven(cost * f.scale)
		if f.scale > 1 && max(steps, f.divisor) > maxCostSteps {
			f.scale = math.Inf(1)
			return
		}
		if steps/f.scale == cost {
			f.divisor = commonDivisor(steps, f.divisor)
			return
		}
	}
}

// commonDivisor is Euclid's algorithm, for whole numbers of any size.
func commonDivisor(a, b float64) float64 {
	for b > 1 {
		if max(a, b) < 1<<62 {
			a, b = b, float64(int64(a)%int64(b))
		} else {
			a, b = b, math.Mod(a, b)
		}
	}
	if b == 1 {
		return 1
	}
	return a
}

// Unit returns the unit of the costs seen, none of which is larger in size
// than largest.
func (f *UnitFinder) Unit(largest float64) Unit {
	if f.scale > maxScale || f.scale > 1 && largest*f.scale > maxCostSteps {
		return Unit{}
	}
	if f.divisor == 0 || f.divisor > maxCostSteps {
		return Unit{steps: 1, scale: f.scale}
	}
	return Unit{steps: f.divisor, scale: f.scale}
}

// Gap returns the distance between two bounds, as a share of the one that is
// larger in size. For costs that are not negative, that is the upper one.
func Gap(lower, upper float64) float64 {
	if lower >= upper {
		return 0
	}
	return (upper - lower) / max(math.Abs(upper), math.Abs(lower))
}
