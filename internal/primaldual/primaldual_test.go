package primaldual

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/exact/linear"
	"github.com/mdfmst/mdfmst/internal/exact/simplex"
	"github.com/mdfmst/mdfmst/internal/parallel"
)

var steady = Pace{Weight: 1, Radius: 2}

// randomLP returns one that some point meets, with about so many entries in a row.
func randomLP(random *rand.Rand, columns, rows, entries int) *LP {
	lp := &LP{Equalities: random.IntN(1 + min(rows, columns)/3), First: []int32{0}}
	inside := make([]float64, columns)
	for j := range inside {
		inside[j] = float64(random.IntN(5)) / 4
		lp.Cost = append(lp.Cost, float64(random.IntN(14)-3))
	}
	for i := range rows {
		side := 0.0
		for range random.IntN(2 * entries) {
			e := Entry{Column: random.Int32N(int32(columns)), Value: []float32{-1, 0.5, 1, 1, 2}[random.IntN(5)]}
			if !slices.ContainsFunc(lp.Entries[lp.First[i]:], func(f Entry) bool { return f.Column == e.Column }) {
				lp.Entries = append(lp.Entries, e)
				side += float64(e.Value) * inside[e.Column]
			}
		}
		if i >= lp.Equalities {
			side -= float64(random.IntN(2)) / 2
		}
		lp.First, lp.Sides = append(lp.First, int32(len(lp.Entries))), append(lp.Sides, side)
	}
	return lp
}

func origin(lp *LP) *Point {
	return &Point{X: make([]float64, len(lp.Cost)), Y: make([]float64, len(lp.Sides))}
}

func randomScales(random *rand.Rand, lp *LP) (s Scales) {
	for range lp.Cost {
		s.Columns = append(s.Columns, 0.2+random.Float32())
	}
	for range lp.Sides {
		s.Rows = append(s.Rows, 1+4*random.Float32())
	}
	return s
}

func bySimplex(t *testing.T, lp *LP) float64 {
	t.Helper()
	var columns, rows linear.Vectors
	for i, side := range lp.Sides {
		upper := math.Inf(1)
		if i < lp.Equalities {
			upper = side
		}
		rows.Begin(side, upper)
		for _, e := range lp.Row(i) {
			rows.Add(e.Column, float64(e.Value))
		}
	}
	for j := range lp.Cost {
		columns.Begin(0, math.Inf(1))
		rows.Begin(-1, math.Inf(1))
		rows.Add(int32(j), -1)
	}
	solver := simplex.New()
	solver.Load(lp.Cost, &columns, &rows, &linear.Basis{Columns: make([]linear.Status, len(lp.Cost)), Rows: slices.Repeat([]linear.Status{linear.Basic}, len(rows.Lower))})
	value, err := solver.Optimize(t.Context(), false)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// measure returns the cost of a point, the bound of its multipliers, and by how much it breaks a row at most.
func measure(lp *LP, at *Point) (cost, bound, broken float64) {
	keys := slices.Clone(lp.Cost)
	for i, side := range lp.Sides {
		bound += side * at.Y[i]
		for _, e := range lp.Row(i) {
			keys[e.Column] -= float64(e.Value) * at.Y[i]
			side -= float64(e.Value) * at.X[e.Column]
		}
		if i < lp.Equalities {
			broken = max(broken, math.Abs(side))
		} else {
			broken = max(broken, side, -at.Y[i])
		}
	}
	for j, key := range keys {
		cost += lp.Cost[j] * at.X[j]
		bound += min(0, key)
	}
	return cost, bound, broken
}

func TestStepsReachTheOptimumOfTheSimplexMethodFromBothSides(t *testing.T) {
	var s Stepper
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		lp := randomLP(random, 1+random.IntN(40), random.IntN(40), 3)
		at, scales, pace := origin(lp), randomScales(random, lp), steady
		for range 60 {
			round, err := s.Step(t.Context(), lp, at, scales, pace, 300)
			if err != nil {
				t.Fatal(err)
			}
			pace.Weight = Balance{Ratio: 1, Least: 0.1, Most: 10}.After(pace.Weight, round)
		}
		cost, bound, broken := measure(lp, at)
		if want := bySimplex(t, lp); max(math.Abs(cost-want), math.Abs(bound-want), broken) > 1e-5 {
			t.Errorf("seed %d: the cost is %v and the bound %v, with rows broken by %v; want %v", seed, cost, bound, broken, want)
		}
	}
}

