package problem

import (
	"fmt"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// CheckTree names the first fault that keeps the edges from being a solution.
func (p *Problem) CheckTree(tree []graph.Edge) error {
	sets := graph.NewSets(p.N)
	for _, e := range tree {
		switch cost := p.Cost(e.U, e.V); {
		case e.U != e.V && int(min(e.U, e.V)) >= p.C:
			return fmt.Errorf("edge %s-%s joins two terminals", p.ID(e.U), p.ID(e.V))
		case math.IsInf(cost, 1) && p.IsForbidden(e.U, e.V):
			return fmt.Errorf("edge %s-%s is forbidden", p.ID(e.U), p.ID(e.V))
		case math.IsInf(cost, 1):
			return fmt.Errorf("edge %s-%s is not in the instance", p.ID(e.U), p.ID(e.V))
		case cost != e.Cost:
			return fmt.Errorf("edge %s-%s costs %v, not %v", p.ID(e.U), p.ID(e.V), cost, e.Cost)
		case !sets.Join(e.U, e.V):
			return fmt.Errorf("edge %s-%s closes a cycle", p.ID(e.U), p.ID(e.V))
		}
	}
	if len(tree) != p.N-1 {
		return fmt.Errorf("the tree has %s; spanning %d vertices takes %d", Count(len(tree), "edge"), p.N, p.N-1)
	}
	if err := p.checkDegrees(tree); err != nil {
		return err
	}
	return p.checkRequired(tree)
}

func (p *Problem) checkDegrees(tree []graph.Edge) error {
	for v, degree := range graph.Degrees(p.N, tree) {
		switch v := int32(v); {
		case int(v) >= p.C && degree != 1:
			return fmt.Errorf("terminal %s has degree %d, so it is no leaf", p.ID(v), degree)
		case int(v) >= p.C:
		case degree < p.MinDegree[v]:
			return fmt.Errorf("central %s has degree %d, below its minimum %d", p.ID(v), degree, p.MinDegree[v])
		case degree > p.Stated(v).Hi:
			return fmt.Errorf("central %s has degree %d, above its maximum %d", p.ID(v), degree, p.MaxDegree[v])
		}
	}
	return nil
}

func (p *Problem) checkRequired(tree []graph.Edge) error {
	if len(p.Required) == 0 {
		return nil
	}
	ends, present := graph.Degrees(p.N, p.Required), make(map[pair]bool, len(p.Required))
	for _, e := range tree {
		if ends[e.U] > 0 && ends[e.V] > 0 {
			present[pairOf(e.U, e.V)] = true
		}
	}
	for _, e := range p.Required {
		if !present[pairOf(e.U, e.V)] {
			return fmt.Errorf("the required edge %s-%s is missing", p.ID(e.U), p.ID(e.V))
		}
	}
	return nil
}

// CostRange returns values between which the cost of every tree lies.
func (p *Problem) CostRange() (least, most float64) {
	edges := float64(p.N - 1)
	least, most = edges*p.MinCost, edges*p.MaxCost
	return least - 4*numeric.Roundoff*math.Abs(least), most + 4*numeric.Roundoff*math.Abs(most)
}
