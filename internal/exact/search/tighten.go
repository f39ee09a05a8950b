package search

import (
	"math"

	"github.com/mdfmst/mdfmst/internal/mst/oracle"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/proof"
)

const (
	// Rounding all multipliers to their grid moves a bound by well under one
	// part in gridParts of what the search must tell apart.
	gridParts = 64
	// GridDigits is the most binary digits that a multiplier has on its grid.
	GridDigits = 51
)

// Duals is a set of multipliers for a node.
type Duals struct {
	Lambda []float64
	// Cuts may hold cuts with their weights, all multiples of 2^Exponent, a grid
	// on which λ has at most GridDigits digits. Costs
	// are then the edges' costs less the weighted rows, and Constant is at most
	// the weighted right sides.
	Cuts     []proof.WeightedCut
	Exponent int
	Costs    []float64
	Constant float64
}

// Tightener is the one place where a node's bound rises and its edges are
// decided, and so the one place that writes to a proof. It is not safe for
// concurrent use.
type Tightener struct {
	Oracle *oracle.Oracle
	States []oracle.State
	// After a Tighten that leaves the node open, Solution is the oracle's, it
	// lies in the node, and Reduced and Bound belong to it.
	Solution *oracle.Solution
	Reduced  oracle.ReducedCosts
	Bound    float64

	m          *Model
	propagator *Propagator
}

// NewTightener returns a tightener for a model's nodes.
func NewTightener(m *Model) *Tightener {
	t := &Tightener{Oracle: oracle.New(m.Problem)}
	t.use(m)
	return t
}

func (t *Tightener) use(m *Model) {
	t.m, t.propagator, t.States = m, NewPropagator(m), make([]oracle.State, len(m.Graph.Edges))
}

// Enter sets States to a node's, and reports whether its degrees can be met.
func (t *Tightener) Enter(node *Node) bool {
	if node.Model != t.m {
		t.use(node.Model)
	}
	node.States(t.States)
	return t.propagator.Run(t.States, nil, 0)
}

// resolution returns the least difference of costs that the search must see.
func (t *Tightener) resolution() float64 {
	if unit := t.m.Problem.Unit; unit.Resolves(t.m.Cutoff()) {
		return unit.Size()
	}
	return numeric.RelativeTolerance * math.Abs(t.m.Cutoff())
}

// GridStep returns a step that is fine enough for a node's multipliers.
func (t *Tightener) GridStep() float64 { return t.resolution() / float64(gridParts*t.m.Graph.N) }

// snap rounds the duals' λ to a grid, in place, and sets their Exponent to it.
func (t *Tightener) snap(duals *Duals) {
	gridStep, digits := t.GridStep(), GridDigits
	if len(duals.Cuts) > 0 {
		gridStep, digits = math.Ldexp(1, duals.Exponent), GridDigits+2
	}
	duals.Exponent = numeric.SnapAll(duals.Lambda, gridStep, digits)
}

// Evaluate rounds the duals as Tighten does, and sets Solution, Reduced and Bound. It decides and reports nothing.
func (t *Tightener) Evaluate(duals *Duals) error {
	t.snap(duals)
	if _, err := t.solve(duals); err != nil {
		return err
	}
	t.Solution.ReducedCosts(&t.Reduced)
	return nil
}

// solve sets Solution and Bound, and returns the margin for rounding error that the bound allows.
func (t *Tightener) solve(duals *Duals) (margin float64, err error) {
	s, err := t.Oracle.Solve(oracle.Subproblem{Graph: t.m.Graph, States: t.States, Costs: duals.Costs}, duals.Lambda)
	if err != nil {
		return 0, err
	}
	if s.Feasible() {
		t.m.Incumbent.Offer(s.Tree())
	}
	bound, margin := s.Bound()
	t.Solution, t.Bound = s, bound+duals.Constant
	return margin, nil
}

// Tighten rounds the duals' λ to a grid, in place. It raises the node's bound to
// what they certify, fixes edges by reduced cost and propagates the degrees,
// until the oracle's tree survives that. It reports whether the node stays open.
func (t *Tightener) Tighten(node *Node, duals Duals) (open bool) {
	t.snap(&duals)
	before, decided := node.Bound, t.decided(node)
	step := proof.Step{Lambda: duals.Lambda, Cuts: duals.Cuts}
	for again := true; again; step.Rounds++ {
		open = t.once(node, &duals)
		again = open && !t.Reduced.Allowed(t.States)
	}
	gain := proof.Gain{Raised: node.Bound > before, Decided: !open || t.decided(node) > decided}
	if node.record != nil && (gain.Raised || gain.Decided) {
		node.tree.record.Add(node.record, step, duals.Exponent, gain)
	}
	if open && gain.Raised && node.Depth == 0 {
		node.tree.raiseRoot(node.Bound)
	}
	return open
}

// decided counts the edges that are not free, if a record needs to know.
func (t *Tightener) decided(node *Node) (count int) {
	if node.record == nil {
		return 0
	}
	for _, state := range t.States {
		count += int(min(state, 1))
	}
	return count
}

func (t *Tightener) once(node *Node, duals *Duals) (open bool) {
	margin, err := t.solve(duals)
	if err != nil {
		return false
	}
	s := t.Solution
	if math.IsNaN(t.Bound) {
		t.m.Incumbent.Raise(t.Bound, nil)
		return false
	}
	cutoff := t.m.Cutoff()
	node.Bound = max(node.Bound, t.Bound)
	if node.Bound > cutoff || s.FreeEdges() == 0 {
		return false
	}
	if margin > t.resolution() && t.Bound+2*margin > cutoff {
		node.tree.blind.Add(1)
	}
	s.ReducedCosts(&t.Reduced)
	t.Reduced.Prune(t.States, t.Bound, cutoff)
	return t.propagator.Run(t.States, duals.Lambda, t.Bound)
}
