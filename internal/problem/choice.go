package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// Choice is what a search over the hubs works on. A link's price depends on which of its ends are hubs.
type Choice struct {
	*Network
	MinPrice, MaxPrice float64 // of any link
}

func newChoice(n *Network) *Choice {
	c := &Choice{Network: n}
	c.MinPrice, c.MaxPrice = n.priceRange()
	return c
}

// Value implements Goal.
func (c *Choice) Value(tree []graph.Edge) (cost, magnitude float64) { return c.Total(tree) }

// ValueUnit implements Goal.
func (c *Choice) ValueUnit() numeric.Unit { return c.TotalUnit }

// Unseen implements Goal.
func (c *Choice) Unseen() float64 { return 0 }

// CostRange implements Goal.
func (c *Choice) CostRange() (least, most float64) {
	edges := float64(c.N - 1)
	most = max(0, edges*c.MaxPrice)
	for _, cost := range c.HubCosts(nil) {
		most = math.Nextafter(most+cost, math.Inf(1))
	}
	return widened(min(0, edges*c.MinPrice), most)
}

// Part is the problem that is left once the hubs are settled, without their costs.
type Part struct {
	*Problem
	// Vertices gives the choice's number for each of the part's input vertices.
	Vertices []int32
}

// NoSolution is the error of hubs that plainly allow no solution.
type NoSolution struct{ Reason string }

func (e *NoSolution) Error() string { return "these hubs allow no solution: " + e.Reason }

// WithHubs returns the part in which just these centrals are hubs. Only an error
// of the type *NoSolution says anything about its solutions.
func (c *Choice) WithHubs(hubs []bool) (*Part, error) {
	s := &Spec{Metric: c.Metric, Terms: c.Terms}
	place := slices.Repeat([]int32{-1}, c.N)
	var vertices []int32
	for v := range int32(c.N) {
		lo, hi := 0, 0
		if int(v) < c.C && hubs[v] {
			lo, hi = int(c.Limits[v].Lo), int(c.Limits[v].Hi%Unlimited)
		} else if c.IsCandidate(v) {
			continue
		}
		if hi > 0 && lo > hi {
			return nil, &NoSolution{fmt.Sprintf("hub %s has too few ports to be opened", c.ID(v))}
		}
		place[v] = int32(len(vertices))
		vertices = append(vertices, v)
		s.Vertices = append(s.Vertices, Vertex{Min: lo, Max: hi})
		if c.IsNowhere(v) {
			s.Vertices[place[v]].Role = Nowhere
		}
		s.Labels.Names = append(s.Labels.Names, c.ID(v))
	}
	if err := c.copyFixedLinks(s, place); err != nil {
		return nil, err
	}
	c.copyCosts(s, hubs, vertices, place)
	n, err := build(s, &c.pricing)
	if errors.Is(err, ErrNoCentrals) {
		return nil, &NoSolution{"none is open"}
	} else if err != nil {
		return nil, err
	}
	if reason := n.Infeasibility(); reason != "" {
		return nil, &NoSolution{reason}
	}
	return &Part{n.Given, vertices}, nil
}

// copyFixedLinks gives a specification the fixed links among the vertices that have a place there.
func (c *Choice) copyFixedLinks(s *Spec, place []int32) error {
	for _, e := range c.Required {
		link := FixedLink{U: place[e.U], V: place[e.V], Cost: e.Cost}
		if min(link.U, link.V) < 0 {
			return &NoSolution{fmt.Sprintf("the required link %s ends at a closed candidate", c.linkName(e.U, e.V))}
		}
		_, link.HasCost = c.overridden(e.U, e.V)
		s.Required = append(s.Required, link)
	}
	for _, e := range c.Forbidden {
		if min(place[e.U], place[e.V]) >= 0 {
			s.Forbidden = append(s.Forbidden, FixedLink{U: place[e.U], V: place[e.V]})
		}
	}
	return nil
}

// copyCosts gives a specification the costs among some vertices, each of which has a place there.
func (c *Choice) copyCosts(s *Spec, hubs []bool, vertices, place []int32) {
	switch {
	case c.Points != nil:
		s.Points = make([]geometry.Point, len(vertices))
		for k, v := range vertices {
			s.Points[k] = c.Points[v]
		}
	case c.Matrix != nil:
		s.Pair = func(u, v int) float64 { return min(c.Cost(vertices[u], vertices[v]), MaxMagnitude) }
	default:
		for e := range c.sparseEdges(hubs) {
			if place[e.U] >= 0 && place[e.V] >= 0 {
				s.Edges = append(s.Edges, graph.Edge{U: place[e.U], V: place[e.V], Cost: e.Cost})
			}
		}
	}
}
