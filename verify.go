package mdfmst

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/solve/incumbent"
)

// Certificate is what Verify established by itself. Whatever more the result
// claims rests on its search.
type Certificate struct {
	// Status is what the tree and the multipliers prove on their own.
	Status Status
	// UpperBound is the cost of the checked tree, or +Inf.
	UpperBound float64
	// LagrangianBound is the value recomputed from the multipliers, or -Inf.
	LagrangianBound float64
	// LowerBound is the best bound that follows, rounded up where costs allow.
	LowerBound float64
	// Gap is between UpperBound and LowerBound, as in Result.
	Gap float64
}

// Verify checks a result's tree, recomputes its Lagrangian bound on the whole
// graph, and checks that its other figures agree with those. The error names
// the first fault. Verify shares no code with the solver's oracle; on
// coordinates it takes linear memory, and time in proportion to Instance.Edges.
func Verify(ctx context.Context, in *instance.Instance, result *Result) (Certificate, error) {
	p, err := bridge.Problem(in)
	if err != nil {
		return Certificate{}, err
	}
	if result == nil {
		return Certificate{}, errors.New("the result is nil")
	}
	c := checker{p: p, claim: result}
	if err := c.checkTree(); err != nil {
		return Certificate{}, err
	}
	if err := c.checkLagrangian(ctx); err != nil {
		return Certificate{}, err
	}
	c.conclude()
	if err := c.checkClaims(); err != nil {
		return Certificate{}, err
	}
	return c.Certificate, nil
}

type checker struct {
	Certificate
	p         *problem.Problem
	claim     *Result
	magnitude float64 // of the tree
	slack     float64 // the rounding error that a bound may have
}

// bare reports whether the result is a plain list of edges.
func (c *checker) bare() bool { return c.claim.Status == Unknown && c.claim.StopReason == "" }

func (c *checker) checkTree() error {
	c.UpperBound = math.Inf(1)
	if c.claim.Tree != nil {
		tree, err := bridge.EdgesIn(c.p, c.claim.Tree)
		if err == nil {
			err = c.p.CheckTree(tree)
		}
		if err != nil {
			return err
		}
		c.UpperBound, c.magnitude = c.p.Unit.Total(tree)
	}
	switch claimed := c.claim.UpperBound; {
	case claimed == c.UpperBound, c.bare() && math.IsInf(claimed, 1):
	case c.claim.Tree == nil:
		return fmt.Errorf("upper_bound is %v, but there is no tree", claimed)
	case c.p.Unit.Resolves(c.magnitude) || !(math.Abs(claimed-c.UpperBound) <= 8*numeric.Roundoff*c.magnitude):
		return fmt.Errorf("upper_bound is %v, but the tree costs %v", claimed, c.UpperBound)
	}
	return nil
}

func (c *checker) checkLagrangian(ctx context.Context) error {
	claimed := c.claim.LagrangianBound
	c.LagrangianBound = math.Inf(-1)
	if c.claim.Multipliers == nil {
		if !math.IsInf(claimed, -1) {
			return fmt.Errorf("lagrangian_bound is %v, but there are no multipliers to certify it", claimed)
		}
		return nil
	}
	lambda, err := bridge.MultipliersIn(c.p, c.claim.Multipliers)
	if err != nil {
		return err
	}
	if c.LagrangianBound, c.slack, err = check.Lagrangian(ctx, c.p, lambda); err != nil {
		return err
	}
	if !(math.Abs(claimed-c.LagrangianBound) <= c.slack) {
		return fmt.Errorf("lagrangian_bound is %v, but the multipliers give %v", claimed, c.LagrangianBound)
	}
	return nil
}

func (c *checker) conclude() {
	least, most := c.p.CostRange()
	c.LowerBound = c.p.Unit.RoundUp(max(least, c.LagrangianBound-c.slack))
	c.Status, c.Gap = Unknown, math.Inf(1)
	if c.claim.Tree == nil {
		if c.p.Infeasibility() != "" || c.LowerBound > most {
			c.Status, c.LowerBound = Infeasible, math.Inf(1)
		}
		return
	}
	if c.Status, c.Gap = Feasible, incumbent.Gap(c.LowerBound, c.UpperBound); c.closes(c.LowerBound) {
		c.Status = Optimal
	}
}

func (c *checker) closes(bound float64) bool {
	return bound >= c.UpperBound-c.p.Unit.Tolerance(c.magnitude)*(1+1e-3)
}

// checkClaims checks what can be known of the figures that rest on a search.
func (c *checker) checkClaims() error {
	r := c.claim
	least, most := c.p.CostRange()
	// Rounding error may put the solver's bound on either side of a whole unit.
	reach := c.p.Unit.RoundUp(max(least+16*numeric.Roundoff*math.Abs(least), c.LagrangianBound+c.slack))
	searched, hasTree := len(r.Finishers) > 0, r.Tree != nil
	switch {
	case c.bare() && math.IsInf(r.LowerBound, -1):
		return nil
	case !slices.Contains([]Status{Optimal, Feasible, Infeasible, Unknown}, r.Status):
		return fmt.Errorf("%q is not a status", r.Status)
	case hasTree != (r.Status == Optimal || r.Status == Feasible):
		return fmt.Errorf("the status is %s, but the result has %s", r.Status, problem.Count(len(r.Tree), "edge"))
	case r.Status == Infeasible && c.Status != Infeasible && (c.p.Complete() || !searched && reach <= most):
		return errors.New("the status is infeasible, but nothing shows that")
	case r.Status == Infeasible:
		return nil
	case r.LowerBound > r.UpperBound:
		return fmt.Errorf("lower_bound %v is above the tree's cost %v", r.LowerBound, r.UpperBound)
	case !searched && r.LowerBound > reach:
		return fmt.Errorf("lower_bound is %v, but no search ran and the multipliers give only %v", r.LowerBound, c.LowerBound)
	case c.Status != Infeasible && !(r.LowerBound >= c.LowerBound-16*numeric.Roundoff*math.Abs(c.LowerBound)):
		return fmt.Errorf("lower_bound is %v, but the multipliers already give %v", r.LowerBound, c.LowerBound)
	case r.Status == Optimal && !c.closes(r.LowerBound):
		return fmt.Errorf("the status is optimal, but lower_bound %v is below the tree's cost %v", r.LowerBound, r.UpperBound)
	case hasTree && !(math.Abs(r.Gap-incumbent.Gap(r.LowerBound, r.UpperBound)) <= 1e-15):
		return fmt.Errorf("gap is %v, but lower_bound and upper_bound give %v", r.Gap, incumbent.Gap(r.LowerBound, r.UpperBound))
	}
	return nil
}
