// Package layer holds features: shapes with their attributes, in one coordinate system. Every reader of
// maps gives these, and one rule says what of them is used.
package layer

import (
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geo/crs"
)

// Kind is what a value is.
type Kind uint8

// The kinds. A Number is written as Go reads it, and a Truth as true or false.
const (
	Null Kind = iota
	Text
	Number
	Truth
	Bytes
)

// Value is an attribute. One that a feature lacks is the zero value, and a Null that it states has some text.
type Value struct {
	Text string
	Kind Kind
}

// Equals lets two spellings of a number be the same.
func (v Value) Equals(other Value) bool {
	a, errA := strconv.ParseFloat(v.Text, 64)
	b, errB := strconv.ParseFloat(other.Text, 64)
	return v.Text == other.Text || v.Kind == Number && other.Kind == Number && errA == nil && errB == nil && a == b
}

// Field is a column of attributes.
type Field struct {
	Name string
	// Type is the one that a GeoPackage has for it, such as TEXT or DATE. It is empty if the file declares none.
	Type string
	// Key says that it only numbers the rows of a GeoPackage.
	Key bool
}

// Feature is a shape with its attributes.
type Feature struct {
	Shape
	// Number is what the file's own program calls it.
	Number int64
	// Values go with the layer's first fields.
	Values []Value
}

// Value returns that of a field, which may be -1.
func (f *Feature) Value(field int) Value {
	if field < 0 || field >= len(f.Values) {
		return Value{}
	}
	return f.Values[field]
}

// Layer is a list of features.
type Layer struct {
	Name string
	// Source is the file that it came from.
	Source   string
	System   crs.System
	Fields   []Field
	Features []Feature
}

// Field returns the number of the one with a name, in any case, or -1.
func (l *Layer) Field(name string) int {
	found := -1
	for k, f := range l.Fields {
		if f.Name == name || found < 0 && strings.EqualFold(strings.TrimSpace(f.Name), name) {
			found = k
		}
	}
	return found
}

// TypeOf returns a field's type, or else the narrowest that holds its values.
func (l *Layer) TypeOf(field int) string {
	if declared := l.Fields[field].Type; declared != "" {
		return declared
	}
	kind, whole := Null, true
	for k := range l.Features {
		value := l.Features[k].Value(field)
		if value.Kind == Null {
			continue
		} else if kind != Null && kind != value.Kind {
			return "TEXT"
		}
		kind = value.Kind
		if kind == Number && whole {
			_, err := strconv.ParseInt(value.Text, 10, 64)
			whole = err == nil
		}
	}
	if kind == Number && whole {
		return "INTEGER"
	}
	return [...]string{Null: "TEXT", Text: "TEXT", Number: "REAL", Truth: "BOOLEAN", Bytes: "BLOB"}[kind]
}
