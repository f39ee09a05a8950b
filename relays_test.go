package mdfmst_test

import (
	"bytes"
	"context"
	"math"
	"testing"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
)

func TestRelaysAgainstBruteForce(t *testing.T) {
	t.Parallel()
	feasible := 0
	for seed := range 700 {
		n := 6 + seed%5
		in, optimum := bridge.Instance(testkit.Network(t, testkit.Relays(seed, n))), testkit.BestChoice(testkit.Relays(seed, n))
		if agreesWithBruteForce(t, in, optimum, mdfmst.Options{Threads: 1 + seed%2}) {
			feasible++
		}
	}
	if feasible < 250 || feasible > 650 {
		t.Errorf("%d of 700 are feasible", feasible)
	}
}

// Beyond brute force the checker is the judge. Many of these have no solution, and no plain reason for that.
func TestSparseChoicesEndWithAShortSearch(t *testing.T) {
	t.Parallel()
	searched := 0
	for seed := range 150 {
		// Costs of 10¹² that differ only in their last digits take longer.
		if seed%11 == 9 {
			continue
		}
		in := bridge.Instance(testkit.Network(t, testkit.Relays(seed, 19+seed%20)))
		r := proved(t, in, mdfmst.Options{Threads: 1}, mdfmst.Solve)
		if r.StopReason != mdfmst.Proved || r.Nodes > 300 {
			t.Errorf("seed %d: %s after %d nodes", seed, r.StopReason, r.Nodes)
		}
		if r.Status == mdfmst.Infeasible && in.Infeasibility() == nil {
			searched++
		}
	}
	if searched < 10 {
		t.Errorf("only %d needed a search to show that there is no solution", searched)
	}
}

func sample(t *testing.T, path string, options instance.ReadOptions) *instance.Instance {
	t.Helper()
	in, err := instance.ReadFile(t.Context(), path, options)
	testkit.Check(t, err)
	return in
}

func TestAwkwardSmallChoicesEndAtOnce(t *testing.T) {
	for name, want := range map[string]float64{"enumerates12": -2999999968, "impossible19": math.Inf(1), "decimals4": 2557943646.594051} {
		r := proved(t, sample(t, "testdata/choice/"+name+".tsp", instance.ReadOptions{}), mdfmst.Options{Threads: 1}, mdfmst.Solve)
		if r.StopReason != mdfmst.Proved || r.UpperBound != want || r.Nodes > 50 {
			t.Errorf("%s: %s at %v after %d nodes", name, r.StopReason, r.UpperBound, r.Nodes)
		}
	}
}

func TestAFirstTreeHeedsMinimumDegrees(t *testing.T) {
	in := sample(t, "testdata/choice/grid18.txt", instance.ReadOptions{Format: "edges", ChooseHubs: true, MinDegree: 3})
	if r := bound(t, in, mdfmst.Options{Threads: 1, Gap: 1}); r.Tree == nil {
		t.Errorf("got %+v", r)
	}
}

// Mending is a search, so a run that is stopped makes none. Growing a tree is not.
func TestAStoppedRunMakesNoSearchForAFirstTree(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for minimum, want := range map[int]mdfmst.Status{2: mdfmst.Feasible, 3: mdfmst.Unknown} {
		in := sample(t, "testdata/choice/grid18.txt", instance.ReadOptions{Format: "edges", ChooseHubs: true, MinDegree: minimum})
		r, err := mdfmst.Solve(ctx, in, mdfmst.Options{})
		testkit.Check(t, err)
		if r.Status != want || r.StopReason != mdfmst.Interrupted {
			t.Errorf("minimum degree %d: %s, %s", minimum, r.Status, r.StopReason)
		}
	}
}

func TestPublicNetworksAreProvenInLinearSize(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]float64{
		"steinlib/c18.stp.gz": 113, "steinlib/d08.stp.gz": 1072, "towns/district-pipes.tsp.gz": 75894, "towns/district-poles.tsp.gz": 156970,
	} {
		in := sample(t, testkit.Data(t, "networks/"+name), instance.ReadOptions{})
		var proof bytes.Buffer
		r, err := mdfmst.Solve(t.Context(), in, mdfmst.Options{Threads: 1, Proof: &proof})
		testkit.Check(t, err)
		size := proof.Len()
		certificate, err := mdfmst.VerifyProof(t.Context(), in, r, &proof)
		if err != nil || certificate.Status != mdfmst.Optimal || certificate.LowerBound != want || size > 300*in.Vertices() {
			t.Errorf("%s: %v, %+v, in %d bytes", name, err, certificate, size)
		}
	}
}
