package primaldual

import (
	"math"
	"math/bits"

	"github.com/mdfmst/mdfmst/internal/reuse"
)

const (
	// Lines are sorted within windows of so many, which keeps neighbours near each other in memory.
	window = 2048
	// A thread takes slices in pieces of about so many blocks.
	pieceBlocks = 3000
	// Threads share the packing in at most mostParts ranges of rows, each with at least partEntries.
	mostParts, partEntries = 4, 30_000
	// A row whose columns are all slow steps as if their scales added up to this.
	leastRowSum = 0.02
)

// packer is the room in which a program is turned into the two sides.
type packer struct {
	parts   []part
	room    [mostParts]part
	lengths []int32
}

// part is a range of rows, with what it has found of each column.
type part struct {
	lo, hi  int
	columns []tally
}

type tally struct {
	// next counts the part's entries in the column, and is then the place of the next one.
	next    int32
	scales  float32 // Σ |a|·scale of the row
	product float64 // Σ a·y
}

// pack sets τⱼ = dⱼ / Σᵢ |aᵢⱼ|·eᵢ and σᵢ = eᵢ / Σⱼ |aᵢⱼ|·dⱼ, for the scales d of the columns and e of the rows.
func (s *Stepper) pack(lp *LP, at *Point, scales Scales, pace Pace) {
	s.divide(lp)
	s.Team.Each(len(s.parts), func(_, k int) { s.parts[k].count(lp, at.Y, scales.Rows) })
	s.lengths = reuse.Resized(s.lengths, len(lp.Cost)+len(lp.Sides))
	ofColumns, ofRows := s.lengths[:len(lp.Cost)], s.lengths[len(lp.Cost):]
	for j := range ofColumns {
		ofColumns[j] = 0
		for k := range s.parts {
			ofColumns[j] += s.parts[k].columns[j].next
		}
	}
	for i := range ofRows {
		ofRows[i] = lp.First[i+1] - lp.First[i]
	}
	s.Team.Each(2, func(_, k int) {
		if k == 0 {
			s.rows.arrange(ofRows)
			return
		}
		s.columns.arrange(ofColumns)
		s.startColumns(lp, at.X, scales.Columns, float32(pace.Weight))
	})
	s.Team.Each(len(s.parts), func(_, k int) { s.fill(&s.parts[k], lp, at, scales, pace) })
}

// divide cuts the rows into parts with about as many entries.
func (s *Stepper) divide(lp *LP) {
	count := min(s.Team.Size(), mostParts, 1+len(lp.Entries)/partEntries)
	s.parts = s.room[:count]
	row := 0
	for k := range s.parts {
		s.parts[k].lo = row
		for row < len(lp.Sides) && (k == count-1 || int(lp.First[row]) < (k+1)*len(lp.Entries)/count) {
			row++
		}
		s.parts[k].hi = row
	}
}

func (p *part) count(lp *LP, y []float64, scales []float32) {
	p.columns = reuse.Zeroed(p.columns, len(lp.Cost))
	for i := p.lo; i < p.hi; i++ {
		for _, e := range lp.Row(i) {
			t := &p.columns[e.Column]
			t.next++
			t.scales += abs(e.Value) * scales[i]
			t.product += float64(e.Value) * y[i]
		}
	}
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// lengthClass is a length itself while that is short, and then grows by eight with each doubling.
func lengthClass(length int32) int {
	extra := max(0, bits.Len32(uint32(length))-4)
	return lanes*extra + int(length>>extra)
}

// arrange gives each line its slot, and makes empty room for the slices.
func (s *side) arrange(lengths []int32) {
	slices := (len(lengths) + lanes - 1) / lanes
	s.slots, s.first = reuse.Resized(s.slots, len(lengths)), reuse.Zeroed(s.first, slices+1)
	for lo := 0; lo < len(lengths); lo += window {
		var next [256]int32
		lines := lengths[lo:min(lo+window, len(lengths))]
		for _, length := range lines {
			next[lengthClass(length)]++
		}
		slot := int32(lo)
		for class, count := range next {
			next[class] = slot
			slot += count
		}
		for k, length := range lines {
			slot := next[lengthClass(length)]
			next[lengthClass(length)]++
			s.slots[lo+k] = slot
			s.first[slot/lanes+1] = max(s.first[slot/lanes+1], length)
		}
	}
	s.pieces = append(s.pieces[:0], 0)
	for k := range int32(slices) {
		s.first[k+1] += s.first[k]
		began := s.pieces[len(s.pieces)-1]
		if s.first[k+1]-s.first[began]+2*(k-began) >= pieceBlocks || int(k) == slices-1 {
			s.pieces = append(s.pieces, k+1)
		}
	}
	s.states, s.blocks = reuse.Zeroed(s.states, slices), reuse.Zeroed(s.blocks, int(s.first[slices]))
	s.shown = reuse.Zeroed(s.shown, lanes*max(1, slices))
}

// startColumns sets their states, and turns each part's counts into places.
func (s *Stepper) startColumns(lp *LP, x []float64, scales []float32, weight float32) {
	for j, slot := range s.columns.slots {
		key, sum, place := lp.Cost[j], float32(0), s.columns.first[slot/lanes]*lanes+slot%lanes
		for k := range s.parts {
			t := &s.parts[k].columns[j]
			key -= t.product
			sum += t.scales
			t.next, place = place, place+lanes*t.next
		}
		at, lane := &s.columns.states[slot/lanes], slot%lanes
		at.slope[lane], at.floor[lane], at.ceiling[lane] = float32(key), float32(-x[j]), float32(1-x[j])
		// A column in no row goes straight to its better end.
		at.size[lane] = -scales[j] / max(weight*sum, 1e-18)
	}
}

// fill writes a part's entries into both sides, and sets the states of its rows.
func (s *Stepper) fill(p *part, lp *LP, at *Point, scales Scales, pace Pace) {
	for i := p.lo; i < p.hi; i++ {
		slot := s.rows.slots[i]
		lane, own := uint32(slot)%lanes, s.rows.blocks[s.rows.first[slot/lanes]:]
		slope, sum := lp.Sides[i], float32(0)
		for k, e := range lp.Row(i) {
			slope -= float64(e.Value) * at.X[e.Column]
			sum += abs(e.Value) * scales.Columns[e.Column]
			own[k].slots[lane], own[k].values[lane] = s.columns.slots[e.Column], e.Value
			place := uint32(p.columns[e.Column].next)
			p.columns[e.Column].next += lanes
			b := &s.columns.blocks[place/lanes]
			b.slots[place%lanes], b.values[place%lanes] = slot, e.Value
		}
		row := &s.rows.states[slot/lanes]
		far := float32(pace.Radius) * scales.Rows[i]
		row.slope[lane], row.floor[lane], row.ceiling[lane] = float32(slope), -far, far
		if i >= lp.Equalities {
			row.floor[lane] = max(-far, float32(-at.Y[i]))
		}
		row.size[lane] = float32(pace.Weight) * scales.Rows[i] / max(sum, leastRowSum)
	}
}
