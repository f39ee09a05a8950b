package oracle

import (
	"context"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
)

type backboneEdge struct {
	u, v int32
	cost float64
}

func (e *backboneEdge) key(lambda []float64) float64 { return e.cost - (lambda[e.u] + lambda[e.v]) }

type leafEdge struct {
	central, id int32
	cost        float64
}

// Solution is a subproblem's cheapest tree, with the multipliers that it is
// cheapest for. Callers read its fields and do not change them.
type Solution struct {
	Lambda []float64
	// Value is L(Lambda) up to rounding error. Bound is safe to rely on.
	Value float64
	// Chosen lists the tree's free edges: first its backbone edges, then its leaf edges.
	Chosen []int32
	// Shortfall is lo(i) − deg(i): a subgradient where λ(i) is positive.
	Shortfall []int32

	p       *problem.Problem
	g       *graph.Graph
	costs   []float64
	work    int64
	threads int

	backbone   []backboneEdge
	backboneID []int32
	leaves     []leafEdge
	leafEnd    []int32 // where each undecided terminal's edges end

	forced          []int32 // backbone edges first
	forcedSets      graph.Sets
	forcedShortfall []int32
	forcedCost      float64
	missing         int // backbone edges left to choose

	tiled  bool // the backbone came from tiling, so neither it nor Chosen is sorted
	tiling tiling

	joins      [][2]int32 // by backbone edge, unless tiled
	forest     graph.Forest
	sorter     sorter
	sets       graph.Sets
	dendrogram Dendrogram
	rooted     rootedTree
}

func (s *Solution) cost(id int32) float64 {
	if s.costs != nil {
		return s.costs[id]
	}
	return s.g.Edges[id].Cost
}

// key returns an edge's cost under the multipliers. Pricing rounds the same way.
func (s *Solution) key(id int32) float64 {
	e := s.g.Edges[id]
	if int(e.V) < s.g.C {
		return s.cost(id) - (s.Lambda[e.U] + s.Lambda[e.V])
	}
	return s.cost(id) - s.Lambda[e.U]
}

// FreeEdges returns the number of edges that there were to choose among.
func (s *Solution) FreeEdges() int { return len(s.backbone) + len(s.leaves) }

// MoveTo makes s the solution of the same subproblem for other multipliers.
// It does not allocate.
func (s *Solution) MoveTo(lambda []float64) {
	copy(s.Lambda, lambda)
	copy(s.Shortfall, s.forcedShortfall)
	s.work += int64(s.FreeEdges() + len(lambda))
	value := s.forcedCost + s.kruskal() + s.assignLeaves()
	for i, shortfall := range s.Shortfall {
		value += lambda[i] * float64(shortfall)
	}
	if s.p.HasMaxima() {
		for i, limits := range s.p.Limits {
			value += min(0, lambda[i]) * float64(limits.Width())
		}
	}
	s.Value = value
}

func (s *Solution) kruskal() (cost float64) {
	if s.tiled {
		return s.tiling.solve(s)
	}
	order := s.sorter.sortEdges(s.backbone, s.Lambda)
	forest, joins, chosen := s.forest, s.joins, s.Chosen[:s.missing]
	forest.Reset()
	for next, taken := 0, 0; taken < len(chosen); next++ {
		k := int32(order[next])
		_, apart := forest.Join(forest.Find(joins[k][0]), forest.Find(joins[k][1]))
		chosen[taken] = k
		taken += int(apart)
	}
	return s.take(chosen, 0)
}

// take counts the edges at these places after first in the backbone, and puts their ids there.
func (s *Solution) take(places []int32, first int) (cost float64) {
	backbone, ids, shortfall := s.backbone[first:], s.backboneID[first:], s.Shortfall
	for at, k := range places {
		e := &backbone[k]
		shortfall[e.u]--
		shortfall[e.v]--
		cost += e.cost
		places[at] = ids[k]
	}
	return cost
}

// leavesPerChunk is enough work to be worth handing to another thread.
const leavesPerChunk = 8192

