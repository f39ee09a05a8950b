package problem

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// Role says whether a central must be a hub.
type Role uint8

// The roles of a central.
const (
	Given     Role = iota
	Optional       // a terminal unless it is opened
	Candidate      // left out unless it is opened
)

// Terms is what an instance says of hubs and links beside their degrees and own costs.
type Terms struct {
	// Roles and HubCost are nil, or have an entry for each vertex of a Spec or each central of a Problem.
	Roles   []Role
	HubCost []float64
	// Factor multiplies the cost of a link between hubs, and the other two limit
	// the own cost of a link. Zero means none.
	Factor, MaxSiteLink, MaxBackboneLink float64
}

// Choosing reports whether the hubs are still to be chosen. The problem's costs are
// then the links' own, and Price applies the terms. Otherwise its costs are final.
func (t *Terms) Choosing() bool { return t.Roles != nil }

// Tariffed reports whether any link's price differs from its own cost.
func (t *Terms) Tariffed() bool { return t.Factor != 0 || t.MaxSiteLink != 0 || t.MaxBackboneLink != 0 }

// RoleOf returns a central's role.
func (t *Terms) RoleOf(i int32) Role {
	if t.Roles == nil {
		return Given
	}
	return t.Roles[i]
}

// HubCostOf returns what a central costs if it is a hub.
func (t *Terms) HubCostOf(i int32) float64 {
	if t.HubCost == nil {
		return 0
	}
	return t.HubCost[i]
}

// CheckTerm says why a number cannot be a hub cost or, if positive, a factor or a longest link.
func CheckTerm(name string, value float64, positive bool) error {
	switch err := CheckNumber(value); {
	case err != nil:
		return fmt.Errorf("%s: %w", name, err)
	case value < 0 || positive && value == 0:
		return fmt.Errorf("%s must be %s, not %v", name, map[bool]string{true: "positive", false: "zero or more"}[positive], value)
	}
	return nil
}

// takeTerms keeps the centrals' terms, and leaves out those that change nothing.
func (p *Problem) takeTerms(s *Spec) error {
	if err := cmp.Or(CheckTerm("the backbone factor", s.Factor, false), CheckTerm("the longest link of a site", s.MaxSiteLink, false),
		CheckTerm("the longest link between hubs", s.MaxBackboneLink, false)); err != nil {
		return err
	}
	centrals := make([]int, p.C)
	for i := range centrals {
		centrals[i] = int(p.Input[i])
	}
	p.Terms = Terms{Picked(s.Roles, centrals), Picked(s.HubCost, centrals), s.Factor, s.MaxSiteLink, s.MaxBackboneLink}
	for i, cost := range p.HubCost {
		if err := CheckTerm("the hub cost of "+p.ID(int32(i)), cost, false); err != nil {
			return err
		}
	}
	if !slices.ContainsFunc(p.Roles, func(r Role) bool { return r != Given }) {
		p.Roles = nil
	} else if p.C == p.N && slices.Min(p.Roles) == Candidate {
		return errors.New("every vertex is a candidate, so there is nothing to connect")
	}
	if numeric.Largest(p.HubCost) == 0 {
		p.HubCost = nil
	}
	if p.Factor == 1 {
		p.Factor = 0
	}
	return nil
}

// statedTerms returns the terms by the input's vertices.
func (p *Problem) statedTerms() Terms {
	t := p.Terms
	t.Roles, t.HubCost = byInput(p, t.Roles), byInput(p, t.HubCost)
	return t
}

func byInput[T any](p *Problem, values []T) []T {
	if values == nil {
		return nil
	}
	all := make([]T, p.N)
	for i, value := range values {
		all[p.Input[i]] = value
	}
	return all
}

// Tariff turns a link's own cost into its price.
type Tariff struct {
	Factor, Longest float64
	// The factor is steps/tens, and own costs are whole numbers over scale. That keeps a
	// product of short decimals a short decimal. Without such a form, steps is 0.
	steps, tens, scale float64
}

// Plain is the tariff that changes nothing.
var Plain = Tariff{Factor: 1, Longest: math.Inf(1)}

func newTariff(factor, longest float64, own numeric.Unit) Tariff {
	t := Tariff{Factor: cmp.Or(factor, 1), Longest: cmp.Or(longest, math.Inf(1))}
	finder := numeric.NewUnitFinder()
	finder.Add(t.Factor)
	if _, t.scale = own.Fraction(); t.scale > 0 && t.Factor != 1 {
		_, t.tens = finder.Unit(t.Factor).Fraction()
		t.steps = math.RoundToEven(t.Factor * t.tens)
	}
	return t
}

