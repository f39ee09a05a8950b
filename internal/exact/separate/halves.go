package separate

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
)

const (
	// Larger or more sets make a cut too dense to pay.
	maxTightSet   = 60
	maxSetsPerCut = 8
	// Lighter edges mostly lead to the same sets again.
	leastSeed = 0.15
	// maxEquations bounds the dense elimination; larger systems are skipped.
	maxEquations = 4000
)

// tightSets returns, for each fractional edge between centrals, the smallest
// set around it whose subtour row holds with equality, if that set is small.
// With one more unit entering the root from outside, those are the sets that
// exactly one unit enters.
func (f *blossomFinder) tightSets(ctx context.Context) (sets [][]int32) {
	c := int32(f.Graph.C)
	outside, sink := c, c+1
	arcs := append(slices.Clone(f.Arcs), Arc{U: outside, V: f.Root, Cost: 1})
	first := len(arcs)
	for i := range c {
		arcs = append(arcs, Arc{U: i, V: sink})
	}
	w := newNetwork(int(c)+2, arcs, false)
	// Only small sets are wanted, so the flow need not come all the way from the root.
	w.source[outside], w.horizon = true, maxTightSet
	known := map[uint64]bool{}

	for _, id := range f.ids {
		e := f.Graph.Edges[id]
		if e.V >= c || ctx.Err() != nil {
			break
		}
		if !fractional(f.Value[id]) || f.Value[id] < leastSeed {
			continue
		}

		u, v := 2*(first+int(e.U)), 2*(first+int(e.V))
		w.residual[u], w.residual[v] = 2, 2
		side := w.minCut(sink, 1+Violation)
		w.residual[u], w.residual[v] = 0, 0
		if hash := Hash(side); side != nil && len(side) <= maxTightSet && !known[hash] {
			known[hash], sets = true, append(sets, slices.Clone(side[1:]))
		}
	}
	return sets
}

func fractional(value float64) bool { return value > Violation && value < 1-Violation }

type bitset []uint64

func newBitset(n int) bitset    { return make(bitset, (n+63)/64) }
func (b bitset) has(k int) bool { return b[k/64]>>(k%64)&1 == 1 }
func (b bitset) flip(k int)     { b[k/64] ^= 1 << (k % 64) }

func (b bitset) add(other bitset) (ones int) {
	for k, word := range other {
		b[k] ^= word
		ones += bits.OnesCount64(b[k])
	}
	return ones
}

