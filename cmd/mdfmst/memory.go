package main

import (
	"os"
	"runtime/debug"
)

const (
	// From largeInput bytes of points on, a run's heap passes a GiB. It is
	// nearly free of pointers, so collecting it more often costs little.
	largeInput = 7 << 20
	thriftyGC  = 30
)

// ballast is never touched, so it takes no memory. Go would start collecting
// at 4 MiB, which a small run passes many times over.
var ballast []byte //nolint:unused // see above

// prepareMemory sets the collector up for an instance of so many bytes, unless the user has.
func prepareMemory(inputBytes int) {
	ballast = make([]byte, 16<<20)
	if inputBytes >= largeInput && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(thriftyGC)
	}
}
