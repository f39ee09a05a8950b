package ascent

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/mdfmst/mdfmst/internal/graph"
)

// flatten keeps λ from rising faster than distance. A central that lies higher
// above a neighbour than it is far from it would draw all of that one's edges.
// Where degree flows far, as along a road, the best λ rises just that fast, and
// the steps' jitter would pass it unseen by the few candidates. The result
// lies halfway between the nearest such fields below and above.
func (a *Ascent) flatten(lambda []float64, edges []graph.Edge) {
	// A terminal's edges keep their length, so a cheap backbone says nothing of the slope.
	if a.p.Points == nil || a.p.Tariff(true).Factor < a.p.Tariff(false).Factor {
		return
	}
	below, above := slices.Clone(lambda), make([]float64, len(lambda))
	// Rounded distances can miss the triangle inequality by a unit.
	play := a.p.Unit.Size()
	if !a.lower(below, edges, play) {
		return
	}
	for i, value := range lambda {
		above[i] = -value
	}
	a.lower(above, edges, play)

	for i, limits := range a.p.Limits {
		if limits.Lo > 1 {
			lambda[i] = limits.Clamp((below[i] - above[i]) / 2)
		}
	}
}

// settle flattens and levels multipliers that were put together from parts.
func (a *Ascent) settle(lambda []float64) {
	a.flatten(lambda, a.nearBackbone())
	floats.AddConst(-bestLevel(a.p, lambda), lambda)
}

func (a *Ascent) nearBackbone() []graph.Edge { return a.candidates.Edges[:a.candidates.Backbone()] }

// flattenAcrossGaps also sees a town that has risen so far above another that it would draw all of its terminals.
func (a *Ascent) flattenAcrossGaps(ctx context.Context) error {
	edges, err := a.Pricer.BestLinks(ctx, a.mean)
	if err != nil {
		return err
	}
	edges = append(edges, a.nearBackbone()...)
	a.flatten(a.mean, edges)
	a.flatten(a.lambda, edges)
	return nil
}

// lower brings heights down until no edge is too steep, and reports whether any was.
// A few sweeps do, since the order of the centrals follows the map.
func (a *Ascent) lower(height []float64, edges []graph.Edge, play float64) (changed bool) {
	again := true
	relax := func(e graph.Edge) {
		rise, most := height[e.V]-height[e.U], e.Cost+play
		if rise > most {
			height[e.V], again = height[e.U]+most, true
		} else if -rise > most {
			height[e.U], again = height[e.V]+most, true
		}
	}
	for sweep := 0; sweep < a.FlattenSweeps && again; sweep++ {
		again = false
		for _, e := range edges {
			relax(e)
		}
		for k := len(edges) - 1; k >= 0 && again; k-- {
			relax(edges[k])
		}
		changed = changed || again
	}
	return changed
}
