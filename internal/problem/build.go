package problem

import (
	"fmt"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// New checks a specification and builds its problem. It keeps no reference to
// the specification's points, edges or degrees.
func New(s *Spec) (*Problem, error) { return build(s, [2]Tariff{}) }

// build is New. A part of another problem takes over its tariffs, so that its prices are the same to the last digit.
func build(s *Spec, tariffs [2]Tariff) (*Problem, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	p := &Problem{
		N: len(s.MinDegree), Metric: s.Metric, Name: s.Name, Format: s.Format,
		Labels: s.Labels, Display: s.Display, Notices: slices.Clone(s.Notices), Reading: s.Reading, tariffs: tariffs,
	}
	p.number(s)
	if p.C == 0 {
		return nil, ErrNoCentrals
	}
	if err := p.takeTerms(s); err != nil {
		return nil, err
	}
	p.takeDegrees(s)
	if err := p.takeFixed(s); err != nil {
		return nil, err
	}
	switch {
	case s.Points != nil:
		p.takePoints(s.Points)
	case s.Pair != nil:
		if err := p.takePairs(s.Pair); err != nil {
			return nil, err
		}
	default:
		p.takeEdges(s.Edges)
	}
	p.applyOverrides()
	if p.Points == nil {
		p.measureCosts()
	}
	if err := p.priceRequired(s); err != nil {
		return nil, err
	}
	return p.applyTerms()
}

// applyOverrides brings the forbidden and the priced links into the stored costs.
func (p *Problem) applyOverrides() {
	overrides := p.overrides()
	if p.Sparse != nil && len(overrides) > 0 {
		g := graph.NewGraph(p.N, p.C, p.Sparse.Edges, overrides)
		g.SetCosts(overrides)
		p.store(g)
		if p.Sparse != nil {
			p.Sparse = g.Filter(func(id int) bool { return !math.IsInf(g.Edges[id].Cost, 1) })
		}
	}
	finder := numeric.NewUnitFinder()
	finder.Add(1)
	for _, e := range overrides {
		if p.Matrix != nil {
			p.setEntry(e)
		}
		if math.IsInf(e.Cost, 1) {
			p.forbiddenPairs++
		} else if p.Points != nil {
			p.MinCost, p.MaxCost = min(p.MinCost, e.Cost), max(p.MaxCost, e.Cost)
			finder.Add(e.Cost)
		}
	}
	if p.Points != nil && p.Metric.Whole() {
		p.Unit = finder.Unit(max(-p.MinCost, p.MaxCost))
	}
}

// number puts the centrals first, and points in spatial order.
func (p *Problem) number(s *Spec) {
	p.Input = make([]int32, 0, p.N)
	for v, degree := range s.MinDegree {
		if degree > 0 {
			p.Input = append(p.Input, int32(v))
		}
	}
	p.C = len(p.Input)
	for v, degree := range s.MinDegree {
		if degree == 0 {
			p.Input = append(p.Input, int32(v))
		}
	}
	if s.Points != nil {
		p.Embedded = geometry.Order(s.Points, s.Metric, p.Input, p.C)
	}
	p.Internal = make([]int32, p.N)
	for v, input := range p.Input {
		p.Internal[input] = int32(v)
	}

}

func (p *Problem) takePoints(points []geometry.Point) {
	p.Points = p.Embedded
	if p.Metric.OnGlobe() {
		p.Points = make([]geometry.Point, p.N)
		for v, input := range p.Input {
			p.Points[v] = points[input]
		}
		p.MaxCost = geometry.LongestOnGlobe
	} else {
		box := geometry.BoxOf(p.Points)
		p.MaxCost = p.Metric.Cost(box.Lo, box.Hi)
	}
	if p.Metric.Whole() {
		p.warnIfFlattened()
	}
}

// warnIfFlattened samples pairs of distinct points from all over the instance.
func (p *Problem) warnIfFlattened() {
	const samples = 1000
	flat, distinct := 0, 0
	for k := range int64(samples) {
		a, b := p.Points[k*7919%int64(p.N)], p.Points[(k*k*104729+k/2+1)%int64(p.N)]
		if a != b {
			distinct++
			if p.Metric.Cost(a, b) <= 1 {
				flat++
			}
		}
	}
	if 2*flat > distinct {
		p.Notices = append(p.Notices,
			"rounding flattens most distances to 0 or 1: scale the coordinates up, or use EDGE_WEIGHT_TYPE: EXACT_2D")
	}
}

func (p *Problem) takePairs(pair func(u, v int) float64) error {
	if p.N*p.C > MaxCosts {
		return fmt.Errorf("a matrix of %d hubs and %d vertices is beyond the limit of %d costs", p.C, p.N, MaxCosts)
	}
	p.Matrix = make([]float64, p.N*p.C)
	for v := range p.N {
		for i := range min(v, p.C) {
			a, b := int(p.Input[i]), int(p.Input[v])
			cost := pair(min(a, b), max(a, b))
			if err := CheckNumber(cost); err != nil {
				return fmt.Errorf("edge %s-%s: %w", p.Labels.ID(a), p.Labels.ID(b), err)
			}
			p.setEntry(graph.Edge{U: int32(i), V: int32(v), Cost: cost})
		}
	}
	return nil
}

func (p *Problem) setEntry(e graph.Edge) {
	p.Matrix[int(e.V)*p.C+int(e.U)] = e.Cost
	if int(e.V) < p.C {
		p.Matrix[int(e.U)*p.C+int(e.V)] = e.Cost
	}
}

func (p *Problem) takeEdges(edges []graph.Edge) {
	usable, loops := make([]graph.Edge, 0, len(edges)), 0
	for _, e := range edges {
		u, v := p.Internal[e.U], p.Internal[e.V]
		if u == v {
			loops++
		} else if int(min(u, v)) < p.C {
			usable = append(usable, graph.Edge{U: min(u, v), V: max(u, v), Cost: e.Cost})
		}
	}
	g := graph.NewGraph(p.N, p.C, usable)
	if loops > 0 {
		p.Notices = append(p.Notices, "dropped "+Count(loops, "self-loop"))
	}
	if extra := len(usable) - len(g.Edges); extra > 0 {
		p.Notices = append(p.Notices, "dropped "+Count(extra, "parallel edge")+", keeping the cheapest of each pair")
	}
	p.store(g)
}

// store keeps the graph, as a matrix if it lacks no edge.
func (p *Problem) store(g *graph.Graph) {
	p.Sparse = nil
	if int64(len(g.Edges)) < p.EdgeCount() {
		p.Sparse = g
		return
	}
	p.Matrix = make([]float64, p.N*p.C)
	for _, e := range g.Edges {
		p.setEntry(e)
	}
}

func (p *Problem) measureCosts() {
	if p.EdgeCount() == 0 {
		return
	}
	p.MinCost, p.MaxCost = math.Inf(1), math.Inf(-1)
	finder := numeric.NewUnitFinder()
	for e := range p.Edges() {
		if e.Cost < p.MinCost {
			p.MinCost = e.Cost
		}
		if e.Cost > p.MaxCost {
			p.MaxCost = e.Cost
		}
		finder.Add(e.Cost)
	}
	p.Unit = finder.Unit(max(-p.MinCost, p.MaxCost))
}

// farFromZero is how many times their spread costs must lie from zero to be
// recentred. Nearer ones cost a sum at most three digits.
const farFromZero = 1000

// Recentred returns p, or a copy with a constant taken off every cost when
// the costs lie far from zero and close together. All trees have N-1 edges,
// so their order is the same, and the copy's sums lose no digits.
func (p *Problem) Recentred() *Problem {
	if p.Points != nil || p.Choosing() || math.Abs(p.MinCost) <= farFromZero*(p.MaxCost-p.MinCost) {
		return p
	}
	shift := func(cost float64) float64 { return p.Unit.Snap(cost - p.MinCost) }
	q := *p
	q.MinCost, q.MaxCost, q.Offset = 0, shift(p.MaxCost), p.MinCost*float64(p.N-1)
	q.Required = slices.Clone(p.Required)
	for k, e := range p.Required {
		q.Required[k].Cost = shift(e.Cost)
	}
	if p.Sparse != nil {
		q.Sparse = graph.Indexed(p.N, p.C, slices.Clone(p.Sparse.Edges))
		for id, e := range p.Sparse.Edges {
			q.Sparse.Edges[id].Cost = shift(e.Cost)
		}
		return &q
	}
	q.Matrix = slices.Clone(p.Matrix)
	for e := range p.Edges() {
		q.setEntry(graph.Edge{U: e.U, V: e.V, Cost: shift(e.Cost)})
	}
	return &q
}

// Restricted returns the problem on a subset of its edges that holds the required ones.
func (p *Problem) Restricted(g *graph.Graph) *Problem {
	q := *p
	q.Sparse, q.Matrix, q.Points, q.Embedded, q.Notices = g, nil, nil, nil, nil
	if p.Points != nil {
		q.Display = p.Spec().Points
	}
	q.own, q.Terms, q.tariffs = nil, Terms{HubCost: p.HubCost}, [2]Tariff{Plain, Plain}
	q.measureCosts()
	q.TotalUnit = q.Unit.With(max(-q.MinCost, q.MaxCost), q.HubCost...)
	return &q
}

// Count writes a number with its noun, as in "1 edge" and "2 edges".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
