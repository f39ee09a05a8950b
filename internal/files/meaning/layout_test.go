package meaning

import (
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
)

func sheetOf(text string) *table.Sheet {
	return &table.Sheet{Text: &textfile.Text{Name: "f", Data: []byte(text)}}
}

func TestALayoutIsDecidedOnce(t *testing.T) {
	for text, want := range map[string]string{
		"id,x,y\na,1,2\n":                     "table",
		"A title\n\nfrom;to;cost\na;b;1\n":    "table",
		"id x y\na 1 2\n":                     "spaced",
		",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n": "matrix",
		"site/hub,p,q\na,1,2\nb,3,4\nc,5,6\n": "matrix",
		"some,words\n1,2\n":                   "none",
	} {
		r, sheet, got := new(Reader), sheetOf(text), "none"
		l := r.Layout(sheet, true)
		switch {
		case l.matrix != nil:
			got = "matrix"
		case l.Sure():
			got = "table"
		case l.Found():
			got = "spaced"
		}
		if got != want || r.Layout(sheet, true) != l {
			t.Errorf("%q is a %s, want %s", text, got, want)
		}
	}
}

func TestATableStatesWhatItsCellsSay(t *testing.T) {
	r := new(Reader)
	p, err := r.Read(t.Context(), r.Layout(sheetOf("id,x,y,role,ports,hub_cost\na,0,0,hub,4,\nb,1,0,,,7\nc,2,0,candidate,inf,n/a\n"), true))
	if err != nil {
		t.Fatal(err)
	}
	want := []plan.Statement{{Line: 2, Role: plan.Hub}, {Line: 3, Role: plan.Site}, {Line: 4, Role: plan.Candidate}}
	want[0].SetMax(4)
	want[1].SetCost(7)
	want[2].SetMax(plan.NoLimit)
	if got := p.Sources[0].Statements; !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestIgnoredColumnsThatLookLikeSomething(t *testing.T) {
	for title, want := range map[string]string{
		"capex": "hub_cost=capex", "Pole cost (EUR)": "'hub_cost=Pole cost (EUR)'", "setup_cost": "hub_cost=setup_cost",
		"capacity": "max_degree=capacity", "cost_per_m": "", "height": "",
	} {
		r := new(Reader)
		if _, err := r.Read(t.Context(), r.Layout(sheetOf("id,x,y,"+title+"\na,0,0,4\nb,1,0,\n"), true)); err != nil {
			t.Fatal(err)
		}
		if said := message.Join(r.Hints(), "").String(); !strings.Contains(said, want) || want == "" && said != "" {
			t.Errorf("%s: got %q", title, said)
		}
		r.Flags = plan.Flags{MaxDegree: 3, HubCost: new(1.0)}
		if hints := r.Hints(); hints != nil {
			t.Errorf("%s: beside the flags, got %q", title, hints)
		}
	}
}

func TestHeadersNameUnits(t *testing.T) {
	for title, want := range map[string]measure.Unit{"x_m": measure.Metre, "Length (km)": measure.Kilometre, "lenFt": measure.Foot, "minimum": {}, "eur_per_km": {}} {
		if unit, money := newHeading(title).unit(); unit != want || money != (title == "eur_per_km") {
			t.Errorf("%s: %v, %v", title, unit, money)
		}
	}
}
