package problem_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func TestWhatEachRoleMayBe(t *testing.T) {
	n := sketched(t, "s h,H o,O c,C p,P j,J t,T0 f,C,<1 u,?1", "hs:1")
	for question, c := range map[string]struct {
		test func(*problem.Vertex) bool
		want string
	}{
		"central": {(*problem.Vertex).IsCentral, "hocpjtf_"}, "always a hub": {(*problem.Vertex).MustBeHub, "hp_"}, "a site": {(*problem.Vertex).MayBeSite, "sou"},
		"absent": {(*problem.Vertex).MayBeAbsent, "cjtf"}, "a hub": {(*problem.Vertex).MayBeHub, "hocpjt_"}, "invented": {(*problem.Vertex).IsInvented, "jt"},
		"open": {(*problem.Vertex).IsOpen, "ocjtf"},
	} {
		got := ""
		for _, v := range n.Internal {
			if c.test(&n.Vertices[v]) {
				got += nameOf(n, v)
			}
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", question, got, c.want)
		}
	}
	if narrow := sketched(t, "s c,C,<2", "cs:1"); !narrow.Vertices[0].MayBeHub() {
		t.Error("two ports are too few to open a hub")
	}
	census := n.Census()
	wantText(t, fmt.Sprint(census, census.Centrals(), census.Vertices(), n.Listed()), "{1 1 1 2 2 1} 6 8 9")
	twin, found := n.Twin(0)
	wantText(t, fmt.Sprint(twin, found), "6 true")
}

func TestEachFaultOfAVertexIsNamed(t *testing.T) {
	for vertices, want := range map[string]string{
		"a,H,>1e9,<1e9 b": "", "a,H,>1000000001 b": "minimum degree 1000000001 is not between", "a,H,>-2 b": "minimum degree -2 is not between",
		"a,H,<1000000001 b": "maximum degree 1000000001 is not between", "a,H,<-1 b": "maximum degree -1 is not between", "a,H,>3,<2 b": "3 is above its maximum 2",
		"a,H b,J,>2": "a junction must be", "a,H b,J,<2": "a junction must be", "a,H b,J,$2": "a junction must be",
		"a,H b,O,?1,>3,<2": "above its maximum", "a,H,?1 b": "only a site can be left out", "a,H b,?-1": "the cost of leaving it out must be zero or more", "a,H,$-1 b": "the hub cost of a must be zero or more",
		"a,C b,C": "nothing to connect", "a,H b,T0": "a is no site", "a b,T0 c,T0": "or has two twins", "a,O b,?1": "give it a source",
	} {
		if _, err := problem.New(sketch(vertices, "ab:1")); (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", vertices, err, want)
		}
	}
	stale := sketch("a,H b,$5,<3", "ab:1")
	stale.Vertices[1].UnservedCost = -1
	if n := testkit.Network(t, stale); n.Vertices[1] != (problem.Vertex{}) || n.HasMaxima() || n.HubCosts(nil) != nil {
		t.Errorf("a site keeps %+v", n.Vertices[1])
	}
	n := sketched(t, "a,H,$2,<4 b,H c,C,$3 d", "ab:1")
	wantText(t, fmt.Sprint(n.HubCosts(nil), n.HubCosts([]bool{true, true, false}), n.DearestHub, n.HasMaxima()), "[2 3] [2] 3 true")
}

func TestSourcesAreChainedByLinksThatNoOneSees(t *testing.T) {
	s := sketch("p,P h,H q,P r,P s", "pq:7 !pr:5 -qr !ph:2 !hs:1 -rs:4")
	s.Notices = append(make([]message.Message, 0, 9), message.New("earlier"))
	n := testkit.Network(t, s)
	wantText(t, worded(n, n.Required), "hp:2 hs:1 pq qr")
	wantText(t, worded(n, n.StatedRequired()), "hp:2 hs:1")
	wantText(t, message.Texts(n.Notices), "[earlier left out the required links between sources, first p–r, since both ends are supplied already]")
	wantText(t, fmt.Sprint(len(s.Required), len(s.Forbidden), s.Notices[:2][1] == nil, len(n.Forbidden), n.ShownEdgeCount()), "3 2 true 1 3")
	wantText(t, worded(n, n.Visible(edgesOf(n, "pq qr pr:5 hp:2 hs:1"))), "hp:2 hs:1 pr:5")
	for visible, want := range map[string]string{"hp:2 hs:1": "hp:2 hs:1 pq qr", "pq hs:1": "hs:1 pq qr", "pq:7 pr": "pq pq:7 pr qr"} {
		wantText(t, worded(n, n.Actual(edgesOf(n, visible))), want)
	}
	wantText(t, n.CheckTree(n.Actual(edgesOf(n, "hp:2"))), "the tree has 1 edge; spanning 5 vertices takes 2")
	for _, link := range []problem.FixedLink{{U: 0, V: 0}, {U: -1, V: 0}, {U: 0, V: 5}} {
		s.Required = []problem.FixedLink{link}
		if _, err := problem.New(s); err == nil {
			t.Errorf("the link %v is taken", link)
		}
	}
	both := sketched(t, "h,H p,P q,P o t,T3", "=hp:0 ot:0")
	wantText(t, worded(both, both.Visible(both.Required))+", "+worded(both, both.Actual(nil)), "hp, pq")
	wantText(t, sketched(t, "p,P q,P s", "pq:1 ps:1 qs:1").ShownEdgeCount(), "3")
}

