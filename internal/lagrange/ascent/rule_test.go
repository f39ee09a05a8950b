package ascent_test

import (
	"math"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
)

func TestTheRuleFollowsTheGain(t *testing.T) {
	schedule := ascent.Schedule{First: 0.25, Last: 1e-3, Decay: 0.5, Rounds: 100, Hold: 0.1, Grow: 0.3, EarlyRounds: 5, EarlyHold: 0.005, Recovery: 10, MostRecovery: 0.25, FullRecovery: 0.2}
	for name, c := range map[string]struct {
		round            int
		rate, gain, loss float64 // the last two in units of the rate
		want             float64
	}{
		"too little":            {9, 0.125, 0.05, 0, 0.0625},
		"too little, but early": {1, 0.125, 0.05, 0, 0.125},
		"enough":                {9, 0.125, 0.2, 0, 0.125},
		"good":                  {9, 0.125, 0.5, 0, 0.25},
		"good at the first":     {9, 0.25, 0.5, 0, 0.25},

		"a small loss":       {9, 0.03125, 0.2, 0.05, 0.03125},
		"a great loss":       {9, 0.03125, 0.2, 5, 0.0625},
		"a great loss, late": {99, 0.03125, 0.2, 5, 0.03125},
	} {
		rule := ascent.Rule{Schedule: schedule, Rate: c.rate, Round: c.round}
		if !rule.Recover(c.loss * c.rate) {
			rule.Next(c.gain * c.rate)
		}
		if rule.Rate != c.want || rule.Done() {
			t.Errorf("%s: the rate became %v, want %v", name, rule.Rate, c.want)
		}
	}
}

func TestTheBestTreeLiesInItsGraph(t *testing.T) {
	p := testkit.Generated(t, generate.Recipe{Euclidean: true, Centrals: 200, Group: 3, Seed: 1})
	a, err := ascent.Start(t.Context(), p, ascent.Defaults, 1, 1)
	for ; err == nil && !a.Done(); err = a.Round(t.Context(), nil, math.Inf(1)) {
		if slices.ContainsFunc(a.Best.Tree, func(e graph.Edge) bool { return a.Best.Graph.Find(e.U, e.V) < 0 }) {
			t.Fatal("an edge is missing")
		}
	}
	testkit.Check(t, err)
}
