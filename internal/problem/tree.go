package problem

import (
	"fmt"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
)

// CheckTree names the first fault that keeps the edges, at their prices, from being a solution.
func (n *Network) CheckTree(tree []graph.Edge) error { return n.checkTree(tree, n.Price) }

// CheckTree implements Goal.
func (p *Problem) CheckTree(tree []graph.Edge) error {
	return p.Network.checkTree(tree, func(u, v int32, _ bool) float64 { return p.Cost(u, v) })
}

func (n *Network) checkTree(tree []graph.Edge, price func(u, v int32, backbone bool) float64) error {
	sets := graph.NewSets(n.N)
	hubs := n.Hubs(tree)
	degree := graph.Degrees(n.N, tree)
	for _, e := range tree {
		backbone := hubs[e.U] && hubs[e.V]
		cost := price(e.U, e.V, backbone)
		switch {
		case e.U != e.V && !hubs[e.U] && !hubs[e.V]:
			return fmt.Errorf("edge %s-%s joins two sites", n.ID(e.U), n.ID(e.V))
		case math.IsInf(cost, 1) && n.IsForbidden(e.U, e.V):
			return fmt.Errorf("edge %s-%s is forbidden", n.ID(e.U), n.ID(e.V))
		case math.IsInf(cost, 1) && !math.IsInf(n.Cost(e.U, e.V), 1):
			return fmt.Errorf("edge %s-%s has the length %s, and may have at most %s", n.ID(e.U), n.ID(e.V), n.length(n.Cost(e.U, e.V)), n.length(n.Tariff(backbone).Longest))
		case math.IsInf(cost, 1):
			return fmt.Errorf("edge %s-%s is not in the instance", n.ID(e.U), n.ID(e.V))
		case cost != e.Cost:
			return fmt.Errorf("edge %s-%s costs %v, not %v", n.ID(e.U), n.ID(e.V), cost, e.Cost)
		case !sets.Join(e.U, e.V):
			return fmt.Errorf("edge %s-%s closes a cycle", n.ID(e.U), n.ID(e.V))
		}
	}
	count := n.N
	for i := range int32(n.C) {
		if n.IsCandidate(i) && degree[i] == 0 {
			count--
		}
	}
	if len(tree) != count-1 {
		visible := len(n.Visible(tree))
		invented := len(tree) - visible
		return fmt.Errorf("the tree has %s; spanning %d vertices takes %d", Count(visible, "edge"), count+n.supplies-invented-(n.N-n.Listed()), count-1-invented)
	}
	if err := n.checkDegrees(degree); err != nil {
		return err
	}
	return n.checkRequired(tree)
}

func (n *Network) checkDegrees(degrees []int32) error {
	for i, supplies := range n.supplyPorts() {
		degrees[i] -= supplies
	}
	for v, degree := range degrees {
		switch v, vertex := int32(v), &n.Vertices[v]; {
		case int(v) >= n.C && degree != 1:
			return fmt.Errorf("site %s has degree %d, so it is no leaf", n.ID(v), degree)
		case n.IsCandidate(v) && degree == 1:
			return fmt.Errorf("candidate %s has 1 link; a hub that is opened needs 2, and one that is not has none", n.ID(v))
		case n.IsCandidate(v) && degree == 0:
		case vertex.Role == Optional && degree == 1:
		case int(degree) < vertex.Min:
			return fmt.Errorf("hub %s has degree %d, below its minimum %d", n.ID(n.Owner(v)), degree, vertex.Min)
		case vertex.Max > 0 && int(degree) > vertex.Max:
			return fmt.Errorf("hub %s has degree %d, above its maximum %d", n.ID(n.Owner(v)), degree, vertex.Max)
		}
	}
	return nil
}

func (n *Network) checkRequired(tree []graph.Edge) error {
	if len(n.Required) == 0 {
		return nil
	}
	ends, present := graph.Degrees(n.N, n.Required), make(map[pair]bool, len(n.Required))
	for _, e := range tree {
		if ends[e.U] > 0 && ends[e.V] > 0 {
			present[pairOf(e.U, e.V)] = true
		}
	}
	for _, e := range n.Required {
		if !present[pairOf(e.U, e.V)] {
			return fmt.Errorf("the required edge %s-%s is missing", n.ID(e.U), n.ID(e.V))
		}
	}
	return nil
}
