package mdfmst_test

import (
	"bytes"
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
)

func generated(t testing.TB, family instance.Family, centrals, group int) *instance.Instance {
	t.Helper()
	in, err := instance.Generate(instance.Recipe{Family: family, Centrals: centrals, Group: group, Seed: 1})
	testkit.Check(t, err)
	return in
}

// solve also checks the proof of whatever it finds.
func solve(t testing.TB, in *instance.Instance, options mdfmst.Options) *mdfmst.Result {
	t.Helper()
	var proof bytes.Buffer
	if options.Finisher != exact.Paper {
		options.Proof = &proof
	}
	result, err := mdfmst.Solve(t.Context(), in, options)
	testkit.Check(t, err)
	if options.Proof == nil {
		return result
	}
	c, err := mdfmst.VerifyProof(t.Context(), in, result, &proof)
	if err != nil || result.StopReason == mdfmst.Proved && c.Status != result.Status || c.LowerBound < result.LowerBound-1e-12*math.Abs(result.LowerBound)-result.Tolerance {
		t.Errorf("%s: %s from %v to %v, but the proof gives %+v, %v", in.Name(), result.Status, result.LowerBound, result.UpperBound, c, err)
	}
	return result
}

func bound(t testing.TB, in *instance.Instance, options mdfmst.Options) *mdfmst.Result {
	t.Helper()
	result, err := mdfmst.Bound(t.Context(), in, options)
	testkit.Check(t, err)
	return result
}

// eachFinisher runs a subtest for each finisher that can run here.
func eachFinisher(t *testing.T, test func(*testing.T, exact.Finisher), finishers ...exact.Finisher) {
	t.Helper()
	for _, finisher := range finishers {
		t.Run(string(finisher), func(t *testing.T) {
			if finisher == exact.HiGHS || finisher == exact.Paper {
				testkit.HiGHS(t)
			}
			test(t, finisher)
		})
	}
}

// verifyThroughJSON checks that a result survives its file and passes Verify.
func verifyThroughJSON(t *testing.T, in *instance.Instance, result *mdfmst.Result) {
	t.Helper()
	var file bytes.Buffer
	testkit.Check(t, result.WriteJSON(&file, in))
	text := file.String()
	read, err := mdfmst.ReadResult(t.Context(), &file, "", in)
	testkit.Check(t, err)
	if _, err := mdfmst.Verify(t.Context(), in, read); err != nil {
		t.Errorf("%v in %s", err, text)
	}
}

func TestBoundAgainstBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range 3000 {
		p := testkit.Tiny(t, seed)
		in := bridge.Instance(p.Network)
		optimum, slack := testkit.Optimum(p)
		r := bound(t, in, mdfmst.Options{Threads: 1 + seed%2})
		switch {
		case r.LowerBound > optimum+slack || r.LagrangianBound > optimum+slack || r.UpperBound < optimum-slack:
			t.Errorf("seed %d: optimum %v lies outside %v (Lagrangian %v) to %v", seed, optimum, r.LowerBound, r.LagrangianBound, r.UpperBound)
		case r.Status == mdfmst.Optimal && r.UpperBound > optimum+slack+r.Tolerance:
			t.Errorf("seed %d: %v is called optimal, but %v is", seed, r.UpperBound, optimum)
		case p.Complete() && r.Status == mdfmst.Unknown:
			t.Errorf("seed %d: no verdict on a complete graph", seed)
		}
		verifyThroughJSON(t, in, r)
	}
}

func TestSolveAgainstBruteForce(t *testing.T) {
	t.Parallel()
	eachFinisher(t, func(t *testing.T, finisher exact.Finisher) {
		counts := map[mdfmst.Status]int{}
		for seed := range 3000 {
			p := testkit.Tiny(t, seed)
			optimum, slack := testkit.Optimum(p)
			r := solve(t, bridge.Instance(p.Network), mdfmst.Options{Finisher: finisher, FirstCutOnly: seed%7 == 0, Threads: 1 + seed%2})
			counts[r.Status]++
			right := r.Status == mdfmst.Optimal && math.Abs(r.UpperBound-optimum) <= slack+r.Tolerance ||
				r.Status == mdfmst.Infeasible && math.IsInf(optimum, 1) && r.Infeasibility != ""
			// The paper's method rests on HiGHS, which cannot tell 1e-9 beside 1e12.
			excused := finisher == exact.Paper && !testkit.Ordinary(seed) && r.StopReason == mdfmst.NumericalTrouble
			if !right && !excused || r.LowerBound > optimum+slack {
				t.Errorf("seed %d: %s (%s) from %v to %v, but the optimum is %v", seed, r.Status, r.StopReason, r.LowerBound, r.UpperBound, optimum)
			}
			verifyThroughJSON(t, bridge.Instance(p.Network), r)
		}
		if counts[mdfmst.Optimal] < 1000 || counts[mdfmst.Infeasible] < 300 {
			t.Errorf("the instances are lopsided: %v", counts)
		}
	}, exact.Auto, exact.Builtin, exact.HiGHS, exact.Paper)
}

