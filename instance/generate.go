package instance

import (
	"fmt"

	"github.com/mdfmst/mdfmst/internal/generate"
)

// Family is a kind of random instance.
type Family string

// The families.
const (
	// ALM has points with whole coordinates in a rectangle. A cost is their
	// distance, rounded down.
	ALM Family = "alm"
	// NEU has whole costs drawn evenly from 1 to 1000.
	NEU Family = "neu"
)

// Recipe describes a random instance in the terms of Campêlo, Andrade, Dias
// and de Souza, Section 6.
type Recipe struct {
	Family   Family
	Centrals int
	// Group is 1 to 4. In groups 1 and 3 every minimum degree is 3, and in 2
	// and 4 they vary. Groups 3 and 4 have just as many terminals as the
	// degrees need, which makes them the hard ones; 1 and 2 have 0.4 more for
	// each central.
	Group int
	Seed  uint64
	// Width and Height size the rectangle of ALM. Zero means 640 and 480.
	Width, Height int
}

// Generate returns the instance of a recipe. The same recipe always gives the
// same instance.
func Generate(r Recipe) (*Instance, error) {
	if r.Family != ALM && r.Family != NEU {
		return nil, fmt.Errorf("unknown family %q; the families are alm and neu", r.Family)
	}
	spec, err := generate.Recipe{
		Euclidean: r.Family == ALM, Centrals: r.Centrals, Group: r.Group, Seed: r.Seed, Width: r.Width, Height: r.Height,
	}.Spec()
	if err != nil {
		return nil, err
	}
	return build(spec)
}
