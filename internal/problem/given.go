package problem

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// Problem is what a search for given hubs works on. The costs of its table are the links'
// prices. The hubs' costs are the same for every tree, and are left out.
type Problem struct {
	Table
	Network *Network
	Offset  float64 // what Recentred took off the cost of every tree
}

// NewGiven is New for a specification whose hubs are given.
func NewGiven(s *Spec) (*Problem, error) {
	n, err := New(s)
	if err != nil {
		return nil, err
	}
	if n.Given == nil {
		return nil, errors.New("the hubs are still to be chosen")
	}
	return n.Given, nil
}

func newProblem(n *Network) *Problem {
	p := &Problem{Table: n.Table, Network: n}
	p.tightenLimits()
	if n.Tariffed() || n.nowhere != 0 {
		p.applyPrices()
	}
	if p.Points != nil {
		p.Unit = n.priceUnit()
		p.MinCost, p.MaxCost = n.priceRange()
	}
	return p
}

// tightenLimits makes every degree exact if the minima or the maxima add up to a tree's 2(N − 1).
func (p *Problem) tightenLimits() {
	if !p.Tight() {
		return
	}
	p.Limits = slices.Clone(p.Limits)
	for i, limits := range p.Limits {
		if p.Spare == 0 {
			p.Limits[i].Hi = limits.Lo
		} else {
			p.Limits[i].Lo = limits.Hi
		}
	}
}

// applyPrices replaces the links' own costs. Points stay points.
func (p *Problem) applyPrices() {
	n := p.Network
	price := func(e graph.Edge) graph.Edge {
		e.Cost = n.Price(e.U, e.V, int(e.V) < n.C)
		return e
	}
	p.Required, p.override, p.touched = slices.Clone(n.Required), maps.Clone(n.override), slices.Clone(n.touched)
	for k, e := range p.Required {
		p.Required[k] = price(e)
		if int(e.U) < p.C {
			p.setOverride(pair{e.U, e.V}, p.Required[k].Cost)
		}
	}
	switch {
	case p.Points != nil:
		p.tariffs = &n.pricing
		return
	case p.Matrix != nil && n.MaxSiteLink == 0 && n.MaxBackboneLink == 0:
		p.Matrix = slices.Clone(n.Matrix)
		for e := range n.Edges() {
			p.setEntry(price(e))
		}
	default:
		var edges []graph.Edge
		for own := range n.Edges() {
			if e := price(own); !math.IsInf(e.Cost, 1) {
				edges = append(edges, e)
			}
		}
		p.Matrix, p.Sparse = nil, graph.Indexed(p.N, p.C, edges)
	}
	p.measureCosts()
}

// Complete reports whether every central has an edge to every other vertex.
func (p *Problem) Complete() bool { return p.Network.Complete() }

// Tariff returns what turns the distance of two points into the cost of their link.
func (p *Problem) Tariff(backbone bool) *Tariff { return p.Network.Tariff(backbone) }

// Value implements Goal.
func (p *Problem) Value(tree []graph.Edge) (cost, magnitude float64) { return p.Unit.Total(tree) }

// ValueUnit implements Goal.
func (p *Problem) ValueUnit() numeric.Unit { return p.Unit }

// Unseen implements Goal.
func (p *Problem) Unseen() float64 {
	charges, _ := p.Network.Total(nil)
	return p.Offset + charges
}

// CostRange implements Goal.
func (p *Problem) CostRange() (least, most float64) {
	edges := float64(p.N - 1)
	return widened(edges*p.MinCost, edges*p.MaxCost)
}

// widened allows for the rounding error in a range.
func widened(least, most float64) (float64, float64) {
	return least - 4*numeric.Roundoff*math.Abs(least), most + 4*numeric.Roundoff*math.Abs(most)
}

// WithCharges turns a lower bound on the links into one on the total.
func (p *Problem) WithCharges(bound float64) float64 {
	if p.Network.DearestHub == 0 || math.IsInf(bound, 0) {
		return bound
	}
	charges, _ := p.Network.Total(nil)
	return bound + charges - 4*numeric.Roundoff*(math.Abs(bound)+charges)
}

// farFromZero is how many times their spread costs must lie from zero to be
// recentred. Nearer ones cost a sum at most three digits.
const farFromZero = 1000

// Recentred returns p, or a copy with a constant taken off every cost when
// the costs lie far from zero and close together. All trees have N-1 edges,
// so their order is the same, and the copy's sums lose no digits.
func (p *Problem) Recentred() *Problem {
	if p.Points != nil || math.Abs(p.MinCost) <= farFromZero*(p.MaxCost-p.MinCost) {
		return p
	}
	shift := func(cost float64) float64 { return p.Unit.Snap(cost - p.MinCost) }
	q := *p
	q.MinCost, q.MaxCost, q.Offset = 0, shift(p.MaxCost), p.MinCost*float64(p.N-1)
	q.Required = slices.Clone(p.Required)
	for k, e := range p.Required {
		q.Required[k].Cost = shift(e.Cost)
	}
	if p.Sparse != nil {
		q.Sparse = graph.Indexed(p.N, p.C, slices.Clone(p.Sparse.Edges))
		for id, e := range p.Sparse.Edges {
			q.Sparse.Edges[id].Cost = shift(e.Cost)
		}
		return &q
	}
	q.Matrix = slices.Clone(p.Matrix)
	for e := range p.Edges() {
		q.setEntry(graph.Edge{U: e.U, V: e.V, Cost: shift(e.Cost)})
	}
	return &q
}

// Restricted returns the network of a subset of the edges that holds the required ones. Its own costs are their prices.
func (p *Problem) Restricted(g *graph.Graph) *Network {
	n := *p.Network
	if p.Points != nil {
		n.Display = n.Spec().Points
	}
	n.Table = p.Table
	n.Terms = Terms{}
	n.pricing = tariffs{Plain, Plain}
	n.Notices = nil
	n.Reading = Reading{}
	n.Sparse = g
	n.Matrix, n.Points, n.Embedded, n.tariffs = nil, nil, nil, nil
	n.measureCosts()
	n.setGoal()
	return &n
}
