package generate

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Limits is what a real network adds to an instance.
type Limits struct {
	MaxDegree           int // of every central, or its minimum if that is larger
	Required, Forbidden int // links
	Seed                uint64
}

// Apply adds the limits. Fixed links are drawn from among the short ones, since
// others would not matter. No vertex gets two, so they seldom leave no solution.
func (l Limits) Apply(spec *problem.Spec) error {
	if l.MaxDegree > 0 {
		for v, vertex := range spec.Vertices {
			spec.Vertices[v].Max = min(1, vertex.Min) * max(vertex.Min, l.MaxDegree)
		}
	}
	if l.Required+l.Forbidden == 0 {
		return nil
	}
	p, err := problem.NewGiven(spec)
	if err != nil {
		return err
	}
	g, err := pricing.New(p, 1).Candidates(context.Background(), make([]float64, p.C))
	if err != nil {
		return err
	}
	adjacency, used := graph.NewAdjacency(p.N, g.Edges), make([]bool, p.N)
	var links []problem.FixedLink
	for _, v := range rand.New(rand.NewPCG(l.Seed, 7)).Perm(p.N) {
		open := slices.DeleteFunc(slices.Clone(adjacency.At(int32(v))), func(link graph.Link) bool { return used[link.To] })
		if used[v] || len(open) == 0 {
			continue
		}
		nearest := slices.MinFunc(open, func(a, b graph.Link) int { return cmp.Compare(a.Cost, b.Cost) }).To
		used[v], used[nearest] = true, true
		links = append(links, problem.FixedLink{U: p.Input[v], V: p.Input[nearest]})
		if len(links) == l.Required+l.Forbidden {
			spec.Required, spec.Forbidden = links[:l.Required], links[l.Required:]
			return nil
		}
	}
	return fmt.Errorf("this instance has room for only %d required and forbidden links", len(links))
}
