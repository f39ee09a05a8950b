package plan_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// source reads one statement for each vertex: a role's initial, >minimum, <maximum, $cost and ?cost of leaving it out, with commas between.
// A dot is a row that states nothing, and - is no row. A first word may say that it is a list with vertices of its own, or names all hubs.
func source(name, text string) *plan.Source {
	text, lists := strings.CutPrefix(text, "list ")
	text, closed := strings.CutPrefix(text, "all ")
	s := &plan.Source{Lists: lists || name == "table", Closed: closed, Lenient: true}
	s.Origin = func(line int, _ plan.Field) message.Message { return message.New("%s:%d", name, line) }
	for v, field := range strings.Fields(text) {
		statement := plan.Statement{Line: int32(v + 1)}
		for word := range strings.SplitSeq(field, ",") {
			value, _ := strconv.ParseFloat(word[1:], 64)
			switch word[0] {
			case '-':
				statement.Line = 0
			case '>':
				statement.SetMin(int(value))
			case '<':
				statement.SetMax(int(value))
			case '$':
				statement.SetCost(value)
			case '?':
				statement.SetUnserved(value)
			case '.':
			default:
				statement.Role = plan.Role(strings.Index(" SHOCPA", word))
			}
		}
		s.Statements = append(s.Statements, statement)
	}
	return s
}

// merged writes the outcome in the same way.
func merged(flags plan.Flags, table string, later ...string) (outcome, said string) {
	p := &plan.Plan{Spec: &problem.Spec{Vertices: make([]problem.Vertex, len(strings.Fields(table)))}, Sources: []*plan.Source{source("table", table)}}
	for _, text := range later {
		p.Sources = append(p.Sources, source("file", text))
	}
	if err := p.Finish(flags); err != nil {
		return "", err.Error()
	}
	var fields []string
	for _, v := range p.Vertices {
		field := "S"
		if v.IsCentral() {
			field = fmt.Sprintf("%c>%d", "HOCP"[v.Role], v.Min)
		}
		if v.Max != 0 {
			field += fmt.Sprint("<", v.Max)
		}
		if cost := v.HubCost; cost > 0 {
			field += fmt.Sprint("$", cost)
		}
		if v.MayBeUnserved {
			field += fmt.Sprint("?", v.UnservedCost)
		}
		fields = append(fields, field)
	}
	return strings.Join(fields, " "), strings.Join(message.Texts(p.Notices), "\n")
}

