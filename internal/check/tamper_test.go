package check_test

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/exact/cutplane"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/simplex"
	"github.com/mdfmst/mdfmst/internal/exact/subgradient"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/run"
	"github.com/mdfmst/mdfmst/internal/run/incumbent"
)

// script is a proof taken apart, so that it can be tampered with.
type script struct {
	header proof.Header
	items  []proof.Item
}

func (s *script) Head() *proof.Header { return &s.header }

func (s *script) Next() (proof.Item, error) {
	if len(s.items) == 0 {
		return proof.Item{}, io.ErrUnexpectedEOF
	}
	item := s.items[0]
	s.items = s.items[1:]
	return item, nil
}

func (s *script) End() error {
	if len(s.items) > 0 {
		return io.ErrShortBuffer
	}
	return nil
}

func checkScript(t *testing.T, p *problem.Problem, s script) (float64, error) {
	t.Helper()
	bound, err := check.Proof(budget.Unlimited(t.Context()), p, &s)
	return check.Below(p.Unit, bound), err
}

func prove(t testing.TB, p *problem.Problem, withCuts bool) (file []byte, state incumbent.State) {
	t.Helper()
	state = testkit.Exhaust(t, search.NewTree(testkit.Model(t, p, math.Inf(1)), search.Recording), 1, func(tree *search.Tree, _ int) (search.Solver, func()) {
		if !withCuts {
			return subgradient.New(tree, 0), func() {}
		}
		return cutplane.New(tree, simplex.New(), 1), func() {}
	})
	var data bytes.Buffer
	testkit.Check(t, run.Report{State: state, Searched: state.Lower}.WriteProof(&data, p))
	return data.Bytes(), state
}

func takeApart(t *testing.T, p *problem.Problem, file []byte) script {
	t.Helper()
	reader, err := proof.NewReader(budget.Unlimited(t.Context()), bytes.NewReader(file), p)
	testkit.Check(t, err)
	s := script{header: *reader.Head()}
	for open := 1; open > 0; {
		item, err := reader.Next()
		testkit.Check(t, err)
		item.Step.Lambda, item.Step.Cuts = slices.Clone(item.Step.Lambda), slices.Clone(item.Step.Cuts)
		s.items, open = append(s.items, item), open+map[proof.Kind]int{proof.KindBranch: 1, proof.KindLeaf: -1}[item.Kind]
	}
	return s
}

// edited returns the script with each of its steps changed.
func edited(s script, change func(*proof.Step)) script {
	s.items = slices.Clone(s.items)
	for k := range s.items {
		step := &s.items[k].Step
		step.Lambda, step.Cuts = slices.Clone(step.Lambda), slices.Clone(step.Cuts)
		change(step)
	}
	return s
}

func TestTamperingIsCaught(t *testing.T) {
	caught := map[string]int{}
	for seed := 0; seed < 400*len(testkit.CostKinds); seed += len(testkit.CostKinds) {
		p := testkit.Random(t, seed, 22, 2+seed%5)
		if p.Infeasibility() != "" || p.Unit.Size() == 0 {
			continue
		}
		file, state := prove(t, p, seed%2 == 0)
		s := takeApart(t, p, file)
		if bound, err := checkScript(t, p, s); err != nil || state.Tree != nil && bound != state.Upper {
			t.Fatalf("seed %d: the honest proof gives %v, %v", seed, bound, err)
		}
		for name, tampered := range tamperings(s) {
			if _, err := checkScript(t, p, tampered); err != nil && strings.HasPrefix(err.Error(), "step ") {
				caught[name]++
			} else if name == "a higher bound" && state.Tree != nil {
				t.Errorf("seed %d: a bound above the optimum gives %v", seed, err)
			}
		}
	}
	// Some changes leave a proof that is still sound, which the checker then rightly accepts.
	for _, name := range []string{"a dropped branch", "a changed multiplier", "an even cut", "a negative weight"} {
		if caught[name] < 5 {
			t.Errorf("%s was caught only %d times", name, caught[name])
		}
	}
}

func tamperings(s script) map[string]script {
	higher, pruned := s, s
	higher.header.Bound++
	if at := slices.IndexFunc(s.items, func(item proof.Item) bool { return item.Kind == proof.KindBranch }); at >= 0 {
		pruned.items = append(slices.Clone(s.items[:at]), proof.Item{Kind: proof.KindLeaf})
	}
	return map[string]script{
		"a higher bound": higher, "a dropped branch": pruned,
		"a changed multiplier": edited(s, func(step *proof.Step) {
			if len(step.Lambda) > 0 {
				step.Lambda[0] += 1000
			}
		}),
		"an even cut": edited(s, func(step *proof.Step) {
			for k, c := range step.Cuts {
				cut := *c.Cut
				cut.Teeth, step.Cuts[k].Cut = append(slices.Clone(cut.Teeth), 0), &cut
			}
		}),
		"a negative weight": edited(s, func(step *proof.Step) {
			for k := range step.Cuts {
				step.Cuts[k].Weight *= -1
			}
		}),
	}
}

