package mdfmst_test

import (
	"math"
	"testing"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
)

func TestTheMethodsForLargeInstancesAgainstBruteForce(t *testing.T) {
	testkit.Shrink(t)
	for seed := range 1500 {
		// Every fifth seed of Tiny has points, and here every other one.
		p := testkit.Tiny(t, seed*(1+seed%2*4))
		optimum, slack := testkit.Optimum(p)
		r := solve(t, bridge.Instance(p.Network), mdfmst.Options{Finisher: exact.Builtin, Threads: 1 + seed%3%2})
		if r.StopReason != mdfmst.Proved || r.UpperBound != optimum && !(math.Abs(r.UpperBound-optimum) <= slack+r.Tolerance) {
			t.Errorf("%s: %s at %v, but the optimum is %v", p.Network.Name, r.StopReason, r.UpperBound, optimum)
		}
		verifyThroughJSON(t, bridge.Instance(p.Network), r)
	}
	for seed := range 500 {
		in, spec := choice(t, seed, 3+seed%5)
		agreesWithBruteForce(t, in, testkit.BestChoice(spec), mdfmst.Options{Threads: 1})
	}
}

// These roots run on a core, and then hand their cuts to a search.
func TestTheSizesChangeNoOptimum(t *testing.T) {
	var instances []*instance.Instance
	for centrals := 30; centrals < 90; centrals += 3 {
		instances = append(instances, generated(t, []instance.Family{instance.ALM, instance.NEU}[centrals%2], centrals, 3))
	}
	// Few of those branch, and tours often do.
	for seed := range uint64(12) {
		spec, err := generate.Shape("tour", 90, seed)
		testkit.Check(t, err)
		instances = append(instances, bridge.Instance(testkit.Network(t, spec)))
	}
	var optima []float64
	for _, in := range instances {
		optima = append(optima, solve(t, in, mdfmst.Options{Threads: 1}).UpperBound)
	}
	testkit.Shrink(t)
	branched := 0
	for k, in := range instances {
		threads := 1 + k%3%2
		r := solve(t, in, mdfmst.Options{Threads: threads})
		if r.Status != mdfmst.Optimal || r.UpperBound != optima[k] {
			t.Errorf("%s: %s at %v, and with the usual sizes %v", in.Name(), r.Status, r.UpperBound, optima[k])
		}
		// On two threads it is chance whether the root closes first.
		if r.Nodes > 1 && threads == 1 {
			branched++
		}
	}
	if branched < 3 {
		t.Errorf("only %d searches branched", branched)
	}
}
