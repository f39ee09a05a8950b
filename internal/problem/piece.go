package problem

import (
	"cmp"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
)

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
	// The input's order gives the search the same root, whatever the reductions did first.
	order := make([]int32, len(members))
	for k := range order {
		order[k] = int32(k)
	}
	rank := func(k int32) int32 {
		owner := s.Owner(members[k].Vertex)
		if owner != members[k].Vertex {
			return int32(c.N) + c.Input[owner] // the leaves of optional vertices come last
		}
		return c.Input[owner]
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(rank(a), rank(b)) })
	spec, place := new(Spec), make([]int32, len(members))
	for at, k := range order {
		place[k] = int32(at)
		s.addMember(spec, members[k])
	}
	for _, e := range edges {
		spec.Edges = append(spec.Edges, graph.Edge{U: place[e.U], V: place[e.V], Cost: e.Cost})
	}
	if s.keepsRequired {
		spec.Required = s.requiredAmong(members, place)
	}
	n, err := build(spec, nil)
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
	case s.IsSite(m.Vertex):
	case was.IsOpen():
		vertex = Vertex{Role: Candidate, Min: was.Min, Max: was.Max, HubCost: s.scaled(was.HubCost)}
	default:
		vertex = Vertex{Min: 1, Max: int(was.Hi % Unlimited), HubCost: s.scaled(was.HubCost)}
	}
	if m.Kind == Bound && was.Role == Nowhere {
		vertex.Role = Nowhere
	}
	spec.Vertices, spec.Labels.Names = append(spec.Vertices, vertex), append(spec.Labels.Names, name)
}

func (s *Skeleton) requiredAmong(members []Member, place []int32) (links []FixedLink) {
	c, at := s.choice, make(map[int32]int32, len(members))
	for k, m := range members {
		at[m.Vertex] = place[k]
	}
	for _, e := range c.Required {
		u, hasU := at[e.U]
		v, hasV := at[e.V]
		if hasU && hasV {
			links = append(links, FixedLink{U: u, V: v, HasCost: true, Cost: s.scaled(c.Price(e.U, e.V, !s.IsSite(e.V)))})
		}
	}
	return links
}
