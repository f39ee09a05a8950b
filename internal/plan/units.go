package plan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// SettleTerms gives the specification its factor, its longest links and its price, in the unit of its lengths. Other amounts may tell that unit too.
func (p *Plan) SettleTerms(f Flags, spacing measure.Amount, others ...measure.Amount) error {
	p.settleUnit(f)
	if err := p.assumeUnit(f, append(others, spacing)); err != nil {
		return err
	}
	changes := func(term, value float64) bool { return value != 0 && value != cmp.Or(term, 1) }
	if p.PricedBackbone && (changes(p.Factor, f.Factor) || changes(p.LinkPrice, f.LinkPrice.PriceIn(p.Reading.Unit))) {
		return message.Errorf("the file's streets have their prices in them, so {--link-price} and {--backbone-factor} cannot change; give those with the layers instead")
	}
	unit := p.Reading.Unit
	p.setTerm(&p.Factor, "backbone-factor", f.Factor)
	p.setTerm(&p.MaxSiteLink, "max-site-link", f.MaxSiteLink.LengthIn(unit))
	p.setTerm(&p.MaxBackboneLink, "max-backbone-link", f.MaxBackboneLink.LengthIn(unit))
	p.setTerm(&p.LinkPrice, "link-price", f.LinkPrice.PriceIn(unit))
	if !f.Streets && spacing.Value == 0 || p.Metric.OnGlobe() {
		p.noteIdleLimit("max-site-link", f.MaxSiteLink)
		p.noteIdleLimit("max-backbone-link", f.MaxBackboneLink)
	}
	return nil
}

func (p *Plan) setTerm(term *float64, flag string, value float64) {
	if *term != 0 && value != 0 && value != *term {
		p.Notef("{--%s} overrides the instance's %s with %s", flag, numeric.Text(*term), numeric.Text(value))
	}
	*term = cmp.Or(value, *term)
}

// settleUnit takes that of the distances between points, and doubts their system.
func (p *Plan) settleUnit(f Flags) {
	system := p.Reading.System
	undeclared := system.Name == "" && !f.MetricGiven && !p.Reading.Unit.Known()
	switch {
	case p.Points == nil:
	case p.Metric.OnGlobe():
		p.Reading.Unit = measure.Kilometre
	case p.Metric == geometry.ATT:
		p.Reading.Unit = measure.Unit{}
	case system.Unit.Known():
		p.Reading.Unit = system.Unit
	case p.Metric == geometry.Exact && undeclared && looksLikeDegrees(p.Points):
		p.Notef("x and y look like degrees of longitude and latitude, and were read as a plane; give {--metric great-circle}, or {--metric euclidean} if they are one")
	}
	if distortion := system.Distortion(); distortion != "" {
		p.Notef("the positions are in %s; export them in EPSG:4326", distortion)
	}
}

// assumeUnit takes the flags' unit for that of lengths which declare none.
func (p *Plan) assumeUnit(f Flags, others []measure.Amount) error {
	if p.Reading.Money && f.LinkPrice.Value != 0 {
		return message.Errorf("{--link-price} needs lengths, and these costs are money; name a column of lengths with {--column cost=HEADER}")
	}
	var assumed measure.Unit
	for _, amount := range append([]measure.Amount{f.MaxSiteLink, f.MaxBackboneLink, f.LinkPrice}, others...) {
		switch {
		case !amount.Unit.Known() || p.Reading.Unit.Known():
		case p.Reading.Money:
			return message.Errorf("a longest link in %s needs lengths, and these costs are money; name a column of lengths with {--column cost=HEADER}", amount.Unit.Name)
		case assumed.Known() && amount.Unit != assumed:
			return fmt.Errorf("the instance does not say what unit its lengths are in, so give that one throughout, and not both %s and %s", assumed.Name, amount.Unit.Name)
		default:
			assumed = amount.Unit
		}
	}
	if assumed.Known() {
		p.Reading.Unit = assumed
		p.Notef("the instance does not say what unit its lengths are in, and they were taken to be in %s", assumed.Name)
	}
	return nil
}

// noteIdleLimit points at a bare number that limits nothing, and so may be meant in another unit.
func (p *Plan) noteIdleLimit(flag string, limit measure.Amount) {
	if limit.Value == 0 || limit.Unit.Known() || p.mayHaveLinkOf(limit.Value) {
		return
	}
	number := numeric.Text(limit.Value)
	p.Notef("{--%s} is %s, which is longer than every link; if another unit is meant, give it, as in %sm", flag, p.Reading.Unit.After(number), number)
}

// mayHaveLinkOf reports whether some link's own cost may reach a length. Between points it errs by up to a factor of two.
func (p *Plan) mayHaveLinkOf(length float64) bool {
	if p.Points != nil {
		box := geometry.BoxOf(p.Points)
		if !p.Metric.OnGlobe() && p.Metric.Cost(box.Lo, box.Hi) < length {
			return false
		}
		return slices.ContainsFunc(p.Points, func(at geometry.Point) bool { return 2*p.Metric.Cost(p.Points[0], at) >= length })
	}
	for v := 0; v < p.Count() && p.Pair != nil; v++ {
		for u := range v {
			if p.Pair(u, v) >= length {
				return true
			}
		}
	}
	return slices.ContainsFunc(p.Edges, func(e graph.Edge) bool { return e.Cost >= length })
}

func looksLikeDegrees(points []geometry.Point) bool {
	var extent crs.Extent
	for _, at := range points {
		if extent.Add(at); at.Z != 0 {
			return false
		}
	}
	return extent.LooksLikeDegrees(crs.Bare)
}
