package search

import (
	"container/heap"
	"context"
	"errors"
	"math"
	"sync"
	"sync/atomic"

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

	mutex   sync.Mutex
	open    nodeQueue
	bytes   int
	limit   int
	floor   float64       // the root's bound so far
	held    []float64     // the least bound among each worker's nodes
	changed chan struct{} // closed and replaced when waiting workers should look again
}

// NewTree returns a tree that holds the root.
func NewTree(m *Model, mode Mode) *Tree { return NewTreeFrom(m, mode, nil) }

// NewTreeFrom is NewTree for a root with a warm start.
func NewTreeFrom(m *Model, mode Mode, start Start) *Tree {
	t := &Tree{Model: m, Pseudocosts: NewPseudocosts(len(m.Graph.Edges)), mode: mode, limit: memoryLimit, floor: m.Bound, changed: make(chan struct{})}
	root := &Node{Model: m, Bound: m.Bound, Estimate: m.Bound, Start: start, tree: t}
	if mode == Recording {
		if t.record = proof.NewRecord(m.Graph.Edges, m.Lambda); m.priced != nil {
			t.record = m.priced.record(m.Graph)
		}
		root.record = t.record.Root
	}
	if m.priced != nil && start != nil {
		t.floor, root.Bound, root.Estimate = m.priced.Bound, m.priced.Bound, m.priced.Bound
	}
	t.push(root)
	return t
}

// raiseRoot reports the bound of a root that is still being worked on.
func (t *Tree) raiseRoot(bound float64) {
	t.mutex.Lock()
	t.floor = bound
	t.mutex.Unlock()
	if t.mode != Scouting {
		t.Incumbent.Raise(min(bound, t.Cutoff()), t.record)
	}
}

// Bound returns the least bound of an open node, or +Inf if none is left.
func (t *Tree) Bound() float64 {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.bound()
}

func (t *Tree) bound() float64 {
	bound := math.Inf(1)
	if len(t.open) > 0 {
		bound = t.open[0].Bound
	}
	for _, held := range t.held {
		bound = min(bound, held)
	}
	return max(bound, t.floor)
}

// Worker takes nodes from a tree. Each goroutine needs its own.
type Worker struct {
	tree   *Tree
	solver Solver
	index  int
	stack  []*Node
}

// NewWorker returns a worker that processes nodes with the solver.
func (t *Tree) NewWorker(solver Solver) *Worker {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.held = append(t.held, math.Inf(1))
	return &Worker{tree: t, solver: solver, index: len(t.held) - 1}
}

// Work returns the solver's clock.
func (w *Worker) Work() float64 { return w.solver.Work() }

// Step processes one node, and reports whether the tree is then exhausted.
// After an error the node is open again.
func (w *Worker) Step(ctx context.Context) (done bool, err error) {
	t := w.tree
	node, err := w.take(ctx)
	if err != nil {
		return false, err
	}
	var children []*Node
	if node != nil && node.Bound <= t.Cutoff() {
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

// take returns the next node, or nil once the tree is empty. It waits while
// other workers hold all that is left.
func (w *Worker) take(ctx context.Context) (*Node, error) {
	t := w.tree
	for ctx.Err() == nil {
		if last := len(w.stack) - 1; last >= 0 {
			node := w.stack[last]
			w.stack = w.stack[:last]
			return node, nil
		}
		t.mutex.Lock()
		var node *Node
		if len(t.open) > 0 {
			node, _ = heap.Pop(&t.open).(*Node)
			t.bytes -= node.bytes()
			t.held[w.index] = node.Bound
		}
		empty, changed := math.IsInf(t.bound(), 1), t.changed
		t.mutex.Unlock()
		if node != nil || empty {
			return node, nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
	return nil, ctx.Err()
}

// place queues the children. The worker keeps the more promising one while it
// is near the best bound: its start is warm, and diving finds trees.
func (w *Worker) place(children []*Node) (bound float64) {
	t := w.tree
	if len(children) == 2 && children[0].Estimate < children[1].Estimate {
		children[0], children[1] = children[1], children[0]
	}
	cutoff := t.Cutoff()
	t.mutex.Lock()
	defer t.mutex.Unlock()
	best := t.bound()
	for k, child := range children {
		dive := k == len(children)-1 && child.Estimate <= best+plunge*(cutoff-best)
		switch {
		case child.Bound > cutoff:
		case dive || t.bytes > t.limit:
			w.stack = append(w.stack, child)
		default:
			t.push(child)
		}
	}
	t.held[w.index] = math.Inf(1)
	for _, node := range w.stack {
		t.held[w.index] = min(t.held[w.index], node.Bound)
	}
	t.wake()
	return t.bound()
}

// Leave returns the worker's nodes to the tree, for others to finish.
func (w *Worker) Leave() {
	t := w.tree
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for _, node := range w.stack {
		t.push(node)
	}
	w.stack, t.held[w.index] = nil, math.Inf(1)
	t.wake()
}

func (t *Tree) push(node *Node) {
	heap.Push(&t.open, node)
	t.bytes += node.bytes()
}

func (t *Tree) wake() {
	close(t.changed)
	t.changed = make(chan struct{})
}

type nodeQueue []*Node

func (q nodeQueue) Len() int      { return len(q) }
func (q nodeQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q nodeQueue) Less(i, j int) bool {
	return q[i].Bound < q[j].Bound || q[i].Bound == q[j].Bound && q[i].Depth > q[j].Depth
}

func (q *nodeQueue) Push(x any) {
	node, _ := x.(*Node)
	*q = append(*q, node)
}

func (q *nodeQueue) Pop() any {
	last := len(*q) - 1
	node := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return node
}
