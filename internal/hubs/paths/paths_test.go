package paths_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/near"
	"github.com/mdfmst/mdfmst/internal/hubs/paths"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const patience = 5_000_000

func builder(c *problem.Choice) (*paths.Builder, *near.Graph) {
	nearest, _ := near.Nearest(c, 1)
	g := near.New(c, nearest)
	return paths.New(c, g, 1), g
}

// solution checks the builder's tree, and its own count of the cost.
func solution(t *testing.T, c *problem.Choice, b *paths.Builder) float64 {
	t.Helper()
	if err := c.CheckTree(b.Tree()); err != nil {
		t.Fatalf("%s: %v", c.Name, err)
	}
	cost, magnitude := c.Total(b.Tree())
	if math.Abs(cost-b.Cost()) > 1e-9*(magnitude+math.Abs(c.MaxPrice)) {
		t.Fatalf("%s: the tree costs %v, and the builder counts %v", c.Name, cost, b.Cost())
	}
	return cost
}

func grid(width int32, random *rand.Rand) *problem.Spec {
	n := int(width * width)
	s := &problem.Spec{Vertices: slices.Repeat([]problem.Vertex{{Role: problem.Candidate, Min: 2}}, n)}
	for v := range int32(n) {
		if v%width > 0 {
			s.Edges = append(s.Edges, graph.Edge{U: v - 1, V: v, Cost: float64(1 + random.IntN(99))})
		}
		if v >= width {
			s.Edges = append(s.Edges, graph.Edge{U: v - width, V: v, Cost: float64(1 + random.IntN(99))})
		}
	}
	return s
}

func TestTwoHubsAreJoinedByTheShortestPath(t *testing.T) {
	for seed := range uint64(20) {
		s, g := grid(12, rand.New(rand.NewPCG(seed, 0))), simple.NewWeightedUndirectedGraph(0, math.Inf(1))
		s.Vertices[0].Role, s.Vertices[143].Role, s.Vertices[0].Min, s.Vertices[143].Min = problem.Given, problem.Given, 1, 1
		for _, e := range s.Edges {
			g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(e.U), simple.Node(e.V), e.Cost))
		}
		c := testkit.Network(t, s).Choice
		b, _ := builder(c)
		b.Grow(nil, 0)
		if got, want := solution(t, c, b), path.DijkstraFrom(simple.Node(0), g).WeightTo(143); got != want {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestMendingMeetsMinimumDegreesOnAGrid(t *testing.T) {
	s := grid(25, rand.New(rand.NewPCG(1, 0)))
	for v := range s.Vertices {
		s.Vertices[v].Role, s.Vertices[v].Min = problem.Optional, 3
	}
	c := testkit.Network(t, s).Choice
	b, _ := builder(c)
	if !b.Grow(nil, 0) || !b.Mend(t.Context(), nil, 100*patience) {
		t.Fatal("it found no tree")
	}
	solution(t, c, b)
}

func TestImprovingKeepsASolutionAndNeverLoses(t *testing.T) {
	tried, improved := 0, 0
	testkit.EachChoice(t, 250, 25, func(seed int, c *problem.Choice) {
		b, g := builder(c)
		random, guide := rand.New(rand.NewPCG(uint64(seed), 0)), &paths.Guide{}
		for range c.C {
			guide.Hubs = append(guide.Hubs, random.Float32())
		}
		for range g.Links {
			guide.Arcs = append(guide.Arcs, random.Float32())
		}
		if !b.Grow(guide, 1) || !b.Mend(t.Context(), guide, patience/5) {
			return
		}
		grown := solution(t, c, b)
		b.Load(b.Tree())
		b.Sweep(t.Context(), guide, 1)
		b.Improve(t.Context(), guide, patience/5)
		better := solution(t, c, b)
		if better > grown+1e-9*math.Abs(grown) {
			t.Fatalf("%s: from %v to %v", c.Name, grown, better)
		}
		tried++
		if better < grown {
			improved++
		}
	})
	if tried < 150 || improved < tried*2/3 {
		t.Errorf("it improved %d of %d", improved, tried)
	}
}

func TestItMostlyFindsTheOptimumOfBruteForce(t *testing.T) {
	feasible, found, optimal := 0, 0, 0
	for seed := range 300 {
		optimum, c := testkit.BestChoice(testkit.Relays(seed, 8)), testkit.Network(t, testkit.Relays(seed, 8)).Choice
		if math.IsInf(optimum, 1) {
			continue
		}
		feasible++
		if b, _ := builder(c); b.Grow(nil, 0) && b.Mend(t.Context(), nil, patience) {
			b.Improve(t.Context(), nil, patience/5)
			found++
			if solution(t, c, b) <= optimum+1e-9*math.Abs(optimum) {
				optimal++
			}
		}
	}
	if feasible < 100 || found < feasible*9/10 || optimal < found*2/3 {
		t.Errorf("of %d feasible ones it solved %d, and %d at the optimum", feasible, found, optimal)
	}
}

func TestMergingTwoSolutionsOftenBeatsBoth(t *testing.T) {
	merged, better := 0, 0
	testkit.EachChoice(t, 300, 40, func(_ int, c *problem.Choice) {
		b, _ := builder(c)
		var trees [2][]graph.Edge
		var costs [2]float64
		for k := range trees {
			if !b.Grow(nil, 1) || !b.Mend(t.Context(), nil, patience/5) {
				return
			}
			b.Sweep(t.Context(), nil, 1)
			trees[k], costs[k] = b.Tree(), solution(t, c, b)
		}
		b.Load(trees[0])
		b.Merge(trees[1])
		cost := solution(t, c, b)
		if cost > costs[0]+1e-9*math.Abs(costs[0]) {
			t.Fatalf("%s: from %v to %v", c.Name, costs[0], cost)
		}
		merged++
		if cost < min(costs[0], costs[1]) {
			better++
		}
	})
	if better < 10 {
		t.Errorf("%d of %d beat both", better, merged)
	}
}
