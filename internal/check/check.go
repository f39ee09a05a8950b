// Package check draws the verdict on trees, bounds and proofs, in exact arithmetic.
// It is kept small enough to read through, and uses nothing of the solver.
// docs/proofs.md lists what it trusts. A whole proof is only a suggestion.
//
// The aim is always to show that no solution costs cutoff or less. A node is a
// set of trees, given by edges that are in or out. It is closed once it is shown
// to hold no such solution. An edge is decided only when no such solution in the
// node has it the other way.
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

	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// mostAdded bounds the edges that a hint may lack. Only multipliers so large
// that they drown the costs in a float64 lead to so poor a hint.
const mostAdded = 4_000_000

// passesPerRound is what solving a relaxation costs, in plain passes over the edges.
const passesPerRound = 20

type state uint8

const (
	free state = iota
	out
	in
)

// checker holds a node of a model: some of the instance's edges, such that no
// solution within the cutoff uses another.
type checker struct {
	p *problem.Problem
	ticks
	budget *budget.Budget
	// Each visit counts so many times, and each edge takes so many more bytes, for the length of the numbers.
	effort, longBytes int
	cutoff            integer
	listed            [][2]int32 // the edges that the proof refers to

	g         *graph.Graph
	adjacency graph.Adjacency
	costs     []integer
	states    []state
	trail     []int32 // the edges decided since the root, in order
	relaxation
}

// A model takes about so many bytes for each edge and each vertex, while its numbers are small.
const bytesPerEdge, bytesPerVertex = 130, 250

func newChecker(b *budget.Budget, p *problem.Problem, tick int) *checker {
	c := &checker{p: p, ticks: newTicks(p.Unit, tick), budget: b}
	c.effort, c.longBytes = c.burden(max(-p.MinCost, p.MaxCost))
	return c
}

// Lagrangian returns L(λ) on the whole graph, for λ rounded to multiples of
// 2^tick, and the bound on solutions that follows. The hint must hold a spanning
// tree. The closer that is to the cheapest, the sooner this is done.
func Lagrangian(ctx context.Context, p *problem.Problem, lambda []float64, tick int, hint [][2]int32) (value float64, bound *big.Rat, err error) {
	c := newChecker(budget.Unlimited(ctx), p, tick)
	if err := c.buildModel(proof.Step{Lambda: lambda}, hint, len(hint)+20*p.N+mostAdded, false); err != nil {
		return 0, nil, err
	}
	return Below(p.Network.TotalUnit, withCharges(p.Network, c.real(c.value))), withCharges(p.Network, c.real(c.roundUp(c.value))), nil
}

// ProofFile checks a proof of any version, and returns the bound that it shows, hubs' costs included.
func ProofFile(ctx context.Context, n *problem.Network, file io.Reader) (*big.Rat, error) {
	b, file := budget.New(ctx, file, n.N, storedCosts(&n.Table))
	return networkProof(b, n, file, true)
}

// networkProof takes reductions only in the outermost proof.
func networkProof(b *budget.Budget, n *problem.Network, file io.Reader, outermost bool) (*big.Rat, error) {
	if n.Choice != nil {
		return checkChoices(b, n.Choice, file, outermost)
	}
	reader, err := proof.NewReader(b, file, n.Given)
	if err != nil {
		return nil, err
	}
	bound, err := Proof(b, n.Given, reader)
	return withCharges(n, bound), err
}

// storedCosts counts the costs that a table lists or, beside streets, would list.
func storedCosts(t *problem.Table) int {
	count := len(t.Required) + len(t.Forbidden) + len(t.Matrix)
	if t.Sparse != nil {
		count += int(t.EdgeCount())
	}
	return count
}

// withCharges adds the costs of given hubs to a bound on the links.
func withCharges(n *problem.Network, bound *big.Rat) *big.Rat {
	if bound == nil {
		return nil
	}
	return bound.Add(bound, total(n.TotalUnit, nil, n.Charges(nil)...))
}

// Proof checks a proof for given hubs, and returns the bound that it shows: no solution's links cost
// less. That is nil if there is none. The error names the step that fails.
func Proof(b *budget.Budget, p *problem.Problem, source proof.Source) (bound *big.Rat, err error) {
	r := source.Head()
	c := newChecker(b, p, r.Tick)
	c.listed = r.Edges
	edges := whole(p.N - 1)
	switch {
	case math.IsInf(r.Bound, 1):
		c.cutoff = edges.times(c.cost(p.MaxCost))
	case math.Abs(r.Bound) < largestNumber:
		c.cutoff = c.roundUp(c.cost(r.Bound)).minus(c.unit)
		bound = c.real(c.cutoff.plus(c.unit))
	default:
		return nil, errors.New("the header: the bound is not a number")
	}
	closed := p.Infeasibility() != "" || edges.times(c.cost(p.MinCost)).above(c.cutoff)
	root := proof.Item{Kind: proof.KindStep, Step: proof.Step{Lambda: r.Lambda}}
	if r.RootCuts {
		root, err = source.Next()
		if err != nil || root.Kind != proof.KindStep {
			return nil, fmt.Errorf("the root: %w", cmp.Or(err, errors.New("it has no step")))
		}
	}
	if !closed {
		if err := c.buildModel(root.Step, r.Edges, 2*len(r.Edges)+p.N, true); err != nil {
			return nil, fmt.Errorf("the root: %w", err)
		}
		closed = c.value.above(c.cutoff)
	}
	return bound, c.search(source, closed)
}

