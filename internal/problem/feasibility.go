package problem

import (
	"fmt"
	"math"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// Infeasibility returns a plain reason why no solution exists, or "" if it finds
// none. On a complete graph "" means that a solution exists.
func (p *Problem) Infeasibility() string {
	if terminals := p.N - p.C; p.Spare < 0 {
		verb := "are"
		if terminals == 1 {
			verb = "is"
		}
		return fmt.Sprintf("these degrees need %s; there %s %d", Count(terminals-p.Spare, "terminal"), verb, terminals)
	}
	g := p.Sparse
	if g == nil {
		return ""
	}
	for t := int32(p.C); int(t) < p.N; t++ {
		if g.First[t] == g.First[t+1] {
			return fmt.Sprintf("terminal %s has no edge to a central", p.ID(t))
		}
	}
	sets := graph.NewSets(p.C)
	for _, e := range g.Edges[:g.Backbone()] {
		sets.Join(e.U, e.V)
	}
	degree := graph.Degrees(p.N, g.Edges)
	for i := range int32(p.C) {
		if sets.Find(i) != sets.Find(0) {
			return fmt.Sprintf("centrals %s and %s are joined by no path of centrals", p.ID(0), p.ID(i))
		}
		if degree[i] < p.MinDegree[i] {
			return fmt.Sprintf("central %s needs degree %d but has %s", p.ID(i), p.MinDegree[i], Count(int(degree[i]), "edge"))
		}
	}
	return ""
}

// CheckTree names the first fault that keeps the edges from being a solution.
func (p *Problem) CheckTree(tree []graph.Edge) error {
	sets := graph.NewSets(p.N)
	for _, e := range tree {
		switch cost := p.Cost(e.U, e.V); {
		case e.U != e.V && int(min(e.U, e.V)) >= p.C:
			return fmt.Errorf("edge %s-%s joins two terminals", p.ID(e.U), p.ID(e.V))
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
	for v, degree := range graph.Degrees(p.N, tree) {
		if v >= p.C && degree != 1 {
			return fmt.Errorf("terminal %s has degree %d, so it is no leaf", p.ID(int32(v)), degree)
		}
		if v < p.C && degree < p.MinDegree[v] {
			return fmt.Errorf("central %s has degree %d, below its minimum %d", p.ID(int32(v)), degree, p.MinDegree[v])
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