// Price returns the price of a link, which is +Inf if it is too long. It never falls as the cost rises.
func (t *Tariff) Price(own float64) float64 {
	if own > t.Longest {
		return math.Inf(1)
	}
	return t.multiplied(own)
}

func (t *Tariff) multiplied(own float64) float64 {
	if t.steps == 0 {
		return own * t.Factor
	}
	return math.RoundToEven(own*t.scale) * t.steps / (t.scale * t.tens)
}

// Tariff returns that of the links between hubs, or of the sites' links.
func (p *Problem) Tariff(backbone bool) *Tariff {
	if backbone {
		return &p.tariffs[1]
	}
	return &p.tariffs[0]
}

// Price returns what the link between u and v costs as one of the backbone or as a
// site's, or +Inf. Where the hubs are given, only the right one may be asked for.
func (p *Problem) Price(u, v int32, backbone bool) float64 {
	own, t := p.Own().Cost(u, v), p.Tariff(backbone)
	if !p.IsRequired(u, v) {
		return t.Price(own)
	} else if _, priced := p.Own().overridden(u, v); priced {
		return own
	}
	return t.multiplied(own)
}

// Own returns the problem whose costs are the links' own.
func (p *Problem) Own() *Problem { return cmp.Or(p.own, p) }

// applyTerms returns the problem to solve, given that with the links' own costs.
func (p *Problem) applyTerms() (*Problem, error) {
	if p.tariffs[0].Factor == 0 {
		p.tariffs = [2]Tariff{newTariff(0, p.MaxSiteLink, p.Unit), newTariff(p.Factor, p.MaxBackboneLink, p.Unit)}
	}
	if largest := max(-p.MinCost, p.MaxCost) * p.Factor; largest > MaxMagnitude {
		return nil, fmt.Errorf("with the backbone factor the costs reach %g, beyond the limit of ±%g", largest, MaxMagnitude)
	}
	q := p
	if p.Tariffed() && !p.Choosing() {
		q = p.withPrices()
	}
	if q.Points != nil || q.Choosing() {
		q.Unit = p.priceUnit()
		backbone := p.Tariff(true)
		q.MinCost, q.MaxCost = min(p.MinCost, backbone.multiplied(p.MinCost)), max(p.MaxCost, backbone.multiplied(p.MaxCost))
	}
	q.TotalUnit = q.Unit
	if q.HubCost != nil {
		q.TotalUnit = q.Unit.With(max(-q.MinCost, q.MaxCost), q.HubCost...)
	}
	if q.Choosing() {
		q.Unit = q.TotalUnit
	}
	q.unreachable = q.outOfReach()
	return q, nil
}

// priceUnit returns a unit of which both the own costs and their products with the factor are multiples.
func (p *Problem) priceUnit() numeric.Unit {
	t := p.Tariff(true)
	largest := max(-p.MinCost, p.MaxCost) * max(1, t.Factor)
	switch {
	case t.Factor == 1:
		return p.Unit
	case t.steps == 0 || largest*t.scale*t.tens > 1<<50:
		return numeric.Unit{}
	}
	return p.Unit.With(largest, t.multiplied(p.Unit.Size()))
}

// withPrices returns a copy for given hubs in which every link costs its price. Points stay points.
func (p *Problem) withPrices() *Problem {
	q := *p
	q.own, q.Required = p, slices.Clone(p.Required)
	price := func(e graph.Edge) graph.Edge {
		e.Cost = p.Price(e.U, e.V, int(e.V) < p.C)
		return e
	}
	q.override, q.touched = maps.Clone(p.override), slices.Clone(p.touched)
	for k, e := range q.Required {
		if q.Required[k] = price(e); int(e.U) < p.C {
			q.setOverride(pair{e.U, e.V}, q.Required[k].Cost)
		}
	}
	if p.Points != nil {
		return &q
	}
	if p.Matrix != nil && p.MaxSiteLink == 0 && p.MaxBackboneLink == 0 {
		q.Matrix = slices.Clone(p.Matrix)
		for e := range p.Edges() {
			q.setEntry(price(e))
		}
	} else {
		var edges []graph.Edge
		for e := range p.Edges() {
			if e = price(e); !math.IsInf(e.Cost, 1) {
				edges = append(edges, e)
			}
		}
		q.Matrix, q.Sparse = nil, graph.Indexed(p.N, p.C, edges)
	}
	q.measureCosts()
	return &q
}

