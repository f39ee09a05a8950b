package run_test

import (
	"context"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run"
)

func TestAReportHasTheOriginalCosts(t *testing.T) {
	p, err := problem.NewGiven(&problem.Spec{Vertices: problem.WithMinima([]int{1, 1, 1}), Pair: func(u, v int) float64 { return 1e9 + float64(u+v) }})
	testkit.Check(t, err)
	report, err := run.Do(t.Context(), p, run.Settings{}, func(r *run.Run) error {
		return r.Perform(func() { r.Incumbent.Offer([]graph.Edge{r.Problem.Edge(0, 1), r.Problem.Edge(1, 2)}) }, func() error {
			r.Incumbent.Raise(1, nil)
			return context.Canceled
		})
	})
	if err != nil || report.Upper != 2e9+4 || report.Lower != 2e9+3 || p.CheckTree(report.Tree) != nil {
		t.Errorf("got %v to %v, %v", report.Lower, report.Upper, err)
	}
}
