package table

import (
	"slices"
	"testing"
)

func TestNumbersAreShownAsTheirFormatsSay(t *testing.T) {
	for code, want := range map[string]Detail{
		"General": {Kind: Number}, "0000": {Kind: Number, Shown: "0012"}, `"S-"000`: {Kind: Number, Shown: "S-012"}, `00\-00`: {Kind: Number, Shown: "00-12"},
		"0.00;[Red]-0.00": {Kind: Number, Shown: "12.00"}, `#,##0 "days"`: {Kind: Number}, `[$€-407] 0.00E+00`: {Kind: Number},
		"[$-409]d-mmm": {Kind: Date, Shown: "1900-01-11"}, `[h]"°"mm`: {Kind: Time}, "h:mm AM/PM": {Kind: Time},
	} {
		if text, got := parseFormat(code).cell("12", false); text != "12" || got != want {
			t.Errorf("%s: got %s and %+v, want %+v", code, text, got, want)
		}
	}
	for stored, want := range map[string]string{
		"2.9999999999999996": "3", "1.1000000000000001": "1.1", "2305843009213694001": "2305843009213694001", "60.123456789012345": "60.123456789012344",
	} {
		if got, _ := (numberFormat{}).cell(stored, false); got != want {
			t.Errorf("%s: got %s, want %s", stored, got, want)
		}
	}
}

func TestQuotesAndDittos(t *testing.T) {
	for _, dittos := range []bool{false, true} {
		c := Split("a, \"b,\"\"c\"\"\" ,\"\n1,\"\n", ',')
		c.Dittos = dittos
		want := []string{"a", `b,"c"`, map[bool]string{true: Ditto, false: "1,"}[dittos]}
		if r, err := c.Next(); err != nil || !slices.Equal(r.Cells, want) {
			t.Errorf("got %q, %v; want %q", r.Cells, err, want)
		}
	}
}
