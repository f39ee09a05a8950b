package problem

import (
	"fmt"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
)

// A site that is left out hangs on one more hub, which is called nowhere, at its own cost. A supply link ties that
// hub to the network. No tariff applies to its links, and users never see it.

// Where sites may be left out, the links between points are listed. These limit them, and the pairs that are looked at.
const (
	MaxListedLinks = 30_000_000
	maxListedPairs = 2_000_000_000
)

// anchor returns the input's first source or, failing that, its first given hub, or -1.
func anchor(vertices []Vertex) int32 {
	if v := slices.IndexFunc(vertices, func(v Vertex) bool { return v.Role == Source }); v >= 0 {
		return int32(v)
	}
	return int32(slices.IndexFunc(vertices, func(v Vertex) bool { return v.MustBeHub() }))
}

// mayBuildNothing reports whether a lone source is all that a network needs. A search wants at least one link, which that hub then gives it.
func (s *Spec) mayBuildNothing() bool {
	needed := 0
	for _, v := range s.Vertices {
		if v.Role != Candidate && v.Role != Junction {
			needed++
		}
	}
	return needed == 1 && slices.ContainsFunc(s.Vertices, func(v Vertex) bool { return v.Role == Source })
}

// withNowhere returns a specification that has that hub last, if it needs one.
func (s *Spec) withNowhere() (*Spec, error) {
	if !slices.ContainsFunc(s.Vertices, func(v Vertex) bool { return v.MayBeUnserved }) && !s.mayBuildNothing() {
		return s, nil
	}
	first, nowhere := anchor(s.Vertices), int32(len(s.Vertices))
	if first < 0 {
		return nil, message.Errorf("sites can only be left out of a network that starts somewhere; give it a source with {--sources}, or a hub that is not optional")
	}
	edges, err := s.listedLinks()
	if err != nil {
		return nil, err
	}
	longer := *s
	longer.Vertices = append(slices.Clip(s.Vertices), Vertex{Role: Nowhere})
	longer.Points, longer.Pair, longer.Edges = nil, nil, edges
	for v, vertex := range s.Vertices {
		if vertex.MayBeUnserved {
			longer.Edges = append(longer.Edges, graph.Edge{U: int32(v), V: nowhere, Cost: vertex.UnservedCost})
		}
	}
	if s.Points != nil {
		longer.Display = s.Points
	}
	if longer.Display != nil {
		longer.Display = append(slices.Clip(longer.Display), longer.Display[first])
	}
	if s.Labels.Names != nil {
		longer.Labels.Names = append(slices.Clip(s.Labels.Names), "\x00nowhere") // no file can name it
	}
	return &longer, nil
}

// listedLinks returns a list of edges that may be appended to. It leaves out those between points that are too long.
func (s *Spec) listedLinks() ([]graph.Edge, error) {
	cost := s.Pair
	if s.Points != nil {
		cost = func(u, v int) float64 { return s.Metric.Cost(s.Points[u], s.Points[v]) }
	} else if cost == nil {
		return slices.Clip(s.Edges), nil
	}
	var hubs []int
	for v := range s.Vertices {
		if s.Vertices[v].IsCentral() {
			hubs = append(hubs, v)
		}
	}
	tooMany := message.Errorf("where sites may be left out without streets, the links are listed, and these are beyond the limit of %d; "+
		"fewer hubs, {--max-site-link} and {--max-backbone-link} make them fewer", MaxListedLinks)
	pairs := len(hubs) * (len(s.Vertices) - len(hubs)/2)
	if pairs > maxListedPairs || pairs > MaxListedLinks && s.MaxSiteLink+s.MaxBackboneLink == 0 {
		return nil, tooMany
	}
	required := LinkSet(s.Required)
	var edges []graph.Edge
	for v := range s.Vertices {
		nearest := graph.Edge{Cost: math.Inf(1)}
		for _, i := range hubs {
			if i >= v && s.Vertices[v].IsCentral() {
				break
			}
			e := graph.Edge{U: int32(i), V: int32(v), Cost: cost(min(i, v), max(i, v))}
			if err := CheckNumber(e.Cost); err != nil {
				return nil, fmt.Errorf("edge %s-%s: %w", s.Labels.ID(i), s.Labels.ID(v), err)
			}
			if s.Points == nil || s.allows(e) || required[Ends(e.U, e.V)] {
				edges, nearest.Cost = append(edges, e), -1
			} else if e.Cost < nearest.Cost {
				nearest = e
			}
		}
		// A message will need the length of a stranded site's shortest link.
		if nearest.Cost > 0 && !math.IsInf(nearest.Cost, 1) {
			edges = append(edges, nearest)
		}
		if len(edges) > MaxListedLinks {
			return nil, tooMany
		}
	}
	return edges, nil
}

// allows reports whether a link from the central U is short enough for some kind that it can be.
func (s *Spec) allows(e graph.Edge) bool {
	u, v := &s.Vertices[e.U], &s.Vertices[e.V]
	within := func(longest float64) bool { return longest == 0 || e.Cost <= longest }
	return (u.MayBeSite() || v.MayBeSite()) && within(s.MaxSiteLink) || v.IsCentral() && within(s.MaxBackboneLink)
}

// IsNowhere reports whether v is the hub of the sites that are left out.
func (t *Table) IsNowhere(v int32) bool { return t.nowhere == v+1 }

// Listed counts the vertices that the input has: all but that hub.
func (t *Table) Listed() int { return t.N - int(min(1, t.nowhere)) }

// Unserved returns the links by which a tree leaves sites out. The site is V.
func (t *Table) Unserved(tree []graph.Edge) (links []graph.Edge) {
	for _, e := range tree {
		if t.IsNowhere(e.V) {
			e.U, e.V = e.V, e.U
		}
		if t.IsNowhere(e.U) && !t.IsSupply(e.U, e.V) {
			links = append(links, e)
		}
	}
	return links
}

// withUnserved leaves out the sites that may be, and have no link in a tree.
func (t *Table) withUnserved(tree []graph.Edge) []graph.Edge {
	if t.nowhere == 0 {
		return tree
	}
	for v, degree := range graph.Degrees(t.N, tree) {
		if degree == 0 && t.Vertices[v].MayBeUnserved {
			tree = append(tree, t.Edge(t.nowhere-1, int32(v)))
		}
	}
	return tree
}

// priceOfNowhere is Price for a link at that hub, which supplies no other.
func (n *Network) priceOfNowhere(u, v int32, backbone bool) float64 {
	if backbone && !n.IsRequired(u, v) {
		return math.Inf(1)
	}
	return n.Cost(u, v)
}
