package solve

import (
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/run"
)

func TestTheDiveFindsABetterTreeAndKeepsItsBoundToItself(t *testing.T) {
	p := testkit.Generated(t, generate.Recipe{Centrals: 300, Group: 3, Seed: 1})
	do := func(steps ...func(stages) error) run.Report {
		report, err := run.Do(t.Context(), p, run.Settings{Threads: 1}, func(r *run.Run) error { return perform(r, steps...) })
		testkit.Check(t, err)
		return report
	}
	if without, with := do(climb(true)), do(climb(true), stages.dive); with.Upper >= without.Upper || with.Lower != without.Lower {
		t.Errorf("%v to %v without the dive, and %v to %v with it", without.Lower, without.Upper, with.Lower, with.Upper)
	}
}
