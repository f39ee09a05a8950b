// Package graph holds lists of edges, their indexes, and disjoint sets.
package graph

import (
	"cmp"
	"slices"
)

// Edge joins two vertices at a cost.
type Edge struct {
	U, V int32
	Cost float64
}

// Degrees counts the edges at each of n vertices.
func Degrees(n int, edges []Edge) []int32 {
	degree := make([]int32, n)
	for _, e := range edges {
		degree[e.U]++
		degree[e.V]++
	}
	return degree
}

// Graph is a set of usable edges. Each has U < V, and they are sorted by V and
// then U, so the backbone edges (between centrals) come first, followed by
// each terminal's edges together. An edge's index is its id.
type Graph struct {
	N, C  int
	Edges []Edge
	First []int32 // Edges[First[v]:First[v+1]] have V == v
}

// Indexed wraps edges that are already in order.
func Indexed(n, c int, edges []Edge) *Graph {
	g := &Graph{N: n, C: c, Edges: edges}
	g.index()
	return g
}

func (g *Graph) index() {
	g.First = append(g.First[:0], make([]int32, g.N+1)...)
	for _, e := range g.Edges {
		g.First[e.V+1]++
	}
	for v := range g.N {
		g.First[v+1] += g.First[v]
	}
}

// Backbone returns the number of edges between centrals.
func (g *Graph) Backbone() int { return int(g.First[g.C]) }

// Find returns the id of the edge between u and v, or -1.
func (g *Graph) Find(u, v int32) int32 {
	u, v = min(u, v), max(u, v)
	at, found := slices.BinarySearchFunc(g.Edges[g.First[v]:g.First[v+1]], u,
		func(e Edge, u int32) int { return cmp.Compare(e.U, u) })
	if !found {
		return -1
	}
	return g.First[v] + int32(at)
}

// SetCosts gives edges that g has the costs that they have in the list.
func (g *Graph) SetCosts(edges []Edge) {
	for _, e := range edges {
		g.Edges[g.Find(e.U, e.V)].Cost = e.Cost
	}
}

// Filter returns the graph of the edges whose ids keep accepts.
func (g *Graph) Filter(keep func(id int) bool) *Graph {
	var edges []Edge
	for id, e := range g.Edges {
		if keep(id) {
			edges = append(edges, e)
		}
	}
	return Indexed(g.N, g.C, edges)
}

// SetSubgraph makes g the subgraph of whole with the given ids, in rising
// order. It reuses g's memory, so it is only for graphs that nobody shares.
func (g *Graph) SetSubgraph(whole *Graph, ids []int32) {
	g.N, g.C, g.Edges = whole.N, whole.C, g.Edges[:0]
	for _, id := range ids {
		g.Edges = append(g.Edges, whole.Edges[id])
	}
	g.index()
}

// Link is an edge seen from one of its ends.
type Link struct {
	To, ID int32
	Cost   float64
}

// Adjacency lists the edges at each vertex.
type Adjacency struct {
	first []int32
	links []Link
}

// NewAdjacency indexes edges on n vertices. A link's ID is its edge's index.
func NewAdjacency(n int, edges []Edge) Adjacency {
	first := make([]int32, n+2)
	for _, e := range edges {
		first[e.U+2]++
		first[e.V+2]++
	}
	for v := range n {
		first[v+2] += first[v+1]
	}
	links := make([]Link, 2*len(edges))
	for id, e := range edges {
		links[first[e.U+1]] = Link{e.V, int32(id), e.Cost}
		first[e.U+1]++
		links[first[e.V+1]] = Link{e.U, int32(id), e.Cost}
		first[e.V+1]++
	}
	return Adjacency{first, links}
}

// At returns the edges at v, in the order of their ids.
func (a *Adjacency) At(v int32) []Link { return a.links[a.first[v]:a.first[v+1]] }
