package repair

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
)

// mergePasses is how often a part is tried: taking one can make room for another.
const mergePasses = 3

// part is a connected piece of the difference between two solutions.
type part struct {
	added  []graph.Edge
	change float64
}

// merge takes over the parts of another solution that are cheaper than the
// current one's. It is a partition crossover: a
// vertex lies in one part at most, so it gets all its edges from one of the two
// solutions, and only the tree's shape can forbid a part.
func (r *Repairer) merge(other []graph.Edge) {
	r.Work += len(other)
	parts, leaving := r.differences(other)
	for range mergePasses {
		parts = slices.DeleteFunc(parts, func(p part) bool { return p.change >= 0 || r.take(p, leaving) })
	}
}

// differences returns the parts, the best first, and the edges that the other
// solution lacks.
func (r *Repairer) differences(other []graph.Edge) ([]part, map[[2]int32]bool) {
	shared, sets := make([]bool, len(r.nodes)), graph.NewSets(len(r.nodes))
	var added []graph.Edge
	for _, e := range other {
		switch {
		case r.nodes[e.U].parent == e.V:
			shared[e.U] = true
		case r.nodes[e.V].parent == e.U:
			shared[e.V] = true
		default:
			added = append(added, e)
			sets.Join(e.U, e.V)
		}
	}
	var removed []graph.Edge
	leaving := map[[2]int32]bool{}
	for v, n := range r.nodes {
		if !shared[v] && n.parent != none {
			removed, leaving[pair(int32(v), n.parent)] = append(removed, graph.Edge{U: int32(v), V: n.parent, Cost: n.cost}), true
			sets.Join(int32(v), n.parent)
		}
	}
	var parts []part
	place := map[int32]int{}
	for _, e := range added {
		root := sets.Find(e.U)
		if place[root] == 0 {
			parts = append(parts, part{})
			place[root] = len(parts)
		}
		p := &parts[place[root]-1]
		p.added, p.change = append(p.added, e), p.change+e.Cost
	}
	for _, e := range removed {
		if at := place[sets.Find(e.U)]; at > 0 {
			parts[at-1].change -= e.Cost
		}
	}
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(a.change, b.change) })
	return parts, leaving
}

func pair(u, v int32) [2]int32 { return [2]int32{min(u, v), max(u, v)} }

// take swaps a part's edges in, each for a leaving edge at the part's vertices.
// It reports whether that gave a solution that is no dearer.
func (r *Repairer) take(p part, leaving map[[2]int32]bool) bool {
	before := r.cost
	r.start(0)
	for _, e := range p.added {
		for _, v := range [2]int32{e.U, e.V} {
			if v < r.c {
				r.labels[v].stamp = r.stamp + 1
			}
		}
	}
	inside := func(v int32) bool { return v < r.c && r.labels[v].stamp > r.stamp }
	for _, e := range p.added {
		stuck := r.cycle(e, func(s swap, removed float64) bool {
			if !inside(s.a) && !inside(s.b) || math.IsInf(removed, -1) || !leaving[pair(s.a, s.b)] {
				return true
			}
			r.journal = append(r.journal, r.apply(s))
			return false
		})
		if stuck {
			break
		}
	}
	taken := len(r.journal) == len(p.added) && r.broken == 0 && r.cost <= before
	if !taken {
		r.rollBack(0)
		r.cost = before
	}
	r.commit()
	return taken
}

// Combine merges the dearer of the current solution and another into the cheaper.
func (r *Repairer) Combine(other []graph.Edge) {
	own := r.Tree()
	ownCost, _ := r.p.Unit.Total(own)
	if otherCost, _ := r.p.Unit.Total(other); otherCost < ownCost {
		r.load(other)
		other = own
	}
	r.merge(other)
}
