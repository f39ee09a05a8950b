package check

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"math/bits"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// mostNeighbours is the greatest degree of a passage that a proof may bypass.
const mostNeighbours = 4

// visitsPerFork is what comparing two exact sums takes.
const visitsPerFork = 1000

var errNoWay = errors.New("its way is broken, or passes a vertex that is not free")

// apply checks a reduction against its witness, and makes it.
func (r *replay) apply(step *proof.Reduction) error {
	if slices.ContainsFunc(step.Paths, func(path []int32) bool { return len(path) < 2 }) {
		return errNoWay
	}
	switch {
	case step.Test == proof.Detour && len(step.Paths) == 1:
		return r.detour(step.Vertex, step.Paths[0])
	case step.Test == proof.Bypass:
		return r.bypass(step.Vertex, step.Paths)
	case step.Test == proof.OnlyLink:
		return r.onlyLink(step.Vertex)
	case step.Test == proof.Shortest && len(step.Paths) == 1:
		return r.shortest(step.Vertex, step.Set, step.Paths[0])
	case step.Test == proof.Split:
		return r.split(step.Vertex, step.Set)
	case step.Test == proof.TooDear:
		return r.tooDear(step)
	}
	return errors.New("it has not one way")
}

// added returns the floats next to the sum of two costs. The difference from the larger one is exact.
func added(a, b float64) (below, above float64) {
	sum := a + b
	switch rest := sum - max(a, b); {
	case rest > min(a, b):
		return math.Nextafter(sum, 0), sum
	case rest < min(a, b):
		return sum, math.Nextafter(sum, math.Inf(1))
	}
	return sum, sum
}

// walk returns the length of a path, and that of its longest stretch without a terminal. Both are +Inf
// unless all its links exist, and all vertices after the first are free.
func (r *replay) walk(path []int32) (length, longest float64) {
	stretch := 0.0
	for k, v := range path[1:] {
		if !r.kind(v).IsFree() {
			return math.Inf(1), math.Inf(1)
		}
		_, length = added(length, r.cost(path[k], v))
		_, stretch = added(stretch, r.cost(path[k], v))
		longest = max(longest, stretch)
		if r.kind(v) == problem.Terminal {
			stretch = 0
		}
	}
	return length, longest
}

// detour drops a link whose place some stretch of a path can take.
func (r *replay) detour(v int32, path []int32) error {
	u, end := path[0], path[len(path)-1]
	cost := r.cost(u, v)
	r.disconnect(u, v)
	joinsEnds := end == v && r.kind(u) <= problem.Leaf
	servesSite := r.kind(u) == problem.Leaf && r.kind(end) == problem.Terminal
	if _, longest := r.walk(path); math.IsInf(cost, 1) || !joinsEnds && !servesSite || longest > cost {
		return errors.New("its way is no substitute for the link")
	}
	return nil
}

// bypass replaces a passage by a link between each two of its neighbours, unless a way between them is as good.
func (r *replay) bypass(v int32, paths [][]int32) error {
	if r.kind(v) != problem.Passage || len(r.places[v].links) > mostNeighbours {
		return errors.New("its vertex is no passage with few links")
	}
	star := maps.Clone(r.linksOf(v))
	around := slices.Sorted(maps.Keys(star))
	for _, w := range around {
		r.disconnect(v, w)
	}
	r.setKind(v, problem.Absent)
	var ways []graph.Edge // between positions in around
	for _, path := range paths {
		i, j := slices.Index(around, path[0]), slices.Index(around, path[len(path)-1])
		_, longest := r.walk(path)
		if i < 0 || j < 0 || !r.kind(path[0]).IsFree() || math.IsInf(longest, 1) {
			return errNoWay
		}
		ways = append(ways, graph.Edge{U: int32(min(i, j)), V: int32(max(i, j)), Cost: longest})
	}
	if len(around) == 2 && r.isSite(around[0]) && r.isSite(around[1]) || !r.beatsForks(star, around, ways) {
		return errors.New("a cheapest tree may need its vertex")
	}
	for j, b := range around {
		for i, a := range around[:j] {
			cost, _ := added(star[a], star[b])
			if !slices.ContainsFunc(ways, func(way graph.Edge) bool { return int(way.U) == i && int(way.V) == j && way.Cost <= cost }) {
				r.connect(a, b, cost)
			}
		}
	}
	return nil
}

