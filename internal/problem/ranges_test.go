package problem_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func oneOf[T any](r *rand.Rand, values ...T) T { return values[r.IntN(len(values))] }

// stated is a tiny specification, with its links' own costs and prices as the manual has them.
type stated struct {
	*problem.Spec
	own [5][5]float64
}

func drawStated(seed int) *stated {
	r := rand.New(rand.NewPCG(uint64(seed), 36))
	s := &stated{Spec: &problem.Spec{Vertices: make([]problem.Vertex, 5), Metric: geometry.Manhattan}}
	roles := oneOf(r, []problem.Role{problem.Given}, []problem.Role{problem.Given, problem.Optional, problem.Candidate})
	for _, v := range r.Perm(5)[:2+r.IntN(2)] {
		least := oneOf(r, 1, 1, 2, 3)
		s.Vertices[v] = problem.Vertex{Role: oneOf(r, roles...), Min: least, Max: oneOf(r, 0, 0, least, least+1), HubCost: oneOf(r, 0, 0, 0.5, 70)}
	}
	s.Terms = problem.Terms{Factor: oneOf(r, 0, 1, 0.3, 2), LinkPrice: oneOf(r, 0, 0, 1.1, 3), MaxSiteLink: oneOf[float64](r, 0, 0, 0, 9), MaxBackboneLink: oneOf[float64](r, 0, 0, 0, 8)}
	form, shift := r.IntN(3), oneOf(r, 0, 0, -7, -1e6, 1e6, 0.1)
	for u := range 5 {
		if form == 0 {
			s.Points = append(s.Points, geometry.Point{X: float64(r.IntN(8)), Y: float64(r.IntN(8))})
		}
		for v := range u {
			cost := numeric.WithoutNoise(shift + float64(r.IntN(12)))
			switch {
			case form == 0:
				cost = s.Metric.Cost(s.Points[u], s.Points[v])
			case form == 1 && r.IntN(4) == 0:
				cost = math.Inf(1)
			case form == 1:
				s.Edges = append(s.Edges, graph.Edge{U: int32(v), V: int32(u), Cost: cost})
			}
			s.own[u][v], s.own[v][u] = cost, cost
		}
	}
	if form == 2 {
		s.Pair = func(u, v int) float64 { return s.own[u][v] }
	}
	ends := r.Perm(5)
	if link := (problem.FixedLink{U: int32(ends[0]), V: int32(ends[1]), HasCost: r.IntN(2) == 0}); r.IntN(3) == 0 {
		if link.HasCost {
			link.Cost = oneOf(r, -20.0, 0, 40) + shift*float64(min(1, form))
		}
		s.Required = append(s.Required, link)
	}
	if r.IntN(4) == 0 {
		s.Forbidden = append(s.Forbidden, problem.FixedLink{U: int32(ends[1]), V: int32(ends[2])})
	}
	return s
}

func (s *stated) price(u, v int32, backbone bool) float64 {
	lists := func(links []problem.FixedLink) bool {
		return len(links) > 0 && problem.Ends(links[0].U, links[0].V) == problem.Ends(u, v)
	}
	own, longest, factor := s.own[u][v], s.MaxSiteLink, 1.0
	if backbone && s.Factor != 0 {
		factor = s.Factor
	}
	if backbone {
		longest = s.MaxBackboneLink
	}
	if s.LinkPrice != 0 {
		factor *= s.LinkPrice
	}
	switch {
	case lists(s.Required) && s.Required[0].HasCost:
		return s.Required[0].Cost
	case lists(s.Forbidden), !lists(s.Required) && longest > 0 && own > longest:
		return math.Inf(1)
	}
	return numeric.WithDigits(own*factor, 12)
}

func eachStated(t *testing.T, visit func(s *stated, n *problem.Network)) {
	for seed := range 1200 {
		s := drawStated(seed)
		if n, err := problem.New(s.Spec); err == nil {
			visit(s, n)
		}
		if t.Failed() {
			t.Fatalf("seed %d: %+v", seed, s.Spec)
		}
	}
}

