package check_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

var inf = math.Inf(1)

// pair has the hubs 0 and 1, each of which needs one of the sites 2 and 3. In multiples of the
// scale, both solutions cost 8, the spanning tree 7, and any three edges from 3 to 15.
func pair(t *testing.T, scale float64, changes ...func(*problem.Spec)) *problem.Network {
	t.Helper()
	s := &problem.Spec{Vertices: problem.WithMinima([]int{2, 2, 0, 0})}
	for k, ends := range [][2]int32{{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}} {
		s.Edges = append(s.Edges, graph.Edge{U: ends[0], V: ends[1], Cost: scale * float64(k+1)})
	}
	for _, change := range changes {
		change(s)
	}
	return testkit.Network(t, s)
}

// pairProof lists all edges of pair, up to its tree.
func pairProof(n *problem.Network, version int, claim float64, tick int, lambda ...float64) testkit.Raw {
	return testkit.RawHead(&n.Table, version, claim, tick).Real(lambda...).Count(5).Number(0, 1, 0, 1, 1, 0, -1, 1, 1, 0)
}

type trial struct {
	network *problem.Network
	claim   check.Claim
	hint    *check.Hint
	proof   testkit.Raw
}

// honest returns the result of a run without a search, whose multipliers are zero.
func honest(n *problem.Network, scale float64) *trial {
	tree := n.WithPrices([]graph.Edge{{U: 0, V: 1}, {U: 0, V: 2}, {U: 1, V: 3}})
	upper, _ := n.Total(tree)
	charges, _ := n.Total(nil)
	lower := 7*scale + charges
	return &trial{
		network: n, hint: &check.Hint{Tree: [][2]int32{{0, 1}, {0, 2}, {0, 3}}, Value: 7 * scale},
		claim: check.Claim{Status: "feasible", Tree: tree, Upper: upper, Lower: lower, Lagrangian: lower, Gap: numeric.Gap(lower, upper), Lambda: []float64{0, 0}},
	}
}

func (c *trial) claims(status string, lower float64) *trial {
	c.claim.Status, c.claim.Lower, c.claim.Gap = status, lower, numeric.Gap(lower, c.claim.Upper)
	c.claim.Tolerance = c.claim.Upper - lower
	return c
}

func (c *trial) with(change func(*check.Claim)) *trial {
	change(&c.claim)
	return c
}

func (c *trial) searched() *trial { return c.with(func(r *check.Claim) { r.Searched = true }) }

func (c *trial) treeless() *trial {
	return c.with(func(r *check.Claim) { r.Tree, r.Upper = nil, inf })
}

func (c *trial) withoutMultipliers() *trial {
	c.hint, c.claim.Lambda, c.claim.Lagrangian = nil, nil, -inf
	return c
}

func (c *trial) multipliers(second, value float64) *trial {
	return c.with(func(r *check.Claim) { r.Lambda, r.Lagrangian = []float64{0, second}, value })
}

func (c *trial) bare() *trial {
	return c.withoutMultipliers().with(func(r *check.Claim) { r.Bare, r.Status, r.Upper, r.Lower, r.Gap = true, "unknown", inf, -inf, inf })
}

func (c *trial) proves(raw testkit.Raw) *trial {
	c.proof = raw
	return c
}

func (c *trial) judge(ctx context.Context) (check.Verdict, error) {
	var file io.Reader
	if c.proof != nil {
		file = bytes.NewReader(c.proof.Stored())
	}
	return check.Result(ctx, c.network, &c.claim, c.hint, file)
}

func verdict(status string, upper, lower, lagrangian, gap float64, unproven string) check.Verdict {
	tolerance := upper - lower
	if math.IsInf(upper, 1) {
		tolerance = inf
	}
	return check.Verdict{Status: status, Upper: upper, Lower: lower, Lagrangian: lagrangian, Gap: gap, Tolerance: tolerance, Unproven: unproven}
}

