package parallel_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/parallel"
)

func TestConcurrentChunksCoverEachIndexOnce(t *testing.T) {
	seen := make([]int, 1001)
	err := parallel.Chunks(t.Context(), 4, len(seen), 7, func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			seen[k]++
		}
	})
	if err != nil || slices.Min(seen) != 1 || slices.Max(seen) != 1 {
		t.Errorf("got %v, %v", seen, err)
	}
}

func TestAwaitReportsPanicsAndLeavesBlockedWork(t *testing.T) {
	if err := parallel.Await(t.Context(), func() error { parallel.Each(2, func(k int) { _ = []int{0}[k] }); return nil }); !errors.Is(err, parallel.ErrPanic) {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := parallel.Await(ctx, func() error { <-t.Context().Done(); return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
