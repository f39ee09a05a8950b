// Package formulation states the five integer programs of Campêlo, Andrade,
// Dias and de Souza, solves their relaxations, and writes them to files.
// Equation numbers are those of their paper.
package formulation

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Kind names a formulation.
type Kind string

// The formulations.
const (
	SEC  Kind = "sec"
	Int  Kind = "int"
	CutD Kind = "cutd"
	FloD Kind = "flod"
	MTZ  Kind = "mtz"
)

// Kinds lists the formulations in the paper's order.
var Kinds = []Kind{SEC, Int, CutD, FloD, MTZ}

// Compact reports whether the formulation is complete without added cuts.
func (k Kind) Compact() bool { return k != SEC && k != CutD }

func (k Kind) directed() bool { return k != SEC && k != Int }

// MaxNonzeros keeps a model and HiGHS's copies of it within about 4 GiB.
const MaxNonzeros = 12_000_000

// ErrTooLarge reports a model that would not fit in memory.
var ErrTooLarge = errors.New("the model is too large for memory")

const absent = int32(-1)

// name is a word and up to three vertices, such as y_3_7.
type name struct {
	word     string
	vertices [3]int32
}

func named(word string, vertices ...int32) name {
	n := name{word, [3]int32{absent, absent, absent}}
	copy(n.vertices[:], vertices)
	return n
}

type variable struct {
	name
	cost, lower, upper float64
	integer            bool
}

// Model is a mixed-integer program to minimise.
type Model struct {
	kind    Kind
	network *problem.Network
	p       *problem.Problem // nil where the hubs are chosen
	g       *graph.Graph
	root    int32

	variables []variable
	rows      linear.Vectors
	rowNames  []name
	// choice holds for each edge its variable x, or its variables y from U to
	// V and back. Any of them may be absent.
	choice    [][2]int32
	adjacency graph.Adjacency
	cuts      int32 // how many were ever added, for naming them
}

// CheckSize refuses a formulation that is unknown, or too large on a graph
// with so many edges, of which backbone join two centrals.
func CheckSize(kind Kind, p *problem.Problem, edges, backbone int64) error {
	all, inner, c := float64(edges), float64(backbone), float64(p.C)
	variables, nonzeros := all+inner, 2*all+4*inner
	switch kind {
	case SEC:
		variables, nonzeros = all, 2*all+inner
	case Int:
		variables, nonzeros = all+2*inner*c, 2*all+5*inner*c
	case FloD:
		variables += 2 * inner
		nonzeros += 10 * inner
	case MTZ:
		variables += c
		nonzeros += 4 * inner
	case CutD:
	default:
		return fmt.Errorf("unknown formulation %q; the formulations are sec, int, cutd, flod and mtz", kind)
	}
	if nonzeros > MaxNonzeros {
		return fmt.Errorf("%w: %s would have about %.0f variables and %.0f nonzeros, and the limit is %d nonzeros",
			ErrTooLarge, kind, variables, nonzeros, MaxNonzeros)
	}
	return nil
}

// Whole builds a formulation on all of a problem's edges.
func Whole(kind Kind, p *problem.Problem, root int32) (*Model, error) {
	backbone := int64(p.C) * int64(p.C-1) / 2
	if !p.Dense() {
		backbone = int64(p.Sparse.Backbone())
	}
	if err := CheckSize(kind, p, p.EdgeCount(), backbone); err != nil {
		return nil, err
	}
	return New(kind, p, p.Whole(), root)
}

func (m *Model) addVariable(v variable) int32 {
	m.variables = append(m.variables, v)
	return int32(len(m.variables) - 1)
}

func (m *Model) beginRow(n name, lower, upper float64) {
	m.rows.Begin(lower, upper)
	m.rowNames = append(m.rowNames, n)
}

// add gives the last row an entry, unless the variable is absent.
func (m *Model) add(variable int32, coefficient float64) {
	if variable != absent && coefficient != 0 {
		m.rows.Add(variable, coefficient)
	}
}

func (m *Model) entries(row int) ([]int32, []float64) {
	from, to := int(m.rows.Start[row]), len(m.rows.Index)
	if row+1 < len(m.rows.Start) {
		to = int(m.rows.Start[row+1])
	}
	return m.rows.Index[from:to], m.rows.Value[from:to]
}

// way returns the index, within an edge's pair, of the arc with this tail.
func way(tail, head int32) int {
	if tail < head {
		return 0
	}
	return 1
}

// AddCut adds the row that keeps a set of centrals from closing a cycle: the
// subtour row (2), or in a directed model the cut (15) that enters the set. For
// the latter the set must not hold the root.
func (m *Model) AddCut(set []int32) {
	inside := make([]bool, m.g.C)
	for _, v := range set {
		inside[v] = true
	}
	m.cuts++
	if m.kind.directed() {
		m.beginRow(named("cut"+strconv.Itoa(int(m.cuts))), 1, math.Inf(1))
	} else {
		m.beginRow(named("subtour"+strconv.Itoa(int(m.cuts))), math.Inf(-1), float64(len(set)-1))
	}
	for _, v := range set {
		for _, link := range m.adjacency.At(v) {
			switch {
			case int(link.To) >= m.g.C:
			case m.kind.directed() && !inside[link.To]:
				m.add(m.choice[link.ID][way(link.To, v)], 1)
			case !m.kind.directed() && inside[link.To] && v < link.To:
				m.add(m.choice[link.ID][0], 1)
			}
		}
	}
}

// Force adds a row that puts an edge in the tree.
func (m *Model) Force(edge int32) {
	m.beginRow(named("fixed", m.g.Edges[edge].U, m.g.Edges[edge].V), 1, 1)
	m.add(m.choice[edge][0], 1)
	m.add(m.choice[edge][1], 1)
}

// namer spells names with the input's ids, as far as file formats allow.
type namer []string

func newNamer(p *problem.Network) namer {
	const longest = 20
	words := make(namer, p.N)
	plain := true
	for v := range words {
		words[v] = p.ID(int32(v))
		plain = plain && len(words[v]) <= longest && keepPlain(words[v]) == words[v]
	}
	for v, id := range words {
		if letters := keepPlain(id); !plain {
			// The position in the input keeps shortened ids apart.
			words[v] = strconv.Itoa(int(p.Input[v])+1) + "." + letters[:min(len(letters), longest-8)]
		}
	}
	return words
}

func keepPlain(id string) string {
	return strings.Map(func(r rune) rune {
		if r <= unicode.MaxASCII && (unicode.IsDigit(r) || unicode.IsLetter(r)) {
			return r
		}
		return -1
	}, id)
}

func (words namer) spell(n name) string {
	text := n.word
	for _, v := range n.vertices {
		if v != absent {
			text += "_" + words[v]
		}
	}
	return text
}
