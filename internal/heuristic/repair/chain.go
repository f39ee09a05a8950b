package repair

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
)

// move passes one unit of degree from one central to another, by replacing
// the edge (pivot, from) with (pivot, to).
type move struct {
	pivot, from, to int32
	cost            float64 // of the new edge
}

type label struct {
	distance float64
	stamp    uint32 // equal to the search's while queued, one more when settled
	via      move
}

// chains finds cheapest chains of moves by Dijkstra's algorithm on reduced
// costs. A move of a backbone edge creates new moves, whose reduced costs can
// be negative; those count as zero.
type chains struct {
	labels  []label
	stamp   uint32
	queue   queue
	settled []int32
	scratch []graph.Link
	// With a lure, a search prefers the centrals that lie nearer to its goal: weighted A*.
	lure       float64
	goal       geometry.Point
	lureBudget int // the value of Work up to which lures are used
}

func (r *Repairer) start(v int32) {
	c := &r.chains
	c.stamp += 2
	if c.stamp == 0 {
		clear(c.labels)
		c.stamp = 2
	}
	c.queue, c.settled = c.queue[:0], c.settled[:0]
	r.reach(v, 0, move{})
}

func (r *Repairer) reach(v int32, distance float64, via move) {
	l := &r.labels[v]
	if l.stamp < r.stamp || l.stamp == r.stamp && distance < l.distance {
		*l = label{distance, r.stamp, via}
		if r.lure > 0 {
			distance += r.lure * r.p.Metric.Cost(r.p.Points[v], r.goal)
		}
		r.queue.push(distance, v)
	}
}

// next settles and returns the nearest central, or none.
func (c *chains) next() (int32, float64) {
	for len(c.queue) > 0 {
		v := c.queue.pop()
		if l := &c.labels[v]; l.stamp == c.stamp {
			l.stamp++
			c.settled = append(c.settled, v)
			return v, l.distance
		}
	}
	return none, 0
}

// length returns what a move adds to a chain.
func (r *Repairer) length(m move, removed float64) float64 {
	reduced := m.cost - removed + r.potential[m.from] - r.potential[m.to]
	if reduced < 0 {
		return r.hop
	}
	return reduced + r.hop
}

// fill brings a unit of degree to j from the central that gives one most
// cheaply. It returns the central at which the chain broke off, which is that
// source unless an earlier move spoiled a later one, or none if there is no
// chain within the reach and the limit of work.
func (r *Repairer) fill(j int32, reach float64, limit int) int32 {
	r.start(j)
	limit += r.Work
	best, least := none, reach
	for r.Work <= limit {
		to, distance := r.next()
		if to == none || distance >= least {
			break
		}
		if price := distance + r.parting(to); to != j && price < least {
			best, least = to, price
		}
		if r.lure > 0 && best != none {
			break
		}
		if distance < least {
			r.reachSources(to, distance, least)
		}
	}
	// Among many ties the candidates may lack the cheap way.
	if best != none && math.IsInf(reach, 1) && least > r.scale[j] && r.lure == 0 && r.p.Dense() {
		if donor := r.takeDirectly(j, least/2); donor != none {
			return donor
		}
	}
	if r.Work <= limit && !math.IsInf(least, 1) {
		r.shiftPotentials(least, 1)
	}
	if best == none {
		return none
	}
	return r.follow(best, j, true)
}

// parting returns what it costs, beyond the chain, that i gives up an edge.
func (r *Repairer) parting(i int32) float64 {
	switch {
	case r.surplus[i] <= 0:
		return math.Inf(1)
	case r.potential[i] >= 0 || r.room(i) < 0:
		return 0
	}
	return -r.potential[i]
}

// keeping returns what it costs, beyond the chain, that j takes an edge.
func (r *Repairer) keeping(j int32) float64 {
	switch {
	case r.room(j) <= 0:
		return math.Inf(1)
	case r.potential[j] <= 0 || r.surplus[j] < 0:
		return 0
	}
	return r.potential[j]
}

