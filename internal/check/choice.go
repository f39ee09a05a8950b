package check

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"

	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// chooser follows a proof for hubs that are to be chosen. Each node has a bound that holds
// for its solutions. Whatever leaves the search takes its bound along, and the
// least of those holds for all.
type chooser struct {
	stars
	reader *proof.Reader
	least  *big.Rat // nil for +Inf, as in every bound here
}

const (
	// Building the part for settled hubs takes so many visits and bytes.
	partVisitsPerVertex, partVisitsPerCost, partBytesPerCost = 100, 4, 100
	// Comparing and rounding bounds, which are fractions, takes as long as so many visits.
	visitsPerBound = 200
)

func lesser(a, b *big.Rat) *big.Rat {
	if a == nil || b != nil && b.Cmp(a) < 0 {
		return b
	}
	return a
}

func greater(a, b *big.Rat) *big.Rat {
	if lesser(a, b) == a {
		return b
	}
	return a
}

// costRange returns bounds on the cost of any solution, from the costs' range alone.
func costRange(n *problem.Network) (least, most *big.Rat) {
	times := func(cost float64) *big.Rat {
		one := total(n.Goal().ValueUnit(), nil, cost)
		return one.Mul(one, big.NewRat(int64(n.N-1), 1))
	}
	all := total(n.TotalUnit, nil, n.HubCosts(nil)...)
	if c := n.Choice; c != nil {
		most = times(max(0, c.MaxPrice))
		return times(min(0, c.MinPrice)), most.Add(most, all)
	}
	least, most = times(n.Given.MinCost), times(n.Given.MaxCost)
	return least.Add(least, all), most.Add(most, all)
}

func checkChoices(b *budget.Budget, p *problem.Choice, file io.Reader, outermost bool) (*big.Rat, error) {
	r, err := proof.NewChoiceReader(b, file, p)
	if err != nil {
		return nil, err
	}
	var least *big.Rat
	switch {
	case math.IsNaN(r.Bound) || math.IsInf(r.Bound, -1) || !r.IsReduced() && p.IsCandidate(r.Root):
		err = errors.New("the header: the root is a candidate, or the bound is not a number")
	case r.IsReduced() && !outermost:
		err = errors.New("the proof of a piece has reductions")
	case r.IsReduced():
		least, err = checkReduced(b, p, r)
	default:
		c := &chooser{stars: newStars(b, p, r.Root, r.Tick), reader: r}
		err = c.search()
		least = c.least
	}
	if _, most := costRange(p.Network); err != nil || least == nil || least.Cmp(most) > 0 {
		return nil, err
	}
	// The claim is not relied on. It only shows that a file has been altered.
	if shown := Below(p.TotalUnit, least); shown < r.Bound-p.TotalUnit.Tolerance(shown, math.Inf(1)) {
		return nil, fmt.Errorf("it claims the bound %v, and shows only %v", r.Bound, shown)
	}
	return least, nil
}

func (c *chooser) search() error {
	type branch struct {
		hub   int32
		trail int
		bound *big.Rat
	}
	var waiting []branch
	bound, _ := costRange(c.p.Network)
	if c.p.Infeasibility() != "" {
		bound = nil
	}
	for number := 1; ; number++ {
		release := c.budget.Scope()
		item, err := c.reader.NextChoice(&c.p.Table)
		switch {
		case err != nil:
		case item.Kind == proof.KindStep:
			bound, err = c.step(&item, bound)
		case item.Kind == proof.KindGiven:
			bound, err = c.given(item.Given, bound)
		}
		release()
		if err == nil && item.Kind == proof.KindBranch {
			waiting = budget.Append(c.budget, waiting, branch{item.Hub, len(c.trail), bound})
			err = c.fix(item.Hub, out)
		}
		c.budget.Spend(visitsPerBound)
		if err := cmp.Or(c.budget.Err(), err); err != nil {
			return fmt.Errorf("step %d: %w", number, err)
		}
		if item.Kind != proof.KindLeaf && item.Kind != proof.KindGiven {
			continue
		}
		c.least = lesser(c.least, bound)
		if len(waiting) == 0 {
			return c.reader.End()
		}
		b := waiting[len(waiting)-1]
		for _, i := range c.trail[b.trail+1:] {
			c.hubs[i] = free
		}
		waiting = waiting[:len(waiting)-1]
		c.trail = c.trail[:b.trail+1]
		c.hubs[b.hub] = in
		bound = b.bound
	}
}

func (c *chooser) fix(i int32, s state) error {
	if c.hubs[i] != free {
		return fmt.Errorf("the hub %s is fixed already", c.p.ID(i))
	}
	c.hubs[i] = s
	c.trail = append(c.trail, i)
	return nil
}

// step raises the node's bound, and fixes hubs as their stars have them. The solutions that
// have one the other way leave the search, with the size of its star added to their bound.
func (c *chooser) step(item *proof.ChoiceItem, bound *big.Rat) (*big.Rat, error) {
	value, possible, err := c.solve(&item.Stars)
	if err != nil || !possible {
		return nil, err
	}
	if !c.budget.Spend(c.effort * visitsPerBound * len(item.Fixed)) {
		return nil, c.budget.Err()
	}
	for _, i := range item.Fixed {
		star, side := c.values[i], out
		if c.formed[i] && whole(0).above(star) {
			star, side = whole(0).minus(star), in
		}
		if c.formed[i] {
			c.least = lesser(c.least, greater(bound, c.rounded(value.plus(star))))
		}
		if err := c.fix(i, side); err != nil {
			return nil, err
		}
	}
	return greater(bound, c.rounded(value)), nil
}

// rounded returns so many ticks, rounded up to the unit of the costs.
func (c *chooser) rounded(n integer) *big.Rat { return roundedUp(c.p.TotalUnit, c.real(n)) }

func roundedUp(to numeric.Unit, exact *big.Rat) *big.Rat {
	if to.Size() == 0 {
		return exact
	}
	unit := total(to, nil, to.Size())
	exact.Neg(exact.Quo(exact, unit))
	return exact.Mul(exact.Neg(exact.SetInt(new(big.Int).Div(exact.Num(), exact.Denom()))), unit)
}

// given checks the proof for a node whose hubs are all fixed.
func (c *chooser) given(file []byte, bound *big.Rat) (*big.Rat, error) {
	if slices.Contains(c.hubs, free) {
		return nil, errors.New("some hubs are still to be chosen")
	}
	open := make([]bool, c.p.C)
	for i, s := range c.hubs {
		open[i] = s == in
	}
	// The part is a copy of the instance, which is walked a few times.
	costs := storedCosts(&c.p.Table)
	if !c.budget.Spend(partVisitsPerVertex*c.p.N+partVisitsPerCost*costs) || !c.budget.Hold(bytesPerVertex*c.p.N+partBytesPerCost*costs) {
		return nil, c.budget.Err()
	}
	part, err := c.p.WithHubs(open)
	if errors.As(err, new(*problem.NoSolution)) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	reader, err := proof.NewReader(c.budget, bytes.NewReader(file), part.Problem)
	if err != nil {
		return nil, err
	}
	links, err := Proof(c.budget, part.Problem, reader)
	if links == nil || err != nil {
		return nil, err
	}
	return greater(bound, links.Add(links, total(c.p.TotalUnit, nil, c.p.HubCosts(open)...))), nil
}