// These are too large for brute force, and large enough to need a search.
func TestFinishersAgree(t *testing.T) {
	t.Parallel()
	testkit.HiGHS(t)
	searched := 0
	for seed := range 600 {
		// Where huge costs cancel, a proof at this size may be beyond the arithmetic.
		if seed%len(testkit.CostKinds) >= len(testkit.CostKinds)-3 {
			continue
		}
		in := bridge.Instance(testkit.Random(t, seed, 14+seed%13, 4+seed%19).Network)
		own, planes := solve(t, in, mdfmst.Options{Finisher: exact.Builtin}), solve(t, in, mdfmst.Options{Finisher: exact.HiGHS})
		if own.Nodes == 0 {
			continue
		}
		searched++
		others := []*mdfmst.Result{planes}
		// The paper's method can take minutes to show that there is no tree.
		if testkit.Ordinary(seed) && own.Tree != nil && seed%2 == 0 {
			others = append(others, solve(t, in, mdfmst.Options{Finisher: exact.Paper}))
		}
		for _, other := range others {
			if own.StopReason != mdfmst.Proved || own.Status != other.Status || math.Abs(own.UpperBound-other.UpperBound) > own.Tolerance {
				t.Errorf("seed %d: builtin says %s %v, but %v says %s %v", seed, own.Status, own.UpperBound, other.Finishers, other.Status, other.UpperBound)
			}
		}
	}
	if searched < 30 {
		t.Errorf("only %d instances needed a search", searched)
	}
}

// A maximum is a minimum that free terminals make up, which needs none of the
// code for maxima.
func TestMaximaAgreeWithTheirReductionToMinima(t *testing.T) {
	for seed := range uint64(40) {
		random, n := rand.New(rand.NewPCG(seed, 0)), 25
		maxima, free := make([]int, n), 2-2*n
		var edges []instance.Edge
		for u := range n {
			maxima[u] = 1 + (u+1)%2 + random.IntN(2)*random.IntN(3) + min(1, u%3)
			free += maxima[u]
			for v := range u {
				edges = append(edges, instance.Edge{U: u, V: v, Cost: float64(random.IntN(10*u + 1))})
			}
		}
		direct, err := instance.FromEdges(edges, slices.Repeat([]int{1}, n))
		testkit.Check(t, err)
		direct, err = direct.WithMaxDegrees(maxima)
		testkit.Check(t, err)
		for k := range free * n {
			edges = append(edges, instance.Edge{U: k % n, V: n + k/n})
		}
		reduced, err := instance.FromEdges(edges, append(maxima, make([]int, free)...))
		testkit.Check(t, err)
		if got, want := solve(t, direct, mdfmst.Options{}), solve(t, reduced, mdfmst.Options{}); got.UpperBound != want.UpperBound || got.Status != mdfmst.Optimal {
			t.Errorf("seed %d: %s at %v, want %v", seed, got.Status, got.UpperBound, want.UpperBound)
		}
	}
}

func TestBoundOnAwkwardShapes(t *testing.T) {
	t.Parallel()
	for name, shape := range map[string]struct{ n, centrals, degree, places int }{
		"repeated points":   {10_000, 3000, 3, 12},
		"few hubs, crowded": {10_000, 20, 500, 10_000},
	} {
		random := rand.New(rand.NewPCG(1, 1))
		points, degrees := make([]instance.Point, shape.n), make([]int, shape.n)
		for v := range points {
			place := rand.New(rand.NewPCG(random.Uint64N(uint64(shape.places)), 0))
			points[v] = instance.Point{X: 1e6 * place.Float64(), Y: 1e6 * place.Float64()}
			if v < shape.centrals {
				degrees[v] = shape.degree
			}
		}
		in, err := instance.FromPoints(points, instance.RoundedEuclidean, degrees)
		testkit.Check(t, err)
		if result := bound(t, in, mdfmst.Options{Gap: 0.001, Threads: 1}); result.Gap > 0.001 {
			t.Errorf("%s: the gap is %v", name, result.Gap)
		}
	}
}

func TestOneThreadRepeats(t *testing.T) {
	in := generated(t, instance.ALM, 200, 4)
	for name, run := range map[string]func(testing.TB, *instance.Instance, mdfmst.Options) *mdfmst.Result{"solve": solve, "bound": bound} {
		var results [2]*mdfmst.Result
		for k := range results {
			results[k] = run(t, in, mdfmst.Options{Threads: 1, Seed: 5})
			results[k].Elapsed, results[k].Phases = 0, nil
		}
		if !reflect.DeepEqual(results[0], results[1]) {
			t.Errorf("%s: two runs differ, with %d and %d nodes", name, results[0].Nodes, results[1].Nodes)
		}
	}
}

