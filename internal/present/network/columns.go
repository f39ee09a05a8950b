package network

import (
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/message"
)

// reserved are the columns of a GeoPackage's table that hold no attribute.
var reserved = []string{"fid", "geom"}

// ownColumn is one of the input's, which several of its layers may have.
type ownColumn struct {
	layer.Field
	fields map[*layer.Layer]int
}

func (l *Layer) ownColumns() (columns []*ownColumn) {
	seen := map[*layer.Layer]bool{nil: true}
	for _, origin := range l.Origins {
		if seen[origin.Layer] {
			continue
		}
		seen[origin.Layer] = true
		for field, f := range origin.Layer.Fields {
			f.Type = origin.Layer.TypeOf(field)
			k := slices.IndexFunc(columns, func(c *ownColumn) bool { _, has := c.fields[origin.Layer]; return c.Name == f.Name && !has })
			if k < 0 {
				k, columns = len(columns), append(columns, &ownColumn{f, map[*layer.Layer]int{}})
			}
			columns[k].Type, columns[k].fields[origin.Layer] = widerType(columns[k].Type, f.Type), field
		}
	}
	return columns
}

func widerType(a, b string) string {
	isNumber := func(kind string) bool { return kind == "REAL" || kind == "INTEGER" }
	switch {
	case a == b:
		return a
	case isNumber(a) && isNumber(b):
		return "REAL"
	}
	return "TEXT"
}

func (l *Layer) valueOf(c *ownColumn, feature int) layer.Value {
	origin := l.Origins[feature]
	if field, has := c.fields[origin.Layer]; has {
		return origin.Feature.Value(field)
	}
	return layer.Value{}
}

// repeats reports whether an own column says nothing but what one of ours does, as the ids and the loads may.
func (l *Layer) repeats(c *ownColumn, field int) (repeats, wholly bool) {
	wholly = true
	for k := range l.Features {
		own, ours := l.valueOf(c, k), l.Features[k].Values[field]
		wholly = wholly && (own.Kind != layer.Null || ours.Kind == layer.Null)
		if own.Kind != layer.Null && !own.Equals(ours) {
			return false, false
		}
	}
	return true, wholly
}

// addOwnColumns puts the input's after ours. One whose name is taken gets another.
func (l *Layer) addOwnColumns() {
	ours := len(l.Fields)
	isTaken := func(name string) bool { return slices.Contains(reserved, strings.ToLower(name)) || l.Field(name) >= 0 }
	var added []*ownColumn
	for _, c := range l.ownColumns() {
		if field := l.Field(c.Name); field >= 0 && field < ours && slices.Contains([]string{"id", "load", "role"}, l.Fields[field].Name) {
			repeats, wholly := l.repeats(c, field)
			if wholly {
				l.Fields[field].Type = c.Type
			}
			if repeats {
				continue
			}
		}
		name := strings.ReplaceAll(c.Name, "\x00", "")
		for isTaken(name) || name == "" {
			name = "input_" + name
		}
		if name != c.Name && !c.Key {
			l.Notices = append(l.Notices, message.New("the column %q is called %q in the layer %s, since that name is taken", c.Name, name, l.Name))
		}
		l.Fields, added = append(l.Fields, layer.Field{Name: name, Type: c.Type}), append(added, c)
	}
	for k := range l.Features {
		f := &l.Features[k]
		f.Values = slices.Grow(f.Values, len(added))
		for _, c := range added {
			f.Values = append(f.Values, l.valueOf(c, k))
		}
	}
}

// AddRows adds the number of each feature's origin, and the name of its layer, by which Python finds its caller's rows.
func (l *Layer) AddRows() {
	l.Fields = append(l.Fields, layer.Field{Name: "mdfmst table", Type: "TEXT"}, layer.Field{Name: "mdfmst row", Type: "INTEGER"})
	for k, origin := range l.Origins {
		values := []layer.Value{{}, {}}
		if origin.Layer != nil {
			values = []layer.Value{text(origin.Layer.Source), count(int(origin.Feature.Number))}
		}
		l.Features[k].Values = append(l.Features[k].Values, values...)
	}
}
