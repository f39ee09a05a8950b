package costs

import (
	"math"
	"testing"

	"github.com/mdfmst/mdfmst/internal/problem"
)

func TestSymmetrizeTellsRoundingFromAsymmetry(t *testing.T) {
	for below, want := range map[float64]float64{12.345: 12.345, 12.344: 12.344, math.Inf(1): 12.345, 13: 0} {
		entries := []float64{0, 12.345, below, 0}
		if _, err := Symmetrize(new(problem.Spec), 2, entries); (err != nil) != (want == 0) || err == nil && entries[1] != want {
			t.Errorf("%v: got %v, %v", below, entries[1], err)
		}
	}
}
