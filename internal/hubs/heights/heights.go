// Package heights is Wong's dual ascent for trees that must reach some nodes of a digraph from its source.
//
// Each such node, a witness, raises the cut around all that reaches it at no cost, until that holds the
// source. Its nested cuts are too many to list, but together they are one height for each node: how
// much was raised while the node was inside.
package heights

import (
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/reuse"
)

const (
	none = int32(-1)
	// A turn lasts until the cut is lead times as large as the next smallest, and the set has grown by one in growth.
	lead, growth = 1.25, 8
	// A climber that takes in so many nodes in a row at no cost waits for the one that held them last.
	// Otherwise hundreds would walk through the same streets.
	crowd = 128
)

// Arc is a way from one node to another, at a cost that is not negative.
type Arc struct {
	Tail, Head int32
	Cost       int64
}

// climber is the state of one witness.
type climber struct {
	nodes   []int32
	entered []int64 // how much had been raised when each came in
	raised  int64
	// It waits while the leader's cuts hold one of its nodes. The waiting ones are a linked list.
	leader, firstWaiting, nextWaiting int32
	done                              bool
}

// mark is what the current climber knows of a node.
type mark struct {
	stamp  int32
	inside bool
	arcs   int32 // that lead from it into the cut, while it is outside
	time   int64 // at which it came in, or would
}

// Ascent keeps its memory from one call to the next. It is not safe for concurrent use.
type Ascent struct {
	// Work counts the visits to arcs.
	Work int

	arcs              []Arc // by head
	firstIn, firstOut []int32
	out               []int32 // the arcs by tail
	rooted            []bool  // the source reaches it at no cost
	anchorOf          []int32 // by node: a climber that it reaches at no cost, and that others may wait for
	holder            []int32 // by node: the last climber to take it in

	climbers []climber
	turns    graph.Heap[int64] // the climbers, by the size of their cuts
	marks    []mark
	stamp    int32
	frontier graph.Heap[int64]
	stack    []int32
}

// Raise returns the witnesses' hills. No arc's cost is less than what all of them rise along it, so the
// sum of their tops is a lower bound.
func (a *Ascent) Raise(ctx context.Context, nodes int, arcs []Arc, source int32, witnesses []int32) ([]Hill, error) {
	a.load(nodes, arcs)
	a.flood(source)
	a.climbers, a.turns = a.climbers[:0], a.turns[:0]
	for _, v := range witnesses {
		if !a.rooted[v] {
			a.turns.Push(0, int32(len(a.climbers)))
			a.climbers = append(a.climbers, climber{nodes: []int32{v}, entered: []int64{0}, leader: none, firstWaiting: none})
		}
	}
	for len(a.turns) > 0 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		_, k := a.turns.Pop()
		a.takeTurn(k)
	}
	return a.hills(), nil
}

// Left returns the arcs into a node, with what the last ascent left of their costs.
func (a *Ascent) Left(head int32) []Arc { return a.arcs[a.firstIn[head]:a.firstIn[head+1]] }

func (a *Ascent) load(nodes int, arcs []Arc) {
	a.firstIn, a.firstOut = reuse.Zeroed(a.firstIn, nodes+2), reuse.Zeroed(a.firstOut, nodes+2)
	for _, arc := range arcs {
		a.firstIn[arc.Head+2]++
		a.firstOut[arc.Tail+2]++
	}
	for v := range nodes {
		a.firstIn[v+2] += a.firstIn[v+1]
		a.firstOut[v+2] += a.firstOut[v+1]
	}
	a.arcs, a.out = reuse.Resized(a.arcs, len(arcs)), reuse.Resized(a.out, len(arcs))
	for _, arc := range arcs {
		at := a.firstIn[arc.Head+1]
		a.arcs[at], a.out[a.firstOut[arc.Tail+1]] = arc, at
		a.firstIn[arc.Head+1]++
		a.firstOut[arc.Tail+1]++
	}
	a.rooted, a.marks, a.stamp = reuse.Zeroed(a.rooted, nodes), reuse.Zeroed(a.marks, nodes), 0
	a.anchorOf = reuse.Resized(a.anchorOf, nodes)
	for v := range a.anchorOf {
		a.anchorOf[v] = none
	}
	a.holder = append(a.holder[:0], a.anchorOf...)
	a.Work += 2 * len(arcs)
}

// flood marks all that a rooted node reaches at no cost.
func (a *Ascent) flood(from int32) {
	a.rooted[from] = true
	a.stack = append(a.stack[:0], from)
	for len(a.stack) > 0 {
		v := a.stack[len(a.stack)-1]
		a.stack = a.stack[:len(a.stack)-1]
		for _, at := range a.out[a.firstOut[v]:a.firstOut[v+1]] {
			if arc := &a.arcs[at]; arc.Cost == 0 && !a.rooted[arc.Head] {
				a.rooted[arc.Head] = true
				a.stack = append(a.stack, arc.Head)
			}
		}
	}
}

