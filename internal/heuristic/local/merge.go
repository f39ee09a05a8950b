package local

import (
	"cmp"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/heuristic/journal"
)

const (
	// mergePasses is how often a part is tried: taking one can make room for another.
	mergePasses = 3
	// mostTogether bounds the parts that are taken as one.
	mostTogether = 24
)

// part is a connected piece of the difference between two solutions.
type part struct {
	added   []graph.Edge
	removed int
	change  float64
	taken   bool
	trying  bool // it is in the group that is being tried
}

// difference holds the parts in which another solution differs from the current one.
type difference struct {
	parts   []*part // the best first
	partOf  []*part // by vertex
	leaving map[[2]int32]bool
}

// merge takes over the parts of another solution that are cheaper than the
// current one's. It is a partition crossover: a
// vertex lies in one part at most, so it gets all its edges from one of the two
// solutions, and only the tree's shape can forbid a part.
func (r *Search) merge(other []graph.Edge) {
	r.Work += len(other)
	d := r.differences(other)
	for range mergePasses {
		gained := false
		for _, p := range d.parts {
			// A part that gains edges on balance adds to the cost by itself, so the sign of its change says little.
			promising := len(p.added) > 0 && (p.change < 0 || len(p.added) != p.removed)
			if promising && !p.taken {
				gained = r.take(p, d) || gained
			}
		}
		if !gained {
			return
		}
	}
}

func (r *Search) differences(other []graph.Edge) *difference {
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
	d := &difference{partOf: make([]*part, r.Problem.N), leaving: make(map[[2]int32]bool, len(removed))}
	partAt := func(e graph.Edge) *part {
		root := sets.Find(e.U)
		if d.partOf[root] == nil {
			d.partOf[root] = &part{}
			d.parts = append(d.parts, d.partOf[root])
		}
		d.partOf[e.U], d.partOf[e.V] = d.partOf[root], d.partOf[root]
		return d.partOf[root]
	}
	for _, e := range added {
		p := partAt(e)
		p.added = append(p.added, e)
		p.change += e.Cost
	}
	for _, e := range removed {
		d.leaving[pair(e.U, e.V)] = true
		p := partAt(e)
		p.removed++
		p.change -= e.Cost
	}
	slices.SortStableFunc(d.parts, func(a, b *part) int { return cmp.Compare(a.change, b.change) })
	return d
}

func pair(u, v int32) [2]int32 { return [2]int32{min(u, v), max(u, v)} }

// take swaps a part's edges in, each for a leaving edge on its cycle. Where that belongs to another
// part, both must be taken together. It reports whether all that gave a solution that is no dearer.
func (r *Search) take(first *part, d *difference) (kept bool) {
	before, group := r.Tree.Cost(), []*part{first}
	first.trying = true
	defer func() {
		for _, p := range group {
			p.trying, p.taken = false, kept
		}
	}()
	for k := 0; k < len(group); k++ {
		for _, e := range group[k].added {
			swap, p := r.exchange(e, d)
			if p == nil || !p.trying && len(group) == mostTogether {
				r.Tree.RollBack(0)
				return false
			}
			r.Tree.Make(swap)
			if !p.trying {
				p.trying = true
				group = append(group, p)
			}
		}
	}
	return r.keepUnlessWorse(before)
}

// exchange returns the swap that brings e in for a leaving edge, and that edge's part: one of the group if it can, else the best.
func (r *Search) exchange(e graph.Edge, d *difference) (swap journal.Swap, chosen *part) {
	if r.Tree.Has(e.U, e.V) {
		return swap, nil
	}
	r.Tree.Cycle(e, func(s journal.Swap, _ float64) bool {
		p := d.partOf[s.A]
		withinPart := p != nil && p == d.partOf[s.B]
		better := withinPart && (chosen == nil || p.trying || p.change < chosen.change)
		if better && d.leaving[pair(s.A, s.B)] {
			swap, chosen = s, p
		}
		return chosen == nil || !chosen.trying
	})
	return swap, chosen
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
