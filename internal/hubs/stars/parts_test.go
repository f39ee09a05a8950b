package stars

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/sizes"
)

// climbed returns a relaxation that has rows of all sorts, just after a pricing.
func climbed(t *testing.T, c *problem.Choice) (*Relaxation, *Certificate) {
	t.Helper()
	r := New(NewModel(c, 1), 1)
	for round := 0; ; round++ {
		certificate, err := r.Ascend(t.Context(), 1)
		testkit.Check(t, err)
		if round == 3 {
			return r, certificate
		}
		testkit.Check(t, r.Round(t.Context(), 10, 0))
	}
}

func TestACertificateDependsOnItsArgumentsAlone(t *testing.T) {
	testkit.EachChoice(t, 60, 14, func(_ int, c *problem.Choice) {
		r, used := climbed(t, c)
		narrow := wish{former: newCore(c.C), leftovers: true}
		fresh, err := newCertifier(r.Model).certify(t.Context(), used.Stars, r.states, narrow)
		testkit.Check(t, err)
		if !reflect.DeepEqual(fresh, used) {
			t.Fatalf("%s: got %v, and before %v", c.Name, fresh, used)
		}
	})
}

func TestSumsThatCouldOverflowShowNothing(t *testing.T) {
	testkit.EachChoice(t, 10, 14, func(_ int, c *problem.Choice) {
		r := New(NewModel(c, 1), 1)
		huge := proof.Stars{Served: slices.Repeat([]int64{Infinite / 2}, c.N), Parent: make([]int64, c.C)}
		certificate, err := r.certifier.certify(t.Context(), huge, r.states, wish{former: r.core})
		testkit.Check(t, err)
		if certificate.Value != -Infinite || slices.Max(certificate.Values) != 0 {
			t.Fatalf("%s: got %v", c.Name, certificate)
		}
	})
}

// The core holds every arc that a star takes, and rows 3 and 4 start with the multipliers that make up for the stars.
func TestTheProgramStartsAtTheCertifiedValue(t *testing.T) {
	compared := 0
	testkit.EachChoice(t, 100, 14, func(_ int, c *problem.Choice) {
		r, certificate := climbed(t, c)
		// An arc to the root has no row 4, since row 2 implies that.
		if certificate.Value == Infinite || math.Abs(float64(certificate.Value)) > 1e13 || !c.IsGiven(r.Root) {
			return
		}
		compared++
		r.writeProgram()
		p := &r.program
		keys, value := slices.Clone(p.Cost), 0.0
		for i, side := range p.Sides {
			value += side * p.at.Y[i]
			for _, e := range p.Row(i) {
				keys[e.Column] -= float64(e.Value) * p.at.Y[i]
			}
		}
		for j, key := range keys {
			if p.scales.Columns[j] == 0 {
				value += key * p.at.X[j]
			} else {
				value += min(0, key)
			}
		}
		// Each multiplier and each height was rounded to a tick.
		if rounding := float64(2 * c.N * (2 + len(r.pool.rows))); math.Abs(value-float64(certificate.Value)) > rounding {
			t.Fatalf("%s: the program has %v, and the certificate %v", c.Name, value, certificate.Value)
		}
	})
	if compared < 20 {
		t.Errorf("only %d were compared", compared)
	}
}

// usedArcs returns the shares of the arcs that have much of one, by their tails, heads and kinds.
func usedArcs(r *Relaxation) map[[3]int32]float64 {
	shares := map[[3]int32]float64{}
	for _, a := range r.core.arcs {
		if a.share > 0.1 {
			shares[[3]int32{a.tail, a.head, int32(a.kind)}] = a.share
		}
	}
	return shares
}

func TestANodeInheritsBothSidesOnTheNarrowestCore(t *testing.T) {
	kept := 0
	testkit.EachChoice(t, 40, 14, func(_ int, c *problem.Choice) {
		r, before := climbed(t, c)
		child := New(r.Model, 2)
		child.Load(r.Save(), r.states)
		after, err := child.Price(t.Context(), 0)
		testkit.Check(t, err)
		if before.Value != Infinite && (after.Value != before.Value || !maps.Equal(usedArcs(child), usedArcs(r)) || !slices.Equal(child.Hubs(), r.Hubs())) {
			t.Fatalf("%s: from %v with %v to %v with %v", c.Name, before.Value, usedArcs(r), after.Value, usedArcs(child))
		}
		kept += len(usedArcs(child))
	})
	if kept < 100 {
		t.Errorf("only %d arcs had a share", kept)
	}
}

