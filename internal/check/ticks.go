package check

import (
	"math"
	"math/big"

	"github.com/mdfmst/mdfmst/internal/numeric"
)

// ticks turns real numbers into counts of a tick, 2^exponent / tens. Where costs
// have a unit, the tick divides it and they are exact. Otherwise they are
// rounded down, which can only lower a bound.
type ticks struct {
	exponent int
	tens     float64 // the power of ten that makes every cost whole, or 1
	unit     integer // every cost is a multiple of so many ticks
	resolves func(float64) bool
}

func newTicks(unit numeric.Unit, exponent int) ticks {
	steps, tens := unit.Fraction()
	if steps == 0 {
		return ticks{exponent, 1, whole(1), unit.Resolves}
	}
	exponent = min(0, exponent)
	return ticks{exponent, tens, floor(steps, -exponent), unit.Resolves}
}

// cost never falls as x rises.
func (t *ticks) cost(x float64) integer {
	if t.tens > 1 {
		x = math.RoundToEven(x * t.tens)
	}
	return floor(x, -t.exponent)
}

// multiplier may round as it likes, since any multipliers give a valid bound.
func (t *ticks) multiplier(x float64) integer { return floor(x, -t.exponent).times(floor(t.tens, 0)) }

// roundUp returns the least multiple of the unit that is n or more.
func (t *ticks) roundUp(n integer) integer {
	return n.plus(fromBig(new(big.Int).Mod(whole(0).minus(n).big(), t.unit.big())))
}

// real returns n ticks as a float64, rounded down. Where floats tell units
// apart it takes the nearest, as the cost of a tree does.
func (t *ticks) real(n integer) float64 {
	one := floor(t.tens, max(0, -t.exponent))
	exact := new(big.Rat).SetFrac(n.times(floor(1, max(0, t.exponent))).big(), one.big())
	x, _ := exact.Float64()
	if !math.IsInf(x, 0) && !t.resolves(x) && new(big.Rat).SetFloat64(x).Cmp(exact) > 0 {
		return math.Nextafter(x, math.Inf(-1))
	}
	return x
}