func TestVerdicts(t *testing.T) {
	n, negative := pair(t, 1), pair(t, -1)
	charged := pair(t, 1, func(s *problem.Spec) { s.Vertices[0].HubCost, s.Vertices[1].HubCost = 7.75, 0.25 })
	needy := pair(t, 1, func(s *problem.Spec) { s.Vertices[0].Min = 3 })
	// Hub 1 has no way to a site, but has two edges.
	stranded := testkit.Network(t, &problem.Spec{Vertices: []problem.Vertex{{Min: 1, Max: 1}, {Min: 2}, {Min: 2}, {}}, Edges: []graph.Edge{{U: 0, V: 1, Cost: 1}, {U: 0, V: 2, Cost: 1}, {U: 1, V: 2, Cost: 1}, {U: 0, V: 3, Cost: 1}}})
	none := func(n *problem.Network, status string) *trial {
		return &trial{network: n, claim: check.Claim{Status: status, Upper: inf, Lower: inf, Lagrangian: -inf, Gap: inf}}
	}
	weighed := func(status string, first, value float64) *trial {
		c := none(stranded, status).with(func(r *check.Claim) { r.Lambda, r.Lagrangian = []float64{first, 0, 0}, value })
		c.hint = &check.Hint{Tree: [][2]int32{{0, 1}, {1, 2}, {0, 3}}, Value: value}
		return c
	}
	choosing := pair(t, 1, func(s *problem.Spec) { s.Vertices[1].Role = problem.Optional })
	for name, c := range map[string]struct {
		*trial
		want check.Verdict
	}{
		"honest":                   {honest(n, 1), verdict("feasible", 8, 7, 7, 0.125, "")},
		"a finished run":           {honest(n, 1).searched().claims("optimal", 8).with(func(r *check.Claim) { r.Finished, r.Tolerance = true, 16e-12 }), verdict("feasible", 8, 7, 7, 0.125, "status")},
		"a reason":                 {none(needy, "infeasible").with(func(r *check.Claim) { r.Finished, r.Infeasibility, r.Gap = true, "too few sites", 0 }), verdict("infeasible", inf, inf, -inf, inf, "")},
		"rounded up":               {honest(n, 1).multipliers(0.5, 7.5).claims("optimal", 8), verdict("optimal", 8, 8, 7.5, 0, "")},
		"fine multipliers":         {honest(n, 1).multipliers(0x1p-50, 7+0x1p-50).claims("optimal", 8), verdict("optimal", 8, 8, 7+0x1p-50, 0, "")},
		"poor multipliers":         {honest(n, 1).multipliers(7, 2).claims("feasible", 3), verdict("feasible", 8, 3, 2, 0.625, "")},
		"hubs' costs":              {honest(charged, 1), verdict("feasible", 16, 15, 15, 0.0625, "")},
		"hubs' costs alone":        {honest(charged, 1).bare(), verdict("feasible", 16, 11, -inf, 0.3125, "")},
		"negative costs":           {honest(negative, -1).withoutMultipliers().claims("feasible", -15), verdict("feasible", -8, -15, -inf, 0.4666666666666667, "")},
		"a search's status":        {honest(n, 1).searched().claims("optimal", 8), verdict("feasible", 8, 7, 7, 0.125, "status")},
		"a search's bound":         {honest(n, 1).searched().withoutMultipliers().claims("feasible", 4), verdict("feasible", 8, 3, -inf, 0.625, "lower_bound")},
		"a proof":                  {honest(n, 1).searched().claims("optimal", 8).proves(pairProof(n, 1, 8, 0, 0, 1).Count(0, 'L')), verdict("optimal", 8, 8, 7, 0, "")},
		"a weaker proof":           {honest(n, 1).proves(pairProof(n, 1, 4, 0, 0, 0).Count(0, 'L')), verdict("feasible", 8, 7, 7, 0.125, "")},
		"a proof and hub costs":    {honest(charged, 1).proves(pairProof(charged, 1, 8, 0, 0, 1).Count(0, 'L')), verdict("optimal", 16, 16, 15, 0, "")},
		"no costs at all":          {honest(pair(t, 0), 0).bare(), verdict("optimal", 0, 0, -inf, 0, "")},
		"a list":                   {honest(n, 1).bare(), verdict("feasible", 8, 3, -inf, 0.625, "")},
		"no tree":                  {honest(n, 1).treeless().claims("unknown", 7), verdict("unknown", inf, 7, 7, inf, "")},
		"nothing":                  {none(n, "unknown").claims("unknown", -inf), verdict("unknown", inf, 3, -inf, inf, "")},
		"a plain reason":           {none(needy, "infeasible"), verdict("infeasible", inf, inf, -inf, inf, "")},
		"a needless proof":         {none(needy, "infeasible").proves(pairProof(needy, 1, 1, 0, 0, 0).Count(0, 'L')), verdict("infeasible", inf, inf, -inf, inf, "")},
		"an unproven search":       {none(stranded, "infeasible").searched(), verdict("unknown", inf, 3, -inf, inf, "status")},
		"multipliers refute":       {weighed("infeasible", -1, 4), verdict("infeasible", inf, inf, 4, inf, "")},
		"they refute unnoticed":    {weighed("unknown", -1, 4).claims("unknown", 2), verdict("infeasible", inf, inf, 4, inf, "")},
		"a search without a bound": {weighed("infeasible", 0, 3).searched().claims("infeasible", -inf), verdict("unknown", inf, 3, 3, inf, "status")},
		"a search over hubs":       {none(choosing, "infeasible").searched(), verdict("unknown", inf, 0, -inf, inf, "status")},
		"a proof refutes": {
			none(stranded, "infeasible").searched().proves(testkit.RawHead(&stranded.Table, 1, inf, 0).Real(-1, 0, 0).Count(3).Number(0, 1, 1, 1, -1, 1).Count(0, 'L')),
			verdict("infeasible", inf, inf, -inf, inf, ""),
		},
	} {
		if got, err := c.judge(t.Context()); err != nil || got != c.want {
			t.Errorf("%s: got %+v and %v, want %+v", name, got, err, c.want)
		}
	}
}

