package cutplane

import (
	"github.com/mdfmst/mdfmst/internal/exact/separate"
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

func (l *lp) parityCuts(blossoms []separate.Blossom) []*cut {
	var cuts []*cut
	inside := make([]bool, l.m.Graph.N)
	// An edge's tally is twice the rows that subtract it, plus one if it is odd.
	tally := make([]int32, len(l.m.Graph.Edges))
	var touched []int32
	count := func(edge, subtractions int32) {
		if tally[edge] == 0 {
			touched = append(touched, edge)
		}
		tally[edge] = (tally[edge] + 2*subtractions) ^ 1
	}
	for _, b := range blossoms {
		c := &cut{kind: parity, lower: float64(1 - len(b.Teeth)), hash: b.Hash()}
		l.border(b.Handle, inside, func(edge, _ int32) { count(edge, 0) })
		for _, tooth := range b.Teeth {
			count(tooth, 1)
		}
		for _, set := range b.Sets {
			c.lower -= float64(len(set) - 1)
			l.within(set, inside, func(edge int32) { count(edge, 1) })
		}
		for _, edge := range touched {
			if coefficient := tally[edge]%2 - tally[edge]/2; coefficient != 0 {
				c.terms = append(c.terms, term{edge, float32(coefficient)})
			}
			tally[edge] = 0
		}
		for _, v := range b.Handle {
			if int(v) < l.m.Graph.C && !l.m.Problem.Tight() {
				c.surplus = append(c.surplus, v)
			}
		}
		cuts, touched = append(cuts, c), touched[:0]
	}
	return cuts
}

// within calls visit for each live edge with both ends in the set.
func (l *lp) within(set []int32, inside []bool, visit func(edge int32)) {
	for _, v := range set {
		inside[v] = true
		for _, link := range l.adjacency.At(v) {
			if inside[link.To] && !l.retired[link.ID] {
				visit(link.ID)
			}
		}
	}
	for _, v := range set {
		inside[v] = false
	}
}

func forcingCut(edge int32) *cut {
	return &cut{kind: forcing, lower: 1, terms: []term{{edge, 1}}, hash: 7 * separate.Hash([]int32{edge})}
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
