package stars

import (
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// A thread takes hubs, vertices or rows so many at a time.
const hubsPerPiece, rowsPerPiece = 256, 256

// Certificate is a set of multipliers with what they show on the whole graph.
type Certificate struct {
	proof.Stars
	Value  int64   // in ticks; Infinite if the node has no solution
	Values []int64 // of each hub's star
}

// wish says which arcs a survey should list. It has no effect on the certificate.
type wish struct {
	slack     int64 // those that are so near to being in their star
	former    *core // and those that this one still needs, whatever their keys
	leftovers bool  // and those for an ascent
}

// certifier finds every hub's star on the whole graph, in whole ticks. Its fields are
// only room to work in: what it returns depends on its arguments alone.
type certifier struct {
	*Model
	team   *parallel.Team
	states []State
	work   int

	// An arc's key is its price, less its head's prize, plus the extras of the rows that hold both ends.
	prizes          [2][]int64
	cellPrizes      [2][]int64 // the greatest in each cell
	hubKey, rootKey []int64
	rows            int
	stands          groups[stand] // by hub: the rows of heights that hold it
	witnessed       groups[int32] // by vertex: those whose witness it is
	ties            groups[tie]   // by hub

	scouts []*scout // by member of the team
	// surveys holds what each piece of the hubs has listed, until the next call.
	surveys []survey
}

// stand is a row, and the height of a hub in it.
type stand struct {
	row    int32
	height int64
}

// tie is what a row about one link adds to the keys of a hub's arcs to the other end.
type tie struct {
	other  int32
	extras [2]int64
}

func newCertifier(m *Model) *certifier {
	return &certifier{Model: m, hubKey: make([]int64, m.C), rootKey: make([]int64, m.C), prizes: [2][]int64{make([]int64, m.N), make([]int64, m.N)}}
}

// certify returns what some multipliers show of a node.
func (c *certifier) certify(ctx context.Context, multipliers proof.Stars, states []State, wanted wish) (*Certificate, error) {
	c.states = states
	constant := c.weigh(&multipliers)
	c.findCellPrizes()
	shown := &Certificate{Stars: multipliers, Values: make([]int64, c.C)}
	c.scouts = reuse.Grown(c.scouts, c.team.Size())
	c.surveys = reuse.Grown(c.surveys, (c.C+hubsPerPiece-1)/hubsPerPiece)
	c.team.Ranges(c.C, hubsPerPiece, func(member, lo, hi int) {
		if c.scouts[member] == nil {
			c.scouts[member] = newScout(c)
		}
		if ctx.Err() == nil {
			c.scouts[member].survey(&c.surveys[lo/hubsPerPiece], int32(lo), shown.Values[lo:hi], wanted)
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for k := range c.surveys {
		c.work += c.surveys[k].work
	}
	shown.Value = total(constant, shown.Values, states)
	if shown.Value == -Infinite {
		clear(shown.Values)
	}
	return shown, nil
}

// total adds the stars that are taken to a constant. It is -Infinite if any sum has overflowed.
func total(constant int64, values []int64, states []State) int64 {
	possible := true
	for i, value := range values {
		if value == Infinite {
			possible = possible && states[i] != Open
		} else if value < 0 || states[i] == Open {
			constant = sum(constant, value)
		}
	}
	if !possible && constant != -Infinite {
		return Infinite
	}
	return constant
}

// sum adds two numbers. Once that nears the end of their range it stays -Infinite, which shows nothing.
func sum(a, b int64) int64 {
	if min(a, b) == -Infinite || max(a+b, -a-b) >= Infinite/2 {
		return -Infinite
	}
	return a + b
}

// weigh takes each row times its weight off the keys, and returns the constant that is left.
func (c *certifier) weigh(s *proof.Stars) (constant int64) {
	for v := range int32(c.N) {
		c.prizes[toSite][v], c.prizes[toHub][v] = 0, 0
		if !c.IsCandidate(v) {
			c.prizes[toSite][v], constant = s.Served[v], sum(constant, s.Served[v])
		}
		if int(v) >= c.C {
			continue
		}
		if v != c.Root {
			c.prizes[toHub][v] = s.Parent[v]
		}
		c.hubKey[v] = c.hubCost[v] - c.prizes[toSite][v] + c.prizes[toHub][v]
		c.rootKey[v] = -c.prizes[toHub][v]
	}
	// No key changes by more than twice this, so none overflows unless it does.
	weights := int64(0)
	for _, row := range s.Rows {
		weights = sum(weights, 4*row.Weight)
		constant = sum(constant, c.weighRow(row))
	}
	c.rows = len(s.Rows)
	c.listTies(s.Rows)
	c.listStands(s.Rows)
	if weights == -Infinite {
		return -Infinite
	}
	return constant
}

// weighRow changes the hubs' own keys by a row without heights, and returns its constant.
func (c *certifier) weighRow(row proof.WeightedRow) int64 {
	switch row.Kind {
	case proof.MostRow, proof.FewestRow:
		if row.Weight > Infinite/8/int64(c.N) {
			return -Infinite
		}
		side := c.countTerms(row.Row, func(i int32, coefficient int) { c.hubKey[i] -= row.Weight * int64(coefficient) })
		return -row.Weight * int64(side)
	case proof.RequiredRow:
		return row.Weight
	case proof.PairRow:
		c.hubKey[row.Set[0]] -= row.Weight
	}
	return 0
}

func hasHeights(row *proof.Row) bool { return row.Kind == proof.CutRow || row.Kind == proof.HeightRow }

func (c *certifier) listTies(rows []proof.WeightedRow) {
	c.ties.fill(nil, c.C, len(rows), func(lo, hi int, put *putter[tie]) {
		for _, row := range rows[lo:hi] {
			own, others := [2]int64{row.Weight, row.Weight}, [2]int64{toHub: row.Weight}
			if row.Kind == proof.RequiredRow {
				own = [2]int64{-row.Weight, -row.Weight}
				others = own
			} else if row.Kind != proof.PairRow {
				continue
			}
			put.add(row.Set[0], tie{row.Vertex, own})
			if int(row.Vertex) < c.C {
				put.add(row.Vertex, tie{row.Set[0], others})
			}
		}
	})
}

// listStands takes in the rows of heights.
func (c *certifier) listStands(rows []proof.WeightedRow) {
	c.witnessed.fill(nil, c.N, len(rows), func(lo, hi int, put *putter[int32]) {
		for k := lo; k < hi; k++ {
			if hasHeights(rows[k].Row) {
				put.add(rows[k].Vertex, int32(k))
			}
		}
	})
	c.stands.fill(c.team, c.C, len(rows), func(lo, hi int, put *putter[stand]) {
		for k, row := range rows[lo:hi] {
			if !hasHeights(row.Row) {
				continue
			}
			for at, i := range row.Set {
				put.add(i, stand{int32(lo + k), row.Raised(at)})
			}
		}
	})
	c.team.Ranges(c.C, hubsPerPiece, func(_, lo, hi int) {
		for i := int32(lo); int(i) < hi; i++ {
			c.weighStands(i, rows)
		}
	})
	c.work += 3 * len(c.stands.items)
}

func (c *certifier) weighStands(i int32, rows []proof.WeightedRow) {
	heights, stands := int64(0), c.stands.at(i)
	for _, s := range stands {
		heights += s.height
	}
	c.prizes[toHub][i] += heights
	c.rootKey[i] -= heights
	if i == c.Root {
		c.hubKey[i] -= heights
	}
	for _, row := range c.witnessed.at(i) {
		if at := slices.Index(rows[row].Set, i); at >= 0 {
			c.hubKey[i] += rows[row].Raised(at)
		}
	}
}

func (c *certifier) findCellPrizes() {
	for kind, prizes := range c.prizes {
		greatest := reuse.Resized(c.cellPrizes[kind], len(c.cells))
		for at, cell := range slices.Backward(c.cells) {
			if first := c.terminals * min(1, int32(at)/c.terminals); cell.Second != 0 {
				greatest[at] = max(greatest[at+1], greatest[first+cell.Second])
			} else {
				greatest[at] = slices.Max(prizes[cell.Lo:cell.Hi])
			}
		}
		c.cellPrizes[kind] = greatest
	}
}
