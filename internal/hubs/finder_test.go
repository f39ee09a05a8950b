package hubs

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/hubs/stars"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run"
)

// scripted is a heuristic that returns some trees in turn, and then none.
type scripted struct {
	trees    [][]graph.Edge
	work     int
	attempts int
}

func (s *scripted) estimate(situation) int { return s.work }

func (s *scripted) attempt(context.Context, situation) ([]graph.Edge, int) {
	s.attempts++
	if s.attempts > len(s.trees) {
		return nil, s.work
	}
	return s.trees[s.attempts-1], s.work
}

// Two hubs are joined through any one of many junctions, each cheaper than the one before.
func TestWorkGoesToTheHeuristicThatSucceeds(t *testing.T) {
	const n = 102
	spec := &problem.Spec{Vertices: slices.Repeat([]problem.Vertex{{Role: problem.Candidate, Min: 1}}, n)}
	spec.Vertices[0].Role, spec.Vertices[1].Role = problem.Given, problem.Given
	winner, loser, slow, idle := &scripted{work: 1e6}, &scripted{work: 1e6}, &scripted{work: 1e7}, &scripted{}
	for v := int32(2); v < n; v++ {
		tree := []graph.Edge{{U: 0, V: v, Cost: float64(n - v)}, {U: 1, V: v, Cost: 1}}
		spec.Edges, winner.trees = append(spec.Edges, tree...), append(winner.trees, tree)
	}
	network := testkit.Network(t, spec)
	r, err := run.For(t.Context(), network, run.Settings{})
	testkit.Check(t, err)
	defer r.Close()
	f := (&search{Parameters: Defaults, run: r, model: stars.NewModel(network.Choice, 1)}).newFinder(0)
	f.LineWork = 1e12
	f.accounts = []account{{heuristic: loser}, {heuristic: winner}, {heuristic: slow}, {heuristic: idle}}
	for winner.attempts < len(winner.trees) {
		f.attempt(t.Context())
	}
	if loser.attempts == 0 || loser.attempts > 10 || r.Incumbent.State().Upper != 2 {
		t.Errorf("beside %d successes the loser had %d turns", winner.attempts, loser.attempts)
	}
	for range 2100 {
		f.attempt(t.Context())
	}
	if loser.attempts < 900 || slow.attempts < 90 || slow.attempts > 110 || idle.attempts > 0 {
		t.Errorf("without successes the turns were %d, %d, %d and %d", winner.attempts, loser.attempts, slow.attempts, idle.attempts)
	}
}

func TestAStaleLineGivesWayToOneThatStartsWithoutATree(t *testing.T) {
	testkit.EachChoice(t, 3, 8, func(_ int, c *problem.Choice) {
		r, err := run.For(t.Context(), c.Network, run.Settings{})
		testkit.Check(t, err)
		defer r.Close()
		f := (&search{Parameters: Defaults, run: r, model: stars.NewModel(c, 1)}).newFinder(0)
		f.line = line{fresh: true, cost: 100}
		work := f.LineWork * c.N
		if f.followLine(work); f.line.cost != 100 {
			t.Fatal("it ended at the first look")
		}
		if f.followLine(work - 1); f.line.cost != 100 {
			t.Fatal("it ended before its work had doubled")
		}
		if f.followLine(1); !f.line.fresh || f.line.work != 0 || !math.IsInf(f.line.cost, 1) {
			t.Fatalf("it went on as %+v", f.line)
		}
	})
}
