package stars

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/primaldual"
	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// program is the linear program of a core and a pool, with the point to start from. Its columns are the arcs, and then the hubs.
type program struct {
	primaldual.LP
	at     primaldual.Point
	scales primaldual.Scales

	pieces  []piece
	scribes []*scribe // by member of the team
}

// section is a range of rows of one sort.
type section struct {
	count, perPiece int
	write           func(s *scribe, k int32)
}

// piece is the rows that one thread writes at a time.
type piece struct {
	section
	lo, hi   int32
	firstRow int
	entries  []primaldual.Entry
	rows     []written
	work     int
}

// written is a row of a piece, up to where its entries end.
type written struct {
	end          int32
	side, weight float64
	// The multiplier goes back to kept, unless that is nil. In row 4 it keeps the two arcs in the core.
	kept      *float64
	out, back *arc
}

// scribe writes rows, for one thread.
type scribe struct {
	*Relaxation
	*piece
	heights []float32 // by hub, all zero between uses
	backs   []int32   // by vertex: one more than its arc to the current hub, or zero
}

// writeProgram states rows 1 and 2, the pool's rows, and then rows 3 and 4 of each star.
func (r *Relaxation) writeProgram() {
	p := &r.program
	r.writeColumns()
	sections := []section{
		{r.N, 4 * hubsPerPiece, (*scribe).writeServed}, {r.C, 4 * hubsPerPiece, (*scribe).writeParent},
		{len(r.pool.rows), rowsPerPiece, (*scribe).writePooled}, {r.C, hubsPerPiece, (*scribe).writeStar},
	}
	count, equalities := 0, 0
	for k, s := range sections {
		for lo := 0; lo < s.count; lo += s.perPiece {
			p.pieces = reuse.Grown(p.pieces, count+1)
			next := &p.pieces[count]
			*next = piece{section: s, lo: int32(lo), hi: int32(min(s.count, lo+s.perPiece)), entries: next.entries[:0], rows: next.rows[:0]}
			count++
		}
		if k < 2 {
			equalities = count
		}
	}
	p.scribes = reuse.Grown(p.scribes, r.team.Size())
	r.team.Each(count, func(member, k int) {
		if p.scribes[member] == nil {
			p.scribes[member] = &scribe{Relaxation: r, heights: make([]float32, r.C), backs: make([]int32, r.N)}
		}
		s := p.scribes[member]
		s.piece = &p.pieces[k]
		for at := s.lo; at < s.hi; at++ {
			s.write(s, at)
		}
	})
	r.joinPieces(equalities)
}

// writeColumns scales each by its share and by how near it is to being taken, so that what matters moves most.
func (r *Relaxation) writeColumns() {
	p, c, arcs := &r.program, r.core, len(r.core.arcs)
	count := arcs + r.C
	p.Cost, p.at.X, p.scales.Columns = reuse.Resized(p.Cost, count), reuse.Resized(p.at.X, count), reuse.Resized(p.scales.Columns, count)
	set := func(column int, cost int64, share float64, slack int64) {
		nearness := max(0, 1-float64(slack)/(r.Near*r.scale))
		p.Cost[column], p.at.X[column] = float64(cost), share
		p.scales.Columns[column] = float32(min(1, r.LeastScale+2*share+r.Near*nearness))
	}
	r.team.Ranges(r.C, hubsPerPiece, func(_, lo, hi int) {
		for i := int32(lo); int(i) < hi; i++ {
			excess, hub := c.excess(i, r.states), arcs+int(i)
			for k := c.first[i]; k < c.first[i+1]; k++ {
				a := &c.arcs[k]
				set(int(k), a.prices[a.kind], a.share, excess+max(0, a.slack))
			}
			set(hub, r.hubCost[i], c.hubs[i], excess)
			if r.states[i] == Open {
				p.at.X[hub], p.scales.Columns[hub] = 1, 0
			} else if len(c.from(i)) == 0 {
				p.at.X[hub], p.scales.Columns[hub] = 0, 0
			}
		}
	})
}

// joinPieces makes the rows of the program. Those of so many first pieces are equalities.
func (r *Relaxation) joinPieces(equalities int) {
	p := &r.program
	rows, entries := 0, make([]int32, len(p.pieces)+1)
	for k := range p.pieces {
		p.pieces[k].firstRow = rows
		rows += len(p.pieces[k].rows)
		entries[k+1] = entries[k] + int32(len(p.pieces[k].entries))
		r.work += p.pieces[k].work
		if k < equalities {
			p.Equalities = rows
		}
	}
	p.First, p.Entries = reuse.Resized(p.First, rows+1), reuse.Resized(p.Entries, int(entries[len(p.pieces)]))
	p.Sides, p.at.Y, p.scales.Rows = reuse.Resized(p.Sides, rows), reuse.Resized(p.at.Y, rows), reuse.Resized(p.scales.Rows, rows)
	p.First[0] = 0
	r.team.Each(len(p.pieces), func(_, k int) {
		copy(p.Entries[entries[k]:], p.pieces[k].entries)
		for at, row := range p.pieces[k].rows {
			i := p.pieces[k].firstRow + at
			p.First[i+1], p.Sides[i], p.at.Y[i] = entries[k]+row.end, row.side, row.weight
			p.scales.Rows[i] = float32(r.scale * math.Sqrt(r.LeastRowScale+math.Abs(row.weight)/r.scale))
		}
	})
}

// readProgram takes back the point at which the steps ended.
func (r *Relaxation) readProgram() {
	p, c := &r.program, r.core
	r.team.Ranges(len(c.arcs), 16*hubsPerPiece, func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			a := &c.arcs[k]
			a.share, a.pair, a.paired = p.at.X[k], 0, false
		}
	})
	copy(c.hubs, p.at.X[len(c.arcs):])
	for k := range p.pieces {
		for at, row := range p.pieces[k].rows {
			weight := p.at.Y[p.pieces[k].firstRow+at]
			if row.kept != nil {
				*row.kept = weight
			}
			if row.back != nil && weight > 0 {
				row.out.paired, row.back.paired = true, true
			}
		}
	}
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
	s.rows = append(s.rows, written{end: int32(len(s.entries)), side: side, weight: *weight, kept: weight})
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
		row.kept, row.out, row.back = &out.pair, out, &s.core.arcs[back]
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