func TestAColumnWithoutScaleStaysAndARowThatCannotBeMetRisesSlowly(t *testing.T) {
	lp := &LP{Cost: []float64{-5}, Sides: []float64{1}, First: []int32{0, 1}, Entries: []Entry{{0, 1}}}
	at := &Point{X: []float64{0.25}, Y: []float64{1}}
	round, err := new(Stepper).Step(t.Context(), lp, at, Scales{Columns: []float32{0}, Rows: []float32{3}}, steady, 100)
	if err != nil || at.X[0] != 0.25 || at.Y[0] != 7 || round.MovedX != 0 || round.MovedY == 0 {
		t.Errorf("got %v, %+v, %v", at, round, err)
	}
}

func TestACancelledCallLeavesThePoint(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	lp := randomLP(random, 10, 10, 3)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	at := origin(lp)
	if _, err := new(Stepper).Step(ctx, lp, at, randomScales(random, lp), steady, 10); !errors.Is(err, context.Canceled) || slices.Max(at.X) > 0 {
		t.Errorf("got %v at %v", err, at)
	}
}

func TestVectorInstructionsGiveTheDigitsOfThePlainStep(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 2))
		lp := randomLP(random, 1+random.IntN(3000), 1+random.IntN(3000), 1+random.IntN(20))
		var s Stepper
		if _, err := s.Step(t.Context(), lp, origin(lp), randomScales(random, lp), steady, 3); err != nil {
			t.Fatal(err)
		}
		for _, sides := range [2][2]*side{{&s.columns, &s.rows}, {&s.rows, &s.columns}} {
			own, other, r := sides[0], sides[1].shown, &rule{next: halpern(3), show: reflected}
			states, shown := slices.Clone(own.states), slices.Clone(own.shown)
			stepSlicesPlainly(states, own.first, own.blocks, other, shown, r)
			stepSlices(own.states, own.first, own.blocks, other, own.shown, r)
			if !slices.Equal(states, own.states) || !slices.Equal(shown, own.shown) {
				t.Fatalf("seed %d: the two differ", seed)
			}
		}
	}
}

func TestConcurrentStepsEndWhereOneThreadDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	lp := randomLP(random, 9000, 12_000, 6)
	scales, team := randomScales(random, lp), parallel.NewTeam(3)
	ctx, stop := context.WithCancel(t.Context())
	alone, shared := origin(lp), origin(lp)
	parallel.Each(3, func(member int) {
		if member > 0 {
			team.Help(member, math.MaxInt64, func() bool { return ctx.Err() == nil })
			return
		}
		defer stop()
		_, _ = new(Stepper).Step(ctx, lp, alone, scales, steady, 20)
		_, _ = (&Stepper{Team: team}).Step(ctx, lp, shared, scales, steady, 20)
	})
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-3 }
	if slices.Max(alone.X) == 0 || !slices.EqualFunc(alone.X, shared.X, near) || !slices.EqualFunc(alone.Y, shared.Y, near) {
		t.Error("the two differ")
	}
}

func BenchmarkStep(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 4))
	lp := randomLP(random, 50_000, 50_000, 6)
	at, scales := origin(lp), randomScales(random, lp)
	var s Stepper
	const steps = 200
	for b.Loop() {
		_, _ = s.Step(b.Context(), lp, at, scales, steady, steps)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*steps*len(lp.Entries)), "ns/entry")
}
