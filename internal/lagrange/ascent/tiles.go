package ascent

import (
	"context"
	"math/rand/v2"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

// AwaitsTiles reports whether the climb in tiles is still to come. Until then the oracle's trees are far from any solution.
func (a *Ascent) AwaitsTiles() bool { return a.untiled }

// lists says how many candidates the next pricing should find.
func (a *Ascent) lists() sizes.Lists {
	switch {
	case !a.untiled:
		return sizes.Now.Candidates
	case numeric.Largest(a.mean) > 0:
		return a.Tiles.FarLists
	}
	return a.Tiles.Lists
}

// jumpToTiles climbs on all tiles, once, and goes on from there.
func (a *Ascent) jumpToTiles(ctx context.Context, keep []graph.Edge) error {
	a.untiled = false
	m := a.newAtlas()
	if m == nil {
		return nil
	}
	lambda, err := a.climbTiles(ctx, m)
	if err != nil {
		return err
	}
	a.settle(lambda)
	rate := a.Schedules.AfterTiles
	if a.gaps {
		rate, a.width = a.Schedules.AfterGaps, a.Coarse.GapWidth
	} else if numeric.Largest(m.lambda) > 0 {
		rate = a.Schedules.AfterFarTiles
	}
	return a.jump(ctx, lambda, rate, keep, !a.gaps)
}

// climbTiles returns better multipliers than the best, if all goes as usual. They do not depend on the threads.
func (a *Ascent) climbTiles(ctx context.Context, m *atlas) ([]float64, error) {
	seed, threads := a.random.Uint64(), min(a.Pricer.Threads(), len(m.regions))
	lambda, tiles := make([]float64, a.p.C), make([]tile, threads)
	err := parallel.Chunks(ctx, threads, len(m.regions), 1, func(worker, k, _ int) {
		t := &tiles[worker]
		t.cut(m, m.regions[k])
		learnt := t.climb(ctx, &a.Parameters, rand.New(rand.NewPCG(seed, uint64(k))))
		for at, i := range m.regions[k] {
			lambda[i] = learnt[at]
		}
	})
	return lambda, err
}
