package problem_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// wholePiece makes one of all that a skeleton has, from its last vertex to its first.
func wholePiece(t *testing.T, s *problem.Skeleton) (*problem.Piece, []problem.Member) {
	var members []problem.Member
	at, edges := make([]int32, len(s.Kinds)), slices.Clone(s.Edges)
	for v, kind := range slices.Backward(s.Kinds) {
		if at[v] = int32(len(members)); kind != problem.Absent {
			members = append(members, problem.Member{Vertex: int32(v), Kind: kind})
		}
	}
	for k, e := range edges {
		edges[k] = graph.Edge{U: at[e.U], V: at[e.V], Cost: e.Cost}
	}
	piece, err := s.Piece(members, edges)
	testkit.Check(t, err)
	return piece, members
}

func TestASkeletonHasTheOptimumOfItsChoice(t *testing.T) {
	skeletons := 0
	for seed := range 1500 {
		n, err := problem.New(testkit.Steiner(seed, 5+seed%3))
		if err != nil || n.Choice == nil || n.Choice.Skeleton() == nil {
			continue
		}
		s := n.Choice.Skeleton()
		piece, members := wholePiece(t, s)
		got, want := testkit.CheaperTree(piece.Network, math.Inf(1)), testkit.CheaperTree(n, math.Inf(1))
		for _, cost := range s.Paid {
			got += cost
		}
		if got /= s.Scale; got != want && !(math.Abs(got-want) < 1e-9) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		for v, k := range piece.Members {
			m := members[k]
			if !strings.HasPrefix(piece.ID(int32(v)), n.ID(s.Owner(m.Vertex))) || s.IsNeeded(m.Vertex, m.Kind) == piece.IsCandidate(int32(v)) {
				t.Fatalf("seed %d: %+v has become %q", seed, m, piece.ID(int32(v)))
			}
		}
		skeletons++
	}
	if skeletons < 500 {
		t.Errorf("only %d have a skeleton", skeletons)
	}
}

// skeletonOf words the kinds in the input's order, the edges' costs, and what is paid.
func skeletonOf(n *problem.Network) string {
	s := n.Choice.Skeleton()
	if s == nil {
		return "none"
	}
	kinds, costs := "", []float64{}
	for _, v := range n.Internal {
		kinds += string("PTLB"[s.Kinds[v]])
	}
	for _, e := range s.Edges {
		costs = append(costs, e.Cost)
	}
	slices.Sort(costs)
	return fmt.Sprint(kinds, " ", costs, s.Paid)
}

func TestWhereTheArgumentsForASkeletonHold(t *testing.T) {
	for _, c := range [][3]string{
		{"a,H,$2 c,C s", "ac:0 cs:1.1", "TPL [0 11] [20]"},
		{"a,H c,C s", "ac:-1 cs:1", "none"},
		{"a,H,>2 c,C s", "ac:1 cs:1", "none"},
		{"a,H,>2 c,C s t", "!as:3 !at:4 ac:1 cs:1", "TPLL [0 0 1] [3 4 0]"},
		{"a,H c,C,>3 s", "ac:1 cs:1", "none"},
		{"a,H c,C d,C s", "!ac:1 cs:1", "none"},
		{"a,H c,C d,C s", "!ac:1 !cs:2", "TTPL [0 0] [1 2 0 0]"},
		{"a,H,<3 c,C,$1 d,C s", "ac:1 cs:2", "BBPL [1 2] []"},
		{"a,H,<3 c,C,$1 s", "ac:1 cs:2", "none"},
		{"a,H,<3 b,H d,C s", "!ab:1 ds:2", "BBPL [1 2] []"},
		{"a,H b,H,<3 d,C s", "!ab:1 ds:2", "BBPL [1 2] []"},
		{"a,H,<3 d,C s", "!as:1 ds:2", "BPB [1] []"},
		{"a,H o,O s", "ao:1 os:2", "TPL [0 1 2] [0]"},
		{"a,P o,O,?3 s", "ao:1 os:2", "TPLT [0 0 1 2 3] [0 0 0]"},
		{"a,H c,C s", "ac:1 as:2 cs:3", "TPL [1 2 3] [0]"},
		{"a,H o,O,<3 c,C s", "ao:1 os:2", "none"},
		{"o,O c,C s", "oc:1 os:2", "none"},
		{"o,C c,C s t", "ot:1 os:2", "PPLL [1 2] []"},
	} {
		if got := skeletonOf(sketched(t, c[0], c[1])); got != c[2] {
			t.Errorf("%s with %s gives %s, want %s", c[0], c[1], got, c[2])
		}
	}
	for links, want := range map[string]string{"ab:1 bo:0 os:2": "TPTPL [0 0 2 3] [0 0]", "ao:1": "none", "ob:1": "none"} {
		s := sketch("a,H o,O b,H c,C s", links)
		s.Factor = 3
		wantText(t, skeletonOf(testkit.Network(t, s)), want)
	}
	nearly := sketch("a,H o,O s", "ao:1")
	nearly.Factor = 1 + 1e-9
	wantText(t, skeletonOf(testkit.Network(t, nearly)), "none")
	wantText(t, fmt.Sprint(problem.Terminal.IsFree(), problem.Leaf.IsFree()), "true false")
}

func TestTheLinksBetweenManyPointsGetNoSkeleton(t *testing.T) {
	s := &problem.Spec{Vertices: slices.Repeat([]problem.Vertex{{Role: problem.Candidate, Min: 2}}, 2001), Points: make([]geometry.Point, 2001)}
	s.Vertices[0].Role, s.Vertices[0].Min = problem.Given, 1
	wantText(t, testkit.Network(t, s).Choice.Skeleton() == nil, "true")
}

func TestAPieceHasTheOrderOfTheInput(t *testing.T) {
	s := sketch("s o,O a,H t,?4 b,H,<2", "ao:1 os:2 !ab:3 at:1")
	piece, _ := wholePiece(t, testkit.Network(t, s).Choice.Skeleton())
	wantText(t, fmt.Sprintf("%q", piece.Labels.Names), `["s" "o" "a" "t" "b" "\x00nowhere" "o\x00site"]`)
	wantText(t, worded(piece.Network, piece.Required), "_a ab:3")
}

func TestAPieceHasOnlyTheRequiredLinksWithinIt(t *testing.T) {
	s := sketched(t, "a,H,<3 b,H c,H d,H p,C", "!ab:1 !bc:2 !cd:3").Choice.Skeleton()
	piece, err := s.Piece([]problem.Member{{Vertex: 1, Kind: problem.Bound}, {Vertex: 2, Kind: problem.Bound}}, nil)
	testkit.Check(t, err)
	wantText(t, worded(piece.Network, piece.Required), "bc:2")
	_, err = s.Piece([]problem.Member{{Vertex: 4}}, nil)
	wantText(t, err, "every vertex is a candidate, so there is nothing to connect")
}
