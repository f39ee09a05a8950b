package check

import (
	"context"

	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// Node lets tests apply the checker's rules one at a time. Its tick is 1.
type Node struct{ *checker }

// The states of an edge.
const Free, Out, In = free, out, in

type State = state

// CheckChoices is ProofFile under a given budget.
var CheckChoices = checkChoices

func NewNode(p *problem.Problem, g *graph.Graph) Node {
	c := newChecker(budget.Unlimited(context.Background()), p, 0)
	for _, e := range g.Edges {
		c.listed = append(c.listed, [2]int32{e.U, e.V})
	}
	c.load(g)
	return Node{c}
}

func (n Node) States() []State          { return n.states }
func (n Node) SetCutoff(cutoff int)     { n.cutoff = whole(cutoff) }
func (n Node) FixByReducedCost()        { n.fixByReducedCost() }
func (n Node) Propagate() bool          { return n.propagate(n.lambda) }
func (n Node) Weigh(s proof.Step) error { return n.weigh(s) }

func (n Node) Solve() (value int, possible bool) {
	possible = n.solve()
	return int(n.value.small), possible
}

func (n Node) Missing(s proof.Step, slack int) ([]graph.Edge, error) {
	return n.missingEdges(n.fold(s.Cuts), whole(slack), 1000)
}

var StoredCosts = storedCosts

func (n Node) DecideAndUndo(id int32) (trail int) {
	n.decide(id, out)
	n.undo(0)
	return len(n.trail)
}

// Replay makes reductions, and returns what they have paid with the pieces that still need a link.
func Replay(s *problem.Skeleton, steps []proof.Reduction) (paid float64, pieces []*problem.Piece, err error) {
	r := &replay{Skeleton: s, budget: budget.Unlimited(context.Background()), pieces: make([]piece, 1)}
	r.load()
	for k := range steps {
		if err := r.apply(&steps[k]); err != nil {
			return 0, nil, err
		}
	}
	for _, cost := range r.paid {
		paid += cost
	}
	for v, at := range r.places {
		if p := &r.pieces[at.piece]; at.Kind != problem.Absent && p.needed > 1 && !p.proven {
			part, err := r.closePiece(int32(v))
			if err != nil {
				return 0, nil, err
			}
			pieces = append(pieces, part)
		}
	}
	return paid, pieces, nil
}

var Added, CostRange = added, costRange
