package separate_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/exact/separate"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func mask(set []int32) (m uint) {
	for _, v := range set {
		m |= 1 << v
	}
	return m
}

// Each central but 0 takes its one unit from random others, so cycles abound.
func TestCutsAreFoundExactlyWhenOneIsViolated(t *testing.T) {
	const c = 7
	violated := 0
	for seed := range 600 {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		var arcs []separate.Arc
		for v := int32(1); v < c; v++ {
			for _, share := range []float64{0.5, 0.3, 0.2} {
				tail := []int32{random.Int32N(v), (v + 1 + random.Int32N(c-1)) % c}[random.IntN(2)]
				arcs = append(arcs, separate.Arc{U: tail, V: v, Cost: share})
			}
		}
		// With one unit entering each central, a set's inner arcs exceed its
		// size less one just when less than a unit enters it.
		excess := func(set uint) (inner float64) {
			for _, arc := range arcs {
				inner += arc.Cost * float64(set>>arc.U&(set>>arc.V)&1)
			}
			return inner - float64(bits.OnesCount(set)-1)
		}
		exists := false
		for set := uint(1); set < 1<<c; set++ {
			exists = exists || excess(set) > 1e-9
		}
		if exists {
			violated++
		}
		for kind, sets := range [][][]int32{
			separate.DirectedCuts(t.Context(), c, 0, arcs, separate.Every), separate.DirectedCuts(t.Context(), c, 0, arcs, separate.First),
			separate.DirectedCuts(t.Context(), c, 0, arcs, separate.Spread), separate.Subtours(t.Context(), c, arcs),
		} {
			if len(sets) > 0 != exists || slices.ContainsFunc(sets, func(set []int32) bool { return excess(mask(set)) <= 1e-9 }) {
				t.Errorf("seed %d, kind %d: got %v, and a violated set exists is %v", seed, kind, sets, exists)
			}
		}
	}
	if violated < 100 || violated > 500 {
		t.Errorf("%d points were violated", violated)
	}
}

// leftSide evaluates a blossom from its definition.
func leftSide(p *problem.Problem, g *graph.Graph, b separate.Blossom, value []float64) (side float64) {
	sign := func(v int32) float64 { return map[bool]float64{false: 1, true: -1}[slices.Contains(b.Full, v)] }
	for _, v := range b.Handle {
		if int(v) < p.C {
			side -= sign(v) * float64(p.Limits[v].Binding(sign(v)))
		}
	}
	for _, set := range b.Sets {
		side += float64(len(set) - 1)
	}
	for id, e := range g.Edges {
		rows, x := 0, value[id]
		for _, v := range []int32{e.U, e.V} {
			if slices.Contains(b.Handle, v) {
				rows++
				if int(v) < p.C {
					side += sign(v) * x
				}
			}
		}
		for _, set := range b.Sets {
			if slices.Contains(set, e.U) && slices.Contains(set, e.V) {
				rows, side = rows+1, side-x
			}
		}
		if slices.Contains(b.Teeth, int32(id)) {
			rows, side = rows+1, side+1-x
		}
		side += x * float64(rows%2)
	}
	return side
}

func TestBlossomsCutThePointAndNoSolution(t *testing.T) {
	classic, withSets := 0, 0
	for seed := range 16000 {
		p := testkit.Random(t, seed, 6, 2+seed%2)
		if p.Infeasibility() != "" || min(p.Spare, p.Room) > 1 {
			continue
		}
		g := p.Whole()
		point, found := testkit.FractionalPoint(t, p, g, rand.New(rand.NewPCG(uint64(seed), 0)))
		if !found {
			continue
		}
		for _, b := range separate.Blossoms(t.Context(), point) {
			classic, withSets = classic+1-min(1, len(b.Sets)), withSets+min(1, len(b.Sets))
			least := math.Inf(1)
			testkit.EachSolution(p, func(tree []graph.Edge) { least = min(least, leftSide(p, g, b, testkit.Midpoint(p, g, tree).Value)) })
			if at := leftSide(p, g, b, point.Value); at > b.Side+1e-9 || at >= 1 || least < 1 {
				t.Fatalf("seed %d: %+v has %v at the point, and %v at a solution", seed, b, at, least)
			}
		}
	}
	if classic < 10 || withSets < 10 {
		t.Errorf("only %d classic blossoms and %d with sets were found", classic, withSets)
	}
}

func BenchmarkSeparation(b *testing.B) {
	p := testkit.Generated(b, generate.Recipe{Euclidean: true, Centrals: 900, Group: 3, Seed: 1})
	lambda := testkit.Multipliers(b, p)
	g, err := pricing.New(p, 1).Candidates(b.Context(), lambda)
	testkit.Check(b, err)
	// Trees near the best multipliers average to a point like an LP solution.
	random := rand.New(rand.NewPCG(1, 1))
	var trees [][]graph.Edge
	for range 2 {
		for i := range lambda {
			lambda[i] += 0.01 * random.Float64()
		}
		trees = append(trees, testkit.Solve(b, p, oracle.Subproblem{Graph: g}, lambda).Tree())
	}
	point := testkit.Midpoint(p, g, trees...)
	for name, separation := range map[string]func(){
		"directed": func() { separate.DirectedCuts(b.Context(), p.C, 0, point.Arcs, separate.Spread) },
		"subtours": func() { separate.Subtours(b.Context(), p.C, point.Arcs) },
		"blossoms": func() { separate.Blossoms(b.Context(), point) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				separation()
			}
		})
	}
}
