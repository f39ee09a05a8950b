package subgradient

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
)

const (
	nodeRounds    = 6 // or up to three times as many for a node that is about to close
	trialRounds   = 3 // for each side of a candidate
	stepsPerRound = 11
	averagedSteps = stepsPerRound * 2 / 3

	// The first round's rate is ratePerGap times the node's gap over the sum of
	// all scales. Above highestRate the jitter drowns what a branching gains.
	ratePerGap  = 28
	highestRate = 0.015
	decay       = 0.65
	// An edge stays free in the core if its reduced cost is within this many steps.
	// A trial moves less far.
	coreReach, trialReach = 12, 7
	groupWeight           = 0.55 // near the top, bolder groups only add jitter
)

// climber improves a node's multipliers on a core of its edges. The values that
// it finds there are no bounds.
type climber struct {
	// frequency holds for each edge the share of the last node's trees that had it.
	frequency []float64

	m          *search.Model
	oracle     *oracle.Oracle
	solution   *oracle.Solution // on the core
	stepper    *ascent.Stepper
	random     *rand.Rand
	totalScale float64

	core   graph.Graph
	ids    []int32        // the model's id of each edge of the core
	states []oracle.State // of the core's edges

	lambda, mean []float64
}

func newClimber(m *search.Model, o *oracle.Oracle, stream uint64) *climber {
	return &climber{
		m: m, oracle: o, stepper: ascent.NewStepper(m.Problem, m.Scale), random: rand.New(rand.NewPCG(m.Seed, 3+stream)),
		totalScale: floats.Sum(m.Scale), frequency: make([]float64, len(m.Graph.Edges)),
		lambda: make([]float64, m.Graph.C), mean: make([]float64, m.Graph.C),
	}
}

func (c *climber) regroup(reduced *oracle.ReducedCosts, lambda []float64) {
	c.stepper.GroupWeight = groupWeight
	c.stepper.Regroup(c.m.Graph, reduced, lambda, c.random)
}

func (c *climber) rate(bound float64) float64 {
	return min(highestRate, ratePerGap*max(c.m.Cutoff()-bound, c.m.Problem.Unit.Size()/2)/c.totalScale)
}

// chooseCore leaves free the edges that the steps might flip, those that they
// did flip, and the one named.
func (c *climber) chooseCore(states []oracle.State, reduced *oracle.ReducedCosts, reach float64, wanted int32) {
	c.ids, c.states = c.ids[:0], c.states[:0]
	for id, state := range states {
		flipped := c.frequency[id] > 0 && c.frequency[id] < 1 || int32(id) == wanted
		if state == oracle.Free && !flipped && reduced.Reduced[id] > reach*c.m.Scale[c.m.Graph.Edges[id].U] {
			state = reduced.Side(id)
		}
		if state != oracle.Out {
			c.ids = append(c.ids, int32(id))
			c.states = append(c.states, state)
		}
	}
	c.core.SetSubgraph(c.m.Graph, c.ids)
}

// climbNode improves λ in place, and sets the frequencies.
func (c *climber) climbNode(ctx context.Context, states []oracle.State, reduced *oracle.ReducedCosts, lambda []float64, bound float64) error {
	clear(c.frequency)
	c.chooseCore(states, reduced, coreReach*c.rate(bound), -1)
	if err := c.begin(lambda); err != nil {
		return err
	}
	value, rate, total := c.solution.Value, c.rate(bound), 0.0
	previous := value
	for round, rounds := 1, nodeRounds; round <= rounds && value <= c.m.Cutoff() && ctx.Err() == nil; round++ {
		var atMean float64
		value, atMean = c.round(lambda, value, rate, float64(round))
		// A node that is about to close gets more rounds.
		if round == rounds && rounds < 3*nodeRounds && value+2*(atMean-previous) > c.m.Cutoff() {
			rounds++
		}
		previous = atMean
		rate *= decay
		total += float64(round * stepsPerRound)
	}
	for _, id := range c.ids {
		c.frequency[id] /= max(total, 1)
	}
	return nil
}

// strongBranch improves λ in place for a child of the node, and returns its value. The
// edge must be in the core.
func (c *climber) strongBranch(ctx context.Context, edge int32, side oracle.State, lambda []float64, bound float64) float64 {
	at, _ := slices.BinarySearch(c.ids, edge)
	before := c.states[at]
	c.states[at] = side
	err := c.begin(lambda)
	c.states[at] = before
	if err != nil {
		return math.Inf(1)
	}
	value, rate := c.solution.Value, c.rate(bound)
	for round := 0; round < trialRounds && value <= c.m.Cutoff() && ctx.Err() == nil; round++ {
		value, _ = c.round(lambda, value, rate, 0)
		rate *= decay
	}
	return value
}

func (c *climber) begin(lambda []float64) (err error) {
	copy(c.lambda, lambda)
	c.stepper.Forget(lambda)
	c.solution, err = c.oracle.Solve(oracle.Subproblem{Graph: &c.core, States: c.states}, lambda)
	return err
}

// round takes some steps, and adds weight to the frequencies of their trees. It
// keeps the best multipliers in best, and returns their value and the value at
// the mean of the last steps.
func (c *climber) round(best []float64, value, rate, weight float64) (bestValue, atMean float64) {
	evaluate := func(lambda []float64) float64 {
		c.solution.MoveTo(lambda)
		found := c.solution.Value
		if found > value {
			value = found
			copy(best, lambda)
		}
		return found
	}
	clear(c.mean)
	for step := range stepsPerRound {
		c.stepper.Step(c.lambda, c.solution.Shortfall, rate)
		if step >= stepsPerRound-averagedSteps {
			floats.AddScaled(c.mean, 1.0/averagedSteps, c.lambda)
		}
		if step == stepsPerRound-1 {
			atMean = evaluate(c.mean)
		}
		evaluate(c.lambda)
		if weight > 0 {
			for _, id := range c.solution.Chosen {
				c.frequency[c.ids[id]] += weight
			}
		}
	}
	return value, atMean
}