// solutions tries every set of links.
func solutions(n *problem.Network) (trees [][]graph.Edge) {
	edges := slices.Collect(n.Edges())
	for set := range 1 << len(edges) {
		var tree []graph.Edge
		for k, e := range edges {
			if set>>k&1 == 1 {
				tree = append(tree, e)
			}
		}
		if len(tree) > 0 && len(tree) < n.N && n.CheckTree(n.WithPrices(tree)) == nil {
			trees = append(trees, n.WithPrices(tree))
		}
	}
	return trees
}

func isMultiple(cost float64, unit numeric.Unit) bool {
	steps, scale := unit.Fraction()
	return steps > 0 && math.Round(cost*scale)/scale == cost && math.Mod(math.Round(cost*scale), steps) == 0
}

func TestPricesAreShortDecimalsWithinTheirRange(t *testing.T) {
	eachStated(t, func(s *stated, n *problem.Network) {
		least, most := n.Shown().MinCost, n.Shown().MaxCost
		if n.Choice != nil {
			least, most = n.Choice.MinPrice, n.Choice.MaxPrice
		}
		for e := range n.Edges() {
			for _, backbone := range [2]bool{false, true} {
				want := s.price(n.Input[e.U], n.Input[e.V], backbone)
				if got := n.Price(e.U, e.V, backbone); got != want {
					t.Errorf("%v costs %v, want %v", e, got, want)
				}
				if n.Given != nil && backbone != (int(e.V) < n.C) {
					continue
				}
				if n.Given != nil && n.Given.Cost(e.U, e.V) != want {
					t.Errorf("%v costs the search %v, want %v", e, n.Given.Cost(e.U, e.V), want)
				}
				if !math.IsInf(want, 1) && (want < least || want > most || !isMultiple(want, n.PriceUnit) || !isMultiple(want, n.TotalUnit)) {
					t.Errorf("%v is not within %v to %v, in units of %v", want, least, most, n.PriceUnit)
				}
			}
		}
	})
}

func TestEverySolutionIsWithinTheRangesAndLimits(t *testing.T) {
	solved := 0
	eachStated(t, func(_ *stated, n *problem.Network) {
		goal := n.Goal()
		least, most := goal.CostRange()
		for _, tree := range solutions(n) {
			solved++
			value, _ := goal.Value(tree)
			total, _ := n.Total(tree)
			if value < least || value > most || math.Abs(value+goal.Unseen()-total) > 1e-6 || !isMultiple(value, goal.ValueUnit()) || !isMultiple(total, n.TotalUnit) {
				t.Errorf("%v is worth %v of %v, and the range is %v to %v", tree, value, total, least, most)
			}
			if n.Given != nil {
				checkGivenSolution(t, n.Given, tree, total)
			}
		}
	})
	if solved < 1000 {
		t.Errorf("there were only %d solutions", solved)
	}
}

func checkGivenSolution(t *testing.T, p *problem.Problem, tree []graph.Edge, total float64) {
	spare, room := 0, 0
	for v, degree := range graph.Degrees(p.N, tree) {
		limits := p.LimitsOf(int32(v))
		if degree < limits.Lo || degree > limits.Hi || (p.Tight() || v >= p.C) && !limits.Exact() {
			t.Errorf("%v has degree %d at %d, whose limits are %v", tree, degree, v, limits)
		}
		if v < p.C {
			spare, room = spare+int(degree-p.Stated(int32(v)).Lo), room+int(p.Stated(int32(v)).Hi-degree)
		}
	}
	value, _ := p.Value(tree)
	if bound := p.WithCharges(value); spare != p.Spare || room != p.Room || bound > total || bound < total-1e-6 {
		t.Errorf("%v leaves %d and %d, not %d and %d, and gives the bound %v", tree, spare, room, p.Spare, p.Room, bound)
	}
	centred, shifted := p.Recentred(), slices.Clone(tree)
	for k, e := range tree {
		shifted[k] = centred.Edge(e.U, e.V)
	}
	least, most := centred.CostRange()
	value, _ = centred.Value(shifted)
	if math.Abs(value+centred.Unseen()-total) > 1e-6 || value < least || value > most || most > 1e5 && p.MinCost > 1e4*(p.MaxCost-p.MinCost) {
		t.Errorf("%v is worth %v once recentred, within %v to %v", tree, value, least, most)
	}
	if slices.ContainsFunc(centred.Required, func(e graph.Edge) bool { return e != centred.Edge(e.U, e.V) }) {
		t.Errorf("the required links are %v", centred.Required)
	}
	only := p.Restricted(graph.NewGraph(p.N, p.C, tree))
	if left := solutions(only); len(left) != 1 || only.Given.CheckTree(tree) != nil || only.Given.EdgeCount() != int64(len(tree)) || p.Points != nil && only.Display == nil {
		t.Errorf("the links %v alone have the solutions %v", tree, left)
	}
}

