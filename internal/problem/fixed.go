package problem

import (
	"fmt"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
)

// FixedLink is a pair of vertices that a solution must or must not join.
type FixedLink struct {
	U, V   int32
	Cost   float64 // replaces the instance's own, if Priced
	Priced bool
	// Where is the file and line that the link came from, for errors. It may be empty.
	Where string
}

func (l FixedLink) errorf(labels *Labels, kind, complaint string) error {
	err := fmt.Errorf("the %s link %s–%s %s", kind, labels.ID(int(l.U)), labels.ID(int(l.V)), complaint)
	if l.Where == "" {
		return err
	}
	return &PlacedError{l.Where, err}
}

// PlacedError is an error that already names its file and line.
type PlacedError struct {
	Where string
	Cause error
}

func (e *PlacedError) Error() string { return e.Where + ": " + e.Cause.Error() }
func (e *PlacedError) Unwrap() error { return e.Cause }

type pair struct{ u, v int32 }

func pairOf(u, v int32) pair { return pair{min(u, v), max(u, v)} }

// fixedLinks holds what the input says of single pairs, on top of any way of
// storing the costs.
type fixedLinks struct {
	// Required lists the edges that every solution has, at their costs. It may
	// hold one between two terminals, which leaves no solution.
	Required []graph.Edge
	// Forbidden lists the pairs that no solution joins. Their costs are +Inf.
	Forbidden []graph.Edge

	required map[pair]bool
	override map[pair]float64 // of forbidden and of priced links
	touched  []bool           // by vertex: it has an override; nil if none has
}

// IsRequired reports whether every solution joins u and v.
func (f *fixedLinks) IsRequired(u, v int32) bool {
	return len(f.Required) > 0 && f.required[pairOf(u, v)]
}

// IsForbidden reports whether the input forbids joining u and v.
func (f *fixedLinks) IsForbidden(u, v int32) bool {
	cost, found := f.overridden(u, v)
	return found && math.IsInf(cost, 1)
}

func (f *fixedLinks) overridden(u, v int32) (cost float64, found bool) {
	if f.touched != nil && f.touched[u] && f.touched[v] {
		cost, found = f.override[pairOf(u, v)]
	}
	return cost, found
}

func (p *Problem) setOverride(at pair, cost float64) {
	if p.touched == nil {
		p.touched, p.override = make([]bool, p.N), map[pair]float64{}
	}
	p.touched[at.u], p.touched[at.v], p.override[at] = true, true, cost
}

func (p *Problem) internalPair(s *Spec, link FixedLink, kind string) (pair, error) {
	if min(link.U, link.V) < 0 || int(max(link.U, link.V)) >= p.N {
		return pair{}, fmt.Errorf("%s link %d-%d: the vertices run from 0 to %d", kind, link.U, link.V, p.N-1)
	}
	if link.U == link.V {
		return pair{}, link.errorf(&s.Labels, kind, "joins a vertex to itself")
	}
	if err := CheckNumber(link.Cost); link.Priced && err != nil {
		return pair{}, link.errorf(&s.Labels, kind, "has a bad cost: "+err.Error())
	}
	return pairOf(p.Internal[link.U], p.Internal[link.V]), nil
}

// takeFixed records the links, each once. Those without a price of their own
// get their cost from priceRequired, once the costs are stored.
func (p *Problem) takeFixed(s *Spec) error {
	p.required = make(map[pair]bool, len(s.Required))
	for _, link := range s.Required {
		at, err := p.internalPair(s, link, "required")
		if err != nil {
			return err
		}
		if earlier, priced := p.override[at]; priced && link.Priced && earlier != link.Cost {
			return link.errorf(&s.Labels, "required", fmt.Sprintf("has two costs, %v and %v", earlier, link.Cost))
		}
		if link.Priced {
			p.setOverride(at, link.Cost)
		}
		if !p.required[at] {
			p.required[at], p.Required = true, append(p.Required, graph.Edge{U: at.u, V: at.v})
		}
	}
	for _, link := range s.Forbidden {
		at, err := p.internalPair(s, link, "forbidden")
		if err != nil {
			return err
		}
		if p.required[at] {
			return link.errorf(&s.Labels, "forbidden", "is also required")
		}
		if !p.IsForbidden(at.u, at.v) {
			p.setOverride(at, math.Inf(1))
			p.Forbidden = append(p.Forbidden, graph.Edge{U: at.u, V: at.v, Cost: math.Inf(1)})
		}
	}
	return nil
}

func (p *Problem) priceRequired(s *Spec) error {
	for _, link := range s.Required {
		at := pairOf(p.Internal[link.U], p.Internal[link.V])
		if int(at.u) < p.C && math.IsInf(p.Cost(at.u, at.v), 1) {
			return link.errorf(&s.Labels, "required", "is not in the instance, so it needs a cost of its own")
		}
	}
	for k, e := range p.Required {
		p.Required[k].Cost = p.Cost(e.U, e.V)
	}
	return nil
}

// overrides returns the forbidden and the priced links that have a central at an end.
func (p *Problem) overrides() (edges []graph.Edge) {
	for _, list := range [2][]graph.Edge{p.Required, p.Forbidden} {
		for _, e := range list {
			if cost, found := p.overridden(e.U, e.V); found && int(e.U) < p.C {
				edges = append(edges, graph.Edge{U: e.U, V: e.V, Cost: cost})
			}
		}
	}
	return edges
}

// statedLinks returns the links in the input's numbering.
func (p *Problem) statedLinks(edges []graph.Edge) (links []FixedLink) {
	for _, e := range edges {
		at := pairOf(p.Input[e.U], p.Input[e.V])
		link := FixedLink{U: at.u, V: at.v}
		if cost, found := p.overridden(e.U, e.V); found && !math.IsInf(cost, 1) {
			link.Cost, link.Priced = cost, true
		}
		links = append(links, link)
	}
	return links
}
