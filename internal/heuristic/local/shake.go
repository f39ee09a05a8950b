package local

import (
	"context"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/journal"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
)

const (
	// The ends of a kick lie a random walk apart, of up to 2^longestStroll times
	// shortestStroll edges. Short kicks are cheap, and long ones leave deeper traps.
	shortestStroll, longestStroll = 4, 5
	longestCycle                  = 30     // edges of a cycle among which a random swap chooses
	mendWork                      = 300    // moves to look at for each degree that it breaks
	descentWork                   = 50_000 // and for the descent after any kick
)

// Shake is iterated local search. So many times it kicks the solution at random
// within the span, descends from there, and goes back if that ends dearer. It
// returns the cost saved.
func (r *Search) Shake(ctx context.Context, span Span, kicks int) float64 {
	start := r.Tree.Cost()
	for ; kicks > 0 && span.Lo < span.Hi && ctx.Err() == nil; kicks-- {
		v, before := span.Lo+r.Random.Int32N(span.Hi-span.Lo), r.Tree.Cost()
		if r.Problem.Dense() {
			r.bridge(v)
		} else {
			r.swapAtRandom(v)
		}
		if r.Tree.Broken() == 0 {
			r.wakeSince(0)
			r.descend(r.Work + descentWork)
		}
		r.keepUnlessWorse(before)
	}
	return start - r.Tree.Cost()
}

// stroll returns a central some random edges away.
func (r *Search) stroll(v int32, hops int) int32 {
	for ; (hops > 0 || v >= r.c) && len(r.Adjacency.At(v)) > 0; hops-- {
		links := r.Adjacency.At(v)
		v = links[r.Random.IntN(len(links))].To
	}
	return v
}

// bridge makes two random moves, and only then hands each one's degree back by
// another edge. On a path that can be a double bridge, which no one chain undoes.
func (r *Search) bridge(v int32) {
	hops, opened := shortestStroll<<r.Random.IntN(longestStroll+1), make([]repair.Move, 0, 2)
	for range cap(opened) {
		pivot := r.stroll(v, hops)
		if pivot != v && !r.Tree.Has(v, pivot) {
			from, removed := r.Tree.Toward(pivot, v, journal.MaxWalk)
			m := repair.Move{Pivot: pivot, From: from, To: v, Cost: r.Problem.Cost(pivot, v)}
			if from != journal.None && !math.IsInf(m.Cost-removed, 1) {
				r.Tree.Make(m.Swap())
				opened = append(opened, m)
			}
		}
		v = r.stroll(v, hops)
	}
	for _, m := range opened {
		if back, change := r.Gift(m.To, m.From, new(m.Swap())); !math.IsInf(change, 1) {
			r.Tree.Make(back.Swap())
		}
	}
}

// swapAtRandom brings in a random edge at v, and mends the degrees without undoing that.
func (r *Search) swapAtRandom(v int32) {
	links := r.Adjacency.At(v)
	link, seen := links[r.Random.IntN(len(links))], 0
	if r.Tree.Has(v, link.To) {
		return
	}
	var kick journal.Swap
	r.Tree.Cycle(graph.Edge{U: min(v, link.To), V: max(v, link.To), Cost: link.Cost}, func(s journal.Swap, removed float64) bool {
		if !math.IsInf(removed, -1) {
			seen++
			if r.Random.IntN(seen) == 0 {
				kick = s
			}
		}
		return seen < longestCycle
	})
	if seen > 0 {
		r.swapAndMend(repair.Query{Kick: &kick, Reach: math.Inf(1), Work: mendWork})
	}
}
