package check

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// A look into a map takes about so many visits. A vertex and a link of a replay take so many bytes.
const visitsPerLink, replayBytesPerVertex, replayBytesPerLink = 8, 300, 80

// replay follows reductions. What is paid, with the optimum of each piece, never exceeds the instance's optimum.
// A sum of costs is rounded down where it becomes a cost, and up where it must not exceed one.
type replay struct {
	*problem.Skeleton
	budget *budget.Budget
	places []place
	pieces []piece
	paid   []float64
}

// place is a vertex of the skeleton, or a copy of one.
type place struct {
	problem.Member
	piece int
	links map[int32]float64
}

type piece struct {
	// vertices also has some that have gone, or have moved to another piece.
	vertices []int32
	needed   int  // how many of its vertices are in every solution
	proven   bool // it has had its proof, and must not change
}

func checkReduced(b *budget.Budget, c *problem.Choice, file *proof.Reader) (*big.Rat, error) {
	if !b.Hold(2*replayBytesPerVertex*c.N + 2*replayBytesPerLink*storedCosts(&c.Table)) {
		return nil, b.Err()
	}
	r := &replay{Skeleton: c.Skeleton(), budget: b, pieces: make([]piece, 1)}
	if r.Skeleton == nil {
		return nil, errors.New("no reduction holds for this instance")
	}
	if r.load(); r.pieces[0].needed < 2 {
		return nil, errors.New("no reduction holds where only one vertex is needed")
	}
	sum := new(big.Rat)
	for number := 1; ; number++ {
		release := b.Scope()
		step, err := file.NextReduction(len(r.Kinds), len(r.places))
		switch {
		case err != nil:
		case step.Test == proof.LastReduction:
			return r.bound(c, sum), file.End()
		case r.pieceOf(step.Vertex).proven:
			err = errors.New("its piece has had its proof")
		case step.Test == proof.PieceProof:
			sum, err = r.addPiece(sum, &step)
		default:
			err = r.apply(&step)
		}
		release()
		r.holdFor(&step)
		if err := cmp.Or(b.Err(), err); err != nil {
			return nil, fmt.Errorf("reduction %d: %w", number, err)
		}
	}
}

// holdFor charges the memory that a step keeps.
func (r *replay) holdFor(step *proof.Reduction) {
	if step.Test == proof.Split {
		r.budget.Hold(replayBytesPerVertex + 4*len(step.Set))
	}
}

func (r *replay) load() {
	for v, kind := range r.Kinds {
		r.add(problem.Member{Vertex: int32(v), Kind: kind}, 0)
	}
	for _, e := range r.Edges {
		r.connect(e.U, e.V, e.Cost)
	}
	r.paid = append(r.paid, r.Paid...)
}

func (r *replay) add(m problem.Member, piece int) int32 {
	v := int32(len(r.places))
	r.places = append(r.places, place{Member: m, links: map[int32]float64{}})
	r.enter(v, piece)
	return v
}

func (r *replay) enter(v int32, piece int) {
	r.places[v].piece = piece
	r.pieces[piece].vertices = append(r.pieces[piece].vertices, v)
	r.pieces[piece].needed += r.need(v)
}

func (r *replay) pieceOf(v int32) *piece    { return &r.pieces[r.places[v].piece] }
func (r *replay) kind(v int32) problem.Kind { return r.places[v].Kind }
func (r *replay) isSite(v int32) bool       { return r.IsSite(r.places[v].Vertex) }

func (r *replay) need(v int32) int {
	if r.IsNeeded(r.places[v].Vertex, r.kind(v)) {
		return 1
	}
	return 0
}

func (r *replay) setKind(v int32, kind problem.Kind) {
	r.pieceOf(v).needed -= r.need(v)
	r.places[v].Kind = kind
	r.pieceOf(v).needed += r.need(v)
}

// linksOf charges for a walk over them.
func (r *replay) linksOf(v int32) map[int32]float64 {
	if !r.budget.Spend(visitsPerLink * (1 + len(r.places[v].links))) {
		return nil
	}
	return r.places[v].links
}

// cost returns that of a link, or +Inf.
func (r *replay) cost(u, v int32) float64 {
	if cost, found := r.places[u].links[v]; found {
		return cost
	}
	return math.Inf(1)
}

// connect keeps the cheaper of two links between the same vertices.
func (r *replay) connect(u, v int32, cost float64) {
	cost = min(cost, r.cost(u, v))
	r.places[u].links[v], r.places[v].links[u] = cost, cost
}

func (r *replay) disconnect(u, v int32) {
	delete(r.places[u].links, v)
	delete(r.places[v].links, u)
}

// membersOf lists the vertices of the piece of one.
func (r *replay) membersOf(v int32) (members []int32) {
	r.budget.Spend(visitsPerLink * len(r.pieceOf(v).vertices))
	for _, w := range r.pieceOf(v).vertices {
		if r.places[w].piece == r.places[v].piece && r.kind(w) != problem.Absent {
			members = append(members, w)
		}
	}
	r.pieceOf(v).vertices = members
	return members
}

// closePiece returns the piece of a vertex as a network. It must not change after that.
func (r *replay) closePiece(of int32) (*problem.Piece, error) {
	r.pieceOf(of).proven = true
	var members []problem.Member
	var edges []graph.Edge
	at := map[int32]int32{}
	for k, v := range r.membersOf(of) {
		at[v], members = int32(k), append(members, r.places[v].Member)
		for w, cost := range r.linksOf(v) {
			if other, seen := at[w]; seen {
				edges = append(edges, graph.Edge{U: other, V: int32(k), Cost: cost})
			}
		}
	}
	if !r.budget.Spend(partVisitsPerVertex*len(members)+partVisitsPerCost*len(edges)) || !r.budget.Hold(bytesPerVertex*len(members)+partBytesPerCost*len(edges)) {
		return nil, r.budget.Err()
	}
	return r.Piece(members, edges)
}

// addPiece adds the bound that a piece's own proof shows.
func (r *replay) addPiece(sum *big.Rat, step *proof.Reduction) (*big.Rat, error) {
	if r.kind(step.Vertex) == problem.Absent || r.pieceOf(step.Vertex).needed < 2 {
		return nil, errors.New("its piece needs no link")
	}
	part, err := r.closePiece(step.Vertex)
	if err != nil {
		return nil, err
	}
	bound, err := networkProof(r.budget, part.Network, bytes.NewReader(step.File), false)
	if err != nil || bound == nil || sum == nil {
		return nil, err
	}
	// A piece takes a float for the short decimal that it is nearest to.
	if _, tens := part.TotalUnit.Fraction(); tens > 1 {
		bound.Mul(bound, big.NewRat(1<<52-1, 1<<52))
	}
	return sum.Add(sum, bound), nil
}

// bound adds what is paid to the pieces' bounds. A piece without a proof counts for nothing, since no cost is negative.
func (r *replay) bound(c *problem.Choice, pieces *big.Rat) *big.Rat {
	if pieces == nil {
		return nil
	}
	sum := pieces.Add(pieces, total(numeric.Unit{}, nil, r.paid...))
	return roundedUp(c.TotalUnit, sum.Quo(sum, new(big.Rat).SetFloat64(r.Scale)))
}
