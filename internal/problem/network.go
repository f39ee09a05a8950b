// Package problem holds an instance in the form that the algorithms want: centrals numbered
// first, and only the edges that a solution can use.
//
// A Network is what the input states. A search works on the Problem that follows from it if
// the hubs are given, or else on its Choice.
package problem

import (
	"context"
	"iter"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// Network is an immutable instance. The costs of its table are the links' own, to which Price applies the terms.
type Network struct {
	Table
	Terms
	// Exactly one of these is set.
	Given  *Problem
	Choice *Choice
	// PriceUnit is that of the links' prices. TotalUnit takes in the hubs' costs too.
	PriceUnit, TotalUnit numeric.Unit

	// DearestHub is the greatest hub cost.
	DearestHub float64

	pricing      tariffs
	straight     bool             // as in its Spec
	twins        map[int32]int32  // by site
	statedPoints []geometry.Point // those of its Spec, if their links were listed
	root         int32
	unreachable  string // the result of outOfReach

	Name    string
	File    string
	Format  string
	Display []geometry.Point // in the input's order
	Notices []message.Message
	Reading Reading
}

// Goal is what a search minimizes: a Problem or a Choice.
type Goal interface {
	// Infeasibility returns a plain reason why no solution exists, or "" if it finds none.
	Infeasibility() string
	// CheckTree names the first fault that keeps the edges from being a solution.
	CheckTree(tree []graph.Edge) error
	// Value returns what a search counts of a tree's cost, and the sum of the absolute costs in that.
	Value(tree []graph.Edge) (cost, magnitude float64)
	// Unseen returns the rest, which is the same for every tree.
	Unseen() float64
	// ValueUnit returns the unit of the values.
	ValueUnit() numeric.Unit
	// CostRange returns numbers between which every value lies.
	CostRange() (least, most float64)
}

// Goal returns the problem or the choice.
func (n *Network) Goal() Goal {
	if n.Choice != nil {
		return n.Choice
	}
	return n.Given
}

// Infeasibility is that of the Goal.
func (n *Network) Infeasibility() string { return n.Goal().Infeasibility() }

// Shown returns the links as users see them: at their prices if the hubs are given, and else at their own costs.
func (n *Network) Shown() *Table {
	if n.Given != nil {
		return &n.Given.Table
	}
	return &n.Table
}

// Complete reports whether every central may be linked to every other vertex.
func (n *Network) Complete() bool {
	return n.Dense() && n.forbiddenPairs == 0 && n.MaxSiteLink == 0 && n.MaxBackboneLink == 0
}

// Handle is the representation of the public Instance type. It lets this
// module reach the Network while other modules cannot.
type Handle struct{ network *Network }

// Handle wraps n.
func (n *Network) Handle() *Handle { return &Handle{n} }

// Network returns what h wraps, or nil for a nil or zero handle.
func (h *Handle) Network() *Network {
	if h == nil {
		return nil
	}
	return h.network
}

// Hubs marks the centrals that are hubs in a tree.
func (n *Network) Hubs(tree []graph.Edge) []bool {
	hubs := make([]bool, n.N)
	for i, degree := range graph.Degrees(n.N, tree)[:n.C] {
		hubs[i] = degree > 1 || n.IsGiven(int32(i))
	}
	return hubs
}

// WithPrices returns a copy of a tree in which each edge has the cost that it has there.
func (n *Network) WithPrices(tree []graph.Edge) []graph.Edge {
	hubs, priced := n.Hubs(tree), slices.Clone(tree)
	for k, e := range tree {
		priced[k] = graph.Edge{U: min(e.U, e.V), V: max(e.U, e.V), Cost: n.Price(e.U, e.V, hubs[e.U] && hubs[e.V])}
	}
	return priced
}

// Length returns a link's own cost, or false if it came with a price and has no ends to measure.
func (n *Network) Length(u, v int32) (float64, bool) {
	if n.Points != nil {
		return n.Metric.Cost(n.Points[u], n.Points[v]), true
	}
	_, priced := n.overridden(u, v)
	return n.Cost(u, v), !priced && (!n.PricedBackbone || int(max(u, v)) >= n.C)
}

// Charges returns the costs of the hubs that a tree has. For given hubs the tree may be nil.
func (n *Network) Charges(tree []graph.Edge) []float64 {
	if n.DearestHub == 0 {
		return nil
	}
	return n.HubCosts(n.Hubs(tree))
}

// Total returns the cost of a tree with its hubs, and the sum of the absolute costs.
func (n *Network) Total(tree []graph.Edge) (cost, magnitude float64) {
	return n.TotalUnit.Total(tree, n.Charges(tree)...)
}

// Spec returns a description from which New builds the same network. It lists all edges, unless they are those between points.
func (n *Network) Spec() *Spec {
	s := n.outline()
	if s.Points == nil {
		s.Edges = n.statedEdges(n.Edges())
	}
	return s
}

// statedEdges returns edges in the input's numbering, but for those that users do not see.
func (n *Network) statedEdges(edges iter.Seq[graph.Edge]) (stated []graph.Edge) {
	for e := range edges {
		if u, v := n.Input[e.U], n.Input[e.V]; !n.isUnseen(e.U, e.V) {
			stated = append(stated, graph.Edge{U: min(u, v), V: max(u, v), Cost: e.Cost})
		}
	}
	return stated
}

// Stored is Spec without the links that are not stored one by one.
func (n *Network) Stored() *Spec {
	s := n.outline()
	if n.Sparse != nil && s.Points == nil {
		s.Edges = n.statedEdges(slices.Values(n.Sparse.Edges))
	} else if n.Matrix != nil {
		s.Pair = func(u, v int) float64 { return min(n.Cost(n.Internal[u], n.Internal[v]), MaxMagnitude) }
	}
	s.Format = n.Format
	return s
}

// With returns a copy of the network with other limits or fixed links. The
// change must leave the roles as they are.
func (n *Network) With(change func(*Spec)) (*Network, error) {
	s := n.Stored()
	if again := s.Reading.Again; again != nil {
		s.Reading.Again = func(ctx context.Context, streetRules int) (*Network, error) {
			other, err := again(ctx, streetRules)
			if err != nil || other.N != n.N {
				return other, err
			}
			return other.With(change)
		}
	}
	change(s)
	changed, err := New(s)
	if err == nil {
		changed.File, changed.Notices = n.File, n.Notices
	}
	return changed, err
}

// outline returns all of the network's description but a matrix or a list of edges.
func (n *Network) outline() *Spec {
	s := &Spec{Name: n.Name, Labels: n.Labels, Metric: n.Metric, Display: n.Display, Terms: n.Terms, Reading: n.Reading, Straight: n.straight}
	s.Vertices = make([]Vertex, n.N)
	for v, vertex := range n.Vertices {
		s.Vertices[n.Input[v]] = vertex
	}
	if listed := n.Listed(); listed < n.N {
		s.Vertices, s.Points = s.Vertices[:listed], slices.Clone(n.statedPoints)
		s.Labels.Names, s.Display = s.Labels.Names[:min(len(s.Labels.Names), listed)], s.Display[:min(len(s.Display), listed)]
		if s.Points != nil {
			s.Display = nil
		}
	}
	s.Required, s.Forbidden = n.statedLinks(n.StatedRequired()), n.statedLinks(n.Forbidden)
	if n.Points != nil {
		s.Points = make([]geometry.Point, n.N)
		for v, point := range n.Points {
			s.Points[n.Input[v]] = point
		}
	}
	return s
}
