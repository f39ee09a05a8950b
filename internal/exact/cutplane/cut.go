package cutplane

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/separate"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/proof"
)

type kind uint8

const (
	directed kind = iota // at least one arc enters a set; the oracle implies it
	forcing              // an edge is in the tree; the oracle knows from its state
	limit                // a degree keeps to the limit that its surplus is not measured from; λ's sign covers it
	parity               // a blossom; the oracle takes it with a multiplier
)

type term struct {
	index       int32 // an arc in a directed cut, else an edge
	coefficient float32
}

// cut is a row: its terms plus its surplus terms are at least lower. The terms
// cover all of the model's edges, with or without a column.
type cut struct {
	kind    kind
	terms   []term
	surplus []term // by central
	lower   float64
	hash    uint64
	set     []int32 // of a directed cut
	// wide says that the set stands in for the terms, which would take far more memory.
	wide bool

	// A blossom can also be written without surpluses: its terms plus its
	// degree terms are at least side. That is the row that source stands for.
	degrees []term // by central
	side    float64
	source  *proof.Cut
}

// border calls visit for each link that leaves the set, with its end inside.
func (l *lp) border(set []int32, adjacency *graph.Adjacency, visit func(end int32, link graph.Link)) {
	l.mark(set, true)
	for _, v := range set {
		for _, link := range adjacency.At(v) {
			if !l.inside[link.To] {
				visit(v, link)
			}
		}
	}
	l.mark(set, false)
}

func (l *lp) mark(set []int32, inside bool) {
	for _, v := range set {
		l.inside[v] = inside
	}
}

// A directed cut is wide when it has more than leastTerms terms, and termsPerMember for each member.
const leastTerms, termsPerMember = 500, 4

func (c *cut) narrowOrWide() {
	if c.wide = len(c.terms) > max(leastTerms, termsPerMember*len(c.set)); c.wide {
		c.terms = nil
	}
}

func (l *lp) directedCuts(sets [][]int32) []*cut {
	var cuts []*cut
	var terms []term
	for _, set := range sets {
		c := &cut{kind: directed, lower: 1, set: set, hash: separate.Hash(set)}
		if l.known[c.hash] {
			continue
		}
		terms = l.entering(set, &l.adjacency, terms[:0])
		c.terms = terms
		c.narrowOrWide()
		c.terms = slices.Clone(c.terms)
		cuts = append(cuts, c)
	}
	return cuts
}

// entering appends the arcs that enter a set from other centrals.
func (l *lp) entering(set []int32, adjacency *graph.Adjacency, terms []term) []term {
	l.border(set, adjacency, func(end int32, link graph.Link) {
		if int(link.To) < l.m.Graph.C {
			terms = append(terms, term{arcInto(end, link), 1})
		}
	})
	return terms
}

// termsOf returns at least those terms of a cut that the LP has columns for. They
// are valid until the next call.
func (l *lp) termsOf(c *cut) []term {
	if !c.wide {
		return c.terms
	}
	l.terms = l.entering(c.set, &l.links, l.terms[:0])
	return l.terms
}

// tally counts for each edge twice the rows that subtract it, plus one if it is odd.
type tally struct{ counts, touched []int32 }

func newTally(edges int) *tally { return &tally{counts: make([]int32, edges)} }

func (t *tally) count(edge, subtractions int32) {
	if t.counts[edge] == 0 {
		t.touched = append(t.touched, edge)
	}
	t.counts[edge] = (t.counts[edge] + 2*subtractions) ^ 1
}

// parityTerms appends those of a blossom.
func (l *lp) parityTerms(t *tally, handle, teeth []int32, sets [][]int32, terms []term) []term {
	l.border(handle, &l.adjacency, func(_ int32, link graph.Link) { t.count(link.ID, 0) })
	for _, tooth := range teeth {
		t.count(tooth, 1)
	}
	for _, set := range sets {
		l.within(set, func(edge int32) { t.count(edge, 1) })
	}
	for _, edge := range t.touched {
		if coefficient := t.counts[edge]%2 - t.counts[edge]/2; coefficient != 0 {
			terms = append(terms, term{edge, float32(coefficient)})
		}
		t.counts[edge] = 0
	}
	t.touched = t.touched[:0]
	return terms
}

func (l *lp) parityCuts(blossoms []separate.Blossom) []*cut {
	var cuts []*cut
	tally := newTally(len(l.m.Graph.Edges))
	for _, b := range blossoms {
		c := &cut{kind: parity, lower: float64(1 - len(b.Teeth)), hash: b.Hash(), terms: l.parityTerms(tally, b.Handle, b.Teeth, b.Sets, nil)}
		for _, set := range b.Sets {
			c.lower -= float64(len(set) - 1)
		}
		l.addHandle(c, &b)
		cuts = append(cuts, c)
	}
	return cuts
}

// addHandle adds the degree rows of a blossom to the rest of its cut.
func (l *lp) addHandle(c *cut, b *separate.Blossom) {
	c.side, c.source = c.lower, &proof.Cut{AtMost: b.Full, Sets: b.Sets}
	for _, tooth := range b.Teeth {
		c.source.Teeth = append(c.source.Teeth, l.m.Origin(tooth))
	}
	full := b.Full
	for _, v := range b.Handle {
		sign := 1.0
		if len(full) > 0 && full[0] == v {
			sign, full = -1, full[1:]
		} else {
			c.source.AtLeast = append(c.source.AtLeast, v)
		}
		if int(v) >= l.m.Graph.C {
			continue
		}
		from := float64(l.m.Problem.Limits[v].Binding(sign))
		c.degrees, c.side = append(c.degrees, term{v, float32(sign)}), c.side+sign*from
		if s := l.surpluses[v]; s.column != absent {
			c.surplus, c.lower = append(c.surplus, term{v, float32(sign * s.sign)}), c.lower+sign*(from-s.anchor)
		}
	}
}

// limitCuts returns the rows for the surpluses that have grown past their width.
func (l *lp) limitCuts() (cuts []*cut) {
	for i, s := range l.surpluses {
		width := float64(l.m.Problem.Limits[i].Width())
		if s.column != absent && l.solution.Columns[s.column] > width+separate.Violation {
			cuts = append(cuts, &cut{kind: limit, lower: -width, surplus: []term{{int32(i), -1}}, hash: 13 * separate.Hash([]int32{int32(i)})})
		}
	}
	return cuts
}

// within calls visit for each edge with both ends in the set.
func (l *lp) within(set []int32, visit func(edge int32)) {
	for _, v := range set {
		l.inside[v] = true
		for _, link := range l.adjacency.At(v) {
			if l.inside[link.To] {
				visit(link.ID)
			}
		}
	}
	l.mark(set, false)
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
	for _, t := range c.surplus {
		missing -= float64(t.coefficient) * l.solution.Columns[l.surpluses[t.index].column]
	}
	return missing
}
