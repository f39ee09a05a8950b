package streets

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

func TestThePartsThatServeTheSitesStay(t *testing.T) {
	sites, source := points(100, 10, 200, 10), points(0, 30)
	m := mapOf(t, RulesOf(Latest), sites, line(0, 0, 300, 0), line(-5, 35, 5, 35), line(0, 500, 2000, 500))
	kept := must(m.Keep(t.Context(), sites, source))
	if kept.Dropped != 1 || kept.Lost != 2000 || kept.Whole != 2310 || !slices.Equal(kept.Feeds, []Feed{{0, 30}}) {
		t.Errorf("got %+v", kept)
	}
}

func TestWhichPartsStay(t *testing.T) {
	const short, long, stub = "0,0 100,0; ", "0,500 300,500; ", "-5,1000 5,1000"
	for _, c := range []struct {
		version                     int
		lines, sites, sources, want string
	}{
		{2, short + "100,0 100,50", "0,0", "", "{0 0 150 []}"}, {2, short + "50,0.5 50,50", "0,0", "", "{0 0 149.5 []}"},
		{2, short + long + stub, "0,10 50,10 0,490", "", "{2 310 410 []}"}, {2, long + short + stub, "0,10 50,10 0,490", "", "{2 310 410 []}"},
		{1, short + long + stub, "0,10", "", "{2 110 410 []}"}, {1, long + short + stub, "0,10", "", "{2 110 410 []}"}, {2, short + long + stub, "0,250", "", "{2 110 410 []}"},
		{2, short + long + stub, "0,250.0000001", "", "{2 110 410 []}"}, {2, short + long + stub, "0,249.9999999", "", "{2 310 410 []}"},
		{2, short + long + stub, "0,10", "0,240", "{1 10 410 []}"}, {1, short + long + stub, "0,10 9,10", "0,1000", "{2 400 410 []}"},
		// A source also joins a part if most of its sites lie nearer to that, by more in all than the way there.
		{2, short + long + stub, "0,10 9,10 0,990", "0,1000", "{1 300 410 [{0 1000}]}"}, {2, short + long + stub, "0,10 0,990", "0,1000", "{2 400 410 []}"},
		{2, short + long + stub, "0,510", "0,1000", "{2 400 410 []}"}, {2, short + long + stub, "0,510 0,510", "0,1000", "{1 100 410 [{0 500}]}"},
		{2, short + long + stub, "0,510 0,510 0,750 0,750", "0,1000", "{2 400 410 []}"}, {2, short + long + stub, "0,500", "0,1000", "{2 400 410 []}"},
		{2, short + long + stub + "; 0,-2000 1,-2000", "0,10 9,10", "0,-2000 0,1000", "{1 300 411 [{1 1000}]}"},
		{2, short + long + stub + "; 0,-2000 1,-2000", "0,10 9,10", "0,1000 0,-2000", "{1 300 411 [{0 1000}]}"},
		{2, "0,-90 0,0 0,-50 50,-90; " + stub, strings.Repeat("0,499 ", 500) + "0,499", "0,1000", "{0 0 214.0312 [{0 1000}]}"},
		{2, short + stub, strings.Repeat("0,990 ", 400) + strings.Repeat("0,10 ", 600), "0,1000", "{0 0 110 [{0 1000}]}"},
	} {
		sites, sources := placed(c.sites), placed(c.sources)
		m := mapOf(t, RulesOf(c.version), sites, drawn(c.lines)...)
		kept := must(m.Keep(t.Context(), sites, sources))
		if kept.Whole = rounded(kept.Whole); fmt.Sprint(kept) != c.want {
			t.Errorf("%s with %.40s: got %v, want %s", c.lines, c.sites, kept, c.want)
		}
	}
}

func TestOnlyThePartsThatStayAreJoined(t *testing.T) {
	sites, source := placed("50,10 60,10 70,300"), placed("0,1000")
	m := mapOf(t, RulesOf(Latest), sites, drawn("0,0 100,0; 0,300 50,300; 50.5,300 90,300 90,290 40,290 0,290 0,300; 40,290 40,280 90,290; 40,290 60,270 90,290; -5,1000 5,1000")...)
	must(m.Keep(t.Context(), sites[:2], source))
	joined := must(m.Join(t.Context(), []Joiner{{At: source[0], Feeds: true}, {At: source[0]}, {At: sites[2]}}))
	if got, want := laidOut(m.Contract(joined, nil, 1)), "0,0 70,0 [0] 70; 0 to 0,1000 0; 0 to 0,0 1000; 1 to 0,1000 0; 2 to 70,0 300"; got != want {
		t.Errorf("got %s", got)
	}
}

func TestEachNetworkThatExistsIsNamedOnce(t *testing.T) {
	for lines, want := range map[string]string{
		"0,0 99,0; 5,5 5,5 supply; 10,0 10,50 supply; 10,50 20,50 supply; 15,50.5 15,90 supply; 50,0 50,50 supply": "[2 5]",
		"0,0 99,0; 0,0 0,50 supply; 99,0 99,50 supply":                                                             "[1 2]", "0,0 99,0; 0,0.5 -9,50 supply; 0,-0.7 -9,-50 supply": "[1 2]",
	} {
		if got := fmt.Sprint(mapOf(t, RulesOf(Latest), points(0, 0), drawn(lines)...).Supplies()); got != want {
			t.Errorf("%s: got %s, want %s", lines, got, want)
		}
	}
}

// Its size is part of the rules, since it may decide which parts stay.
func TestTheSampleOfSitesShrinksAsTheStreetsGrow(t *testing.T) {
	for _, c := range [][3]int{{5, 2, 5}, {1000, 2, 200}, {1000, 100_000, 100}, {1000, 1_000_000, 20}} {
		parts := mapOf(t, RulesOf(Latest), points(0, 0), drawn("0,0 9,0; 0,9 9,9")...).components()
		parts.segments = append(parts.segments, make([]segment, c[1]-2)...)
		if sample, _, err := parts.survey(t.Context(), make([]geometry.Point, c[0])); err != nil || len(sample) != c[2] {
			t.Errorf("%v: got %d and %v", c, len(sample), err)
		}
	}
}
