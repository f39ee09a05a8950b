//go:build !nohighs

package highs

import "github.com/ebitengine/purego"

const loadable = true

// bind points a function of any type at a symbol.
func bind(function any, library uintptr, name string) error {
	address, err := findSymbol(library, name)
	if err == nil {
		purego.RegisterFunc(function, address)
	}
	return err
}

func newCallback(function interruptFunc) uintptr { return purego.NewCallback(function) }
