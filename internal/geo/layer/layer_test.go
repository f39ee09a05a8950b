package layer_test

import (
	"encoding/hex"
	"reflect"
	"strings"
	"testing"

	"github.com/peterstace/simplefeatures/geom"

	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/geometry"
)

var shapes = map[string]layer.Dimension{
	"POINT (1 2)": layer.Points, "POINT Z (1 2 3)": layer.Points, "MULTIPOINT ((1 2), (3 4))": layer.Points, "POINT EMPTY": layer.Empty,
	"LINESTRING M (0 0 9, 1 1 9)": layer.Lines, "MULTILINESTRING ((0 0, 1 1), (2 2, 3 3))": layer.Lines, "LINESTRING EMPTY": layer.Empty,
	"GEOMETRYCOLLECTION (POINT (5 5), LINESTRING (0 0, 1 1))":                         layer.Lines,
	"GEOMETRYCOLLECTION (LINESTRING (0 0, 1 1), POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0)))": layer.Polygons,
}

func parsed(t *testing.T, text string) layer.Shape {
	t.Helper()
	s, _, err := layer.ParseText(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return s
}

func TestTextAndTheBinaryOfAGeometryLibraryAgree(t *testing.T) {
	for text, want := range shapes {
		other, err := geom.UnmarshalWKT(text)
		if err != nil {
			t.Fatal(err)
		}
		s, binary := parsed(t, text), parsed(t, hex.EncodeToString(other.AsBinary()))
		if s.Dimension() != want || !reflect.DeepEqual(s, binary) {
			t.Errorf("%s: got %v and %v", text, s, binary)
		}
	}
}

func TestACurveWithoutArcsIsALine(t *testing.T) {
	if got, want := parsed(t, "MULTICURVE (COMPOUNDCURVE ((0 0, 1 0), (1 0, 1 1)))"), parsed(t, "LINESTRING (0 0, 1 0, 1 1)"); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestThePlaceOfAnOutline(t *testing.T) {
	for text, want := range map[string]geometry.Point{
		"POLYGON ((0 0, 6 0, 0 3, 0 0))": {X: 2, Y: 1}, "POLYGON ((1 2, 5 6, 1 2))": {X: 1, Y: 2}, "POLYGON ((0 0, 10 10, 10 0, 0 9, 0 0))": {X: 5, Y: 5},
	} {
		s := parsed(t, text)
		if places, tangled := s.Places(); places[0] != want || tangled != (want.X == 5) {
			t.Errorf("%s: got %v, %v", text, places, tangled)
		}
	}
}

func TestNestingIsLimited(t *testing.T) {
	const levels = layer.MaxDepth + 1
	if _, _, err := layer.ParseText(strings.Repeat("GEOMETRYCOLLECTION (", levels) + "POINT (1 2)" + strings.Repeat(")", levels)); err == nil {
		t.Error("it was read")
	}
}

func FuzzParseText(f *testing.F) {
	for text := range shapes {
		f.Add(text)
	}
	f.Add("0101000000000000000000f03f0000000000000040")
	f.Add("CIRCULARSTRING (0 0, 1 1, 2 0)")
	f.Fuzz(func(t *testing.T, text string) {
		s, _, err := layer.ParseText(text)
		if err != nil || s.Dimension() == layer.Empty {
			return
		}
		if again, _, err := layer.ParseBinary(s.AppendBinary(nil, true, true)); err != nil || again.Dimension() != s.Dimension() {
			t.Errorf("%v comes back as %v: %v", s, again, err)
		}
	})
}