// search follows the proof's tree. Its two children cover a branch, so the root
// is closed once every leaf is.
func (c *checker) search(r proof.Source, closed bool) error {
	type branch struct {
		edge   int32
		trail  int
		closed bool
	}
	var waiting []branch
	closed = closed || !c.propagate(nil)
	for number := 1; ; number++ {
		item, err := r.Next()
		switch {
		case err != nil:
		case item.Kind == proof.KindStep && !closed:
			closed, err = c.step(item.Step)
		case item.Kind == proof.KindBranch:
			waiting = budget.Append(c.budget, waiting, branch{item.Edge, len(c.trail), closed})
			closed = closed || !c.assume(c.find(item.Edge), out)
		case item.Kind == proof.KindLeaf && !closed:
			err = c.closeLeaf()
		}
		err = cmp.Or(c.budget.Err(), err)
		if err == nil && item.Kind == proof.KindLeaf && len(waiting) == 0 {
			err = r.End()
			if err == nil {
				return nil
			}
		}
		if err != nil {
			return fmt.Errorf("step %d: %w", number, err)
		}
		if item.Kind == proof.KindLeaf {
			b := waiting[len(waiting)-1]
			waiting = waiting[:len(waiting)-1]
			c.undo(b.trail)
			closed = b.closed || !c.assume(c.find(b.edge), in)
		}
	}
}

// pass accounts for so many passes over the model, and reports whether the check may go on.
func (c *checker) pass(count int) bool {
	return c.budget.Spend(c.effort * count * (len(c.states) + c.p.N))
}

// weigh sets the keys under a step's multipliers.
func (c *checker) weigh(step proof.Step) error {
	err := c.setMultipliers(step.Lambda)
	for k := 0; k < len(step.Cuts) && err == nil; k++ {
		err = c.dualize(step.Cuts[k])
	}
	return err
}

// step applies a set of multipliers, and reports whether that closes the node.
func (c *checker) step(step proof.Step) (closed bool, err error) {
	if err := c.weigh(step); err != nil {
		return false, err
	}
	for round, decided := 0, -1; c.pass(passesPerRound) && round < step.Rounds && decided < len(c.trail); round++ {
		decided = len(c.trail)
		if !c.solve() || c.value.above(c.cutoff) {
			return true, nil
		}
		c.fixByReducedCost()
		if !c.propagate(c.lambda) {
			return true, nil
		}
	}
	return false, nil
}

// closeLeaf tries the plain costs, which settle a node that holds a single tree.
func (c *checker) closeLeaf() error {
	reached := c.value
	closed, err := c.step(proof.Step{Lambda: make([]float64, c.p.C), Rounds: 1})
	if err == nil && !closed {
		err = fmt.Errorf("this leaf is not closed: its last bound is %v, and it must be above %v", Below(c.p.Unit, c.real(reached)), Below(c.p.Unit, c.real(c.cutoff)))
	}
	return err
}

// find returns the id of an edge that the proof lists.
func (c *checker) find(index int32) int32 { return c.g.Find(c.listed[index][0], c.listed[index][1]) }

// assume enters a child node, and reports whether it is still open.
func (c *checker) assume(id int32, s state) bool {
	if c.states[id] != free {
		return c.states[id] == s
	}
	c.decide(id, s)
	return c.propagate(nil)
}

func (c *checker) decide(id int32, s state) {
	c.states[id] = s
	c.trail = append(c.trail, id)
}

func (c *checker) undo(length int) {
	for _, id := range c.trail[length:] {
		c.states[id] = free
	}
	c.trail = c.trail[:length]
}

// buildModel starts from the listed edges, and adds those of the instance that
// the root's multipliers do not exclude, until there are no more. Without pruning it excludes
// only what would not make the cheapest tree cheaper. Either way the model's
// L(λ) ends up as that of the whole graph.
func (c *checker) buildModel(root proof.Step, listed [][2]int32, most int, pruning bool) error {
	edges := slices.Clone(c.p.Required)
	for _, ends := range listed {
		if ends[0] == ends[1] || int(min(ends[0], ends[1])) >= c.p.C {
			return fmt.Errorf("no tree can have the edge %s-%s", c.p.ID(ends[0]), c.p.ID(ends[1]))
		}
		edges = append(edges, c.p.Edge(ends[0], ends[1]))
	}
	for release := c.budget.Scope(); ; release() {
		if !c.budget.Hold((bytesPerEdge+c.longBytes)*len(edges) + bytesPerVertex*c.p.N) {
			return c.budget.Err()
		}
		c.load(graph.NewGraph(c.p.N, c.p.C, edges))
		if err := c.weigh(root); err != nil {
			return err
		}
		if !c.pass(passesPerRound) {
			return c.budget.Err()
		} else if !c.solve() {
			return errors.New("the listed edges hold no spanning tree of the instance")
		}
		slack := whole(-1)
		if pruning && !c.value.above(c.cutoff) {
			slack = c.cutoff.minus(c.value)
		}
		missing, err := c.missingEdges(c.fold(root.Cuts), slack, most-len(edges))
		if err != nil || len(missing) == 0 {
			return err
		}
		edges = append(edges, missing...)
	}
}

func (c *checker) load(g *graph.Graph) {
	c.g, c.adjacency = g, graph.NewAdjacency(g.N, g.Edges)
	c.costs, c.states = make([]integer, len(g.Edges)), make([]state, len(g.Edges))
	c.relaxation = newRelaxation(g)
	for id, e := range g.Edges {
		if math.IsInf(e.Cost, 1) {
			c.states[id] = out
		} else {
			c.costs[id] = c.cost(e.Cost)
		}
	}
	for _, e := range c.p.Required {
		c.states[g.Find(e.U, e.V)] = in
	}
}
