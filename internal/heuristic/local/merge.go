package local

import (
	"cmp"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/journal"
)

// mergePasses is how often a part is tried: taking one can make room for another.
const mergePasses = 3

// part is a connected piece of the difference between two solutions.
type part struct {
	root   int32 // of its vertices
	added  []graph.Edge
	change float64
}

// merge takes over the parts of another solution that are cheaper than the
// current one's. It is a partition crossover: a
// vertex lies in one part at most, so it gets all its edges from one of the two
// solutions, and only the tree's shape can forbid a part.
func (r *Search) merge(other []graph.Edge) {
	r.Work += len(other)
	parts, leaving := r.differences(other)
	for range mergePasses {
		parts = slices.DeleteFunc(parts, func(p part) bool { return p.change >= 0 || r.take(p, leaving) })
	}
}

// differences returns the parts, the best first, and for each edge that the other
// solution lacks the root of its part.
func (r *Search) differences(other []graph.Edge) ([]part, map[[2]int32]int32) {
	shared, sets := make([]bool, r.Problem.N), graph.NewSets(r.Problem.N)
	var added, removed []graph.Edge
	for _, e := range other {
		if parent, _ := r.Tree.Parent(e.U); parent == e.V {
			shared[e.U] = true
		} else if r.Tree.Has(e.U, e.V) {
			shared[e.V] = true
		} else {
			added = append(added, e)
			sets.Join(e.U, e.V)
		}
	}

	for v := range int32(len(shared)) {
		if parent, cost := r.Tree.Parent(v); !shared[v] && parent != journal.None {
			removed = append(removed, graph.Edge{U: v, V: parent, Cost: cost})
			sets.Join(v, parent)
		}
	}
	var parts []part
	place := map[int32]int{}
	for _, e := range added {
		root := sets.Find(e.U)
		if place[root] == 0 {
			parts = append(parts, part{root: root})
			place[root] = len(parts)
		}
		p := &parts[place[root]-1]
		p.added, p.change = append(p.added, e), p.change+e.Cost
	}
	leaving := make(map[[2]int32]int32, len(removed))
	for _, e := range removed {
		leaving[pair(e.U, e.V)] = sets.Find(e.U)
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
func (r *Search) take(p part, leaving map[[2]int32]int32) bool {
	before := r.Tree.Cost()
	for _, e := range p.added {
		stuck := r.Tree.Cycle(e, func(s journal.Swap, _ float64) bool {
			if root, leaves := leaving[pair(s.A, s.B)]; !leaves || root != p.root {
				return true
			}
			r.Tree.Make(s)
			return false
		})
		if stuck {
			r.Tree.RollBack(0)
			return false
		}
	}
	return r.keepUnlessWorse(before)
}

// Combine merges the dearer of the current solution and another into the cheaper.
func (r *Search) Combine(other []graph.Edge) {
	own := r.Tree.Edges()
	ownCost, _ := r.Problem.Unit.Total(own)
	if otherCost, _ := r.Problem.Unit.Total(other); otherCost < ownCost {
		r.Tree.Load(other)
		other = own
	}
	r.merge(other)
}
