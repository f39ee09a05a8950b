package search

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

const (
	// leastGain, as a share of the gap, keeps a side that gains nothing from
	// wiping out the product. A gain past mostGain closes the node all the same.
	leastGain, mostGain = 1e-3, 1.2
	// leastShare keeps a tiny move from passing for a huge gain per unit.
	leastShare = 0.05
)

// Sides lists the two ways of deciding an edge. Pairs of gains, starts and
// children all follow this order.
var Sides = [2]oracle.State{oracle.Out, oracle.In}

// Candidate is an edge to branch on.
type Candidate struct {
	Edge  int32
	Value float64    // the share of it that the relaxation uses
	Gains [2]float64 // what each side is thought to add to the bound
	Score float64
}

// shares returns how far each side moves the edge's value.
func (c *Candidate) shares() [2]float64 { return [2]float64{c.Value, 1 - c.Value} }

// rate scores the gains by their product; gap is what would close the node.
func (c *Candidate) rate(gains [2]float64, gap float64) {
	c.Gains, c.Score = gains, 1
	for _, gain := range gains {
		// Shares of the gap, because a product of tiny costs would underflow.
		if gap > 0 {
			c.Score *= min(max(gain, 0), gap)/gap + leastGain
		}
	}
}

// Better returns the candidate with the higher score, or a on a tie.
func Better(a, b *Candidate) *Candidate {
	if b.Score > a.Score {
		return b
	}
	return a
}

// Pseudocosts remembers what branching on each edge has gained. The workers of a tree share it.
type Pseudocosts struct {
	mutex sync.Mutex
	edges [][2]tally
	all   tally
}

type tally struct{ sum, count float64 }

// NewPseudocosts returns empty pseudocosts for so many edges.
func NewPseudocosts(edges int) *Pseudocosts { return &Pseudocosts{edges: make([][2]tally, edges)} }

// Record notes that moving an edge by share towards a side raised the bound.
func (h *Pseudocosts) Record(edge int32, side oracle.State, share, gain float64) {
	gain = max(0, gain) / max(share, leastShare)
	if math.IsInf(gain, 0) || math.IsNaN(gain) {
		return
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	for _, t := range [2]*tally{&h.edges[edge][side-oracle.Out], &h.all} {
		t.sum += gain
		t.count++
	}
}

// Measure records the gains of a trial, and rates the candidate by them.
func (h *Pseudocosts) Measure(c *Candidate, gains [2]float64, gap float64) {
	for k, share := range c.shares() {
		gains[k] = min(gains[k], mostGain*gap)
		h.Record(c.Edge, Sides[k], share, gains[k])
	}
	c.rate(gains, gap)
}

// Trials returns how often both sides of an edge have been recorded.
func (h *Pseudocosts) Trials(edge int32) int {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return int(min(h.edges[edge][0].count, h.edges[edge][1].count))
}

// Candidates lists the free edges whose values lie more than margin from 0 and
// 1, best first. Failing those it gives the free edge of largest value, so the
// list is empty only when every edge is decided.
func (h *Pseudocosts) Candidates(states []oracle.State, values []float64, margin, gap float64) (list []Candidate) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	largest := -1
	for id, state := range states {
		if state != oracle.Free {
			continue
		}
		if largest < 0 || values[id] > values[largest] {
			largest = id
		}
		if values[id] > margin && values[id] < 1-margin {
			list = append(list, h.predict(int32(id), values[id], gap))
		}
	}
	if len(list) == 0 && largest >= 0 {
		list = append(list, h.predict(int32(largest), 0.5, gap))
	}
	slices.SortFunc(list, func(a, b Candidate) int { return cmp.Compare(b.Score, a.Score) })
	return list
}

func (h *Pseudocosts) predict(edge int32, value, gap float64) Candidate {
	c := Candidate{Edge: edge, Value: value}
	gains := c.shares()
	for side, t := range h.edges[edge] {
		if t.count == 0 {
			t = h.all
		}
		if t.count > 0 {
			gains[side] *= t.sum / t.count
		}
	}
	c.rate(gains, gap)
	return c
}