func (s *Solution) assignLeaves() (cost float64) {
	if count := len(s.leafEnd); s.threads == 1 || count <= leavesPerChunk {
		s.chooseLeaves(0, count)
	} else {
		// This is quick, so it is not stopped halfway.
		_ = parallel.Chunks(context.Background(), s.threads, count, leavesPerChunk, func(_, lo, hi int) { s.chooseLeaves(lo, hi) })
	}
	chosen := s.Chosen[s.missing:]
	for t, best := range chosen {
		e := &s.leaves[best]
		s.Shortfall[e.central]--
		cost += e.cost
		chosen[t] = e.id
	}
	return cost
}

// chooseLeaves writes to Chosen where in leaves the best edges of some terminals are.
func (s *Solution) chooseLeaves(lo, hi int) {
	leaves, chosen, lambda := s.leaves, s.Chosen[s.missing+lo:], s.Lambda
	k := int32(0)
	if lo > 0 {
		k = s.leafEnd[lo-1]
	}
	for t, end := range s.leafEnd[lo:hi] {
		best, least := k, int64(math.MaxInt64)
		for ; k < end; k++ {
			// Integer comparisons compile to conditional moves; which edge
			// wins is too erratic for the branch predictor.
			if key := numeric.Ordered(leaves[k].cost - lambda[leaves[k].central]); key < least {
				best, least = k, key
			}
		}
		chosen[t] = best
	}
}

// Bound returns a value no greater than the exact L(Lambda), and the margin
// that was taken off for rounding error.
func (s *Solution) Bound() (bound, margin float64) {
	var sum numeric.Sum
	for i, value := range s.Lambda {
		limits := s.p.Limits[i]
		if limits.Clamp(value) != value {
			return math.Inf(-1), 0
		}
		sum.Add(value * float64(limits.Binding(value)-limits.Lo+s.forcedShortfall[i]))
	}
	for _, id := range s.Chosen {
		sum.Add(s.key(id))
	}
	// Forced edges are added exactly, so that huge ones blur nothing else.
	var forced numeric.ExactSum
	rounded := 0.0
	for _, id := range s.forced {
		forced.Add(s.cost(id))
		rounded += math.Abs(s.cost(id))
	}
	if _, scale := s.p.Unit.Fraction(); scale <= 1 && s.costs == nil {
		rounded = 0
	}
	sum.Add(forced.Value())
	// A key is off by at most 2u·(|key| + 2·largest), its cost's decimal
	// rounding included, in this tree and in the truly cheapest one. The sum
	// adds 2u of its terms' sizes, and a reduced cost on top of it a key's error twice.
	margin = 4 * numeric.Roundoff * (sum.Magnitude + rounded + float64(s.g.N+4)*numeric.Largest(s.Lambda))
	if s.costs != nil {
		margin *= 2 // such costs were rounded once more
	}
	return sum.Value() - margin, margin
}

// Tree returns the tree's edges, with the graph's own costs.
func (s *Solution) Tree() []graph.Edge {
	tree := make([]graph.Edge, 0, s.g.N-1)
	for _, ids := range [2][]int32{s.forced, s.Chosen} {
		for _, id := range ids {
			tree = append(tree, s.g.Edges[id])
		}
	}
	return tree
}

// LeafKeys returns the key of each terminal's edge, or -Inf where that is forced.
func (s *Solution) LeafKeys() []float64 {
	keys := make([]float64, s.g.N-s.g.C)
	for t := range keys {
		keys[t] = math.Inf(-1)
	}
	for _, id := range s.Chosen[s.missing:] {
		keys[int(s.g.Edges[id].V)-s.g.C] = s.key(id)
	}
	return keys
}

// Feasible reports whether the tree keeps every degree within its limits.
func (s *Solution) Feasible() bool {
	for i, shortfall := range s.Shortfall {
		if shortfall > 0 || -shortfall > s.p.Limits[i].Width() {
			return false
		}
	}
	return true
}
