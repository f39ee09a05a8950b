package first

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

const (
	// patchSize is the most centrals in a cell that is solved by comparing all pairs,
	patchSize = 32
	// and mostExchanged the most terminals there that are compared too.
	mostExchanged = 8 * patchSize
	// mostParts is about how many threads can help.
	mostParts = 7
)

// sketch is a solution on its way, or the part of one that lies in a cell.
type sketch struct {
	p       *problem.Problem
	cells   []geometry.Cell
	tree    []graph.Edge
	degree  []int32
	threads int
	spare   int // of the degree that no minimum asks for
	// The running sums over the centrals of the terminals that they need, and can take.
	needed, allowed []int
}

// Sketch returns a fair solution for points, but for its required links, in O(n log n) time,
// or nil if its greed leaves none. It spans small cells of the k-d tree, joins siblings by their
// closest pair, and then splits the terminals from cell to cell as the degrees ask.
func Sketch(p *problem.Problem, threads int) []graph.Edge {
	if p.Points == nil {
		return nil
	}
	s := &sketch{
		p: p, cells: geometry.Cells(p.Embedded, 0, p.C), tree: make([]graph.Edge, 0, p.N-1), degree: make([]int32, p.C),
		threads: threads, spare: p.Spare, needed: make([]int, p.C+1), allowed: make([]int, p.C+1),
	}
	if !s.span(0) {
		return nil
	}
	for i, limits := range p.Limits {
		s.needed[i+1] = s.needed[i] + int(max(0, limits.Lo-s.degree[i]))
		s.allowed[i+1] = s.allowed[i] + int(limits.Hi-s.degree[i])
	}
	terminals := geometry.NewCrowd(p.Embedded, p.C)
	if terminals.Len() < s.needed[p.C] || terminals.Len() > s.allowed[p.C] || !s.deal(0, terminals) {
		return nil
	}
	return s.tree
}

// open reports whether central i may take one more edge of the backbone. It keeps
// a unit of spare degree for the other end.
func (s *sketch) open(i int32) bool {
	limits := s.p.Limits[i]
	canSpare := s.spare > 1 || s.spare > 0 && s.p.N == s.p.C
	return s.degree[i] < limits.Lo || s.degree[i] < limits.Hi && canSpare
}

func (s *sketch) add(e graph.Edge) bool {
	if math.IsInf(e.Cost, 1) {
		return false
	}
	for _, v := range [2]int32{e.U, e.V} {
		if int(v) < s.p.C {
			s.degree[v]++
			if s.degree[v] > s.p.Limits[v].Lo {
				s.spare--
			}
		}
	}
	s.tree = append(s.tree, e)
	return true
}

var noEdge = graph.Edge{Cost: math.Inf(1)}

// inHalves works on the two children of a cell. Those of a large one share the spare degree, so that they
// can be done at once, with an outcome that does not depend on the threads.
func (s *sketch) inHalves(c *geometry.Cell, first, second func(*sketch) bool) bool {
	if int(c.Hi-c.Lo) <= max(sizes.Now.Tile, s.p.C/mostParts) {
		return first(s) && second(s)
	}
	other := *s
	other.tree = make([]graph.Edge, 0, s.p.N/s.p.C*int(c.Hi-c.Lo)/2)
	other.spare, other.threads = s.spare/2, s.threads/2
	s.spare -= other.spare
	s.threads -= other.threads
	var done [2]bool
	parallel.Both(1+other.threads, func() { done[0] = first(s) }, func() { done[1] = second(&other) })
	s.tree = append(s.tree, other.tree...)
	s.spare += other.spare
	s.threads += other.threads
	return done[0] && done[1]
}

func (s *sketch) span(at int32) bool {
	c := &s.cells[at]
	if c.Hi-c.Lo <= patchSize {
		return s.spanPatch(c.Lo, c.Hi)
	}
	best := noEdge
	spanned := s.inHalves(c,
		func(part *sketch) bool { return part.span(at + 1) },
		func(part *sketch) bool { return part.span(c.Second) })
	if spanned {
		s.closestPair(at+1, c.Second, &best)
	}
	return s.add(best)
}

