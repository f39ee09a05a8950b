package mdfmst

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/lagrange/pricing"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/run/incumbent"
)

// quickDigits is how many binary digits a typical cost has in the first try at
// a Lagrangian bound. That keeps most numbers within a machine word.
const quickDigits = 48

// ErrProof is wrapped by the errors of VerifyProof that lie in the proof.
var ErrProof = errors.New("the proof does not hold")

// Certificate is what Verify or VerifyProof established by itself. Whatever
// more the result claims rests on its search.
type Certificate struct {
	// Status is what the tree, the multipliers and any proof show on their own.
	Status Status
	// UpperBound is the cost of the checked tree, or +Inf.
	UpperBound float64
	// LagrangianBound is the value recomputed from the multipliers, or -Inf.
	LagrangianBound float64
	// LowerBound is the best bound that follows, rounded up where costs allow.
	// If Status is Optimal, its distance from UpperBound is the tolerance proven.
	LowerBound float64
	// Gap is between UpperBound and LowerBound, as in Result.
	Gap float64
}

// Verify checks a result's tree, recomputes its Lagrangian bound on the whole
// graph in exact arithmetic, and checks that its other figures agree with those.
// The error names the first fault.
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

func verify(ctx context.Context, in *instance.Instance, result *Result, proof io.Reader) (Certificate, error) {
	p, err := bridge.Problem(in)
	if err != nil {
		return Certificate{}, err
	}
	if result == nil {
		return Certificate{}, errors.New("the result is nil")
	}
	v := verifier{p: p, claim: result, obvious: p.Infeasibility() != ""}
	if err := v.checkTree(); err != nil {
		return Certificate{}, err
	}
	if err := v.checkBounds(ctx); err != nil {
		return Certificate{}, err
	}
	if proof != nil {
		if err := v.checkProof(ctx, proof); err != nil {
			return Certificate{}, cmp.Or(ctx.Err(), fmt.Errorf("%w: %w", ErrProof, err))
		}
	}
	return v.Certificate, nil
}

type verifier struct {
	Certificate
	p         *problem.Problem
	claim     *Result
	obvious   bool    // the instance is plainly infeasible
	magnitude float64 // of the tree
	// modesty is how far the solver's allowance for rounding may have put its
	// bounds below ours. It grows with the multipliers, so it must never excuse
	// a claim that is too high.
	modesty float64
}

// bare reports whether the result is a plain list of edges.
func (v *verifier) bare() bool { return v.claim.Status == Unknown && v.claim.StopReason == "" }

func (v *verifier) checkTree() error {
	least, _ := v.p.CostRange()
	v.LowerBound, v.UpperBound = v.p.Unit.RoundUp(least), math.Inf(1)
	if v.claim.Tree != nil {
		tree, err := bridge.EdgesIn(v.p, v.claim.Tree)
		if err == nil {
			err = v.p.CheckTree(tree)
		}
		if err != nil {
			return err
		}
		v.UpperBound, v.magnitude = v.p.Unit.Total(tree)
		if !slices.ContainsFunc(tree, func(e graph.Edge) bool { return e.Cost > v.p.MinCost }) {
			v.LowerBound = v.UpperBound
		}
	}
	switch claimed := v.claim.UpperBound; {
	case claimed == v.UpperBound, v.bare() && math.IsInf(claimed, 1):
	case v.claim.Tree == nil:
		return fmt.Errorf("upper_bound is %v, but there is no tree", claimed)
	case !(math.Abs(claimed-v.UpperBound) <= v.allowance(v.UpperBound)):
		return fmt.Errorf("upper_bound is %v, but the tree costs %v", claimed, v.UpperBound)
	}
	return nil
}

// allowance is by how much a claim may pass a figure that the unit does not
// pin down. It depends on that figure alone, and nothing certified includes it.
func (v *verifier) allowance(figure float64) float64 {
	return numeric.ProofShare / 2 * v.p.Unit.Tolerance(figure, math.Abs(figure))
}

// checkBounds recomputes the Lagrangian bound, and checks the claims against it.
func (v *verifier) checkBounds(ctx context.Context) error {
	claimed := v.claim.LagrangianBound
	v.LagrangianBound = math.Inf(-1)
	v.conclude(v.LowerBound)
	if v.claim.Multipliers == nil && !math.IsInf(claimed, -1) {
		return fmt.Errorf("lagrangian_bound is %v, but there are no multipliers to certify it", claimed)
	}
	if v.claim.Multipliers == nil || v.obvious {
		return v.checkClaims()
	}
	lambda, err := bridge.MultipliersIn(v.p, v.claim.Multipliers)
	if err != nil {
		return err
	}
	// The solver only proposes a tree, which the checker mends if it is not the cheapest.
	proposed, err := pricing.New(v.p, runtime.GOMAXPROCS(0)).Solve(ctx, lambda)
	if err != nil {
		return err
	}
	hint := make([][2]int32, 0, v.p.N)
	for _, e := range proposed.Tree() {
		hint = append(hint, [2]int32{e.U, e.V})
	}
	estimate, margin := proposed.Bound()
	v.modesty = 16 * (margin + numeric.Roundoff*math.Abs(estimate))
	quick, exact := numeric.Exponent(estimate/float64(v.p.N))-quickDigits, numeric.LeastExponent
	if v.p.Unit.Size() != 0 {
		exact = proof.FinestDigit(lambda, 0)
	}
	for _, tick := range slices.Compact([]int{max(quick, exact), exact}) {
		err = v.checkLagrangian(ctx, lambda, tick, hint)
		if err == nil || ctx.Err() != nil || claimed > v.LagrangianBound+v.modesty {
			break
		}
	}
	return err
}

