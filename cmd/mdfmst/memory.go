package main

import (
	"os"
	"runtime/debug"
)

const (
	// A run touches about heapPerByte of memory for each byte of a file of points.
	heapPerByte = 150
	largeHeap   = 1 << 30
	// A large heap is nearly free of pointers, so collecting it more often costs little.
	thriftyGC = 30
	// Go starts collecting at 4 MiB, which a small run passes many times over.
	ballastBytes = 16 << 20
)

// ballast is never touched, so it takes no memory. It only puts off collections.
var ballast []byte //nolint:unused // see above

// prepareMemory sets the heap up for the largest file among the arguments.
func prepareMemory(args []string) {
	size := int64(0)
	for _, arg := range args[1:] {
		if file, err := os.Stat(arg); err == nil {
			size = max(size, heapPerByte*file.Size())
		}
	}
	if size >= largeHeap && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(thriftyGC)
	}
	preferHugePages(size)
	ballast = make([]byte, ballastBytes)
}