// takeTurn lets a climber raise its cuts while they are among the smallest.
func (a *Ascent) takeTurn(k int32) {
	c := &a.climbers[k]
	if !a.rooted[c.nodes[0]] {
		began := c.raised
		size, stuck := a.climb(k)
		a.charge(c, began)
		if !stuck && !a.rooted[c.nodes[0]] {
			if c.leader == none {
				a.turns.Push(size, k)
			}
			return
		}
	}
	c.done = true
	for waiting := c.firstWaiting; waiting != none; waiting = a.climbers[waiting].nextWaiting {
		a.climbers[waiting].leader = none
		a.turns.Push(0, waiting)
	}
	c.firstWaiting = none
}

// climb takes in node after node, as Dijkstra's algorithm does, and returns the size of the last cut.
// It is stuck if no arc enters that.
func (a *Ascent) climb(k int32) (size int64, stuck bool) {
	c := &a.climbers[k]
	a.stamp++
	a.frontier = a.frontier[:0]
	for _, v := range c.nodes {
		a.marks[v] = mark{stamp: a.stamp, inside: true, time: c.raised}
	}
	for _, v := range c.nodes {
		size += a.open(v, c.raised)
	}
	// Each turn pays for a look at the whole set, so it must also add a share to it.
	least, largest := len(c.nodes)+1+len(c.nodes)/growth, int64(math.MaxInt64)
	if len(a.turns) > 0 {
		largest = int64(lead * float64(a.turns[0].Key))
	}
	if len(c.nodes) == 1 && a.firstOut[c.nodes[0]] < a.firstOut[c.nodes[0]+1] {
		a.anchorOf[c.nodes[0]] = k
	}
	for free := 0; len(a.frontier) > 0; {
		if time := a.frontier[0].Key; time > c.raised && size > largest && len(c.nodes) >= least {
			return size, false
		}
		time, v := a.frontier.Pop()
		m := &a.marks[v]
		if m.inside {
			continue
		}
		free++
		if time > c.raised {
			free = 0
		}
		c.raised = time
		if a.rooted[v] {
			return size, false
		}
		m.inside = true
		c.nodes = append(c.nodes, v)
		c.entered = append(c.entered, time)
		leader := a.leaderOf(a.anchorOf[v])
		if leader == none && free > crowd {
			leader = a.leaderOf(a.holder[v])
		}
		a.holder[v] = k
		if leader != none && leader != k {
			c.leader = leader
			c.nextWaiting = a.climbers[leader].firstWaiting
			a.climbers[leader].firstWaiting = k
			return size, false
		}
		if len(c.nodes) == 2 && a.anchorOf[c.nodes[0]] != k {
			a.anchorOf[v] = k
		}
		size += a.open(v, time) - int64(m.arcs)
	}
	return 0, true
}

// leaderOf returns the climber at work that k waits for, which may be k itself, or none.
func (a *Ascent) leaderOf(k int32) int32 {
	if k == none {
		return none
	}
	for a.climbers[k].leader != none {
		k = a.climbers[k].leader
	}
	if a.climbers[k].done {
		return none
	}
	return k
}

// open puts the arcs into a node of the set on the frontier, and returns how many enter the cut.
func (a *Ascent) open(v int32, now int64) (count int64) {
	arcs := a.Left(v)
	a.Work += len(arcs)
	for _, arc := range arcs {
		m := &a.marks[arc.Tail]
		if m.stamp != a.stamp {
			*m = mark{stamp: a.stamp, time: math.MaxInt64}
		}
		if m.inside {
			continue
		}
		count++
		m.arcs++
		if now+arc.Cost < m.time {
			m.time = now + arc.Cost
			a.frontier.Push(m.time, arc.Tail)
		}
	}
	return count
}

// charge takes what a climber has raised since it began its turn off the arcs.
func (a *Ascent) charge(c *climber, began int64) {
	for k, v := range c.nodes {
		since, arcs := max(began, c.entered[k]), a.Left(v)
		for at := range arcs {
			until := c.raised
			if m := &a.marks[arcs[at].Tail]; m.stamp == a.stamp && m.inside {
				until = m.time
			}
			arcs[at].Cost -= max(0, until-since)
		}
		a.Work += len(arcs)
	}
	for _, v := range c.nodes {
		if !a.rooted[v] && slices.ContainsFunc(a.Left(v), func(arc Arc) bool { return arc.Cost == 0 && a.rooted[arc.Tail] }) {
			a.flood(v)
		}
	}
}

func (a *Ascent) hills() (hills []Hill) {
	for _, c := range a.climbers {
		count, _ := slices.BinarySearch(c.entered, c.raised)
		for k := range c.entered {
			c.entered[k] = c.raised - c.entered[k]
		}
		if count > 0 {
			hills = append(hills, Hill{c.nodes[:count], c.entered[:count]})
		}
	}
	return hills
}
