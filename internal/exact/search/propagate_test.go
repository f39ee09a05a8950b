package search_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func propagator(t *testing.T, p *problem.Problem, aim float64) *search.Propagator {
	t.Helper()
	return search.NewPropagator(testkit.Model(t, p, aim))
}

// Each solution in turn is hidden among random decisions that agree with it.
func TestPropagationKeepsEverySolution(t *testing.T) {
	decided := 0
	for seed := range 1000 {
		p := testkit.Tiny(t, seed)
		if p.Infeasibility() != "" {
			continue
		}
		g, random, lambda := p.Whole(), rand.New(rand.NewPCG(uint64(seed), 0)), testkit.Multipliers(t, p)
		optimum, slack := testkit.Optimum(p)
		aim := math.Nextafter(optimum+2*slack+float64(seed%2)*(p.MaxCost-p.MinCost), math.Inf(1))
		rules := propagator(t, p, aim)
		testkit.EachSolution(p, func(tree []graph.Edge) {
			if testkit.Cost(tree) >= aim-slack {
				return
			}
			solution, states := testkit.StatesOf(g, tree), make([]oracle.State, len(g.Edges))
			for id := range states {
				states[id] = []oracle.State{oracle.Free, solution[id]}[random.IntN(2)]
			}
			before := slices.Clone(states)
			bound, _ := testkit.Solve(t, p, oracle.Subproblem{Graph: g, States: states}, lambda).Bound()
			possible := rules.Run(states, lambda, bound)
			for id, state := range states {
				if !possible || state != oracle.Free && state != solution[id] {
					t.Fatalf("seed %d: %v became %v (%v), which loses %v", seed, before, states, possible, solution)
				} else if state != before[id] {
					decided++
				}
			}
		})
	}
	if decided < 1000 {
		t.Errorf("only %d edges were decided", decided)
	}
}

// Two triangles of centrals hang on a path. Each of their corners needs one
// more edge, so a bridge between them is needed, and without it nothing fits.
func TestParityDecidesABridge(t *testing.T) {
	spec := &problem.Spec{Vertices: problem.WithMinima([]int{2, 2, 2, 2, 2, 2, 0, 0})}
	for _, e := range [][2]int32{{0, 1}, {1, 2}, {0, 2}, {3, 4}, {4, 5}, {3, 5}, {2, 3}, {0, 6}, {5, 7}, {1, 3}, {2, 4}} {
		spec.Edges = append(spec.Edges, graph.Edge{U: e[0], V: e[1], Cost: 1})
	}
	p, err := problem.NewGiven(spec)
	testkit.Check(t, err)
	id := func(u, v int) int32 {
		return p.Whole().Find(min(p.Internal[u], p.Internal[v]), max(p.Internal[u], p.Internal[v]))
	}
	for _, bridge := range []oracle.State{oracle.Free, oracle.Out} {
		states := make([]oracle.State, len(spec.Edges))
		states[id(1, 3)], states[id(2, 4)], states[id(2, 3)] = oracle.In, oracle.In, bridge
		possible := propagator(t, p, 100).Run(states, nil, 0)
		if possible != (bridge == oracle.Free) || possible && states[id(2, 3)] != oracle.In {
			t.Errorf("from %v: possible is %v, with the states %v", bridge, possible, states)
		}
	}
}
