package testkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Relays draws a sparse network in which most vertices are candidates. The seed also
// picks whether it has ports, higher minima, hub costs, a factor, longest links and fixed links.
func Relays(seed, n int) *problem.Spec {
	r := rand.New(rand.NewPCG(uint64(seed), 26))
	s := &problem.Spec{Name: fmt.Sprint("relays, seed ", seed), Vertices: make([]problem.Vertex, n)}
	cost := CostKinds[seed%ordinaryKinds]
	ports := r.IntN(2) == 0
	minima := r.IntN(4) == 0
	charged := r.IntN(2) == 0
	var centrals []int
	for v := range n {
		kind := r.IntN(4)
		switch sure := v == n-1 || v > 1 && r.IntN(5) < 2; {
		case !sure:
			s.Vertices[v].Min, s.Vertices[v].Role = 2, problem.Candidate
		case kind == 0:
			s.Vertices[v].Min, s.Vertices[v].Role = 2, problem.Optional
		case kind == 1:
			s.Vertices[v].Min = 1
		default:
			continue
		}
		centrals = append(centrals, v)
		if minima {
			s.Vertices[v].Min += r.IntN(2)
		}
		if ports {
			s.Vertices[v].Max = s.Vertices[v].Min + r.IntN(3)
		}
		if charged {
			s.Vertices[v].HubCost = math.Abs(cost(r))
		}
	}
	// Each vertex is linked to one or two of the last few centrals, so that paths are long.
	for v := 1; v < n; v++ {
		before, _ := slices.BinarySearch(centrals, v)
		recent := centrals[max(0, before-4):before]
		for _, k := range r.Perm(len(recent))[:min(len(recent), 1+r.IntN(2)+r.IntN(2))] {
			s.Edges = append(s.Edges, graph.Edge{U: int32(recent[k]), V: int32(v), Cost: cost(r)})
		}
	}
	some := func() graph.Edge { return s.Edges[r.IntN(len(s.Edges))] }
	s.Factor = pick[float64](r, 0, 0, 2, 0.5)
	if r.IntN(4) == 0 {
		s.MaxSiteLink = max(0, some().Cost, some().Cost, some().Cost, some().Cost)
	}
	required, forbidden := some(), some()
	fixed := r.IntN(4) == 0
	if fixed && required != forbidden {
		s.Required = []problem.FixedLink{{U: required.U, V: required.V}}
		s.Forbidden = []problem.FixedLink{{U: forbidden.U, V: forbidden.V}}
	}
	return s
}

// Network builds a specification.
func Network(t testing.TB, s *problem.Spec) *problem.Network {
	t.Helper()
	n, err := problem.New(s)
	Check(t, err)
	return n
}

// EachChoice visits networks of Choice and of Relays in turn, if their hubs are to be chosen and nothing plainly rules out a solution.
func EachChoice(t testing.TB, seeds, n int, visit func(seed int, c *problem.Choice)) {
	t.Helper()
	for seed := range seeds {
		for _, s := range []*problem.Spec{Choice(seed, n), Relays(seed, n)} {
			if network := Network(t, s); network.Choice != nil && network.Infeasibility() == "" {
				visit(seed, network.Choice)
			}
		}
	}
}
