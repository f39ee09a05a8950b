// Package primaldual takes primal-dual hybrid gradient steps on a linear program, with Halpern's anchor.
// They need only products with the matrix, and converge to both sides of the program from any start.
//
//	x⁺ = clip(x − τ·(c − Aᵀy), 0, 1)
//	y⁺ = y + σ·(b − A·(2x⁺ − x)), and not negative on an inequality
//	z  ← z₀ + (k + 1)/(k + 2) · (2z⁺ − z − z₀)   for z = (x, y), at step k after a restart at z₀
package primaldual

import (
	"context"

	"github.com/mdfmst/mdfmst/internal/parallel"
)

// Entry is a coefficient of a row.
type Entry struct {
	Column int32
	Value  float32
}

// LP asks for the least Cost·x with every x from 0 to 1. Each of its first rows equals its side, and each other is at least that.
type LP struct {
	Cost       []float64
	Sides      []float64
	Equalities int
	// Entries[First[i]:First[i+1]] are those of row i.
	First   []int32
	Entries []Entry
}

// Row returns the entries of one.
func (lp *LP) Row(i int) []Entry { return lp.Entries[lp.First[i]:lp.First[i+1]] }

// Point holds a value for each column, and a multiplier for each row.
type Point struct{ X, Y []float64 }

// Scales says how readily each column and each row moves. Any positive numbers converge. A column with zero stays where it is.
type Scales struct{ Columns, Rows []float32 }

// Pace is what the rules make of the rounds so far.
type Pace struct {
	// Weight says how much more readily the rows move than the columns.
	Weight float64
	// Radius is how many times its scale a multiplier may move in one round.
	Radius float64
}

// Round is what some steps did.
type Round struct {
	// MovedX and MovedY are how far each side went, in the norm of its own steps.
	MovedX, MovedY float64
	// Work counts the visits to entries, columns and rows.
	Work int
}

// Stepper keeps its memory from one program to the next. It is not safe for concurrent use.
type Stepper struct {
	// Team shares out the work. It may be nil. The results depend on its size, and not on who helps.
	Team *parallel.Team

	columns, rows side
	packer
}

// Step takes so many steps from a point, and moves it.
func (s *Stepper) Step(ctx context.Context, lp *LP, at *Point, scales Scales, pace Pace, steps int) (Round, error) {
	s.pack(lp, at, scales, pace)
	for k := range steps {
		if err := ctx.Err(); err != nil {
			return Round{}, err
		}
		next := halpern(k)
		if k == steps-1 {
			next = plain
		}
		s.columns.step(s.Team, s.rows.shown, rule{next: next, show: reflected})
		s.rows.step(s.Team, s.columns.shown, rule{next: next, show: next})
	}
	round := Round{MovedX: s.columns.addTo(at.X), MovedY: s.rows.addTo(at.Y)}
	round.Work = (steps + packingSteps) * (s.columns.size() + s.rows.size())
	return round, nil
}

// Packing a program takes about as long as so many steps.
const packingSteps = 12

// blend mixes where a step leads with where it began.
type blend struct{ fresh, old float32 }

var (
	plain     = blend{1, 0}
	reflected = blend{2, -1}
)

// halpern pulls the reflected step k towards the anchor, which is the origin.
func halpern(k int) blend {
	share := float32(k+1) / float32(k+2)
	return blend{2 * share, -share}
}
