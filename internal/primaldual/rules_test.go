package primaldual

import "testing"

func TestTheWeightFollowsTheSideThatMovesWithinItsLimits(t *testing.T) {
	rule := Balance{Ratio: 2, Least: 0.75, Most: 10}
	for _, c := range []struct {
		weight float64
		x, y   float64
		want   float64
	}{
		{4, 1, 2, 4}, {4, 1, 4.5, 6}, {4, 8, 9, 3}, // by the root of the ratio
		{4, 1, 1000, 8}, {4, 1000, 1, 2}, {4, 0, 1, 8}, {4, 1, 0, 2}, // at most twofold
		{8, 0, 1, 10}, {1, 1, 0, 0.75}, {4, 0, 0, 4},
	} {
		if got := rule.After(c.weight, Round{MovedX: c.x, MovedY: c.y}); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestStepsStallOnceTheLastRoundsGainLittleOfWhatIsMissing(t *testing.T) {
	rule := Stall{Rounds: 2, Share: 0.5}
	for _, c := range []struct {
		bounds  []float64
		missing float64
		want    bool
	}{
		{[]float64{1, 1}, 10, false}, {[]float64{1, 1, 1}, 10, true},
		{[]float64{0, 6, 6}, 10, false}, {[]float64{0, 5, 5}, 10, true}, {[]float64{0, 6, 6, 6}, 10, true},
	} {
		if got := rule.Reached(c.bounds, c.missing); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestTheAnchorPullsLessWithEachStepAfterARestart(t *testing.T) {
	if first, third := halpern(0), halpern(2); first != (blend{1, -0.5}) || third != (blend{1.5, -0.75}) {
		t.Errorf("got %v and %v", first, third)
	}
}

func TestTheRadiusShrinksAfterAPlungeAndOtherwiseGrows(t *testing.T) {
	rule := Trust{Plunge: 0.25, Least: 1, Most: 8}
	for _, c := range []struct{ radius, bound, best, want float64 }{
		{4, 100, 100, 6}, {4, 75, 100, 6}, {4, 74, 100, 2}, {4, -125, -100, 6}, {4, -126, -100, 2}, {1.5, 0, 100, 1}, {6, 200, 100, 8},
	} {
		if got := rule.After(c.radius, c.bound, c.best); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
