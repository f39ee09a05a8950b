package plan_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// source reads one statement for each vertex: a role's initial, >minimum, <maximum and $cost, with commas between, or - for nothing.
func source(name, text string) *plan.Source {
	s := &plan.Source{Lists: name == "table", Lenient: true, Origin: func(line int, _ plan.Field) message.Message { return message.New("%s:%d", name, line) }}
	for v, field := range strings.Fields(text) {
		statement := plan.Statement{Line: int32(v + 1)}
		for word := range strings.SplitSeq(field, ",") {
			value, _ := strconv.Atoi(word[1:])
			switch word[0] {
			case '-':
				statement.Line = 0
			case '>':
				statement.SetMin(value)
			case '<':
				statement.SetMax(value)
			case '$':
				statement.SetCost(float64(value))
			default:
				statement.Role = plan.Role(strings.Index("?SHOCP", word))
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
		if v.Max > 0 {
			field += fmt.Sprint("<", v.Max)
		}
		if cost := v.HubCost; cost > 0 {
			field += fmt.Sprint("$", cost)
		}
		fields = append(fields, field)
	}
	return strings.Join(fields, " "), strings.Join(message.Texts(p.Notices), "\n")
}

func TestStatementsMergeByOneRule(t *testing.T) {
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
	} {
		if got, said := merged(plan.Flags{}, c.table, strings.Split(c.later, ";")...); got != c.want || said != c.said {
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
