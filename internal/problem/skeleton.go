package problem

import (
	"cmp"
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
	Bound                // has ports, a price, or links that are not listed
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
	// Listed says that Edges has all links. Otherwise those of the sites are straight.
	Listed bool

	choice *Choice
	// keepsRequired says that the ends of required links are bound. Otherwise such links are paid, and cost nothing more.
	keepsRequired bool
}

// Skeleton returns nil if no argument for a reduction holds.
func (c *Choice) Skeleton() *Skeleton {
	_, tens := c.TotalUnit.Fraction()
	s := &Skeleton{Scale: max(1, tens), Listed: c.Straight == nil, choice: c}
	if c.MinPrice < 0 || c.Dense() && c.EdgeCount() > mostSkeletonEdges || !s.Listed && tens != 0 {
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
		case at.Hi != Unlimited, at.IsOpen() && at.HubCost > 0, !s.Listed && at.Role != Junction:
			s.Kinds[v] = Bound
		case at.MustBeHub(), required[v] > 0:
			s.Kinds[v] = Terminal
		default:
			s.Kinds[v] = Passage
		}
	}
	s.keepsRequired = !s.Listed || slices.ContainsFunc(c.Required, func(e graph.Edge) bool { return s.Kinds[e.U] == Bound || s.Kinds[e.V] == Bound })
	for v, count := range required {
		if count > 0 && s.keepsRequired || v >= c.C && !s.Listed {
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
	c, edges := s.choice, s.choice.Edges()
	if !s.Listed {
		edges = slices.Values(c.Sparse.Edges)
	}
	required := graph.Degrees(c.N, c.Required)
	isOptional := func(v int32) bool { return c.Vertices[v].Role == Optional }
	for e := range edges {
		u, v := min(e.U, e.V), max(e.U, e.V)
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
		case int(v) < c.C && (isOptional(u) || isOptional(v)) && price != c.Price(u, v, false):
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

// Member is a vertex of a skeleton, with the kind that it has come to have.
type Member struct {
	Vertex int32
	Kind   Kind
}

// Piece is a network that reductions have left.
type Piece struct {
	*Network
	// Members gives the position among those that it was made of, for each of its vertices.
	Members []int32
}

// Piece builds one. The edges name the members by their positions.
func (s *Skeleton) Piece(members []Member, edges []graph.Edge) (*Piece, error) {
	c := s.choice
	// Invented vertices come last, as they do in the input.
	order := make([]int32, len(members))
	for k := range order {
		order[k] = int32(k)
	}
	rank := func(k int32) int32 {
		return c.Input[s.Owner(members[k].Vertex)] + members[k].Vertex - s.Owner(members[k].Vertex)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(rank(a), rank(b)) })
	spec, place := &Spec{Metric: c.Metric, Straight: !s.Listed}, make([]int32, len(members))
	for at, k := range order {
		place[k] = int32(at)
		s.addMember(spec, members[k])
	}
	for _, e := range edges {
		u, v := members[e.U], members[e.V]
		link := FixedLink{U: place[e.U], V: place[e.V], HasCost: true}
		if u.Kind == Bound && v.Kind == Bound && c.IsRequired(u.Vertex, v.Vertex) {
			link.Cost = s.scaled(c.Price(u.Vertex, v.Vertex, !s.IsSite(max(u.Vertex, v.Vertex))))
			spec.Required = append(spec.Required, link)
		}
		spec.Edges = append(spec.Edges, graph.Edge{U: link.U, V: link.V, Cost: e.Cost})
	}
	pricing := tariffs{Plain, Plain}
	if !s.Listed {
		pricing.site, spec.Terms = c.pricing.site, Terms{LinkPrice: c.LinkPrice, MaxSiteLink: c.MaxSiteLink, PricedBackbone: true}
		s.forbidStraight(spec, members, place)
	}
	n, err := build(spec, &pricing)
	if err != nil {
		return nil, err
	}
	piece := &Piece{n, make([]int32, n.N)}
	for v := range piece.Members {
		piece.Members[v] = order[n.Input[v]]
	}
	return piece, nil
}

func (s *Skeleton) addMember(spec *Spec, m Member) {
	c, owner := s.choice, s.Owner(m.Vertex)
	name, was := c.ID(owner), &c.Vertices[owner]
	if owner != m.Vertex {
		name += "\x00site"
	}
	var vertex Vertex
	switch {
	case m.Kind == Terminal:
		vertex.Min = 1
	case m.Kind == Passage && s.Listed:
		vertex = Vertex{Role: Candidate, Min: 2}
	case was.Role == Junction && !s.Listed:
		vertex = *was
	case s.IsSite(m.Vertex):
	case was.IsOpen():
		vertex = Vertex{Role: Candidate, Min: max(1, was.Min), Max: was.Max, HubCost: s.scaled(was.HubCost)}
	default:
		vertex = Vertex{Min: 1, Max: int(was.Hi % Unlimited), HubCost: s.scaled(was.HubCost)}
	}
	if m.Kind == Bound && was.Role == Nowhere {
		vertex.Role = Nowhere
	}
	spec.Vertices, spec.Labels.Names = append(spec.Vertices, vertex), append(spec.Labels.Names, name)
	if !s.Listed {
		spec.Display = append(spec.Display, c.Display[c.Input[owner]])
	}
}

// forbidStraight carries over the forbidden links of sites, which are missing from no list.
func (s *Skeleton) forbidStraight(spec *Spec, members []Member, place []int32) {
	at := make(map[int32]int32, len(members))
	for k, m := range members {
		at[m.Vertex] = place[k]
	}
	for _, e := range s.choice.Forbidden {
		u, hasU := at[e.U]
		v, hasV := at[e.V]
		if hasU && hasV && s.IsSite(max(e.U, e.V)) {
			spec.Forbidden = append(spec.Forbidden, FixedLink{U: u, V: v})
		}
	}
}