func TestEachFaultOfAClaimIsNamed(t *testing.T) {
	n, irrational := pair(t, 1), pair(t, math.Pi)
	sparse := pair(t, 1, func(s *problem.Spec) { s.Edges = append(s.Edges[:2], s.Edges[3:]...) })
	poorHint := honest(n, 1)
	poorHint.hint.Tree = nil
	for _, c := range []struct {
		*trial
		want string
	}{
		{honest(n, 1).with(func(r *check.Claim) { r.Tree = r.Tree[1:] }), "spanning 4 vertices takes 3"},
		{honest(n, 1).with(func(r *check.Claim) { r.Tree = nil }), "upper_bound is 8, but there is no tree"},
		{honest(n, 1).with(func(r *check.Claim) { r.Upper = 9 }), "upper_bound is 9, but the tree costs 8"},
		{honest(n, 1).with(func(r *check.Claim) { r.Upper = inf }), "upper_bound is +Inf"},
		{honest(n, 1).bare().with(func(r *check.Claim) { r.Upper = math.NaN() }), "upper_bound is NaN"},
		{honest(irrational, math.Pi).with(func(r *check.Claim) { r.Upper *= 1 - 3e-13 }), "upper_bound is"},
		{honest(n, 1).with(func(r *check.Claim) { r.Lambda = nil }), "no multipliers to certify it"},
		{honest(n, 1).multipliers(0, 7+1e-12), "but the multipliers give 7"},
		{honest(n, 1).multipliers(0, 7-1e-13), "but the multipliers give 7"},
		{honest(n, 1).multipliers(0, math.NaN()), "lagrangian_bound is NaN"},
		{honest(n, 1).multipliers(0, -inf), "lagrangian_bound is -Inf"},
		{honest(n, 1).multipliers(1e120, 7), "a multiplier is too large"},
		{poorHint, "hold no spanning tree"},
		{honest(n, 1).claims("good", 7), `"good" is not a status`},
		{honest(n, 1).claims("good", -inf), `"good" is not a status`},
		{honest(n, 1).bare().claims("good", 7), `"good" is not a status`},
		{honest(n, 1).claims("unknown", 7), "the status is unknown, but the result has 3 edges"},
		{honest(n, 1).treeless(), "the status is feasible, but the result has 0 edges"},
		{honest(n, 1).treeless().searched().claims("infeasible", inf), "nothing shows that"},
		{honest(sparse, 1).treeless().claims("infeasible", inf), "nothing shows that"},
		{honest(n, 1).searched().claims("feasible", 9), "lower_bound 9 is above the tree's cost 8"},
		{honest(n, 1).claims("feasible", 8), "no search ran and the multipliers give only 7"},
		{honest(irrational, math.Pi).claims("feasible", 7*math.Pi*(1+4e-13)), "no search ran"},
		{honest(n, 1).claims("feasible", 6), "the multipliers already give 7"},
		{honest(n, 1).withoutMultipliers().claims("feasible", 2), "the multipliers already give 3"},
		{honest(n, 1).treeless().claims("unknown", math.NaN()), "the multipliers already give 7"},
		{honest(n, 1).searched().claims("optimal", 7), "the status is optimal, but lower_bound 7"},
		{honest(irrational, math.Pi).searched().claims("optimal", 8*math.Pi*(1-1.01e-12)), "the status is optimal"},
		{honest(n, 1).with(func(r *check.Claim) { r.Gap += 1e-14 }), "gap is"},
		{honest(n, 1).treeless().with(func(r *check.Claim) { r.Status = "unknown" }), "gap is 0.125, but there is no tree"},
		{honest(n, 1).with(func(r *check.Claim) { r.Finished = true }), "stop_reason is proved, but the status is feasible"},
		{honest(n, 1).with(func(r *check.Claim) { r.Infeasibility = "none" }), "infeasibility gives a reason, but the status is feasible"},
		{honest(n, 1).searched().claims("optimal", 8).with(func(r *check.Claim) { r.Tolerance = 2e-11 }), "more than optimal allows"},
		{honest(irrational, math.Pi).searched().claims("optimal", 8*math.Pi*(1-1e-13)).with(func(r *check.Claim) { r.Tolerance = 0 }), "tolerance is 0, but lower_bound lies 2.51"},
		{honest(n, 1).proves(pairProof(n, 1, 9, 0, 0, 1).Count(0, 'L')), "the proof does not hold: step 1: this leaf is not closed: its last bound is 8, and it must be above 8"},
	} {
		if _, err := c.judge(t.Context()); err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, check.ErrProof) != (c.proof != nil) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := honest(n, 1).bare().proves(pairProof(n, 1, 8, 0, 0, 1).Count(0, 'L')).judge(stopped); !errors.Is(err, context.Canceled) || errors.Is(err, check.ErrProof) {
		t.Errorf("a stop gives %v", err)
	}
}

