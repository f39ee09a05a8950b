// Package bridge converts between the public types, which number vertices as
// the input does, and the internal ones.
package bridge

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// maxMultiplier is far above any useful value, and keeps sums finite.
const maxMultiplier = 1e50

// ErrChoosing refuses an instance whose hubs are to be chosen.
var ErrChoosing = errors.New("this rests on a spanning tree of given hubs, so it cannot choose them; solve, bound and export can")

// Network returns what an instance wraps.
func Network(in *instance.Instance) (*problem.Network, error) {
	if p := (*problem.Handle)(in).Network(); p != nil {
		return p, nil
	}
	return nil, errors.New("the instance is nil or empty")
}

// Instance wraps a network.
func Instance(p *problem.Network) *instance.Instance { return (*instance.Instance)(p.Handle()) }

// EdgesIn converts edges and keeps their costs. It adds those that users do not see. Nil stays nil.
func EdgesIn(p *problem.Network, edges []instance.Edge) ([]graph.Edge, error) {
	if edges == nil {
		return nil, nil
	}
	converted := make([]graph.Edge, len(edges))
	for k, e := range edges {
		if min(e.U, e.V) < 0 || max(e.U, e.V) >= p.Listed() {
			return nil, fmt.Errorf("edge %d-%d does not fit: the vertices run from 0 to %d", e.U, e.V, p.Listed()-1)
		}
		u, v := p.Internal[e.U], p.Internal[e.V]
		converted[k] = graph.Edge{U: min(u, v), V: max(u, v), Cost: e.Cost}
	}
	return p.Actual(converted), nil
}

// EdgesOut converts edges, as users see them, and sorts them by their ends. Nil stays nil.
func EdgesOut(p *problem.Network, edges []graph.Edge) []instance.Edge {
	if edges == nil {
		return nil
	}
	edges = p.Visible(edges)
	converted := make([]instance.Edge, len(edges))
	for k, e := range edges {
		u, v := int(p.Input[e.U]), int(p.Input[e.V])
		converted[k] = instance.Edge{U: min(u, v), V: max(u, v), Cost: e.Cost}
	}
	slices.SortFunc(converted, func(a, b instance.Edge) int { return cmp.Compare(a.U*p.N+a.V, b.U*p.N+b.V) })
	return converted
}

// HubsOut lists a tree's hubs in rising order. Without a tree it returns nil.
func HubsOut(p *problem.Network, tree []graph.Edge) (hubs []int) {
	if tree == nil {
		return nil
	}
	faces := p.Faces(tree)
	for i, open := range p.Hubs(tree)[:p.C] {
		if open && p.Vertices[i].Role != problem.Junction && !p.IsNowhere(int32(i)) {
			hubs = append(hubs, int(p.Input[faces[i]]))
		}
	}
	slices.Sort(hubs)
	return hubs
}

// MultipliersIn picks the centrals' values from one for each vertex. For nil
// it returns zeros.
func MultipliersIn(p *problem.Network, multipliers []float64) ([]float64, error) {
	lambda := make([]float64, p.C)
	if multipliers == nil {
		return lambda, nil
	}
	if p.Choice != nil {
		return nil, errors.New("multipliers for the degrees go with given hubs, and these are to be chosen")
	}
	if len(multipliers) != p.Listed() {
		return nil, fmt.Errorf("%d multipliers do not fit %d vertices", len(multipliers), p.Listed())
	}
	multipliers = append(slices.Clip(multipliers), 0) // for nowhere
	for i := range lambda {
		lambda[i] = multipliers[p.Input[i]]
		least := 0.0
		if p.Stated(int32(i)).Hi != problem.Unlimited {
			least = -maxMultiplier
		}
		if !(lambda[i] >= least && lambda[i] <= maxMultiplier) {
			return nil, fmt.Errorf("the multiplier of hub %s is %v; it must lie between %g and %g", p.ID(int32(i)), lambda[i], least, maxMultiplier)
		}
	}
	return lambda, nil
}

// StartingMultipliers is MultipliersIn for a warm start, which may come from an
// instance with other limits. A multiplier for a maximum that is gone becomes zero.
func StartingMultipliers(p *problem.Network, multipliers []float64) ([]float64, error) {
	if p.Choice != nil {
		return nil, nil
	}
	if len(multipliers) == p.Listed() {
		multipliers = slices.Clone(multipliers)
		for v, i := range p.Internal[:p.Listed()] {
			multipliers[v] = p.Stated(i).Clamp(multipliers[v])
		}
	}
	return MultipliersIn(p, multipliers)
}

// MultipliersOut returns one value for each vertex, zero at terminals. Nil stays nil.
func MultipliersOut(p *problem.Network, lambda []float64) []float64 {
	if lambda == nil {
		return nil
	}
	multipliers := make([]float64, p.N)
	for i, value := range lambda {
		multipliers[p.Input[i]] = value
	}
	return multipliers[:p.Listed()]
}

// Stage converts the arguments that every stage takes. It refuses an instance
// that is plainly infeasible.
func Stage(in *instance.Instance, multipliers []float64) (*problem.Problem, []float64, error) {
	p, err := Network(in)
	if err != nil {
		return nil, nil, err
	}
	if p.Choice != nil {
		return nil, nil, ErrChoosing
	}
	if err := in.Infeasibility(); err != nil {
		return nil, nil, err
	}
	lambda, err := MultipliersIn(p, multipliers)
	return p.Given, lambda, err
}

// UnservedOut lists the sites that a tree leaves out, in rising order.
func UnservedOut(p *problem.Network, tree []graph.Edge) (sites []int) {
	for _, e := range p.Unserved(tree) {
		sites = append(sites, int(p.Input[e.V]))
	}
	slices.Sort(sites)
	return sites
}
