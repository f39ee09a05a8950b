// Package oracle solves the Lagrangian subproblem on an explicit graph.
//
// Why its value is a bound. Let λ ≥ 0, and let T be a solution, so that
// deg(i) ≥ d(i) at every central. Then
//
//	cost(T) ≥ cost(T) + Σ λ(i)·(d(i) − deg(i))
//	        = Σ λ(i)·d(i) + Σ over the edges ij of T of (c(ij) − λ(i) − λ(j)),
//
// with λ = 0 at terminals. The last sum is least for a minimum spanning tree
// of the centrals under these keys, with each terminal on its cheapest edge.
// When β = 0 every degree is exact and λ may take any sign.
package oracle

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// State says whether an edge is still undecided.
type State uint8

// The states of an edge.
const (
	Free State = iota
	Out
	In
)

type backboneEdge struct {
	u, v int32
	cost float64
}

type leafEdge struct {
	hub, id int32
	cost    float64
}

// Oracle holds a graph in the form that Solve wants. Once loaded it does not
// allocate. It is not safe for concurrent use.
type Oracle struct {
	// Chosen lists the free edges of the last tree: first its backbone edges
	// by rising key, then its leaf edges.
	Chosen []int32
	// Forced lists the edges that are in every tree.
	Forced []int32
	// Shortfall is d(i) − deg(i) in the last tree: a subgradient.
	Shortfall []int32
	// Work counts the edges and centrals that Solve has visited: a clock that
	// repeats exactly from run to run.
	Work int64

	g         *graph.Graph
	minDegree []int32
	costs     []float64 // replaces the graph's costs when not nil

	backbone   []backboneEdge
	backboneID []int32
	leaves     []leafEdge
	leafEnd    []int32 // where each undecided terminal's edges end

	forcedSets      graph.Sets
	forcedShortfall []int32
	forcedCost      float64
	missing         int // backbone edges left to choose

	sorter     sorter
	sets       graph.Sets
	dendrogram Dendrogram
	rooted     rootedTree
}

// New returns an oracle for centrals with the given minimum degrees.
func New(minDegree []int32) *Oracle {
	c := len(minDegree)
	return &Oracle{
		minDegree: minDegree, Shortfall: make([]int32, c), forcedShortfall: make([]int32, c),
		sets: graph.NewSets(c), forcedSets: graph.NewSets(c),
	}
}

// Load sets the graph. A nil states leaves every edge free, and a nil costs
// keeps the graph's own. It reports whether the states allow any tree,
// degrees aside; if not, the oracle must be loaded again before use.
func (o *Oracle) Load(g *graph.Graph, states []State, costs []float64) bool {
	o.g, o.costs = g, costs
	o.Forced, o.forcedCost = o.Forced[:0], 0
	copy(o.forcedShortfall, o.minDegree)
	if !o.loadBackbone(states) || !o.loadLeaves(states) {
		return false
	}
	o.Chosen = Resize(o.Chosen, o.missing+len(o.leafEnd))
	o.sorter.resize(len(o.backbone))
	return true
}

func (o *Oracle) loadBackbone(states []State) bool {
	edges := o.g.Edges[:o.g.Backbone()]
	o.forcedSets.Reset()
	o.missing = o.g.C - 1
	for id, e := range edges {
		if states != nil && states[id] == In {
			if !o.forcedSets.Join(e.U, e.V) {
				return false
			}
			o.force(int32(id))
			o.missing--
		}
	}
	for i := range int32(o.g.C) {
		o.forcedSets.Find(i)
	}
	copy(o.sets, o.forcedSets)
	o.backbone, o.backboneID = o.backbone[:0], o.backboneID[:0]
	apart := o.missing
	for id, e := range edges {
		if states == nil || states[id] == Free {
			o.backbone = append(o.backbone, backboneEdge{e.U, e.V, o.cost(int32(id))})
			o.backboneID = append(o.backboneID, int32(id))
			if apart > 0 && o.sets.Join(e.U, e.V) {
				apart--
			}
		}
	}
	return apart == 0
}

func (o *Oracle) loadLeaves(states []State) bool {
	o.leaves, o.leafEnd = o.leaves[:0], o.leafEnd[:0]
	for t := o.g.C; t < o.g.N; t++ {
		start, forced := len(o.leaves), 0
		for id := o.g.First[t]; id < o.g.First[t+1]; id++ {
			if states == nil || states[id] == Free {
				o.leaves = append(o.leaves, leafEdge{o.g.Edges[id].U, id, o.cost(id)})
			} else if states[id] == In {
				o.force(id)
				forced++
			}
		}
		switch {
		case forced == 1:
			o.leaves = o.leaves[:start]
		case forced > 1 || len(o.leaves) == start:
			return false
		default:
			o.leafEnd = append(o.leafEnd, int32(len(o.leaves)))
		}
	}
	return true
}

