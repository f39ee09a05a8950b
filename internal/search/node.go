package search

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/oracle"
)

// Start is a solver's own record of a warm start. It never changes, so nodes
// and workers may share it.
type Start interface {
	Bytes() int
}

// Node is a part of the search space.
type Node struct {
	// Bound is a certified lower bound on the trees in the node.
	Bound float64
	// Estimate is a guess at the node's own bound, for choosing among nodes.
	Estimate float64
	Depth    int
	// Start is where the node's solver picks up, or nil at the root.
	Start Start
	// Edge, Side and Share tell how the node came from its parent: the edge
	// was put on that side, which moved its value by that share of a unit.
	Edge  int32
	Side  oracle.State
	Share float64

	packed []uint8 // the parent's states, four to a byte
}

// States writes the state of each edge.
func (n *Node) States(states []oracle.State) {
	if n.packed == nil {
		clear(states)
		return
	}
	for id := range states {
		states[id] = oracle.State(n.packed[id/4] >> (id % 4 * 2) & 3)
	}
	states[n.Edge] = n.Side
}

// Branch returns the children that lack and that hold an edge of the given
// fractional value, in that order.
func (n *Node) Branch(states []oracle.State, edge int32, value float64) []*Node {
	packed := make([]uint8, (len(states)+3)/4)
	for id, state := range states {
		packed[id/4] |= uint8(state) << (id % 4 * 2)
	}
	child := func(side oracle.State, share float64) *Node {
		return &Node{Bound: n.Bound, Estimate: n.Bound, Depth: n.Depth + 1, Edge: edge, Side: side, Share: share, packed: packed}
	}
	return []*Node{child(oracle.Out, value), child(oracle.In, 1-value)}
}

func (n *Node) bytes() int {
	size := 128 + len(n.packed)
	if n.Start != nil {
		size += n.Start.Bytes()
	}
	return size
}

// History remembers what branching on each edge has gained. It is not safe
// for concurrent use.
type History struct {
	edges [][2]tally
	all   tally
}

type tally struct{ sum, count float64 }

// NewHistory returns an empty history for so many edges.
func NewHistory(edges int) *History { return &History{edges: make([][2]tally, edges)} }

// Record notes that moving an edge by share towards a side raised the bound.
func (h *History) Record(edge int32, side oracle.State, share, gain float64) {
	gain = max(0, gain) / max(share, 0.05)
	if math.IsInf(gain, 0) || math.IsNaN(gain) {
		return
	}
	for _, t := range [2]*tally{&h.edges[edge][side-oracle.Out], &h.all} {
		t.sum += gain
		t.count++
	}
}

// Trials returns how often both sides of an edge have been recorded.
func (h *History) Trials(edge int32) int {
	return int(min(h.edges[edge][0].count, h.edges[edge][1].count))
}

// Gains predicts the gains from taking an edge of this value out and in.
func (h *History) Gains(edge int32, value float64) [2]float64 {
	gains := [2]float64{value, 1 - value}
	for side, t := range h.edges[edge] {
		if t.count == 0 {
			t = h.all
		}
		if t.count > 0 {
			gains[side] *= t.sum / t.count
		}
	}
	return gains
}

// Score ranks a branching by its two gains; gap is what would close the node.
func Score(gains [2]float64, gap float64) float64 {
	floor := 1e-3 * gap
	return (min(max(gains[0], 0), gap) + floor) * (min(max(gains[1], 0), gap) + floor)
}