func TestStatementsMergeByOneRule(t *testing.T) {
	const gaps = "the maxima have gaps, which are hubs without a limit, first at 1 (file:2); to make them sites, give 0"
	allHubs := func(line int) string {
		return fmt.Sprintf("every row became a hub, since a maximum degree makes one, first at table:%d; "+
			"if that column is something else, such as the ports that a site needs, give --column max_degree=none", line)
	}
	for _, c := range []struct{ table, later, want, said string }{
		{"H,>2,<5 H,<4 S", "- $3 -", "H>2<5 H>1<4$3 S", ""},
		{"H,>2,<5 H S", "<3 - -", "H>2<3 H>1 S", "file:1 overrides the maximum degree of 0: 3, where table:1 has 5"},
		{"H,<5 H S", "<5 - -", "H>1<5 H>1 S", ""},
		{"H,<5 H S", "<-1 - -", "H>1 H>1 S", "file:1 overrides the maximum degree of 0: none, where table:1 has 5"},
		{"H >2 $7", "- - O", "H>1 H>2 O>1$7", ""},
		{"H H S", "- - C", "H>1 H>1 C>1", "file:3 overrides the role of 2: candidate, where table:3 has site"},
		{"H H,<3 C", "- H -", "S H>1<3 S", "file:0 overrides the role of 0, and that of 1 more: site, where table:1 has hub"},
		{">1 >1 -", "- >1 >2", "S H>1 H>2", "file:0 overrides the role of 0: site, where table:1 has hub"},
		{"H C S", "- >3 -", "H>1 C>3 S", ""},
		{"H - -", "- >3 -; - O -", "H>1 O>3 S", ""},
		{">1 - -", "- <3 -", "H>1 H>1<3 S", ""},
		{"H S S", "- <3 -", "H>1 S S", "file:2 gives 1 a maximum degree, but table:2 makes it a site"},
		{"- - -", "<2 - -", "H>1<2 H>1 H>1", ""},
		{"- - -", "<2 <0 <0", "H>1<2 S S", ""},
		{"<3 <3 <3", "O - -", "O>1<3 S S", ""},
		{"<3 <3 -", "O - -", "O>1<3 H>1<3 S", ""},
		{"C,$4 C S", "- - -", "C>1$4 C>1 S", "1 has no hub cost, and is free to open where others are not; give it one, or 0 if that is meant. Its role is from table:2"},
		{"H,>3 S S", "<2 - -", "", "vertex 0: its minimum degree 3 is above its maximum 2; they are from table:1 and from file:1"},
		{"H S S", "<0 - -", "", "file:1: a hub cannot have maximum degree 0; leave it out to keep that of 0"},
		{"- -", "- -", "S S", ""},
		{"- -", "<3 .", "H>1<3 H>1", gaps},
		{"- -", "<3 >2", "H>1<3 H>2", ""},
		{"- -", "<4 <3;H -", "H>1<4 S", ""},
		{"- -", "P <3", "P>0 H>1<3", ""},
		{"- <1", ". H;<3 A", "H>1<3 H>1<1", ""},
		{"- <3 <3", "- - -", "S H>1<3 H>1<3", allHubs(2)},
		{"- <3", "H -", "H>1 S", "file:0 overrides the role of 1: site, where table:2 has hub"},
		{"- <4", "- -", "S H>1<4", allHubs(2)},
		{"- >2,<3", "- .", "S H>2<3", ""},
		{"- ?1.0000001", "<-1 ?1", "H>1 H>1", gaps},
		{"- A", "A -", "H>1 S", "file:0 overrides the role of 1: site, where table:2 has hub"},
		{"- C", "- <3", "S C>1<3", ""},
		{"- P", "- S,<0", "S S", "file:2 overrides the role of 1: site, where table:2 has source"},
		{"- S", "<3 -", "H>1<3 S", ""},
		{". -", "<3 -", "H>1<3 H>1", ""},
		{"<-1 -", "", "S S", ""},
		{"<-1 <1", "- .", "S H>1<1", ""},
		{"<0 <1", "A .", "H>1 S", "file:1 overrides the role of 0, and that of 1 more: hub, where table:1 has site"},
		{"<0 >0", "<4 -;H .", "H>1<4 S", "file:1 overrides the role of 0: hub, where table:1 has site"},
		{"<1 -", "", "H>1<1 S", ""},
		{"<1 -", "- -", "H>1<1 S", allHubs(1)},
		{"<1 -", "H -", "H>1<1 S", ""},
		{"<1 -", "list - H", "H>1<1 H>1", allHubs(1)},
		{"<1 <1", "- .", "H>1<1 H>1<1", ""},
		{"<1 <3", "A <0", "H>1<1 S", ""},
		{"<3 -", ">2 -", "H>2<3 S", allHubs(1)},
		{"<3 <-1", "A H;P <3", "P>0<3 H>1<3", "file:1 overrides the role of 0: source, where file:1 has hub\nfile:2 overrides the maximum degree of 1: 3, where table:2 has none"},
		{"<3 <1", "H >0", "H>1<3 S", ""},
		{"<3 <1", "all - -", "S S", ""},
		{"<3 <4 -", "<-1 <3 <1", "H>1 H>1<3 H>1<1", "file:1 overrides the maximum degree of 0, and that of 1 more: none, where table:1 has 3\n" + allHubs(1)},
		{"<3 <4", "", "H>1<3 H>1<4", ""},
		{"<3 <4", "S H", "S H>1<4", ""},
		{"<3 O", "O C", "O>1<3 C>1", "file:2 overrides the role of 1: candidate, where table:2 has optional"},
		{"<3 S,<3", "- <3;<1 O", "H>1<1 O>1<3", "file:2 overrides the role of 1: optional, where table:2 has site\nfile:1 overrides the maximum degree of 0: 1, where table:1 has 3"},
		{"<4 -", "<3 -", "H>1<3 S", "file:1 overrides the maximum degree of 0: 3, where table:1 has 4\n" + allHubs(1)},
		{">2 H", "- >2", "S H>2", "file:0 overrides the role of 0: site, where table:1 has hub"},
		{"?1.0000001 S", "?1 -", "S?1 S", "file:1 overrides the unserved cost of 0: 1, where table:1 has 1.0000001"},
		{"C -", "- >2;P -", "P>0 H>2", "file:0 overrides the role of 0: site, where table:1 has candidate"},
		{"C O,$1", "", "C>1 O>1$1", "0 has no hub cost, and is free to open where others are not; give it one, or 0 if that is meant. Its role is from table:1"},
		{"C P", "A <0", "C>1 P>0", ""},
		{"H,$1 -", "$1.0000001 -", "H>1$1.0000001 S", "file:1 overrides the hub cost of 0: 1.0000001, where table:1 has 1"},
		{"O $1", "", "O>1 S", ""},
		{"P -", "- <3;H S", "H>1 S", "file:1 overrides the role of 0: hub, where table:1 has source"},
		{"P -", "- S,<3", "P>0 S", ""},
		{"S -", "<3 <4", "S H>1<4", ""},
		{"S -", "list <3 S", "S S", ""},
		{"S A", "<1 S", "S S", "file:2 overrides the role of 1: site, where table:2 has hub"},
		{"S H", "- >0", "S S", "file:2 overrides the role of 1: site, where table:2 has hub"},
		{"S S", "<4 -;list . H", "S H>1", "file:1 gives 0 a maximum degree, but table:1 makes it a site\nfile:2 overrides the role of 1: hub, where table:2 has site"},
		{"S,<3 -", ">2 A", "H>2<3 H>1", "file:1 overrides the role of 0: hub, where table:1 has site"},
	} {
		if got, said := merged(plan.Flags{}, c.table, strings.FieldsFunc(c.later, func(r rune) bool { return r == ';' })...); got != c.want || said != c.said {
			t.Errorf("%s and %s give %q with %q, want %q", c.table, c.later, got, said, c.want)
		}
	}
}

