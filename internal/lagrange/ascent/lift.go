package ascent

import (
	"context"
	"math"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
)

// jumpToCoarse climbs on a coarse problem, which may do so in its turn, and goes on from there.
func (a *Ascent) jumpToCoarse(ctx context.Context) error {
	if a.p.Points == nil || a.Coarse.Shrinkage == 0 {
		return nil
	}
	gaps := a.hasGaps()
	if a.untiled && !gaps {
		a.Coarse.KeptTerminals = a.Coarse.KeptForTiles
	}
	c, err := a.coarsen()
	if c == nil {
		return err
	}
	coarse := newAscent(c.Problem, a.Parameters, a.Pricer.Threads(), a.random.Uint64())
	coarse.coarse = !c.exact
	coarse.untiled = coarse.untiled && c.exact // the large moves that are left there outrun any list
	coarse.even = !a.lopsided
	coarse.Schedules.CoarseWork = max(a.Schedules.CoarseWork, a.p.N)
	err = coarse.start(ctx)
	for err == nil && !coarse.Done() {
		err = coarse.Round(ctx, nil, math.Inf(1))
	}
	switch {
	case err != nil:
		return err
	case c.exact:
		a.untiled = false
		// The problem is the same but for its size, so little is left to do.
		return a.jump(ctx, a.liftMultipliers(c, coarse), a.Schedules.AfterRepeats, a.liftEdges(c, coarse, a.Coarse.RepeatsReach), false)
	case a.lopsided && a.coarse:
		return a.jump(ctx, a.liftMultipliers(c, coarse), a.Schedules.AfterLopsided, nil, false)
	case a.lopsided:
		// What a first large step tears down takes many dear pricings to build again. The rate rises if it must.
		return a.jump(ctx, a.liftMultipliers(c, coarse), a.Schedules.AfterWarmStart, nil, false)
	}
	var keep []graph.Edge
	a.gaps = gaps
	if a.gaps && a.untiled {
		keep = a.liftEdges(c, coarse, a.Coarse.GapReach)
	}
	return a.jump(ctx, a.liftMultipliers(c, coarse), a.rule.First, keep, a.untiled)
}

// hasGaps looks at the tree for λ = 0.
func (a *Ascent) hasGaps() bool {
	long, all := 0.0, 0.0
	for _, e := range a.Best.Tree {
		if int(e.V) >= a.p.C {
			continue
		}
		all += e.Cost
		if e.Cost > a.Coarse.GapScales*a.Scale[e.U] {
			long += e.Cost
		}
	}
	return long > a.Coarse.GapShare*all
}

// liftMultipliers gives each group's members the values of a plane through its
// own and its neighbours'.
func (a *Ascent) liftMultipliers(c *coarsening, coarse *Ascent) []float64 {
	lambda, adjacency := make([]float64, a.p.C), graph.NewAdjacency(c.C, coarse.nearBackbone())
	for i := range int32(c.C) {
		group, value := c.groups[c.Input[i]], coarse.Best.Lambda[i]
		// Each link counts by its direction alone, the short ones most.
		var fit geometry.Slope
		from := c.Embedded[i]
		for _, link := range adjacency.At(i) {
			if length := geometry.Exact.Cost(from, c.Embedded[link.To]); length > 0 {
				fit.Add(from, c.Embedded[link.To], coarse.Best.Lambda[link.To]-value, 1/(length*length*length))
			}
		}
		slope := fit.Gradient(a.Coarse.Ridge)
		for _, member := range group {
			limit := a.Coarse.Steepest * a.p.Tariff(false).Factor * a.p.Metric.Cost(c.Points[i], a.p.Points[member])
			to := a.p.Embedded[member]
			rise := max(-limit, min(limit, slope.X*(to.X-from.X)+slope.Y*(to.Y-from.Y)+slope.Z*(to.Z-from.Z)))
			if value == 0 && !a.p.Tight() || math.IsNaN(rise) {
				rise = 0
			}
			lambda[member] = a.p.Limits[member].Clamp(value + rise)
		}
	}
	a.settle(lambda)
	return lambda
}

// liftEdges returns edges for those of the coarse problem that nearly are in its tree.
// A vertex's own few best would not reach beyond its place, or its town.
func (a *Ascent) liftEdges(c *coarsening, coarse *Ascent, reach float64) (edges []graph.Edge) {
	reduced := coarse.reducedCosts()
	members := func(v int32) []int32 {
		if int(v) < c.C {
			return c.groups[c.Input[v]]
		}
		return c.terminals[int(c.Input[v])-c.C:][:1]
	}
	for id, e := range coarse.candidates.Edges {
		if !reduced.InTree[id] && reduced.Reduced[id] > reach*coarse.Scale[e.U] {
			continue
		}
		us, vs := members(e.U), members(e.V)
		turn := a.random.IntN(len(us))
		for k := range min(a.Coarse.LiftCopies, max(len(us), len(vs))) {
			if edge := a.p.Edge(us[(k+turn)%len(us)], vs[k%len(vs)]); !math.IsInf(edge.Cost, 1) {
				edges = append(edges, edge)
			}
		}
	}
	return edges
}