func TestConcurrentCalls(t *testing.T) {
	t.Parallel()
	in := generated(t, instance.ALM, 200, 2)
	want := solve(t, in, mdfmst.Options{Finisher: exact.Builtin}).UpperBound
	eachFinisher(t, func(t *testing.T, finisher exact.Finisher) {
		var group sync.WaitGroup
		for k := range 6 {
			group.Go(func() {
				options := mdfmst.Options{Finisher: finisher, Threads: 1 + k%3, Seed: uint64(k), Progress: func(p mdfmst.Progress) { p.Result() }}
				if r, err := mdfmst.Solve(t.Context(), in, options); err != nil || r.Status != mdfmst.Optimal || r.UpperBound != want || r.Nodes == 0 {
					t.Errorf("call %d: got %v; want a search that proves %v", k, err, want)
				}
			})
		}
		group.Wait()
	}, exact.Auto, exact.Builtin, exact.HiGHS)
}

func TestStoppingEarlyLeavesAValidResult(t *testing.T) {
	in := generated(t, instance.ALM, 900, 3)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	interrupted, err := mdfmst.Solve(cancelled, in, mdfmst.Options{})
	testkit.Check(t, err)
	for want, r := range map[mdfmst.StopReason]*mdfmst.Result{
		mdfmst.Interrupted: interrupted,
		mdfmst.TimeLimit:   solve(t, in, mdfmst.Options{TimeLimit: 30 * time.Millisecond}),
		mdfmst.GapReached:  solve(t, in, mdfmst.Options{Gap: 0.02}),
		mdfmst.Completed:   bound(t, in, mdfmst.Options{}),
	} {
		if r.StopReason != want || r.Status != mdfmst.Feasible || want == mdfmst.GapReached && r.Gap > 0.02 {
			t.Errorf("want %s, got %s: %s with gap %v", want, r.StopReason, r.Status, r.Gap)
		}
		verifyThroughJSON(t, in, r)
	}
}

func TestProgressOnlyImprovesAndEndsAtTheResult(t *testing.T) {
	in := generated(t, instance.ALM, 200, 2)
	var seen []mdfmst.Progress
	r := solve(t, in, mdfmst.Options{Progress: func(p mdfmst.Progress) { seen = append(seen, p) }})
	for k, p := range seen {
		if k > 0 && (p.LowerBound < seen[k-1].LowerBound || p.UpperBound > seen[k-1].UpperBound) {
			t.Errorf("call %d got worse: %+v", k, p)
		}
		verifyThroughJSON(t, in, p.Result())
	}
	if last := seen[len(seen)-1]; last.LowerBound != r.LowerBound || last.UpperBound != r.UpperBound {
		t.Errorf("the last call is %+v, but the result is %v", last, r.UpperBound)
	}
}

func TestWarmStart(t *testing.T) {
	in := generated(t, instance.ALM, 200, 4)
	best := solve(t, in, mdfmst.Options{})
	hurried := solve(t, in, mdfmst.Options{Start: best.Tree, TimeLimit: time.Nanosecond})
	if hurried.UpperBound != best.UpperBound || len(hurried.Notices) > 0 {
		t.Errorf("a start of %v gave %v, %v", best.UpperBound, hurried.UpperBound, hurried.Notices)
	}
	resumed := bound(t, in, mdfmst.Options{Multipliers: best.Multipliers})
	if resumed.LagrangianBound < best.LagrangianBound-1e-9 {
		t.Errorf("the bound fell from %v to %v", best.LagrangianBound, resumed.LagrangianBound)
	}
	broken := slices.Concat(best.Tree[5:], best.Tree[7:9], []instance.Edge{{U: 3, V: 3}, {U: 300, V: 301}})
	mended := solve(t, in, mdfmst.Options{Start: broken, Multipliers: slices.Repeat([]float64{1e6}, in.Vertices())})
	if mended.UpperBound != best.UpperBound || !strings.Contains(strings.Join(mended.Notices, ""), "does not fit") {
		t.Errorf("a broken start gave %v, %v", mended.UpperBound, mended.Notices)
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	in := generated(t, instance.NEU, 5, 1)
	for want, options := range map[string]mdfmst.Options{
		"threads":           {Threads: -1},
		"gap":               {Gap: math.NaN()},
		"time limit":        {TimeLimit: -1},
		"unknown finisher":  {Finisher: "cplex"},
		"does not fit":      {Start: []instance.Edge{{U: 0, V: 99}}},
		"multipliers":       {Multipliers: []float64{1}},
		"must lie between":  {Multipliers: slices.Repeat([]float64{math.NaN()}, in.Vertices())},
		"cannot load HiGHS": {HiGHSLibrary: "no/such/file"},
	} {
		if _, err := mdfmst.Solve(t.Context(), in, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %q", err, want)
		}
	}
	for _, empty := range []*instance.Instance{nil, {}} {
		if _, err := mdfmst.Bound(t.Context(), empty, mdfmst.Options{}); err == nil {
			t.Error("an empty instance was accepted")
		}
	}
}
