package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Role says what a vertex is in every solution, or may become.
type Role uint8

// The roles. Junctions and twins are invented where streets are laid. No flag, limit or count applies to them, and they come last in the input.
const (
	Given     Role = iota // a hub if it has a minimum degree, and else a site
	Optional              // a site unless it is opened
	Candidate             // left out unless it is opened
	Source                // a given hub that is supplied already, and so needs no link to the others
	Junction              // a point of the streets, which is free to use
	Twin                  // the candidate that stands for the hub of an optional site beside streets
	Nowhere               // the hub of the sites that are left out, which New adds
)

// UnsetDegree marks, while a file is read, a central whose minimum degree it does not give.
const UnsetDegree = -1

// Vertex is all that is known of one beside its links. The zero value is a site.
type Vertex struct {
	Role Role
	// MayBeUnserved says that as a site it may be left out, at its UnservedCost.
	MayBeUnserved bool
	// Site is the input's number of a twin's site.
	Site int32
	// Min and Max are its degrees as a hub, as they were stated. Zero means none.
	Min, Max              int
	HubCost, UnservedCost float64
	// Limits are the degrees that a search keeps it to as a hub, supply links included. New derives them.
	Limits
}

// WithMinima returns hubs that have these minimum degrees, and sites for the zeros.
func WithMinima(minima []int) []Vertex {
	vertices := make([]Vertex, len(minima))
	for v, degree := range minima {
		vertices[v].Min = degree
	}
	return vertices
}

// IsCentral reports whether it is a hub, or may become one.
func (v *Vertex) IsCentral() bool { return v.Min != 0 || v.MustBeHub() }

// MustBeHub reports whether it is one in every solution.
func (v *Vertex) MustBeHub() bool {
	return v.Role == Source || v.Role == Nowhere || v.Role == Given && v.Min != 0
}

// MayBeSite reports whether it may hang on a hub.
func (v *Vertex) MayBeSite() bool { return v.Role == Optional || !v.IsCentral() }

// MayBeAbsent reports whether it is left out unless it is opened.
func (v *Vertex) MayBeAbsent() bool { return v.Role == Candidate || v.IsInvented() }

// MayBeHub reports whether it must be one, or has the ports to be opened.
func (v *Vertex) MayBeHub() bool { return v.IsCentral() && v.Lo <= v.Hi }

// IsInvented reports whether it is no place of the user's.
func (v *Vertex) IsInvented() bool { return v.Role == Junction || v.Role == Twin }

// IsOpen reports whether a search decides if it is a hub.
func (v *Vertex) IsOpen() bool { return v.IsCentral() && !v.MustBeHub() }

// check says why a specification cannot have the vertex, if it cannot.
func (v *Vertex) check() error {
	switch {
	case v.Min < 0 || v.Min > MaxDegree:
		return fmt.Errorf("minimum degree %d is not between 0 and %d", v.Min, MaxDegree)
	case v.Role == Junction && (v.Min != 1 || v.Max != 0 || v.HubCost != 0):
		return errors.New("a junction must be a candidate without a hub cost, and without limits")
	case v.MayBeUnserved && !v.MayBeSite():
		return errors.New("only a site can be left out at a cost")
	case v.MayBeUnserved && CheckTerm("", v.UnservedCost, false) != nil:
		return CheckTerm("the cost of leaving it out", v.UnservedCost, false)
	}
	return CheckLimits(v.Min, v.Max)
}

// CheckLimits says why a vertex cannot have these degrees, if it cannot. A
// maximum of 0 means none.
func CheckLimits(minimum, maximum int) error {
	switch {
	case maximum < 0 || maximum > MaxDegree:
		return fmt.Errorf("maximum degree %d is not between 0 and %d", maximum, MaxDegree)
	case maximum > 0 && minimum > maximum:
		return fmt.Errorf("its minimum degree %d is above its maximum %d", minimum, maximum)
	}
	return nil
}

// takeVertices keeps the vertices in their new order. What a site says of itself as a hub is dropped.
func (n *Network) takeVertices(s *Spec) error {
	n.Vertices = make([]Vertex, n.N)
	for i, input := range n.Input[:n.C] {
		n.Vertices[i] = s.Vertices[input]
		if err := CheckTerm("a hub cost", n.Vertices[i].HubCost, false); err != nil {
			return CheckTerm("the hub cost of "+n.ID(int32(i)), n.Vertices[i].HubCost, false)
		}
		n.DearestHub = math.Max(n.DearestHub, n.Vertices[i].HubCost)
		n.hasMaxima = n.hasMaxima || n.Vertices[i].Max > 0
		if n.Vertices[i].Role == Nowhere {
			n.nowhere = int32(i) + 1
		}
	}
	for v := n.C; v < n.N; v++ {
		if site := &s.Vertices[n.Input[v]]; site.MayBeUnserved {
			n.Vertices[v] = Vertex{MayBeUnserved: true, UnservedCost: site.UnservedCost}
		}
	}
	if !slices.ContainsFunc(n.Vertices, func(v Vertex) bool { return !v.MayBeAbsent() }) {
		return errors.New("every vertex is a candidate, so there is nothing to connect")
	}
	return n.takeTwins()
}

// CountOf returns how many centrals have a role.
func (t *Table) CountOf(role Role) (count int) {
	for i := range t.C {
		if t.Vertices[i].Role == role {
			count++
		}
	}
	return count
}

// IsGiven reports whether v must be a hub.
func (t *Table) IsGiven(v int32) bool { return t.Vertices[v].MustBeHub() }

// IsCandidate reports whether v may be left out.
func (t *Table) IsCandidate(v int32) bool { return t.Vertices[v].MayBeAbsent() }

// HubCosts returns those of the centrals that are marked, or of all for nil. It leaves out those that are zero.
func (n *Network) HubCosts(hubs []bool) (costs []float64) {
	for i := 0; i < n.C && n.DearestHub > 0; i++ {
		if cost := n.Vertices[i].HubCost; cost > 0 && (hubs == nil || hubs[i]) {
			costs = append(costs, cost)
		}
	}
	return costs
}
