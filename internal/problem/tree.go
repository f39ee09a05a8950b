package problem

import (
	"fmt"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// CheckTree names the first fault that keeps the edges from being a solution.
func (p *Problem) CheckTree(tree []graph.Edge) error {
	sets, hubs, degree := graph.NewSets(p.N), p.Hubs(tree), graph.Degrees(p.N, tree)
	for _, e := range tree {
		cost := p.Cost(e.U, e.V)
		if p.Choosing() {
			cost = p.Price(e.U, e.V, hubs[e.U] && hubs[e.V])
		}
		switch {
		case e.U != e.V && !hubs[e.U] && !hubs[e.V]:
			return fmt.Errorf("edge %s-%s joins two sites", p.ID(e.U), p.ID(e.V))
		case math.IsInf(cost, 1) && p.IsForbidden(e.U, e.V):
			return fmt.Errorf("edge %s-%s is forbidden", p.ID(e.U), p.ID(e.V))
		case math.IsInf(cost, 1) && !math.IsInf(p.Own().Cost(e.U, e.V), 1):
			return fmt.Errorf("edge %s-%s has the length %v, and may have at most %v", p.ID(e.U), p.ID(e.V), p.Own().Cost(e.U, e.V), p.Tariff(hubs[e.U] && hubs[e.V]).Longest)
		case math.IsInf(cost, 1):
			return fmt.Errorf("edge %s-%s is not in the instance", p.ID(e.U), p.ID(e.V))
		case cost != e.Cost:
			return fmt.Errorf("edge %s-%s costs %v, not %v", p.ID(e.U), p.ID(e.V), cost, e.Cost)
		case !sets.Join(e.U, e.V):
			return fmt.Errorf("edge %s-%s closes a cycle", p.ID(e.U), p.ID(e.V))
		}
	}
	n := p.N
	for i := range p.Roles {
		if p.Roles[i] == Candidate && degree[i] == 0 {
			n--
		}
	}
	if len(tree) != n-1 {
		return fmt.Errorf("the tree has %s; spanning %d vertices takes %d", Count(len(tree), "edge"), n, n-1)
	}
	if err := p.checkDegrees(degree); err != nil {
		return err
	}
	return p.checkRequired(tree)
}

func (p *Problem) checkDegrees(degrees []int32) error {
	for v, degree := range degrees {
		switch v := int32(v); {
		case int(v) >= p.C && degree != 1:
			return fmt.Errorf("site %s has degree %d, so it is no leaf", p.ID(v), degree)
		case p.IsCandidate(v) && degree == 1:
			return fmt.Errorf("candidate %s has 1 link; a hub that is opened needs 2, and one that is not has none", p.ID(v))
		case int(v) >= p.C || p.IsCandidate(v) && degree == 0 || p.RoleOf(v) == Optional && degree == 1:
		case degree < p.MinDegree[v]:
			return fmt.Errorf("hub %s has degree %d, below its minimum %d", p.ID(v), degree, p.MinDegree[v])
		case degree > p.Stated(v).Hi:
			return fmt.Errorf("hub %s has degree %d, above its maximum %d", p.ID(v), degree, p.MaxDegree[v])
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

// CostRange returns values between which the cost of every tree lies. Only
// hubs that are to be chosen count with their costs.
func (p *Problem) CostRange() (least, most float64) {
	edges := float64(p.N - 1)
	least, most = edges*p.MinCost, edges*p.MaxCost
	if p.Choosing() {
		least, most = min(0, least), max(0, most)
		for _, cost := range p.HubCost {
			most = math.Nextafter(most+cost, math.Inf(1))
		}
	}
	return least - 4*numeric.Roundoff*math.Abs(least), most + 4*numeric.Roundoff*math.Abs(most)
}
