package ascent

import (
	"context"

	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	crowd          = 30 // a central with so many more edges than it needs has drawn them from afar
	fewestInSample = 30 // centrals; a smaller sample says nothing
	thinning       = 4  // a sample holds one point in so many
	// A sample's climb ends at coarseRate, or after coarseRounds and as many more
	// as take coarseWork vertices in all.
	coarseRate   = 0.005
	coarseRounds = 8
	coarseWork   = 50_000
	liftedRate   = 0.025 // for going on from a sample's multipliers

	// A lopsided problem takes this share of its first bound for its total scale, and ends sooner.
	lopsidedScale    = 0.2
	lopsidedLastRate = 1e-3
)

// lopsided reports whether many terminals hang on a few centrals in the tree
// at λ = 0, while many centrals lack degree. Terminals then lie far from the
// centrals that need them, and λ must grow far beyond the local cost scale.
func lopsided(p *problem.Problem, shortfall []int32) bool {
	crowded, lacking := 0, 0
	for _, short := range shortfall {
		if short < -crowd {
			crowded -= int(short)
		}
		lacking += int(max(0, short))
	}
	return 20*crowded > p.N && 4*lacking > p.C
}

// jumpToSample climbs on a sample of the points, where that takes far fewer and
// cheaper steps, and goes on from there.
func (a *Ascent) jumpToSample(ctx context.Context) error {
	if a.p.Points == nil || a.p.C < fewestInSample*thinning {
		return nil
	}
	sample, err := thin(a.p)
	if err != nil || sample.Infeasibility() != "" || sample.N == sample.C {
		return err
	}
	coarse, err := Start(ctx, sample, pricing.New(sample, a.pricer.Threads()), a.random.Uint64())
	for err == nil && coarse.rounds < coarseRounds+coarseWork/sample.N && coarse.rate > coarseRate {
		err = coarse.Round(ctx, nil)
	}
	if err != nil {
		return err
	}
	lambda, err := a.pricer.Lift(ctx, sample, coarse.Best, coarse.Tree)
	if err != nil {
		return err
	}
	return a.jump(ctx, lambda, liftedRate, nil)
}

// thin takes evenly spaced centrals and terminals in spatial order, which keeps
// their densities, and as many terminals as keep the share of spare degree.
func thin(p *problem.Problem) (*problem.Problem, error) {
	spec := &problem.Spec{Metric: p.Metric}
	terminals := 2 + p.Spare/thinning
	for i := thinning / 2; i < p.C; i += thinning {
		spec.Points, spec.MinDegree = append(spec.Points, p.Points[i]), append(spec.MinDegree, int(p.MinDegree[i]))
		terminals += int(p.MinDegree[i]) - 2
	}
	terminals = min(terminals, p.N-p.C)
	for k := range terminals {
		spec.Points = append(spec.Points, p.Points[p.C+(2*k+1)*(p.N-p.C)/(2*terminals)])
		spec.MinDegree = append(spec.MinDegree, 0)
	}
	return problem.New(spec)
}
