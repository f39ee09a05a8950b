package near

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// A cluster gets the links out of it that are at most bridgeSlack times as long as its shortest.
const bridgeSlack = 1.3

// clusters are the sets of centrals that the links so far join.
type clusters struct {
	*problem.Choice
	sets  graph.Sets
	cells []geometry.Cell
	sole  []int32 // by cell: the one cluster in it, or -1
}

// bridges returns the links that join the clusters which some edges leave, in the rounds of Borůvka's algorithm.
func bridges(c *problem.Choice, edges []graph.Edge) (found []graph.Edge) {
	all := &clusters{Choice: c, sets: graph.NewSets(c.C)}
	if c.Points != nil {
		all.cells = geometry.Cells(c.Embedded, 0, c.C)
		all.sole = make([]int32, len(all.cells))
	}
	for left := c.C; ; {
		for _, e := range edges {
			if int(e.V) >= c.C || math.IsInf(c.Price(e.U, e.V, true), 1) {
				continue
			}
			if all.sets.Join(e.U, e.V) {
				left--
			}
		}
		if left == 1 {
			return found
		}
		edges = all.waysOut()
		if len(edges) == 0 {
			return found
		}
		found = append(found, edges...)
	}
}

// waysOut returns each central's shortest link to another cluster, if that is nearly its cluster's shortest.
func (c *clusters) waysOut() []graph.Edge {
	c.labelCells()
	reach := slices.Repeat([]float64{math.Inf(1)}, c.C) // by cluster
	best := slices.Repeat([]graph.Edge{{Cost: math.Inf(1)}}, c.C)
	look := func(i, j int32) {
		e := c.Edge(i, j)
		cluster := c.sets.Find(i)
		if e.Cost < best[i].Cost && cluster != c.sets.Find(j) && !math.IsInf(c.Price(i, j, true), 1) {
			best[i], reach[cluster] = e, min(reach[cluster], max(e.Cost, bridgeSlack*e.Cost))
		}
	}
	if c.Points == nil {
		// The links between centrals come first.
		for e := range c.Edges() {
			if int(e.V) >= c.C {
				break
			}
			look(e.U, e.V)
			look(e.V, e.U)
		}
	}
	for i := int32(0); int(i) < c.C && c.Points != nil; i++ {
		cluster := c.sets.Find(i)
		wanted := func(at int32, least float64) bool {
			return c.sole[at] != cluster && least < min(best[i].Cost, reach[cluster]) && least <= c.Tariff(true).Longest
		}
		geometry.Search(c.cells, &c.Embedded[i], c.Metric, wanted, func(j int32) { look(i, j) })
	}
	var ways []graph.Edge
	for i, e := range best {
		if !math.IsInf(e.Cost, 1) && e.Cost <= reach[c.sets.Find(int32(i))] {
			ways = append(ways, e)
		}
	}
	return ways
}

func (c *clusters) labelCells() {
	for at, cell := range slices.Backward(c.cells) {
		c.sole[at] = c.sets.Find(cell.Lo)
		if cell.Second != 0 && (c.sole[at+1] < 0 || c.sole[at+1] != c.sole[cell.Second]) {
			c.sole[at] = -1
		}
		for i := cell.Lo; cell.Second == 0 && i < cell.Hi; i++ {
			if c.sets.Find(i) != c.sole[at] {
				c.sole[at] = -1
			}
		}
	}
}
