package simplex

import (
	"math"
	"math/bits"
)

const (
	// A row's weight may be this share of its true one, or the row is chosen again.
	staleWeight = 0.25
	// rowCandidates is enough to choose from where very many rows are violated.
	rowCandidates = 300
	longestStep   = 1e30
)

// Beyond these shares of places that are not zero, flat loops are faster: for a
// solve, for the solve that starts from a row of B⁻¹, and for that row times the matrix.
const denseSolve, denseProduct, densePrice = 0.1, 0.03, 0.15

// density is the running mean of that share, for one kind of vector.
type density float64

func (d *density) note(entries, of int) { *d += (density(entries)/density(of) - *d) / 10 }

func (d *density) dense() bool { return *d > denseSolve }

// chooseRow returns the place whose violation is steepest, with its row of B⁻¹
// in s.row, or -1 if there is none.
func (s *Solver) chooseRow() int32 {
	for {
		best := s.steepest()
		if best < 0 {
			return best
		}
		s.row.add(best, 1)
		s.inverse.backward(&s.row, s.rowDensity.dense(), true)
		s.rowEntries = s.row.list(s.rowEntries)
		s.rowDensity.note(len(s.rowEntries), s.inverse.rows)
		weight := 0.0
		for _, e := range s.rowEntries {
			weight += e.value * e.value
		}
		estimate := s.slots[best].weight
		s.slots[best].weight = weight
		if !(estimate < staleWeight*weight) {
			return best
		}
		s.row.clear()
	}
}

// steepest returns the place with the largest violation for its weight. Where
// there are very many it looks at only some, and goes on from there next time.
func (s *Solver) steepest() int32 {
	best, steepest, seen := int32(-1), 0.0, 0
	for left := len(s.infeasible); left > 0 && seen < rowCandidates; left-- {
		s.cursor++
		if s.cursor >= len(s.infeasible) {
			s.cursor = 0
		}
		w := s.cursor
		for word := s.infeasible[w]; word != 0; word &= word - 1 {
			bit := bits.TrailingZeros64(word) & 63
			slot := &s.slots[w<<6|bit]
			violation := slot.violation()
			if !(violation > primalTolerance) {
				s.infeasible[w] &^= 1 << bit
				continue
			}
			seen++
			if violation*violation > steepest*slot.weight {
				best, steepest = int32(w<<6|bit), violation*violation/slot.weight
			}
		}
	}
	return best
}

// chooseColumn is the ratio test of Harris: of the variables whose reduced costs
// reach zero at about the same step, it takes the largest pivot. Sign says on which side
// the leaving variable lies. It returns the index -1 if none can enter.
func (s *Solver) chooseColumn(sign float64) entry {
	s.price()
	s.candidates = s.candidates[:0]
	step, way, reduced := longestStep, s.way, s.reduced
	for _, e := range s.pricer.changes {
		slope, room := sign*way[e.index]*e.value, way[e.index]*reduced[e.index]
		// The first test is the one that nearly always fails, and so is well predicted.
		if room < step*slope && slope > leastAlpha {
			s.candidates = append(s.candidates, e)
			step = min(step, (room+dualTolerance)/slope)
		}
	}
	best := entry{index: -1}
	for _, e := range s.candidates {
		if slope := math.Abs(e.value); way[e.index]*reduced[e.index] <= step*slope && slope > math.Abs(best.value) {
			best = e
		}
	}
	return best
}
