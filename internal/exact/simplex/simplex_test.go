package simplex

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/mdfmst/mdfmst/internal/exact/linear"
)

type program struct {
	costs         []float64
	columns, rows linear.Vectors
	basis         linear.Basis
}

// randomProgram is feasible at a random point with many zeros, and bounded by
// its first row. Its basis is random, and so nearly always singular.
func randomProgram(seed, m, n int) *program {
	p, random := &program{}, rand.New(rand.NewPCG(uint64(seed), 1))
	point := make([]float64, n)
	for j := range point {
		point[j] = float64(random.IntN(3) * random.IntN(2))
		p.costs, p.basis.Columns = append(p.costs, float64(random.IntN(3+seed%50)-1)), append(p.basis.Columns, linear.Status(random.IntN(2)*(seed%2)))
		p.columns.Begin(0, math.Inf(1))
	}
	p.rows.Begin(-3*float64(n), math.Inf(1))
	for j := range n {
		p.rows.Add(int32(j), -1)
	}
	for i := 1; i < m; i++ {
		p.rows.Begin(0, math.Inf(1))
		for _, j := range random.Perm(n)[:2+random.IntN(3)] {
			value := []float64{1, 1, -1, 2}[random.IntN(4)]
			p.rows.Add(int32(j), value)
			p.rows.Lower[i] += value * point[j]
		}
		if random.IntN(3) == 0 {
			p.rows.Upper[i] = p.rows.Lower[i]
		} else {
			p.rows.Lower[i] -= float64(random.IntN(2))
		}
	}
	for range m {
		p.basis.Rows = append(p.basis.Rows, linear.Status(random.IntN(2)))
	}
	return p
}

func (p *program) each(visit func(row, column int, value float64)) {
	row := 0
	for k, column := range p.rows.Index {
		for row+1 < len(p.rows.Start) && int(p.rows.Start[row+1]) <= k {
			row++
		}
		visit(row, int(column), p.rows.Value[k])
	}
}

func (p *program) solver() *Solver {
	s := New()
	s.Load(p.costs, &p.columns, &p.rows, &p.basis)
	return s
}

// optimize solves, and checks the answer by duality: both solutions are feasible, and of one value.
func (p *program) optimize(t *testing.T, s *Solver) float64 {
	t.Helper()
	const tolerance = 1e-6
	value, err := s.Optimize(t.Context(), false)
	if err != nil {
		t.Fatal(err)
	}
	var got linear.Solution
	s.ReadSolution(&got)
	activity, reduced := make([]float64, len(p.rows.Lower)), append([]float64(nil), p.costs...)
	p.each(func(i, j int, a float64) {
		activity[i] += a * got.Columns[j]
		reduced[j] -= a * got.RowDuals[i]
	})
	primal, dual, worst := 0.0, 0.0, 0.0
	for j, x := range got.Columns {
		primal, worst = primal+x*p.costs[j], max(worst, -x, x-p.columns.Upper[j], math.Abs(reduced[j]-got.ColumnDuals[j]))
		if p.columns.Upper[j] > 0 {
			worst = max(worst, -reduced[j])
		}
	}
	for i, y := range got.RowDuals {
		dual, worst = dual+y*p.rows.Lower[i], max(worst, p.rows.Lower[i]-activity[i], activity[i]-p.rows.Upper[i], math.Abs(activity[i]-got.Rows[i]))
		if p.rows.Upper[i] > p.rows.Lower[i] {
			worst = max(worst, -y)
		}
	}
	if !(max(worst, math.Abs(primal-value), math.Abs(dual-value)) < tolerance) {
		t.Fatalf("the value is %v, the primal's %v and the dual's %v, with a violation of %v", value, primal, dual, worst)
	}
	return value
}

func TestSmallProgramsEndWithAMatchingDual(t *testing.T) {
	for seed := range 3000 {
		p := randomProgram(seed, 2+seed%11, 4+seed%13)
		p.optimize(t, p.solver())
	}
}

// These are large enough for sparse and dense solves, and for many updates.
func TestChangesAndProbesKeepTheOptimum(t *testing.T) {
	raised := 0
	for seed := range 40 {
		p := randomProgram(seed, 20+15*seed, 30+20*seed)
		s := p.solver()
		base := p.optimize(t, s)
		for row := int32(1); row < 10; row++ {
			if p.rows.Upper[row] == p.rows.Lower[row] {
				continue
			}
			lower := p.rows.Lower[row]
			p.rows.Lower[row] = lower - 1
			s.SetRowLower(row, lower-1)
			relaxed := p.optimize(t, s)
			p.rows.Lower[row] = lower
			s.SetRowLower(row, lower)
			short, errShort := s.Probe(t.Context(), 1)
			long, errLong := s.Probe(t.Context(), 200)
			if err := errors.Join(errShort, errLong); err != nil || short < relaxed-1e-3 || short > base+1e-3 || math.Abs(long-base) > 1e-3 {
				t.Fatalf("seed %d: the probes from %v to %v gave %v and %v (%v)", seed, relaxed, base, short, long, err)
			}
			if again := p.optimize(t, s); math.Abs(again-base) > 1e-6 {
				t.Fatalf("seed %d: the value went from %v to %v", seed, base, again)
			}
			raised += min(1, int(100*(base-relaxed)))
		}
		s.ReadBasis(&p.basis)
		p.costs[0]--
		s.SetCost(0, p.costs[0])
		if warm, reloaded := p.optimize(t, s), p.optimize(t, p.solver()); math.Abs(warm-reloaded) > 1e-6 {
			t.Fatalf("seed %d: got %v and %v", seed, warm, reloaded)
		}
	}
	if raised < 20 {
		t.Errorf("only %d probes had anything to gain", raised)
	}
}

func TestInfeasibilityAndCancellationAreErrors(t *testing.T) {
	p := randomProgram(0, 30, 40)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := p.solver().Optimize(ctx, false); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	p.rows.Lower[0] = 1
	if _, err := p.solver().Optimize(t.Context(), false); !errors.Is(err, ErrTrouble) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkOptimize(b *testing.B) {
	p := randomProgram(48, 2000, 3000)
	for b.Loop() {
		if _, err := p.solver().Optimize(b.Context(), false); err != nil {
			b.Fatal(err)
		}
	}
}
