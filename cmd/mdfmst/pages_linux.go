package main

import (
	"runtime"

	"golang.org/x/sys/unix"
)

const (
	leastAdvised = 64 << 20
	mostAdvised  = 4 << 30
	// usedHeap is more than the program has used so far. Go would clear a range
	// that overlaps that, and so make all of it real.
	usedHeap = 4 << 20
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
	guard := make([]byte, usedHeap)
	_ = unix.Madvise(make([]byte, size), unix.MADV_HUGEPAGE) // without them the run is only slower
	runtime.KeepAlive(guard)
	runtime.GC()
}
