package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// Team lets goroutines help a leader with pieces of work that take microseconds, and come and go as they like.
// The leader never waits for one that is away. A nil team is the leader alone.
type Team struct {
	size int
	task atomic.Pointer[task]
}

type task struct {
	count      int64
	work       func(member, piece int)
	next, done atomic.Int64
	fault      atomic.Pointer[error]
}

// NewTeam returns one with so many members, of whom 0 is the leader.
func NewTeam(size int) *Team {
	if size <= 1 {
		return nil
	}
	return &Team{size: size}
}

// Size returns the number of members.
func (t *Team) Size() int {
	if t == nil {
		return 1
	}
	return t.size
}

// Each is for the leader. It returns once the pieces 0 to count-1 are done, and raises a panic in any of them again.
func (t *Team) Each(count int, work func(member, piece int)) {
	if t == nil || count <= 1 {
		for piece := range count {
			work(0, piece)
		}
		return
	}
	current := &task{count: int64(count), work: work}
	t.task.Store(current)
	current.take(0)
	for spins := 1; current.done.Load() < current.count; spins++ {
		if spins%spinsPerYield == 0 {
			runtime.Gosched()
		}
	}
	if fault := current.fault.Load(); fault != nil {
		panic(*fault)
	}
}

// Ranges is Each for the ranges of at most size indices that cover [0, n).
func (t *Team) Ranges(n, size int, work func(member, lo, hi int)) {
	t.Each((n+size-1)/size, func(member, piece int) { work(member, piece*size, min(n, (piece+1)*size)) })
}

// take does pieces while there are any, and reports whether there were.
func (t *task) take(member int) (took bool) {
	for t.next.Load() < t.count {
		piece := t.next.Add(1) - 1
		if piece >= t.count {
			break
		}
		if err := Guard(func() error { t.work(member, int(piece)); return nil }); err != nil {
			fault := err
			t.fault.Store(&fault)
		}
		t.done.Add(1)
		took = true
	}
	return took
}

const (
	spinsPerYield = 2000
	// A helper that has had nothing to do for so long sleeps between its looks.
	restless = 300 * time.Microsecond
)

// Help takes the leader's pieces while they are wanted. It reports false if it gave up, after none had come for so long.
func (t *Team) Help(member int, patience time.Duration, wanted func() bool) bool {
	for since := time.Now(); wanted(); {
		took := false
		for range spinsPerYield {
			if current := t.task.Load(); current != nil && current.take(member) {
				took = true
			}
		}
		switch idle := time.Since(since); {
		case took:
			since = time.Now()
		case idle > patience:
			return false
		case idle > restless:
			time.Sleep(restless / 4)
		default:
			runtime.Gosched()
		}
	}
	return true
}
