package search

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/mdfmst/mdfmst/internal/nodes"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// plunge is how far into the gap, as a share, a worker follows its own children.
const plunge = 0.6

// memoryLimit bounds the bytes of queued nodes. Beyond it workers go depth first.
const memoryLimit = 256 << 20

// mostBlindSteps is how often rounding error may hide whether a node closes.
// Only listing its trees one by one can settle such a node.
const mostBlindSteps = 20_000

// ErrPrecision reports a proof that is beyond the arithmetic.
var ErrPrecision = errors.New("the costs span too many orders of magnitude: rounding error hides the differences between trees")

// Mode says what a tree does with the bounds that it finds.
type Mode int

// The modes.
const (
	Scouting  Mode = iota // it offers solutions, and keeps its bounds to itself
	Proving               // it also raises the incumbent's bound
	Recording             // it also keeps the evidence
)

// Solver bounds and splits nodes.
type Solver interface {
	// Process returns nodes that between them hold all of this node's trees
	// that cost no more than the cutoff and were not offered to the incumbent.
	// It may raise node.Bound as it goes.
	Process(ctx context.Context, node *Node) ([]*Node, error)
	// Work is a clock that repeats exactly, in very roughly microseconds.
	Work() float64
}

// Tree hands out the open nodes, best bound first. It is safe for concurrent use.
type Tree struct {
	*Model
	Pseudocosts *Pseudocosts

	mode   Mode
	record *proof.Record // nil unless Recording
	blind  atomic.Int64

	queue *nodes.Queue[*Node]
}

// NewTree returns a tree that holds the root.
func NewTree(m *Model, mode Mode) *Tree { return NewTreeFrom(m, mode, nil) }

// NewTreeFrom is NewTree for a root with a warm start.
func NewTreeFrom(m *Model, mode Mode, start Start) *Tree {
	t := &Tree{Model: m, Pseudocosts: NewPseudocosts(len(m.Graph.Edges)), mode: mode}
	root := &Node{Model: m, Bound: m.Bound, Estimate: m.Bound, Start: start, tree: t}
	if mode == Recording {
		t.record = proof.NewRecord(m.Graph.Edges, m.Lambda)
		if m.pricing != nil {
			t.record = m.pricing.record(m.Graph)
		}
		root.record = t.record.Root
	}
	if m.pricing != nil && start != nil {
		root.Bound, root.Estimate = m.pricing.Bound, m.pricing.Bound
	}
	t.queue = nodes.New(root, memoryLimit)
	return t
}

// raiseRoot reports the bound of a root that is still being worked on.
func (t *Tree) raiseRoot(bound float64) {
	t.queue.RaiseFloor(bound)
	if t.mode != Scouting {
		t.Incumbent.Raise(min(bound, t.Cutoff()), t.record)
	}
}

// Bound returns the least bound of an open node, or +Inf if none is left.
func (t *Tree) Bound() float64 { return t.queue.Bound() }

// Worker takes nodes from a tree. Each goroutine needs its own.
type Worker struct {
	tree   *Tree
	solver Solver
	hand   *nodes.Hand[*Node]
}

// NewWorker returns a worker that processes nodes with the solver.
func (t *Tree) NewWorker(solver Solver) *Worker {
	return &Worker{tree: t, solver: solver, hand: t.queue.NewHand()}
}

// Work returns the solver's clock.
func (w *Worker) Work() float64 { return w.solver.Work() }

// Step processes one node, and reports whether the tree is then exhausted.
// After an error the node is open again.
func (w *Worker) Step(ctx context.Context) (done bool, err error) {
	t := w.tree
	node, found, err := w.hand.Take(ctx)
	if err != nil {
		return false, err
	}
	var children []*Node
	if found && node.Bound <= t.Cutoff() {
		children, err = t.solverStep(ctx, w.solver, node)
		if err != nil {
			children = []*Node{node}
		}
	}
	bound, cutoff := w.place(children), t.Cutoff()
	done = bound > cutoff
	switch {
	case t.mode == Scouting:
	case done:
		t.Incumbent.Exclude(cutoff, t.record)
	default:
		t.Incumbent.Raise(bound, t.record)
	}
	return done, err
}

func (t *Tree) solverStep(ctx context.Context, solver Solver, node *Node) (children []*Node, err error) {
	if t.blind.Load() > mostBlindSteps {
		return nil, ErrPrecision
	}
	if t.mode != Scouting {
		t.Incumbent.CountNode()
	}
	// The other workers would wait for ever for the node of one that panicked.
	err = parallel.Guard(func() (err error) {
		children, err = solver.Process(ctx, node)
		return err
	})
	return children, err
}

// place queues the children. The worker keeps the more promising one while it
// is near the best bound: its start is warm, and diving finds trees.
func (w *Worker) place(children []*Node) (bound float64) {
	if len(children) == 2 && children[0].Estimate < children[1].Estimate {
		children[0], children[1] = children[1], children[0]
	}
	var promising *Node
	if len(children) > 0 {
		promising = children[len(children)-1]
	}
	cutoff := w.tree.Cutoff()
	children = slices.DeleteFunc(children, func(child *Node) bool { return child.Bound > cutoff })
	return w.hand.Place(children, func(child *Node, best float64) bool {
		return child == promising && child.Estimate <= best+plunge*(cutoff-best)
	})
}

// Leave returns the worker's nodes to the tree, for others to finish.
func (w *Worker) Leave() { w.hand.Leave() }