func TestWithoutAUnitClaimsHaveATolerance(t *testing.T) {
	n := pair(t, math.Pi)
	margin := honest(n, math.Pi).multipliers(0, 7*math.Pi-1e-9).claims("feasible", 7*math.Pi-1e-9)
	margin.hint.Margin = 1e-10
	nearly := func(share float64) testkit.Raw {
		return pairProof(n, 1, 8*math.Pi*(1-share), -60, 0, math.Pi).Count(0, 'L')
	}
	for name, c := range map[string]struct {
		*trial
		status, unproven string
	}{
		"a cost a little off":    {honest(n, math.Pi).with(func(r *check.Claim) { r.Upper *= 1 + 2e-13 }).claims("feasible", 7*math.Pi), "feasible", ""},
		"a bound a little high":  {honest(n, math.Pi).multipliers(0, 7*math.Pi*(1+1e-13)).claims("feasible", 7*math.Pi*(1+2e-13)), "feasible", ""},
		"a bound a hair low":     {honest(n, math.Pi).multipliers(0, 7*math.Pi*(1-3e-15)), "feasible", ""},
		"the tree's share":       {honest(n, math.Pi).claims("feasible", 7*math.Pi*(1+2.7e-13)), "feasible", ""},
		"the bound's share":      {honest(n, math.Pi).treeless().claims("unknown", 7*math.Pi*(1+2e-13)), "unknown", ""},
		"the solver's margin":    {margin, "feasible", ""},
		"a bound beyond that":    {honest(n, math.Pi).searched().claims("feasible", 7*math.Pi*(1+4e-13)), "feasible", "lower_bound"},
		"a proof within it":      {honest(n, math.Pi).searched().claims("optimal", 8*math.Pi*(1-0.99e-12)).proves(nearly(0.99e-12)), "optimal", ""},
		"a proof just beyond it": {honest(n, math.Pi).searched().claims("optimal", 8*math.Pi).proves(nearly(1.01e-12)), "feasible", "status"},
	} {
		if got, err := c.judge(t.Context()); err != nil || got.Status != c.status || got.Unproven != c.unproven {
			t.Errorf("%s: got %+v and %v", name, got, err)
		}
	}
}

