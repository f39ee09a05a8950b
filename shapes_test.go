package mdfmst_test

import (
	"math/rand/v2"
	"testing"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func shaped(t *testing.T, name string, vertices int, seed uint64) *instance.Instance {
	t.Helper()
	spec, err := generate.Shape(name, vertices, seed)
	testkit.Check(t, err)
	p, err := problem.New(spec)
	testkit.Check(t, err)
	return bridge.Instance(p)
}

func TestBoundReachesTheLPOnEveryShape(t *testing.T) {
	t.Parallel()
	testkit.HiGHS(t)
	for name, vertices := range map[string]int{"towns": 200, "line": 120, "repeats": 200, "ties": 120, "streets": 900, "tour": 100} {
		for seed := range uint64(3) {
			in := shaped(t, name, vertices, seed)
			lp, err := exact.Relax(t.Context(), in, exact.CutD, exact.RelaxOptions{})
			testkit.Check(t, err)
			r, err := mdfmst.Bound(t.Context(), in, mdfmst.Options{Threads: 1})
			testkit.Check(t, err)
			if share := r.LagrangianBound / lp.Value; share < 0.9995 || share > 1+1e-7 || r.Tree == nil {
				t.Errorf("%s, seed %d: %s with a bound of %v, and the LP gives %v", name, seed, r.Status, r.LagrangianBound, lp.Value)
			}
			verifyThroughJSON(t, in, r)
		}
	}
}

// These are large enough for the coarse start, the pump and the second thread.
func TestBoundComesCloseOnLargerShapes(t *testing.T) {
	t.Parallel()
	for name, vertices := range map[string]int{"towns": 21_000, "line": 2000, "repeats": 4000, "streets": 2500} {
		in := shaped(t, name, vertices, 11)
		r, err := mdfmst.Bound(t.Context(), in, mdfmst.Options{Threads: 2, Gap: 0.004})
		testkit.Check(t, err)
		if r.Tree == nil || r.Gap > 0.004 {
			t.Errorf("%s: %s with a gap of %v", name, r.Status, r.Gap)
		}
		verifyThroughJSON(t, in, r)
	}
}

// Pricing keeps finding new edges here, which must not keep the steps large to the end.
func TestBoundCoolsDownAmongTies(t *testing.T) {
	r, err := mdfmst.Bound(t.Context(), shaped(t, "ties", 1600, 1), mdfmst.Options{Threads: 1})
	if err != nil || r.Gap > 0.001 {
		t.Errorf("the gap is %v (%v)", r.Gap, err)
	}
}

// Small clusters far apart need multipliers far beyond their own distances.
func TestBoundClimbsBetweenClusters(t *testing.T) {
	for seed := range uint64(3) {
		random := rand.New(rand.NewPCG(seed, 1))
		points, degrees := make([]instance.Point, 2500), make([]int, 2500)
		for v := range points {
			spot := rand.New(rand.NewPCG(random.Uint64N(100), seed))
			points[v] = instance.Point{X: 1e6*spot.Float64() + 3000*random.NormFloat64(), Y: 1e6*spot.Float64() + 3000*random.NormFloat64()}
			if v < 1000 {
				degrees[v] = 3
			}
		}
		in, err := instance.FromPoints(points, instance.RoundedEuclidean, degrees)
		testkit.Check(t, err)
		r, err := mdfmst.Bound(t.Context(), in, mdfmst.Options{Threads: 1})
		if err != nil || r.Gap > 0.0005 {
			t.Errorf("seed %d: the gap is %v (%v)", seed, r.Gap, err)
		}
	}
}

func TestBuiltinProvesHugeGains(t *testing.T) {
	in, err := instance.ReadFile(t.Context(), "testdata/faults/three-huge-gains.tsp", instance.ReadOptions{})
	testkit.Check(t, err)
	checkOptimum(t, "three huge gains", in, exact.Builtin, -1999993518)
}