// line is a row of junctions between two given hubs, at rising costs.
func line(t *testing.T, n int) *problem.Choice {
	t.Helper()
	s := &problem.Spec{Vertices: slices.Repeat([]problem.Vertex{{Role: problem.Candidate, Min: 2}}, n)}
	s.Vertices[0].Role, s.Vertices[n-1].Role, s.Vertices[0].Min, s.Vertices[n-1].Min = problem.Given, problem.Given, 1, 1
	for v := int32(1); int(v) < n; v++ {
		s.Edges = append(s.Edges, graph.Edge{U: v - 1, V: v, Cost: float64(v)})
	}
	return testkit.Network(t, s).Choice
}

func TestOneAscentFindsAWholePath(t *testing.T) {
	m := NewModel(line(t, 200), 1)
	certificate, err := New(m, 1).Ascend(t.Context(), 1)
	testkit.Check(t, err)
	if bound := m.Real(certificate.Value); bound != 199*200/2 {
		t.Errorf("got %v", bound)
	}
}

// withShares returns a line's relaxation that takes so much of these arcs, and all hubs.
func withShares(t *testing.T, n int, shares map[[2]int32]float64) *Relaxation {
	t.Helper()
	r := New(NewModel(line(t, n), 1), 1)
	_, err := r.Price(t.Context(), 1000)
	testkit.Check(t, err)
	copy(r.core.hubs, slices.Repeat([]float64{1}, n))
	for k, a := range r.core.arcs {
		r.core.arcs[k].share = shares[[2]int32{a.tail, a.head}]
	}
	return r
}

func TestTheSeparatorFindsACycleThatTheRootDoesNotReach(t *testing.T) {
	tree := withShares(t, 4, map[[2]int32]float64{{0, 1}: 1, {1, 2}: 1, {2, 3}: 1})
	if cuts, _ := tree.separator.separate(t.Context()); cuts != nil {
		t.Errorf("a tree breaks %v", cuts)
	}
	cycle := withShares(t, 4, map[[2]int32]float64{{0, 1}: 1, {2, 3}: 1, {3, 2}: 1})
	cuts, _ := cycle.separator.separate(t.Context())
	if len(cuts) != 1 || !slices.Equal(cuts[0].Set, []int32{2, 3}) || cuts[0].Vertex != 3 {
		t.Fatalf("got %v", cuts)
	}
	if first, again := cycle.pool.addCuts(cuts), cycle.pool.addCuts(cuts); first != 1 || again != 0 {
		t.Errorf("the pool took %d, and then %d", first, again)
	}
}

func TestASplitSetsTheSlackCutsApart(t *testing.T) {
	r := withShares(t, 4, map[[2]int32]float64{{0, 1}: 1, {1, 2}: 0.5, {2, 3}: 1})
	r.pool.rows = []pooledRow{{Row: hillRow(3, []int32{3, 2, 1}, []int64{4, 3, 1}), weight: 4e9}}
	r.splitHills()
	const full = proof.FullHeight
	rows := r.multipliers().Rows
	if len(rows) != 2 || rows[0].Weight != 2e9 || rows[1].Weight != 2e9 ||
		!slices.Equal(rows[0].Heights, []int32{full, full}) || !slices.Equal(rows[1].Heights, []int32{full, full / 2, full / 2}) {
		t.Errorf("got %v", rows)
	}
}

func TestSearchingCellsGivesTheStarsThatListsDo(t *testing.T) {
	usual, compared := sizes.Now, 0
	testkit.Shrink(t)
	testkit.EachChoice(t, 200, 30, func(_ int, c *problem.Choice) {
		if c.Points == nil {
			return
		}
		sizes.Now = usual
		r, listed := climbed(t, c)
		sizes.Now = sizes.Least
		m := NewModel(c, 1)
		if m.Tick != r.Tick {
			return // a link with a price of its own has moved the typical cost
		}
		searched, err := newCertifier(m).certify(t.Context(), listed.Stars, r.states, wish{former: newCore(c.C)})
		testkit.Check(t, err)
		if searched.Value != listed.Value || !slices.Equal(searched.Values, listed.Values) {
			t.Fatalf("%s: the search gives %v, and the lists %v", c.Name, searched.Values, listed.Values)
		}
		compared++
	})
	if compared < 20 {
		t.Errorf("only %d were compared", compared)
	}
}

// The nearest float to 2^60 − 1 lies above it.
func TestABoundOfManyTicksIsRoundedDown(t *testing.T) {
	testkit.EachChoice(t, 30, 8, func(_ int, c *problem.Choice) {
		m := NewModel(c, 1)
		if got := m.Real(1<<60 - 1); c.TotalUnit.Size() == 0 && got >= math.Ldexp(1, 60+m.Tick) {
			t.Errorf("%s: got %v", c.Name, got)
		}
	})
}
