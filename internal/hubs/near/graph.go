// Package near lists the links that matter most where hubs are chosen. Trees are sought on them, and no bound rests on them.
package near

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// listedPerVertex is how many links a sparse network may have for all of them to count as near.
const listedPerVertex = 128

// The kinds of link, which index its prices.
const (
	ToSite = iota
	ToHub
)

// Link is a link seen from one of its ends.
type Link struct {
	To     int32
	Twin   int32      // its index as seen from the other end
	Prices [2]float64 // +Inf for a kind that it cannot be
}

// Graph holds the near links. It never changes.
type Graph struct {
	// Links[First[v]:First[v+1]] are those at v, by rising own cost. They include the required
	// ones, and join all centrals that any links can join.
	First []int32
	Links []Link
	// Whole says that no link is left out.
	Whole bool
}

// New returns the near links of a choice, given its Nearest.
func New(c *problem.Choice, nearest [][]int32) *Graph {
	g := &Graph{Whole: c.Sparse != nil && c.Straight == nil && len(c.Sparse.Edges) <= listedPerVertex*c.N}
	if g.Whole {
		g.index(c, c.Sparse.Edges)
		return g
	}
	edges := slices.Clone(c.Required)
	if c.Straight != nil {
		edges = append(edges, c.Sparse.Edges...)
	} else if c.Sparse != nil {
		for _, e := range c.Unserved(c.Sparse.Edges) {
			edges = append(edges, c.Edge(e.U, e.V))
		}
	}
	for v, others := range nearest {
		for _, u := range others {
			edges = append(edges, c.Edge(int32(v), u))
		}
	}
	g.index(c, graph.NewGraph(c.N, c.C, edges, bridges(c, edges)).Edges)
	return g
}

// At returns the links at v.
func (g *Graph) At(v int32) []Link { return g.Links[g.First[v]:g.First[v+1]] }

// From returns the end from which a link is seen.
func (g *Graph) From(link int32) int32 { return g.Links[g.Links[link].Twin].To }

// Prices returns those of the link between u and v, with +Inf for a kind that their roles rule out.
func Prices(c *problem.Choice, u, v int32) [2]float64 {
	prices := [2]float64{math.Inf(1), math.Inf(1)}
	if c.Vertices[u].MayBeSite() || c.Vertices[v].MayBeSite() {
		prices[ToSite] = c.Price(u, v, false)
	}
	if int(max(u, v)) < c.C {
		prices[ToHub] = c.Price(u, v, true)
	}
	return prices
}

func (g *Graph) index(c *problem.Choice, edges []graph.Edge) {
	type usableEdge struct {
		graph.Edge
		prices [2]float64
	}
	usable := make([]usableEdge, 0, len(edges))
	g.First = make([]int32, c.N+1)
	for _, e := range edges {
		if prices := Prices(c, e.U, e.V); !math.IsInf(min(prices[ToSite], prices[ToHub]), 1) {
			usable = append(usable, usableEdge{e, prices})
			g.First[e.U+1]++
			g.First[e.V+1]++
		}
	}
	for v := range c.N {
		g.First[v+1] += g.First[v]
	}
	slices.SortFunc(usable, func(a, b usableEdge) int { return cmp.Compare(a.Cost, b.Cost) })
	g.Links = make([]Link, 2*len(usable))
	next := slices.Clone(g.First)
	for _, e := range usable {
		g.Links[next[e.U]], g.Links[next[e.V]] = Link{e.V, next[e.V], e.prices}, Link{e.U, next[e.U], e.prices}
		next[e.U]++
		next[e.V]++
	}
}

// Find returns the link from u to v, or -1.
func (g *Graph) Find(u, v int32) int32 {
	if len(g.At(u)) > len(g.At(v)) {
		if link := g.Find(v, u); link >= 0 {
			return g.Links[link].Twin
		}
		return -1
	}
	for link := g.First[u]; link < g.First[u+1]; link++ {
		if g.Links[link].To == v {
			return link
		}
	}
	return -1
}
