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
	// maxEquations bounds the dense elimination of one system; larger ones are skipped.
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
	// The sink's two ways in are moved to the ends of each edge in turn.
	w := newNetwork(int(c)+2, append(arcs, Arc{U: outside, V: sink, Cost: 2}, Arc{U: outside, V: sink, Cost: 2}), false)
	ways := w.entries[w.first[sink]:]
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
		ways[0].from, ways[1].from = e.U, e.V
		side := w.minCut(sink, 1+Violation)
		if hash := Hash(side); side != nil && len(side) <= maxTightSet && !known[hash] {
			known[hash] = true
			sets = append(sets, slices.Clone(side[1:]))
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

// system is a set of rows that shares no column with another.
type system struct {
	vertices []int32
	sets     [][]int32
	columns  []Arc // the heaviest first
}

// halves looks for violated cuts among the sums of degree rows and tight subtour rows.
func (f *blossomFinder) halves(ctx context.Context, slack []Arc, sets [][]int32) {
	slices.SortStableFunc(slack, func(a, b Arc) int { return cmp.Compare(b.Cost, a.Cost) })
	n := int32(f.Graph.N)
	adjacency := graph.NewAdjacency(f.Graph.N+1, slack)
	joined := graph.NewSets(f.Graph.N)
	for _, arc := range slack {
		if arc.V != n {
			joined.Join(arc.U, arc.V)
		}
	}
	for _, set := range sets {
		for _, v := range set {
			joined.Join(set[0], v)
		}
	}
	var systems []*system
	systemAt := make([]*system, n)
	for _, set := range sets {
		root := joined.Find(set[0])
		if systemAt[root] == nil {
			systemAt[root] = &system{}
			systems = append(systems, systemAt[root])
		}
		systemAt[root].sets = append(systemAt[root].sets, set)
	}
	for v := range n {
		if s := systemAt[joined.Find(v)]; s != nil && len(adjacency.At(v)) > 0 {
			s.vertices = append(s.vertices, v)
		}
	}
	columnOf := make([]int, len(slack))
	for id, arc := range slack {
		if s := systemAt[joined.Find(arc.U)]; s != nil {
			columnOf[id] = len(s.columns)
			s.columns = append(s.columns, arc)
		}
	}
	for _, s := range systems {
		if len(s.vertices)+len(s.sets) <= maxEquations {
			f.eliminate(ctx, s, f.equations(s, &adjacency, columnOf))
		}
	}
}

// eliminate removes the heaviest columns first, and tries each odd equation whose remaining columns weigh less than one.
func (f *blossomFinder) eliminate(ctx context.Context, s *system, equations []*equation) {
	slack, best := s.columns, map[*equation]float64{}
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
			e.size = e.parts.add(used.parts)
			e.odd = e.odd != used.odd
			weight := 0.0
			e.columns.each(func(k int) bool {
				weight += slack[k].Cost
				return e.odd && weight < 1
			})
			if e.odd && weight < 1-minBlossomViolation && 1-weight > best[e]+0.1 {
				best[e] = 1 - weight
				f.tryEquation(e, s.vertices, s.sets, weight)
			}
		}
	}
}

func (f *blossomFinder) equations(s *system, slack *graph.Adjacency, columnOf []int) []*equation {
	vertices, sets, columns := s.vertices, s.sets, len(s.columns)
	equations := make([]*equation, len(vertices)+len(sets))
	for k := range equations {
		equations[k] = &equation{columns: newBitset(columns), parts: newBitset(len(equations)), size: 1}
		equations[k].parts.flip(k)
	}
	fill := func(e *equation, side int, members []int32, counts func(v, to int32) bool) {
		for _, v := range members {
			for _, link := range slack.At(v) {
				if counts(v, link.To) {
					e.columns.flip(columnOf[link.ID])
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
	var whole []int32 // the edges above one half, once for each row that has them
	toggle := func(members []int32, counts func(v, to int32) bool) {
		for _, v := range members {
			for _, link := range f.support.At(v) {
				if link.Cost > 0.5 && counts(v, link.To) {
					whole = append(whole, f.ids[link.ID])
				}
			}
		}
	}
	toggle(b.Handle, func(_, _ int32) bool { return true })
	for _, set := range b.Sets {
		f.mark(set, true)
		toggle(set, func(v, to int32) bool { return to < v && f.inside[to] })
		f.mark(set, false)
	}
	slices.Sort(whole)
	var links []graph.Edge
	for k := 0; k < len(whole); k++ {
		switch id, edge := whole[k], f.Graph.Edges[whole[k]]; {
		case k+1 < len(whole) && whole[k+1] == id:
			k++
		case int(edge.V) >= f.Graph.C:
			b.Handle = toggled(b.Handle, edge.V)
		case fractional(f.Value[id]):
			b.Teeth = append(b.Teeth, id)
		default:
			links = append(links, edge)
		}
	}
	b.Sets = append(b.Sets, components(links)...)
	f.keep(b)
}

// components returns the vertices of each connected piece of a few edges.
func components(edges []graph.Edge) [][]int32 {
	var ends []int32
	for _, e := range edges {
		ends = append(ends, e.U, e.V)
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)
	place := func(v int32) int32 {
		at, _ := slices.BinarySearch(ends, v)
		return int32(at)
	}
	joined, pieces := graph.NewSets(len(ends)), make([][]int32, len(ends))
	for _, e := range edges {
		joined.Join(place(e.U), place(e.V))
	}
	for at, v := range ends {
		root := joined.Find(int32(at))
		pieces[root] = append(pieces[root], v)
	}
	return slices.DeleteFunc(pieces, func(piece []int32) bool { return piece == nil })
}
