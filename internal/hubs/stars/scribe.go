package stars

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/primaldual"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// scribe writes rows, for one thread.
type scribe struct {
	*Relaxation
	*piece
	heights []float32 // by hub, all zero between uses
	backs   []int32   // by vertex: one more than its arc to the current hub, or zero
}

func (s *scribe) add(column int32, value float32) {
	s.entries = append(s.entries, primaldual.Entry{Column: column, Value: value})
}

// addHub adds one's column, unless that is zero throughout.
func (s *scribe) addHub(i int32, value float32) {
	if value != 0 && (s.states[i] == Open || len(s.core.from(i)) > 0) {
		s.add(int32(len(s.core.arcs))+i, value)
	}
}

func (s *scribe) addAll(arcs []entrance, value float32) {
	for _, a := range arcs {
		s.add(a.arc, value)
	}
}

// finish ends a row whose multiplier is kept.
func (s *scribe) finish(side float64, weight *float64) {
	s.kept = append(s.kept, keptRow{int32(len(s.rows)), weight})
	s.rows = append(s.rows, written{int32(len(s.entries)), side, *weight})
}

// writeServed writes row 1.
func (s *scribe) writeServed(v int32) {
	if s.IsCandidate(v) || int(v) < s.C && s.states[v] == Open {
		return
	}
	if int(v) < s.C {
		s.addHub(v, 1)
	}
	s.addAll(s.core.into(v, toSite), 1)
	s.finish(1, &s.pool.served[v])
}

// writeParent writes row 2.
func (s *scribe) writeParent(i int32) {
	if i == s.Root || s.states[i] == Closed {
		return
	}
	s.addAll(s.core.into(i, toHub), 1)
	if last := s.core.first[i+1] - 1; last >= s.core.first[i] && s.core.arcs[last].head == s.Root {
		s.add(last, 1)
	}
	s.addHub(i, -1)
	s.finish(0, &s.pool.parent[i])
}

func (s *scribe) writePooled(k int32) {
	row, side := &s.pool.rows[k], 0
	switch row.Kind {
	case proof.MostRow, proof.FewestRow:
		side = -s.countTerms(row.Row, func(i int32, coefficient int) { s.addHub(i, float32(coefficient)) })
	case proof.RequiredRow:
		s.addBetween(row.Set[0], row.Vertex)
		s.addBetween(row.Vertex, row.Set[0])
		side = 1
	default:
		s.addRises(row.Row)
	}
	s.finish(float64(side), &row.weight)
}

// addBetween adds the arcs from i to j.
func (s *scribe) addBetween(i, j int32) {
	for kind := range 2 {
		for _, a := range s.core.into(j, kind) {
			if a.tail == i {
				s.add(a.arc, 1)
			}
		}
	}
}

// addRises adds the entries of row 7. A cut is one whose heights are all 1.
func (s *scribe) addRises(row *proof.Row) {
	for at, v := range row.Set {
		s.heights[v] = float32(row.Height(at)) / proof.FullHeight
	}
	for _, j := range row.Set {
		s.addRisesTo(j)
	}
	s.addStanding(s.Root, 1)
	s.addStanding(row.Vertex, -1)
	for _, v := range row.Set {
		s.heights[v] = 0
	}
}

// addRisesTo adds the arcs that climb to hub j. It writes each and keeps some, since a branch on that is hard to predict.
func (s *scribe) addRisesTo(j int32) {
	arcs, count := s.core.into(j, toHub), len(s.entries)
	entries := slices.Grow(s.entries, len(arcs))[:count+len(arcs)]
	for _, a := range arcs {
		rise := s.heights[j] - s.heights[a.tail]
		entries[count] = primaldual.Entry{Column: a.arc, Value: rise}
		count += oneIf(rise > 0)
	}
	s.entries = entries[:count]
	s.piece.work += 2 + len(arcs)
}

func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// addStanding adds the columns by which v is a hub or hangs on one, each with a sign times the height of that hub.
func (s *scribe) addStanding(v int32, sign float32) {
	if int(v) < s.C {
		s.addHub(v, sign*s.heights[v])
	}
	for _, a := range s.core.into(v, toSite) {
		if height := s.heights[a.tail]; height > 0 {
			s.add(a.arc, sign*height)
		}
	}
}

// writeStar writes rows 4 and 3 of hub i. Their multipliers start as the least under which its star has its value.
func (s *scribe) writeStar(i int32) {
	parents := s.core.into(i, toHub)
	for _, a := range parents {
		s.backs[a.tail] = a.arc + 1
	}
	links, end := 0, s.core.first[i]
	for link := range s.core.links(i) {
		if link[0].head != s.Root {
			s.writePair(link, end)
			links++
			end += int32(len(link))
		}
	}
	for _, a := range parents {
		s.backs[a.tail] = 0
	}
	need, most := s.arcs(i)
	if need > 0 && links > 0 {
		s.writeDegree(i, end, 1, need)
	}
	if most < links {
		s.writeDegree(i, end, -1, most)
	}
}

// writePair writes row 4 for a link whose arcs start at a column. Its multiplier is only kept if it holds the arc back, since stars see to the rest.
func (s *scribe) writePair(link []arc, column int32) {
	out, last := &link[0], &link[len(link)-1]
	row := written{weight: out.pair + float64(max(0, -min(out.slack, last.slack)))}
	if back := s.backs[out.head] - 1; back >= 0 {
		s.add(back, -1)
		s.pairs = append(s.pairs, pairRow{int32(len(s.rows)), column, back})
	} else if len(link) == 1 && s.states[out.tail] == Open {
		return
	}
	for k := range link {
		s.add(column+int32(k), -1)
	}
	s.addHub(out.tail, 1)
	row.end = int32(len(s.entries))
	s.rows = append(s.rows, row)
}

// writeDegree writes one side of row 3: a sign times hub i's arcs up to an end is at least that sign times a limit.
func (s *scribe) writeDegree(i, end int32, sign float32, limit int) {
	for column := s.core.first[i]; column < end; column++ {
		s.add(column, sign)
	}
	s.addHub(i, -sign*float32(limit))
	s.rows = append(s.rows, written{end: int32(len(s.entries)), weight: max(0, float64(sign)*float64(s.core.thresholds[i]))})
}