func TestThePartsForAllHubsHaveTheSolutionsOfTheChoice(t *testing.T) {
	eachStated(t, func(_ *stated, n *problem.Network) {
		var got, want []float64
		for set := 0; n.Choice != nil && set < 1<<n.C; set++ {
			open, lacksGiven := make([]bool, n.C), false
			for i := range open {
				open[i] = set>>i&1 == 1
				lacksGiven = lacksGiven || !open[i] && n.IsGiven(int32(i))
			}
			part, err := n.Choice.WithHubs(open)
			if lacksGiven || err != nil {
				continue
			}
			for _, tree := range solutions(part.Network) {
				cost, _ := n.TotalUnit.Total(tree, n.HubCosts(open)...)
				got = append(got, cost)
				if e := tree[0]; part.ID(e.U) != n.ID(part.Vertices[part.Input[e.U]]) {
					t.Errorf("the part calls a vertex %s", part.ID(e.U))
				}
			}
		}
		for _, tree := range solutions(n) {
			cost, _ := n.Total(tree)
			want = append(want, cost)
		}
		slices.Sort(got)
		if slices.Sort(want); n.Choice != nil && !slices.Equal(got, want) {
			t.Errorf("the parts have solutions of %v, want %v", got, want)
		}
	})
}

func TestLimitsAndTheirMultipliers(t *testing.T) {
	some, open := problem.Limits{Lo: 2, Hi: 5}, problem.Limits{Lo: 2, Hi: problem.Unlimited}
	got := []float64{
		float64(some.Width()), float64(some.Binding(-1)), float64(some.Binding(0)), some.Clamp(-3), open.Clamp(-3), open.Clamp(3),
	}
	if !slices.Equal(got, []float64{3, 5, 2, -3, 0, 3}) || some.Exact() {
		t.Errorf("got %v", got)
	}
	p, err := problem.NewGiven(&problem.Spec{Vertices: problem.WithMinima([]int{1, 3, 2, 0, 0, 0}), Points: make([]geometry.Point, 6)})
	if testkit.Check(t, err); p.GreatestMinimum() != 3 || p.HasMaxima() || !p.Complete() {
		t.Errorf("got %+v", p)
	}
}

func TestBadTermsAreRefused(t *testing.T) {
	spec := func(terms problem.Terms, role problem.Role, cost float64) *problem.Spec {
		return &problem.Spec{Vertices: []problem.Vertex{{Min: 1, Role: role}, {}, {}}, Terms: terms, Edges: []graph.Edge{{V: 1, Cost: cost}, {V: 2, Cost: 1}}}
	}
	for _, s := range []*problem.Spec{
		spec(problem.Terms{Factor: -1}, problem.Given, 1), spec(problem.Terms{MaxSiteLink: -1}, problem.Given, 1),
		spec(problem.Terms{MaxBackboneLink: math.NaN()}, problem.Given, 1), spec(problem.Terms{LinkPrice: -1}, problem.Given, 1),
		spec(problem.Terms{LinkPrice: 1e20, Factor: 1e-9}, problem.Given, 1e11), spec(problem.Terms{Factor: 1e20}, problem.Given, -1e11),
		spec(problem.Terms{}, problem.Optional, 1), spec(problem.Terms{}, problem.Given, math.NaN()),
	} {
		if _, err := problem.NewGiven(s); err == nil {
			t.Errorf("%+v is taken", s)
		}
	}
	if problem.CheckTerm("", 0, true) == nil || problem.CheckTerm("", 0.5, true) != nil {
		t.Error("only zero is too little for a factor")
	}
}

