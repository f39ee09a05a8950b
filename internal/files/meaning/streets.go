package meaning

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/geo/streets"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// streetReader gives the features of a layer their meaning as streets.
type streetReader struct {
	*lineLayer
	plan *plan.Plan
	// first says that the first version of the rules applies, which took nothing but plain lines.
	first   bool
	skipped []bool
	rules   []string // by feature
	prices  []measure.Amount
}

func (r *Reader) newStreetReader(p *plan.Plan, l *lineLayer) *streetReader {
	count := len(l.Features)
	return &streetReader{l, p, r.Version() == 1, make([]bool, count), make([]string, count), make([]measure.Amount, count)}
}

// ReadStreets returns the lines of --streets and of --ducts, with positions as the plan has them, or nil without those.
func (r *Reader) ReadStreets(ctx context.Context, p *plan.Plan) ([]plan.Street, error) {
	if r.StreetsFile == "" {
		return nil, nil
	}
	l, err := r.openLines(ctx, r.StreetsFile, r.StreetsSheet, "streets-sheet")
	if err != nil {
		return nil, err
	}
	s := r.newStreetReader(p, l)
	if err := cmp.Or(s.skip(r.SkipStreets), s.price(r.StreetPrices)); err != nil {
		return nil, err
	}
	all, err := s.streets()
	if err != nil {
		return nil, err
	}
	s.noteStrangers()
	s.notePrices(r.StreetPrices)
	if r.DuctsFile == "" {
		return all, nil
	}
	ducts, err := r.openLines(ctx, r.DuctsFile, r.DuctsSheet, "ducts-sheet")
	if err != nil {
		return nil, err
	}
	more, err := r.pricedLines(p, ducts, problem.DuctRule, r.DuctPrice)
	return append(all, more...), err
}

func (r *Reader) pricedLines(p *plan.Plan, l *lineLayer, rule string, price measure.Amount) ([]plan.Street, error) {
	s := r.newStreetReader(p, l)
	for k := range l.Features {
		s.rules[k], s.prices[k] = rule, price
	}
	return s.streets()
}

// Supplies returns the lines of --sources, which are a network that exists. It comes after AddPlaces.
func (r *Reader) Supplies(p *plan.Plan) ([]plan.Street, error) {
	if r.supplies == nil {
		return nil, nil
	}
	lines, err := r.pricedLines(p, r.supplies, problem.SupplyRule, measure.Amount{})
	for k := range lines {
		lines[k].Supplies = true
	}
	return lines, err
}

func (s *streetReader) column(flag, rule, name string) (tag, error) {
	t := tagOf(s.Layer, name)
	if t.exists(s.Layer) {
		return t, nil
	}
	var names []string
	for _, f := range s.Fields[:min(len(s.Fields), 20)] {
		names = append(names, f.Name)
	}
	return t, s.sheet.Errorf(0, "%s: there is no column %q; the columns are %.30q", message.Option(flag, rule), name, names)
}

