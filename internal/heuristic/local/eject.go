package local

import (
	"context"
	"math"

	"github.com/mdfmst/mdfmst/internal/heuristic/journal"
	"github.com/mdfmst/mdfmst/internal/heuristic/repair"
)

const (
	deepestChain = 12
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
	last   repair.Move
}

type option struct {
	repair.Move
	loss float64
}

// eject looks for a chain from the origin that lowers the cost, and makes it.
func (r *Search) eject(origin int32) bool {
	c := &r.ejection
	c.origin, c.target, c.length = origin, r.Tree.Cost()-r.Hop, -1
	if !r.deepen(origin, 0) {
		return false
	}
	r.Tree.RollBack(c.length)
	r.Tree.Make(c.last.Swap())
	return true
}

// deepen tries the best few ways to fill a hole. It leaves the chain in place
// if that has passed a better solution.
func (r *Search) deepen(hole int32, depth int) bool {
	c := &r.ejection
	if depth > 0 && r.Problem.Dense() && r.Tree.Violation(hole)+r.Tree.Violation(c.origin) == r.Tree.Broken() {
		if m, change := r.Gift(c.origin, hole, nil); r.Tree.Cost()+change < c.target {
			c.target, c.length, c.last = r.Tree.Cost()+change, r.Tree.Changes(), m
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
		mark := r.Tree.Changes()
		r.Tree.Make(options[k].Swap())
		if r.deepen(options[k].From, depth+1) {
			break
		}
		r.Tree.RollBack(mark)
	}
	c.visited[hole] = false
	return c.length >= 0
}

// waysToFill fills options with the best moves to a hole after which the tree is
// still ahead under the potentials. It notes those that end in a better solution.
func (r *Search) waysToFill(hole int32, options []option) []option {
	c := &r.ejection
	ahead := c.target - r.Tree.Cost() + r.Potential[c.origin]
	r.Work += len(r.Adjacency.At(hole))
	for _, link := range r.Adjacency.At(hole) {
		if r.Tree.Has(hole, link.To) {
			continue
		}
		from, removed := r.Tree.Toward(link.To, hole, journal.MaxWalk)
		if from == journal.None || math.IsInf(removed, -1) {
			continue
		}
		next := option{repair.Move{Pivot: link.To, From: from, To: hole, Cost: link.Cost}, link.Cost - removed}
		if r.Tree.Cost()+next.loss < c.target && r.endsInSolution(next.Move) {
			c.target, c.length, c.last = r.Tree.Cost()+next.loss, r.Tree.Changes(), next.Move
		}
		next.loss += r.Potential[from]

		if next.loss < ahead && !c.visited[from] && (r.Tree.Surplus(from) <= 0 || r.Potential[from] < 0) {
			options = insertOption(options, next)
		}
	}
	return options
}

func (r *Search) endsInSolution(m repair.Move) bool {
	allowed := r.Tree.Surplus(m.From) > 0 && r.Tree.Room(m.To) > 0
	return allowed && r.Tree.Violation(m.To)+r.Tree.Violation(m.From) == r.Tree.Broken()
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
func (r *Search) Descend(ctx context.Context, span Span) {
	budget := r.Budget(repair.Thorough)
	for i := span.Lo; i < span.Hi && r.Work <= budget && (i%64 != 0 || ctx.Err() == nil); i++ {
		r.wake(i)
		r.descend(budget)
		r.Tree.Commit()
	}
}

// descend tries the centrals that are awake, and wakes those whose edges change.
func (r *Search) descend(budget int) {
	for k := 0; k < len(r.waiting); k++ {
		v, mark := r.waiting[k], r.Tree.Changes()
		r.awake[v] = false
		if r.Work > budget {
			continue
		}
		if r.eject(v) {
			r.wakeSince(mark)
		}
	}
	r.waiting = r.waiting[:0]
}

func (r *Search) wakeSince(mark int) {
	for k := mark; k < r.Tree.Changes(); k++ {
		for _, v := range r.Tree.Ends(k) {
			r.wake(v)
		}
	}
}

func (r *Search) wake(v int32) {
	if v < r.c && !r.awake[v] {
		r.awake[v] = true
		r.waiting = append(r.waiting, v)
	}
}