// reachSources looks at the moves that give an edge to a central.
func (r *Repairer) reachSources(to int32, distance, reach float64) {
	r.Work += len(r.adjacency.At(to))
	for _, link := range r.adjacency.At(to) {
		if r.nodes[to].parent == link.To || r.nodes[link.To].parent == to {
			continue
		}
		from, removed := r.toward(link.To, to, maxWalk)
		if from == none {
			continue
		}
		m := move{link.To, from, to, link.Cost}
		if total := distance + r.length(m, removed); total < reach && !r.taboo(m) {
			r.reach(from, total, m)
		}
	}
}

// drain is fill the other way: it passes a unit of i's degree to wherever it is
// cheapest to keep.
func (r *Repairer) drain(i int32, reach float64, limit int) int32 {
	r.start(i)
	limit += r.Work
	best, least := none, reach
	for r.Work < limit {
		from, distance := r.next()
		if from == none || distance >= least {
			break
		}
		if price := distance + r.keeping(from); from != i && price < least {
			best, least = from, price
		}
		if r.lure > 0 && best != none {
			break
		}
		if distance < least {
			r.reachSinks(from, distance, least, limit)
		}
	}
	if r.Work < limit && !math.IsInf(least, 1) {
		r.shiftPotentials(least, -1)
	}
	if best == none {
		return none
	}
	return r.follow(best, i, false)
}

// reachSinks looks at the moves that take an edge from a central.
func (r *Repairer) reachSinks(from int32, distance, reach float64, limit int) {
	r.scratch = r.neighbours(from, r.scratch[:0])
	r.Work += len(r.scratch)
	for _, old := range r.scratch {
		if r.Work >= limit {
			return
		}
		r.Work += len(r.adjacency.At(old.To)) / 2
		for _, link := range r.adjacency.At(old.To) {
			if link.To >= r.c {
				break
			}
			m := move{old.To, from, link.To, link.Cost}
			if total := distance + r.length(m, old.Cost); total < reach && link.To != from && r.possible(m) && !r.taboo(m) {
				r.reach(link.To, total, m)
			}
		}
	}
}

func (r *Repairer) possible(m move) bool {
	from, _ := r.toward(m.pivot, m.to, maxWalk)
	return from == m.from
}

// shiftPotentials makes the chain just found cost nothing, and keeps other
// reduced costs from turning negative. Kicks and lured searches leave the potentials alone.
func (r *Repairer) shiftPotentials(distance, sign float64) {
	if r.kicking || r.lure > 0 {
		return
	}
	for _, v := range r.settled {
		r.potential[v] += sign * math.Max(0, distance-r.labels[v].distance)
	}
}

// follow makes the moves between the search's origin and end, origin first, so
// that stopping at a spoiled move only carries the imbalance along.
func (r *Repairer) follow(end, origin int32, backward bool) int32 {
	far := func(m move) (int32, int32) {
		if backward {
			return m.from, m.to
		}
		return m.to, m.from
	}
	path := r.settled[:0]
	for v := end; v != origin; _, v = far(r.labels[v].via) {
		path = append(path, v)
	}
	at := origin
	for k := len(path) - 1; k >= 0 && r.possible(r.labels[path[k]].via); k-- {
		r.make(r.labels[path[k]].via)
		at = path[k]
	}
	return at
}

func (m move) swap() swap { return swap{m.pivot, m.from, m.pivot, m.to, m.cost} }

func (r *Repairer) make(m move) { r.journal = append(r.journal, r.apply(m.swap())) }

type queued struct {
	key    float64
	vertex int32
}

// queue is a binary min-heap. container/heap would allocate on every push.
type queue []queued

func (q *queue) push(key float64, vertex int32) {
	heap := append(*q, queued{})
	at := len(heap) - 1
	for ; at > 0 && heap[(at-1)/2].key > key; at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at] = queued{key, vertex}
	*q = heap
}

func (q *queue) pop() int32 {
	heap := *q
	top, last := heap[0].vertex, heap[len(heap)-1]
	at := 0
	for child := 1; child < len(heap)-1; child = 2*at + 1 {
		if heap[child+1].key < heap[child].key {
			child++
		}
		if heap[child].key >= last.key {
			break
		}
		heap[at], at = heap[child], child
	}
	heap[at] = last
	*q = heap[:len(heap)-1]
	return top
}
