package stars_test

import (
	"bytes"
	"cmp"
	"math"
	"testing"

	"github.com/mdfmst/mdfmst/internal/check"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/hubs/stars"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
	"github.com/mdfmst/mdfmst/internal/run"
	"github.com/mdfmst/mdfmst/internal/solve"
)

// The checker finds the solver's value, and no choice of hubs to fix makes it pass the optimum.
func TestBoundsMatchTheCheckerAndHold(t *testing.T) {
	weighted := map[proof.RowKind]int{}
	for seed := range 2000 {
		p, err := problem.New(testkit.Choice(seed, 6))
		testkit.Check(t, err)
		optimum := testkit.BestChoice(testkit.Choice(seed, 6))
		if p.Given != nil || math.IsInf(optimum, 1) {
			continue
		}
		m := stars.NewModel(p.Choice, 1)
		r := stars.New(m, 1)
		var priced *stars.Certificate
		for range 2 + seed%7 {
			priced, err = r.Ascend(t.Context(), 1)
			testkit.Check(t, err)
			testkit.Check(t, r.Round(t.Context(), 10, 0))
		}
		for _, row := range priced.Rows {
			weighted[row.Kind]++
		}
		var free []int32
		for i, state := range m.States() {
			if state == stars.Free {
				free = append(free, int32(i))
			}
		}
		shown := func(fixed []int32, open bool) float64 {
			record := proof.NewChoices(m.Root, m.Tick)
			if record.Choices.Step(record.Choices.First, &priced.Stars, fixed); open {
				// What is left after the fixing is solved, so only the fixing limits the bound.
				settle(t, m, record, priced)
			}
			var file bytes.Buffer
			testkit.Check(t, proof.WriteChoices(&file, p.Choice, -1e30, record))
			bound, err := check.ProofFile(t.Context(), p, &file)
			testkit.Check(t, err)
			return check.Below(p.TotalUnit, bound)
		}
		slack := 1e-12 * (1e-6 + math.Abs(optimum) + math.Abs(m.MaxPrice))
		plain, floor := shown(nil, false), min(0, m.MinPrice)*float64(p.N-1)
		if want := max(m.Real(priced.Value), floor); math.Abs(plain-want) > slack+1e-12*math.Abs(want) || plain > optimum+slack {
			t.Fatalf("seed %d: the solver has %v and the checker %v, with the optimum %v", seed, want, plain, optimum)
		}
		if bound := shown(free, true); bound > optimum+slack {
			t.Fatalf("seed %d: fixing shows %v, with the optimum %v", seed, bound, optimum)
		}
	}
	for kind := range proof.HeightRow + 1 {
		if weighted[kind] < 3 {
			t.Errorf("rows of kind %d had weight only %d times", kind, weighted[kind])
		}
	}
}

func settle(t *testing.T, m *stars.Model, record *proof.Record, priced *stars.Certificate) {
	t.Helper()
	open := make([]bool, m.C)
	for i, state := range m.States() {
		open[i] = state == stars.Open || state == stars.Free && priced.Values[i] < 0
	}
	var file bytes.Buffer
	if q, err := m.WithHubs(open); err == nil {
		report, err := run.Do(t.Context(), q.Problem, run.Settings{Threads: 1, Record: true}, solve.Bound)
		testkit.Check(t, cmp.Or(err, report.WriteProof(&file, q.Problem)))
	}
	record.Choices.Settle(record.Choices.First, file.Bytes())
}