func (v *verifier) checkLagrangian(ctx context.Context, lambda []float64, tick int, hint [][2]int32) error {
	value, bound, err := check.Lagrangian(ctx, v.p, lambda, tick, hint)
	if err != nil {
		return err
	}
	v.LagrangianBound = value
	v.conclude(max(v.LowerBound, bound))
	const shown = numeric.RelativeTolerance / 8 // of the figure; the certificate holds the true one
	if claimed := v.claim.LagrangianBound; !(claimed <= value+shown*math.Abs(value) && claimed >= value-v.modesty) {
		return fmt.Errorf("lagrangian_bound is %v, but the multipliers give %v", claimed, value)
	}
	return v.checkClaims()
}

func (v *verifier) checkProof(ctx context.Context, file io.Reader) error {
	reader, err := proof.NewReader(file, v.p)
	if err != nil {
		return err
	}
	bound, err := check.Proof(ctx, v.p, reader)
	if err != nil {
		return err
	}
	v.conclude(max(v.LowerBound, bound))
	return nil
}

// conclude fills in the certificate for a proven lower bound.
func (v *verifier) conclude(bound float64) {
	_, most := v.p.CostRange()
	v.LowerBound, v.Gap = min(bound, v.UpperBound), math.Inf(1)
	switch {
	case v.claim.Tree == nil && (v.obvious || bound > most):
		v.Status, v.LowerBound = Infeasible, math.Inf(1)
	case v.claim.Tree == nil:
		v.Status = Unknown
	case v.closes(bound):
		v.Status, v.Gap = Optimal, incumbent.Gap(bound, v.UpperBound)
	default:
		v.Status, v.Gap = Feasible, incumbent.Gap(bound, v.UpperBound)
	}
}

func (v *verifier) closes(bound float64) bool {
	const lastDigits = 1 + 1e-3 // the tolerance is itself computed in floats
	return bound >= v.UpperBound-v.p.Unit.Tolerance(v.UpperBound, v.magnitude)*lastDigits
}

// checkClaims checks what can be known of the figures that rest on a search.
func (v *verifier) checkClaims() error {
	r := v.claim
	least, _ := v.p.CostRange()
	modest := v.p.Unit.RoundUp(max(least-16*numeric.Roundoff*math.Abs(least), v.LagrangianBound-v.modesty))
	searched, hasTree := len(r.Finishers) > 0, r.Tree != nil
	switch {
	case v.bare() && math.IsInf(r.LowerBound, -1):
		return nil
	case !slices.Contains([]Status{Optimal, Feasible, Infeasible, Unknown}, r.Status):
		return fmt.Errorf("%q is not a status", r.Status)
	case hasTree != (r.Status == Optimal || r.Status == Feasible):
		return fmt.Errorf("the status is %s, but the result has %s", r.Status, problem.Count(len(r.Tree), "edge"))
	case r.Status == Infeasible && v.Status != Infeasible && (v.p.Complete() || !searched):
		return errors.New("the status is infeasible, but nothing shows that")
	case r.Status == Infeasible:
		return nil
	case r.LowerBound > r.UpperBound:
		return fmt.Errorf("lower_bound %v is above the tree's cost %v", r.LowerBound, r.UpperBound)
	case !searched && r.LowerBound > v.LowerBound+v.allowance(v.LowerBound):
		return fmt.Errorf("lower_bound is %v, but no search ran and the multipliers give only %v", r.LowerBound, v.LowerBound)
	case v.Status != Infeasible && !(r.LowerBound >= min(modest, v.UpperBound)):
		return fmt.Errorf("lower_bound is %v, but the multipliers already give %v", r.LowerBound, v.LowerBound)
	case r.Status == Optimal && !v.closes(r.LowerBound):
		return fmt.Errorf("the status is optimal, but lower_bound %v is below the tree's cost %v", r.LowerBound, r.UpperBound)
	case hasTree && !(math.Abs(r.Gap-incumbent.Gap(r.LowerBound, r.UpperBound)) <= 1e-15):
		return fmt.Errorf("gap is %v, but lower_bound and upper_bound give %v", r.Gap, incumbent.Gap(r.LowerBound, r.UpperBound))
	}
	return nil
}
