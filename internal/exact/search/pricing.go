package search

import (
	"context"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// Pricing is a set of multipliers, and perhaps of weighted cuts, with the cheapest tree of the whole graph under them.
type Pricing struct {
	Bound float64

	core     *Model
	solution *oracle.Solution
	pulls    *pricing.Pulls
	duals    Duals // its teeth are edges of the core
}

// NewPricing returns the pricing whose solution, on a core, gives a bound that no edge of the whole graph lowers.
// The solution must stay as it is for as long as that is used.
func NewPricing(core *Model, solution *oracle.Solution, duals Duals, pulls *pricing.Pulls, bound float64) *Pricing {
	duals.Lambda, duals.Costs = slices.Clone(duals.Lambda), nil
	// The keys of the edges beyond the core have rounding errors of their own.
	margin := 8 * numeric.Roundoff * float64(core.Graph.N+4) * pulls.Largest()
	return &Pricing{bound - margin, core, solution, pulls, duals}
}

// Report hands the bound to the incumbent, with its evidence if that is to be recorded.
func (p *Pricing) Report(record bool) {
	var evidence *proof.Record
	if record {
		evidence = p.record(p.core.Graph)
	}
	if cutoff := p.core.Incumbent.Cutoff(); p.Bound > cutoff {
		p.core.Incumbent.Exclude(cutoff, evidence)
	} else {
		p.core.Incumbent.Raise(p.Bound, evidence)
	}
}

// record starts the record of a search on a graph that has the cuts' teeth.
func (p *Pricing) record(g *graph.Graph) *proof.Record {
	step := proof.Step{Lambda: p.duals.Lambda, Cuts: slices.Clone(p.duals.Cuts)}
	for k, c := range step.Cuts {
		cut := *c.Cut
		cut.Teeth = make([]int32, len(c.Cut.Teeth))
		for at, tooth := range c.Cut.Teeth {
			cut.Teeth[at] = g.Find(p.core.Graph.Edges[tooth].U, p.core.Graph.Edges[tooth].V)
		}
		step.Cuts[k].Cut = &cut
	}
	return proof.NewRecordWithCuts(g.Edges, step, p.duals.Exponent)
}

// Survivors returns the model of the edges that a tree of cost at most aim can use, and
// of those in keep. With more than limit it returns pricing.ErrTooMany.
func (p *Pricing) Survivors(ctx context.Context, pricer *pricing.Pricer, aim float64, limit int, keep []graph.Edge) (*Model, error) {
	keep = slices.Concat(keep, p.solution.Tree())
	for _, c := range p.duals.Cuts {
		for _, tooth := range c.Cut.Teeth {
			keep = append(keep, p.core.Graph.Edges[tooth])
		}
	}
	g, err := pricer.SurvivorsUnder(ctx, p.solution, p.pulls, p.Bound, aim, limit, keep)
	if err != nil {
		return nil, err
	}
	m := p.core.On(g, aim)
	m.pricing = p
	return m, nil
}