func TestACostThatIsOffByALastDigitIsAFault(t *testing.T) {
	eachStated(t, func(_ *stated, n *problem.Network) {
		for _, tree := range solutions(n) {
			if tree[0].Cost = math.Nextafter(tree[0].Cost, math.Inf(1)); n.CheckTree(tree) == nil {
				t.Errorf("%v is taken", tree)
			}
		}
	})
}

func TestLinksBetweenSourcesTakeNoPorts(t *testing.T) {
	source := problem.Vertex{Role: problem.Source, Min: 1, Max: 2}
	n := testkit.Network(t, &problem.Spec{Vertices: []problem.Vertex{source, source, {}, {}, {}}, Points: make([]geometry.Point, 5)})
	if trees := solutions(n); len(trees) != 6 || n.Stated(0) != (problem.Limits{Lo: 2, Hi: 3}) {
		t.Errorf("the limits %v allow %v", n.Stated(0), trees)
	}
	wantText(t, sketched(t, "p,P s", "ps:1").Stated(0).Lo, "1")
}

func TestAPartIsRefusedForEachPlainReason(t *testing.T) {
	c := sketched(t, "s a,O b,C,<1 c,C", "as:1 !ac:1").Choice
	for open, want := range map[[3]bool]string{{true, true, true}: "hub b has too few ports", {true}: "ends at a closed candidate"} {
		if _, err := c.WithHubs(open[:]); !errors.As(err, new(*problem.NoSolution)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v", open, err)
		}
	}
	_, err := sketched(t, "s a,O", "as:1").Choice.WithHubs([]bool{false})
	wantText(t, err, "these hubs allow no solution: none is open")
}

// The part's own costs have a unit and the whole's have none, under which the product is another float.
func TestAPartHasThePricesOfItsChoice(t *testing.T) {
	s := sketch("a,H c,C s", "as:3 ac:3.141592653589793")
	s.LinkPrice = 0.1
	n := testkit.Network(t, s)
	part, err := n.Choice.WithHubs([]bool{true, false})
	if testkit.Check(t, err); part.Cost(0, 1) != n.Price(0, 2, false) || part.Cost(0, 1) == 0.3 {
		t.Errorf("the link costs %v", part.Cost(0, 1))
	}
}

func TestASearchChangesNothingOfItsNetwork(t *testing.T) {
	s := sketch("a,H,<3,@0 b,H,<2,@1 s,@5 t,@7 u,@9", "!as =bt:1 -bs")
	s.Points, s.Metric, s.LinkPrice = s.Display, geometry.Rounded, 2
	n := testkit.Network(t, s)
	wantText(t, worded(n, n.Required)+", "+worded(n, n.Given.Required), "as:5 bt:1, as:10 bt:1")
	wantText(t, worded(n, slices.Collect(n.Edges())), "ab:1 as:5 at:7 au:9 bt:1 bu:8")
	wantText(t, worded(n, slices.Collect(n.Given.Edges())), "ab:2 as:10 at:14 au:18 bt:1 bu:16")
	wantText(t, fmt.Sprint(n.Limits[n.Internal[0]], n.Given.Limits[n.Internal[0]]), "{1 3} {3 3}")
}

func TestLinksThatAreTooLongAreNoEdgesOfASearch(t *testing.T) {
	for _, terms := range []problem.Terms{{MaxSiteLink: 2}, {MaxBackboneLink: 2}} {
		s := sketch("a,H b,H c,H s", "ab:1 ac:3 bc:1 as:1 bs:1 cs:3")
		s.Terms = terms
		wantText(t, testkit.Network(t, s).Given.EdgeCount(), "5")
	}
	s := sketch("a,H,@0 s,@1 t,@9", "!at")
	s.Points, s.MaxSiteLink = s.Display, 2
	n := testkit.Network(t, s)
	wantText(t, worded(n, n.Given.Whole().Edges), "as:1 at:9")
	s.Required = nil
	wantText(t, testkit.Network(t, s).Infeasibility(), "site t (9 away) has no hub within 2")
}

