package repair

import (
	"math"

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
}

func (c *chains) start(v int32) {
	if c.stamp += 2; c.stamp == 0 {
		clear(c.labels)
		c.stamp = 2
	}
	c.queue, c.settled = c.queue[:0], c.settled[:0]
	c.reach(v, 0, move{})
}

func (c *chains) reach(v int32, distance float64, via move) {
	l := &c.labels[v]
	if l.stamp < c.stamp || l.stamp == c.stamp && distance < l.distance {
		*l = label{distance, c.stamp, via}
		c.queue.push(distance, v)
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

// fill brings a unit of degree to j from the nearest central with a surplus.
// It returns the central at which the chain broke off, which is that source
// unless an earlier move spoiled a later one, or none if there is no chain
// within the reach and the limit of work.
func (r *Repairer) fill(j int32, reach float64, limit int) int32 {
	r.start(j)
	limit += r.Work
	for {
		to, distance := r.next()
		if to == none || r.Work > limit {
			return none
		}
		if r.surplus[to] > 0 {
			// Among many ties the candidates may lack the cheap way.
			if !r.kicking && distance > r.scale[j] && r.p.Complete() {
				if donor := r.moveDirectly(j, distance/2); donor != none {
					return donor
				}
			}
			r.shiftPotentials(distance, 1)
			return r.follow(to, j, true)
		}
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
}

// drain passes a unit of i's surplus to wherever it is cheapest to keep. A
// unit at j costs j's potential. It returns where the unit ended up.
func (r *Repairer) drain(i int32, limit int) int32 {
	r.start(i)
	limit += r.Work
	best, least := i, r.potential[i]
	for r.Work < limit {
		from, distance := r.next()
		if from == none || distance >= least {
			break
		}
		if total := distance + r.potential[from]; total < least {
			best, least = from, total
		}
		r.scratch = r.neighbours(from, r.scratch[:0])
		r.Work += len(r.scratch)
		for _, old := range r.scratch {
			if r.Work >= limit {
				break
			}
			r.Work += len(r.adjacency.At(old.To)) / 2
			for _, link := range r.adjacency.At(old.To) {
				if link.To >= r.c {
					break
				}
				m := move{old.To, from, link.To, link.Cost}
				if total := distance + r.length(m, old.Cost); total < least && link.To != from && r.possible(m) && !r.taboo(m) {
					r.reach(link.To, total, m)
				}
			}
		}
	}
	if r.Work < limit {
		r.shiftPotentials(least, -1)
	}
	return r.follow(best, i, false)
}

func (r *Repairer) possible(m move) bool {
	from, _ := r.toward(m.pivot, m.to, maxWalk)
	return from == m.from
}

// shiftPotentials makes the chain just found cost nothing, and keeps other
// reduced costs from turning negative. Kicks leave the potentials alone.
func (r *Repairer) shiftPotentials(distance, sign float64) {
	if r.kicking {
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

func (r *Repairer) make(m move) {
	r.journal = append(r.journal, r.apply(swap{m.pivot, m.from, m.pivot, m.to, m.cost}))
}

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
