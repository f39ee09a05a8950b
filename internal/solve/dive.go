package solve

import (
	"errors"
	"slices"

	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/subgradient"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/run"
)

const (
	diveWorkPerCentral = 300  // about in microseconds
	leastDiveCentrals  = 100  // smaller problems get as much work as these
	largestDive        = 5000 // beyond this many centrals that work buys no dive
	diveEdgesPerVertex = 8    // or twice as many where ties leave no choice
)

// dive looks for better trees with a short search. It leaves the search's
// bound aside, so that the multipliers certify all that the run reports.
func (s stages) dive() error {
	r, p := s.run, s.run.Problem
	if r.Stopped() || p.C > largestDive {
		return nil
	}
	r.Enter(run.PhasePrune)
	limit := min(diveEdgesPerVertex*p.N, search.MaxEdgeCopies/2)
	prune, err := search.ByMultipliers(r, s.ascent)
	if err != nil {
		return err
	}
	m, err := prune.Within(r, limit, 2*limit)
	if errors.Is(err, pricing.ErrTooMany) {
		return nil
	} else if err != nil {
		return err
	}
	r.Enter(run.PhaseRepair)
	tree, errs := search.NewTree(m, search.Scouting), make([]error, m.Workers(r.Threads))
	work := diveWorkPerCentral * float64(max(p.C, leastDiveCentrals))
	parallel.Each(len(errs), func(k int) {
		worker := tree.NewWorker(subgradient.New(tree, uint64(k)))
		defer worker.Leave()
		for done := false; !done && errs[k] == nil && worker.Work() < work; {
			done, errs[k] = worker.Step(r.Context)
		}
	})
	return errors.Join(slices.DeleteFunc(errs, func(err error) bool { return !errors.Is(err, parallel.ErrPanic) })...)
}
