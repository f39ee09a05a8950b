package repair

import (
	"context"
	"math"
)

const (
	deepestChain = 30
	widest       = 5
)

// breadth is how many ways a chain tries for each of its first moves. Later ones get one.
var breadth = [...]int{widest, 3, 2}

// ejection is a depth-first chain in the manner of Lin and Kernighan. Its origin
// takes an edge from another central, which leaves a hole there. The hole is
// filled from a third, and so on, until the origin can give an edge back.
// Unlike Dijkstra's search it makes each move at once, and so sees the moves
// that this opens, and those that gain.
type ejection struct {
	origin  int32
	visited []bool
	target  float64 // the cost to beat
	// The best solution so far is the journal up to length, and then last.
	length int
	last   move
}

type option struct {
	move
	loss float64
}

// eject looks for a chain from the origin that lowers the cost, and makes it.
func (r *Repairer) eject(origin int32) bool {
	c := &r.ejection
	c.origin, c.target, c.length = origin, r.cost-r.hop, -1
	if !r.deepen(origin, 0) {
		return false
	}
	r.rollBack(c.length)
	r.make(c.last)
	return true
}

// deepen tries the best few ways to fill a hole. It leaves the chain in place
// if that has passed a better solution.
func (r *Repairer) deepen(hole int32, depth int) bool {
	c := &r.ejection
	if depth > 0 && r.p.Dense() && r.violation(hole)+r.violation(c.origin) == r.broken {
		if m, change := r.cheapestGift(c.origin, hole); r.cost+change < c.target {
			c.target, c.length, c.last = r.cost+change, len(r.journal), m
		}
	}
	var room [widest]option
	options := room[:0:1]
	if depth < len(breadth) {
		options = room[:0:breadth[depth]]
	}
	options = r.waysToFill(hole, options)
	c.visited[hole] = true
	for k := 0; k < len(options) && depth < deepestChain; k++ {
		mark, cost := len(r.journal), r.cost
		r.make(options[k].move)
		if r.deepen(options[k].from, depth+1) {
			break
		}
		r.rollBack(mark)
		r.cost = cost
	}
	c.visited[hole] = false
	return c.length >= 0
}

// waysToFill fills options with the best moves to a hole after which the tree is
// still ahead under the potentials. It notes those that end in a better solution.
func (r *Repairer) waysToFill(hole int32, options []option) []option {
	c := &r.ejection
	ahead := c.target - r.cost + r.potential[c.origin]
	r.Work += len(r.adjacency.At(hole))
	for _, link := range r.adjacency.At(hole) {
		if r.has(hole, link.To) {
			continue
		}
		from, removed := r.toward(link.To, hole, maxWalk)
		if from == none || math.IsInf(removed, -1) {
			continue
		}
		next := option{move{link.To, from, hole, link.Cost}, link.Cost - removed}
		if r.cost+next.loss < c.target && r.surplus[from] > 0 && r.room(hole) > 0 && r.violation(hole)+r.violation(from) == r.broken {
			c.target, c.length, c.last = r.cost+next.loss, len(r.journal), next.move
		}
		next.loss += r.potential[from]

		if next.loss < ahead && !c.visited[from] && (r.surplus[from] <= 0 || r.potential[from] < 0) {
			options = insertOption(options, next)
		}
	}
	return options
}

// insertOption keeps the options in order of loss, as many as they have room for.
func insertOption(options []option, next option) []option {
	if len(options) < cap(options) {
		options = append(options, next)
	} else if next.loss >= options[len(options)-1].loss {
		return options
	}
	k := len(options) - 1
	for ; k > 0 && options[k-1].loss > next.loss; k-- {
		options[k] = options[k-1]
	}
	options[k] = next
	return options
}

// Descend makes chains from each central of the span, until none gains.
func (r *Repairer) Descend(ctx context.Context, span Span) {
	budget := r.budget(fullPatience)
	for i := span.Lo; i < span.Hi && r.Work <= budget && (i%64 != 0 || ctx.Err() == nil); i++ {
		r.wake(i)
		r.descend(budget)
		r.commit()
	}
}

// descend tries the centrals that are awake, and wakes those whose edges change.
func (r *Repairer) descend(budget int) {
	for k := 0; k < len(r.waiting); k++ {
		v, mark := r.waiting[k], len(r.journal)
		r.awake[v] = false
		if r.Work <= budget && r.eject(v) {
			r.wakeSince(mark)
		}
	}
	r.waiting = r.waiting[:0]
}

func (r *Repairer) wakeSince(mark int) {
	for _, s := range r.journal[mark:] {
		for _, v := range [4]int32{s.a, s.b, s.x, s.y} {
			r.wake(v)
		}
	}
}

func (r *Repairer) wake(v int32) {
	if v < r.c && !r.awake[v] {
		r.awake[v], r.waiting = true, append(r.waiting, v)
	}
}
