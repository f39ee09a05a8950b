package problem

import (
	"errors"
	"fmt"
	"math"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
)

// Limits on what an instance may hold.
const (
	MaxVertices  = 20_000_000
	MaxCosts     = 250_000_000 // entries of a matrix
	MaxEdges     = 100_000_000 // lines of an edge list
	MaxMagnitude = 1e30        // of a cost or a coordinate
	MaxDegree    = 1_000_000_000
)

// ErrNoCentrals reports an instance whose vertices are all terminals.
var ErrNoCentrals = errors.New("no vertex is a hub")

// Spec is an instance as its source states it, in the source's vertex order.
// Costs come from Points if set, else from Pair if set, else from Edges.
type Spec struct {
	Name                string
	Format              string
	Labels              Labels
	Vertices            []Vertex
	Required, Forbidden []FixedLink
	Terms
	Points  []geometry.Point
	Metric  geometry.Metric
	Pair    func(u, v int) float64 // called with u < v
	Edges   []graph.Edge
	Display []geometry.Point // for drawing only, unless links are Straight
	// Straight gives each site a link to each central but the junctions, at the distance of their positions in Display.
	// Those take the place of any such links among the Edges.
	Straight bool
	Notices  []message.Message
	Reading  Reading
}

// Picked returns the values at some positions, or nil if there are no values.
func Picked[T any](values []T, positions []int) (picked []T) {
	for _, at := range positions[:min(len(values), len(positions))] {
		picked = append(picked, values[at])
	}
	return picked
}

// Notef records something that the user should hear about once.
func (s *Spec) Notef(format string, args ...any) {
	s.Notices = append(s.Notices, message.New(format, args...))
}

// CheckNumber says why x cannot be a cost or a coordinate, if it cannot.
func CheckNumber(x float64) error {
	if math.Abs(x) <= MaxMagnitude {
		return nil
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return fmt.Errorf("%v is not a finite number", x)
	}
	return fmt.Errorf("%g is beyond the limit of ±%g", x, MaxMagnitude)
}

// CheckPoint says why p cannot be a position under the metric, if it cannot.
func CheckPoint(m geometry.Metric, p geometry.Point) error {
	if err := errors.Join(CheckNumber(p.X), CheckNumber(p.Y), CheckNumber(p.Z)); err != nil {
		return err
	}
	if m == geometry.GreatCircle && math.Abs(p.X) > 90 {
		return fmt.Errorf("latitude %v is not between -90 and 90", p.X)
	}
	if m == geometry.GreatCircle && math.Abs(p.Y) > 360 {
		return fmt.Errorf("longitude %v is not between -360 and 360", p.Y)
	}
	return nil
}

func (s *Spec) validate() error {
	n := len(s.Vertices)
	if n > MaxVertices {
		return fmt.Errorf("%d vertices are beyond the limit of %d", n, MaxVertices)
	}
	for v := range s.Vertices {
		if err := s.Vertices[v].check(); err != nil {
			return fmt.Errorf("vertex %s: %w", s.Labels.ID(v), err)
		}
	}
	if s.Points != nil && len(s.Points) != n {
		return fmt.Errorf("%d points, but %d minimum degrees", len(s.Points), n)
	}
	for v, point := range s.Points {
		if err := CheckPoint(s.Metric, point); err != nil {
			return fmt.Errorf("vertex %s: %w", s.Labels.ID(v), err)
		}
	}
	for _, e := range s.Edges {
		if min(e.U, e.V) < 0 || int(max(e.U, e.V)) >= n {
			return fmt.Errorf("edge %d-%d: vertices run from 0 to %d", e.U, e.V, n-1)
		}
		if err := CheckNumber(e.Cost); err != nil {
			return fmt.Errorf("edge %s-%s: %w", s.Labels.ID(int(e.U)), s.Labels.ID(int(e.V)), err)
		}
	}
	return nil
}
