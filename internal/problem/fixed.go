package problem

import (
	"fmt"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
)

// FixedLink is a pair of vertices that a solution must or must not join.
type FixedLink struct {
	U, V    int32
	Cost    float64 // replaces the instance's own, if HasCost
	HasCost bool
	// Where is the file and line that the link came from, for errors. It may be nil.
	Where message.Message
}

// LinkSet returns the Ends of some links.
func LinkSet(links []FixedLink) map[[2]int32]bool {
	set := map[[2]int32]bool{}
	for _, link := range links {
		set[Ends(link.U, link.V)] = true
	}
	return set
}

func (l FixedLink) errorf(labels *Labels, kind, complaint string) error {
	err := fmt.Errorf("the %s link %s–%s %s", kind, labels.ID(int(l.U)), labels.ID(int(l.V)), complaint)
	if l.Where == nil {
		return err
	}
	return &PlacedError{message.Errorf("%s: %w", l.Where, err)}
}

// PlacedError is an error that already names its file and line.
type PlacedError struct{ error }

func (e *PlacedError) Unwrap() error { return e.error }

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
	override map[pair]float64 // of forbidden links, and of those with a cost of their own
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

func (t *Table) setOverride(at pair, cost float64) {
	if t.touched == nil {
		t.touched, t.override = make([]bool, t.N), map[pair]float64{}
	}
	t.touched[at.u], t.touched[at.v], t.override[at] = true, true, cost
}

func (t *Table) internalPair(s *Spec, link FixedLink, kind string) (pair, error) {
	if min(link.U, link.V) < 0 || int(max(link.U, link.V)) >= t.N {
		return pair{}, fmt.Errorf("%s link %d-%d: the vertices run from 0 to %d", kind, link.U, link.V, t.N-1)
	}
	if link.U == link.V {
		return pair{}, link.errorf(&s.Labels, kind, "joins a vertex to itself")
	}
	if err := CheckNumber(link.Cost); link.HasCost && err != nil {
		return pair{}, link.errorf(&s.Labels, kind, "has a bad cost: "+err.Error())
	}
	return pairOf(t.Internal[link.U], t.Internal[link.V]), nil
}

// takeFixed records the links, each once. Those without a price of their own
// get their cost from priceRequired, once the costs are stored.
func (t *Table) takeFixed(s *Spec) error {
	t.required = make(map[pair]bool, len(s.Required))
	for _, link := range s.Required {
		at, err := t.internalPair(s, link, "required")
		if err != nil {
			return err
		}
		if earlier, found := t.override[at]; found && link.HasCost && earlier != link.Cost {
			return link.errorf(&s.Labels, "required", fmt.Sprintf("has two costs, %v and %v", earlier, link.Cost))
		}
		if link.HasCost {
			t.setOverride(at, link.Cost)
		}
		if !t.required[at] {
			t.required[at] = true
			t.Required = append(t.Required, graph.Edge{U: at.u, V: at.v})
		}
	}
	for _, link := range s.Forbidden {
		at, err := t.internalPair(s, link, "forbidden")
		if err != nil {
			return err
		}
		if t.required[at] {
			return link.errorf(&s.Labels, "forbidden", "is also required")
		}
		if !t.IsForbidden(at.u, at.v) {
			t.setOverride(at, math.Inf(1))
			t.Forbidden = append(t.Forbidden, graph.Edge{U: at.u, V: at.v, Cost: math.Inf(1)})
		}
	}
	return nil
}

func (t *Table) priceRequired(s *Spec) error {
	for _, link := range s.Required {
		at := pairOf(t.Internal[link.U], t.Internal[link.V])
		if int(at.u) < t.C && math.IsInf(t.Cost(at.u, at.v), 1) {
			return link.errorf(&s.Labels, "required", "is not in the instance, so it needs a cost of its own")
		}
	}
	for k, e := range t.Required {
		t.Required[k].Cost = t.Cost(e.U, e.V)
	}
	return nil
}

// overrides returns the links with an override that have a central at an end.
func (t *Table) overrides() (edges []graph.Edge) {
	for _, list := range [2][]graph.Edge{t.Required, t.Forbidden} {
		for _, e := range list {
			if cost, found := t.overridden(e.U, e.V); found && int(e.U) < t.C {
				edges = append(edges, graph.Edge{U: e.U, V: e.V, Cost: cost})
			}
		}
	}
	return edges
}

// statedLinks returns the links in the input's numbering.
func (t *Table) statedLinks(edges []graph.Edge) (links []FixedLink) {
	for _, e := range edges {
		at := pairOf(t.Input[e.U], t.Input[e.V])
		link := FixedLink{U: at.u, V: at.v}
		if cost, found := t.overridden(e.U, e.V); found && !math.IsInf(cost, 1) {
			link.Cost, link.HasCost = cost, true
		}
		links = append(links, link)
	}
	return links
}
