package meaning

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const taggedStreets = `WKT,highway,railway,bridge,rate
"LINESTRING (0 0, 1000 0)",primary,,,7
"LINESTRING (0 0, 0 1000)",path,,yes,
"LINESTRING (0 0, 1000 1000)",,rail,no,
"POLYGON ((0 0, 9 0, 9 9, 0 0))",service,,,2.5
POINT (5 5),crossing,,,
`

// streetsUnder lists the level and the price of each street.
func streetsUnder(t *testing.T, o Options) (streets, said string) {
	o.StreetsFile = filepath.Join(t.TempDir(), "s.csv")
	if err := os.WriteFile(o.StreetsFile, []byte(taggedStreets), 0o600); err != nil {
		t.Fatal(err)
	}
	o.Files = Files{}
	p := &plan.Plan{Spec: &problem.Spec{Metric: geometry.Exact, Points: make([]geometry.Point, 1)}}
	lines, err := (&Reader{Options: o}).ReadStreets(t.Context(), p)
	if err != nil {
		return "", err.Error()
	}
	var words []string
	for _, l := range lines {
		words = append(words, fmt.Sprintf("%d:%v", l.Level, l.Stated.Value))
	}
	return strings.Join(words, " "), strings.Join(message.Texts(p.Notices), "\n")
}

func TestColumnsSayWhatAStreetIsAndCosts(t *testing.T) {
	byColumn := PriceRule{Selector: Selector{Column: "rate"}}
	dear := PriceRule{Selector: Selector{Column: "highway", Values: []string{"primary", "path"}}, Price: measure.Amount{Value: 30}}
	for _, c := range []struct {
		options    Options
		want, said string
	}{
		{Options{}, "0:0 1:0 0:0 0:0", "give --skip-streets railway"},
		{Options{Laying: plan.Laying{StreetRules: 1}}, "0:0 1:0 0:0", "2 features with other geometries"},
		{Options{SkipStreets: []Selector{{Column: "railway"}, dear.Selector}}, "0:0", "1 feature with other geometries"},
		{Options{SkipStreets: []Selector{{Column: "highway", Values: []string{"road"}}}}, "0:0 1:0 0:0 0:0", `matches no street`},
		{Options{SkipStreets: []Selector{{Column: "river"}}}, "", `there is no column "river"`},
		{Options{StreetPrices: []PriceRule{byColumn, dear}}, "0:30 1:30 0:0 0:2.5", ""},
		{Options{StreetPrices: []PriceRule{dear, byColumn}}, "0:7 1:30 0:0 0:2.5", ""},
		{Options{StreetPrices: []PriceRule{{Selector: Selector{Column: "highway"}}}}, "", "line 2: highway"},
	} {
		if got, said := streetsUnder(t, c.options); got != c.want || !strings.Contains(said, c.said) {
			t.Errorf("got %q with %q, want %q with %q", got, said, c.want, c.said)
		}
	}
}
