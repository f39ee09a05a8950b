package measure_test

import (
	"testing"

	"github.com/mdfmst/mdfmst/internal/measure"
)

func TestAmountsConvert(t *testing.T) {
	for text, metres := range map[string]float64{"40m": 40, "0.5km": 500, "130ft": 39.624, "1e3 M": 1000, "2 miles": 3218.688, "7": 7} {
		if length, err := measure.ParseLength(text); err != nil || length.LengthIn(measure.Metre) != metres {
			t.Errorf("%s: %v, %v", text, length, err)
		}
	}
	if price, err := measure.ParsePrice("4/m"); err != nil || price.PriceIn(measure.Kilometre) != 4000 || price.PriceIn(measure.Foot) != 1.2192 {
		t.Errorf("got %v, %v", price, err)
	}
	for _, text := range []string{"40 furlongs", "m", "4/", "4/s", "1,5km"} {
		_, errLength := measure.ParseLength(text)
		_, errPrice := measure.ParsePrice(text)
		if errLength == nil || errPrice == nil {
			t.Errorf("%q was taken", text)
		}
	}
}

func TestSystemsAreKnownByAnyOfTheirNames(t *testing.T) {
	for text, want := range map[string]measure.System{
		"urn:ogc:def:crs:OGC:1.3:CRS84":   measure.WGS84,
		"urn:ogc:def:crs:EPSG::4277":      {Name: "EPSG:4277", Code: 4277, Degrees: true},
		"epsg:3566":                       {Name: "EPSG:3566", Code: 3566, Unit: measure.SurveyFoot},
		"EPSG:2222":                       {Name: "EPSG:2222", Code: 2222, Unit: measure.Foot},
		"EPSG:900913":                     {Name: "EPSG:900913", Code: 900913, Unit: measure.Metre},
		"+proj=utm +zone=33 +units=us-ft": {Name: "+proj=utm +zone=33 +units=us-ft", Unit: measure.SurveyFoot},
		"here":                            {Name: "here"},

		`GEOGCS["GCS_WGS_1984",UNIT["Degree",0.01745]]`:                                   {Name: "GCS_WGS_1984", Degrees: true},
		`PROJCS["Mine",GEOGCS["g",UNIT["d",0.017],AUTHORITY["EPSG","4326"]],UNIT["M",1]]`: {Name: "Mine", Unit: measure.Metre},
		`PROJCS["UTM",GEOGCS["g"],UNIT["metre",1],AUTHORITY["EPSG","25832"]]`:             {Name: "EPSG:25832", Code: 25832, Unit: measure.Metre},
	} {
		if got := measure.ParseSystem(text); got != want {
			t.Errorf("%s: got %#v", text, got)
		}
	}
}

func TestOnlyWhatDiffersConflicts(t *testing.T) {
	zone := measure.Coded(32736)
	for other, want := range map[measure.System]bool{
		zone: false, {}: false, measure.Coded(32737): true, {Degrees: true}: true, {Unit: measure.Foot}: true, {Unit: measure.Metre}: false,
	} {
		if zone.Conflicts(other) != want || other.Conflicts(zone) != want {
			t.Errorf("%v: want %v", other, want)
		}
	}
}