// spanPatch is Prim's algorithm among the centrals that are open.
func (s *sketch) spanPatch(lo, hi int32) bool {
	var inside, outside [patchSize]int32
	var ways [patchSize]graph.Edge // from each one outside
	joined := append(inside[:0], lo)
	left := outside[:0]
	for v := lo + 1; v < hi; v++ {
		ways[len(left)] = noEdge
		left = append(left, v)
	}
	for len(left) > 0 {
		next := 0
		for k, v := range left {
			from := joined[len(joined)-1:]
			if ways[k] == noEdge || !s.open(ways[k].U+ways[k].V-v) {
				from, ways[k] = joined, noEdge
			}
			s.improveWay(&ways[k], from, v)
			if ways[k].Cost < ways[next].Cost {
				next = k
			}
		}
		if !s.add(ways[next]) {
			return false
		}
		last := len(left) - 1
		joined = append(joined, left[next])
		left[next], ways[next] = left[last], ways[last]
		left = left[:last]
	}
	return true
}

func (s *sketch) improveWay(way *graph.Edge, from []int32, v int32) {
	for _, u := range from {
		if !s.open(u) {
			continue
		}
		if e := s.p.Edge(u, v); e.Cost < way.Cost {
			*way = e
		}
	}
}

func (s *sketch) closestPair(a, b int32, best *graph.Edge) {
	if s.cells[a].Hi-s.cells[a].Lo < s.cells[b].Hi-s.cells[b].Lo {
		a, b = b, a
	}
	large, small := &s.cells[a], &s.cells[b]
	if large.Second != 0 {
		children := [2]int32{a + 1, large.Second}
		gaps := [2]float64{s.gap(a+1, b), s.gap(large.Second, b)}
		first := 0
		if gaps[1] < gaps[0] {
			first = 1
		}
		for _, k := range [2]int{first, 1 - first} {
			if gaps[k] < best.Cost {
				s.closestPair(children[k], b, best)
			}
		}
		return
	}
	for u := large.Lo; u < large.Hi; u++ {
		for v := small.Lo; v < small.Hi && s.open(u); v++ {
			s.improveWay(best, []int32{v}, u)
		}
	}
}

func (s *sketch) gap(a, b int32) float64 {
	return s.p.Metric.AtLeast(s.cells[a].Box.GapsTo(&s.cells[b].Box))
}

// deal gives a cell its terminals, which are as many as it can take.
func (s *sketch) deal(at int32, terminals geometry.Crowd) bool {
	c := &s.cells[at]
	if c.Hi-c.Lo <= patchSize {
		return s.dealPatch(c.Lo, c.Hi, terminals)
	}
	middle, count := s.cells[c.Second].Lo, terminals.Len()
	fewest := max(s.needed[middle]-s.needed[c.Lo], count-(s.allowed[c.Hi]-s.allowed[middle]))
	most := min(s.allowed[middle]-s.allowed[c.Lo], count-(s.needed[c.Hi]-s.needed[middle]))
	first, second := terminals.Split(s.cells[at+1].Box, s.cells[c.Second].Box, fewest, most)
	return s.inHalves(c,
		func(part *sketch) bool { return part.deal(at+1, first) },
		func(part *sketch) bool { return part.deal(c.Second, second) })
}

// dealPatch hangs each terminal on the nearest central that can take it without
// leaving too few for the others.
func (s *sketch) dealPatch(lo, hi int32, terminals geometry.Crowd) bool {
	s.spare = terminals.Len() - (s.needed[hi] - s.needed[lo])
	for k := range terminals.Len() {
		best := noEdge
		for i := lo; i < hi; i++ {
			if limits := s.p.Limits[i]; s.degree[i] >= limits.Lo && (s.spare == 0 || s.degree[i] == limits.Hi) {
				continue
			}
			if e := s.p.Edge(i, terminals.Index(k)); e.Cost < best.Cost {
				best = e
			}
		}
		if !s.add(best) {
			return false
		}
	}
	if leaves := s.tree[len(s.tree)-terminals.Len():]; len(leaves) <= mostExchanged {
		s.exchange(leaves)
	}
	return true
}

// exchange lets pairs of terminals trade their centrals where that is shorter.
func (s *sketch) exchange(leaves []graph.Edge) {
	for a := len(leaves) - 1; a > 0; a-- {
		for b := range a {
			e, f := &leaves[a], &leaves[b]
			cost := s.p.Metric.Cost(s.p.Points[f.U], s.p.Points[e.V])
			if cost >= e.Cost {
				continue
			}
			if x, y := s.p.Edge(f.U, e.V), s.p.Edge(e.U, f.V); x.Cost+y.Cost < e.Cost+f.Cost {
				*e, *f = x, y
			}
		}
	}
}
