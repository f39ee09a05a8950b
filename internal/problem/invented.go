package problem

import (
	"fmt"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
)

// A search needs things that users never see. Free supply links chain the sources, so that a tree is a forest
// with one source in each part. A twin has the links that its site has as a hub, and a free link to that site.

// SupplyLinks returns the links that chain the sources among some vertices.
func SupplyLinks(vertices []Vertex) (links []FixedLink) {
	last := int32(-1)
	for v := range int32(len(vertices)) {
		if vertices[v].Role != Source {
			continue
		}
		if last >= 0 {
			links = append(links, FixedLink{U: last, V: v, HasCost: true})
		}
		last = v
	}
	return links
}

// withSupplies returns a copy of a specification whose first required links are the supply links, and their number.
// One of them ties the last vertex if that is nowhere.
func (s *Spec) withSupplies(hasNowhere bool) (*Spec, int) {
	supplies := SupplyLinks(s.Vertices)
	if hasNowhere {
		supplies = append(supplies, FixedLink{U: anchor(s.Vertices), V: int32(len(s.Vertices) - 1), HasCost: true})
	}
	if supplies == nil {
		return s, 0
	}
	isSource := func(v int32) bool { return v >= 0 && int(v) < len(s.Vertices) && s.Vertices[v].Role == Source }
	joinsSources := func(l FixedLink) bool { return l.U != l.V && isSource(l.U) && isSource(l.V) }
	supplied := *s
	supplied.Notices = slices.Clone(s.Notices)
	if k := slices.IndexFunc(s.Required, joinsSources); k >= 0 {
		supplied.Notef("left out the required links between sources, first %s–%s, since both ends are supplied already",
			s.Labels.ID(int(s.Required[k].U)), s.Labels.ID(int(s.Required[k].V)))
	}
	supplied.Required = slices.Concat(supplies, slices.DeleteFunc(slices.Clone(s.Required), joinsSources))
	supplied.Forbidden = slices.DeleteFunc(slices.Clone(s.Forbidden), joinsSources)
	return &supplied, len(supplies)
}

// StatedRequired returns the required links but for the supply links.
func (t *Table) StatedRequired() []graph.Edge { return t.Required[t.supplies:] }

// IsSupply reports whether the link between u and v is a supply link.
func (t *Table) IsSupply(u, v int32) bool {
	joinsSources := t.Vertices[u].Role == Source && t.Vertices[v].Role == Source
	return (joinsSources || t.IsNowhere(u) || t.IsNowhere(v)) && t.IsRequired(u, v)
}

func (t *Table) isUnseen(u, v int32) bool {
	return t.IsNowhere(u) || t.IsNowhere(v) || t.IsSupply(u, v)
}

// supplyPorts counts the supply links at each vertex.
func (t *Table) supplyPorts() []int32 { return graph.Degrees(t.C, t.Required[:t.supplies]) }

// ShownEdgeCount returns that of Shown, without the links that were invented.
func (n *Network) ShownEdgeCount() int64 {
	if n.Dense() {
		return n.Shown().EdgeCount()
	}
	invented := n.supplies + len(n.twins)
	for v := 0; v < n.N && n.nowhere != 0; v++ {
		if n.Vertices[v].MayBeUnserved {
			invented++
		}
	}
	return n.Shown().EdgeCount() - int64(invented)
}

func (n *Network) takeTwins() error {
	for twin := range int32(n.C) {
		vertex := &n.Vertices[twin]
		if vertex.Role != Twin {
			continue
		}
		site := n.Internal[vertex.Site]
		if _, taken := n.twins[site]; taken || int(site) < n.C {
			return fmt.Errorf("%s is no site, or has two twins", n.ID(site))
		}
		if n.twins == nil {
			n.twins = map[int32]int32{}
		}
		n.twins[site] = twin
	}
	return nil
}

