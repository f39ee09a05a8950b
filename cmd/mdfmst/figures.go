package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/numeric"
)

// cost shows whole numbers and short decimals in full, and rounds others.
func cost(x float64) string {
	return shown(x, func(x float64, style byte, digits int) string { return strconv.FormatFloat(x, style, digits, 64) })
}

// costBelow is cost for a lower bound, which must not be rounded up.
func costBelow(x float64) string { return shown(x, digitsBelow) }

// shown keeps six digits, and two decimals at least.
func shown(x float64, round func(x float64, style byte, digits int) string) string {
	const digits, longestExact = 6, 9
	full := numeric.Text(x)
	_, decimals, _ := strings.Cut(full, ".")
	switch size := math.Abs(x); {
	case math.IsInf(x, 0):
		return "-"
	case size < 1e21 && x == math.Trunc(x):
		return strconv.FormatFloat(x+0, 'f', 0, 64)
	case len(full) <= longestExact || size < 1e21 && len(decimals) <= 3 && size > 1e-6:
		return full
	case size < 1e-4 || size >= 1e13:
		return round(x, 'g', digits)
	}
	text := round(x, 'f', max(2, digits-1-int(math.Floor(math.Log10(math.Abs(x))))))
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

// digitsBelow is strconv.FormatFloat for the styles f, e and g, but rounds down.
func digitsBelow(x float64, style byte, digits int) string {
	text := strconv.FormatFloat(x, style, digits, 64)
	if back, _ := strconv.ParseFloat(text, 64); back <= x {
		return text
	}
	last := -digits
	if style != 'f' {
		_, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
		first, _ := strconv.Atoi(exponent)
		last += first
	}
	if style == 'g' {
		last++ // its digits include the first
	}
	return strconv.FormatFloat(x-math.Pow10(last), style, digits, 64)
}

// rounded shows a lower bound that is not exact anyway.
func rounded(x float64) string {
	if math.Abs(x) >= 1e4 && math.Abs(x) < 1e15 {
		return digitsBelow(x, 'f', 2)
	}
	return digitsBelow(x, 'g', 6)
}

// tolerated shows a tolerance, rounded up.
func tolerated(x float64) string { return digitsBelow(-x, 'e', 1)[1:] }

func percent(gap float64) string {
	switch {
	case math.IsInf(gap, 0):
		return "-"
	case gap == 0:
		return "0%"
	case gap < 1e-5:
		return "<0.001%"
	}
	return fmt.Sprintf("%.3f%%", 100*gap)
}
