package reduce_test

import (
	"bytes"
	"math"
	"testing"

	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/exact"
	"github.com/mdfmst/mdfmst/internal/hubs"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run"
	"github.com/mdfmst/mdfmst/internal/solve"
)

func prove(r *run.Run) error {
	finisher, err := exact.New(r, exact.Options{Finisher: exact.Builtin})
	if err != nil {
		return err
	}
	return solve.Prove(r, finisher)
}

func reported(t *testing.T, seed int, n *problem.Network, stage func(*run.Run) error) run.Report {
	t.Helper()
	r, err := run.For(t.Context(), n, run.Settings{Threads: 1, Record: true})
	testkit.Check(t, err)
	defer r.Close()
	if err := stage(r); err != nil || !r.Report().Proved {
		t.Fatalf("seed %d: %v after %+v", seed, err, r.Report())
	}
	return r.Report()
}

// eachReduced solves instances, has their proofs checked, and counts those in which reductions gave the bound.
func eachReduced(t *testing.T, seeds, least, most int, optimum func(seed int, c *problem.Choice, found float64) float64) (reduced int) {
	for seed := range seeds {
		n, err := problem.New(testkit.Steiner(seed, least+seed%(most-least+1)))
		if err != nil || n.Choice == nil {
			continue
		}
		report := reported(t, seed, n, func(r *run.Run) error { return hubs.Solve(r, prove, prove) })
		if report.Evidence == nil || report.Evidence.Reduced == nil {
			continue
		}
		reduced++
		var file bytes.Buffer
		testkit.Check(t, report.WriteProofFor(&file, n))
		bound, err := check.ProofFile(t.Context(), n, &file)
		shown, want := check.Below(n.TotalUnit, bound), optimum(seed, n.Choice, report.Upper)
		isNear := func(x float64) bool { return x == want || math.Abs(x-want) <= 2e-12*want && !math.IsInf(want, 1) }
		if err != nil || !isNear(report.Upper) || !isNear(shown) {
			t.Fatalf("seed %d: found %v, and the proof shows %v; want %v: %v", seed, report.Upper, shown, want, err)
		}
	}
	return reduced
}

func TestSmallInstancesKeepTheirOptimum(t *testing.T) {
	t.Parallel()
	bruteForce := func(_ int, c *problem.Choice, found float64) float64 { return testkit.CheaperTree(c.Network, found) }
	if reduced := eachReduced(t, 5000, 4, 11, bruteForce); reduced < 2000 {
		t.Errorf("only %d were reduced", reduced)
	}
}

func TestLargerInstancesKeepThatOfTheSearch(t *testing.T) {
	t.Parallel()
	search := func(seed int, c *problem.Choice, _ float64) float64 {
		return reported(t, seed, c.Network, func(r *run.Run) error { return hubs.Search(r, prove) }).Upper
	}
	if reduced := eachReduced(t, 300, 15, 60, search); reduced < 100 {
		t.Errorf("only %d were reduced", reduced)
	}
}
