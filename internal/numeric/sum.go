package numeric

import "math"

// Roundoff is the relative error of one floating-point operation.
const Roundoff = 0x1p-53

// Sum adds numbers with Neumaier's compensation. Its error is at most two
// roundoffs of Magnitude, however many terms there are.
type Sum struct {
	total, lost float64
	Magnitude   float64 // the sum of absolute values
}

// Add adds x.
func (s *Sum) Add(x float64) {
	total, lost := twoSum(s.total, x)
	s.total = total
	s.lost += lost
	s.Magnitude += math.Abs(x)
}

// Value returns the sum.
func (s *Sum) Value() float64 { return s.total + s.lost }

// twoSum returns a + b as rounded, and exactly what the rounding lost.
func twoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	fromB := sum - a
	return sum, (a - (sum - fromB)) + (b - fromB)
}

// ExactSum adds numbers without any error, as Shewchuk's expansion: a
// list of parts that share no binary digits. Terms that cancel lose nothing.
type ExactSum struct {
	parts []float64
	wild  float64 // the sum of the terms that are not finite
}

// Add adds x.
func (s *ExactSum) Add(x float64) {
	if !(math.Abs(x) <= math.MaxFloat64) {
		s.wild += x
		return
	}
	kept := s.parts[:0]
	for _, part := range s.parts {
		var lost float64
		x, lost = twoSum(x, part)
		if lost != 0 {
			kept = append(kept, lost)
		}
	}
	s.parts = append(kept, x)
}

// Value returns the sum, rounded to the nearest float64.
func (s *ExactSum) Value() (total float64) {
	if s.wild != 0 {
		return s.wild
	}
	for k := len(s.parts) - 1; k >= 0; k-- {
		var lost float64
		total, lost = twoSum(total, s.parts[k])
		if lost == 0 {
			continue
		}
		// Halfway between two floats, the remaining parts break the tie.
		if other := total + 2*lost; k > 0 && (lost < 0) == (s.parts[k-1] < 0) && other-total == 2*lost {
			return other
		}
		break
	}
	return total
}
