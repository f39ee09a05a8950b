package crs_test

import (
	"math"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geometry"
)

const (
	globe = `GEOGCS["ETRS89",DATUM["European_Terrestrial_Reference_System_1989",SPHEROID["GRS 1980",6378137,298.257222101]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]`
	zone  = `PROJCS["unknown",` + globe + `,PROJECTION["Transverse_Mercator"],PARAMETER["central_meridian",9],PARAMETER["scale_factor",0.9996],UNIT["metre",1]]`
	feet  = `PROJCRS["a plane",BASEGEOGCRS["NAD83",DATUM["North American Datum 1983",ELLIPSOID["GRS 1980",6378137,298.257222101,LENGTHUNIT["metre",1]]]],` +
		`CONVERSION["c",METHOD["Transverse Mercator"],PARAMETER["False easting",300000,LENGTHUNIT["metre",1]]],CS[Cartesian,2],` +
		`AXIS["x",east,LENGTHUNIT["US survey foot",0.304800609601219]],AXIS["y",north,LENGTHUNIT["US survey foot",0.304800609601219]]]`
	heights = `VERT_CS["height",VERT_DATUM["d",2005],UNIT["foot",0.3048]]`
)

func parsed(t *testing.T, text string) *crs.System {
	t.Helper()
	s, err := crs.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return &s
}

func TestTheHorizontalUnit(t *testing.T) {
	const degrees, usFoot = 0, 0.304800609601219
	for text, want := range map[string]float64{
		globe: degrees, "EPSG:4326": degrees, "EPSG:4979": degrees, "urn:ogc:def:crs:OGC:1.3:CRS84": degrees,
		zone: 1, "\ufeff" + zone: 1, "EPSG:25832": 1, "EPSG:5555": 1, `LOCAL_CS["site",UNIT["metre",1]]`: 1,
		`COMPD_CS["both",` + zone + "," + heights + "]": 1,
		feet: usFoot, "EPSG:2263": usFoot, "ESRI:102718": usFoot,
		"BOUNDCRS[SOURCECRS[" + feet + "],TARGETCRS[" + globe + "]]": usFoot,
	} {
		if s := parsed(t, text); s.Degrees != (want == degrees) || math.Abs(s.Unit.Metres-want) > 1e-12 {
			t.Errorf("%.40s: got %+v, want %v m", text, s, want)
		}
	}
}

func TestWhichSystemsAreTheSame(t *testing.T) {
	for _, c := range []struct {
		a, b   string
		differ bool
	}{
		{"EPSG:25832", "EPSG:5555", false}, {"EPSG:4326", "EPSG:4979", false}, {zone, `COMPD_CS["both",` + zone + "," + heights + "]", false},
		{"EPSG:25832", "EPSG:25833", true}, {zone, strings.Replace(zone, `meridian",9`, `meridian",15`, 1), true}, {zone, globe, true},
	} {
		a, b := parsed(t, c.a), parsed(t, c.b)
		if (a.Compare(b) == crs.Different) != c.differ || a.Compare(b) != b.Compare(a) {
			t.Errorf("%.30s and %.30s compare as %v", c.a, c.b, a.Compare(b))
		}
	}
}

func TestDistortion(t *testing.T) {
	for text, want := range map[string]bool{
		"EPSG:3857": true, "EPSG:6933": true, strings.Replace(zone, "Transverse_Mercator", "Mercator_1SP", 1): true, zone: false, "EPSG:25832": false, globe: false,
	} {
		if got := parsed(t, text).Distortion(); (got != "") != want {
			t.Errorf("%.40s: got %q", text, got)
		}
	}
}

func TestGradsBecomeDegrees(t *testing.T) {
	s := parsed(t, strings.Replace(globe, `"degree",0.0174532925199433`, `"grad",0.015707963267949`, 1))
	if at := s.InDegrees(geometry.Point{Y: 50}); math.Abs(at.Y-45) > 1e-9 || math.Abs(s.FromDegrees(at).Y-50) > 1e-9 {
		t.Errorf("got %v", at)
	}
}

func TestNestingIsLimited(t *testing.T) {
	deep := strings.Repeat(`COMPD_CS["c",`, crs.MaxDepth) + zone + strings.Repeat("]", crs.MaxDepth)
	if _, err := crs.Parse(deep); err == nil || !strings.Contains(err.Error(), "16") {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{globe, zone, feet, "EPSG:25832"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := crs.Parse(text)
		if err == nil && (s.Compare(&s) == crs.Different || !(s.Unit.Metres >= 0)) {
			t.Errorf("got %+v", s)
		}
	})
}
