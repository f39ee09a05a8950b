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
	root := cutplane.NewRoot(search.NewModel(r, core, math.Inf(1), state.Multipliers, state.Lagrangian, a.Scale), a.Pricer, program, r.Record)
	pruner := func(priced *search.Priced) search.Pruner {
		return func(aim float64, limit int) (*search.Model, error) {
			return priced.Survivors(r.Context, a.Pricer, aim, limit, root.Kept())
		}
	}
	priced, err := root.Climb(r.Context, func(priced *search.Priced) bool { return isSmall(pruner(priced)) })
	// The search has its own ways around an LP that fails.
	if errors.Is(err, simplex.ErrTrouble) || errors.Is(err, highs.ErrTrouble) || err == nil && !(priced.Bound > state.Lagrangian) {
		return opening{prune: plain}, nil
	}
	return opening{pruner(priced), root}, err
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
