package check_test

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

func readNetwork(t testing.TB, path string) *problem.Network {
	t.Helper()
	in, err := instance.ReadFile(t.Context(), path, instance.ReadOptions{})
	testkit.Check(t, err)
	n, err := bridge.Network(in)
	testkit.Check(t, err)
	return n
}

// released is a sample of one version, with the optimum that it proves.
type released struct {
	network *problem.Network
	raw     testkit.Raw
	optimum float64
}

func releasedProofs(t testing.TB) (samples []released) {
	t.Helper()
	for _, name := range []string{"v1/limits", "v1/cuts", "v2/hubs", "v3/core", "v4/relays", "v5/steiner"} {
		text, errText := os.ReadFile("../../testdata/" + name + ".proof.base64")
		file, errFile := base64.StdEncoding.DecodeString(string(text))
		n := readNetwork(t, "../../testdata/"+name+".tsp")
		optimum, err := checkFile(t, n, file)
		testkit.Check(t, errors.Join(errText, errFile, err))
		samples = append(samples, released{n, testkit.Unpacked(t, file), optimum})
	}
	return samples
}

func TestAlteredProofsOfEveryVersionShowNoMore(t *testing.T) {
	tries := 2000
	if testing.Short() {
		tries = 40
	}
	for k, sample := range releasedProofs(t) {
		random, passed := rand.New(rand.NewPCG(uint64(k), 0)), 0
		for range tries {
			raw := slices.Clone(sample.raw)
			// A proof for given hubs shows what it claims, so half of the tries claim more.
			if random.IntN(2) == 0 {
				copy(raw[len("MDFMST-PROOF\n")+1:], testkit.Raw{}.Real(sample.optimum+1))
			}
			for range 1 + random.IntN(3) {
				raw[random.IntN(len(raw))] ^= 1 << random.IntN(7)
			}
			bound, err := checkFile(t, sample.network, raw.Stored())
			if err == nil && bound > sample.optimum {
				t.Fatalf("%s: an altered proof shows %v, and the optimum is %v", sample.network.Name, bound, sample.optimum)
			}
			passed += int(one(err == nil))
		}
		if passed == tries {
			t.Errorf("%s: no alteration was noticed", sample.network.Name)
		}
	}
}

// One link is built for nothing. If that makes a tree cheaper, the proof must not show the old optimum.
func TestProofsOfEveryVersionFailWhereATreeIsCheaper(t *testing.T) {
	for _, sample := range releasedProofs(t) {
		n := sample.network
		result, err := os.ReadFile(n.File[:len(n.File)-len("tsp")] + "json")
		testkit.Check(t, err)
		for _, link := range treeOf(t, n, result)[:4] {
			cheaper, err := n.With(func(s *problem.Spec) {
				s.Required = slices.DeleteFunc(s.Required, func(l problem.FixedLink) bool { return l.U == link.U && l.V == link.V })
				s.Required = append(s.Required, problem.FixedLink{U: link.U, V: link.V, Cost: n.Cost(n.Internal[link.U], n.Internal[link.V]) - 1, HasCost: true})
			})
			testkit.Check(t, err)
			if bound, err := checkFile(t, cheaper, sample.raw.Stored()); err == nil && bound >= sample.optimum {
				t.Errorf("%s: with a cheaper %v it still shows %v", n.Name, link, bound)
			}
		}
	}
}

// treeOf returns a result's links, by the input's vertices.
func treeOf(t *testing.T, n *problem.Network, result []byte) (tree []graph.Edge) {
	t.Helper()
	var file struct{ Edges [][3]json.RawMessage }
	testkit.Check(t, json.Unmarshal(result, &file))
	find := n.Labels.Finder(n.N)
	for _, e := range file.Edges {
		u, _ := find(string(bytes.Trim(e[0], `"`)))
		v, _ := find(string(bytes.Trim(e[1], `"`)))
		tree = append(tree, graph.Edge{U: int32(min(u, v)), V: int32(max(u, v))})
	}
	return tree
}

