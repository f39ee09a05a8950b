package problem

import (
	"errors"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
)

// Scene is what a plan knows beyond the numbers. No solver and no checker looks at it.
type Scene struct {
	// The last so many vertices are Junctions of streets. They are candidates, and no one's hubs.
	Junctions int
	// The first so many required links are SupplyLinks, which stand for the supply that sources share. They cost nothing, and are not shown.
	SupplyLinks int
	// Sources lists the hubs that are supplied already, by their input numbers and in order.
	Sources []int
	// Bends holds the positions between the ends of a link, by their input numbers and from the lower one on.
	Bends map[[2]int32][]geometry.Point
	// Streets holds all of their lines.
	Streets [][]geometry.Point
}

// IsJunction reports whether a vertex, by its input number, is one.
func (n *Network) IsJunction(v int) bool { return v >= n.N-n.Reading.Scene.Junctions }

// SupplyLinks returns those of the scene.
func (n *Network) SupplyLinks() []graph.Edge { return n.Required[:n.Reading.Scene.SupplyLinks] }

// RealLimits returns the centrals' degrees without their supply links. A maximum of 0 is none.
func (n *Network) RealLimits() (least, most []int32) {
	least, most = slices.Clone(n.MinDegree), make([]int32, n.C)
	copy(most, n.MaxDegree)
	for _, e := range n.SupplyLinks() {
		for _, i := range [2]int32{e.U, e.V} {
			least[i], most[i] = max(1, least[i]-1), max(0, most[i]-1)
		}
	}
	return least, most
}

// checkScene refuses one that would hide something that counts.
func (n *Network) checkScene() error {
	scene := &n.Reading.Scene
	if scene.Junctions > n.N || scene.SupplyLinks > len(n.Required) {
		return errors.New("there are fewer vertices than junctions, or fewer required links than supply links")
	}
	if slices.ContainsFunc(n.SupplyLinks(), func(e graph.Edge) bool { return e.Cost != 0 || !n.IsGiven(e.U) || !n.IsGiven(e.V) }) {
		return errors.New("a supply link must join two given hubs, at the cost 0")
	}
	if slices.ContainsFunc(n.Internal[n.N-scene.Junctions:], func(v int32) bool { return int(v) >= n.C || n.HubCostOf(v) != 0 }) {
		return errors.New("a junction must be a candidate without a hub cost")
	}
	return nil
}
