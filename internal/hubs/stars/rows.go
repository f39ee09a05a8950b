package stars

import (
	"math/bits"
	"slices"

	"github.com/mdfmst/mdfmst/internal/proof"
)

// activeRow is a row in terms of the core's variables: its constant plus its terms is not negative.
type activeRow struct {
	*proof.Row
	hash     uint64
	idle     int32
	lo, end  int32 // in terms
	constant float32
}

type term struct {
	variable    int32
	coefficient float32
}

// addRow takes in a row without weight, unless it is there already.
func (s *stepper) addRow(kind proof.RowKind, set []int32, vertex int32) {
	hash := scatter(uint64(vertex)<<8 | uint64(kind) | 1<<60)
	for _, i := range set {
		hash += scatter(uint64(i) + 1)
	}
	if s.known[hash] {
		return
	}
	row := activeRow{Row: &proof.Row{Kind: kind, Set: slices.Sorted(slices.Values(set)), Vertex: vertex}, hash: hash}
	s.listTerms(&row)
	s.known[hash] = true
	s.appendRow(row, s.newDual(0, s.RowRate*s.scale))
}

func (s *stepper) appendRow(row activeRow, d dual) {
	s.rows = append(s.rows, row)
	s.duals = append(s.duals, d)
}

func scatter(x uint64) uint64 {
	hi, lo := bits.Mul64(x*0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93)
	return hi ^ lo
}

// burden returns how many times as much as a small row a row must be worth.
func (s *stepper) burden(row *proof.Row) float32 { return 1 + float32(len(row.Heights))/s.LargeRow }

// roomForHeights returns how many more the rows may have.
func (s *stepper) roomForHeights() int {
	room := s.HeightsPerVertex * s.N
	for _, row := range s.rows {
		room -= len(row.Heights)
	}
	return room
}

// dropIdleRows removes the rows that have long had no weight.
func (s *stepper) dropIdleRows(rate float32) {
	duals, kept := s.duals[s.N+s.C:], len(s.fixedRows)
	for k := kept; k < len(s.rows); k++ {
		row := s.rows[k]
		row.idle++
		if duals[k].mean > float64(s.IdleSteps*rate*duals[k].scale*s.burden(row.Row)) {
			row.idle = 0
		}
		if row.idle >= s.IdleRounds {
			delete(s.known, row.hash)
			continue
		}
		s.rows[kept], duals[kept] = row, duals[k]
		kept++
	}
	s.rows, s.duals = s.rows[:kept], s.duals[:s.N+s.C+kept]
}

func (s *stepper) listTerms(row *activeRow) {
	row.lo, row.constant = int32(len(s.terms)), 0
	switch k := row.Vertex; row.Kind {
	case proof.MostRow, proof.FewestRow:
		row.constant = float32(s.countTerms(row.Row, func(i int32, coefficient int) { s.term(i, float32(coefficient)) }))
	case proof.RequiredRow:
		s.between(row.Set[0], k, 1, toSite, toHub)
		s.between(k, row.Set[0], 1, toSite, toHub)
		row.constant = -1
	case proof.PairRow:
		s.term(row.Set[0], 1)
		s.between(row.Set[0], k, -1, toSite, toHub)
		s.between(k, row.Set[0], -1, toHub)
	case proof.CutRow, proof.HeightRow:
		s.listRises(row)
	}
	row.end = int32(len(s.terms))
}

// listRises appends the terms of a row of heights. A cut is one whose heights are all 1.
func (s *stepper) listRises(row *activeRow) {
	for at, v := range row.Set {
		s.heights[v] = float32(row.Height(at)) / proof.FullHeight
	}
	for _, j := range row.Set {
		s.listRisesTo(j)
	}
	s.standing(s.Root, 1)
	s.standing(row.Vertex, -1)
	for _, v := range row.Set {
		s.heights[v] = 0
	}
}

// listRisesTo appends the arcs that climb to hub j. It writes each and keeps some, since a branch on that is hard to predict.
func (s *stepper) listRisesTo(j int32) {
	arcs, count := s.into[j], len(s.terms)
	terms := slices.Grow(s.terms, len(arcs))[:count+len(arcs)]
	for _, arc := range arcs {
		variable := s.variable(arc, toHub)
		rise := s.heights[j] - s.heights[s.tails[arc]]
		terms[count] = term{variable, rise}
		count += oneIf(rise > 0) & oneIf(s.costs[variable] < barred)
	}
	s.terms = terms[:count]
	s.work += len(arcs)
}

func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// standing appends the variables by which v is a hub or hangs on one, each with a sign times the height of that hub.
func (s *stepper) standing(v int32, sign float32) {
	if int(v) < s.C {
		s.term(v, sign*s.heights[v])
	}
	for _, arc := range s.into[v] {
		s.term(s.variable(arc, toSite), sign*s.heights[s.tails[arc]])
	}
}

// term appends a variable, if it counts and can be taken.
func (s *stepper) term(variable int32, coefficient float32) {
	if coefficient != 0 && s.costs[variable] < barred {
		s.terms = append(s.terms, term{variable, coefficient})
	}
}

// between appends the variables of the arc from i to j, of these kinds.
func (s *stepper) between(i, j int32, coefficient float32, kinds ...int) {
	if arc := s.find(i, j); arc >= 0 {
		for _, kind := range kinds {
			s.term(s.variable(arc, kind), coefficient)
		}
	}
}
