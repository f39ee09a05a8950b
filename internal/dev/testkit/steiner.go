package testkit

import (
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Steiner returns a sparse choice of n vertices, most of which are free. By its seed it has ties, links that cost
// nothing, sites, prizes, sources, ports, prices, fixed links, and straight links beside streets.
func Steiner(seed, n int) *problem.Spec {
	r := rand.New(rand.NewPCG(uint64(seed), 41))
	hub, passage, site := problem.Vertex{Min: 1}, problem.Vertex{Role: problem.Candidate, Min: 2}, problem.Vertex{}
	roles := []problem.Vertex{hub, hub, passage, passage, passage}
	for _, more := range []problem.Vertex{
		site, site, {MayBeUnserved: true}, {Role: problem.Source}, {Role: problem.Optional, Min: 2, MayBeUnserved: true}, {Role: problem.Optional, Min: 2},
		{Min: 1, Max: 2, HubCost: 1}, {Min: 1, HubCost: 3}, {Role: problem.Candidate, Min: 2, Max: 3}, {Role: problem.Candidate, Min: 2, HubCost: 2}, {Min: 2},
	} {
		if r.IntN(7) == 0 {
			roles = append(roles, more)
		}
	}
	cost := pick(r,
		func() float64 { return float64(r.IntN(4)) }, func() float64 { return float64(1 + r.IntN(2)) }, func() float64 { return float64(r.IntN(30)) },
		func() float64 { return float64(10+r.IntN(20)) / 10 }, func() float64 { return 1 + r.Float64() })
	s := &problem.Spec{Vertices: []problem.Vertex{pick(r, hub, problem.Vertex{Role: problem.Source})}}
	s.Factor = pick[float64](r, 0, 0, 0, 2.5)
	for len(s.Vertices) < n {
		v := pick(r, roles...)
		if v.MayBeUnserved {
			v.UnservedCost = 2 * cost()
		}
		s.Vertices = append(s.Vertices, v)
	}
	drawSparseLinks(r, s, cost)
	if seed%5 == 4 {
		straighten(r, s)
	}
	return s
}

func drawSparseLinks(r *rand.Rand, s *problem.Spec, cost func() float64) {
	n, seen := len(s.Vertices), map[[2]int32]bool{}
	for k := range n - 1 + r.IntN(3*n/2) {
		u, v := int32(r.IntN(n)), int32(r.IntN(n))
		if k < n-1 {
			u, v = int32(r.IntN(k+1)), int32(k+1)
		}
		for !s.Vertices[u].IsCentral() {
			u--
		}
		if ends := problem.Ends(u, v); u != v && !seen[ends] {
			seen[ends], s.Edges = true, append(s.Edges, graph.Edge{U: ends[0], V: ends[1], Cost: cost()})
		}
	}
	for k, fixed := 0, r.IntN(16)-12; k < fixed && k < n-2; k++ {
		e := s.Edges[k]
		if link := (problem.FixedLink{U: e.U, V: e.V}); r.IntN(4) > 0 {
			s.Required = append(s.Required, link)
		} else {
			s.Forbidden = append(s.Forbidden, link)
		}
	}
}

// straighten makes junctions of the last candidates, and gives the sites straight links.
func straighten(r *rand.Rand, s *problem.Spec) {
	for v := len(s.Vertices) / 2; v < len(s.Vertices); v++ {
		s.Vertices[v] = problem.Vertex{Role: problem.Junction, Min: 1}
	}
	for v, at := range s.Vertices {
		s.Display = append(s.Display, geometry.Point{X: r.Float64(), Y: r.Float64()})
		if at.MayBeSite() {
			s.Vertices[v] = problem.Vertex{}
		}
	}
	hasSite := func(u, v int32) bool { return s.Vertices[u].MayBeSite() || s.Vertices[v].MayBeSite() }
	s.Edges = slices.DeleteFunc(s.Edges, func(e graph.Edge) bool { return hasSite(e.U, e.V) })
	s.Required = slices.DeleteFunc(s.Required, func(l problem.FixedLink) bool { return hasSite(l.U, l.V) })
	if site := int32(slices.IndexFunc(s.Vertices, func(v problem.Vertex) bool { return v.MayBeSite() })); site > 0 {
		links := pick(r, &s.Required, &s.Forbidden, new([]problem.FixedLink))
		*links = append(*links, problem.FixedLink{V: site})
		s.Vertices[site].MayBeUnserved, s.Vertices[site].UnservedCost = r.IntN(3) == 0, r.Float64()
	}
	s.Straight, s.Metric, s.LinkPrice = true, geometry.Exact, pick[float64](r, 0, 1.5)
}

// CheaperTree tries every parent for every vertex, and returns the least cost below a limit, or that limit.
func CheaperTree(c *problem.Network, limit float64) float64 {
	links := graph.NewAdjacency(c.N, slices.Collect(c.Edges()))
	root := int32(slices.IndexFunc(c.Vertices, func(v problem.Vertex) bool { return !v.MayBeAbsent() }))
	parents := slices.Repeat([]int32{-1}, c.N)
	var place func(v int32, tree []graph.Edge, least float64)
	place = func(v int32, tree []graph.Edge, least float64) {
		switch {
		case least >= limit:
			return
		case int(v) == c.N:
			if priced := c.WithPrices(tree); c.CheckTree(priced) == nil {
				cost, _ := c.Total(priced)
				limit = min(limit, cost)
			}
			return
		case v == root || c.Vertices[v].MayBeAbsent():
			place(v+1, tree, least)
		}
		for _, l := range links.At(v) {
			if v != root && parents[l.To] != v {
				parents[v] = l.To
				place(v+1, append(tree, graph.Edge{U: v, V: l.To}), least+min(c.Price(v, l.To, false), c.Price(v, l.To, true)))
			}
		}
		parents[v] = -1
	}
	place(0, nil, 0)
	return limit
}
