package check

import (
	"math"
	"math/big"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// ticks turns real numbers into counts of a tick, 2^exponent / tens. Where costs
// have a unit, the tick divides it and they are exact. Otherwise they are
// rounded down, which can only lower a bound.
type ticks struct {
	exponent int
	tens     float64 // the power of ten that makes every cost whole, or 1
	unit     integer // every cost is a multiple of so many ticks
}

func newTicks(unit numeric.Unit, exponent int) ticks {
	steps, tens := unit.Fraction()
	if steps == 0 {
		return ticks{exponent, 1, whole(1)}
	}
	exponent = min(0, exponent)
	return ticks{exponent, tens, floor(steps, -exponent)}
}

// cost never falls as x rises.
func (t *ticks) cost(x float64) integer {
	if t.tens > 1 {
		x = math.RoundToEven(x * t.tens)
	}
	return floor(x, -t.exponent)
}

// burden returns how many times the usual work a number of this size takes in ticks, and how many more bytes
// two of them take. A proof may choose a tick so fine that every number is long.
func (t *ticks) burden(size float64) (effort, bytes int) {
	const digitsPerEffort, bytesOfBigInt = 256, 64
	digits := t.cost(size).big().BitLen()
	if digits < 62 {
		return 1, 0
	}
	return 1 + digits/digitsPerEffort, 2 * (bytesOfBigInt + digits/8)
}

// multiplier may round as it likes, since any multipliers give a valid bound.
func (t *ticks) multiplier(x float64) integer { return floor(x, -t.exponent).times(floor(t.tens, 0)) }

// roundUp returns the least multiple of the unit that is n or more.
func (t *ticks) roundUp(n integer) integer {
	return n.plus(fromBig(new(big.Int).Mod(whole(0).minus(n).big(), t.unit.big())))
}

// real returns n ticks as a number.
func (t *ticks) real(n integer) *big.Rat {
	return new(big.Rat).SetFrac(n.times(floor(1, max(0, t.exponent))).big(), floor(t.tens, max(0, -t.exponent)).big())
}

// total returns the exact cost of some edges, with any more costs.
func total(unit numeric.Unit, edges []graph.Edge, more ...float64) *big.Rat {
	const allDigits = 2200 // from the least float64 to a sum of the greatest
	_, tens := unit.Fraction()
	sum, term := new(big.Float).SetPrec(allDigits), new(big.Float)
	take := func(cost float64) {
		if tens > 1 {
			cost = math.RoundToEven(cost * tens)
		}
		sum.Add(sum, term.SetFloat64(cost))
	}
	for _, e := range edges {
		take(e.Cost)
	}
	for _, cost := range more {
		take(cost)
	}
	exact, _ := sum.Rat(nil)
	return exact.Quo(exact, new(big.Rat).SetFloat64(max(1, tens)))
}

// Below returns a bound as a float64, rounded down, or +Inf for nil. A multiple
// of the unit that floats tell from the next becomes the nearest, which prints as it.
func Below(unit numeric.Unit, bound *big.Rat) float64 {
	if bound == nil {
		return math.Inf(1)
	}
	if x, _ := bound.Float64(); unit.Resolves(x) && total(unit, nil, x).Cmp(bound) == 0 {
		return x
	}
	return 0 - above(new(big.Rat).Neg(bound))
}

// above returns a number as a float64, rounded up.
func above(exact *big.Rat) float64 {
	x, _ := exact.Float64()
	if !math.IsInf(x, 0) && new(big.Rat).SetFloat64(x).Cmp(exact) < 0 {
		return math.Nextafter(x, math.Inf(1))
	}
	return x
}