// Hubs marks the centrals that are hubs in a tree.
func (p *Problem) Hubs(tree []graph.Edge) []bool {
	hubs := make([]bool, p.N)
	for i, degree := range graph.Degrees(p.N, tree)[:p.C] {
		hubs[i] = degree > 1 || p.RoleOf(int32(i)) == Given
	}
	return hubs
}

// Priced returns a copy of a tree in which each edge has the cost that it has there.
func (p *Problem) Priced(tree []graph.Edge) []graph.Edge {
	hubs, priced := p.Hubs(tree), slices.Clone(tree)
	for k, e := range tree {
		priced[k] = graph.Edge{U: min(e.U, e.V), V: max(e.U, e.V), Cost: p.Price(e.U, e.V, hubs[e.U] && hubs[e.V])}
	}
	return priced
}

// Charges returns the costs of the hubs that a tree has, each as an edge without ends.
// For given hubs the tree may be nil.
func (p *Problem) Charges(tree []graph.Edge) (charges []graph.Edge) {
	if p.HubCost == nil {
		return nil
	}
	for i, hub := range p.Hubs(tree)[:p.C] {
		if hub {
			charges = append(charges, graph.Edge{Cost: p.HubCost[i]})
		}
	}
	return charges
}

// WithCharges turns a lower bound on the links into one on the total, where the hubs are given.
func (p *Problem) WithCharges(bound float64) float64 {
	if p.HubCost == nil || math.IsInf(bound, 0) {
		return bound
	}
	charges, _ := p.Total(nil)
	return bound + charges - 4*numeric.Roundoff*(math.Abs(bound)+charges)
}

// Total returns the cost of a tree with its hubs, and the sum of the absolute costs.
func (p *Problem) Total(tree []graph.Edge) (cost, magnitude float64) {
	if p.HubCost != nil {
		tree = slices.Concat(tree, p.Charges(tree))
	}
	return p.TotalUnit.Total(tree)
}

// WithHubs returns the problem in which just these centrals are hubs, without their
// hub costs. The list gives p's number for each of its input's vertices. It returns
// nil if that plainly has no solution.
func (p *Problem) WithHubs(hubs []bool) (q *Problem, vertices []int32) {
	s := &Spec{Metric: p.Metric, Terms: Terms{Factor: p.Factor, MaxSiteLink: p.MaxSiteLink, MaxBackboneLink: p.MaxBackboneLink}}
	place := slices.Repeat([]int32{-1}, p.N)
	for v := range int32(p.N) {
		lo, hi := 0, 0
		if int(v) < p.C && hubs[v] {
			lo, hi = int(p.Limits[v].Lo), int(p.Limits[v].Hi%Unlimited)
		} else if int(v) < p.C && p.RoleOf(v) == Candidate {
			continue
		}
		place[v], vertices = int32(len(vertices)), append(vertices, v)
		s.MinDegree, s.MaxDegree, s.Labels.Names = append(s.MinDegree, lo), append(s.MaxDegree, hi), append(s.Labels.Names, p.ID(v))
	}
	for kind, list := range [2][]graph.Edge{p.Required, p.Forbidden} {
		for _, e := range list {
			link := FixedLink{U: place[e.U], V: place[e.V], Cost: e.Cost}
			switch _, link.Priced = p.overridden(e.U, e.V); {
			case kind == 0 && min(link.U, link.V) < 0:
				return nil, nil
			case kind == 0:
				s.Required = append(s.Required, link)
			case min(link.U, link.V) >= 0:
				s.Forbidden = append(s.Forbidden, FixedLink{U: link.U, V: link.V})
			}
		}
	}
	p.copyCosts(s, vertices, place)
	q, err := build(s, p.tariffs)
	if err != nil || q.Infeasibility() != "" {
		return nil, nil
	}
	return q, vertices
}

// copyCosts gives a specification the costs among some vertices, each of which has a place there.
func (p *Problem) copyCosts(s *Spec, vertices, place []int32) {
	switch {
	case p.Points != nil:
		s.Points = make([]geometry.Point, len(vertices))
		for k, v := range vertices {
			s.Points[k] = p.Points[v]
		}
	case p.Matrix != nil:
		s.Pair = func(u, v int) float64 { return min(p.Cost(vertices[u], vertices[v]), MaxMagnitude) }
	default:
		for _, e := range p.Sparse.Edges {
			if place[e.U] >= 0 && place[e.V] >= 0 {
				s.Edges = append(s.Edges, graph.Edge{U: place[e.U], V: place[e.V], Cost: e.Cost})
			}
		}
	}
}
