package ascent

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

// tile is a part of the map as a small problem of its own. Its trees are only nearly the
// cheapest, since none of its values is used for a bound.
type tile struct {
	members []int32 // the centrals, by their number here
	place   []int32 // and back, while the tile is cut

	limits              []problem.Limits
	scale, lambda, held []float64
	backbone            []graph.Edge
	leaves              []leaf
	leafEnd             []int32

	// The core has the edges that the next steps might flip.
	coreBackbone []graph.Edge
	coreLeaves   []leaf
	coreEnd      []int32
	settled      []int32 // the shortfall under the terminals that have no choice there

	shortfall []int32
	mean      []float64
	grid      grid
	sorter    sorter
	history   history
	forest    graph.Forest
}

type leaf struct {
	central int32
	cost    float64
}

// climb returns the tile's multipliers after its steps.
func (t *tile) climb(ctx context.Context, s *Parameters, random *rand.Rand) []float64 {
	n := len(t.members)
	t.settled, t.shortfall = reuse.Resized(t.settled, n), reuse.Resized(t.shortfall, n)
	t.forest, t.history = reuse.Resized(t.forest, n), reuse.Resized(t.history, n)
	t.mean = reuse.Zeroed(t.mean, n)
	t.coreBackbone = append(t.coreBackbone[:0], t.backbone...)
	t.fitGrid(s.Tiles.GridScales)
	stepper := newStepper(s.Stepping, t.limits, t.scale)
	stepper.Forget(t.lambda)
	for step := 0; step < s.Tiles.Steps && ctx.Err() == nil; step++ {
		rate := s.Tiles.rate(step)
		if step%s.Tiles.StepsPerCore == 0 {
			reach := s.Tiles.Reach + s.Tiles.ReachSteps*rate
			t.chooseBackbone(reach)
			t.chooseLeaves(reach)
		}
		if step == 0 {
			t.tie(stepper)
			stepper.groupByTies(t.lambda, random)
		}
		copy(t.shortfall, t.settled)
		t.span()
		t.hang()
		stepper.Step(t.lambda, t.shortfall, rate)
		if step >= s.Tiles.Steps-s.Tiles.Averaged {
			floats.AddScaled(t.mean, 1/float64(s.Tiles.Averaged), t.lambda)
		}
	}
	return t.mean
}

// fitGrid covers so many scales around the middle key, and all but the outliers of a sample twice over.
func (t *tile) fitGrid(scales float64) {
	const samples = 200
	keys := make([]float64, 0, samples)
	for k := 0; k < len(t.backbone); k += 1 + len(t.backbone)/samples {
		if e := t.backbone[k]; !math.IsInf(e.Cost, 0) {
			keys = append(keys, e.Cost-t.lambda[e.U]-t.lambda[e.V])
		}
	}
	if len(keys) == 0 {
		keys = append(keys, 0)
	}
	slices.Sort(keys)
	outliers := len(keys) / 100
	spread := keys[len(keys)-1-outliers] - keys[outliers]
	t.grid = newGrid(keys[len(keys)/2], max(2*spread, scales*slices.Min(t.scale)))
}

// tie ties the ends of the core's backbone edges, and the centrals that compete for a terminal.
func (t *tile) tie(s *Stepper) {
	s.ties = make([]tie, 0, len(t.coreBackbone)+len(t.coreLeaves))
	for _, e := range t.coreBackbone {
		s.addTie(e.U, e.V)
	}
	start := int32(0)
	for _, end := range t.coreEnd {
		for k := start + 1; k < end; k++ {
			s.addTie(t.coreLeaves[k].central, t.coreLeaves[k-1].central)
		}
		start = end
	}
}

// chooseBackbone leaves out each edge whose ends the last core joins by edges that are cheaper by more than its reach.
func (t *tile) chooseBackbone(reach float64) {
	t.history.record(t.sorter.sort(t.coreBackbone, t.lambda, t.grid))
	core := t.coreBackbone[:0]
	for _, e := range t.backbone {
		lowered := t.grid.round(e.Cost - t.lambda[e.U] - t.lambda[e.V] - reach*t.scale[e.U])
		if t.history.rootBelow(uint16(e.U), lowered) != t.history.rootBelow(uint16(e.V), lowered) {
			core = append(core, e)
		}
	}
	t.coreBackbone = core
}

// chooseLeaves keeps each terminal's edges within reach of its best.
func (t *tile) chooseLeaves(reach float64) {
	for i, limits := range t.limits {
		t.settled[i] = limits.Lo
	}
	core, ends, start := t.coreLeaves[:0], t.coreEnd[:0], int32(0)
	for _, end := range t.leafEnd {
		own, first, least := t.leaves[start:end], len(core), math.Inf(1)
		start = end
		for _, e := range own {
			least = min(least, e.cost-t.lambda[e.central])
		}
		for _, e := range own {
			if e.cost-t.lambda[e.central] <= least+reach*t.scale[e.central] {
				core = append(core, e)
			}
		}
		if len(core) == first+1 {
			t.settled[core[first].central]--
			core = core[:first]
		} else if len(core) > first {
			ends = append(ends, int32(len(core)))
		}
	}
	t.coreLeaves, t.coreEnd = core, ends
}

// span takes the degrees in the core's cheapest forest off the shortfall.
func (t *tile) span() {
	forest, shortfall := t.forest, t.shortfall
	forest.Reset()
	for _, e := range t.sorter.sort(t.coreBackbone, t.lambda, t.grid) {
		_, apart := forest.Join(forest.Find(int32(e.u)), forest.Find(int32(e.v)))
		shortfall[e.u] -= apart
		shortfall[e.v] -= apart
	}
}

// hang takes the terminals that have a choice off the shortfall.
func (t *tile) hang() {
	leaves, lambda, k := t.coreLeaves, t.lambda, int32(0)
	for _, end := range t.coreEnd {
		best, least := int32(0), int64(math.MaxInt64)
		for ; k < end; k++ {
			central := leaves[k].central
			if key := numeric.Ordered(leaves[k].cost - lambda[central]); key < least {
				best, least = central, key
			}
		}
		t.shortfall[best]--
	}
}
