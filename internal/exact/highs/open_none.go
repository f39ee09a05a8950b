//go:build nohighs

package highs

// A build with the tag nohighs leaves purego out, and so needs no system library.
const loadable = false

func openLibrary(string) (uintptr, error) { return 0, ErrNotFound }
func bind(any, uintptr, string) error     { return ErrNotFound }
func newCallback(interruptFunc) uintptr   { return 0 }
