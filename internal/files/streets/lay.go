package streets

import (
	"context"
	"runtime"
	"slices"

	"github.com/mdfmst/mdfmst/internal/files/plan"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	// A place within onStreet metres of one lies on it.
	onStreet = 1e-3
	// mostJoins bounds those of one place.
	mostJoins = 100
)

// Lay replaces the points of a finished plan by a graph along the streets. The vertices from spaced on were made along them.
func (m *Map) Lay(ctx context.Context, p *plan.Plan, spaced int) error {
	m.leaveOutUnreached(p)
	joiners := p.Joiners()
	joins := make([][]foot, len(joiners))
	err := parallel.Chunks(ctx, runtime.GOMAXPROCS(0), len(joiners), 256, func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			v := joiners[k]
			joins[k] = m.joins(p.Points[v])
			// One that was made on a street stays on that, or is out of reach with it.
			if spaced <= v && p.Vertices[v].Role != problem.Optional {
				joins[k] = slices.DeleteFunc(joins[k][:1], func(f foot) bool { return f.distance > onStreet })
			}
		}
	})
	if err != nil {
		return err
	}
	m.noteFarJoins(p, joiners, joins)
	limitJoins(p, joiners, joins)
	p.Lay(m.ground(p, joiners, joins))
	return ctx.Err()
}

// noteFarJoins speaks up if the streets lie elsewhere than the plan, as they do in a system that was not declared.
func (m *Map) noteFarJoins(p *plan.Plan, joiners []int, joins [][]foot) {
	const far = 2000 // metres
	for k, feet := range joins {
		if v := joiners[k]; len(feet) > 0 && feet[0].distance > far {
			p.Notef("%s lies %s from the nearest street that can be reached; do the streets cover the sites, in the same coordinate system?",
				p.Labels.ID(v), p.Reading.Unit.Rounded(feet[0].distance/m.unit, 4))
			return
		}
	}
}

// limitJoins keeps a place that is far from a maze of paths from getting a link to each.
func limitJoins(p *plan.Plan, joiners []int, joins [][]foot) {
	var crowded []int
	for k, feet := range joins {
		if len(feet) > mostJoins {
			joins[k] = feet[:mostJoins]
			crowded = append(crowded, joiners[k])
		}
	}
	if crowded != nil {
		p.Notef("%s, first %s, could join more than %d streets; only so many were tried, and the bound holds for those",
			problem.Count(len(crowded), "place"), p.Labels.ID(crowded[0]), mostJoins)
	}
}

// ground lists the junctions, the joins and the stretches.
func (m *Map) ground(p *plan.Plan, joiners []int, joins [][]foot) *plan.Ground {
	split := &pieces{Map: m, places: slices.Clone(m.nodes), cuts: map[int32][]cut{}}
	var joined []int32
	for _, feet := range joins {
		for _, f := range feet {
			joined = append(joined, split.nodeAt(f))
		}
	}
	stretches := split.stretches(joined)
	g := &plan.Ground{Scene: problem.Scene{Bends: map[[2]int32][]geometry.Point{}, Streets: m.lines}}
	numbers := slices.Repeat([]int32{none}, len(split.places))
	junction := func(node int32) int32 {
		if numbers[node] == none {
			numbers[node] = int32(len(g.Junctions))
			g.Junctions = append(g.Junctions, split.places[node])
		}
		return numbers[node]
	}
	for k, feet := range joins {
		for _, f := range feet {
			e := graph.Edge{U: int32(joiners[k]), V: junction(split.nodeAt(f))}
			if f.distance > onStreet {
				e.Cost = m.metric.Cost(p.Points[e.U], g.Junctions[e.V])
			}
			g.Joins = append(g.Joins, e)
		}
	}
	for _, way := range stretches {
		u, v := junction(way.ends()[0]), junction(way.ends()[1])
		if u > v {
			u, v = v, u
			slices.Reverse(way.nodes)
		}
		g.Stretches = append(g.Stretches, graph.Edge{U: u, V: v, Cost: way.length})
		for _, node := range way.nodes[1 : len(way.nodes)-1] {
			g.Bends[[2]int32{u, v}] = append(g.Bends[[2]int32{u, v}], split.places[node])
		}
	}
	return g
}
