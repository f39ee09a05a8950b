package reduce

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// label says how a search has reached a vertex. A stretch is a part of the way between two terminals.
type label struct {
	longest, last float64 // stretch
	from          int32
	search        uint32
	settled       bool
}

// scout looks for ways among the free vertices near one, whose longest stretch is short.
type scout struct {
	*mesh
	labels []label
	search uint32
	heap   graph.Heap[float64]
}

// quest is what a search is to do.
type quest struct {
	start, barred int32
	reach         float64 // of a stretch
	effort        int     // links to look at
	// meet, if set, is called for each link within reach, with the longest stretch of the way over it. It may end the search.
	meet func(from, to int32, longest float64) (goOn bool)
}

func (s *scout) explore(q quest) {
	s.labels = append(s.labels, make([]label, len(s.vertices)-len(s.labels))...)
	s.search++
	s.heap = s.heap[:0]
	s.labels[q.start] = label{from: none, search: s.search}
	s.heap.Push(0, q.start)
	for len(s.heap) > 0 && q.effort > 0 {
		_, u := s.heap.Pop()
		here := &s.labels[u]
		if here.settled {
			continue
		}
		here.settled = true
		links := s.links(u)
		for _, l := range links[:min(len(links), q.effort)] {
			last := sumUp(here.last, l.cost)
			if last > q.reach || l.to == q.barred || l.to == here.from || !s.kind(l.to).IsFree() {
				continue
			}
			longest := max(here.longest, last)
			if q.meet != nil && !q.meet(u, l.to, longest) {
				return
			}
			s.offer(l.to, label{longest: longest, last: last, from: u, search: s.search})
		}
		q.effort -= len(links)
	}
}

func (s *scout) offer(v int32, way label) {
	if s.kind(v) == problem.Terminal {
		way.last = 0
	}
	old := &s.labels[v]
	if old.search != s.search || !old.settled && (way.longest < old.longest || way.longest == old.longest && way.last < old.last) {
		*old = way
		s.heap.Push(way.longest, v)
	}
}

// longestTo returns the longest stretch of the last search's way to a vertex, or +Inf.
func (s *scout) longestTo(v int32) float64 {
	if s.labels[v].search != s.search {
		return math.Inf(1)
	}
	return s.labels[v].longest
}

// wayTo returns that way.
func (s *scout) wayTo(v int32) (path []int32) {
	for ; v != none; v = s.labels[v].from {
		path = append(path, v)
	}
	slices.Reverse(path)
	return path
}

// measure returns the length of a path and its longest stretch, rounded up. They are +Inf if it has lost a link.
func (m *mesh) measure(path []int32) (length, longest float64) {
	last := 0.0
	for k, v := range path[1:] {
		cost := m.between(path[k], v).cost
		length, last = sumUp(length, cost), sumUp(last, cost)
		longest = max(longest, last)
		if m.kind(v) == problem.Terminal {
			last = 0
		}
	}
	return length, longest
}