// The site o has the twin t, and n has none. The junction j lies between them and the source.
func TestATwinIsSeenAsItsSite(t *testing.T) {
	n := sketched(t, "p,P o n m h,H t,T1 j,J", "pj:1 tj:2 to:0 tn:3 tm:4 po:5 pn:6 hj:7")
	for actual, visible := range map[string]string{
		"jp:1 jt:2 nt:3 ot": "jo:2 jp:1 no:3", "mt:4 nt:3 ot": "mo:4 no:3", "jt:2 ot": "jo:2", "np:6 op:5": "np:6 op:5",
		"jp:1 jt:2 nt:3 op:5": "jp:1 jt:2 nt:3 op:5", "jt:2 no:1 op:5": "jt:2 no:1 op:5", "ot": "ot", "hn:1 mn:1": "hn:1 mn:1",
		// Under its site's name the twin would pass for a site, or the price of their link would be lost.
		"ht:8 ot": "ht:8 ot", "nt:3 ot": "nt:3 ot", "jt:2 nt:3 ot:7": "jt:2 nt:3 ot:7",
	} {
		wantText(t, worded(n, n.Visible(edgesOf(n, actual))), visible)
		wantText(t, worded(n, n.Actual(edgesOf(n, visible))), actual)
	}
	twin := n.Internal[5]
	wantText(t, n.ID(n.Faces(nil)[twin])+n.ID(n.Faces(edgesOf(n, "jt nt"))[twin]), "ot")
	wantText(t, n.ShownEdgeCount(), "7")
	n = sketched(t, "p,P o j,J t,T1", "pj:1 tj:2 to:0")
	wantText(t, worded(n, n.Visible(edgesOf(n, "jp:1 jt:2 ot"))), "jo:2 jp:1")
}

func TestSitesThatAreLeftOutHangOnAHubThatNoOneSees(t *testing.T) {
	s := sketch("h,H,@1 p,P,@2 a,?5,@3 b,@4 o,O,?7,@5", "hp:1 ah:2 bh:3 op:4")
	s.LinkPrice = 2
	n := testkit.Network(t, s)
	wantText(t, worded(n, slices.Collect(n.Edges())), "_a:5 _o:7 _p ah:2 bh:3 hp:1 op:4")
	wantText(t, fmt.Sprint(n.ShownEdgeCount(), n.Listed(), len(n.Labels.Names), n.Display[5].X, len(s.Vertices)), "4 5 6 2 5")
	tree := n.Actual(edgesOf(n, "hp:2 bh:6"))
	wantText(t, worded(n, tree), "_a:5 _o:7 _p bh:6 hp:2")
	wantText(t, fmt.Sprint(n.CheckTree(tree), " ", worded(n, n.Visible(tree))), "<nil> bh:6 hp:2")
	left := ""
	for _, e := range n.Unserved(tree) {
		left += nameOf(n, e.U) + nameOf(n, e.V)
	}
	wantText(t, left, "_o_a")
	wantText(t, worded(n, n.Actual(edgesOf(n, "ah:4 _p"))), "_o:7 _p ah:4")
	wantText(t, n.CheckTree(n.Actual(edgesOf(n, "hp:2"))), "the tree has 1 edge; spanning 3 vertices takes 2")
	nowhere, optional := n.Internal[5], n.Internal[4]
	wantText(t, fmt.Sprint(n.Price(nowhere, optional, false), n.Price(optional, nowhere, false), n.Price(optional, nowhere, true)), "7 7 +Inf")
	part, err := n.Choice.WithHubs([]bool{true, true, false, true})
	testkit.Check(t, err)
	wantText(t, worded(part.Network, part.Whole().Edges), "_a:5 _o:7 _p ah:4 bh:6 hp:2 op:8")
	part, err = sketched(t, "h,H o,O,?1 s", "ho:2 os:3").Choice.WithHubs([]bool{true, true, true})
	testkit.Check(t, err)
	wantText(t, worded(part.Network, part.Whole().Edges), "_h ho:2 os:3")
}

