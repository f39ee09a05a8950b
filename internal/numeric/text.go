package numeric

import (
	"math"
	"strconv"
)

// Text writes x with the fewest digits that read back as x, and with an
// exponent only when it is very large or very small.
func Text(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x+0, 'f', -1, 64)
}
