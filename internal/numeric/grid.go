package numeric

import (
	"math"
	"slices"
)

// LeastExponent is that of the smallest positive float64.
const LeastExponent = -1074

// Exponent returns the e with 2^e ≤ |x| < 2^(e+1), or LeastExponent for zero.
func Exponent(x float64) int { return max(LeastExponent, min(1023, math.Ilogb(x))) }

// Largest returns the largest absolute value, or 0.
func Largest(values []float64) (largest float64) {
	for _, value := range values {
		value = math.Abs(value)
		if value > largest {
			largest = value
		}
	}
	return largest
}

// SnapAll rounds the values to multiples of a power of two, and returns its
// exponent. The power is at most step, unless that would leave the largest
// value more than the given number of binary digits. Multipliers on such a grid
// are short in a proof, and the same numbers for its checker.
func SnapAll(values []float64, step float64, digits int) int {
	exponent := max(Exponent(step), Exponent(Largest(values))+1-digits)
	grid := math.Ldexp(1, exponent)
	for k, value := range values {
		// Adding zero turns -0 into 0.
		values[k] = math.RoundToEven(value/grid)*grid + 0
	}
	return exponent
}

// Median returns that of the values which are not zero. That is 0 if there are none. It spoils the list.
func Median(values []float64) float64 {
	values = append(slices.DeleteFunc(values, func(x float64) bool { return x == 0 }), 0)
	slices.Sort(values)
	return values[len(values)/2]
}

// Ordered maps floats to integers that compare the same way.
func Ordered(x float64) int64 {
	bits := int64(math.Float64bits(x))
	return bits ^ int64(uint64(bits>>63)>>1)
}
