package pipeline

import (
	"errors"
	"fmt"

	"github.com/mdfmst/mdfmst/internal/exact/formulation"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/separate"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
)

const (
	edgesPerVertex = 60         // of the first model
	maxModelEdges  = 30_000_000 // about 2 GiB for each worker
)

// ErrModelTooLarge reports that pruning leaves more edges than fit in memory.
var ErrModelTooLarge = errors.New("the pruned model is too large for memory")

// finish searches pruned models until one settles the answer. A model that is
// pruned against an aim below the best tree can only raise the bound to that
// aim, so the next one is larger.
func (r *Run) finish() error {
	for limit := edgesPerVertex*r.p.N + 1000; r.ctx.Err() == nil; limit *= 4 {
		m, err := r.prune(min(limit, maxModelEdges), maxModelEdges)
		if m == nil && err == nil {
			return ErrModelTooLarge
		} else if err != nil {
			return err
		}
		limit = max(limit, len(m.Graph.Edges))
		r.edit(func(report *Report) { report.Survivors = len(m.Graph.Edges) })
		r.enter(PhaseFinish)
		if err := r.search(m); err != nil {
			return err
		}
	}
	return nil
}

// prune returns a model of at most limit edges, lowering its aim as far as that
// takes. Where ties leave too many edges even for an aim at the bound, it
// raises the limit, and returns no model if that passes most.
func (r *Run) prune(limit, most int) (*search.Model, error) {
	r.enter(PhasePrune)
	state := r.incumbent.State()
	floor := min(state.Lower, r.incumbent.Cutoff())
	if r.p.Unit.Size() == 0 {
		floor += (r.incumbent.Cutoff() - floor) * 1e-12
	}
	for aim, shrink := r.incumbent.Cutoff(), 0.7; ; {
		g, err := r.pricer.Survivors(r.ctx, state.Multipliers, aim, limit)
		switch {
		case err == nil:
			return &search.Model{
				Problem: r.p, Incumbent: r.incumbent, Graph: g, Aim: aim, Lambda: state.Multipliers,
				Bound: state.Lagrangian, Scale: r.ascent.Scale, Seed: r.settings.Seed,
			}, nil
		case !errors.Is(err, pricing.ErrTooMany):
			return nil, err
		case aim > floor:
			aim, shrink = floor+(aim-floor)*shrink, shrink*shrink
		case limit < most:
			aim, shrink, limit = r.incumbent.Cutoff(), 0.7, min(4*limit, most)
		default:
			return nil, nil
		}
	}
}

func (r *Run) finishAsPaper() error {
	if r.ctx.Err() != nil {
		return nil
	}
	library, err := r.library()
	if err != nil {
		return err
	}
	r.enter(PhaseFinish)
	r.ran(Paper)
	extent := separate.Every
	if r.settings.FirstCutOnly {
		extent = separate.First
	}
	err = formulation.SolveAsPaper(r.ctx, r.p, r.incumbent, library, extent)
	if errors.Is(err, formulation.ErrTooLarge) {
		return fmt.Errorf("the paper's method cannot run: %w", err)
	}
	return err
}
