package stars

import (
	"math"
	"math/bits"
	"slices"

	"github.com/mdfmst/mdfmst/internal/proof"
)

// pooledRow is a row with its multiplier.
type pooledRow struct {
	*proof.Row
	weight float64
	hash   uint64 // of a cut
}

// pool holds the multipliers of rows 1 and 2, and the rows from 5 on. The model's fixed rows come first.
type pool struct {
	served, parent []float64
	rows           []pooledRow
}

func newPool(m *Model) pool {
	p := pool{served: make([]float64, m.N), parent: make([]float64, m.C)}
	// Without an ascent, a vertex that must be there starts at the price of its cheapest link. That is a bound at once.
	links := m.Links()
	for v := 0; v < m.N && !m.ascends; v++ {
		least := math.Inf(1)
		for _, l := range links.Links[links.First[v]:links.First[v+1]] {
			least = min(least, l.Prices[0], l.Prices[1])
		}
		if m.Vertices[v].MayBeAbsent() || math.IsInf(least, 1) {
			continue
		}
		p.served[v] = float64(m.ticks(least))
		if v < m.C {
			p.parent[v] = p.served[v]
		}
	}
	for _, row := range m.fixedRows {
		p.rows = append(p.rows, pooledRow{Row: row})
	}
	return p
}

func (p *pool) clone() pool {
	return pool{slices.Clone(p.served), slices.Clone(p.parent), slices.Clone(p.rows)}
}

func (p *pool) load(other *pool) {
	copy(p.served, other.served)
	copy(p.parent, other.parent)
	p.rows = append(p.rows[:0], other.rows...)
}

// newCut returns the row of a set, which it copies.
func newCut(set []int32, witness int32) pooledRow {
	hash := scatter(uint64(witness) | 1<<60)
	for _, i := range set {
		hash += scatter(uint64(i) + 1)
	}
	row := &proof.Row{Kind: proof.CutRow, Set: slices.Clone(set), Vertex: witness}
	slices.Sort(row.Set)
	return pooledRow{Row: row, hash: hash}
}

func scatter(x uint64) uint64 {
	hi, lo := bits.Mul64(x*0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93)
	return hi ^ lo
}

// addCuts takes in those that are not there already, and counts them.
func (p *pool) addCuts(cuts []pooledRow) (count int) {
	known := make(map[uint64]bool, len(p.rows))
	for _, row := range p.rows {
		if row.Kind == proof.CutRow {
			known[row.hash] = true
		}
	}
	for _, cut := range cuts {
		if !known[cut.hash] {
			known[cut.hash] = true
			p.rows = append(p.rows, cut)
			count++
		}
	}
	return count
}

// dropIdleRows removes the cuts and the rows of heights that have no weight.
func (p *pool) dropIdleRows() {
	p.rows = slices.DeleteFunc(p.rows, func(row pooledRow) bool { return row.weight <= 0 && hasHeights(row.Row) })
}

// heights counts those that the rows list.
func (p *pool) heights() (count int) {
	for _, row := range p.rows {
		count += len(row.Heights)
	}
	return count
}
