package check

import (
	"errors"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/proof"
)

const (
	none = int32(-1)
	// largestNumber is beyond any sensible bound or multiplier. It keeps
	// integers short and every float finite.
	largestNumber = 1e120
)

// relaxation is the Lagrangian relaxation of a node. Each row that holds for all
// solutions, left ≥ right, may be weighted and subtracted from the cost:
//
//	cost(T) ≥ cost(T) − Σ weight·(left − right) = constant + Σ over T of keys.
//
// The rows are the degree limits, with weights |λ|, and some cuts. The tree of
// least keys then gives a value that no solution in the node can undercut.
type relaxation struct {
	lambda          []integer // by vertex; zero at terminals
	keys            []integer // by edge
	constant, value integer

	inTree   []bool
	leafEdge []int32 // by vertex: a terminal's edge in the tree
	byKey    []int32 // the free edges between centrals
	// Kruskal's components, as a forest that is joined by size. A central hangs
	// on its leader since the time at which the edge joins[time] was taken.
	leader, since, size, joins []int32

	row         []int  // by edge, all zero between cuts
	listedInRow []bool // likewise
	inside      []bool // by vertex, all false between cuts
}

func newRelaxation(g *graph.Graph) relaxation {
	return relaxation{
		lambda: make([]integer, g.N), keys: make([]integer, len(g.Edges)), inTree: make([]bool, len(g.Edges)),
		leafEdge: make([]int32, g.N), leader: make([]int32, g.C), since: make([]int32, g.C), size: make([]int32, g.C),
		row: make([]int, len(g.Edges)), listedInRow: make([]bool, len(g.Edges)), inside: make([]bool, g.N),
	}
}

// setMultipliers weighs deg ≥ lo where λ is positive, and −deg ≥ −hi where it is negative.
func (c *checker) setMultipliers(lambda []float64) error {
	c.constant = whole(0)
	for i, value := range lambda {
		if !(math.Abs(value) < largestNumber) {
			return errors.New("a multiplier is too large or not a number")
		}
		c.lambda[i] = c.multiplier(value)
		c.constant = c.constant.plus(c.lambda[i].times(whole(int(c.p.Limits[i].Binding(value)))))
	}
	if !c.afford(numeric.Largest(lambda)) || !c.pass(1) {
		return c.budget.Err()
	}
	for id, e := range c.g.Edges {
		if c.states[id] != out {
			c.keys[id] = c.costs[id].minus(c.lambda[e.U].plus(c.lambda[e.V]))
		}
	}
	return nil
}

// afford charges for keys that a multiplier of this size makes longer, and reports whether the check may go on.
func (c *checker) afford(size float64) bool {
	effort, bytes := c.burden(size)
	more := max(0, bytes-c.longBytes)
	c.effort = max(c.effort, effort)
	c.longBytes += more
	return c.budget.Hold(more * len(c.keys))
}

// dualize derives a {0,½}-cut, and weighs it. It adds up rows that every solution
// meets. Rounding the odd coefficients up keeps that true and makes the left
// side even, so an odd right side may be rounded up too.
func (c *checker) dualize(cut proof.WeightedCut) error {
	goodWeight := cut.Weight >= 0 && cut.Weight < largestNumber
	hasEmptySet := slices.ContainsFunc(cut.Cut.Sets, func(set []int32) bool { return len(set) == 0 })
	if !goodWeight || hasEmptySet {
		return errors.New("a cut has an empty set or a bad weight")
	}
	var touched []int32
	add := func(id, coefficient int32) {
		if !c.listedInRow[id] {
			c.listedInRow[id] = true
			touched = append(touched, id)
		}
		c.row[id] += int(coefficient)
	}
	// The work is counted first, since a short list can stand for very many edges.
	visits := len(cut.Cut.Teeth)
	for _, set := range append([][]int32{cut.Cut.AtLeast, cut.Cut.AtMost}, cut.Cut.Sets...) {
		for _, v := range set {
			visits += 1 + len(c.adjacency.At(v))
		}
	}
	if !c.afford(cut.Weight) || !c.budget.Spend(c.effort*visits) {
		return c.budget.Err()
	}
	right := 0
	for k, vertices := range [2][]int32{cut.Cut.AtLeast, cut.Cut.AtMost} {
		sign := int32(1 - 2*k)
		for _, v := range vertices {
			right += int(sign * c.p.LimitsOf(v).Binding(float64(sign)))
			for _, link := range c.adjacency.At(v) {
				add(link.ID, sign)
			}
		}
	}
	for _, tooth := range cut.Cut.Teeth {
		right--
		add(c.find(tooth), -1)
	}
	for _, set := range cut.Cut.Sets {
		right -= len(set) - 1
		c.eachEdgeWithin(set, func(id int32) { add(id, -1) })
	}
	weight := c.multiplier(cut.Weight)
	c.constant = c.constant.plus(weight.times(whole(right + right&1)))
	for _, id := range touched {
		if coefficient := c.row[id] + c.row[id]&1; coefficient != 0 && c.states[id] != out {
			c.keys[id] = c.keys[id].minus(weight.times(whole(coefficient)))
		}
		c.row[id], c.listedInRow[id] = 0, false
	}
	return nil
}

