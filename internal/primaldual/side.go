package primaldual

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/parallel"
)

// Lines, which are the columns or the rows, are sorted by length and taken in slices of so many. The lines of a
// slice are stepped side by side, so that no branch depends on a line's length.
const lanes = 8

// block holds one entry for each line of a slice. A line that has no more gets zeros.
type block struct {
	slots  [lanes]int32 // of the other side
	values [lanes]float32
}

// state is that of a slice's lines. All is measured from the point at which the steps began, so float32 is enough.
type state struct {
	slope          [lanes]float32 // there
	size           [lanes]float32 // of a step against the slope
	floor, ceiling [lanes]float32
	moved          [lanes]float32
}

// rule says what a step keeps, and what it shows to the other side.
type rule struct {
	next, show blend
}

// side is the columns or the rows. A line's place in their sorted order is its slot.
type side struct {
	slots  []int32 // by line
	states []state // by slice
	first  []int32 // by slice, in blocks
	blocks []block
	shown  []float32 // by slot
	pieces []int32   // the slices at which each thread's portions begin
}

func (s *side) size() int { return lanes * (len(s.blocks) + 2*len(s.states)) }

func (s *side) step(team *parallel.Team, other []float32, r rule) {
	team.Each(len(s.pieces)-1, func(_, piece int) {
		lo, hi := s.pieces[piece], s.pieces[piece+1]
		stepSlices(s.states[lo:hi], s.first[lo:hi+1], s.blocks, other, s.shown[lanes*lo:lanes*hi], &r)
	})
}

// stepSlicesPlainly is the step of any processor. Its conversions forbid fused multiply-adds, so that the vector instructions give the same digits.
func stepSlicesPlainly(states []state, first []int32, blocks []block, other, shown []float32, r *rule) {
	for k := range states {
		s := &states[k]
		slopes := s.slope
		for at := first[k]; at < first[k+1]; at++ {
			b := &blocks[at]
			for lane := range lanes {
				slopes[lane] -= float32(b.values[lane] * other[b.slots[lane]])
			}
		}
		for lane, slope := range slopes {
			old := s.moved[lane]
			fresh := min(max(old+float32(s.size[lane]*slope), s.floor[lane]), s.ceiling[lane])
			shown[lanes*k+lane] = float32(r.show.fresh*fresh) + float32(r.show.old*old)
			s.moved[lane] = float32(r.next.fresh*fresh) + float32(r.next.old*old)
		}
	}
}

// addTo moves the values of the lines, and returns how far in the norm of their steps. One that rounding leaves a hair from 0 or 1 is put there.
func (s *side) addTo(values []float64) float64 {
	squares := 0.0
	for line, slot := range s.slots {
		at, lane := &s.states[slot/lanes], slot%lanes
		moved := at.moved[lane]
		switch moved {
		case 0:
			continue
		case float32(-values[line]):
			values[line] = 0
		case float32(1 - values[line]):
			values[line] = 1
		default:
			values[line] += float64(moved)
		}
		squares += float64(moved) * float64(moved) / math.Abs(float64(at.size[lane]))
	}
	return math.Sqrt(squares)
}