func TestBoundsAreRoundedDown(t *testing.T) {
	tenths := pair(t, 0.5).Unit.With(1, 0.1)
	for _, c := range []struct {
		unit  numeric.Unit
		bound *big.Rat
		want  float64
	}{
		{tenths, big.NewRat(1, 10), 0.1}, {numeric.Unit{}, big.NewRat(1, 10), math.Nextafter(0.1, 0)}, {tenths, big.NewRat(1, 100), math.Nextafter(0.01, 0)},
		{numeric.Unit{}, big.NewRat(3, 10), 0.3}, {numeric.Unit{}, big.NewRat(1, 2), 0.5}, {tenths, nil, inf},
		{numeric.Unit{}, new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(-1), 2000)), -inf},
	} {
		if got := check.Below(c.unit, c.bound); got != c.want {
			t.Errorf("%v gives %v, want %v", c.bound, got, c.want)
		}
	}
}

func TestEachFaultOfAProofForGivenHubsIsNamed(t *testing.T) {
	n, tenths := pair(t, 1), pair(t, 1, func(s *problem.Spec) { s.Edges[0].Cost = 1.1 })
	sparse := pair(t, 1, func(s *problem.Spec) { s.Edges = append(s.Edges[:2], s.Edges[3:]...) })
	dearLink := testkit.Network(t, &problem.Spec{
		Vertices: problem.WithMinima([]int{1, 1, 1}), Required: []problem.FixedLink{{U: 0, V: 1, Cost: 50, HasCost: true}}, Pair: func(_, _ int) float64 { return 1 },
	})
	// Hub 1 needs two of three sites, each of which costs 5 more there. Only its multiplier shows that.
	needy := testkit.Network(t, &problem.Spec{Vertices: problem.WithMinima([]int{1, 3, 0, 0, 0}), Pair: func(u, v int) float64 { return float64(1 + 5*u) }})
	unlisted := testkit.RawHead(&needy.Table, 1, 14, 0).Real(0, 0).Count(4).Number(0, 1, 0, 1, 0, 1, 0, 1).Count(0)
	listing := func(claim float64, count int, differences ...int64) testkit.Raw {
		return testkit.RawHead(&n.Table, 1, claim, 0).Real(0, 0).Count(count).Number(differences...).Count(0, 'L')
	}
	step := func(rounds int, exponent, second int64) testkit.Raw {
		return testkit.Raw{'S'}.Count(rounds).Number(exponent, 0, second)
	}
	open := func(version int, claim float64) testkit.Raw { return pairProof(n, version, claim, 0, 0, 0) }
	cut := func(sets testkit.Raw) testkit.Raw { return append(open(1, 9).Count(1).List(1).List().List(), sets...) }
	for _, c := range []struct {
		network *problem.Network
		raw     testkit.Raw
		bound   float64
		fault   string
	}{
		{n, pairProof(n, 1, 7.5, -1, 0, 0).Count(0, 'L'), 8, ""},
		{pair(t, 3), pairProof(n, 1, 22, 4, 0, 0).Count(0, 'L'), 24, ""},
		{tenths, pairProof(n, 1, 8.1, 0, 0, 1).Count(0, 'L'), 8.1, ""},
		{sparse, pairProof(n, 1, 8, 0, 0, 0).Count(0, 'B', 2, 'L', 'L'), 8, ""},
		{n, listing(3, 0), 3, ""},
		{n, listing(4, 0), 0, "the root: the listed edges hold no spanning tree"},
		{n, listing(7, 3, 0, 1, 1, 1, 0, 1), 7, ""},
		{n, listing(7, 3, 0, 1, 2, 0, 1, 0), 7, ""},
		{n, listing(9, 3, 0, 1, 0, 1, 0, 1), 0, "this leaf is not closed"},
		{pair(t, 1, func(s *problem.Spec) { s.Vertices[0].Min = 3 }), listing(inf, 0), inf, ""},
		{n, open(1, 8).Count(0, 'S'), 0, "step 1: the file is cut off"},
		{needy, slices.Concat(unlisted, step(1, 0, 5).Count(0), step(0, 0, 0).Count(0, 'L')), 14, ""},
		{needy, slices.Concat(unlisted, step(0, 0, 5).Count(0, 'L')), 0, "step 2: this leaf is not closed"},
		{n, append(cut(testkit.Raw{0}), step(1, 1000, 1).Count(1, 0, 0, 'L')...), 0, "step 1: a multiplier is too large"},
		{dearLink, testkit.RawHead(&dearLink.Table, 1, 52, 0).Real(0, 0, 0).Count(2).Number(0, 1, 0, 1).Count(0, 'B', 0, 'L', 'L'), 0, "step 3: this leaf is not closed"},
		{n, listing(4, 1, 1, 1), 0, "no tree can have the edge 1-1"},
		{n, listing(4, 1, 2, 3), 0, "no tree can have the edge 2-3"},
		{n, open(1, math.NaN()).Count(0, 'L'), 0, "the bound is not a number"},
		{n, open(1, 1e120).Count(0, 'L'), 0, "the bound is not a number"},
		{n, open(1, inf).Count(0, 'L'), 0, "step 1: this leaf is not closed: its last bound is 7, and it must be above 15"},
		{n, open(1, 9).Count(0, 'B', 1, 'L', 'L'), 0, "step 2: this leaf is not closed"},
		{n, open(1, 8).Count(0, 'B', 1, 'L'), 0, "step 3: the file is cut off"},
		{n, open(1, 8).Count(0, 'L', 'L'), 0, "goes on after"},
		{n, pairProof(n, 1, 8, 0, 0, math.NaN()).Count(0, 'L'), 0, "the root: a multiplier is too large or not a number"},
		{n, append(open(1, 9).Count(0), step(1, 1000, 1).Count(0, 'L')...), 0, "step 1: a multiplier is too large"},
		{n, append(cut(testkit.Raw{1, 0}), step(1, 0, 0).Count(1, 0, 1, 'L')...), 0, "step 1: a cut has an empty set"},
		{n, append(cut(testkit.Raw{0}), step(1, 1000, 0).Count(1, 0, 1, 'L')...), 0, "a bad weight"},
		{n, append(open(3, 8).Count(0), step(0, 0, 1).Count(0, 'L')...), 8, ""},
		{n, open(3, 8).Count(0, 'L'), 0, "the root: it has no step"},
		{n, open(3, 8).Count(0, 'S'), 0, "the root: the file is cut off"},
		{n, testkit.RawHead(&n.Table, 2, 8, 0), 0, "only one leaves hubs"},
	} {
		bound, err := checkFile(t, c.network, c.raw.Stored())
		if (err == nil) != (c.fault == "") || err == nil && bound != c.bound || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("got %v and %v, want %v and %q", bound, err, c.bound, c.fault)
		}
	}
}

// A tree of the dearest edges leaves out more than the root may add.
func TestARootMayAddOnlySoManyEdges(t *testing.T) {
	const n = 12
	p := testkit.Network(t, &problem.Spec{Vertices: problem.WithMinima([]int{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}), Pair: func(u, _ int) float64 { return float64(2 - min(u, 1)) }})
	raw := testkit.RawHead(&p.Table, 1, n, 0).Real(make([]float64, n)...).Count(n-1).Repeat(n-1, testkit.Raw{}.Number(0, 1)).Count(0, 'L')
	if _, err := checkFile(t, p, raw.Stored()); err == nil || !strings.Contains(err.Error(), "nor many others") {
		t.Errorf("got %v", err)
	}
}
