package check

import (
	"errors"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// mostTicks is where a cost is cut off. Sums that stay below four times as much cannot overflow.
const mostTicks = 1 << 56

type arc struct{ tail, head int32 }

// ascent is a lower bound on a piece's trees, as they lead away from a root.
type ascent struct {
	*replay
	root    int32
	tick    int
	members []int32
	left    map[arc]int64 // of each arc's cost
	// gap is by how much a known tree lies above the bound.
	gap int64
}

// tooDear keeps the links of a tree, and those that a cheaper one may have.
func (r *replay) tooDear(step *proof.Reduction) error {
	a := &ascent{replay: r, root: step.Vertex, tick: step.Tick, members: r.membersOf(step.Vertex), left: map[arc]int64{}}
	isBound := func(v int32) bool { return r.kind(v) == problem.Bound }
	if r.kind(a.root) != problem.Terminal || len(step.Raised) < 2 || slices.ContainsFunc(a.members, isBound) {
		return errors.New("its piece has hubs that are not free, or it lacks a root or distances")
	}
	kept, err := a.takeTree(step.Paths)
	if err != nil {
		return err
	}
	for _, u := range a.members {
		for v, cost := range r.linksOf(u) {
			if r.kind(u) != problem.Leaf {
				a.left[arc{u, v}] = int64(min(math.Ldexp(cost, -a.tick), mostTicks))
			}
		}
	}
	if !r.budget.Hold(replayBytesPerLink * len(a.left)) {
		return r.budget.Err()
	}
	for k, set := range step.Raised[2:] {
		if err := a.raise(set, step.Heights[2+k]); err != nil {
			return err
		}
	}
	from, onward := byVertex(step.Raised[0], step.Heights[0]), byVertex(step.Raised[1], step.Heights[1])
	if !a.areDistances(from, onward) {
		return errors.New("its distances are too long")
	}
	for at, left := range a.left {
		if from[at.tail]+left+onward[at.head] < a.gap {
			kept[at] = true
		}
	}
	for at := range a.left {
		if !kept[at] && !kept[arc{at.head, at.tail}] {
			r.disconnect(at.tail, at.head)
		}
	}
	return nil
}

// takeTree checks that some links join all that is needed, and takes their cost for the gap.
func (a *ascent) takeTree(links [][]int32) (map[arc]bool, error) {
	at := make(map[int32]int32, len(a.members))
	for k, v := range a.members {
		at[v] = int32(k)
	}
	joined, kept, hung := graph.NewSets(len(a.members)), map[arc]bool{}, map[int32]bool{}
	for _, link := range links {
		u, v := link[0], link[1]
		// Ldexp may round a tiny cost to nothing.
		cost := max(math.Ceil(math.Ldexp(a.cost(u, v), -a.tick)), math.Ceil(min(1, a.cost(u, v))))
		if _, found := at[u]; !found || a.kind(u) == problem.Leaf || hung[v] || cost > float64(mostTicks-a.gap) {
			return nil, errors.New("its tree has a link that it cannot have, or is too dear")
		}
		a.gap += int64(cost)
		kept[arc{u, v}], hung[v] = true, a.kind(v) == problem.Leaf
		joined.Join(at[u], at[v])
	}
	for _, v := range a.members {
		if a.need(v) > 0 && joined.Find(at[v]) != joined.Find(at[a.root]) {
			return nil, errors.New("its tree does not join all that is needed")
		}
	}
	return kept, nil
}

// byVertex gives 0 for those that are not listed.
func byVertex(vertices []int32, values []int64) map[int32]int64 {
	all := make(map[int32]int64, len(vertices))
	for k, v := range vertices {
		all[v] = values[k]
	}
	return all
}

// raise takes in heights. The way from the root to the first of their vertices rises by that one's.
func (a *ascent) raise(set []int32, values []int64) error {
	heights := byVertex(set, values)
	if len(set) == 0 || a.need(set[0]) == 0 || a.pieceOf(set[0]) != a.pieceOf(a.root) || heights[a.root] > 0 || heights[set[0]] > a.gap {
		return errors.New("its heights do not rise from the root to a vertex that is needed")
	}
	a.gap -= heights[set[0]]
	for v, height := range heights {
		for u := range a.linksOf(v) {
			left, found := a.left[arc{u, v}]
			rise := max(0, height-heights[u])
			if found && rise > left {
				return errors.New("its heights rise by more than a link costs")
			} else if found {
				a.left[arc{u, v}] = left - rise
			}
		}
	}
	return nil
}

// areDistances reports whether these are at most what is left of the way from the root, and of the way on to a needed vertex.
func (a *ascent) areDistances(from, onward map[int32]int64) bool {
	for at, left := range a.left {
		if from[at.head] > from[at.tail]+left || onward[at.tail] > left+onward[at.head] {
			return false
		}
	}
	isFar := func(v int32) bool { return v != a.root && a.need(v) > 0 && onward[v] > 0 }
	return from[a.root] == 0 && !slices.ContainsFunc(a.members, isFar)
}