// The claim lies one unit above the optimum, so no proof of it may pass. If a
// rule of the checker could lose a solution, some of these steps would find out.
func TestNoStepsCloseANodeThatHoldsASolution(t *testing.T) {
	tried := 0
	for seed := range 4000 {
		p, random := testkit.Tiny(t, seed), rand.New(rand.NewPCG(uint64(seed), 0))
		if p.Infeasibility() != "" || p.Unit.Size() == 0 || !testkit.Ordinary(seed) || p.N < 3 {
			continue
		}
		optimum, _ := testkit.Optimum(p)
		if math.IsInf(optimum, 1) {
			continue
		}
		g, best := p.Whole(), testkit.Multipliers(t, p)
		s := script{header: proof.Header{Claim: proof.Claim{Bound: p.Unit.Snap(optimum + p.Unit.Size()), Tick: -20}, Lambda: best}}
		for _, e := range g.Edges {
			s.header.Edges = append(s.header.Edges, [2]int32{e.U, e.V})
		}
		s.items = randomTree(p, g, random, best, seed%4)
		if bound, err := checkScript(t, p, s); err == nil {
			t.Fatalf("seed %d: proved %v, but the optimum is %v", seed, bound, optimum)
		}
		tried++
	}
	if tried < 500 {
		t.Errorf("only %d instances were tried", tried)
	}
}

// randomTree returns a search tree with many steps near good multipliers, and random cuts.
func randomTree(p *problem.Problem, g *graph.Graph, random *rand.Rand, best []float64, depth int) (items []proof.Item) {
	some := func(n int) (list []int32) {
		for range random.IntN(4) {
			list = append(list, int32(random.IntN(n)))
		}
		return list
	}
	for range 8 {
		size := (p.MaxCost - p.MinCost) * []float64{0, 0.02, 0.3}[random.IntN(3)]
		step := proof.Step{Lambda: testkit.RandomMultipliers(p, random, size), Rounds: 3}
		floats.Add(step.Lambda, best)
		for range random.IntN(2) {
			cut := &proof.Cut{AtLeast: some(p.N), Teeth: some(len(g.Edges)), Sets: [][]int32{append(some(p.N), 0)}[:random.IntN(2)]}
			cut.AtMost = slices.DeleteFunc(some(p.N), func(v int32) bool { return p.LimitsOf(v).Hi == problem.Unlimited })
			step.Cuts = append(step.Cuts, proof.WeightedCut{Cut: cut, Weight: size * random.Float64()})
		}
		items = append(items, proof.Item{Kind: proof.KindStep, Step: step})
	}
	if depth == 0 {
		return append(items, proof.Item{Kind: proof.KindLeaf})
	}
	items = append(items, proof.Item{Kind: proof.KindBranch, Edge: int32(random.IntN(len(g.Edges)))})
	return slices.Concat(items, randomTree(p, g, random, best, depth-1), randomTree(p, g, random, best, depth-1))
}

func needsBranching(t testing.TB) (p *problem.Problem, file []byte) {
	t.Helper()
	for seed := 0; ; seed += len(testkit.CostKinds) {
		p = testkit.Random(t, seed, 14, 3)
		if p.Infeasibility() != "" || p.Unit.Size() == 0 {
			continue
		}
		if file, state := prove(t, p, false); state.Nodes > 4 && state.Tree != nil {
			return p, file
		}
	}
}

func TestDamagedFilesAreRefused(t *testing.T) {
	p, file := needsBranching(t)
	data := testkit.Unpacked(t, file)
	for length := range len(file) {
		if _, err := checkFile(t, p.Network, file[:length]); err == nil {
			t.Fatalf("%d of %d bytes pass", length, len(file))
		}
	}
	for want, changed := range map[string][]byte{
		"the file is cut off":    data[:len(data)-1],
		"goes on after":          append(slices.Clone(data), 'L'),
		"version 6":              bytes.Replace(data, []byte("\n\x01"), []byte("\n\x06"), 1),
		"hubs to be chosen":      bytes.Replace(data, []byte("\n\x01"), []byte("\n\x02"), 1),
		"more than 32 times its": append(slices.Clone(data[:len(data)-1]), bytes.Repeat([]byte("B\x00"), 10<<20)...),
	} {
		if _, err := checkFile(t, p.Network, testkit.Raw(changed).Packed()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
