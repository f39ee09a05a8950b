package mdfmst

import (
	"context"
	"errors"
	"io"
	"runtime"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// ErrProof is wrapped by the errors of VerifyProof that lie in the proof.
var ErrProof = check.ErrProof

// Certificate is what Verify or VerifyProof established by itself, in exact
// arithmetic. Lower bounds are rounded down, and Gap and Tolerance up.
type Certificate struct {
	// Status is what the tree, the multipliers and any proof show on their own.
	Status Status
	// UpperBound is the cost of the checked tree, or +Inf.
	UpperBound float64
	// LagrangianBound is the value recomputed from the multipliers, or -Inf.
	LagrangianBound float64
	// LowerBound is the best bound that follows, rounded up where costs allow.
	LowerBound float64
	// Gap is between the tree and the bound, as in Result.
	Gap float64
	// Tolerance is how much more than the optimum the tree may cost, or +Inf
	// without a tree. It can be positive where the two bounds round to one float64.
	Tolerance float64
	// Unproven names the field of the result that claims more than this, and so
	// rests on its search: "status", "lower_bound", or "" for none.
	Unproven string
}

// Verify checks a result's tree, recomputes its Lagrangian bound on the whole
// graph in exact arithmetic, and checks that its other figures agree with those.
// The error names the first fault, and lists those of a plan.
func Verify(ctx context.Context, in *instance.Instance, result *Result) (Certificate, error) {
	return verify(ctx, in, result, nil)
}

// VerifyProof is like Verify, and also checks a proof that Options.Proof was
// given. It trusts nothing in the proof, and needs no HiGHS. The proof may come
// from another run, or from the same instance stored in another way.
func VerifyProof(ctx context.Context, in *instance.Instance, result *Result, proof io.Reader) (Certificate, error) {
	if proof == nil {
		return Certificate{}, errors.New("the proof is nil")
	}
	return verify(ctx, in, result, proof)
}

func verify(ctx context.Context, in *instance.Instance, r *Result, proof io.Reader) (Certificate, error) {
	if r == nil {
		return Certificate{}, errors.New("the result is nil")
	}
	p, err := bridge.Network(r.Instance(in))
	if err != nil {
		return Certificate{}, err
	}
	claim := &check.Claim{
		Status: string(r.Status), Bare: r.Status == Unknown && r.StopReason == "", Searched: len(r.Finishers) > 0 || p.Choice != nil,
		Upper: r.UpperBound, Lower: r.LowerBound, Lagrangian: r.LagrangianBound, Gap: r.Gap, Tolerance: r.Tolerance,
		Finished: r.StopReason == Proved, Infeasibility: r.Infeasibility,
	}
	claim.Tree, err = bridge.EdgesIn(p, r.Tree)
	if err == nil && r.Tree != nil {
		err = r.planFaults(p, claim.Tree)
	}
	if err == nil && r.Multipliers != nil {
		claim.Lambda, err = bridge.MultipliersIn(p, r.Multipliers)
	}
	var hint *check.Hint
	if err == nil && claim.Lambda != nil && p.Infeasibility() == "" {
		hint, err = propose(ctx, p.Given, claim.Lambda)
	}
	if err != nil {
		return Certificate{}, err
	}
	v, err := check.Result(ctx, p, claim, hint, proof)
	if err == nil {
		if err := r.checkFacts(p, claim.Tree); err != nil {
			return Certificate{}, err
		}
	}
	return Certificate{Status(v.Status), v.Upper, v.Lagrangian, v.Lower, v.Gap, v.Tolerance, v.Unproven}, err
}

// propose asks the solver for the cheapest tree under λ, which the checker mends if it is not.
func propose(ctx context.Context, p *problem.Problem, lambda []float64) (*check.Hint, error) {
	solution, err := pricing.New(p, runtime.GOMAXPROCS(0)).Solve(ctx, lambda)
	if err != nil {
		return nil, err
	}
	hint := &check.Hint{Tree: make([][2]int32, 0, p.N)}
	for _, e := range solution.Tree() {
		hint.Tree = append(hint.Tree, [2]int32{e.U, e.V})
	}
	hint.Value, hint.Margin = solution.Bound()
	return hint, nil
}