// eachEdgeWithin visits each edge once, even if the set repeats a vertex.
func (c *checker) eachEdgeWithin(set []int32, visit func(id int32)) {
	for _, v := range set {
		c.inside[v] = true
	}
	for _, v := range set {
		for _, link := range c.adjacency.At(v) {
			if c.inside[v] && c.inside[link.To] {
				visit(link.ID)
			}
		}
		c.inside[v] = false
	}
}

// solve finds the node's tree of least keys, and reports whether there is one.
func (c *checker) solve() bool {
	c.value, c.byKey, c.joins = c.constant, c.byKey[:0], c.joins[:0]
	clear(c.inTree)
	for i := range c.leader {
		c.leader[i], c.since[i], c.size[i] = int32(i), math.MaxInt32, 1
	}
	for id, s := range c.states[:c.g.Backbone()] {
		if s == free {
			c.byKey = append(c.byKey, int32(id))
		} else if s == in && !c.join(int32(id)) {
			return false
		}
	}
	slices.SortFunc(c.byKey, func(a, b int32) int { return c.keys[a].compare(c.keys[b]) })
	for _, id := range c.byKey {
		c.join(id)
	}
	for t := c.g.C; t < c.g.N; t++ {
		best := none
		for id := c.g.First[t]; id < c.g.First[t+1]; id++ {
			cheaper := best == none || c.states[best] == free && c.keys[best].above(c.keys[id])
			if c.states[id] == in || c.states[id] == free && cheaper {
				best = id
			}
		}
		if best == none {
			return false
		}
		c.leafEdge[t] = best
		c.take(best)
	}
	return len(c.joins) == c.g.C-1
}

// join takes an edge into the tree, unless it closes a cycle.
func (c *checker) join(id int32) bool {
	a, b := c.g.Edges[id].U, c.g.Edges[id].V
	for c.leader[a] != a || c.leader[b] != b {
		a, b = c.leader[a], c.leader[b]
	}
	if a == b {
		return false
	}
	if c.size[a] > c.size[b] {
		a, b = b, a
	}
	c.leader[a], c.since[a], c.size[b] = b, int32(len(c.joins)), c.size[a]+c.size[b]
	c.joins = append(c.joins, id)
	c.take(id)
	return true
}

func (c *checker) take(id int32) {
	c.inTree[id] = true
	c.value = c.value.plus(c.keys[id])
}

// joined returns the time at which two centrals came into one component, or
// none if they are the same.
func (c *checker) joined(a, b int32) int32 {
	time := none
	for a != b {
		if c.since[a] > c.since[b] {
			a, b = b, a
		}
		time, a = c.since[a], c.leader[a]
	}
	return time
}

// displaced returns the tree's edge that best makes way for one from central u to v.
func (c *checker) displaced(u, v int32) int32 {
	if int(v) >= c.g.C {
		return c.leafEdge[v]
	}
	return c.joins[c.joined(u, v)]
}

// exceeds reports whether an edge with this key cannot take the place of one of
// the tree's without raising the value by more than slack.
func (c *checker) exceeds(key integer, displaced int32, slack integer) bool {
	return c.states[displaced] == in || key.minus(c.keys[displaced]).above(slack)
}

// fixByReducedCost decides the edges that cannot change sides within the cutoff.
// The cheapest tree in which one does differs from this one by a single exchange.
func (c *checker) fixByReducedCost() {
	slack, replaceable := c.cutoff.minus(c.value), make([]bool, len(c.states))
	for id, e := range c.g.Edges {
		if c.states[id] != free || c.inTree[id] {
			continue
		}
		if old := c.displaced(e.U, e.V); c.exceeds(c.keys[id], old, slack) {
			c.decide(int32(id), out)
		} else {
			replaceable[old] = true
		}
	}
	// By rising key, the first edge whose cycle covers a tree edge is its cheapest replacement.
	tree := c.growForest(func(id int32) bool { return c.inTree[id] }, func(int32) bool { return false })
	for _, id := range c.byKey {
		if c.states[id] == free && !c.inTree[id] {
			tree.cover(c.g.Edges[id], func(old int32) { replaceable[old] = !c.exceeds(c.keys[id], old, slack) })
		}
	}
	for id, s := range c.states {
		if s == free && c.inTree[id] && !replaceable[id] {
			c.decide(int32(id), in)
		}
	}
}
