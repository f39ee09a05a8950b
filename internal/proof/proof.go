// Package proof records a search, and writes and reads the files that hold
// such records. Nothing here is trusted: package check takes whatever a Reader
// yields as a mere suggestion. docs/proofs.md describes the format.
package proof

import (
	"encoding/binary"
	"math"
	"sync"

	"github.com/mdfmst/mdfmst/internal/graph"
)

// These are the versions of the proofs for given hubs: the later one where the root prunes with cuts.
const givenVersion, rootCutsVersion = 1, 3

// magic starts the uncompressed stream.
const magic = "MDFMST-PROOF\n"

// Kind tells the items of a search tree apart.
type Kind byte

// A node is some steps, and then either a leaf, or a branch followed by the
// node without the edge and the node with it.
const (
	KindStep   Kind = 'S'
	KindBranch Kind = 'B'
	KindLeaf   Kind = 'L'
)

// Cut names the rows whose sum gives a {0,½}-cut.
type Cut struct {
	AtLeast, AtMost []int32   // vertices, for their degree limits
	Teeth           []int32   // edges, for x ≤ 1
	Sets            [][]int32 // of vertices, for their subtour rows
}

// WeightedCut is a cut with its multiplier.
type WeightedCut struct {
	Cut    *Cut
	Weight float64
}

// Step is a set of multipliers, to be applied so many times.
type Step struct {
	Lambda []float64
	Cuts   []WeightedCut
	Rounds int
}

// Record is a search tree on one model. It is safe for concurrent use.
type Record struct {
	Root *Node
	// Choices is all that a record of a search over the hubs has.
	Choices *Choices
	// Reduced is all that one has which began with reductions.
	Reduced *Reduced

	edges    []graph.Edge
	lambda   []float64
	rootCuts bool

	mutex   sync.Mutex
	cuts    []*Cut
	indexOf map[*Cut]int
	finest  int // the least exponent of any step
}

// Node is a node of a Record.
type Node struct {
	steps    [][]byte
	idle     bool // the last step decided no edge
	edge     int32
	children [2]*Node
}

// NewRecord starts a record whose root has the given multipliers. The edges
// are all that those cannot exclude, or else their tree. Both must stay unchanged.
func NewRecord(edges []graph.Edge, lambda []float64) *Record {
	return &Record{Root: &Node{}, edges: edges, lambda: lambda, indexOf: map[*Cut]int{}, finest: math.MaxInt32}
}

// NewRecordWithCuts starts a record whose root prunes with a step. Its multipliers are as in Add.
func NewRecordWithCuts(edges []graph.Edge, step Step, exponent int) *Record {
	r := NewRecord(edges, step.Lambda)
	r.rootCuts = len(step.Cuts) > 0
	if r.rootCuts {
		r.Add(r.Root, step, exponent, Gain{Decided: true})
	}
	return r
}

// Gain says what a step achieved.
type Gain struct{ Raised, Decided bool }

// Add appends a step, all of whose multipliers are multiples of 2^exponent with
// at most 53 binary digits. A step that only raised the bound is needed only
// until a later one raises it further.
func (r *Record) Add(n *Node, step Step, exponent int, gain Gain) {
	data := append(make([]byte, 0, 16+2*len(step.Lambda)), byte(KindStep))
	data = binary.AppendUvarint(data, uint64(step.Rounds))
	data = binary.AppendVarint(data, int64(exponent))
	grid := math.Ldexp(1, exponent)
	for i, value := range step.Lambda {
		data = binary.AppendVarint(data, int64(value/grid)-predicted(r.lambda[i], grid))
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	data = binary.AppendUvarint(data, uint64(len(step.Cuts)))
	for _, c := range step.Cuts {
		index, known := r.indexOf[c.Cut]
		if !known {
			index = len(r.cuts)
			r.indexOf[c.Cut] = index
			r.cuts = append(r.cuts, c.Cut)
		}
		data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(index)), uint64(c.Weight/grid))
	}
	if gain.Raised && n.idle {
		n.steps = n.steps[:len(n.steps)-1]
	}
	n.steps = append(n.steps, data)
	n.idle = !gain.Decided
	r.finest = min(r.finest, exponent)
}

// predicted is what a step's multiplier is stored as a difference from.
func predicted(root, grid float64) int64 {
	if steps := root / grid; math.Abs(steps) < 1<<53 {
		return int64(steps)
	}
	return 0
}

// Branch returns the children that lack and that hold an edge.
func (r *Record) Branch(n *Node, edge int32) [2]*Node {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	n.edge, n.children = edge, [2]*Node{{}, {}}
	return n.children
}
