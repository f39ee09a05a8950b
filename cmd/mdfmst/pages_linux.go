package main

import (
	"runtime"
	"runtime/debug"

	"golang.org/x/sys/unix"
)

const (
	leastAdvised = 64 << 20
	mostAdvised  = 4 << 30
	// The range is taken in pieces, because Go clears a piece that overlaps used
	// memory, and so makes all of it real.
	advisedPiece = 8 << 20
)

// preferHugePages asks the kernel to back the next part of the heap with huge
// pages, which spares a large run most of its page faults. Many systems use them
// only on request, and Go makes none. The range takes no memory until it is used.
func preferHugePages(size int64) {
	var memory unix.Sysinfo_t
	var limit unix.Rlimit
	if unix.Sysinfo(&memory) != nil || unix.Getrlimit(unix.RLIMIT_AS, &limit) != nil || limit.Cur != unix.RLIM_INFINITY {
		return
	}
	size = min(size, mostAdvised, int64(memory.Totalram)*int64(memory.Unit)/4)
	if size < leastAdvised {
		return
	}
	// A collection on the way would hand out the same pieces again.
	percent := debug.SetGCPercent(-1)
	for range size / advisedPiece {
		_ = unix.Madvise(make([]byte, advisedPiece), unix.MADV_HUGEPAGE) // without them the run is only slower
	}
	runtime.GC()
	debug.SetGCPercent(percent)
}
