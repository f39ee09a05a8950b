package problem

import (
	"fmt"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// New checks a specification and builds its network. It keeps no reference to
// the specification's points, edges or degrees.
func New(s *Spec) (*Network, error) { return build(s, nil) }

func build(s *Spec, inherited *tariffs) (*Network, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	stated := s
	s, err := s.withNowhere()
	if err != nil {
		return nil, err
	}
	s, supplies := s.withSupplies(s != stated)
	n := &Network{
		Table: Table{N: len(s.Vertices), supplies: supplies, Metric: s.Metric, Labels: s.Labels},
		Name:  s.Name, Format: s.Format, Display: s.Display, Notices: slices.Clone(s.Notices), Reading: s.Reading, straight: s.Straight,
	}
	if s.Points == nil {
		n.statedPoints = slices.Clone(stated.Points)
	}
	n.number(s)
	if n.C == 0 {
		return nil, ErrNoCentrals
	}
	if err := n.takeTerms(s); err != nil {
		return nil, err
	}
	if err := n.takeVertices(s); err != nil {
		return nil, err
	}
	if err := n.takeFixed(s); err != nil {
		return nil, err
	}
	n.deriveLimits()
	switch {
	case s.Points != nil:
		n.takePoints(s.Points)
	case s.Pair != nil:
		if err := n.takePairs(s.Pair); err != nil {
			return nil, err
		}
	case s.Straight:
		edges, err := n.takeStraight(s)
		if err != nil {
			return nil, err
		}
		n.takeEdges(edges)
	default:
		n.takeEdges(s.Edges)
	}
	n.applyOverrides()
	if n.Points == nil {
		n.measureCosts()
	}
	if err := n.priceRequired(s); err != nil {
		return nil, err
	}
	if err := n.applyTerms(inherited); err != nil {
		return nil, err
	}
	return n, nil
}

// applyOverrides brings the forbidden links, and those with a cost of their own, into the stored costs.
func (t *Table) applyOverrides() {
	overrides := t.overrides()
	if t.Sparse != nil && len(overrides) > 0 {
		g := graph.NewGraph(t.N, t.C, t.Sparse.Edges, overrides)
		g.SetCosts(overrides)
		t.store(g)
		if t.Sparse != nil {
			t.Sparse = g.Filter(func(id int) bool { return !math.IsInf(g.Edges[id].Cost, 1) })
		}
	}
	finder := numeric.NewUnitFinder()
	finder.Add(1)
	for _, e := range overrides {
		if t.Matrix != nil {
			t.setEntry(e)
		}
		if math.IsInf(e.Cost, 1) {
			t.forbiddenPairs++
		} else if t.Points != nil {
			t.MinCost, t.MaxCost = min(t.MinCost, e.Cost), max(t.MaxCost, e.Cost)
			finder.Add(e.Cost)
		}
	}
	if t.Points != nil && t.Metric.Whole() {
		t.Unit = finder.Unit(max(-t.MinCost, t.MaxCost))
	}
}

// number puts the centrals first, and points and the vertices of streets in spatial order.
func (t *Table) number(s *Spec) {
	t.Input = make([]int32, 0, t.N)
	var places []geometry.Point
	for v := range s.Vertices {
		if s.Vertices[v].IsCentral() {
			t.Input = append(t.Input, int32(v))
		}
		if s.Vertices[v].Role == Junction && len(s.Display) == t.N {
			places = s.Display
		}
	}
	t.C = len(t.Input)
	for v := range s.Vertices {
		if !s.Vertices[v].IsCentral() {
			t.Input = append(t.Input, int32(v))
		}
	}
	if s.Points != nil {
		places = s.Points
	}
	if places != nil {
		t.Embedded = geometry.Order(places, s.Metric, t.Input, t.C)
	}
	t.Internal = make([]int32, t.N)
	for v, input := range t.Input {
		t.Internal[input] = int32(v)
	}
}

func (n *Network) takePoints(points []geometry.Point) {
	n.Points = n.Embedded
	if n.Metric.OnGlobe() {
		n.Points = make([]geometry.Point, n.N)
		for v, input := range n.Input {
			n.Points[v] = points[input]
		}
	}
	n.MaxCost = longestAmong(n.Points, n.Metric)
	if n.Metric.Whole() {
		n.warnIfFlattened()
	}
}

// warnIfFlattened samples pairs of distinct points from all over the instance.
func (n *Network) warnIfFlattened() {
	const samples = 1000
	flat, distinct := 0, 0
	for k := range int64(samples) {
		a, b := n.Points[k*7919%int64(n.N)], n.Points[(k*k*104729+k/2+1)%int64(n.N)]
		if a != b {
			distinct++
			if n.Metric.Cost(a, b) <= 1 {
				flat++
			}
		}
	}
	if 2*flat > distinct {
		n.Notices = append(n.Notices,
			message.New("rounding flattens most distances to 0 or 1: scale the coordinates up, or use EDGE_WEIGHT_TYPE: EXACT_2D"))
	}
}

func (t *Table) takePairs(pair func(u, v int) float64) error {
	if t.N*t.C > MaxCosts {
		return fmt.Errorf("a matrix of %d hubs and %d vertices is beyond the limit of %d costs", t.C, t.N, MaxCosts)
	}
	t.Matrix = make([]float64, t.N*t.C)
	for v := range t.N {
		for i := range min(v, t.C) {
			a, b := int(t.Input[i]), int(t.Input[v])
			cost := pair(min(a, b), max(a, b))
			if err := CheckNumber(cost); err != nil {
				return fmt.Errorf("edge %s-%s: %w", t.Labels.ID(a), t.Labels.ID(b), err)
			}
			t.setEntry(graph.Edge{U: int32(i), V: int32(v), Cost: cost})
		}
	}
	return nil
}

func (t *Table) setEntry(e graph.Edge) {
	t.Matrix[int(e.V)*t.C+int(e.U)] = e.Cost
	if int(e.V) < t.C {
		t.Matrix[int(e.U)*t.C+int(e.V)] = e.Cost
	}
}

func (n *Network) takeEdges(edges []graph.Edge) {
	usable, loops := make([]graph.Edge, 0, len(edges)), 0
	for _, e := range edges {
		u, v := n.Internal[e.U], n.Internal[e.V]
		if u == v {
			loops++
		} else if int(min(u, v)) < n.C {
			usable = append(usable, graph.Edge{U: min(u, v), V: max(u, v), Cost: e.Cost})
		}
	}
	g := graph.NewGraph(n.N, n.C, usable)
	if loops > 0 {
		n.Notices = append(n.Notices, message.New("dropped %s", Count(loops, "self-loop")))
	}
	if extra := len(usable) - len(g.Edges); extra > 0 {
		n.Notices = append(n.Notices, message.New("dropped %s, keeping the cheapest of each pair", Count(extra, "parallel edge")))
	}
	n.store(g)
}

// store keeps the graph, as a matrix if it lacks no edge.
func (t *Table) store(g *graph.Graph) {
	t.Sparse = nil
	if t.Straight != nil || t.nowhere != 0 || int64(len(g.Edges)) < t.EdgeCount() {
		t.Sparse = g
		return
	}
	t.Matrix = make([]float64, t.N*t.C)
	for _, e := range g.Edges {
		t.setEntry(e)
	}
}

// measureCosts looks at straight links that are not listed only while they may have a unit.
func (t *Table) measureCosts() {
	if t.EdgeCount() == 0 {
		return
	}
	t.MinCost, t.MaxCost = math.Inf(1), math.Inf(-1)
	finder := numeric.NewUnitFinder()
	take := func(e graph.Edge) {
		if e.Cost < t.MinCost {
			t.MinCost = e.Cost
		}
		if e.Cost > t.MaxCost {
			t.MaxCost = e.Cost
		}
		finder.Add(e.Cost)
	}
	if t.Straight != nil {
		for _, e := range t.Sparse.Edges {
			take(e)
		}
	}
	for e := range t.Edges() {
		take(e)
		if t.Straight != nil && finder.Unit(t.MaxCost).Size() == 0 {
			t.MinCost, t.MaxCost = min(t.MinCost, 0), max(t.MaxCost, longestAmong(t.Straight.Places, t.Metric))
			break
		}
	}
	t.Unit = finder.Unit(max(-t.MinCost, t.MaxCost))
}

// longestAmong returns no less than the cost between any two of some points.
func longestAmong(points []geometry.Point, metric geometry.Metric) float64 {
	if metric.OnGlobe() {
		return geometry.LongestOnGlobe
	}
	box := geometry.BoxOf(points)
	return metric.Cost(box.Lo, box.Hi)
}

// Count writes a number with its noun, as in "1 edge" and "2 edges".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