func FuzzProof(f *testing.F) {
	samples := releasedProofs(f)
	for k, sample := range samples {
		f.Add(uint8(k), []byte(sample.raw))
	}
	// Only here does a proof hold another, which is stored so that a change can reach it.
	m := junction(f, false)
	inner := new(draft).add('B', 1).settled(f, m, false, 18).settled(f, m, true, 5).raw(m, 20)
	samples = append(samples, released{m.Network, inner, 20})
	f.Add(uint8(len(samples)-1), []byte(inner))
	f.Fuzz(func(t *testing.T, k uint8, data []byte) {
		sample := samples[int(k)%len(samples)]
		if bound, err := checkFile(t, sample.network, testkit.Raw(data).Stored()); err == nil && bound > sample.optimum {
			t.Errorf("proved %v, but the optimum is %v", bound, sample.optimum)
		}
	})
}

func TestSmallHostileFilesAreRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("each file takes all that its budget allows")
	}
	for name, want := range map[string]error{"rows.tsp": budget.ErrMemory, "nested.tsp": budget.ErrMemory, "rebuild.tsp.gz": budget.ErrWork} {
		path := testkit.Data(t, "faults/choice/"+name)
		file, err := os.ReadFile(path[:strings.LastIndex(path, ".tsp")] + ".proof")
		testkit.Check(t, err)
		if _, err := checkFile(t, readNetwork(t, path), file); !errors.Is(err, want) && !errors.Is(err, budget.ErrUnpacked) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// under checks a proof with only so much left of its budget.
func under(t *testing.T, n *problem.Network, raw testkit.Raw, visits, memory int) error {
	t.Helper()
	b, _ := budget.New(t.Context(), nil, 0, 0)
	b.Spend(1<<27 - visits)
	b.Hold(96<<20 - memory)
	return checkWith(b, n, raw)
}

func checkWith(b *budget.Budget, n *problem.Network, raw testkit.Raw) error {
	file := bytes.NewReader(raw.Stored())
	if n.Choice != nil {
		_, err := check.CheckChoices(b, n.Choice, file, true)
		return err
	}
	reader, err := proof.NewReader(b, file, n.Given)
	if err == nil {
		_, err = check.Proof(b, n.Given, reader)
	}
	return err
}

// scattered has 400 points with whole coordinates, of which every fourth is a site.
func scattered(role problem.Role) *problem.Spec {
	s, random := &problem.Spec{Metric: geometry.Rounded, Terms: problem.Terms{MaxSiteLink: 150}}, rand.New(rand.NewPCG(1, 1))
	for v := range 400 {
		s.Points = append(s.Points, geometry.Point{X: float64(random.IntN(1000)), Y: float64(random.IntN(1000))})
		s.Vertices = append(s.Vertices, problem.Vertex{Role: role * problem.Role(min(1, v%4)), Min: min(1, v%4) * int(1+2*one(role != problem.Given))})
	}
	return s
}

// More work would refuse large proofs that a release accepted, and less may mean that a loop is no longer
// charged. So these figures change only with a reason.
func TestTheWorkOfHonestProofsStaysAsItIs(t *testing.T) {
	samples := releasedProofs(t)
	given := testkit.Network(t, scattered(problem.Given))
	tree := testkit.Solve(t, given.Given, oracle.Subproblem{Graph: given.Given.Whole()}, make([]float64, given.C))
	raw, previous := testkit.RawHead(&given.Table, 1, tree.Value, 0).Real(make([]float64, given.C)...).Count(given.N-1), graph.Edge{}
	for _, e := range tree.Tree() {
		raw, previous = raw.Number(int64(e.U-previous.U), int64(e.V-previous.V)), e
	}
	samples = append(samples, released{network: given, raw: raw.Count(0, 'L')})
	ring := scattered(problem.Optional)
	ring.Points = nil
	for v := range int32(399) {
		ring.Edges = append(ring.Edges, graph.Edge{U: v, V: v + 1, Cost: 1}, graph.Edge{U: v / 2, V: v + 1, Cost: 1})
	}
	for _, spec := range []*problem.Spec{scattered(problem.Optional), ring} {
		m := model{testkit.Network(t, spec).Choice, 0}
		prizes := &proof.Stars{Served: slices.Repeat([]int64{20}, m.N), Parent: slices.Repeat([]int64{30}, m.C)}
		samples = append(samples, released{network: m.Network, raw: new(draft).step(prizes).add('L').raw(m, 0)})
	}
	var got []float64
	for _, sample := range samples {
		b := budget.Unlimited(t.Context())
		testkit.Check(t, checkWith(b, sample.network, sample.raw))
		visits, _ := b.Used()
		got = append(got, visits)
	}
	if want := []float64{727193, 206420, 157656, 80149, 67074, 96243, 103708, 99458, 87931}; !slices.Equal(got, want) {
		t.Errorf("the visits are %.0f, want %.0f", got, want)
	}
}

// Each proof passes with a whole budget. It is refused with less than it really takes, which is counted here.
func TestAllThatAProofCanDriveIsCharged(t *testing.T) {
	const n, edges, times, plenty, opening = 100, 100 * 99 / 2, 100, 1 << 26, 300_000
	spec := &problem.Spec{Vertices: problem.WithMinima(slices.Repeat([]int{1}, n)), Pair: func(u, v int) float64 { return float64(v - u) }}
	given := testkit.Network(t, spec)
	capped := testkit.Network(t, &problem.Spec{Vertices: slices.Repeat([]problem.Vertex{{Min: 1, Max: n}}, n), Pair: spec.Pair})
	spec.Vertices[n-1].Role = problem.Optional
	m := model{testkit.Network(t, spec).Choice, 0}
	spec.Vertices[n-2].Role, spec.Required = problem.Optional, []problem.FixedLink{{U: n - 2, V: n - 1}}
	linked := model{testkit.Network(t, spec).Choice, 0}
	everyone, zeros := make([]int32, n), make([]float64, n)
	for v := range everyone {
		everyone[v] = int32(v)
	}
	// All edges are listed, and no claim that the costs' range leaves open is closed before the leaf.
	listed := func(version int, claim float64, tick int) testkit.Raw {
		raw, previous := testkit.RawHead(&given.Table, version, claim, tick).Real(zeros...).Count(edges), graph.Edge{}
		for e := range given.Edges() {
			raw, previous = raw.Number(int64(e.U-previous.U), int64(e.V-previous.V)), e
		}
		return raw
	}
	step := testkit.Raw{'S', 0, 0}.Repeat(n, testkit.Raw{0})
	cuts := func(raw testkit.Raw, atLeast, atMost []int32) testkit.Raw {
		raw = raw.Count(times).Repeat(times, testkit.Raw{}.List(atLeast...).List(atMost...).List().Count(0))
		return append(raw, step...).Count(times).Repeat(times, testkit.Raw{0, 0}).Count('L')
	}
	plain := &proof.Stars{Served: make([]int64, n), Parent: make([]int64, n)}
	rich := &proof.Stars{Served: plain.Served, Parent: slices.Repeat([]int64{1000}, n)}
	rows := func(kind proof.RowKind, count int, set ...int32) testkit.Raw {
		row := proof.WeightedRow{Row: &proof.Row{Kind: kind, Set: set, Vertex: n - 1, Divisor: 1}}
		return new(draft).step(&proof.Stars{Served: plain.Served, Parent: plain.Parent, Rows: slices.Repeat([]proof.WeightedRow{row}, count)}).add('L').raw(m, 0)
	}
	const huge = 390 // an exponent
	longSteps := listed(1, 500, 0).Count(0).Repeat(3, testkit.Raw{'S', 0}.Number(huge).Repeat(n, testkit.Raw{2}).Count(0))
	longWeight := listed(1, 500, 0).Count(1).List(0).List().List().Count(0, 'S', 0).Number(huge).Repeat(n, testkit.Raw{0}).Count(1, 0, 1)
	dive := listed(1, 500, 0).Count(0)
	for k := range times {
		dive = dive.Count('B', edges-2-k)
	}
	steps := new(draft)
	for range times {
		steps.step(plain)
	}
	for name, c := range map[string]struct {
		network        *problem.Network
		raw            testkit.Raw
		visits, memory int
	}{
		"a model":          {given, listed(1, 500, 0).Count(0, 'L'), 0, opening + 100*edges},
		"long numbers":     {given, listed(1, 500, -1074).Count(0, 'L'), 100 * edges, opening + 400*edges},
		"steps":            {given, listed(1, 500, 0).Count(0).Repeat(times, step.Count(0)).Count('L'), 15 * times * edges, 0},
		"branches":         {given, listed(1, 0, 0).Count(0).Repeat(500*times, testkit.Raw{'B', 0}).Repeat(500*times+1, testkit.Raw{'L'}), 0, opening + 16*500*times},
		"long multipliers": {given, longSteps, 0, opening + 250*edges},
		"a long weight":    {given, longWeight, 0, opening + 250*edges},
		"witnesses":        {m.Network, rows(proof.CutRow, 50*times), 40 * times * n, 0},
		"long stars":       {m.Network, new(draft).step(rich).step(rich).add('L').raw(m, 0), 5 * n * n, 0},
		"a step":           {m.Network, new(draft).step(plain).add('L').raw(m, 0), 0, opening - 100*n},
		"propagation":      {given, dive, 2 * times * edges, 0},
		"cuts":             {given, cuts(listed(1, 500, 0), everyone, nil), 2 * times * edges, 0},
		"cuts by maxima":   {capped, cuts(listed(1, 500, 0), nil, everyone), 2 * times * edges, 0},
		"sweeps":           {given, cuts(listed(3, 500, 0), everyone, nil), 2*times*edges + times*edges/4 + 60*edges, 0},
		"stars":            {m.Network, steps.add('L').raw(m, 0), times * 2 * edges, 0},
		"rows of counts":   {m.Network, rows(proof.MostRow, 50*times), 50 * times * n, 0},
		"sets":             {m.Network, rows(proof.CutRow, 10*times, everyone[1:]...), 10 * times * edges, opening + 16*10*times*n},
		"a part":           {linked.Network, new(draft).add('B', n-1, 'B', n-2, 'G', 0, 'L', 'L').raw(linked, 0), 2 * n * n, opening + 8*n*n},
	} {
		if err := under(t, c.network, c.raw, plenty, plenty); errors.Is(err, budget.ErrWork) || errors.Is(err, budget.ErrMemory) {
			t.Errorf("%s: with plenty it gives %v", name, err)
		}
		if err := under(t, c.network, c.raw, opening/4+c.visits, plenty); c.visits > 0 && !errors.Is(err, budget.ErrWork) {
			t.Errorf("%s: with few visits it gives %v", name, err)
		}
		if err := under(t, c.network, c.raw, plenty, c.memory); c.memory > 0 && !errors.Is(err, budget.ErrMemory) {
			t.Errorf("%s: with little memory it gives %v", name, err)
		}
	}
	if err := under(t, given, listed(1, 500, 0).Count(0, 'L'), plenty, opening+200*edges); errors.Is(err, budget.ErrMemory) {
		t.Error("small numbers are charged as long ones")
	}
	if err := under(t, given, longSteps, plenty, opening+450*edges); errors.Is(err, budget.ErrMemory) {
		t.Error("long keys are charged again at each step")
	}
	if err := under(t, m.Network, steps.raw(m, 0), plenty, 2*opening); err != nil {
		t.Errorf("a step keeps its memory: %v", err)
	}
}

func TestMemoryComesWithEachStoredCost(t *testing.T) {
	s := &problem.Spec{Vertices: problem.WithMinima(slices.Repeat([]int{1}, 20)), Required: []problem.FixedLink{{U: 0, V: 1}}, Forbidden: []problem.FixedLink{{U: 0, V: 2}}}
	for v := range int32(19) {
		s.Edges = append(s.Edges, graph.Edge{U: v, V: v + 1, Cost: 1})
	}
	n := testkit.Network(t, s)
	if got, want := check.StoredCosts(&n.Table), 19+1+len(n.Forbidden); got != want {
		t.Errorf("got %d, want %d", got, want)
	}
}

// The trail is not charged, so it must never be longer than the model.
func TestUndoingShortensTheTrail(t *testing.T) {
	p := pair(t, 1).Given
	node := check.NewNode(p, p.Whole())
	if left := node.DecideAndUndo(1); left != 0 || slices.Max(node.States()) != check.Free {
		t.Errorf("%d edges are left on the trail, and the states are %v", left, node.States())
	}
}
