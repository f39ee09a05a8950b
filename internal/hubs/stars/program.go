package stars

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/primaldual"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// program is the linear program of a core and a pool, with the point to start from. Its columns are the arcs, and then the hubs.
type program struct {
	primaldual.LP
	at     primaldual.Point
	scales primaldual.Scales

	homes
	pieces  []piece
	scribes []*scribe // by member of the team
}

// homes says where the multipliers of some rows go back to.
type homes struct {
	kept  []keptRow
	pairs []pairRow
}

type keptRow struct {
	row    int32
	weight *float64
}

// pairRow is a row 4 that holds an arc and the one back.
type pairRow struct{ row, out, back int32 }

// section is a range of rows of one sort.
type section struct {
	count, perPiece int
	write           func(s *scribe, k int32)
}

// So many pieces are written before they join the program, so that it is not held twice.
const piecesAtOnce = 16

// piece is the rows that one thread writes at a time, numbered from zero.
type piece struct {
	entries []primaldual.Entry
	rows    []written
	homes
	work int
}

// written is a row of a piece, up to where its entries end.
type written struct {
	end          int32
	side, weight float64
}

// writeProgram states rows 1 and 2, the pool's rows, and then rows 3 and 4 of each star.
func (r *Relaxation) writeProgram() {
	p := &r.program
	r.writeColumns()
	p.First, p.Entries, p.Sides = append(p.First[:0], 0), p.Entries[:0], p.Sides[:0]
	p.homes = homes{p.kept[:0], p.pairs[:0]}
	p.scribes = reuse.Grown(p.scribes, r.team.Size())
	r.writeSection(section{r.N, 4 * hubsPerPiece, (*scribe).writeServed})
	r.writeSection(section{r.C, 4 * hubsPerPiece, (*scribe).writeParent})
	p.Equalities = len(p.Sides)
	r.writeSection(section{len(r.pool.rows), rowsPerPiece, (*scribe).writePooled})
	r.writeSection(section{r.C, hubsPerPiece, (*scribe).writeStar})
}

func (r *Relaxation) writeSection(rows section) {
	p := &r.program
	for first := 0; first < rows.count; first += piecesAtOnce * rows.perPiece {
		count := min(rows.count-first, piecesAtOnce*rows.perPiece)
		p.pieces = reuse.Grown(p.pieces, (count+rows.perPiece-1)/rows.perPiece)
		r.team.Ranges(count, rows.perPiece, func(member, lo, hi int) {
			if p.scribes[member] == nil {
				p.scribes[member] = &scribe{Relaxation: r, heights: make([]float32, r.C), backs: make([]int32, r.N)}
			}
			s := p.scribes[member]
			s.piece = &p.pieces[lo/rows.perPiece]
			*s.piece = piece{entries: s.entries[:0], rows: s.rows[:0], homes: homes{s.kept[:0], s.pairs[:0]}}
			for k := first + lo; k < first+hi; k++ {
				rows.write(s, int32(k))
			}
		})
		r.joinPieces()
	}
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

// joinPieces appends their rows to the program.
func (r *Relaxation) joinPieces() {
	p := &r.program
	var firstRows, firstEntries [piecesAtOnce]int32
	rows, entries := len(p.Sides), len(p.Entries)
	for k := range p.pieces {
		own, first := &p.pieces[k], int32(rows)
		firstRows[k], firstEntries[k] = first, int32(entries)
		for _, kept := range own.kept {
			p.kept = append(p.kept, keptRow{first + kept.row, kept.weight})
		}
		for _, pair := range own.pairs {
			p.pairs = append(p.pairs, pairRow{first + pair.row, pair.out, pair.back})
		}
		rows += len(own.rows)
		entries += len(own.entries)
		r.work += own.work
	}
	p.First, p.Entries = reuse.Grown(p.First, rows+1), reuse.Grown(p.Entries, entries)
	p.Sides, p.at.Y, p.scales.Rows = reuse.Grown(p.Sides, rows), reuse.Grown(p.at.Y, rows), reuse.Grown(p.scales.Rows, rows)
	r.team.Each(len(p.pieces), func(_, k int) {
		copy(p.Entries[firstEntries[k]:], p.pieces[k].entries)
		for at, row := range p.pieces[k].rows {
			i := int(firstRows[k]) + at
			p.First[i+1], p.Sides[i], p.at.Y[i] = firstEntries[k]+row.end, row.side, row.weight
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
	for _, kept := range p.kept {
		*kept.weight = p.at.Y[kept.row]
	}
	for _, pair := range p.pairs {
		if weight := p.at.Y[pair.row]; weight > 0 {
			c.arcs[pair.out].pair = weight
			c.arcs[pair.out].paired, c.arcs[pair.back].paired = true, true
		}
	}
}
