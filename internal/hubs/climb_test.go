package hubs

import (
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/hubs/stars"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run"
)

func TestTheRootGoesOnLongerThanANodeBeforeItStalls(t *testing.T) {
	testkit.EachChoice(t, 3, 8, func(_ int, c *problem.Choice) {
		s := &search{Parameters: Defaults, model: stars.NewModel(c, 1), finish: func(*run.Run) error { return nil }}
		w := &worker{search: s, relaxation: stars.New(s.model, 1)}
		few, many := make([]float64, s.LeastRootRounds-1), make([]float64, s.LeastRootRounds)
		if w.stalls(&node{}, s.Root, few, 1) || !w.stalls(&node{}, s.Root, many, 1) || !w.stalls(&node{depth: 1}, s.Node, few, 1) {
			t.Error("a bound that stands still stalls at the wrong round")
		}
		if many[len(many)-1] = 1; w.stalls(&node{}, s.Root, many, 1) {
			t.Error("it stalls while it gains as much as is missing")
		}
	})
}
