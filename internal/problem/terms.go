package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/numeric"
)

// Terms is what an instance says of links beside their own costs.
type Terms struct {
	// Factor multiplies the cost of a link between hubs, and the other two limit
	// the own cost of a link. Zero means none.
	Factor, MaxSiteLink, MaxBackboneLink float64
	// LinkPrice multiplies the own cost of every link. Zero means none.
	LinkPrice float64
	// PricedBackbone says that the own cost of a link between hubs is its price already, as where streets differ in price.
	PricedBackbone bool
}

// Tariffed reports whether any link's price differs from its own cost.
func (t *Terms) Tariffed() bool {
	return t.Factor != 0 || t.LinkPrice != 0 || t.MaxSiteLink != 0 || t.MaxBackboneLink != 0
}

// CheckTerm says why a number cannot be a hub cost or, if positive, a factor or a longest link.
func CheckTerm(name string, value float64, positive bool) error {
	switch err := CheckNumber(value); {
	case err != nil:
		return fmt.Errorf("%s: %w", name, err)
	case positive && value <= 0:
		return fmt.Errorf("%s must be positive, not %v", name, value)
	case value < 0:
		return fmt.Errorf("%s must be zero or more, not %v", name, value)
	}
	return nil
}

// takeTerms leaves out those that change nothing.
func (n *Network) takeTerms(s *Spec) error {
	n.Terms = s.Terms
	if n.Factor == 1 {
		n.Factor = 0
	}
	return cmp.Or(CheckTerm("the backbone factor", s.Factor, false), CheckTerm("the longest link of a site", s.MaxSiteLink, false),
		CheckTerm("the longest link between hubs", s.MaxBackboneLink, false), CheckTerm("the price of links", s.LinkPrice, false))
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
	_, t.scale = own.Fraction()
	if t.scale > 0 && t.Factor != 1 {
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

// tariffs are those of the sites' links and of the backbone.
type tariffs struct{ site, backbone Tariff }

func (t *tariffs) of(backbone bool) *Tariff {
	if backbone {
		return &t.backbone
	}
	return &t.site
}

// Tariff returns that of the links between hubs, or of the sites' links.
func (n *Network) Tariff(backbone bool) *Tariff { return n.pricing.of(backbone) }

// Price returns what the link between u and v costs as one of the backbone or as a site's, or +Inf.
func (n *Network) Price(u, v int32, backbone bool) float64 {
	own, t := n.Cost(u, v), n.Tariff(backbone)
	if n.IsNowhere(u) || n.IsNowhere(v) {
		return n.priceOfNowhere(u, v, backbone)
	} else if !n.IsRequired(u, v) {
		return t.Price(own)
	} else if _, priced := n.overridden(u, v); priced {
		return own
	}
	return t.multiplied(own)
}

// applyTerms prepares the prices. A part of another network takes over its tariffs, so that
// its prices are the same to the last digit.
func (n *Network) applyTerms(inherited *tariffs) error {
	backbone := n.BackbonePrice()
	if n.PricedBackbone {
		backbone = 0
	}
	n.pricing = tariffs{newTariff(n.LinkPrice, n.MaxSiteLink, n.Unit), newTariff(backbone, n.MaxBackboneLink, n.Unit)}
	if inherited != nil {
		n.pricing = *inherited
	}
	if largest := max(-n.MinCost, n.MaxCost) * max(n.LinkPrice, backbone); largest > MaxMagnitude {
		return fmt.Errorf("with the backbone factor and the price of links the costs reach %g, beyond the limit of ±%g", largest, MaxMagnitude)
	}
	n.root = n.findRoot()
	n.setGoal()
	n.unreachable = n.outOfReach()
	return nil
}

// BackbonePrice returns what multiplies the own cost of a link between hubs, or zero.
func (t *Terms) BackbonePrice() float64 {
	if t.LinkPrice == 0 || t.Factor == 0 {
		return cmp.Or(t.LinkPrice, t.Factor)
	}
	return numeric.WithoutNoise(t.LinkPrice * t.Factor)
}

// setGoal derives the problem or the choice, and the units.
func (n *Network) setGoal() {
	var largest float64
	if slices.Contains(n.marked((*Vertex).IsOpen), true) {
		n.Choice = newChoice(n)
		n.PriceUnit, largest = n.priceUnit(), max(-n.Choice.MinPrice, n.Choice.MaxPrice)
	} else {
		n.Given = newProblem(n)
		n.PriceUnit, largest = n.Given.Unit, max(-n.Given.MinCost, n.Given.MaxCost)
	}
	n.TotalUnit = n.PriceUnit
	if n.DearestHub > 0 {
		n.TotalUnit = n.PriceUnit.With(largest, n.HubCosts(nil)...)
	}
}

// priceRange returns bounds on the price of a link of either kind. One that is required may keep its own cost.
func (n *Network) priceRange() (least, most float64) {
	site, backbone := n.Tariff(false), n.Tariff(true)
	least = min(site.multiplied(n.MinCost), backbone.multiplied(n.MinCost))
	most = max(site.multiplied(n.MaxCost), backbone.multiplied(n.MaxCost))
	if len(n.Required) > 0 {
		return min(least, n.MinCost), max(most, n.MaxCost)
	}
	return least, most
}

// priceUnit returns a unit of which both the own costs and their products with the factors are multiples.
func (n *Network) priceUnit() numeric.Unit {
	unit := n.Unit
	largest := max(-n.MinCost, n.MaxCost) * max(1, n.Tariff(false).Factor, n.Tariff(true).Factor)
	for _, t := range [2]*Tariff{n.Tariff(false), n.Tariff(true)} {
		if t.Factor == 1 {
			continue
		}
		if t.steps == 0 || largest*t.scale*t.tens > 1<<50 {
			return numeric.Unit{}
		}
		unit = unit.With(largest, t.multiplied(n.Unit.Size()))
	}
	return unit
}
