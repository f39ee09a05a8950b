package problem

import "github.com/mdfmst/mdfmst/internal/geometry"

// Scene is what a plan knows beyond the numbers. No solver and no checker looks at it.
type Scene struct {
	// Bends holds the positions between the ends of a link, by their input numbers and from the lower one on.
	Bends map[[2]int32][]geometry.Point
	// Streets holds all of their lines.
	Streets [][]geometry.Point
}
