package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// A heap beyond largeHeap bytes is nearly free of pointers, so collecting it more often costs little.
const largeHeap, thriftyGC = 300 << 20, 20

// ballast is never touched, so it takes no memory. Go would start collecting
// at 4 MiB, which a small run passes many times over.
var ballast []byte //nolint:unused // see above

// prepareMemory sets the collector up, unless the user has.
func prepareMemory() {
	ballast = make([]byte, 16<<20)
	if os.Getenv("GOGC") == "" {
		watchHeap()
	}
}

// watchHeap looks again after each collection, until the heap is large.
func watchHeap() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	if live[0].Value.Uint64() >= largeHeap {
		debug.SetGCPercent(thriftyGC)
		return
	}
	runtime.AddCleanup(new(*int), func(struct{}) { watchHeap() }, struct{}{})
}
