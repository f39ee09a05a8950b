package numeric

import (
	"math"
	"strconv"
	"strings"
)

// Text writes x with the fewest digits that read back as x, and with an
// exponent only when it is very large or very small.
func Text(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x+0, 'f', -1, 64)
}

// SureDigits is how many decimal digits any float64 keeps.
const SureDigits = 15

// WithDigits rounds to so many decimal digits.
func WithDigits(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // it reads all that it writes
	return rounded
}

// WithoutNoise returns the short number that a spreadsheet's 15 digits show, such as
// 3 for 2.9999999999999996. One that needs nearly all of those digits stays as it is.
func WithoutNoise(x float64) float64 {
	if shown := strconv.FormatFloat(x, 'e', SureDigits-1, 64); strings.Contains(shown, "000e") {
		return WithDigits(x, SureDigits)
	}
	return x
}
