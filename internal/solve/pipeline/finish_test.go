package pipeline

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/exact/highs"
	"github.com/mdfmst/mdfmst/internal/generate"
)

var needsSearch = generate.Recipe{Euclidean: true, Centrals: 300, Group: 4, Seed: 1}

func TestTroubleInHiGHSNeverGivesAWrongAnswer(t *testing.T) {
	p := testkit.Generated(t, needsSearch)
	want, err := Do(t.Context(), p, Settings{Finisher: Builtin}, (*Run).Solve)
	testkit.Check(t, err)
	for _, settings := range []Settings{{Threads: 1}, {Threads: 2}, {Threads: 2, Finisher: HiGHS}} {
		r, err := New(t.Context(), p, settings)
		testkit.Check(t, err)
		r.library = func() (*highs.Library, error) { return nil, fmt.Errorf("%w: staged", highs.ErrTrouble) }
		testkit.Check(t, r.perform(r.offerFirstTrees, func() error { return r.climb(false) }, r.finish))
		got := r.Report()
		r.Close()
		if settings.Finisher == HiGHS && (got.Proved || !errors.Is(got.Stop, highs.ErrTrouble)) ||
			settings.Finisher != HiGHS && (!got.Proved || got.Upper != want.Upper) || !strings.Contains(strings.Join(got.Notices, ""), "staged") {
			t.Errorf("%+v: proved is %v at %v, with notices %q; the optimum is %v", settings, got.Proved, got.Upper, got.Notices, want.Upper)
		}
	}
}

// With only a poor tree the first models cannot hold the optimum, so the aim
// has to rise.
func TestRisingAimsReachTheOptimum(t *testing.T) {
	p := testkit.Generated(t, needsSearch)
	want, err := Do(t.Context(), p, Settings{}, (*Run).Solve)
	testkit.Check(t, err)
	models := 0
	got, err := Do(t.Context(), p, Settings{Threads: 1}, func(r *Run) error {
		return r.perform(r.offerFirstTrees, func() error { return r.climb(false) }, func() error {
			for limit := p.N; r.ctx.Err() == nil; limit += p.N / 4 {
				m, err := r.prune(limit, limit)
				if m != nil {
					models, err = models+1, r.search(m)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	})
	if err != nil || !got.Proved || got.Upper != want.Upper || models < 2 {
		t.Errorf("proved is %v at %v after %d models (%v); the optimum is %v", got.Proved, got.Upper, models, err, want.Upper)
	}
}