// beatsForks reports whether the ways join any three or more neighbours for no more than their links cost.
func (r *replay) beatsForks(star map[int32]float64, around []int32, ways []graph.Edge) bool {
	slices.SortFunc(ways, func(a, b graph.Edge) int { return cmp.Compare(a.Cost, b.Cost) })
	for set := range uint(1) << len(around) {
		if bits.OnesCount(set) < 3 {
			continue
		}
		r.budget.Spend(visitsPerFork + len(ways))
		var saving []float64
		for k, w := range around {
			if set>>k&1 == 1 {
				saving = append(saving, star[w])
			}
		}
		joined := graph.NewSets(len(around))
		for _, way := range ways {
			if (set>>way.U)&(set>>way.V)&1 == 1 && joined.Join(way.U, way.V) {
				saving = append(saving, -way.Cost)
			}
		}
		if len(saving) < 2*bits.OnesCount(set)-1 || total(numeric.Unit{}, nil, saving...).Sign() < 0 {
			return false
		}
	}
	return true
}

// onlyLink takes the one link of a terminal or a leaf.
func (r *replay) onlyLink(v int32) error {
	if r.kind(v) != problem.Terminal && r.kind(v) != problem.Leaf || len(r.places[v].links) != 1 || r.pieceOf(v).needed < 2 {
		return errors.New("its vertex has not one link that it must have")
	}
	other := slices.Collect(maps.Keys(r.places[v].links))[0]
	if !r.kind(other).IsFree() {
		return errNoWay
	}
	r.take(v, other)
	return nil
}

// take pays for a link, and makes one terminal of its ends.
func (r *replay) take(gone, stays int32) {
	r.paid = append(r.paid, r.cost(gone, stays))
	r.disconnect(gone, stays)
	for w, cost := range r.linksOf(gone) {
		r.disconnect(gone, w)
		r.connect(stays, w, cost)
	}
	r.setKind(gone, problem.Absent)
	r.setKind(stays, problem.Terminal)
}

// shortest takes the link by which a path between terminals leaves a set, if no other way out is cheaper than the whole path.
func (r *replay) shortest(stays int32, set, path []int32) error {
	inside := setOf(set)
	exit := slices.IndexFunc(path, func(v int32) bool { return !inside[v] })
	length, _ := r.walk(path)
	betweenTerminals := r.kind(path[0]) == problem.Terminal && r.kind(path[len(path)-1]) == problem.Terminal
	if math.IsInf(length, 1) || !betweenTerminals || exit < 1 || slices.ContainsFunc(path[exit:], func(v int32) bool { return inside[v] }) {
		return errors.New("its way does not lead once out of its set, from one terminal to another")
	}
	a, b := path[exit-1], path[exit]
	for v := range inside {
		for w, cost := range r.linksOf(v) {
			if cost < length && !inside[w] && !r.isSite(w) && (v != a || w != b) {
				return errors.New("another way out of its set is cheaper")
			}
		}
	}
	if stays != a && stays != b {
		return errors.New("its vertex is no end of the link")
	}
	r.take(a+b-stays, stays)
	return nil
}

func setOf(vertices []int32) map[int32]bool {
	set := make(map[int32]bool, len(vertices))
	for _, v := range vertices {
		set[v] = true
	}
	return set
}

// split makes a piece of a set that only its head joins to the rest.
func (r *replay) split(head int32, set []int32) error {
	inside, old := setOf(set), r.places[head].piece
	if !r.kind(head).IsFree() || inside[head] {
		return errors.New("its vertex cannot be the head of a block")
	}
	r.pieces = append(r.pieces, piece{})
	copied := r.add(problem.Member{Vertex: r.places[head].Vertex, Kind: problem.Terminal}, len(r.pieces)-1)
	for _, v := range set {
		if r.places[v].piece != old {
			return errors.New("its set is not in one piece with its vertex")
		}
		r.pieces[old].needed -= r.need(v)
		r.enter(v, r.places[copied].piece)
		for w, cost := range r.linksOf(v) {
			if w == head {
				r.disconnect(v, head)
				r.connect(v, copied, cost)
			} else if !inside[w] && w != copied {
				return errors.New("a link leaves its set")
			}
		}
	}
	if r.pieces[old].needed == 0 {
		return errors.New("nothing outside its set is needed")
	}
	if r.pieceOf(copied).needed > 1 {
		r.setKind(head, problem.Terminal)
	}
	return nil
}
