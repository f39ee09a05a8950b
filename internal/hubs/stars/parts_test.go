package stars

import (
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
		_, err = r.Round(t.Context(), 0.1)
		testkit.Check(t, err)
		r.Split(0)
	}
}

func TestACertificateDependsOnItsArgumentsAlone(t *testing.T) {
	testkit.EachChoice(t, 60, 14, func(_ int, c *problem.Choice) {
		r, used := climbed(t, c)
		narrow := wish{eachRecent: func(int32, func(int32)) {}, leftovers: true}
		fresh, _, err := newCertifier(r.core.Model).certify(t.Context(), used.Stars, r.states, narrow)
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
		certificate, _, err := r.certifier.certify(t.Context(), huge, r.states, r.wish(0))
		testkit.Check(t, err)
		if certificate.Value != -Infinite || slices.Max(certificate.Values) != 0 {
			t.Fatalf("%s: got %v", c.Name, certificate)
		}
	})
}

// The core holds every arc that a star takes, so a step at the certified multipliers has the certified value.
func TestAStepOnTheCoreHasTheCertifiedValue(t *testing.T) {
	testkit.EachChoice(t, 100, 14, func(_ int, c *problem.Choice) {
		r, certificate := climbed(t, c)
		if certificate.Value == Infinite || math.Abs(float64(certificate.Value)) > 1e12 {
			return
		}
		r.stepper.settle()
		r.core.StepsPerRound = 1
		_, value := r.stepper.round(t.Context(), 0)
		// Each multiplier and each height was rounded to a tick.
		if rounding := float64(2 * c.N * (2 + len(r.stepper.rows))); math.Abs(value-float64(certificate.Value)) > rounding {
			t.Fatalf("%s: the step has %v, and the certificate %v", c.Name, value, certificate.Value)
		}
	})
}

func TestTheCoreKeepsRecentArcsWithTheirMeans(t *testing.T) {
	kept := 0
	testkit.EachChoice(t, 40, 14, func(_ int, c *problem.Choice) {
		r, _ := climbed(t, c)
		means := map[[2]int32]float32{}
		for arc, head := range r.core.heads {
			if mean := r.core.mean(int32(arc), toHub); mean > 0.1 {
				means[[2]int32{r.core.tails[arc], head}] = mean
			}
		}
		_, err := r.Price(t.Context(), 0)
		testkit.Check(t, err)
		for ends, mean := range means {
			if arc := r.core.find(ends[0], ends[1]); arc < 0 || r.core.mean(arc, toHub) != mean {
				t.Fatalf("%s: the arc %v lost its mean", c.Name, ends)
			}
			kept++
		}
	})
	if kept < 100 {
		t.Errorf("only %d arcs were recent", kept)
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

// withMeans returns a line's relaxation in which the stars have taken these arcs, and all hubs.
func withMeans(t *testing.T, n int, means map[[2]int32]float32) *Relaxation {
	t.Helper()
	r := New(NewModel(line(t, n), 1), 1)
	_, err := r.Price(t.Context(), 1000)
	testkit.Check(t, err)
	copy(r.core.means, slices.Repeat([]float32{1}, n))
	for ends, mean := range means {
		r.core.means[r.core.variable(r.core.find(ends[0], ends[1]), toHub)] = mean
	}
	return r
}

func TestTheSeparatorFindsACycleThatTheRootDoesNotReach(t *testing.T) {
	found := func(means map[[2]int32]float32) (rows []proof.Row) {
		r := withMeans(t, 4, means)
		r.separator.separate(r.states, func(kind proof.RowKind, set []int32, witness int32) {
			rows = append(rows, proof.Row{Kind: kind, Set: slices.Sorted(slices.Values(set)), Vertex: witness})
		})
		return rows
	}
	if rows := found(map[[2]int32]float32{{0, 1}: 1, {1, 2}: 1, {2, 3}: 1}); rows != nil {
		t.Errorf("a tree breaks %v", rows)
	}
	want := []proof.Row{
		{Kind: proof.PairRow, Set: []int32{3}, Vertex: 2}, {Kind: proof.PairRow, Set: []int32{2}, Vertex: 3}, {Kind: proof.CutRow, Set: []int32{2, 3}, Vertex: 2},
	}
	if rows := found(map[[2]int32]float32{{0, 1}: 1, {2, 3}: 1, {3, 2}: 1}); !reflect.DeepEqual(rows, want) {
		t.Errorf("got %v", rows)
	}
}

func TestASplitSetsTheSlackCutsApart(t *testing.T) {
	r := withMeans(t, 4, map[[2]int32]float32{{0, 1}: 1, {1, 2}: 0.5, {2, 3}: 1})
	s := r.stepper
	s.rows = append(s.rows, activeRow{Row: hillRow(3, []int32{3, 2, 1}, []int64{4, 3, 1})})
	s.duals = append(s.duals, s.newDual(4000, 1))
	r.Split(0)
	const full = proof.FullHeight
	rows := s.multipliers().Rows
	if len(rows) != 2 || rows[0].Weight != 2000 || rows[1].Weight != 2000 ||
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
		if m.Tick != r.core.Tick {
			return // a link with a price of its own has moved the typical cost
		}
		searched, _, err := newCertifier(m).certify(t.Context(), listed.Stars, r.states, wish{eachRecent: func(int32, func(int32)) {}})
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