func TestPricedStreetsKeepTheirPrices(t *testing.T) {
	s := sketch("s a,C b,H", "ab:5 as:1")
	s.Terms = problem.Terms{LinkPrice: 2, Factor: 3, PricedBackbone: true}
	n := testkit.Network(t, s)
	wantText(t, fmt.Sprint(n.Price(0, 1, true), n.Price(0, 2, false), n.ID(n.Root())), "5 2b")
	s.Terms = problem.Terms{Factor: 1}
	wantText(t, testkit.Network(t, s).Tariffed(), "false")
}

// A unit is claimed only where a float can tell its multiples apart, up to the largest price.
func TestLargePricesLoseTheirUnit(t *testing.T) {
	for _, c := range []struct {
		vertices, links string
		terms           problem.Terms
		price, total    float64
	}{
		{"a,H,$0.001 s t", "as:1e14 at:1", problem.Terms{}, 1, 0}, {"a,H,$0.001 s t", "as:-1e14 at:1", problem.Terms{}, 1, 0},
		{"a,O,$0.001 s t", "as:1e14 at:1", problem.Terms{}, 1, 0}, {"a,O,$0.001 s t", "as:-1e14 at:1", problem.Terms{}, 1, 0},
		{"a,O,$0.001 s t", "as:1e6 at:1", problem.Terms{}, 1, 0.001}, {"a,O s t", "as:1e6 at:1", problem.Terms{Factor: 1000.5}, 0.5, 0.5},
		{"a,O s t", "as:1e12 at:1", problem.Terms{Factor: 1000.5}, 0, 0}, {"a,O s t", "as:-1e12 at:1", problem.Terms{Factor: 1000.5}, 0, 0},
		{"a,O s t", "as:1e12 at:1", problem.Terms{LinkPrice: 1000.5, PricedBackbone: true}, 0, 0}, {"a,O s t", "as:1 at:1", problem.Terms{Factor: math.Pi}, 0, 0},
		{"a,O s t", "as:1e14 at:1", problem.Terms{LinkPrice: 0.001}, 0, 0}, {"a,O s t", "as:2e12 at:2", problem.Terms{Factor: 1000.5}, 0, 0},
		{"a,O s t", "as:3 at:15", problem.Terms{Factor: 1.0 / 3}, 0, 0},
	} {
		s := sketch(c.vertices, c.links)
		s.Terms = c.terms
		if n := testkit.Network(t, s); n.PriceUnit.Size() != c.price || n.TotalUnit.Size() != c.total {
			t.Errorf("%+v: got %v and %v", c, n.PriceUnit, n.TotalUnit)
		}
	}
}

func TestRangesAllowForRoundingAndNoMore(t *testing.T) {
	p := sketched(t, "a,H s t u", "as:0.1 at:0.1 au:0.1").Given
	if least, most := p.CostRange(); least > 0.3 || most <= 0.1+0.1+0.1 || p.WithCharges(0.3) != 0.3 {
		t.Errorf("got %v to %v", least, most)
	}
	wantText(t, sketched(t, "a,H,$1 s", "as:1").Given.WithCharges(math.Inf(1)), "+Inf")
	s := sketch("a,O s", "as:4")
	s.LinkPrice = 2
	wantText(t, testkit.Network(t, s).Choice.MinPrice, "8")
}

func TestOnlyStoredCostsFarFromZeroAreRecentred(t *testing.T) {
	for links, want := range map[string]float64{"as:1000 at:1001": 0, "as:1001 at:1002": 2002} {
		wantText(t, sketched(t, "a,H s t", links).Given.Recentred().Offset, fmt.Sprint(want))
	}
}

func TestARestrictedNetworkHasItsPricesForItsOwnCosts(t *testing.T) {
	s := sketch("a,H,@0 b,H,@1 s,@5", "!ab")
	s.Points, s.Metric, s.LinkPrice, s.Reading.Money = s.Display, geometry.Rounded, 2, true
	s.Notef("said once")
	p := testkit.Network(t, s).Given
	n := p.Restricted(graph.NewGraph(p.N, p.C, edgesOf(p.Network, "ab:2 bs:8")))
	again := testkit.Network(t, n.Spec())
	wantText(t, worded(again, again.Given.Whole().Edges)+", "+worded(n, n.Required), "ab:2 bs:8, ab:2")
	wantText(t, fmt.Sprint(n.MinCost, n.MaxCost, n.Notices, n.Reading.Money), "2 8 [] false")
}
