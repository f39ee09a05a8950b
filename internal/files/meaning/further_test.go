package meaning

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
)

// beside reads three sites, and has some rows as the further file "more".
func beside(t *testing.T, text string) (*Reader, *plan.Plan) {
	r := &Reader{Options: Options{Files: Files{"more": sheetOf(rowsOf(text)).Text}}}
	r.Files["more"].Name = "more"
	p, err := r.readRows(t, "id,name,x,y|a,Ash,0,0|b,Birch,100,0|7,Cedar,0,100")
	if err != nil {
		t.Fatal(err)
	}
	return r, p
}

func saidOf(p *plan.Plan, err error) string {
	if err != nil {
		return err.Error()
	}
	return strings.Join(message.Texts(p.Notices), "\n")
}

func TestListsOfLinks(t *testing.T) {
	for use, cases := range map[Use][]reading{
		Required: {
			{"a b|b 7 2.5", "0-1, 1-2 2.5", ""},
			{"a;b;2,5|# a remark|7.0;a", "0-1 2.5, 2-0", ""},
			{"a b 3,5", "0-1 3.5", ""},
			{"a b {'weight': 4, 'colour': 'red'}", "0-1 4", ""},
			{"to,from,remark|Ash,Birch,old", "1-0", ""},
			{"from,to,length|a,b,9", "0-1 9", "replaces the costs of its links"},
			{"from,to", "", "lists no links"},
			{"a b|a x", "", `line 2: it does not fit the instance, which has no vertex "x"`},
			{"left right|a b", "", "if this is a header"},
			{"a b 1 2", "", "needs a header"},
			{"a b dear", "", `"dear"`},
		},
		Forbidden: {{"a b dear river", "0-1", ""}, {"from,to,cost|a,b,9", "0-1", ""}},
	} {
		for _, c := range cases {
			r, p := beside(t, c.text)
			links, err := r.FixedLinks(t.Context(), p.Spec, []string{"more"}, use)
			var words []string
			for _, l := range links {
				words = append(words, strings.TrimSuffix(fmt.Sprint(l.U, "-", l.V, " ", l.Cost), " 0"))
			}
			c.check(t, strings.Join(words, ", "), saidOf(p, err))
		}
	}
}

// statedBy words the role and the maximum that the last of a plan's sources gives each vertex.
func statedBy(p *plan.Plan) string {
	var words []string
	for v, s := range p.Sources[len(p.Sources)-1].Statements {
		if s.Line > 0 {
			words = append(words, fmt.Sprint(p.Labels.ID(v), " ", s.Role, " ", s.Max))
		}
	}
	return strings.Join(words, ", ")
}

func TestTablesOfDegreesGoByAnyName(t *testing.T) {
	for _, c := range []reading{
		{"id,role,ports|7,optional,4|a,source,", "a source 0, 7 optional 4", ""},
		{"name,role|Birch,hub", "b hub 0", ""},
		{"id,ports|x,4", "", `line 2: the instance has no vertex "x"`},
		{"id,ports|a,4|a,5", "", "line 3: this vertex is listed twice"},
		{"id,ports|a,many", "", `"many"`},
		{"id,colour|a,red", "", "found no header row"},
	} {
		r, p := beside(t, c.text)
		r.DegreesFiles = []string{"more"}
		supplied, err := r.LoadDegrees(t.Context(), p)
		if err = cmp.Or(err, r.AddDegrees(p)); err != nil {
			c.check(t, "", err.Error())
			continue
		}
		if c.check(t, statedBy(p), saidOf(p, nil)); supplied[0] != strings.Contains(c.want, "source") {
			t.Errorf("%s: the sources are %v", c.text, supplied)
		}
	}
}

func TestFurtherPlacesJoinTheSitesOrNameSome(t *testing.T) {
	for _, c := range []reading{
		{"id,x,y,ports|p,5,5,3", "p source 3 among 4", ""},
		{"id,ports|b,3", "b source 3 among 3", ""},
		{`WKT|"LINESTRING (0 5, 100 5)"`, "1 line", ""},
		{"id,lat,lon|p,60,24", "", "give both in one coordinate system"},
	} {
		r, p := beside(t, c.text)
		r.SourcesFile = "more"
		err, got := r.AddPlaces(t.Context(), p), ""
		if lines, _ := r.Supplies(p); lines != nil && lines[0].Supplies {
			got = fmt.Sprint(len(lines), " line")
		} else if err == nil {
			got = fmt.Sprint(statedBy(p), " among ", p.Count())
		}
		c.check(t, got, saidOf(p, err))
	}
}

func TestAPlanOfOursIsReadAsADrawing(t *testing.T) {
	feature := func(properties, kind, coordinates string) string {
		return fmt.Sprintf(`{"type": "Feature", "properties": {%s}, "geometry": {"type": %q, "coordinates": %s}}`, properties, kind, coordinates)
	}
	features := []string{
		feature(`"id": "a", "role": "central"`, "Point", "[0, 0]"), feature(`"id": "b", "role": "terminal"`, "Point", "[100, 0]"),
		feature(`"id": "7", "role": "candidate"`, "Point", "[0, 100]"), feature(`"from": "a", "to": "b", "cost": 9, "kind": "leaf"`, "LineString", "[[0, 0], [100, 0]]"),
	}
	r, p := beside(t, `{"type": "FeatureCollection", "crs": null, "features": [`+strings.Join(features, ",")+"]}")
	r.KeepFile = "more"
	d, err := r.ReadKept(t.Context(), p)
	if err != nil || len(d.Marks) != 2 || !d.Marks[0].IsHub || d.Marks[1].IsHub || len(d.Strokes) != 1 {
		t.Fatalf("got %+v and %v", d, err)
	}
	for use, withCost := range map[Use]bool{Checked: true, Started: false} {
		if list := ListOf(d, p.Spec, use); len(list.Pairs) != 1 || list.Pairs[0].V != 1 || list.Pairs[0].HasCost != withCost || list.Faults != nil {
			t.Errorf("got %+v", list)
		}
	}
	r, p = beside(t, "from,to|a,b")
	r.KeepFile = "more"
	if _, err := r.ReadKept(t.Context(), p); !strings.Contains(fmt.Sprint(err), "takes a plan that mdfmst wrote") {
		t.Errorf("got %v", err)
	}
}
