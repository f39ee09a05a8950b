package repair

import (
	"math"
	"math/rand/v2"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/journal"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// An earlier move of a chain can spoil a later one. A search then starts
// anew from where the chain broke off, so many times.
const neededAttempts, optionalAttempts = 12, 4

// Move passes one unit of degree from one central to another, by replacing
// the edge (Pivot, From) with (Pivot, To).
type Move struct {
	Pivot, From, To int32
	Cost            float64 // of the new edge
}

// Swap returns the change that the move makes.
func (m Move) Swap() journal.Swap {
	return journal.Swap{A: m.Pivot, B: m.From, X: m.Pivot, Y: m.To, Cost: m.Cost}
}

// undoes reports whether the move would take out what a kick put in, or the reverse.
func (m Move) undoes(kick *journal.Swap) bool {
	if kick == nil {
		return false
	}
	takesOut := m.Pivot == kick.X && m.From == kick.Y || m.Pivot == kick.Y && m.From == kick.X
	putsBack := m.Pivot == kick.A && m.To == kick.B || m.Pivot == kick.B && m.To == kick.A
	return takesOut || putsBack
}

// Query says what a search for a chain may do.
type Query struct {
	Reach float64 // the chain must cost less
	Work  int     // the most moves to look at
	// Kick is a change that the chain may not undo, or nil. The potentials then
	// stay as they are, since the kick may be taken back.
	Kick *journal.Swap

	// With a positive pull each unit of distance from the goal counts as so much
	// cost, and the first chain found is taken: weighted A*.
	pull float64
	goal geometry.Point
	// donors, if set, may hand an edge over directly where that is far cheaper.
	donors *pool
}

type label struct {
	distance float64
	stamp    uint32 // equal to the search's while queued, one more when settled
	via      Move
}

// Chains finds cheapest chains of moves in a tree by Dijkstra's algorithm on
// reduced costs, and makes them. A move of a backbone edge creates new moves, whose
// reduced costs can be negative; those count as zero. It is not safe for concurrent use.
type Chains struct {
	Problem *problem.Problem
	Tree    *journal.Tree
	// Graph holds the edges that moves may add.
	Graph     *graph.Graph
	Adjacency graph.Adjacency
	Potential []float64
	Scale     []float64 // a typical cost difference at each central
	Hop       float64   // a tiny length that makes short chains win ties
	Random    *rand.Rand
	// Work counts the moves that searches have looked at.
	Work int

	labels  []label
	stamp   uint32
	queue   graph.Heap[float64]
	settled []int32
	scratch []graph.Link
}

func (r *Chains) start(v int32, q *Query) {
	r.stamp += 2
	if r.stamp == 0 {
		clear(r.labels)
		r.stamp = 2
	}
	r.queue, r.settled = r.queue[:0], r.settled[:0]
	r.reach(v, 0, Move{}, q)
}

func (r *Chains) reach(v int32, distance float64, via Move, q *Query) {
	l := &r.labels[v]
	if l.stamp < r.stamp || l.stamp == r.stamp && distance < l.distance {
		*l = label{distance, r.stamp, via}
		if q.pull > 0 {
			distance += q.pull * r.Problem.Metric.Cost(r.Problem.Points[v], q.goal)
		}
		r.queue.Push(distance, v)
	}
}

// next settles and returns the nearest central, or None.
func (r *Chains) next() (int32, float64) {
	for len(r.queue) > 0 {
		_, v := r.queue.Pop()
		if l := &r.labels[v]; l.stamp == r.stamp {
			l.stamp++
			r.settled = append(r.settled, v)
			return v, l.distance
		}
	}
	return journal.None, 0
}

// length returns what a move adds to a chain.
func (r *Chains) length(m Move, removed float64) float64 {
	reduced := m.Cost - removed + r.Potential[m.From] - r.Potential[m.To]
	if reduced < 0 {
		return r.Hop
	}
	return reduced + r.Hop
}

// The ways in which a chain can pass degree, seen from the central where it starts.
const inward, outward = int32(1), int32(-1)

// search makes the cheapest chain that brings a unit of degree to v, or takes one
// from it. It returns the central at which the chain broke off, which is its other
// end unless an earlier move spoiled a later one, or None if the query allows no chain.
func (r *Chains) search(v, way int32, q *Query) int32 {
	r.start(v, q)
	limit := r.Work + q.Work
	best, least := journal.None, q.Reach
	for r.Work < limit {
		at, distance := r.next()
		if at == journal.None || distance >= least {
			break
		}
		if price := distance + r.endCost(at, -way); at != v && price < least {
			best, least = at, price
		}
		if q.pull > 0 && best != journal.None {
			break
		}
		if distance < least && way == inward {
			r.reachSources(at, distance, least, q)
		} else if distance < least {
			r.reachSinks(at, distance, least, limit, q)
		}
	}
	if best == journal.None && q.pull > 0 {
		best = r.closestTo(q.goal, v) // the next search goes on from there
	}
	// Among many ties the candidates may lack the cheap way.
	if best != journal.None && q.donors != nil && way == inward && least > r.Scale[v] {
		if donor := r.handOver(v, inward, q.donors, least/2); donor != journal.None {
			return donor
		}
	}
	// This makes the chain cost nothing, and keeps other reduced costs from turning negative.
	if r.Work < limit && !math.IsInf(least, 1) && q.Kick == nil && q.pull == 0 {
		for _, i := range r.settled {
			r.Potential[i] += float64(way) * max(0, least-r.labels[i].distance)
		}
	}
	if best == journal.None {
		return best
	}
	return r.follow(best, v)
}

// closestTo returns the settled central that lies nearest to a goal, or None if that is the origin.
func (r *Chains) closestTo(goal geometry.Point, origin int32) int32 {
	closest, least := journal.None, r.Problem.Metric.Cost(r.Problem.Points[origin], goal)
	for _, i := range r.settled {
		if distance := r.Problem.Metric.Cost(r.Problem.Points[i], goal); distance < least {
			closest, least = i, distance
		}
	}
	return closest
}

// slack returns how many units of degree may pass this way at i. It is negative
// if the limit on that side is broken.
func (r *Chains) slack(i, way int32) int32 {
	if way == inward {
		return r.Tree.Room(i)
	}
	return r.Tree.Surplus(i)
}

// endCost returns what it costs, beyond the chain, that a unit passes this way at i.
func (r *Chains) endCost(i, way int32) float64 {
	switch {
	case r.slack(i, way) <= 0:
		return math.Inf(1)
	case r.slack(i, -way) < 0:
		return 0
	}
	return max(0, float64(way)*r.Potential[i])
}

// reachSources looks at the moves that give an edge to a central.
func (r *Chains) reachSources(to int32, distance, reach float64, q *Query) {
	r.Work += len(r.Adjacency.At(to))
	for _, link := range r.Adjacency.At(to) {
		if r.Tree.Has(to, link.To) {
			continue
		}
		from, removed := r.Tree.Toward(link.To, to, journal.MaxWalk)
		if from == journal.None {
			continue
		}
		m := Move{link.To, from, to, link.Cost}
		if total := distance + r.length(m, removed); total < reach && !m.undoes(q.Kick) {
			r.reach(from, total, m, q)
		}
	}
}

// reachSinks looks at the moves that take an edge from a central.
func (r *Chains) reachSinks(from int32, distance, reach float64, limit int, q *Query) {
	r.scratch = r.Tree.Neighbours(from, math.MaxInt, r.scratch[:0])
	r.Work += len(r.scratch)
	for _, old := range r.scratch {
		if r.Work >= limit {
			return
		}
		r.Work += len(r.Adjacency.At(old.To)) / 2
		for _, link := range r.Adjacency.At(old.To) {
			if link.To >= int32(r.Problem.C) {
				break
			}
			m := Move{old.To, from, link.To, link.Cost}
			if total := distance + r.length(m, old.Cost); total < reach && link.To != from && r.possible(m) && !m.undoes(q.Kick) {
				r.reach(link.To, total, m, q)
			}
		}
	}
}

func (r *Chains) possible(m Move) bool {
	from, _ := r.Tree.Toward(m.Pivot, m.To, journal.MaxWalk)
	return from == m.From
}

// follow makes the moves between the search's origin and end, origin first, so
// that stopping at a spoiled move only carries the imbalance along.
func (r *Chains) follow(end, origin int32) int32 {
	path := r.settled[:0]
	for v := end; v != origin; v = r.labels[v].via.From + r.labels[v].via.To - v {
		path = append(path, v)
	}
	at := origin
	for k := len(path) - 1; k >= 0 && r.possible(r.labels[path[k]].via); k-- {
		r.Tree.Make(r.labels[path[k]].via.Swap())
		at = path[k]
	}
	return at
}

// Carry tries to pass one unit of v's deficit or excess on along chains, until
// some central can keep it. If it fails it returns the one that now has it.
func (r *Chains) Carry(v int32, q Query) (int32, bool) {
	way := r.wayOf(v)
	for range neededAttempts {
		end := r.search(v, way, &q)
		if end == journal.None {
			break
		}
		if r.slack(end, -way) >= 0 {
			return end, true
		}
		v = end
	}
	return v, false
}

// wayOf returns how v's degree should change: to meet its limits, or else
// towards the limit that its potential stands for.
func (r *Chains) wayOf(v int32) int32 {
	if r.Tree.Surplus(v) < 0 || r.Tree.Room(v) >= 0 && r.Potential[v] < 0 {
		return inward
	}
	return outward
}

// Settle moves v's degree towards the limit that its potential stands for, for
// as long as that pays and the work lasts. The kick may be nil.
func (r *Chains) Settle(v int32, work int, kick *journal.Swap) {
	limit := r.Work + work
	for units := r.loose(v); units > 0 && r.loose(v) > 0; units-- {
		mark, at := r.Tree.Changes(), v
		for range optionalAttempts {
			q := Query{Reach: math.Abs(r.Potential[at]), Work: limit - r.Work, Kick: kick}
			if r.Tree.Violation(at) > 0 {
				q.Reach = r.Scale[at]
			} else if r.loose(at) == 0 {
				break
			}
			end := r.search(at, r.wayOf(at), &q)
			if end == journal.None || end == at {
				break
			}
			at = end
		}
		if r.Tree.Violation(at) > 0 {
			r.Tree.RollBack(mark)
		}
		if r.Tree.Changes() == mark {
			return
		}
	}
}

// loose returns how far v's degree lies from the limit that its potential stands for.
func (r *Chains) loose(v int32) int32 {
	if math.Abs(r.Potential[v]) <= r.Hop {
		return 0
	}
	return r.slack(v, -int32(math.Copysign(1, r.Potential[v])))
}
