package repair

import (
	"context"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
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
func (r *Repairer) Shake(ctx context.Context, span Span, kicks int) float64 {
	start := r.cost
	for ; kicks > 0 && span.Lo < span.Hi && ctx.Err() == nil; kicks-- {
		v, before := span.Lo+r.random.Int32N(span.Hi-span.Lo), r.cost
		if r.p.Dense() {
			r.bridge(v)
		} else {
			r.swapAtRandom(v)
		}
		if r.broken == 0 {
			r.wakeSince(0)
			r.descend(r.Work + descentWork)
		}
		if r.broken > 0 || r.cost > before {
			r.rollBack(0)
			r.cost = before
		}
		r.commit()
	}
	return start - r.cost
}

// stroll returns a central some random edges away.
func (r *Repairer) stroll(v int32, hops int) int32 {
	for ; (hops > 0 || v >= r.c) && len(r.adjacency.At(v)) > 0; hops-- {
		links := r.adjacency.At(v)
		v = links[r.random.IntN(len(links))].To
	}
	return v
}

// bridge makes two random moves, and only then hands each one's degree back by
// another edge. On a path that can be a double bridge, which no one chain undoes.
func (r *Repairer) bridge(v int32) {
	hops, opened := shortestStroll<<r.random.IntN(longestStroll+1), make([]move, 0, 2)
	for range cap(opened) {
		pivot := r.stroll(v, hops)
		if pivot != v && !r.has(v, pivot) {
			from, removed := r.toward(pivot, v, maxWalk)
			if m := (move{pivot, from, v, r.p.Cost(pivot, v)}); from != none && !math.IsInf(m.cost-removed, 1) {
				r.make(m)
				opened = append(opened, m)
			}
		}
		v = r.stroll(v, hops)
	}
	r.kicking = true
	for _, m := range opened {
		r.kick = m.swap()
		if back, _ := r.cheapestGift(m.to, m.from); back.from != back.to {
			r.make(back)
		}
	}
	r.kicking = false
}

// swapAtRandom brings in a random edge at v, and mends the degrees without undoing that.
func (r *Repairer) swapAtRandom(v int32) {
	links := r.adjacency.At(v)
	link, seen := links[r.random.IntN(len(links))], 0
	if r.has(v, link.To) {
		return
	}
	r.cycle(graph.Edge{U: min(v, link.To), V: max(v, link.To), Cost: link.Cost}, func(s swap, removed float64) bool {
		if !math.IsInf(removed, -1) {
			seen++
			if r.random.IntN(seen) == 0 {
				r.kick = s
			}
		}
		return seen < longestCycle
	})
	if seen > 0 {
		r.kicking = true
		r.swapAndMend(r.kick, math.MaxFloat64, mendWork)
		r.kicking = false
	}
}
