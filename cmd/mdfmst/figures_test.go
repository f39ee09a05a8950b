package main

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestPrintedBoundsNeverLieAboveTheirValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20_000 {
		x := random.NormFloat64() * math.Pow10(random.IntN(50)-25)
		for _, text := range []string{costBelow(x), rounded(x), lpValue(&x)} {
			if back, err := strconv.ParseFloat(text, 64); err != nil || back > x || x-back > 1.1e-4*math.Abs(x) {
				t.Fatalf("%v is shown as %s", x, text)
			}
		}
		if back, _ := strconv.ParseFloat(tolerated(math.Abs(x)), 64); back < math.Abs(x) {
			t.Fatalf("the tolerance %v is shown as %v", math.Abs(x), back)
		}
	}
	for x, want := range map[float64]string{100000.0051: "100000", 12.5: "12.5", 834.786891: "834.786", -1.23456789: "-1.23457"} {
		if got := costBelow(x); got != want {
			t.Errorf("%v is shown as %s, want %s", x, got, want)
		}
	}
}