func TestALoneSourceNeedsNoLink(t *testing.T) {
	for vertices, want := range map[string]int{"a,P b,C c,J": 4, "a,P b c,J": 3, "a,H b,C c,J": 3} {
		if n := sketched(t, vertices, "ac:1"); n.N != want {
			t.Errorf("%s has %d vertices", vertices, n.N)
		}
	}
}

// drawPlaced returns sites and hubs on a line, with limits on their links and perhaps a fixed one.
func drawPlaced(seed int, roles ...string) *problem.Spec {
	r, vertices := rand.New(rand.NewPCG(uint64(seed), 7)), ""
	for k, x := range r.Perm(40)[:4+r.IntN(20)] {
		role := oneOf(r, roles...)
		if k < len(roles) {
			role = roles[k]
		}
		vertices += fmt.Sprintf("%c%s,@%d ", 'a'+k, role, x)
	}
	s := sketch(vertices, oneOf(r, "", "!ab", "!cb", "-ab", "!ac"))
	s.MaxSiteLink = oneOf[float64](r, 0, 1, 4, 12)
	return s
}

// Beside those that may be built, a vertex without any keeps its shortest link, for the message that it is out of reach.
func TestTheLinksBetweenPointsAreListedWhereSitesMayBeLeftOut(t *testing.T) {
	for seed := range 200 {
		s := drawPlaced(seed, ",?9", ",H", ",O", ",C", "")
		s.Points, s.Display, s.MaxBackboneLink = s.Display, nil, float64(seed%3*4)
		whole, n := *s, testkit.Network(t, s)
		whole.Vertices = slices.Clone(s.Vertices)
		for v := range whole.Vertices {
			whole.Vertices[v].MayBeUnserved = false
		}
		all := testkit.Network(t, &whole)
		for v := range int32(all.N) {
			checkListedLinks(t, n, all, v)
		}
		if t.Failed() || n.Display[0] != s.Points[0] || len(n.Notices) > 0 {
			t.Fatalf("seed %d: %+v", seed, s)
		}
	}
}

func checkListedLinks(t *testing.T, n, all *problem.Network, v int32) {
	least, listed, usable := math.Inf(1), []float64{}, false
	for u := range int32(all.N) {
		a, b := all.Internal[u], all.Internal[v]
		own, got := all.Length(a, b)
		if !all.Vertices[a].IsCentral() || all.Vertices[b].IsCentral() && u >= v || all.IsForbidden(a, b) {
			usable = usable || all.IsForbidden(a, b)
			continue
		}
		cost := n.Cost(n.Internal[u], n.Internal[v])
		asSite := (all.Vertices[a].MayBeSite() || all.Vertices[b].MayBeSite()) && !math.IsInf(all.Price(a, b, false), 1)
		if asSite || all.Vertices[b].IsCentral() && !math.IsInf(all.Price(a, b, true), 1) {
			if usable = true; !got || cost != own {
				t.Errorf("%d-%d costs %v, want %v", u, v, cost, own)
			}
		} else if !math.IsInf(cost, 1) {
			listed = append(listed, cost)
		}
		least = min(least, own)
	}
	if usable && len(listed) > 0 && len(all.Forbidden) == 0 || !usable && !math.IsInf(least, 1) && !slices.Equal(listed, []float64{least}) {
		t.Errorf("%d has links of %v that are too long, and its shortest is %v", v, listed, least)
	}
}

func TestAMatrixIsListedWholeWhereSitesMayBeLeftOut(t *testing.T) {
	s := sketch("a,?9 h,H g,H", "")
	s.MaxSiteLink, s.Pair = 1, func(u, v int) float64 { return float64(10*u + v) }
	n := testkit.Network(t, s)
	wantText(t, worded(n, slices.Collect(n.Edges())), "_a:9 _h ag:2 ah:1 gh:12")
	s.Pair = func(_, _ int) float64 { return math.NaN() }
	_, err := problem.New(s)
	wantText(t, err, "edge h-a: NaN is not a finite number")
}

func TestTooManyLinksToListAreRefusedAtOnce(t *testing.T) {
	for _, c := range []struct {
		hubs    int
		longest float64
	}{{7800, 0}, {63_300, 1}} {
		s := &problem.Spec{Vertices: problem.WithMinima(slices.Repeat([]int{1}, c.hubs)), Terms: problem.Terms{MaxSiteLink: c.longest}}
		s.Vertices[0], s.Pair = problem.Vertex{MayBeUnserved: true}, func(_, _ int) float64 { return math.NaN() }
		if _, err := problem.New(s); !strings.Contains(fmt.Sprint(err), "beyond the limit of 30000000") {
			t.Errorf("%d hubs: got %v", c.hubs, err)
		}
		if s.MaxSiteLink, s.MaxBackboneLink = 1, 1; c.longest > 0 {
			s.Vertices = s.Vertices[:c.hubs-100]
		}
		if _, err := problem.New(s); !strings.Contains(fmt.Sprint(err), "NaN") {
			t.Errorf("%d hubs, within the limit: got %v", c.hubs, err)
		}
	}
}

