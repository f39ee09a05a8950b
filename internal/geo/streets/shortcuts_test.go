package streets

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

func TestAGapThatMakesADetourIsFound(t *testing.T) {
	sites, source := points(100, 100), points(0, 0)
	m := mapOf(t, RulesOf(Latest), sites, line(0, 0, 500, 0, 500, 100, 100, 100), line(100, 1.5, 100, 100))
	must(m.Keep(t.Context(), sites, source))
	if found := must(m.Shortcuts(t.Context(), sites, source)); len(found) != 1 || found[0].Gap != 1.5 || found[0].At != points(100, 1.5)[0] {
		t.Errorf("got %+v", found)
	}
}

func TestOnlyPlainShortcutsAreNamed(t *testing.T) {
	// A ring with a rung, which makes the way from 0,0 to its top 2 × width shorter.
	ring := func(start, width float64, rung string) string {
		return fmt.Sprintf("%v,0 %v,0 %[2]v,100 100,100; %s 100,100", -start, 100+width, rung)
	}
	joining, wide := RulesOf(Latest), RulesOf(Latest)
	joining.JoinCrossings, wide.Snap = true, 5
	for _, c := range []struct {
		Rules
		lines, sites, sources, want string
	}{
		{RulesOf(Latest), ring(0, 51, "100,4"), "50,0 100,100", "0,0", "100,4 4 1"}, {RulesOf(Latest), ring(0, 50, "100,4"), "100,100", "0,0", ""},
		{RulesOf(Latest), ring(0, 400, "100,6"), "100,100", "0,0", ""}, {wide, ring(0, 400, "100,4"), "100,100", "0,0", ""},
		{RulesOf(Latest), ring(400, 100, "100,4"), "100,100", "-400,0", "100,4 4 0"}, {RulesOf(Latest), ring(401, 100, "100,4"), "100,100", "-401,0", ""},
		{RulesOf(Latest), ring(0, 400, "100,4"), "0,0 300,100 100,100 200,100", "", "100,4 4 2"}, {RulesOf(Latest), ring(0, 400, "100,4"), "", "0,0", ""},
		{RulesOf(Latest), ring(0, 400, "100,-30"), "100,100", "0,0", "100,0 0 0"}, {RulesOf(Latest), ring(0, 400, "100,-3"), "100,100", "0,0", "100,0 0 0"},
		{joining, ring(0, 400, "100,-30"), "100,100", "0,0", ""}, {RulesOf(Latest), ring(0, 400, "^1 100,-30"), "100,100", "0,0", ""},
		{RulesOf(Latest), "noded " + ring(0, 400, "noded 100,-30"), "100,100", "0,0", ""}, {RulesOf(Latest), ring(0, 400, "noded 100,-30"), "100,100", "0,0", "100,0 0 0"},
		{RulesOf(Latest), "noded " + ring(0, 400, "100,-30"), "100,100", "0,0", "100,0 0 0"},
		{RulesOf(Latest), ring(0, 400, "90,50 100,4; 100,4"), "100,100", "0,0", ""},
		// Of two gaps on the way the one that saves more is named, and a part that is cut off counts too.
		{RulesOf(Latest), ring(0, 400, "100,4") + "; 100,100 80,100 80,200 100,200; 100,103 100,200", "100,200", "0,0", "100,4 4 0"},
		{RulesOf(Latest), ring(0, 20, "100,4") + "; 100,100 -400,100 -400,200 100,200; 100,103 100,200", "100,200", "0,0", "100,103 3 0"},
		{RulesOf(Latest), "0,0 200,0; 100,4 100,100; 100,103 100,200", "100,200", "0,0", "100,4 4 0"},
	} {
		for _, u := range units {
			lines, got := u.drawn(c.lines), []string{}
			for _, s := range must(must(New(t.Context(), u.Plane, lines, c.Rules)).Shortcuts(t.Context(), u.placed(c.sites), u.placed(c.sources))) {
				got = append(got, fmt.Sprint(worded(geometry.Point{X: s.At.X * u.Metres, Y: s.At.Y * u.Metres}), " ", rounded(s.Gap), s.Site))
			}
			if strings.Join(got, "; ") != c.want {
				t.Errorf("%s: got %q, want %q", c.lines, got, c.want)
			}
		}
	}
}
