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

// WithoutNoise returns the short number that a spreadsheet's 15 digits show, such as
// 3 for 2.9999999999999996. One that needs nearly all of those digits stays as it is.
func WithoutNoise(x float64) float64 {
	shown := strconv.FormatFloat(x, 'e', 14, 64)
	if strings.Contains(shown, "000e") {
		x, _ = strconv.ParseFloat(shown, 64)
	}
	return x
}
