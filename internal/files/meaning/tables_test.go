package meaning

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
)

// rowsOf takes a bar for the end of a line.
func rowsOf(text string) string { return strings.ReplaceAll(text, "|", "\n") + "\n" }

func (r *Reader) readRows(t *testing.T, text string) (*plan.Plan, error) {
	return r.Read(t.Context(), r.Layout(sheetOf(rowsOf(text)), true))
}

// contentOf words the positions of a plan, or else its links.
func contentOf(p *plan.Plan) string {
	var words []string
	for v, at := range p.Points {
		words = append(words, fmt.Sprintf("%s %.10g %.10g", p.Labels.ID(v), at.X, at.Y))
	}
	edges := p.Edges
	for v := 0; v < p.Count() && p.Pair != nil; v++ {
		for u := range v {
			edges = append(edges, graph.Edge{U: int32(u), V: int32(v), Cost: p.Pair(u, v)})
		}
	}
	for _, e := range edges {
		u, v := p.Labels.ID(int(e.U)), p.Labels.ID(int(e.V))
		words = append(words, fmt.Sprint(min(u, v), "-", max(u, v), " ", e.Cost))
	}
	slices.Sort(words)
	return strings.Join(words, ", ")
}

// reading is a table with what it holds, and a part of what is said of it. If that is empty, nothing may be said.
type reading struct{ text, want, said string }

func (c reading) check(t *testing.T, got, said string) {
	t.Helper()
	if got != c.want || !strings.Contains(said, c.said) || c.said == "" && said != "" {
		t.Errorf("%s gives %q with %q, want %q with %q", c.text, got, said, c.want, c.said)
	}
}

func checkReadings(t *testing.T, cases []reading) {
	t.Helper()
	for _, c := range cases {
		if p, err := new(Reader).readRows(t, c.text); err != nil {
			c.check(t, "", err.Error())
		} else {
			c.check(t, contentOf(p), strings.Join(message.Texts(p.Notices), "\n"))
		}
	}
}

// On the globe the latitude comes first.
func TestPositionsInEveryNotation(t *testing.T) {
	checkReadings(t, []reading{
		{"id;easting;northing|a;1,5;2|b;3;4,25", "a 1.5 2, b 3 4.25", ""},
		{"id,lon,lat|a,24.5,60.25|b,-3,-10", "a 60.25 24.5, b -10 -3", ""},
		{"id,lat,lon|a,60.25 N,24.5 E|b,10 S,3 W", "a 60.25 24.5, b -10 -3", ""},
		{`id;lat;lon|a;60°15'00"N;24°30'E|b;10°S;3°W`, "a 60.25 24.5, b -10 -3", ""},
		{"id,lat,lat_min,lon,lon_min|a,60,15,24,30|b,-10,30,3,0", "a 60.25 24.5, b -10.5 3", ""},
		{`id,WKT|a,POINT (500 600)|b,"POLYGON ((0 0, 400 0, 400 200, 0 200, 0 0))"`, "a 500 600, b 200 100", ""},
		{"id,WKT|a,POINT (24.5 60.25)|b,POINT (25 61)", "a 60.25 24.5, b 61 25", "longitudes and latitudes"},
		{"id,lat,lon|a,60,24|b,95,24", "", "line 3"},
		{"id,x,y|a,1,2|b,,4", "", "line 3"},
		{"id,x,y|a,1,2|b,three,4", "", `"three"`},
		{"id,x,y|a,1,2|a,3,4", "", "repeated"},
	})
}

func TestWhatIsValidAndProbablyNotMeant(t *testing.T) {
	const near = "id,x,y|a,101,100|b,102,103|c,104,101|d,103,105|e,105,104|"
	const read = "a 101 100, b 102 103, c 104 101, d 103 105, e 105 104"
	checkReadings(t, []reading{
		{near + "f,106,102", read + ", f 106 102", ""},
		{near + "f,1060,102", read + ", f 1060 102", "f (line 7) lies far from all others"},
		{near + "f,0,0", read + ", f 0 0", "often stands for a missing position"},
		{near + "Total,515,513", read, "line 7"},
		{"x,y|1,2|2,1|3,3|2,2|8,8", "1 1 2, 2 2 1, 3 3 3, 4 2 2, 5 8 8", "is the sum of the others"},
		{"id,x,y|a,1,2|b,1,2", "a 1 2, b 1 2", "share one position"},
		{"id,x,y,z|a,1,2,3|b,4,5,6", "a 1 2, b 4 5", "--column z=z"},
		{"id,x,y|Bern,1,2|bern,4,5", "Bern 1 2, bern 4 5", `"bern"`},
	})
}

func TestTablesOfLinks(t *testing.T) {
	checkReadings(t, []reading{
		{"from,to,cost|a,b,4|b,c,0.5", "a-b 4, b-c 0.5", ""},
		{"source;target;price|a;b;4,50 €|b;c;1 €", "a-b 4.5, b-c 1", ""},
		{"from,to,weight,price|a,b,4,7", "a-b 4", `ignored "price"`},
		{"from,to,cost|a,b,5|b,a,4", "a-b 4", "cheaper"},
		{"source,target,cost,reverse_cost|a,b,-1,3|b,c,-1,-1|c,a,2,2", "a-b 3, a-c 2", "reverse_cost"},
		{"from,to,cost|a,b,-1|b,c,2", "a-b -1, b-c 2", "if it stands for no link"},
		{"from,to,cost,x,y|a,b,4,1,2|b,c,5,3,4", "a-b 4, b-c 5", ""},
		{"from,to,x,y|a,b,1,2", "", "there is no cost column"},
		{"from,to,cost|a,b,4|b,c,", "", "line 3"},
		{"from,to,cost|a,b,4 €|b,c,5 $", "", "line 3"},
	})
}

func TestMatricesOfEveryShape(t *testing.T) {
	const square = "a-b 1, a-c 2, b-c 3"
	checkReadings(t, []reading{
		{",a,b,c|a,0,1,2|b,1,0,3|c,2,3,0", square, ""},
		{",c,a,b|a,2,0,1|b,3,1,0|c,0,2,3", square, ""},
		{",a,b,c|a,,1,2|b,,,3|c,,,", square, ""},
		{",b,c,d|a,1,2,4|b,,3,5|c,,,6", "a-b 1, a-c 2, a-d 4, b-c 3, b-d 5, c-d 6", ""},
		{",a,b,c|a,0,1,NA|b,1,0,3|c,NA,3,0", "a-b 1, b-c 3", ""},
		{"site/hub,p,q|a,1,2|b,3,4|c,5,6", "a-p 1, a-q 2, b-p 3, b-q 4, c-p 5, c-q 6", "no two of them can be linked"},
		{",a,b,c|a,0,1,2|b,9,0,3|c,2,3,0", "", "symmetric"},
		{",a,b,c|a,0,1,2|b,1,0,3", "", "cut off"},
		{",a,b,c,d|a,0,1,2,4|x,1,0,3,5|c,2,3,0,6|d,4,5,6,0", "", "misspelt"},
	})
}
