package reduce

import (
	"math"
	"math/bits"
	"slices"

	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

const (
	// A search looks at so many links, and at effortPerLink more for each of its start's.
	leastEffort, effortPerLink = 60, 20
	// mostBypassed is the greatest degree of a passage that is replaced by links.
	mostBypassed = 4
)

// trim applies the tests that need no search, until none is left.
func (r *reducer) trim() {
	for len(r.thin) > 0 && !r.stopped() {
		v := r.thin[len(r.thin)-1]
		r.thin = r.thin[:len(r.thin)-1]
		links := r.links(v)
		switch kind := r.kind(v); {
		case kind == problem.Passage && len(links) < 2:
			r.bypass(v, nil, nil)
		case kind == problem.Passage && len(links) == 2 && (!r.isSite(links[0].to) || !r.isSite(links[1].to)):
			r.bypass(v, [][2]link{{links[0], links[1]}}, nil)
		case (kind == problem.Terminal || kind == problem.Leaf) && len(links) == 1 && r.kind(links[0].to).IsFree() && r.isOpen(v):
			r.record(proof.Reduction{Test: proof.OnlyLink, Vertex: v})
			r.take(v, links[0])
		}
	}
}

func (m *mesh) isSite(v int32) bool { return m.skeleton.IsSite(m.vertices[v].origin) }

// isOpen reports whether the piece of a vertex still needs a link.
func (m *mesh) isOpen(v int32) bool { return m.needed[m.vertices[v].piece] > 1 }

// bypass replaces a passage by an edge for each of some pairs of its links.
func (r *reducer) bypass(v int32, pairs [][2]link, ways [][]int32) {
	r.record(proof.Reduction{Test: proof.Bypass, Vertex: v, Paths: ways})
	for len(r.links(v)) > 0 {
		r.remove(r.links(v)[0].edge)
	}
	r.vertices[v].kind = problem.Absent
	for _, pair := range pairs {
		r.connect(pair[0].to, pair[1].to, sumDown(pair[0].cost, pair[1].cost), r.join(pair[0], pair[1]))
	}
}

// dropDetoured drops each link of a vertex that another way makes needless.
func (r *reducer) dropDetoured(u int32) {
	r.direct = append(r.direct, make([]float64, len(r.vertices)-len(r.direct))...)
	links, reach := slices.Clone(r.links(u)), 0.0
	for _, l := range links {
		// One more than nothing, so that a link without a cost is told from no link.
		r.direct[l.to], reach = math.Nextafter(l.cost, math.Inf(1)), max(reach, l.cost)
	}
	var ways [][]int32
	var toTerminal []int32
	isLeaf := r.kind(u) == problem.Leaf
	r.explore(quest{start: u, barred: none, reach: reach, effort: leastEffort + effortPerLink*len(links), meet: func(from, to int32, longest float64) bool {
		if from != u && longest < r.direct[to] {
			if way := r.wayTo(from); way[1] != to {
				ways, r.direct[to] = append(ways, append(way, to)), 0
			}
		}
		if isLeaf && r.kind(to) == problem.Terminal && (toTerminal == nil || longest < reach) {
			toTerminal, reach = append(r.wayTo(from), to), longest
		}
		return true
	}})
	for _, way := range ways {
		r.dropFor(way[len(way)-1], way)
	}
	for _, l := range links {
		r.direct[l.to] = 0
		if toTerminal != nil && l.to != toTerminal[1] {
			r.dropFor(l.to, toTerminal)
		}
	}
}

// dropFor drops the link from the start of a way to v, if the way is still there and short enough.
func (r *reducer) dropFor(v int32, way []int32) {
	l := r.between(way[0], v)
	if _, longest := r.measure(way); l.edge != none && longest <= l.cost {
		r.record(proof.Reduction{Test: proof.Detour, Vertex: v, Paths: [][]int32{way}})
		r.remove(l.edge)
	}
}

// apart has the longest stretches of ways between the neighbours of a passage.
type apart [mostBypassed][mostBypassed]float64

// tryBypass replaces a passage that no tree needs as a fork, unless that makes more edges.
func (r *reducer) tryBypass(v int32) {
	links := slices.Clone(r.links(v))
	if len(links) < 3 || len(links) > mostBypassed || slices.ContainsFunc(links, func(l link) bool { return !r.kind(l.to).IsFree() }) {
		return
	}
	star := 0.0
	for _, l := range links {
		star += l.cost
	}
	var stretches apart
	var ways [][]int32
	var pairs [][2]link
	added := 0
	for i, a := range links[:len(links)-1] {
		r.explore(quest{start: a.to, barred: v, reach: star, effort: leastEffort})
		for j := i + 1; j < len(links); j++ {
			b := links[j]
			stretches[i][j] = r.longestTo(b.to)
			stretches[j][i] = stretches[i][j]
			if stretches[i][j] <= star {
				ways = append(ways, r.wayTo(b.to))
			}
			if stretches[i][j] > sumDown(a.cost, b.cost) {
				pairs = append(pairs, [2]link{a, b})
				added++
			}
		}
	}
	if added <= len(links) && stretches.beatsEveryFork(links) {
		r.bypass(v, pairs, ways)
	}
}

// beatsEveryFork reports whether any three or more neighbours can be joined for no more than their links cost.
func (a *apart) beatsEveryFork(links []link) bool {
	for set := range uint(1 << len(links)) {
		star := 0.0
		for k, l := range links {
			star = sumDown(star, l.cost*float64(set>>k&1))
		}
		if bits.OnesCount(set) >= 3 && a.spanning(set) > star {
			return false
		}
	}
	return true
}

// spanning returns the cost of a cheapest tree on a set of the neighbours, with a margin for the order of the sum.
func (a *apart) spanning(set uint) (cost float64) {
	for reached := set & -set; reached != set; {
		next, least := bits.TrailingZeros(set&^reached), math.Inf(1)
		for i := range mostBypassed {
			for j := range mostBypassed {
				if reached>>i&1 == 1 && (set&^reached)>>j&1 == 1 && a[i][j] < least {
					next, least = j, a[i][j]
				}
			}
		}
		reached, cost = reached|1<<next, sumUp(cost, least)
	}
	return cost
}
