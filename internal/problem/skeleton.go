package problem

import (
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
)

// Kind says what a reduction may do with a vertex.
type Kind uint8

// The kinds. The first two are free: they take any number of links at no cost.
const (
	Passage  Kind = iota // may be left out, and is never a leaf
	Terminal             // is a hub in every solution
	Leaf                 // a site
	Bound                // has ports, a price, or a required link that must stay one
	Absent
)

// IsFree reports whether a path may pass through it.
func (k Kind) IsFree() bool { return k <= Terminal }

// mostSkeletonEdges keeps the links between all points from being listed.
const mostSkeletonEdges = 2_000_000

// Skeleton is a choice as a graph with one price for each link. docs/reductions.md says why it has the same optimum.
//
// Its vertices are the choice's. An optional one, v, is a passage here, and its site is the leaf N+v.
type Skeleton struct {
	Kinds []Kind
	Edges []graph.Edge
	// Paid lists costs that every solution has, beside those of the edges.
	Paid []float64
	// Scale multiplies all costs. It makes them whole numbers if they have a unit.
	Scale float64

	choice *Choice
	// keepsRequired says that the ends of required links are bound. Otherwise such links are paid, and cost nothing more.
	keepsRequired bool
}

// Skeleton returns nil if no argument for a reduction holds.
func (c *Choice) Skeleton() *Skeleton {
	_, tens := c.TotalUnit.Fraction()
	s := &Skeleton{Scale: max(1, tens), choice: c}
	if c.MinPrice < 0 || c.Dense() && c.EdgeCount() > mostSkeletonEdges {
		return nil
	}
	if !s.classify() || !s.takeEdges() {
		return nil
	}
	for v := range c.C {
		if s.Kinds[v] == Terminal {
			s.Paid = append(s.Paid, s.scaled(c.Vertices[v].HubCost))
		}
	}
	return s
}

func (s *Skeleton) scaled(cost float64) float64 {
	if s.Scale > 1 {
		return math.RoundToEven(cost * s.Scale)
	}
	return cost
}

// classify fails where taking a link away could break a minimum degree.
func (s *Skeleton) classify() bool {
	c := s.choice
	required := graph.Degrees(c.N, c.Required)
	s.Kinds = slices.Repeat([]Kind{Leaf}, c.N)
	for v := range c.C {
		at, least := &c.Vertices[v], int32(1)
		if at.IsOpen() {
			least = 2
		}
		if at.Lo > max(least, required[v]) || at.IsOpen() && required[v] == 1 {
			return false
		}
		switch {
		case at.Hi != Unlimited, at.IsOpen() && at.HubCost > 0:
			s.Kinds[v] = Bound
		case at.MustBeHub(), required[v] > 0:
			s.Kinds[v] = Terminal
		default:
			s.Kinds[v] = Passage
		}
	}
	s.keepsRequired = slices.ContainsFunc(c.Required, func(e graph.Edge) bool { return s.Kinds[e.U] == Bound || s.Kinds[e.V] == Bound })
	for v, count := range required {
		if count > 0 && s.keepsRequired {
			s.Kinds[v] = Bound
		}
	}
	return slices.Contains(s.Kinds, Passage) && s.splitOptional()
}

// splitOptional gives each optional vertex its leaf. It fails if one is no passage, or if no hub is given.
func (s *Skeleton) splitOptional() bool {
	c := s.choice
	if c.CountOf(Optional) == 0 {
		return true
	}
	s.Kinds = append(s.Kinds, slices.Repeat([]Kind{Absent}, c.C)...)
	for v := range int32(c.C) {
		if c.Vertices[v].Role != Optional {
			continue
		}
		if s.Kinds[v] != Passage {
			return false
		}
		s.Kinds[int32(c.N)+v] = Leaf
		s.Edges = append(s.Edges, graph.Edge{U: v, V: int32(c.N) + v})
	}
	return anchor(c.Vertices) >= 0
}

// takeEdges fails if the price of a link depends on whether an optional vertex is opened.
func (s *Skeleton) takeEdges() bool {
	c := s.choice
	required := graph.Degrees(c.N, c.Required)
	isOptional := func(v int32) bool { return c.Vertices[v].Role == Optional }
	for e := range c.Edges() {
		u, v := e.U, e.V
		if c.IsNowhere(v) {
			u, v = v, u
		}
		price := c.Price(u, v, int(v) < c.C)
		switch {
		case c.IsRequired(u, v) && !s.keepsRequired:
			s.Paid = append(s.Paid, s.scaled(price))
			price = 0
		case c.IsRequired(u, v):
		case int(v) >= c.C && required[v] > 0:
			continue
		case c.IsNowhere(u) && isOptional(v):
			v, price = int32(c.N)+v, c.Price(u, v, false)
		case (isOptional(u) || isOptional(v)) && price != c.Price(u, v, false):
			return false
		}
		if !math.IsInf(price, 1) {
			s.Edges = append(s.Edges, graph.Edge{U: u, V: v, Cost: s.scaled(price)})
		}
	}
	return true
}

// IsNeeded reports whether a vertex of some kind is in every solution.
func (s *Skeleton) IsNeeded(v int32, kind Kind) bool {
	return kind == Terminal || kind == Leaf || kind == Bound && !s.choice.Vertices[v].MayBeAbsent()
}

// IsSite reports whether a vertex is a leaf in every solution.
func (s *Skeleton) IsSite(v int32) bool { return int(v) >= s.choice.C }

// Owner returns the choice's number of a vertex.
func (s *Skeleton) Owner(v int32) int32 { return v % int32(s.choice.N) }
