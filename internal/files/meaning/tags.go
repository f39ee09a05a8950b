package meaning

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// tag reads one attribute of a layer's features. GDAL packs those of OpenStreetMap that have no column into other_tags.
type tag struct {
	name          string
	field, packed int
}

func tagOf(l *layer.Layer, name string) tag {
	t := tag{name, l.Field(name), l.Field("other_tags")}
	if t.field < 0 && len(name) > cutLength {
		t.field = l.Field(name[:cutLength])
	}
	return t
}

func (t tag) of(f *layer.Feature) string {
	if value := f.Value(t.field); value.Kind != layer.Null {
		return strings.TrimSpace(value.Text)
	} else if t.packed < 0 {
		return ""
	}
	_, rest, _ := strings.Cut(f.Value(t.packed).Text, `"`+t.name+`"=>"`)
	value, _, _ := strings.Cut(rest, `"`)
	return value
}

// isSet reports whether a feature has the tag, and does not deny it.
func (t tag) isSet(f *layer.Feature) bool {
	value := t.of(f)
	return value != "" && !slices.Contains([]string{"no", "false", "f", "0", "0.0", "nan", "none"}, strings.ToLower(value))
}

func (t tag) exists(l *layer.Layer) bool {
	return t.field >= 0 || t.packed >= 0 && slices.ContainsFunc(l.Features, func(f layer.Feature) bool { return t.of(&f) != "" })
}

// Selector picks the streets that have one of some values in a column, or any.
type Selector struct {
	Column string
	Values []string
}

// ParseSelector reads COLUMN or COLUMN=VALUE,….
func ParseSelector(text string) (Selector, error) {
	column, list, hasValues := strings.Cut(text, "=")
	s := Selector{Column: strings.TrimSpace(column)}
	for value := range strings.SplitSeq(list, ",") {
		if hasValues {
			s.Values = append(s.Values, strings.TrimSpace(value))
		}
	}
	if s.Column == "" || slices.Contains(s.Values, "") {
		return s, fmt.Errorf("takes COLUMN or COLUMN=VALUE,…, such as highway=motorway,trunk, not %q", text)
	}
	return s, nil
}

func (s Selector) String() string {
	if s.Values == nil {
		return s.Column
	}
	return s.Column + "=" + strings.Join(s.Values, ",")
}

// picks also looks into lists, as OpenStreetMap and osmnx write them.
func (s Selector) picks(t tag, f *layer.Feature) bool {
	if s.Values == nil {
		return t.isSet(f)
	}
	cell := t.of(f)
	items := append(strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(`;,[]'"`, r) }), cell)
	return slices.ContainsFunc(s.Values, func(value string) bool {
		return slices.ContainsFunc(items, func(item string) bool {
			return strings.EqualFold(problem.WholeID(strings.TrimSpace(item)), problem.WholeID(value))
		})
	})
}

// PriceRule gives the streets of a selector one price. Without values it reads each street's from the column, in the unit of the Price.
type PriceRule struct {
	Selector
	Price measure.Amount
	text  string
}

// ParsePriceRule reads COLUMN=VALUE,…:PRICE or COLUMN/UNIT.
func ParsePriceRule(text string) (rule PriceRule, err error) {
	refusal := fmt.Errorf("takes COLUMN=VALUE,…:PRICE or COLUMN/UNIT, such as highway=secondary:30/m or price/m, not %q", text)
	rule.text = text
	if !strings.Contains(text, "=") {
		rule.Column = strings.TrimSpace(text)
		if at := strings.LastIndexByte(text, '/'); at >= 0 {
			rule.Column, rule.Price.Unit = strings.TrimSpace(text[:at]), measure.UnitNamed(text[at+1:])
			if !rule.Price.Unit.Known() {
				return rule, refusal
			}
		}
		if rule.Column == "" {
			return rule, refusal
		}
		return rule, nil
	}
	at := strings.LastIndexByte(text, ':')
	if at < strings.IndexByte(text, '=') {
		return rule, refusal
	}
	var errPrice error
	rule.Selector, err = ParseSelector(text[:at])
	rule.Price, errPrice = measure.ParsePrice(text[at+1:])
	if cmp.Or(err, errPrice) != nil {
		return rule, refusal
	}
	if err := problem.CheckTerm("a price", rule.Price.Value, false); err != nil {
		return rule, fmt.Errorf("%s: %w", text, err)
	}
	return rule, nil
}

func (r PriceRule) String() string { return r.text }

func isFloat(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}
