package exact

import (
	"cmp"
	"context"
	"fmt"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/exact/formulation"
	"github.com/mdfmst/mdfmst/internal/exact/highs"
	"github.com/mdfmst/mdfmst/internal/lagrange/ascent"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/run"
	"github.com/mdfmst/mdfmst/internal/solve"
)

// ErrTooLarge is wrapped by the error, given at once, for a model that would
// not fit in memory. That error states the model's size.
var ErrTooLarge = formulation.ErrTooLarge

// Formulation is one of the paper's integer programs. They differ in how they
// make the centrals a tree.
type Formulation string

// The formulations. The LP bounds of the first three are equal, and no weaker
// than those of the last two.
const (
	SEC  Formulation = "sec"  // subtour elimination; exponentially many rows
	Int  Formulation = "int"  // one orientation for each central; cubic in size
	CutD Formulation = "cutd" // directed cutsets; exponentially many rows
	FloD Formulation = "flod" // a single flow
	MTZ  Formulation = "mtz"  // Miller-Tucker-Zemlin labels
)

// RelaxOptions configures Relax. The zero value works.
type RelaxOptions struct {
	// Root is the id, as Instance.ID gives it, of the central from which arcs
	// are directed. Empty means the first central.
	Root string
	// HiGHSLibrary is as in Options.
	HiGHSLibrary string
}

// Relaxation describes a solved linear relaxation.
type Relaxation struct {
	// Value is the LP bound, to HiGHS's accuracy, or +Inf if the LP is infeasible.
	Value float64
	// Integral says that each edge is wholly in or out of the LP's solution.
	Integral bool
	// Variables, Rows and Nonzeros size the model, with the cuts that were added.
	Variables, Rows, Nonzeros int
	// Rounds counts the LPs solved.
	Rounds int
}

// Relax solves a formulation's linear relaxation. It needs HiGHS.
func Relax(ctx context.Context, in *instance.Instance, f Formulation, options RelaxOptions) (Relaxation, error) {
	p, root, err := rooted(in, options.Root)
	if err != nil {
		return Relaxation{}, err
	}
	centred := p.Recentred()
	model, err := formulation.Whole(formulation.Kind(f), centred, root)
	if err != nil {
		return Relaxation{}, err
	}
	library, err := highs.Find(ctx, options.HiGHSLibrary)
	if err != nil {
		return Relaxation{}, cmp.Or(ctx.Err(), err)
	}
	hint, err := findHint(ctx, centred, !formulation.Kind(f).Compact())
	if err != nil {
		return Relaxation{}, err
	}
	var relaxation formulation.Relaxation
	err = parallel.Await(ctx, func() (err error) {
		relaxation, err = model.Relax(ctx, library, hint)
		return err
	})
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return Relaxation{}, err
	}
	relaxation.Value = p.WithCharges(relaxation.Value + centred.Offset)
	return Relaxation(relaxation), nil
}

func findHint(ctx context.Context, p *problem.Problem, climb bool) (hint formulation.Hint, err error) {
	var report run.Report
	if climb {
		report, err = run.Do(ctx, p, run.Settings{Threads: 1}, solve.Climb)
		if err != nil {
			return hint, err
		}
	}
	hint.Lambda = make([]float64, p.C)
	copy(hint.Lambda, report.Multipliers)
	hint.Edges, err = pricing.New(p, 1).Candidates(ctx, hint.Lambda, report.Tree)
	if err == nil {
		hint.Scale = ascent.Scales(p, hint.Edges)
	}
	return hint, err
}

func rooted(in *instance.Instance, id string) (*problem.Problem, int32, error) {
	p, _, err := bridge.Stage(in, nil)
	if err != nil {
		return nil, 0, err
	}
	if id == "" {
		return p, p.FirstCentral(), nil
	}
	v, found := p.Labels.Finder(p.N)(id)
	if !found || in.MinDegree(v) == 0 {
		return nil, 0, fmt.Errorf("the root must be a hub, and %q is not", id)
	}
	return p, p.Internal[v], nil
}