func (s *streetReader) noteIdle(flag, rule string, t tag) {
	var values []string
	for k := 0; k < len(s.Features) && len(values) < 8; k++ {
		if value := t.of(&s.Features[k]); value != "" && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	s.plan.Notef("%s matches no street of %s, whose column %q has values such as %.30q", message.Option(flag, rule), s.sheet.File(), t.name, values)
}

func (s *streetReader) skip(selectors []Selector) error {
	for _, selector := range selectors {
		t, err := s.column("skip-streets", selector.String(), selector.Column)
		if err != nil {
			return err
		}
		matched := false
		for k := range s.Features {
			if selector.picks(t, &s.Features[k]) {
				s.skipped[k], matched = true, true
			}
		}
		if !matched {
			s.noteIdle("skip-streets", selector.String(), t)
		}
	}
	return nil
}

func (s *streetReader) price(rules []PriceRule) error {
	for _, rule := range rules {
		t, err := s.column("street-price", rule.String(), rule.Column)
		if err != nil {
			return err
		}
		notation, matched := s.notationOf(t), false
		for k := range s.Features {
			f, price := &s.Features[k], rule.Price
			if s.skipped[k] || rule.Values != nil && !rule.picks(t, f) || rule.Values == nil && textfile.Missing(t.of(f)) {
				continue
			}
			if rule.Values == nil {
				price.Value, err = notation.Parse([]byte(t.of(f)))
			}
			if err := cmp.Or(err, problem.CheckTerm("a price", price.Value, false)); err != nil {
				return s.sheet.Errorf(s.line(k), "%s: %w", rule.Column, err)
			}
			s.rules[k], s.prices[k], matched = rule.String(), price, true
		}
		if !matched {
			s.noteIdle("street-price", rule.String(), t)
		}
	}
	return nil
}

func (s *streetReader) notationOf(t tag) (notation textfile.Notation) {
	for k := range s.Features {
		notation.Observe(t.of(&s.Features[k]))
	}
	return notation
}

// streets returns the lines of the features that are not skipped, and counts the features that have none.
func (s *streetReader) streets() (all []plan.Street, err error) {
	p, system := s.plan, s.System
	p.Notices = append(p.Notices, s.notices...)
	if !system.Known() && !system.Declared() {
		system.Degrees = p.Metric.OnGlobe()
	}
	if err := p.Adopt(system, true); err != nil {
		return nil, s.sheet.Errorf(0, "%w", err)
	}
	isRing, levelOf := s.ringTest(), s.levels()
	// osmnx gives these to the edges of its graphs.
	noded := s.Field("u") >= 0 && s.Field("v") >= 0 && s.Field("key") >= 0
	var unused [layer.Polygons + 1]int
	for k := range s.Features {
		f := &s.Features[k]
		paths := s.pathsOf(f, isRing)
		if s.skipped[k] {
			continue
		} else if paths == nil {
			unused[f.Dimension()]++
		}
		for _, path := range paths {
			street := problem.Street{Line: streets.Line{Level: levelOf(f), Noded: noded}, Origin: problem.Origin{Layer: s.Layer, Feature: f}, Rule: s.rules[k]}
			street.Path, err = pathIn(p.Spec, &system, path)
			if err != nil {
				return nil, s.sheet.Errorf(s.line(k), "%w; give the streets in the coordinate system of the sites", err)
			}
			all = append(all, plan.Street{Street: street, Stated: s.prices[k]})
		}
	}
	if all == nil && slices.Contains(s.skipped, true) {
		return nil, s.sheet.Errorf(0, "{--skip-streets} leaves none of its streets")
	} else if all == nil {
		return nil, s.sheet.Errorf(0, "streets are lines, and it has none")
	}
	p.Notices = append(p.Notices, unusedNotices(s.sheet, unused, "lines")...)
	return all, nil
}

func (s *streetReader) pathsOf(f *layer.Feature, isRing func(*layer.Feature) bool) []layer.Path {
	if s.first && (f.Points != nil || f.Polygons != nil) {
		return nil
	}
	paths := slices.Clip(f.Lines)
	for k := 0; k < len(f.Polygons) && isRing(f); k++ {
		paths = append(paths, layer.Closed(f.Polygons[k][0]))
	}
	return paths
}

// ringTest tells a closed way that was saved as a polygon from a building: by its tags or, without those, by lines that end on it.
func (s *streetReader) ringTest() func(*layer.Feature) bool {
	highway, junction, building := tagOf(s.Layer, "highway"), tagOf(s.Layer, "junction"), tagOf(s.Layer, "building")
	var ends map[geometry.Point]bool
	tagged := highway.exists(s.Layer)
	return func(f *layer.Feature) bool {
		if building.isSet(f) || tagged {
			return !building.isSet(f) && (highway.isSet(f) || junction.isSet(f))
		}
		if ends == nil {
			ends = map[geometry.Point]bool{}
			for k := range s.Features {
				for _, line := range s.Features[k].Lines {
					ends[line[0]], ends[line[len(line)-1]] = true, true
				}
			}
		}
		touched := slices.DeleteFunc(slices.Clone(layer.Closed(f.Polygons[0][0])[1:]), func(at geometry.Point) bool { return !ends[at] })
		return len(touched) >= 2
	}
}

// levels tells how high a feature lies by the tags of OpenStreetMap.
func (s *streetReader) levels() func(*layer.Feature) int {
	number, bridge, tunnel := tagOf(s.Layer, "layer"), tagOf(s.Layer, "bridge"), tagOf(s.Layer, "tunnel")
	return func(f *layer.Feature) int {
		// A drawing's layers have that name too, and larger numbers.
		const highest = 5
		if level, err := strconv.ParseFloat(number.of(f), 64); err == nil && level != 0 && max(level, -level) <= highest {
			return int(level)
		}
		switch {
		case bridge.isSet(f):
			return 1
		case tunnel.isSet(f) && tunnel.of(f) != "building_passage":
			return -1
		}
		return 0
	}
}

// strangerTags are those of OpenStreetMap's lines that are no streets.
var strangerTags = strings.Fields("railway waterway power aerialway aeroway barrier boundary natural man_made route")

func (s *streetReader) noteStrangers() {
	highway := tagOf(s.Layer, "highway")
	var flags []message.Message
	strange := map[int]bool{}
	for _, name := range strangerTags {
		t, selector, shared := tagOf(s.Layer, name), Selector{Column: name}, false
		for k := 0; k < len(s.Features) && (t.field >= 0 || t.packed >= 0); k++ {
			f := &s.Features[k]
			switch {
			case s.skipped[k] || f.Lines == nil || !t.isSet(f):
			case highway.isSet(f):
				shared = true
			case !slices.Contains(selector.Values, t.of(f)):
				selector.Values = append(selector.Values, t.of(f))
				fallthrough
			default:
				strange[k] = true
			}
		}
		if selector.Values != nil && !shared {
			flags = append(flags, message.Option("skip-streets", name))
		} else if selector.Values != nil {
			flags = append(flags, message.Option("skip-streets", selector.String()))
		}
	}
	if flags != nil {
		s.plan.Notef("the backbone may follow %s of %s that seem to be no streets; to leave them out, give %s",
			problem.Count(len(strange), "line"), s.sheet.File(), message.Join(flags, " "))
	}
}

// notePrices points at a column of numbers that looks like prices, unless some rule reads a column.
func (s *streetReader) notePrices(rules []PriceRule) {
	for field, f := range s.Fields {
		hasNumber := func(feature layer.Feature) bool { return looksNumeric(feature.Value(field).Text) }
		if rules == nil && newHeading(f.Name).mentions("price prices cost costs capex preis kosten "+moneyUnits) && slices.ContainsFunc(s.Features, hasNumber) {
			s.plan.Notef("ignored the column %q of %s, which looks like prices; if it has that of a metre, give %s",
				f.Name, s.sheet.File(), message.Option("street-price", fmt.Sprintf("%s/m", f.Name)))
		}
	}
}
