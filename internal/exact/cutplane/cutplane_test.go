package cutplane

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/exact/search"
	"github.com/mdfmst/mdfmst/internal/exact/separate"
	"github.com/mdfmst/mdfmst/internal/exact/simplex"
	"github.com/mdfmst/mdfmst/internal/generate"
	"github.com/mdfmst/mdfmst/internal/graph"
)

// eachProgram runs a test on both solvers of linear programs.
func eachProgram(t *testing.T, test func(*testing.T, testkit.NewSolver)) {
	run := func(t *testing.T, newProgram func() linear.Solver) {
		test(t, func(tree *search.Tree, _ int) (search.Solver, func()) {
			program := newProgram()
			return New(tree, program, 2), program.Close
		})
	}
	t.Run("simplex", func(t *testing.T) { run(t, func() linear.Solver { return simplex.New() }) })
	t.Run("highs", func(t *testing.T) { run(t, testkit.HiGHS(t).NewProgram) })
}

func TestWorkersAgainstBruteForce(t *testing.T) {
	eachProgram(t, func(t *testing.T, create testkit.NewSolver) { testkit.SearchAgainstBruteForce(t, 3000, create) })
}

func TestEveryStepPassesTheChecker(t *testing.T) {
	eachProgram(t, func(t *testing.T, create testkit.NewSolver) {
		if nodes := testkit.SearchWithProof(t, 600, create); nodes < 200 {
			t.Errorf("only %d nodes were searched", nodes)
		}
	})
}

// These roots exclude most edges, and then still have to branch.
func TestProofsNameTheEdgesOfANarrowedModel(t *testing.T) {
	branched := 0
	for seed := range uint64(12) {
		p := testkit.Generated(t, generate.Recipe{Centrals: 60, Group: 3, Seed: seed})
		var solver *Solver
		s := testkit.Exhaust(t, search.NewTree(testkit.Model(t, p, math.Inf(1)), search.Recording), 1, func(tree *search.Tree, _ int) (search.Solver, func()) {
			solver = New(tree, simplex.New(), 1)
			return solver, func() {}
		})
		if _, err := testkit.CheckProof(t, p, s); err != nil || !s.Proved {
			t.Errorf("seed %d: proved is %v, and the checker says %v", seed, s.Proved, err)
		}
		if s.Nodes > 1 && solver.lp.m != solver.tree.Model {
			branched++
		}
	}
	if branched == 0 {
		t.Error("no narrowed root branched")
	}
}

func TestACutThatKeepsItsSetHasTheSameTerms(t *testing.T) {
	p := testkit.Generated(t, generate.Recipe{Centrals: 100, Group: 3, Seed: 1})
	l := newLP(testkit.Model(t, p, math.Inf(1)), simplex.New(), 0)
	set := []int32{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}
	var want []term
	for id := int32(0); int(id) < len(l.listed); id += 3 {
		l.addEdges([]int32{id})
		for arc := 2 * id; arc <= 2*id+1; arc++ {
			if tail, head, usable := l.ends(arc); usable && slices.Contains(set, head) && !slices.Contains(set, tail) {
				want = append(want, term{arc, 1})
			}
		}
	}
	l.linkEdges()
	c := l.directedCuts([][]int32{set})[0]
	got := slices.SortedFunc(slices.Values(l.termsOf(c)), func(a, b term) int { return int(a.index - b.index) })
	if c.set == nil || !slices.Equal(got, want) {
		t.Errorf("the set %v gave %v, want %v", c.set, got, want)
	}
}

// slacks returns by how much a point exceeds a cut, as the LP has the row and
// as the oracle has it.
func (l *lp) slacks(c *cut, point separate.Point) (inLP, inOracle float64) {
	g := l.m.Graph
	degree, arcs := make([]float64, g.N), make([]float64, 2*len(g.Edges))
	for id, e := range g.Edges {
		degree[e.U] += point.Value[id]
		degree[e.V] += point.Value[id]
	}
	for _, arc := range point.Arcs {
		arcs[2*g.Find(arc.U, arc.V)+min(1, max(0, arc.U-arc.V))] += arc.Cost
	}
	values := map[bool][]float64{true: arcs, false: point.Value}[c.kind == directed]
	inLP, inOracle = -c.lower, -c.side
	for _, t := range c.terms {
		inLP += float64(t.coefficient) * values[t.index]
		inOracle += float64(t.coefficient) * values[t.index]
	}
	for _, t := range c.surplus {
		inLP += float64(t.coefficient) * l.surpluses[t.index].sign * (degree[t.index] - l.surpluses[t.index].anchor)
	}
	for _, t := range c.degrees {
		inOracle += float64(t.coefficient) * degree[t.index]
	}
	return inLP, inOracle
}

// allLimitCuts pretends that every surplus has grown too large.
func (l *lp) allLimitCuts() []*cut {
	l.solution.Columns = make([]float64, l.firstArc)
	for k := range l.solution.Columns {
		l.solution.Columns[k] = 100
	}
	return l.limitCuts()
}

func TestEveryKindOfCutKeepsEverySolution(t *testing.T) {
	loose := 0
	for seed := range 16000 {
		p, random := testkit.Random(t, seed, 6, 2+seed%2), rand.New(rand.NewPCG(uint64(seed), 0))
		if p.Infeasibility() != "" || min(p.Spare, p.Room) > 1 {
			continue
		}
		m := testkit.Model(t, p, math.Inf(1))
		point, found := testkit.FractionalPoint(t, p, m.Graph, random)
		if !found {
			continue
		}
		violated := separate.Blossoms(t.Context(), point)
		if len(violated) == 0 {
			continue
		}
		m.Lambda = testkit.RandomMultipliers(p, random, 1)
		l := newLP(m, simplex.New(), 0)
		blossoms := l.parityCuts(violated)
		for _, c := range blossoms {
			if inLP, inOracle := l.slacks(c, point); inLP >= 0 || math.Abs(inLP-inOracle) > 1e-9 {
				t.Fatalf("seed %d: %+v has the slacks %v and %v at the point that it should cut off", seed, c, inLP, inOracle)
			}
			loose += min(1, len(c.surplus))
		}
		checkValid(t, l, slices.Concat(blossoms, l.allLimitCuts(), l.directedCuts([][]int32{{1}, {2, 3}, {5, 1, 4}})))
	}
	if loose < 5 {
		t.Errorf("only %d blossoms had surplus terms", loose)
	}
}

func checkValid(t *testing.T, l *lp, cuts []*cut) {
	t.Helper()
	testkit.EachSolution(l.m.Problem, func(tree []graph.Edge) {
		solution := testkit.Midpoint(l.m.Problem, l.m.Graph, tree)
		for _, c := range cuts {
			if inLP, inOracle := l.slacks(c, solution); inLP < 0 || c.kind == parity && inOracle != inLP {
				t.Fatalf("%+v has the slacks %v and %v at the solution %v", c, inLP, inOracle, tree)
			}
		}
	})
}
