package mdfmst_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-11*min(math.Abs(a), math.Abs(b))+1e-14
}

func choice(t *testing.T, seed, n int) (*instance.Instance, *problem.Spec) {
	t.Helper()
	spec := testkit.Choice(seed, n)
	p, err := problem.New(spec)
	testkit.Check(t, err)
	return bridge.Instance(p), testkit.Choice(seed, n)
}

// proved runs a solver, and checks its proof against the result as it comes back from JSON.
func proved(t *testing.T, in *instance.Instance, options mdfmst.Options, solver func(context.Context, *instance.Instance, mdfmst.Options) (*mdfmst.Result, error)) *mdfmst.Result {
	t.Helper()
	var proof, file bytes.Buffer
	options.Proof = &proof
	result, err := solver(t.Context(), in, options)
	if err != nil {
		t.Fatalf("%s: %v", in.Name(), err)
	}
	testkit.Check(t, result.WriteJSON(&file, in))
	read, err := mdfmst.ReadResult(t.Context(), &file, "", in)
	testkit.Check(t, err)
	certificate, err := mdfmst.VerifyProof(t.Context(), in, read, &proof)
	if err != nil || certificate.Unproven != "" || !slices.Equal(read.Hubs, result.Hubs) {
		t.Fatalf("%s: %v, %+v for %+v", in.Name(), err, certificate, read)
	}
	return result
}

// agreesWithBruteForce checks Bound, Solve and their proofs, and reports whether there is a solution.
func agreesWithBruteForce(t *testing.T, in *instance.Instance, optimum float64, options mdfmst.Options) bool {
	t.Helper()
	quick, best := proved(t, in, options, mdfmst.Bound), proved(t, in, options, mdfmst.Solve)
	if quick.LowerBound > optimum && !near(quick.LowerBound, optimum) || quick.UpperBound < optimum && !near(quick.UpperBound, optimum) {
		t.Fatalf("%s: the optimum %v is not between %v and %v", in.Name(), optimum, quick.LowerBound, quick.UpperBound)
	}
	if best.StopReason != mdfmst.Proved || !near(best.UpperBound, optimum) {
		t.Fatalf("%s: %s at %v, and the optimum is %v", in.Name(), best.StopReason, best.UpperBound, optimum)
	}
	return best.Tree != nil
}

func TestChoosingAgainstBruteForce(t *testing.T) {
	t.Parallel()
	feasible := 0
	for seed := range 1500 {
		in, spec := choice(t, seed, 3+seed%5)
		if agreesWithBruteForce(t, in, testkit.BestChoice(spec), mdfmst.Options{Threads: 1 + seed%2, Finisher: exact.Builtin}) {
			feasible++
		}
	}
	if feasible < 700 || feasible > 1400 {
		t.Errorf("%d of 1500 are feasible", feasible)
	}
}

// Beyond brute force the checker is the judge, and two seeds must agree.
func TestChoosingWithProofs(t *testing.T) {
	t.Parallel()
	for seed := range 120 {
		in, _ := choice(t, seed, 10+seed%8)
		a := proved(t, in, mdfmst.Options{Threads: 1, Finisher: exact.Builtin}, mdfmst.Solve)
		b := proved(t, in, mdfmst.Options{Threads: 2, Seed: 1, Finisher: exact.Builtin}, mdfmst.Solve)
		if a.StopReason != mdfmst.Proved || a.Status != b.Status || !near(a.UpperBound, b.UpperBound) {
			t.Fatalf("seed %d: %s at %v, and %s at %v", seed, a.Status, a.UpperBound, b.Status, b.UpperBound)
		}
	}
}

// With so many points the arcs are searched through the k-d tree, by the solver and by the checker.
func TestChosenBoundsHoldOnTheWholeGraph(t *testing.T) {
	t.Parallel()
	in := shaped(t, "villages", 400, 1)
	if r := proved(t, in, mdfmst.Options{Gap: 0.04}, mdfmst.Bound); r.Gap > 0.04 || len(r.Tree) >= in.Vertices()-1 {
		t.Errorf("the gap is %v, with %d links", r.Gap, len(r.Tree))
	}
}

func TestChoosingRepeatsAndResumes(t *testing.T) {
	in, err := generated(t, instance.ALM, 20, 1).WithOptional(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19)
	testkit.Check(t, err)
	a, b := bound(t, in, mdfmst.Options{Threads: 1}), bound(t, in, mdfmst.Options{Threads: 1})
	if !slices.Equal(a.Tree, b.Tree) || a.LowerBound != b.LowerBound {
		t.Errorf("one thread gave %v and %v", a.UpperBound, b.UpperBound)
	}
	if resumed := bound(t, in, mdfmst.Options{Start: a.Tree, TimeLimit: time.Nanosecond}); resumed.UpperBound > a.UpperBound {
		t.Errorf("from %v it resumed at %v", a.UpperBound, resumed.UpperBound)
	}
	if mended := bound(t, in, mdfmst.Options{Start: a.Tree[1:], TimeLimit: time.Nanosecond}); mended.Tree == nil || len(mended.Notices) != 1 {
		t.Errorf("a start that is no solution gave %+v", mended)
	}
	a.Hubs = a.Hubs[1:]
	if _, err := mdfmst.Verify(t.Context(), in, a); err == nil {
		t.Error("a wrong list of hubs passed")
	}
}

func TestAlteredChoiceProofsShowNoMore(t *testing.T) {
	in, _ := choice(t, 22, 14)
	var proof bytes.Buffer
	result, err := mdfmst.Solve(t.Context(), in, mdfmst.Options{Threads: 1, Proof: &proof})
	testkit.Check(t, err)
	other, _ := choice(t, 44, 14)
	if _, err := mdfmst.VerifyProof(t.Context(), other, bound(t, other, mdfmst.Options{}), bytes.NewReader(proof.Bytes())); !errors.Is(err, mdfmst.ErrProof) {
		t.Errorf("another instance took the proof: %v", err)
	}
	for length := 0; length < proof.Len(); length += 1 + proof.Len()/50 {
		if _, err := mdfmst.VerifyProof(t.Context(), in, result, bytes.NewReader(proof.Bytes()[:length])); !errors.Is(err, mdfmst.ErrProof) {
			t.Errorf("%d of %d bytes: %v", length, proof.Len(), err)
		}
	}
}

func TestALinkPriceAgainstBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range 400 {
		spec := testkit.Choice(seed, 3+seed%4)
		spec.LinkPrice = []float64{4, 0.1, 1000, 0.3048, 1e-3}[seed%5]
		agreesWithBruteForce(t, bridge.Instance(testkit.Network(t, spec)), testkit.BestChoice(spec), mdfmst.Options{Threads: 1})
	}
}
