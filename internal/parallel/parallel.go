// Package parallel spreads index ranges over goroutines.
package parallel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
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
// work(0) runs on the caller's goroutine. A panic in any of them is raised
// there again once all have ended, where Guard can catch it.
func Each(count int, work func(worker int)) {
	if count <= 1 {
		for worker := range count {
			work(worker)
		}
		return
	}
	faults := make([]error, count)
	guarded := func(worker int) {
		faults[worker] = Guard(func() error { work(worker); return nil })
	}
	var group sync.WaitGroup
	for worker := 1; worker < count; worker++ {
		group.Go(func() { guarded(worker) })
	}
	guarded(0)
	group.Wait()
	if fault := cmp.Or(faults...); fault != nil {
		panic(fault)
	}
}

// Both runs two pieces of work, at once if there is more than one thread.
func Both(threads int, first, second func()) {
	if threads <= 1 {
		first()
		second()
		return
	}
	tasks := [2]func(){first, second}
	Each(2, func(worker int) { tasks[worker]() })
}

// ErrPanic is wrapped by the error that Guard makes of a panic.
var ErrPanic = errors.New("internal error")

// Guard calls work, and turns a panic into an error.
func Guard(work func() error) (err error) {
	defer func() {
		cause := recover()
		if fault, ok := cause.(error); ok && errors.Is(fault, ErrPanic) {
			err = fault
		} else if cause != nil {
			err = fmt.Errorf("%w: %v\n%s", ErrPanic, cause, debug.Stack())
		}
	}()
	return work()
}

// grace is how long work may take to notice that it should stop. HiGHS's presolve
// and MIP solver take longer, and so does reading a terminal or a pipe.
const grace = 400 * time.Millisecond

// Await guards work on a goroutine of its own, and waits for it. Soon after ctx
// ends it returns the context's error, and leaves the work to end alone.
func Await(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- Guard(work) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return err
	case <-time.After(grace):
		return ctx.Err()
	}
}