// each visits the ones in rising order until visit returns false.
func (b bitset) each(visit func(k int) bool) {
	for k, word := range b {
		for ; word != 0; word &= word - 1 {
			if !visit(64*k + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// equation is a sum of tight rows, modulo 2.
type equation struct {
	columns bitset // the fractional edges and surpluses with an odd coefficient
	parts   bitset // the rows that were added
	size    int
	odd     bool // the right side, once edges above one half are complemented
}

// halves looks for violated cuts among the sums of degree rows and tight
// subtour rows. It eliminates the heaviest columns first, and tries each odd
// equation whose remaining columns weigh less than one.
func (f *blossomFinder) halves(ctx context.Context, slack []Arc, sets [][]int32) {
	slices.SortStableFunc(slack, func(a, b Arc) int { return cmp.Compare(b.Cost, a.Cost) })
	adjacency := graph.NewAdjacency(f.Graph.N+1, slack)
	var vertices []int32
	for v := range int32(f.Graph.N) {
		if len(adjacency.At(v)) > 0 {
			vertices = append(vertices, v)
		}
	}
	if len(sets) == 0 || len(vertices)+len(sets) > maxEquations {
		return
	}
	equations := f.equations(vertices, sets, &adjacency, len(slack))
	best := map[*equation]float64{}
	for column := 0; column < len(slack) && ctx.Err() == nil; column++ {
		pivot := -1
		for k, e := range equations {
			if e.columns.has(column) && (pivot < 0 || e.size < equations[pivot].size) {
				pivot = k
			}
		}
		if pivot < 0 {
			continue
		}
		used := equations[pivot]
		equations = slices.Delete(equations, pivot, pivot+1)
		for _, e := range equations {
			if !e.columns.has(column) {
				continue
			}
			e.columns.add(used.columns)
			e.size, e.odd = e.parts.add(used.parts), e.odd != used.odd
			weight := 0.0
			e.columns.each(func(k int) bool { weight += slack[k].Cost; return e.odd && weight < 1 })
			if e.odd && weight < 1-minBlossomViolation && 1-weight > best[e]+0.1 {
				best[e] = 1 - weight
				f.tryEquation(e, vertices, sets, weight)
			}
		}
	}
}

func (f *blossomFinder) equations(vertices []int32, sets [][]int32, slack *graph.Adjacency, columns int) []*equation {
	equations := make([]*equation, len(vertices)+len(sets))
	for k := range equations {
		equations[k] = &equation{columns: newBitset(columns), parts: newBitset(len(equations)), size: 1}
		equations[k].parts.flip(k)
	}
	fill := func(e *equation, side int, members []int32, counts func(v, to int32) bool) {
		for _, v := range members {
			for _, link := range slack.At(v) {
				if counts(v, link.To) {
					e.columns.flip(int(link.ID))
				}
			}
			for _, link := range f.support.At(v) {
				if link.Cost > 0.5 && counts(v, link.To) {
					side++
				}
			}
		}
		e.odd = side%2 == 1
	}
	for k, v := range vertices {
		fill(equations[k], f.limit(v), vertices[k:k+1], func(_, _ int32) bool { return true })
	}
	for k, set := range sets {
		f.mark(set, true)
		fill(equations[len(vertices)+k], len(set)-1, set, func(v, to int32) bool { return to < v && f.inside[to] })
		f.mark(set, false)
	}
	return equations
}

// limit returns the degree from which v's surplus is measured.
func (f *blossomFinder) limit(v int32) int {
	if f.full[v] {
		return int(f.Problem.LimitsOf(v).Hi)
	}
	return int(f.Problem.LimitsOf(v).Lo)
}

func (f *blossomFinder) mark(set []int32, inside bool) {
	for _, v := range set {
		f.inside[v] = inside
	}
}

// tryEquation turns an equation into a cut. Each odd edge above one half needs
// a row of its own to make it even. A terminal's row does that for free. For
// connected whole edges, their subtour row is stronger than one tooth each.
func (f *blossomFinder) tryEquation(e *equation, vertices []int32, sets [][]int32, weight float64) {
	b := Blossom{Side: weight}
	e.parts.each(func(k int) bool {
		if k < len(vertices) {
			b.Handle = append(b.Handle, vertices[k])
		} else {
			b.Sets = append(b.Sets, sets[k-len(vertices)])
		}
		return true
	})
	if len(b.Sets) == 0 || len(b.Sets) > maxSetsPerCut {
		return
	}
	odd := make([]bool, len(f.ids))
	toggle := func(members []int32, counts func(v, to int32) bool) {
		for _, v := range members {
			for _, link := range f.support.At(v) {
				odd[link.ID] = odd[link.ID] != (link.Cost > 0.5 && counts(v, link.To))
			}
		}
	}
	toggle(b.Handle, func(_, _ int32) bool { return true })
	for _, set := range b.Sets {
		f.mark(set, true)
		toggle(set, func(v, to int32) bool { return to < v && f.inside[to] })
		f.mark(set, false)
	}
	whole := graph.NewSets(f.Graph.C)
	for k, id := range f.ids {
		switch edge := f.Graph.Edges[id]; {
		case !odd[k]:
		case int(edge.V) >= f.Graph.C:
			b.Handle = toggled(b.Handle, edge.V)
		case fractional(f.Value[id]):
			b.Teeth = append(b.Teeth, id)
		default:
			whole.Join(edge.U, edge.V)
		}
	}
	position := map[int32]int{}
	for i := range int32(f.Graph.C) {
		if root := whole.Find(i); whole[root] < -1 {
			if position[root] == 0 {
				b.Sets = append(b.Sets, nil)
				position[root] = len(b.Sets)
			}
			b.Sets[position[root]-1] = append(b.Sets[position[root]-1], i)
		}
	}
	f.keep(b)
}
