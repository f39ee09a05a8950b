package near

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// count is how many neighbours of each role a vertex lists, beside one for each link that a hub needs.
const count, mostCount = 8, 40

// shortlist holds the cheapest links that it was offered, by rising cost.
type shortlist struct {
	links []graph.Link
	size  int
}

// wants reports whether a link of this cost would get in.
func (s *shortlist) wants(cost float64) bool {
	return !math.IsInf(cost, 1) && (len(s.links) < s.size || cost < s.links[s.size-1].Cost)
}

func (s *shortlist) offer(to int32, cost float64) {
	if s.wants(cost) {
		at, _ := slices.BinarySearchFunc(s.links, cost, func(l graph.Link, cost float64) int { return cmp.Compare(l.Cost, cost) })
		s.links = slices.Insert(s.links[:min(len(s.links), s.size-1)], at, graph.Link{To: to, Cost: cost})
	}
}

// Nearest lists for each vertex the closest centrals and, for a central, the closest terminals too, by rising cost.
// Beyond holds the least own cost that a link to it from any other central can have, unless that is required.
func Nearest(c *problem.Choice, threads int) (nearest [][]int32, beyond []float64) {
	nearest, beyond = make([][]int32, c.N), slices.Repeat([]float64{math.Inf(1)}, c.N)
	size, offerAll := min(mostCount, count+c.GreatestMinimum()), neighbours(c)
	// A first tree needs this, so it is not stopped halfway.
	_ = parallel.Chunks(context.Background(), threads, c.N, 256, func(_, lo, hi int) {
		centrals, terminals := shortlist{size: size}, shortlist{size: size}
		for v := int32(lo); int(v) < hi; v++ {
			centrals.links, terminals.links = centrals.links[:0], terminals.links[:0]
			offerAll(v, &centrals, &terminals)
			if len(centrals.links) == size {
				beyond[v] = centrals.links[size-1].Cost
			}
			all := slices.Concat(centrals.links, terminals.links)
			slices.SortStableFunc(all, func(a, b graph.Link) int { return cmp.Compare(a.Cost, b.Cost) })
			nearest[v] = make([]int32, len(all))
			for k, l := range all {
				nearest[v][k] = l.To
			}
		}
	})
	return nearest, beyond
}

// neighbours returns a function that offers a vertex's links to two shortlists, save for some that they do not want.
func neighbours(c *problem.Choice) func(v int32, centrals, terminals *shortlist) {
	offer := func(u int32, cost float64, centrals, terminals *shortlist) {
		if int(u) < c.C {
			centrals.offer(u, cost)
		} else {
			terminals.offer(u, cost)
		}
	}
	if c.Matrix != nil {
		return func(v int32, centrals, terminals *shortlist) {
			for u := range int32(c.N) {
				offer(u, c.Cost(v, u), centrals, terminals)
			}
		}
	}
	var listed graph.Adjacency
	var ofCentrals, ofTerminals []geometry.Cell
	if c.Sparse != nil {
		listed = graph.NewAdjacency(c.N, c.Sparse.Edges)
	}
	if c.Points != nil || c.Straight != nil {
		ofCentrals, ofTerminals = geometry.Cells(c.Embedded, 0, c.C), geometry.Cells(c.Embedded, c.C, c.N)
	}
	search := func(cells []geometry.Cell, v int32, list *shortlist) {
		wanted := func(_ int32, least float64) bool { return list.wants(least) }
		geometry.Search(cells, &c.Embedded[v], c.Metric, wanted, func(u int32) { list.offer(u, c.Cost(v, u)) })
	}
	return func(v int32, centrals, terminals *shortlist) {
		site := int(v) >= c.C
		if c.Points != nil || c.Straight != nil && site {
			search(ofCentrals, v, centrals)
		} else {
			for _, l := range listed.At(v) {
				offer(l.To, l.Cost, centrals, terminals)
			}
		}
		if !site && len(ofTerminals) > 0 && c.IsStraight(v, int32(c.C)) {
			search(ofTerminals, v, terminals)
		}
	}
}