func (o *Oracle) force(id int32) {
	e := o.g.Edges[id]
	o.Forced = append(o.Forced, id)
	o.forcedCost += o.cost(id)
	o.forcedShortfall[e.U]--
	if int(e.V) < o.g.C {
		o.forcedShortfall[e.V]--
	}
}

func (o *Oracle) cost(id int32) float64 {
	if o.costs != nil {
		return o.costs[id]
	}
	return o.g.Edges[id].Cost
}

// key returns an edge's cost under the multipliers. Pricing rounds the same way.
func (o *Oracle) key(id int32, lambda []float64) float64 {
	e := o.g.Edges[id]
	if int(e.V) < o.g.C {
		return o.cost(id) - (lambda[e.U] + lambda[e.V])
	}
	return o.cost(id) - lambda[e.U]
}

// FreeEdges returns the number of edges that Solve chooses among.
func (o *Oracle) FreeEdges() int { return len(o.backbone) + len(o.leaves) }

// Solve finds the cheapest tree under the multipliers and returns L(λ), up to
// rounding error. Certify gives a value that is safe to use as a bound.
func (o *Oracle) Solve(lambda []float64) float64 {
	copy(o.Shortfall, o.forcedShortfall)
	o.Work += int64(o.FreeEdges() + len(lambda))
	value := o.forcedCost + o.kruskal(lambda) + o.assignLeaves(lambda)
	for i, shortfall := range o.Shortfall {
		value += lambda[i] * float64(shortfall)
	}
	return value
}

func (o *Oracle) kruskal(lambda []float64) (cost float64) {
	keys := o.sorter.keys[:len(o.backbone)]
	lo, hi := math.Inf(1), math.Inf(-1)
	for k, e := range o.backbone {
		key := e.cost - (lambda[e.u] + lambda[e.v])
		keys[k] = key
		if key < lo {
			lo = key
		}
		if key > hi {
			hi = key
		}
	}
	order := o.sorter.sort(lo, hi)
	sets, shortfall, chosen := o.sets, o.Shortfall, o.Chosen[:o.missing]
	copy(sets, o.forcedSets)
	for next, taken := 0, 0; taken < len(chosen); next++ {
		k := uint32(order[next])
		e := &o.backbone[k]
		if a, b := sets.Find(e.u), sets.Find(e.v); a != b {
			sets.Merge(a, b)
			shortfall[e.u]--
			shortfall[e.v]--
			cost += e.cost
			chosen[taken] = o.backboneID[k]
			taken++
		}
	}
	return cost
}

func (o *Oracle) assignLeaves(lambda []float64) (cost float64) {
	leaves, chosen := o.leaves, o.Chosen[o.missing:]
	k := int32(0)
	for t, end := range o.leafEnd {
		best, least := k, int64(math.MaxInt64)
		for ; k < end; k++ {
			// Integer comparisons compile to conditional moves; which edge
			// wins is too erratic for the branch predictor.
			if key := ordered(leaves[k].cost - lambda[leaves[k].hub]); key < least {
				best, least = k, key
			}
		}
		e := &leaves[best]
		o.Shortfall[e.hub]--
		cost += e.cost
		chosen[t] = e.id
	}
	return cost
}

// ordered maps floats to integers that compare the same way.
func ordered(x float64) int64 {
	bits := int64(math.Float64bits(x))
	return bits ^ int64(uint64(bits>>63)>>1)
}

// Certify returns a value no greater than the exact L(λ), for the multipliers
// of the last Solve.
func (o *Oracle) Certify(lambda []float64) float64 {
	var sum numeric.Sum
	largest := 0.0
	for i, value := range lambda {
		sum.Add(value * float64(o.minDegree[i]))
		largest = max(largest, math.Abs(value))
	}
	for _, ids := range [2][]int32{o.Forced, o.Chosen} {
		for _, id := range ids {
			sum.Add(o.key(id, lambda))
		}
	}
	// A key is off by at most 2u·(|key| + 2·largest), its cost's decimal
	// rounding included, in this tree and in the truly cheapest one. The sum
	// adds 2u of its magnitude, and a penalty on top of it a key's error twice.
	margin := 4 * numeric.Roundoff * (sum.Magnitude + float64(o.g.N+4)*largest)
	if o.costs != nil {
		margin *= 2 // such costs were rounded once more
	}
	return sum.Value() - margin
}

// Tree returns the edges of the last tree, with the graph's own costs.
func (o *Oracle) Tree() []graph.Edge {
	tree := make([]graph.Edge, 0, o.g.N-1)
	for _, ids := range [2][]int32{o.Forced, o.Chosen} {
		for _, id := range ids {
			tree = append(tree, o.g.Edges[id])
		}
	}
	return tree
}

// Feasible reports whether the last tree meets every minimum degree.
func (o *Oracle) Feasible() bool {
	for _, shortfall := range o.Shortfall {
		if shortfall > 0 {
			return false
		}
	}
	return true
}

// Resize returns a slice of length n that reuses s when it can. Its contents
// are unspecified.
func Resize[T int32 | uint64 | float64 | State](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/8)
	}
	return s[:n]
}
