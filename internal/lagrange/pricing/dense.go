package pricing

import (
	"context"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// dense searches a cost matrix by sweeping its rows.
type dense struct {
	p      *problem.Problem
	lambda []float64
}

func (d *dense) row(v int32) []float64 { return d.p.Matrix[int(v)*d.p.C:][:d.p.C] }

func (d *dense) setMultipliers(lambda []float64) { d.lambda = lambda }

func (d *dense) nearestCentrals(ctx context.Context, best *rows, threads int) error {
	return parallel.Chunks(ctx, threads, best.hi-best.lo, chunkSize, func(_, lo, hi int) {
		var list shortlist
		for v := int32(best.lo + lo); int(v) < best.lo+hi; v++ {
			list.reset(best.length)
			d.sweep(v, &list)
			list.write(v, best.of(v))
		}
	})
}

func (d *dense) sweep(v int32, list *shortlist) {
	row, start := d.row(v), int(scramble(v)%uint32(d.p.C))
	for _, span := range [2][2]int{{start, len(row)}, {0, start}} {
		costs := row[span[0]:span[1]]
		lambda, worst := d.lambda[span[0]:][:len(costs)], list.worst
		for k, cost := range costs {
			if key := cost - lambda[k]; key < worst && span[0]+k != int(v) {
				list.insert(key, cost, int32(span[0]+k))
				worst = list.worst
			}
		}
	}
}

func (d *dense) nearestTerminals(ctx context.Context, best *rows, least []float64, threads int) error {
	const columns = 64 // a band of centrals whose lists stay in the cache
	c := d.p.C
	return parallel.Chunks(ctx, threads, c, columns, func(_, lo, hi int) {
		var lists [columns]shortlist
		var worst [columns]float64
		for k := range hi - lo {
			lists[k].reset(best.length)
			worst[k] = lists[k].worst
		}
		for step := range least {
			t := (step + lo*len(least)/c) % len(least)
			base := least[t]
			for k, cost := range d.row(int32(c + t))[lo:hi] {
				if key := cost - base; key < worst[k%columns] {
					lists[k].insert(key, cost, int32(c+t))
					worst[k] = lists[k].worst
				}
			}
		}
		for i := lo; i < hi; i++ {
			lists[i-lo].write(int32(i), best.of(int32(i)))
		}
	})
}

// backbone is Prim's algorithm.
func (d *dense) backbone(ctx context.Context, _ *rows, _ int) ([]graph.Edge, error) {
	type outsider struct {
		key          float64
		vertex, from int32
	}
	outside := make([]outsider, d.p.C-1)
	for k := range outside {
		outside[k] = outsider{key: math.Inf(1), vertex: int32(k + 1)}
	}
	tree := make([]graph.Edge, 0, len(outside))
	for last := int32(0); len(outside) > 0 && ctx.Err() == nil; {
		row, own := d.row(last), d.lambda[last]
		best, least := 0, math.Inf(1)
		for k := range outside {
			o := &outside[k]
			if key := row[o.vertex] - (own + d.lambda[o.vertex]); key < o.key {
				o.key, o.from = key, last
			}
			if o.key < least {
				best, least = k, o.key
			}
		}
		last = outside[best].vertex
		tree = append(tree, d.p.Edge(last, outside[best].from))
		outside = append(outside[:best], outside[best+1:]...)
	}
	return tree, ctx.Err()
}

func (d *dense) survivors(rule *rule) func(int32, []graph.Edge) []graph.Edge {
	return func(v int32, edges []graph.Edge) []graph.Edge {
		for i, cost := range d.row(v)[:min(int(v), d.p.C)] {
			if e := (graph.Edge{U: int32(i), V: v, Cost: cost}); rule.keeps(e) {
				edges = append(edges, e)
			}
		}
		return edges
	}
}