// Owner returns the site of a twin, and any other vertex as it is.
func (n *Network) Owner(v int32) int32 {
	if n.Vertices[v].Role == Twin {
		return n.Internal[n.Vertices[v].Site]
	}
	return v
}

// Faces returns for each vertex the one that users see in its place in a tree. That is the site for a twin that is closed,
// and for one that serves its site for free, if Actual can tell from its other links that it is a hub.
func (n *Network) Faces(tree []graph.Edge) []int32 {
	faces, degrees := make([]int32, n.N), graph.Degrees(n.N, tree)
	for v := range int32(n.N) {
		faces[v] = v
		if degrees[v] == 0 {
			faces[v] = n.Owner(v)
		}
	}
	onStreet := make([]bool, n.N)
	for _, e := range tree {
		if n.Vertices[e.U].Role == Junction || n.Vertices[e.V].Role == Junction {
			onStreet[e.U], onStreet[e.V] = true, true
		}
	}
	for _, e := range tree {
		if n.Owner(e.U) == e.V && e.Cost == 0 && (degrees[e.U] > 2 || onStreet[e.U]) {
			faces[e.U] = e.V
		}
	}
	return faces
}

// Visible returns a tree as users see it.
func (n *Network) Visible(tree []graph.Edge) []graph.Edge {
	if n.supplies+len(n.twins) == 0 {
		return tree
	}
	faces, visible := n.Faces(tree), make([]graph.Edge, 0, len(tree))
	for _, e := range tree {
		if u, v := faces[e.U], faces[e.V]; u != v && !n.isUnseen(u, v) {
			visible = append(visible, graph.Edge{U: min(u, v), V: max(u, v), Cost: e.Cost})
		}
	}
	return visible
}

// Actual undoes Visible, for any edges. It also takes those that name twins, or have the supply links.
func (n *Network) Actual(visible []graph.Edge) []graph.Edge {
	if n.supplies+len(n.twins) == 0 {
		return visible
	}
	tree, degrees := slices.Clone(n.Required[:n.supplies]), graph.Degrees(n.N, visible)
	actual := map[int32]int32{}
	open := func(site, other int32) {
		twin, isOptional := n.twins[site]
		_, done := actual[site]
		actsAsHub := degrees[site] > 1 || n.Vertices[other].Role == Junction
		if isOptional && !done && actsAsHub && degrees[twin] == 0 {
			actual[site] = twin
			tree = append(tree, graph.Edge{U: twin, V: site})
		}
	}
	for _, e := range visible {
		open(e.U, e.V)
		open(e.V, e.U)
	}
	for _, e := range visible {
		for _, end := range [2]*int32{&e.U, &e.V} {
			if twin, opened := actual[*end]; opened {
				*end = twin
			}
		}
		if e.Cost != 0 || !n.IsSupply(e.U, e.V) {
			tree = append(tree, graph.Edge{U: min(e.U, e.V), V: max(e.U, e.V), Cost: e.Cost})
		}
	}
	return n.withUnserved(tree)
}

// Census counts the places of the user's by their roles, and the junctions.
type Census struct{ Hubs, Sources, Sites, Optional, Candidates, Junctions int }

// Census counts a twin and its site as one optional vertex.
func (n *Network) Census() Census {
	return Census{
		Hubs: n.CountOf(Given), Sources: n.CountOf(Source), Sites: n.N - n.C - len(n.twins),
		Optional: n.CountOf(Optional) + len(n.twins), Candidates: n.CountOf(Candidate), Junctions: n.CountOf(Junction),
	}
}

// Centrals counts those that are hubs or may become one.
func (c Census) Centrals() int { return c.Hubs + c.Sources + c.Optional + c.Candidates }

// Vertices counts all.
func (c Census) Vertices() int { return c.Centrals() + c.Sites + c.Junctions }

// Twin returns the input's number of that of the input's vertex v, if it has one.
func (n *Network) Twin(v int32) (twin int32, found bool) {
	twin, found = n.twins[n.Internal[v]]
	return n.Input[twin], found
}
