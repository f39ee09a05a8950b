package hubs

import (
	"context"
	"math"
	"slices"
	"sort"
	"sync"
	"time"

	"github.com/mdfmst/mdfmst/internal/hubs/stars"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// memoryLimit bounds the bytes of the nodes that wait by their bounds. Beyond it the newest go first.
const memoryLimit = 512 << 20

// node is a part of the search space. It never changes once it is queued.
type node struct {
	bound  float64
	depth  int
	states []stars.State
	start  *stars.Start // nil at the root
	record *proof.Choice
}

// queue hands out the open nodes, least bound first, and knows the least bound of all that are left.
type queue struct {
	mutex   sync.Mutex
	open    []*node // by falling bound
	stack   []*node
	held    map[*node]float64
	bytes   int
	closed  float64 // the least bound of any part that has left the search
	rooted  bool    // the root is done
	changed chan struct{}
}

func (s *search) start() {
	root := &node{bound: s.run.Incumbent.State().Lower, states: s.model.States()}
	if s.record != nil {
		root.record = s.record.Choices.First
	}
	s.stack, s.held, s.closed, s.changed = []*node{root}, map[*node]float64{}, math.Inf(1), make(chan struct{}, 1)
}

// take returns the next node, or reports whether none will come. Only one thread may take the root.
func (q *queue) take(root bool) (n *node, exhausted bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	list := &q.stack
	if len(q.stack) == 0 {
		list = &q.open
	}
	last := len(*list) - 1
	if last < 0 || !q.rooted && !root {
		return nil, last < 0 && len(q.held) == 0
	}
	n, (*list)[last], *list = (*list)[last], nil, (*list)[:last]
	if q.held[n] = n.bound; n.start != nil {
		q.bytes -= n.start.Bytes() / 2
	}
	return n, false
}

func (q *queue) rootOpen() bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return !q.rooted
}

// wait returns soon, or when there may be a node.
func (q *queue) wait(ctx context.Context) {
	select {
	case <-q.changed:
	case <-ctx.Done():
	case <-time.After(5 * time.Millisecond):
	}
}

// update records a held node's bound, and the least bound of the parts that left it. If
// it is done, its children take its place. The run's bound then rises as far as it can.
func (s *search) update(n *node, bound, closed float64, done bool, children ...*node) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.held[n], s.closed = bound, min(s.closed, closed)
	if done {
		delete(s.held, n)
		s.rooted = true
	}
	for _, child := range children {
		if s.bytes += child.start.Bytes() / 2; s.bytes > memoryLimit {
			s.stack = append(s.stack, child)
			continue
		}
		at := sort.Search(len(s.open), func(k int) bool { return s.open[k].bound < child.bound })
		s.open = slices.Insert(s.open, at, child)
	}
	least := s.closed
	for _, other := range slices.Concat(s.stack, s.open[max(0, len(s.open)-1):]) {
		least = min(least, other.bound)
	}
	for _, bound := range s.held {
		least = min(least, bound)
	}
	s.run.Incumbent.Raise(least, s.record)
	select {
	case s.changed <- struct{}{}:
	default:
	}
}
