package testkit

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Choice draws a specification with every role, price and limit. One seed in eight has only given hubs.
func Choice(seed, n int) *problem.Spec {
	r := rand.New(rand.NewPCG(uint64(seed), 3))
	s := &problem.Spec{Name: fmt.Sprint("seed ", seed), Vertices: make([]problem.Vertex, n)}
	cost := CostKinds[seed%ordinaryKinds]
	style := r.IntN(4)
	common := 1 + r.IntN(4)
	charged := r.IntN(2) == 0
	kindsByStyle := [][]int{{1}, {0, 1, 2, 3}, {2, 3}, {1, 1, 2, 3}} // a role, or 3 for a site
	var centrals []int
	for v := range n {
		kind := pick(r, kindsByStyle[style]...)
		if seed%8 == 7 && kind != 3 {
			kind = 0
		}
		lastCandidate := v == n-1 && kind == 2
		site := kind == 3 && (v > 0 || style == 1 && r.IntN(2) == 0)
		if lastCandidate || site && len(centrals) > 0 {
			continue
		}
		centrals = append(centrals, v)
		s.Vertices[v].Role, s.Vertices[v].Min = problem.Role(kind%3), common
		if style%2 == 1 || s.Vertices[v].Role == problem.Given {
			s.Vertices[v].Min = 1 + r.IntN(3)
		}
		if seed%3 == 1 {
			s.Vertices[v].Max = s.Vertices[v].Min + r.IntN(3)
		}
		if charged {
			s.Vertices[v].HubCost = math.Abs(cost(r))
		}
	}
	drawCosts(r, s, cost)
	s.Factor = pick[float64](r, 0, 0, 3, 0.5, 1.3, math.Pi)
	for _, limit := range []*float64{&s.MaxSiteLink, &s.MaxBackboneLink} {
		if r.IntN(4) == 0 {
			*limit = max(0, ownCost(s, 0, 1), ownCost(s, 1, n-1), ownCost(s, 0, n-1))
		}
		if math.IsInf(*limit, 1) {
			*limit = 0
		}
	}
	if r.IntN(3) == 0 {
		fixLinks(r, s, centrals, cost)
	}
	return s
}

func drawCosts(r *rand.Rand, s *problem.Spec, cost func(*rand.Rand) float64) {
	n, density := int32(len(s.Vertices)), pick[float64](r, 0, 1, 1, 0.7)
	for v := range n {
		if density == 0 {
			s.Metric = geometry.Exact
			s.Points = append(s.Points, geometry.Point{X: float64(r.IntN(30)), Y: float64(r.IntN(30))})
		}
		for u := range v {
			if r.Float64() < density {
				s.Edges = append(s.Edges, graph.Edge{U: u, V: v, Cost: cost(r)})
			}
		}
	}
}

func ownCost(s *problem.Spec, u, v int) float64 {
	if s.Points != nil {
		dx, dy := s.Points[u].X-s.Points[v].X, s.Points[u].Y-s.Points[v].Y
		length := math.Sqrt(dx*dx + dy*dy)
		if s.Metric == geometry.Rounded {
			return math.Round(length)
		}
		return length
	}
	if k := slices.IndexFunc(s.Edges, func(e graph.Edge) bool { return int(e.U) == u && int(e.V) == v }); k >= 0 {
		return s.Edges[k].Cost
	}
	return math.Inf(1)
}

// linkPrice follows the manual's rules, and uses nothing of the solver's.
func linkPrice(s *problem.Spec, u, v int, backbone bool) float64 {
	same := func(l problem.FixedLink) bool { return int(min(l.U, l.V)) == u && int(max(l.U, l.V)) == v }
	own, longest, factor := ownCost(s, u, v), s.MaxSiteLink, 1.0
	if backbone {
		longest, factor = s.MaxBackboneLink, cmp.Or(s.Factor, 1)
	}
	switch k := slices.IndexFunc(s.Required, same); {
	case k >= 0 && s.Required[k].HasCost:
		return s.Required[k].Cost
	case k < 0 && (slices.ContainsFunc(s.Forbidden, same) || longest > 0 && own > longest):
		return math.Inf(1)
	}
	return own * factor * cmp.Or(s.LinkPrice, 1)
}

// BestChoice returns the optimum of a Choice of up to 7 vertices or of Relays of up to 12, or +Inf. It tries every tree on
// every set of vertices, by giving each vertex but the last one every parent, or none.
func BestChoice(s *problem.Spec) float64 {
	n, best := len(s.Vertices), math.Inf(1)
	prices := make([][2]float64, n*n)
	for at := range prices {
		if u, v := min(at/n, at%n), max(at/n, at%n); u != v {
			prices[at] = [2]float64{linkPrice(s, u, v, false), linkPrice(s, u, v, true)}
		}
	}
	parent := make([]int, n)
	var place func(v int)
	place = func(v int) {
		if v == n-1 {
			parent[v] = v
			best = min(best, choiceCost(s, parent, prices))
			return
		}
		for parent[v] = range n {
			u := parent[v]
			linked := u != v && s.Vertices[u].Min+s.Vertices[v].Min > 0 && !math.IsInf(min(prices[u*n+v][0], prices[u*n+v][1]), 1)
			if linked || u == v && s.Vertices[v].Role == problem.Candidate {
				place(v + 1)
			}
		}
	}
	place(0)
	return best
}

// choiceCost takes a vertex that is its own parent for the root if it is the last, and else as left out.
func choiceCost(s *problem.Spec, parent []int, prices [][2]float64) (cost float64) {
	n := len(parent)
	var degree [12]int
	var hub [12]bool
	for v, u := range parent {
		top := v
		for range n {
			top = parent[top]
		}
		if u != v && top != n-1 {
			return math.Inf(1)
		} else if u != v {
			degree[u]++
			degree[v]++
		}
	}
	for v, d := range degree[:n] {
		hub[v] = d > 1 || s.Vertices[v].Min > 0 && s.Vertices[v].Role == problem.Given
		badHub := d < s.Vertices[v].Min || s.Vertices[v].Min == 0 || s.Vertices[v].Max > 0 && d > s.Vertices[v].Max
		badOther := (d == 0) != (s.Vertices[v].Role == problem.Candidate)
		if hub[v] && badHub || !hub[v] && badOther {
			return math.Inf(1)
		} else if hub[v] {
			cost += s.Vertices[v].HubCost
		}
	}
	for v, u := range parent {
		switch {
		case u == v:
		case hub[u] && hub[v]:
			cost += prices[u*n+v][1]
		case hub[u] || hub[v]:
			cost += prices[u*n+v][0]
		default:
			return math.Inf(1)
		}
	}
	if slices.ContainsFunc(s.Required, func(l problem.FixedLink) bool { return parent[l.U] != int(l.V) && parent[l.V] != int(l.U) }) {
		return math.Inf(1)
	}
	return cost
}
