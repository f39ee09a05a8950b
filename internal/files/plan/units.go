package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// SettleTerms gives the specification its factor, its longest links and its price, in the unit of its lengths.
func (p *Plan) SettleTerms(f Flags, spacing measure.Amount) error {
	p.settleUnit(f)
	if err := p.assumeUnit(f, spacing); err != nil {
		return err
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
	case p.Metric == geometry.Exact && undeclared && lookLikeDegrees(p.Points):
		p.Notef("x and y look like degrees of longitude and latitude, and were read as a plane; give {--metric great-circle}, or {--metric euclidean} if they are one")
	}
	if system.IsMercator() {
		p.Notef("the positions are in Web Mercator (%s), whose distances are too long away from the equator; export them in EPSG:4326", system)
	}
}

// assumeUnit takes the flags' unit for that of lengths which declare none.
func (p *Plan) assumeUnit(f Flags, spacing measure.Amount) error {
	if p.Reading.Money && f.LinkPrice.Value != 0 {
		return message.Errorf("{--link-price} needs lengths, and these costs are money; name a column of lengths with {--column cost=HEADER}")
	}
	var assumed measure.Unit
	for _, amount := range []measure.Amount{f.MaxSiteLink, f.MaxBackboneLink, f.LinkPrice, spacing} {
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

// lookLikeDegrees reports whether points fit on the globe, have fractions, and
// lie farther from the origin than made-up coordinates tend to.
func lookLikeDegrees(points []geometry.Point) bool {
	const leastOffset, offsetPerSpan = 4, 0.75
	box := geometry.BoxOf(points)
	x, y := max(-box.Lo.X, box.Hi.X), max(-box.Lo.Y, box.Hi.Y)
	dx, dy, _ := box.Gaps(&geometry.Point{})
	offset, span := math.Hypot(dx, dy), max(box.Hi.X-box.Lo.X, box.Hi.Y-box.Lo.Y)
	onGlobe := box.Lo.Z == 0 && box.Hi.Z == 0 && max(x, y) <= 180 && min(x, y) <= 90
	farOut := offset > max(leastOffset, offsetPerSpan*span)
	hasFraction := func(p geometry.Point) bool { return p.X != math.Trunc(p.X) || p.Y != math.Trunc(p.Y) }
	return onGlobe && farOut && slices.ContainsFunc(points, hasFraction)
}
