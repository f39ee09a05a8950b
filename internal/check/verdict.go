package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// The statuses, as results spell them.
const (
	optimal, feasible   = "optimal", "feasible"
	infeasible, unknown = "infeasible", "unknown"
)

// quickDigits is how many binary digits a typical cost has in the first try at
// a Lagrangian bound. That keeps most numbers within a machine word.
const quickDigits = 48

// mostTolerance is the greatest share of a tree's absolute costs that a run states for its tolerance.
const mostTolerance = 2 * numeric.RelativeTolerance

// ErrProof is wrapped by the errors that lie in a proof.
var ErrProof = errors.New("the proof does not hold")

// Claim is what a result says. Figures that it lacks are infinite.
type Claim struct {
	Status                        string
	Bare                          bool // it is a plain list of edges
	Searched                      bool // it names a search, on which it may rest
	Finished                      bool // it says that the run ended with a proof
	Infeasibility                 string
	Tree                          []graph.Edge
	Upper, Lower, Lagrangian, Gap float64
	Tolerance                     float64
	Lambda                        []float64
}

// Hint is the solver's own view of a claim's multipliers. A poor one costs time.
type Hint struct {
	Tree  [][2]int32
	Value float64
	// Margin is how far the solver's allowance for rounding may have put its bounds
	// below ours. It never excuses a claim that is too high.
	Margin float64
}

// Verdict is what has been established. Lower bounds are rounded down, and the gap and the tolerance up.
type Verdict struct {
	Status                        string
	Upper, Lower, Lagrangian, Gap float64
	// Tolerance is how much more than the optimum the tree may cost, or +Inf.
	Tolerance float64
	// Unproven names the field of the claim that goes further: "status", "lower_bound" or none.
	Unproven string
}

// judge holds the exact figures behind a verdict.
type judge struct {
	Verdict
	p            *problem.Network
	claim        *Claim
	lower, upper *big.Rat // nil for +Inf
	most         *big.Rat // that any solution can cost
	magnitude    float64  // of the tree
	margin       float64
}

// Result checks a claim, and then a proof if there is one. It needs a hint if the
// claim has multipliers and the problem no Infeasibility. The error names the first fault.
func Result(ctx context.Context, p *problem.Network, claim *Claim, hint *Hint, file io.Reader) (Verdict, error) {
	j := &judge{p: p, claim: claim, Verdict: Verdict{Upper: math.Inf(1), Lagrangian: math.Inf(-1)}}
	if err := j.checkTree(); err != nil {
		return Verdict{}, err
	}
	j.lower, j.most = costRange(p)
	if p.Infeasibility() != "" {
		j.lower = nil
	}
	j.conclude(j.lower)
	if err := j.checkBounds(ctx, hint); err != nil {
		return Verdict{}, err
	}
	if file != nil {
		bound, err := ProofFile(ctx, p, file)
		if err != nil {
			return Verdict{}, cmp.Or(ctx.Err(), fmt.Errorf("%w: %w", ErrProof, err))
		}
		j.conclude(bound)
	}
	switch {
	case j.Status == optimal || j.Status == infeasible:
	case claim.Status == optimal || claim.Status == infeasible:
		j.Unproven = "status"
	case claim.Lower > j.Lower+j.allowance(j.Lower):
		j.Unproven = "lower_bound"
	}
	return j.Verdict, nil
}

// allowance is by how much a claim may pass a figure that the unit does not pin
// down, since a proof's costs are rounded down. Nothing certified includes it.
func (j *judge) allowance(figure float64) float64 {
	return numeric.ProofShare * j.p.TotalUnit.Tolerance(figure, max(j.magnitude, math.Abs(figure)))
}

func (j *judge) checkTree() error {
	if tree := j.claim.Tree; tree != nil {
		if err := j.p.CheckTree(tree); err != nil {
			return err
		}
		j.upper = total(j.p.Goal().ValueUnit(), tree)
		j.upper.Add(j.upper, total(j.p.TotalUnit, nil, j.p.Charges(tree)...))
		j.Upper, j.magnitude = j.p.Total(tree)
	}
	switch claimed := j.claim.Upper; {
	case claimed == j.Upper, j.claim.Bare && math.IsInf(claimed, 1):
	case j.upper == nil:
		return fmt.Errorf("upper_bound is %v, but there is no tree", claimed)
	case !(math.Abs(claimed-j.Upper) <= j.allowance(j.Upper)):
		return fmt.Errorf("upper_bound is %v, but the tree costs %v", claimed, j.Upper)
	}
	return nil
}

// conclude takes in a proven bound, and draws the verdict anew.
func (j *judge) conclude(bound *big.Rat) {
	if j.lower != nil && (bound == nil || bound.Cmp(j.lower) > 0) {
		j.lower = bound
	}
	j.Gap, j.Tolerance = math.Inf(1), math.Inf(1)
	if j.upper == nil {
		j.Status, j.Lower = infeasible, math.Inf(1)
		if j.lower != nil && j.lower.Cmp(j.most) <= 0 {
			j.Status, j.Lower = unknown, Below(j.p.TotalUnit, j.lower)
		}
		return
	}
	if j.lower == nil || j.lower.Cmp(j.upper) > 0 {
		j.lower = j.upper
	}
	distance := new(big.Rat).Sub(j.upper, j.lower)
	j.Status, j.Lower, j.Tolerance, j.Gap = feasible, Below(j.p.TotalUnit, j.lower), above(distance), 0
	if distance.Sign() > 0 {
		// As lower < upper, the larger in size is upper or −lower.
		j.Gap = above(distance.Quo(distance, slices.MaxFunc([]*big.Rat{j.upper, new(big.Rat).Neg(j.lower)}, (*big.Rat).Cmp)))
	}
	if j.closes(j.Tolerance) {
		j.Status = optimal
	}
}

