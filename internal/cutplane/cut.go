package cutplane

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/highs"
	"github.com/mdfmst/mdfmst/internal/separate"
)

type kind uint8

const (
	directed kind = iota // at least one arc enters a set; the oracle implies it
	forcing              // an edge is in the tree; the oracle knows from its state
	parity               // a blossom; the oracle takes it with a multiplier
)

type term struct {
	index       int32 // an arc in a directed cut, else an edge
	coefficient float32
}

// cut is a row: its terms plus the surplus of some centrals are at least lower.
// The terms cover all of the model's edges, with or without a column.
type cut struct {
	kind    kind
	terms   []term
	surplus []int32
	lower   float64
	hash    uint64
	idle    int  // runs since it last was binding
	off     bool // a forcing row that the current node does not want
}

func (c *cut) eachArc(visit func(arc int32, coefficient float64)) {
	for _, t := range c.terms {
		if c.kind == directed {
			visit(t.index, float64(t.coefficient))
		} else {
			visit(2*t.index, float64(t.coefficient))
			visit(2*t.index+1, float64(t.coefficient))
		}
	}
}

// border calls visit for each live edge that leaves the set, with its end inside.
func (l *lp) border(set []int32, inside []bool, visit func(edge, end int32)) {
	for _, v := range set {
		inside[v] = true
	}
	for _, v := range set {
		for _, link := range l.adjacency.At(v) {
			if !inside[link.To] && !l.retired[link.ID] {
				visit(link.ID, v)
			}
		}
	}
	for _, v := range set {
		inside[v] = false
	}
}

func (l *lp) directedCuts(sets [][]int32) []*cut {
	var cuts []*cut
	inside, backbone := make([]bool, l.m.Graph.N), int32(l.m.Graph.Backbone())
	for _, set := range sets {
		c := &cut{kind: directed, lower: 1, hash: separate.Hash(set)}
		if l.known[c.hash] {
			continue
		}
		l.border(set, inside, func(edge, end int32) {
			if edge < backbone && l.m.Graph.Edges[edge].V == end {
				c.terms = append(c.terms, term{2 * edge, 1})
			} else if edge < backbone {
				c.terms = append(c.terms, term{2*edge + 1, 1})
			}
		})
		cuts = append(cuts, c)
	}
	return cuts
}

func (l *lp) blossomCuts(blossoms []separate.Blossom) []*cut {
	var cuts []*cut
	inside := make([]bool, l.m.Graph.N)
	for _, b := range blossoms {
		c := &cut{kind: parity, lower: float64(1 - len(b.Teeth)), hash: b.Hash()}
		for _, tooth := range b.Teeth {
			c.terms = append(c.terms, term{tooth, -1})
		}
		l.border(b.Handle, inside, func(edge, _ int32) {
			if !slices.Contains(b.Teeth, edge) {
				c.terms = append(c.terms, term{edge, 1})
			}
		})
		for _, v := range b.Handle {
			if int(v) < l.m.Graph.C && !l.m.Problem.Tight() {
				c.surplus = append(c.surplus, v)
			}
		}
		cuts = append(cuts, c)
	}
	return cuts
}

func forcingCut(edge int32) *cut {
	return &cut{kind: forcing, lower: 1, terms: []term{{edge, 1}}, hash: 7 * separate.Hash([]int32{edge})}
}

// addCuts adds those of the cuts that the LP lacks, and counts them.
func (l *lp) addCuts(cuts []*cut) int {
	var rows highs.Vectors
	for _, c := range cuts {
		if l.known[c.hash] {
			continue
		}
		l.known[c.hash], l.cuts, c.idle = true, append(l.cuts, c), 0
		rows.Begin(c.lower, math.Inf(1))
		if c.lower != 0 {
			rows.Add(escape, c.lower)
		}
		for _, i := range c.surplus {
			rows.Add(1+i, 1)
		}
		c.eachArc(func(arc int32, coefficient float64) {
			if column := l.column[arc]; column != absent {
				rows.Add(column, coefficient)
			}
		})
	}
	if len(rows.Lower) > 0 {
		l.solver.AddRows(&rows)
	}
	return len(rows.Lower)
}

// purge removes the cuts that have been idle for so many runs, and returns the
// blossoms among them.
func (l *lp) purge(runs int) (blossoms []*cut) {
	var rows []int32
	kept := l.cuts[:0]
	for k, c := range l.cuts {
		if c.idle < runs {
			kept = append(kept, c)
			continue
		}
		rows = append(rows, int32(l.firstCut()+k))
		delete(l.known, c.hash)
		if c.kind == parity {
			blossoms = append(blossoms, c)
		}
	}
	if l.cuts = kept; len(rows) > 0 {
		l.solver.DeleteRows(rows)
	}
	return blossoms
}

// violation returns by how much the last solution misses a blossom.
func (l *lp) violation(c *cut) float64 {
	missing := c.lower
	for _, t := range c.terms {
		missing -= float64(t.coefficient) * l.value[t.index]
	}
	for _, i := range c.surplus {
		missing -= l.solution.Columns[1+i]
	}
	return missing
}
