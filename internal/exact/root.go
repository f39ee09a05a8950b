package exact

import (
	"errors"
	"math"

	"github.com/mdfmst/mdfmst/internal/exact/cutplane"
	"github.com/mdfmst/mdfmst/internal/exact/highs"
	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/simplex"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/run"
)

// opening is how the searches of a run begin.
type opening struct {
	prune search.Pruner
	root  *cutplane.Root // nil if the multipliers alone prune
}

func (o opening) warm(m *search.Model) search.Start {
	if o.root == nil {
		return nil
	}
	return o.root.Start(m)
}

// openRoot closes most of the gap on a core, unless the multipliers already leave a small model.
// Pruning goes by the absolute gap, which grows with the instance, so the model would grow faster than n².
func (f *Driver) openRoot(a *ascent.Ascent) (opening, error) {
	r := f.run
	r.Enter(run.PhasePrune)
	plain, err := search.ByMultipliers(r, a)
	if err != nil {
		return opening{}, err
	}
	isSmall := func(prune search.Pruner) bool {
		_, err := prune(r.Incumbent.Cutoff(), f.small)
		return err == nil
	}
	state := r.Incumbent.State()
	if state.Tree == nil || isSmall(plain) {
		return opening{prune: plain}, nil
	}
	core, err := a.Pricer.Candidates(r.Context, state.Multipliers, state.Tree)
	if err != nil {
		return opening{}, err
	}
	program, err := f.program()
	if err != nil {
		return opening{}, err
	}
	defer program.Close()
	r.Enter(run.PhaseFinish)
	r.NoteModel(len(core.Edges))
	model := search.NewModel(r, core, math.Inf(1), state.Multipliers, state.Lagrangian, a.Scale)
	root := cutplane.NewRoot(model, a.Pricer, program, r.Record)
	pruner := func(last *search.Pricing) search.Pruner {
		return func(aim float64, limit int) (*search.Model, error) {
			return last.Survivors(r.Context, a.Pricer, aim, limit, root.Kept())
		}
	}
	last, err := root.Climb(r.Context, func(last *search.Pricing) bool { return isSmall(pruner(last)) })
	// The search has its own ways around an LP that fails.
	failed := errors.Is(err, simplex.ErrTrouble) || errors.Is(err, highs.ErrTrouble)
	if failed || err == nil && !(last.Bound > state.Lagrangian) {
		return opening{prune: plain}, nil
	}
	return opening{pruner(last), root}, err
}

// program returns a solver of LPs for the finisher.
func (f *Driver) program() (linear.Solver, error) {
	if f.Finisher != HiGHS {
		f.run.NoteFinisher(Builtin)
		return f.simplex(), nil
	}
	library, err := f.library()
	if err != nil {
		return nil, err
	}
	f.run.NoteFinisher(HiGHS)
	return library.NewProgram(), nil
}