func TestFlagsComeLast(t *testing.T) {
	for _, c := range []struct {
		flags             plan.Flags
		table, want, said string
	}{
		{plan.Flags{MaxDegree: 3}, "- - -", "H>1<3 H>1<3 H>1<3", ""},
		{plan.Flags{ChooseHubs: true, MinDegree: 2}, "H C S", "O>2 C>2 S", ""},
		{plan.Flags{HubCost: new(2.0)}, "H,$1 S,$5", "H>1$2 S", "--hub-cost overrides the hub cost of 0: 2, where table:1 has 1"},
		{plan.Flags{Centrals: 1}, "O H", "O>1 S", "--centrals overrides the role of 1: site, where table:2 has hub"},
		{plan.Flags{Centrals: 2}, "- -", "", "hub 0 has no minimum degree: give one with --min-degree D"},
	} {
		if got, said := merged(c.flags, c.table); got != c.want || said != c.said {
			t.Errorf("%+v on %s gives %q with %q, want %q", c.flags, c.table, got, said, c.want)
		}
	}
}

func TestAFileStatesWhatItsVerticesHave(t *testing.T) {
	unset := problem.Vertex{Min: problem.UnsetDegree}
	for _, c := range []struct {
		format   string
		vertices []problem.Vertex
		want     string
	}{
		{"tsplib", []problem.Vertex{unset, unset, {}}, "hub 0 has no minimum degree: give one with --min-degree D"},
		{"dcmst", []problem.Vertex{unset, unset, {}}, "[1 1 0]"},
		{"tsplib", []problem.Vertex{unset, unset, {Max: 1}}, "[1 1 0]"},
		{"tsplib", []problem.Vertex{{Min: 2}, {Role: problem.Optional}}, "[2 0]"},
	} {
		p := plan.New(&problem.Spec{Format: c.format, Vertices: c.vertices}, message.File("file"))
		var minima []int
		got := fmt.Sprint(p.Finish(plan.Flags{}))
		for _, v := range p.Vertices {
			minima = append(minima, v.Min)
		}
		if got != c.want && fmt.Sprint(minima) != c.want {
			t.Errorf("%+v: got %s and %v", c, got, minima)
		}
	}
}

func TestALimitLeavesASourceWhatItIs(t *testing.T) {
	p := &plan.Plan{Spec: &problem.Spec{Vertices: make([]problem.Vertex, 2)}, Sources: []*plan.Source{source("table", "P H"), source("file", "<3 -")}}
	if got := fmt.Sprint(p.Supplied()); got != "[true false]" {
		t.Errorf("got %s", got)
	}
	p.Sources = slices.Repeat(p.Sources, 1<<14)
	if err := p.Finish(plan.Flags{}); fmt.Sprint(err) != "32768 files of degrees are too many" {
		t.Errorf("got %v", err)
	}
}

func TestATableOfNodesGivesAllButTheUnitOfTheCosts(t *testing.T) {
	spec := func(r problem.Reading) *problem.Spec {
		return &problem.Spec{Vertices: make([]problem.Vertex, 1), Reading: r}
	}
	p, nodes := &plan.Plan{Spec: spec(problem.Reading{Unit: measure.Metre, Money: true})}, &plan.Plan{Spec: spec(problem.Reading{Mapped: true})}
	nodes.Metric = geometry.GreatCircle
	nodes.Notef("a doubt")
	testkit.Check(t, p.Describe(nodes))
	if r := p.Reading; r.Unit != measure.Metre || !r.Money || !r.Mapped || p.Metric != nodes.Metric || len(p.Notices) != 1 {
		t.Errorf("got %+v", p.Spec)
	}
}

func TestSystemsThatAreNearlyTheSame(t *testing.T) {
	p := &plan.Plan{Spec: &problem.Spec{Reading: problem.Reading{System: crs.System{Name: "grid"}}, Metric: geometry.Exact}}
	p.Points = []geometry.Point{{X: 24.94121, Y: 60.17133}, {X: 24.94554, Y: 60.17357}, {X: 24.95113, Y: 60.16871}}
	testkit.Check(t, p.SettleTerms(plan.Flags{}, measure.Amount{}))
	if err := p.Adopt(crs.System{Name: "grid", Degrees: true}, false); !strings.Contains(fmt.Sprint(err), "though both are called grid") {
		t.Errorf("got %v", err)
	}
	testkit.Check(t, p.Adopt(crs.System{Name: "EPSG:3067", ID: crs.ID{Authority: "EPSG", Code: 3067}}, false))
	if got := fmt.Sprint(message.Texts(p.Notices)); got != "[took the coordinate systems grid and EPSG:3067 for the same]" {
		t.Errorf("got %s", got)
	}
}
