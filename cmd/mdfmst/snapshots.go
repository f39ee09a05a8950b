package main

import (
	"context"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/parallel"
)

// checkpointPause is the least time between two saves of a run under way.
const checkpointPause = 250 * time.Millisecond

// A save is followed by a pause of so many times its own length, so that it takes little from the solver.
const pausesPerSave = 20

// snapshots saves a run under way, one at a time and beside it.
type snapshots struct {
	saved   mdfmst.Progress
	resting atomic.Bool
	cancel  context.CancelFunc
	running sync.WaitGroup
}

func sameBounds(a, b mdfmst.Progress) bool {
	return a.LowerBound == b.LowerBound && a.UpperBound == b.UpperBound
}

// offer starts a save if there is news, and the last one is long enough ago.
func (s *snapshots) offer(ctx context.Context, p mdfmst.Progress, save func(context.Context)) {
	hasNews := !sameBounds(p, s.saved) && !math.IsInf(p.UpperBound, 1)
	if !hasNews || p.Gap == 0 || p.Elapsed < checkpointPause || s.resting.Swap(true) {
		return
	}
	s.saved = mdfmst.Progress{LowerBound: p.LowerBound, UpperBound: p.UpperBound}
	ctx, s.cancel = context.WithCancel(ctx)
	cancel := s.cancel
	s.running.Go(func() {
		defer cancel()
		began := time.Now()
		_ = parallel.Guard(func() error { save(ctx); return nil }) // a lasting fault shows in the final save
		select {
		case <-ctx.Done():
		case <-time.After(max(checkpointPause, pausesPerSave*time.Since(began))):
		}
		s.resting.Store(false)
	})
}

// stop gives up a save under way.
func (s *snapshots) stop() {
	if s.cancel != nil {
		s.cancel()
	}
	s.running.Wait()
	s.saved = mdfmst.Progress{}
}
