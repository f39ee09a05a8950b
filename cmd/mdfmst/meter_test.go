package main

import (
	"math"
	"testing"
	"time"

	"github.com/mdfmst/mdfmst"
)

func TestAnEndlessSolveIsPointedOutOnce(t *testing.T) {
	m := &meter{endless: true}
	for _, step := range []struct {
		why      string
		progress mdfmst.Progress
		want     bool
	}{
		{"it is early", mdfmst.Progress{Elapsed: time.Second, Gap: 0.1}, false},
		{"there is no tree to keep", mdfmst.Progress{Elapsed: time.Minute, Gap: 1, UpperBound: math.Inf(1)}, false},
		{"the proof is near", mdfmst.Progress{Elapsed: time.Minute, Gap: 1e-6}, false},
		{"the gap stays wide", mdfmst.Progress{Elapsed: time.Minute, Gap: 0.1}, true},
		{"it has been said", mdfmst.Progress{Elapsed: time.Hour, Gap: 0.1}, false},
	} {
		if got := m.shouldWarn(step.progress); got != step.want {
			t.Errorf("%s: got %v", step.why, got)
		}
	}
}
