package cutplane

import (
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/separate"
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

// A directed cut is wide when it has more than leastTerms terms, and termsPerMember for each member.
const leastTerms, termsPerMember = 500, 4

// setArcs gives a directed cut a copy of its terms, or makes it wide.
func (c *cut) setArcs(terms []term) {
	c.wide = len(terms) > max(leastTerms, termsPerMember*len(c.set))
	c.terms = nil
	if !c.wide {
		c.terms = slices.Clone(terms)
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
		terms = l.writer.entering(set, terms[:0])
		c.setArcs(terms)
		cuts = append(cuts, c)
	}
	return cuts
}

// termsOf returns at least those terms of a cut that the LP has columns for. They
// are valid until the next call.
func (l *lp) termsOf(c *cut) []term {
	if !c.wide {
		return c.terms
	}
	l.terms = l.writer.on(l.links).entering(c.set, l.terms[:0])
	return l.terms
}

func (l *lp) parityCuts(blossoms []separate.Blossom) []*cut {
	var cuts []*cut
	tally := newTally(len(l.m.Graph.Edges))
	for _, b := range blossoms {
		c := &cut{kind: parity, lower: float64(1 - len(b.Teeth)), hash: b.Hash()}
		c.terms = l.writer.blossom(tally, b.Handle, b.Teeth, b.Sets, nil)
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
		c.degrees = append(c.degrees, term{v, float32(sign)})
		c.side += sign * from
		if s := l.surpluses[v]; s.column != absent {
			c.surplus = append(c.surplus, term{v, float32(sign * s.sign)})
			c.lower += sign * (from - s.anchor)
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

// teeth returns the edges that a cut names, in a model that was not narrowed.
func (c *cut) teeth() []int32 {
	switch c.kind {
	case parity:
		return c.source.Teeth
	case forcing:
		return []int32{c.terms[0].index}
	case directed, limit:
	}
	return nil
}
