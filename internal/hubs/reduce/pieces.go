package reduce

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// Reduction is what is left of a choice: problems that can be solved apart, and the way back.
type Reduction struct {
	Pieces []Piece // the smallest first
	Steps  proof.Steps

	*mesh
	choice *problem.Choice
	fixed  float64
}

// Piece is one of those problems. Its costs are scaled.
type Piece struct {
	*problem.Piece
	// Vertices are the reductions' numbers of its members.
	Vertices []int32
}

// members lists the vertices of each piece that still needs a link.
func (m *mesh) members() [][]int32 {
	pieces := make([][]int32, len(m.needed))
	for v, at := range m.vertices {
		if at.kind != problem.Absent && m.needed[at.piece] > 1 {
			pieces[at.piece] = append(pieces[at.piece], int32(v))
		}
	}
	return slices.DeleteFunc(pieces, func(piece []int32) bool { return piece == nil })
}

func (r *reducer) finish(c *problem.Choice) (*Reduction, error) {
	whole := &Reduction{Steps: r.steps, mesh: r.mesh, choice: c}
	whole.fixed, _ = numeric.Unit{}.Total(nil, r.paid...)
	place := make([]int32, len(r.vertices))
	for _, vertices := range r.members() {
		members := make([]problem.Member, len(vertices))
		var edges []graph.Edge
		for k, v := range vertices {
			place[v], members[k] = int32(k), problem.Member{Vertex: r.vertices[v].origin, Kind: r.kind(v)}
			for _, l := range r.links(v) {
				if l.to < v {
					edges = append(edges, graph.Edge{U: place[l.to], V: place[v], Cost: l.cost})
				}
			}
		}
		piece, err := r.skeleton.Piece(members, edges)
		if err := cmp.Or(r.ctx.Err(), err); err != nil {
			return nil, err
		}
		whole.Pieces = append(whole.Pieces, Piece{piece, vertices})
	}
	slices.SortStableFunc(whole.Pieces, func(a, b Piece) int { return cmp.Compare(a.N, b.N) })
	return whole, nil
}

// Bound returns one for the choice, given one for each piece.
func (r *Reduction) Bound(bounds []float64) float64 {
	if slices.Contains(bounds, math.Inf(1)) {
		return math.Inf(1)
	}
	sum, _ := numeric.Unit{}.Total(nil, append(slices.Clip(bounds), r.fixed)...)
	if sum /= r.skeleton.Scale; r.choice.TotalUnit.Resolves(sum) {
		return sum
	}
	return sum * (1 - 8*numeric.Roundoff)
}

// Lift returns a solution that costs no more than a tree for each piece, and what has been taken.
func (r *Reduction) Lift(trees [][]graph.Edge) []graph.Edge {
	makeups := slices.Clone(r.taken)
	for k, piece := range r.Pieces {
		for _, e := range trees[k] {
			u, v := piece.Vertices[piece.Members[e.U]], piece.Vertices[piece.Members[e.V]]
			if l := r.between(u, v); l.edge != none {
				makeups = append(makeups, r.edges[l.edge].makeup)
			}
		}
	}
	edges := slices.Concat(r.choice.Required, r.expand(makeups))
	s := r.skeleton
	edges = pruned(len(s.Kinds), edges, func(v int32) bool { return s.IsNeeded(v, s.Kinds[v]) })
	return r.choice.WithPrices(r.withoutOptionalLeaves(edges))
}

// expand returns the skeleton's edges that some makeups consist of, each once.
func (m *mesh) expand(makeups []int32) (edges []graph.Edge) {
	own := len(m.skeleton.Edges)
	seen := make([]bool, own+len(m.joined))
	for len(makeups) > 0 {
		last := makeups[len(makeups)-1]
		makeups = makeups[:len(makeups)-1]
		switch {
		case seen[last]:
		case int(last) < own:
			edges = append(edges, m.skeleton.Edges[last])
		default:
			makeups = append(makeups, m.joined[int(last)-own][:]...)
		}
		seen[last] = true
	}
	return edges
}

// withoutOptionalLeaves makes one vertex again of each optional one and its leaf. Only one that has no link is left out.
func (m *mesh) withoutOptionalLeaves(edges []graph.Edge) (tree []graph.Edge) {
	degrees := graph.Degrees(len(m.skeleton.Kinds), edges)
	for _, e := range edges {
		if owner := m.skeleton.Owner(e.V); owner == e.V || degrees[owner] == 0 {
			tree = append(tree, graph.Edge{U: e.U, V: owner})
		}
	}
	return tree
}
