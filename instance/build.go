package instance

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	gonum "gonum.org/v1/gonum/graph"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Point is a position. Leave Z zero in the plane.
type Point struct{ X, Y, Z float64 }

// Metric is a rule that turns two points into a cost. Reading a TSPLIB file
// gives access to that format's other rules.
type Metric int

// The metrics.
const (
	// Euclidean is the straight-line distance, unrounded.
	Euclidean Metric = iota
	// RoundedEuclidean rounds it to the nearest whole number, as TSPLIB's EUC_2D does.
	RoundedEuclidean
	// FlooredEuclidean rounds it down.
	FlooredEuclidean
	// GreatCircle is kilometres over the Earth, with X the longitude and Y the
	// latitude in degrees. It ignores Z.
	GreatCircle
)

// FromPoints returns the complete graph on some points, with one minimum degree
// for each. Costs are computed when needed, so memory stays linear.
func FromPoints(points []Point, metric Metric, minDegree []int) (*Instance, error) {
	metrics := []geometry.Metric{geometry.Exact, geometry.Rounded, geometry.Floor, geometry.GreatCircle}
	if metric < 0 || int(metric) >= len(metrics) {
		return nil, fmt.Errorf("unknown metric %d", metric)
	}
	spec := &problem.Spec{Vertices: problem.WithMinima(minDegree), Metric: metrics[metric], Points: make([]geometry.Point, len(points))}
	for v, point := range points {
		spec.Points[v] = geometry.Point(point)
		if metric == GreatCircle {
			spec.Points[v] = geometry.Point{X: point.Y, Y: point.X}
		}
	}
	return build(spec)
}

// FromMatrix returns the complete graph with a symmetric matrix of finite
// costs, and one minimum degree for each row. It ignores the diagonal, and
// copies what it needs.
func FromMatrix(costs [][]float64, minDegree []int) (*Instance, error) {
	if len(costs) != len(minDegree) {
		return nil, fmt.Errorf("%d rows, but %d minimum degrees", len(costs), len(minDegree))
	}
	for u, row := range costs {
		if len(row) != len(costs) {
			return nil, fmt.Errorf("row %d has %d costs, but there are %d rows", u, len(row), len(costs))
		}
		for v, cost := range row[:u] {
			if mirror := costs[v][u]; cost != mirror && !math.IsNaN(mirror) {
				return nil, fmt.Errorf("asymmetric costs are not supported: %d-%d costs %v, but %d-%d costs %v", u, v, cost, v, u, mirror)
			}
		}
	}
	return build(&problem.Spec{Vertices: problem.WithMinima(minDegree), Pair: func(u, v int) float64 { return costs[u][v] }})
}

// FromEdges returns a graph with one vertex for each minimum degree. It drops
// self-loops, and of parallel edges it keeps the cheapest.
func FromEdges(edges []Edge, minDegree []int) (*Instance, error) {
	spec := &problem.Spec{Vertices: problem.WithMinima(minDegree), Edges: make([]graph.Edge, len(edges))}
	for k, e := range edges {
		if min(e.U, e.V) < 0 || max(e.U, e.V) >= len(minDegree) {
			return nil, fmt.Errorf("edge %d-%d: the vertices run from 0 to %d", e.U, e.V, len(minDegree)-1)
		}
		spec.Edges[k] = graph.Edge{U: int32(e.U), V: int32(e.V), Cost: e.Cost}
	}
	return build(spec)
}

// FromGraph converts a gonum graph. The map gives the minimum degree of each
// central by node ID; other nodes are terminals. Vertices are numbered by
// rising node ID.
func FromGraph(g gonum.WeightedUndirected, minDegree map[int64]int) (*Instance, error) {
	if g == nil {
		return nil, problem.ErrNoCentrals
	}
	var ids []int64
	for nodes := g.Nodes(); nodes.Next(); {
		ids = append(ids, nodes.Node().ID())
	}
	slices.Sort(ids)
	for _, id := range slices.Sorted(maps.Keys(minDegree)) {
		if _, found := slices.BinarySearch(ids, id); !found {
			return nil, fmt.Errorf("hub %d is not a node of the graph", id)
		}
	}
	spec, names := &problem.Spec{Vertices: make([]problem.Vertex, len(ids))}, make([]string, len(ids))
	for u, id := range ids {
		spec.Vertices[u].Min, names[u] = minDegree[id], strconv.FormatInt(id, 10)
		for neighbours := g.From(id); neighbours.Next(); {
			other := neighbours.Node().ID()
			if v, found := slices.BinarySearch(ids, other); found && u <= v {
				spec.Edges = append(spec.Edges, graph.Edge{U: int32(u), V: int32(v), Cost: g.WeightedEdgeBetween(id, other).Weight()})
			}
		}
	}
	spec.Labels = problem.NamedLabels(names)
	return build(spec)
}
