package proof_test

import (
	"bytes"
	"io"
	"reflect"
	"testing"

	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

func TestARecordIsReadBackAsWritten(t *testing.T) {
	p, err := problem.NewGiven(&problem.Spec{Vertices: problem.WithMinima([]int{1, 1, 1}), Pair: func(u, v int) float64 { return float64(u + v) }})
	testkit.Check(t, err)
	record := proof.NewRecord(p.Whole().Edges, []float64{1, 2, 3})
	step := proof.Step{Lambda: []float64{0.5, -2, 8}, Rounds: 2, Cuts: []proof.WeightedCut{{Cut: &proof.Cut{Teeth: []int32{2, 0}, Sets: [][]int32{{0, 1}}}, Weight: 1.5}}}
	record.Add(record.Root, proof.Step{Lambda: []float64{7, 7, 7}}, 0, proof.Gain{Raised: true})
	record.Add(record.Root, step, -1, proof.Gain{Raised: true}) // it replaces the last, which decided nothing
	record.Branch(record.Root, 1)
	var file bytes.Buffer
	testkit.Check(t, proof.Write(&file, p, proof.Claim{Bound: 3}, record))
	reader, err := proof.NewReader(budget.Unlimited(t.Context()), &file, p)
	testkit.Check(t, err)
	for _, want := range []proof.Item{{Kind: proof.KindStep, Step: step}, {Kind: proof.KindBranch, Edge: 1}, {Kind: proof.KindLeaf}, {Kind: proof.KindLeaf}} {
		if got, err := reader.Next(); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
	if err := reader.End(); err != nil || reader.Claim != (proof.Claim{Bound: 3, Tick: -1}) {
		t.Errorf("got %+v, %v", reader.Claim, err)
	}
}

func TestOnlyARootWithCutsIsAStep(t *testing.T) {
	n := small(t)
	bare := proof.Step{Lambda: []float64{1, 2}}
	cut := proof.Step{Lambda: bare.Lambda, Cuts: []proof.WeightedCut{{Cut: &proof.Cut{AtLeast: []int32{1}}, Weight: 3}}}
	for _, root := range []proof.Step{bare, cut} {
		record := proof.NewRecordWithCuts(nil, root, 0)
		record.Add(record.Root, bare, 0, proof.Gain{Raised: true})
		record.Add(record.Root, bare, 0, proof.Gain{Decided: true}) // it may need the last one's bound
		var file bytes.Buffer
		testkit.Check(t, proof.Write(io.Discard, n.Given, proof.Claim{}, record))
		testkit.Check(t, proof.Write(&file, n.Given, proof.Claim{}, record))
		header, items, _, err := readAll(budget.Unlimited(t.Context()), n, file.Bytes())
		if err != nil || header.RootCuts != (len(root.Cuts) > 0) || len(items) != 3+len(root.Cuts) || len(items[0].Step.Cuts) != len(root.Cuts) {
			t.Errorf("got %+v, %+v, %v", header, items, err)
		}
	}
}

func TestNoRecordGivesOneLeaf(t *testing.T) {
	given, choice := small(t), small(t, problem.Given, problem.Optional, 0)
	var first, second bytes.Buffer
	testkit.Check(t, proof.Write(&first, given.Given, proof.Claim{}, nil))
	testkit.Check(t, proof.WriteChoices(&second, choice.Choice, 0, nil))
	for n, file := range map[*problem.Network][]byte{given: first.Bytes(), choice: second.Bytes()} {
		if _, items, choices, err := readAll(budget.Unlimited(t.Context()), n, file); err != nil || len(items)+len(choices) != 1 {
			t.Errorf("got %+v, %+v, %v", items, choices, err)
		}
	}
}

func TestACutIsWrittenOnceAndTheTickFitsEveryStep(t *testing.T) {
	n, cuts := small(t), []proof.WeightedCut{{Cut: &proof.Cut{AtLeast: []int32{1}}, Weight: 1}}
	for finest, want := range map[int]int{-5: -5, -2000: numeric.LeastExponent} {
		record := proof.NewRecord(nil, []float64{0, 0})
		for _, exponent := range []int{-5, 0} {
			record.Add(record.Root, proof.Step{Lambda: []float64{0, 0}, Cuts: cuts}, exponent, proof.Gain{Decided: true})
		}
		var file bytes.Buffer
		testkit.Check(t, proof.Write(&file, n.Given, proof.Claim{Tick: min(0, finest+5)}, record))
		header, items, _, err := readAll(budget.Unlimited(t.Context()), n, file.Bytes())
		if err != nil || header.Tick != want || items[0].Step.Cuts[0].Cut != items[1].Step.Cuts[0].Cut {
			t.Errorf("got %+v, %+v, %v", header, items, err)
		}
	}
}
