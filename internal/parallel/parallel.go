// Package parallel spreads index ranges over goroutines.
package parallel

import (
	"context"
	"sync"
	"sync/atomic"
)

// Chunks covers [0, n) with calls work(worker, lo, hi) on ranges of at most
// size indices. Workers are numbered from 0 to threads-1. It stops between
// ranges once ctx is done, and then returns the context's error.
func Chunks(ctx context.Context, threads, n, size int, work func(worker, lo, hi int)) error {
	var next atomic.Int64
	Each(min(threads, (n+size-1)/size), func(worker int) {
		for ctx.Err() == nil {
			lo := int(next.Add(int64(size))) - size
			if lo >= n {
				return
			}
			work(worker, lo, min(lo+size, n))
		}
	})
	return ctx.Err()
}

// Each runs work(0) to work(count-1) at once and waits for them all.
// work(0) runs on the caller's goroutine.
func Each(count int, work func(worker int)) {
	var group sync.WaitGroup
	for worker := 1; worker < count; worker++ {
		group.Go(func() { work(worker) })
	}
	if count > 0 {
		work(0)
	}
	group.Wait()
}