// closes reports whether a tree that lies so far above a bound may be called optimal.
func (j *judge) closes(distance float64) bool {
	const lastDigits = 1 + 1e-3 // the solver computes its tolerance in floats
	return distance <= j.p.TotalUnit.Tolerance(j.Upper, j.magnitude)*lastDigits
}

// checkBounds recomputes the Lagrangian bound, and checks the claim against it.
func (j *judge) checkBounds(ctx context.Context, hint *Hint) (err error) {
	claimed, lambda := j.claim.Lagrangian, j.claim.Lambda
	if lambda == nil && !math.IsInf(claimed, -1) {
		return fmt.Errorf("lagrangian_bound is %v, but there are no multipliers to certify it", claimed)
	}
	if hint == nil {
		return j.checkClaim()
	}
	j.margin = 16 * (hint.Margin + numeric.Roundoff*(math.Abs(hint.Value)+min(math.Abs(claimed), largestNumber)))
	quick, exact := numeric.Exponent(hint.Value/float64(j.p.N))-quickDigits, numeric.LeastExponent
	if j.p.PriceUnit.Size() != 0 {
		exact = proof.FinestDigit(lambda, 0)
	}
	for _, tick := range slices.Compact([]int{max(quick, exact), exact}) {
		err = j.checkLagrangian(ctx, tick, hint.Tree)
		if err == nil || ctx.Err() != nil || claimed > j.Lagrangian+j.margin {
			break
		}
	}
	return err
}

func (j *judge) checkLagrangian(ctx context.Context, tick int, hint [][2]int32) error {
	value, bound, err := Lagrangian(ctx, j.p.Given, j.claim.Lambda, tick, hint)
	if err != nil {
		return err
	}
	j.Lagrangian = value
	j.conclude(bound)
	const shown = numeric.RelativeTolerance / 8 // of the figure; the verdict holds the true one
	if claimed := j.claim.Lagrangian; !(claimed <= value+shown*math.Abs(value) && claimed >= value-j.margin) {
		return fmt.Errorf("lagrangian_bound is %v, but the multipliers give %v", claimed, value)
	}
	return j.checkClaim()
}

// checkClaim checks what can be known of the figures that rest on a search.
func (j *judge) checkClaim() error {
	r := j.claim
	least, _ := j.p.Goal().CostRange()
	modest := j.p.TotalUnit.RoundUp(max(least-16*numeric.Roundoff*math.Abs(least), j.Lagrangian-j.margin))
	hasTree, gap := r.Tree != nil, numeric.Gap(r.Lower, r.Upper)
	maySearchShow := r.Searched && (!j.p.Complete() || j.p.Given == nil) // that there is no solution
	switch {
	case r.Bare && math.IsInf(r.Lower, -1):
		return nil
	case !slices.Contains([]string{optimal, feasible, infeasible, unknown}, r.Status):
		return fmt.Errorf("%q is not a status", r.Status)
	case hasTree != (r.Status == optimal || r.Status == feasible):
		return fmt.Errorf("the status is %s, but the result has %s", r.Status, problem.Count(len(r.Tree), "edge"))
	case r.Finished && r.Status != optimal && r.Status != infeasible:
		return fmt.Errorf("stop_reason is proved, but the status is %s", r.Status)
	case r.Infeasibility != "" && r.Status != infeasible:
		return fmt.Errorf("infeasibility gives a reason, but the status is %s", r.Status)
	case !hasTree && r.Gap > 0 && !math.IsInf(r.Gap, 1):
		return fmt.Errorf("gap is %v, but there is no tree", r.Gap)
	case r.Status == infeasible && j.Status != infeasible && !maySearchShow:
		return errors.New("the status is infeasible, but nothing shows that")
	case r.Status == infeasible:
		return nil
	case r.Lower > r.Upper:
		return fmt.Errorf("lower_bound %v is above the tree's cost %v", r.Lower, r.Upper)
	case !r.Searched && r.Lower > j.Lower+j.allowance(j.Lower):
		return fmt.Errorf("lower_bound is %v, but no search ran and the multipliers give only %v", r.Lower, j.Lower)
	case j.Status != infeasible && !(r.Lower >= min(modest, j.Upper)) && (hasTree || r.Lambda != nil):
		return fmt.Errorf("lower_bound is %v, but the multipliers already give %v", r.Lower, j.Lower)
	case r.Status == optimal && !j.closes(j.Upper-r.Lower):
		return fmt.Errorf("the status is optimal, but lower_bound %v is below the tree's cost %v", r.Lower, r.Upper)
	case hasTree && !(math.Abs(r.Gap-gap) <= 1e-15):
		return fmt.Errorf("gap is %v, but lower_bound and upper_bound give %v", r.Gap, gap)
	case r.Status == optimal && r.Upper-r.Lower > r.Tolerance:
		return fmt.Errorf("tolerance is %v, but lower_bound lies %v below the tree's cost", r.Tolerance, r.Upper-r.Lower)
	case r.Status == optimal && r.Tolerance > mostTolerance*j.magnitude:
		return fmt.Errorf("tolerance is %v, which is more than optimal allows for this tree", r.Tolerance)
	}
	return nil
}