func TestStraightLinksAreTheSameWhetherTheyAreListedOrNot(t *testing.T) {
	for _, listed := range []bool{true, false} {
		if !listed {
			testkit.Shrink(t)
		}
		unlisted := 0
		for seed := range 200 {
			s := drawPlaced(seed, []string{"", ",?9"}[seed%2], ",H", ",C", ",J", "")
			s.Straight, s.Edges = true, []graph.Edge{{U: 1, V: 2, Cost: 50}, {U: 1, V: 3, Cost: 60}, {U: 0, V: 1, Cost: 0.5}, {U: 2, V: 0, Cost: 0.5}, {U: 0, V: 3, Cost: 70}}
			n := testkit.Network(t, s)
			if n.Straight != nil {
				unlisted++
			}
			if checkStraightLinks(t, s, n); t.Failed() {
				t.Fatalf("seed %d: %+v", seed, s)
			}
		}
		if listed != (unlisted == 0) {
			t.Errorf("%d networks stand for their links", unlisted)
		}
	}
}

func checkStraightLinks(t *testing.T, s *problem.Spec, n *problem.Network) {
	yielded := map[[2]int32]float64{}
	for e := range n.Edges() {
		yielded[problem.Ends(n.Input[e.U], n.Input[e.V])] = e.Cost
	}
	for v, site := range s.Vertices {
		least, beyond := math.Inf(1), []float64{}
		for i, hub := range s.Vertices {
			if site.IsCentral() || !hub.IsCentral() || hub.Role == problem.Junction {
				continue
			}
			a, b, length := n.Internal[i], n.Internal[v], geometry.Exact.Cost(s.Display[v], s.Display[i])
			cost, found := yielded[problem.Ends(int32(i), int32(v))]
			usable := (s.MaxSiteLink == 0 || length <= s.MaxSiteLink || n.IsRequired(a, b)) && !n.IsForbidden(a, b)
			if usable && (cost != length || n.Cost(a, b) != length) || usable == math.IsInf(n.Price(a, b, false), 1) {
				t.Errorf("%d-%d costs %v, and its length is %v", i, v, cost, length)
			} else if !usable && found {
				beyond = append(beyond, cost)
			}
			least = min(least, length)
		}
		isFixed := v == 0 && len(s.Required)+len(s.Forbidden) > 0
		stranded := !site.IsCentral() && s.MaxSiteLink > 0 && least > s.MaxSiteLink && n.Straight == nil
		if !isFixed && stranded != slices.Equal(beyond, []float64{least}) || len(beyond) > 0 && (!stranded || v == 0 && n.IsRequired(n.Internal[0], n.Internal[1])) {
			t.Errorf("%d has links of %v that are too long, and its shortest is %v", v, beyond, least)
		}
	}
	nowhere, isLeftOut := yielded[[2]int32{0, int32(len(s.Vertices))}]
	if isLeftOut != s.Vertices[0].MayBeUnserved || isLeftOut && nowhere != 9 || yielded[[2]int32{1, 2}] != 50 || n.Cost(n.Internal[0], n.Internal[3]) != 70 {
		t.Errorf("the other links are %v", yielded)
	}
	if far := n.Cost(n.Internal[2], n.Internal[3]); !math.IsInf(far, 1) || len(n.Notices) > 0 {
		t.Errorf("a link that is not there costs %v, with the notices %v", far, n.Notices)
	}
}

func TestStraightLinksNeedJunctionsAndPositions(t *testing.T) {
	for _, vertices := range []string{"a,H,@1 b,@2", "a,H b j,J"} {
		s := sketch(vertices, "")
		s.Straight = true
		_, err := problem.New(s)
		wantText(t, err, "straight links need junctions, and a position for each vertex")
	}
}

func TestNoStraightLinkIsListedTwiceOrWithoutAHub(t *testing.T) {
	for vertices, links := range map[string]string{"s,@0 a,H,@2 j,J,@9": "!as", "s,@0 j,J,@9": "js:1"} {
		s := sketch(vertices, links)
		s.Straight, s.MaxSiteLink = true, 2
		n := testkit.Network(t, s)
		wantText(t, fmt.Sprint(n.EdgeCount(), n.Notices), "1 []")
	}
}

func TestUnlistedLinksAreCountedFromThoseOfTheFirstSites(t *testing.T) {
	testkit.Shrink(t)
	s := sketch("a,H,@1 b,H,@2 c,H,@3 j,J,@4 s,@5 t,@6 u,@7 v,@8", "aj:1 bj:1")
	s.Straight = true
	wantText(t, testkit.Network(t, s).EdgeCount(), "14")
}
