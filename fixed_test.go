package mdfmst_test

import (
	"math/rand/v2"
	"testing"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// hemmedIn has the exact degrees of a random tree, requires some of its edges, and forbids many others.
func hemmedIn(t *testing.T, seed uint64) *instance.Instance {
	random := rand.New(rand.NewPCG(seed, 9))
	n := 40 + random.IntN(61)
	spec, parent := &problem.Spec{Metric: geometry.Rounded, Vertices: make([]problem.Vertex, n)}, make([]int32, n)
	for v := range int32(n) {
		spec.Points = append(spec.Points, geometry.Point{X: float64(random.IntN(1000)), Y: float64(random.IntN(1000))})
		if v == 0 {
			continue
		}
		parent[v] = random.Int32N(v)
		spec.Vertices[v].Min++
		spec.Vertices[parent[v]].Min++
		if random.IntN(3) == 0 {
			spec.Required = append(spec.Required, problem.FixedLink{U: parent[v], V: v})
		}
		for u := range v {
			if u != parent[v] && random.IntN(5) < int(1+seed%4) {
				spec.Forbidden = append(spec.Forbidden, problem.FixedLink{U: u, V: v})
			}
		}
	}
	for v := range spec.Vertices {
		spec.Vertices[v].Max = spec.Vertices[v].Min
	}
	p, err := problem.New(spec)
	testkit.Check(t, err)
	return bridge.Instance(p)
}

func TestExactDegreesAmongManyFixedLinks(t *testing.T) {
	t.Parallel()
	for seed := range uint64(200) {
		if r := solve(t, hemmedIn(t, seed), mdfmst.Options{Threads: 1}); r.Status != mdfmst.Optimal {
			t.Errorf("seed %d: %s", seed, r.Status)
		}
	}
	in, err := instance.ReadFile(t.Context(), "testdata/faults/exact-degrees-fixed-links.tsp", instance.ReadOptions{})
	testkit.Check(t, err)
	checkOptimum(t, "exact degrees", in, exact.Builtin, 17320)
}

// Under the race detector this reaches the background repairs, the regrouping beside the core, and the tiles.
func TestConcurrentPartsOfALargeRun(t *testing.T) {
	t.Parallel()
	in, err := instance.Generate(instance.Recipe{Family: instance.ALM, Centrals: 10_000, Group: 1, Seed: 1, Width: 1e6, Height: 1e6})
	testkit.Check(t, err)
	if r := bound(t, in, mdfmst.Options{Threads: 3, Gap: 0.002}); r.Gap > 0.002 {
		t.Errorf("the gap is %v", r.Gap)
	}
}
