package proof_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/budget"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/problem"
	"github.com/mdfmst/mdfmst/internal/proof"
)

// small has the hubs 0 and 1, and the site 2.
func small(t *testing.T, roles ...problem.Role) *problem.Network {
	t.Helper()
	vertices := problem.WithMinima([]int{1, 1, 0})
	for v, role := range roles {
		vertices[v].Role = role
	}
	return testkit.Network(t, &problem.Spec{Vertices: vertices, Pair: func(u, v int) float64 { return 1 }})
}

// readAll returns a file's items, up to its last leaf.
func readAll(b *budget.Budget, n *problem.Network, file []byte) (head proof.Header, given []proof.Item, chosen []proof.ChoiceItem, err error) {
	var r *proof.Reader
	if n.Given != nil {
		r, err = proof.NewReader(b, bytes.NewReader(file), n.Given)
	} else {
		r, err = proof.NewChoiceReader(b, bytes.NewReader(file), n.Choice)
	}
	for open := 1; err == nil && open > 0; {
		var item proof.Item
		var choice proof.ChoiceItem
		if n.Given != nil {
			item, err = r.Next()
			item.Step.Lambda, item.Step.Cuts = slices.Clone(item.Step.Lambda), slices.Clone(item.Step.Cuts)
			given = append(given, item)
		} else {
			choice, err = r.NextChoice(&n.Table)
			chosen = append(chosen, choice)
		}
		switch max(item.Kind, choice.Kind) {
		case proof.KindBranch:
			open++
		case proof.KindLeaf, proof.KindGiven:
			open--
		}
	}
	if err != nil {
		return head, nil, nil, err
	}
	return r.Header, given, chosen, r.End()
}

func TestEachFaultOfAFileIsNamed(t *testing.T) {
	given, choice := small(t), small(t, problem.Given, problem.Optional, 0)
	start := func(version int) testkit.Raw { return testkit.Raw("MDFMST-PROOF\n").Count(version).Real(1) }
	ids := func(names ...string) testkit.Raw {
		r := start(1).Number(0).Count(3, 2)
		for _, name := range names {
			r = append(r.Count(len(name)), name...)
		}
		return r
	}
	edges := func() testkit.Raw { return testkit.RawHead(&given.Table, 1, 1, 0).Real(0, 0) }
	cuts := func() testkit.Raw { return edges().Count(1).Number(0, 1) }
	tree := func() testkit.Raw { return cuts().Count(1).List().List().List().Count(0) }
	rows := func(version int) testkit.Raw { return testkit.RawHead(&choice.Table, version, 1, 0).Count(0) }
	step := func() testkit.Raw { return rows(2).Count(1, 1).List(1).Count(2, 0, 'S').Number(0, 0, 0, 0, 0) }
	for _, c := range []struct {
		network *problem.Network
		raw     testkit.Raw
		want    string
	}{
		{given, testkit.Raw("MDFMST-PROOV\n"), "the header: this is no proof file"},
		{given, testkit.Raw("MDF"), "the header: the file is cut off"},
		{given, start(0), "has version 0"},
		{given, start(6), "has version 6, and this mdfmst reads up to version 5"},
		{given, start(2), "only one leaves hubs"},
		{given, start(4), "only one leaves hubs"},
		{choice, start(1), "only one leaves hubs"},
		{choice, start(3), "only one leaves hubs"},
		{choice, testkit.Raw("MDFMST-PROOF\n"), "cut off"},
		{given, start(1).Number(1024), "an exponent is out of range"},
		{given, start(1).Number(-1075), "an exponent is out of range"},
		{given, start(1).Number(1023).Count(4, 2), "about 4 vertices with 2 hubs, and the instance has 3 with 2"},
		{given, start(1).Number(-1074).Count(3, 1), "about 3 vertices with 1 hubs"},
		{given, start(1).Number(0).Count(1<<31-2, 2), "about 2147483646 vertices"},
		{given, ids().Count(1 << 20), "the length of an id is out of range"},
		{given, ids("0", "7"), `has no vertex "7"`},
		{given, ids("0", "0"), `vertex "0" is listed twice`},
		{given, ids("0", "2"), `vertex "2" has another role`},
		{given, ids("0", "1", "2").Real(0), "the header: the file is cut off"},
		{given, append(edges(), bytes.Repeat([]byte{0xff}, 11)...), "overflows"},
		{given, edges().Count(problem.MaxEdges), "the list of edges: the number of edges is out of range"},
		{given, edges().Count(problem.MaxEdges - 1), "the list of edges: the file is cut off"},
		{given, edges().Count(1).Number(-1, 0), "a vertex is out of range"},
		{given, edges().Count(1).Number(0, 3), "a vertex is out of range"},
		{given, cuts().Count(1<<31 - 2), "the list of cuts: the file is cut off"},
		{given, cuts().Count(1).List(0, 1, 2, 0), "the length of a list is out of range"},
		{given, cuts().Count(1).List(0, 1, 2).List(3), "a vertex is out of range"},
		{given, cuts().Count(1).List().List().List(1), "an edge is out of range"},
		{given, cuts().Count(1).List().List().List().Count(1<<31 - 2), "cut off"},
		{given, tree().Count('G'), "it is no step, branch or leaf"},
		{given, tree().Count('B', 1), "the edge to branch on is out of range"},
		{given, tree().Count('S', 3), "the number of rounds is out of range"},
		{given, tree().Count('S', 2).Number(0, 0, 0).Count(2), "the number of cuts is out of range"},
		{given, tree().Count('S', 2).Number(0, 0, 0).Count(1, 1), "a cut is out of range"},
		{given, tree().Count('L', 'L'), "goes on after its last leaf"},
		{choice, testkit.RawHead(&choice.Table, 2, 1, 0).Count(3), "the list of rows: a vertex is out of range"},
		{choice, rows(2).Count(1<<31 - 2), "cut off"},
		{choice, rows(2).Count(1, 5), "the kind of a row is out of range"},
		{choice, rows(4).Count(1, 6), "the kind of a row is out of range"},
		{choice, rows(4).Count(1, 1).List(2), "a hub is out of range"},
		{choice, rows(4).Count(1, 5).List(1).Count(2, 0, 1<<24+1), "a height is out of range"},
		{choice, rows(2).Count(0, 'X'), "it is no step, branch or leaf"},
		{choice, rows(2).Count(0, 'B', 2), "a hub is out of range"},
		{choice, rows(2).Count(0, 'G', 1<<40, 1), "cut off"},
		{choice, step().Count(2), "the number of rows is out of range"},
		{choice, step().Count(1).Number(1), "a row is out of range"},
		{choice, step().Count(1).Number(0).Count(-1), "a weight is out of range"},
		{choice, step().Count(0).List(2), "a hub is out of range"},
	} {
		if _, _, _, err := readAll(budget.Unlimited(t.Context()), c.network, c.raw.Stored()); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	damaged := tree().Count('L').Stored()
	damaged[len(damaged)-5]++
	for want, file := range map[string][]byte{"checksum": damaged, "this is no proof file (": []byte("a text of some length")} {
		if _, _, _, err := readAll(budget.Unlimited(t.Context()), given, file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The file lists the hubs the other way round.
func TestVerticesAreMatchedByTheirIDs(t *testing.T) {
	head := func(version int) testkit.Raw {
		return testkit.Raw("MDFMST-PROOF\n").Count(version).Real(9).Number(-3).Count(3, 2, 1, '1', 1, '0', 1, '2')
	}
	raw := head(3).Real(2.75, 1<<52).Count(1).Number(0, 2).Count(1).List(0).List(1).List(0).Count(1).List(0, 2)
	raw = raw.Count('S', 1).Number(-1, 1, 3).Count(1, 0, 5, 'L')
	header, items, _, err := readAll(budget.Unlimited(t.Context()), small(t), raw.Stored())
	cut := &proof.Cut{AtLeast: []int32{1}, AtMost: []int32{0}, Teeth: []int32{0}, Sets: [][]int32{{1, 2}}}
	wantHeader := proof.Header{Claim: proof.Claim{Bound: 9, Tick: -3}, Lambda: []float64{1 << 52, 2.75}, Edges: [][2]int32{{1, 2}}, RootCuts: true}
	wantStep := proof.Step{Lambda: []float64{1.5, 3}, Cuts: []proof.WeightedCut{{Cut: cut, Weight: 2.5}}, Rounds: 1}
	if err != nil || !reflect.DeepEqual(header, wantHeader) || !reflect.DeepEqual(items[0].Step, wantStep) {
		t.Errorf("got %+v, %+v, %v", header, items, err)
	}

	raw = head(4).Count(0, 1, 5).List(0, 1).Count(1, 0, 7, 8, 'S').Number(10, 20, 30, 1, 2).Count(1).Number(0).Count(4).List(0).Count('B', 1, 'L', 'L')
	header, _, choices, err := readAll(budget.Unlimited(t.Context()), small(t, problem.Optional, problem.Optional, 0), raw.Stored())
	row := &proof.Row{Kind: proof.HeightRow, Set: []int32{1, 0}, Heights: []int32{7, 8}}
	stars := proof.Stars{Served: []int64{20, 10, 30}, Parent: []int64{22, 11}, Rows: []proof.WeightedRow{{Row: row, Weight: 4}}}
	want := []proof.ChoiceItem{{Kind: 'S', Stars: stars, Fixed: []int32{1}}, {Kind: 'B'}, {Kind: 'L'}, {Kind: 'L'}}
	if err != nil || header.Root != 1 || !reflect.DeepEqual(choices, want) {
		t.Errorf("got %+v, %+v, %v", header, choices, err)
	}
}

func TestChoicesAreReadBackAsWritten(t *testing.T) {
	n, inner := small(t, problem.Optional, problem.Optional, 0), bytes.Repeat([]byte("inner"), 2000)
	count := proof.WeightedRow{Row: &proof.Row{Kind: proof.MostRow, Vertex: 1, Divisor: 3}, Weight: 5}
	pair := proof.WeightedRow{Row: &proof.Row{Kind: proof.PairRow, Set: []int32{1}, Vertex: 2}, Weight: 6}
	hill := proof.WeightedRow{Row: &proof.Row{Kind: proof.HeightRow, Set: []int32{1, 0}, Heights: []int32{proof.FullHeight, 3}}, Weight: math.MaxInt64 - 1}
	stars := func(rows ...proof.WeightedRow) proof.Stars {
		return proof.Stars{Served: []int64{1, -2, 3}, Parent: []int64{4, 5}, Rows: rows}
	}
	for version, last := range map[byte]proof.Stars{2: stars(pair, count), 4: stars(hill, pair, count)} {
		record := proof.NewChoices(2, -7)
		c, first, replaced := record.Choices, stars(count, pair), stars(hill)
		c.Step(c.First, &replaced, nil)
		c.Step(c.First, &first, []int32{1, 0})
		children := c.Branch(c.First, 1)
		c.Settle(children[0], inner)
		c.Step(children[1], &last, nil)
		var file bytes.Buffer
		testkit.Check(t, proof.WriteChoices(io.Discard, n.Choice, 8, record))
		testkit.Check(t, proof.WriteChoices(&file, n.Choice, 8, record))
		header, _, got, err := readAll(budget.Unlimited(t.Context()), n, file.Bytes())
		want := []proof.ChoiceItem{{Kind: 'S', Stars: first, Fixed: []int32{1, 0}}, {Kind: 'B', Hub: 1}, {Kind: 'G', Given: inner}, {Kind: 'S', Stars: last}, {Kind: 'L'}}
		if err != nil || !reflect.DeepEqual(got, want) || header.Root != 2 || header.Claim != (proof.Claim{Bound: 8, Tick: -7}) {
			t.Errorf("got %+v, %+v, %v", header, got, err)
		}
		if got[0].Stars.Rows[0].Row != got[3].Stars.Rows[len(last.Rows)-1].Row || testkit.Unpacked(t, file.Bytes())[len("MDFMST-PROOF\n")] != version {
			t.Errorf("a row is written twice, or the version is not %d", version)
		}
	}
	if high, low := hill.Raised(0), hill.Raised(1); high != hill.Weight || low != 3<<39-1 || pair.Raised(0) != 6 {
		t.Errorf("the heights are %d and %d", high, low)
	}
}

// Each of these lists takes more than a megabyte, which is all that the budget has left.
func TestAllThatTheReaderKeepsIsCharged(t *testing.T) {
	const many = 70_000
	given, choice := small(t), small(t, problem.Given, problem.Optional, 0)
	edges := func() testkit.Raw { return testkit.RawHead(&given.Table, 1, 1, 0).Real(0, 0) }
	rows := func() testkit.Raw { return testkit.RawHead(&choice.Table, 4, 1, 0).Count(0) }
	zeros := func(count int) testkit.Raw { return make([]byte, count) }
	for name, c := range map[string]struct {
		network *problem.Network
		raw     testkit.Raw
	}{
		"edges":          {given, edges().Count(2*many).Repeat(2*many, zeros(2)).Count(0, 'L')},
		"cuts":           {given, edges().Count(0, many/5).Repeat(many/5, zeros(4)).Count('L')},
		"sets":           {given, edges().Count(0, 1, 0, 0, 0, many).Repeat(many, zeros(1)).Count('L')},
		"rows":           {choice, rows().Count(many/4).Repeat(many/4, zeros(4)).Count('L')},
		"steps":          {choice, rows().Count(0).Repeat(many/2, testkit.Raw{'S', 0, 0, 0, 0, 0, 0, 0}).Count('L')},
		"an inner proof": {choice, rows().Count(0, 'G', 8*many).Repeat(8*many, zeros(1))},
	} {
		b, _ := budget.New(t.Context(), nil, 0, 0)
		b.Hold(95 << 20)
		if _, _, _, err := readAll(b, c.network, c.raw.Stored()); !errors.Is(err, budget.ErrMemory) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	b, _ := budget.New(t.Context(), nil, 0, 0)
	b.Hold(94 << 20)
	if _, _, _, err := readAll(b, choice, rows().Count(0, 'G', 8*many).Repeat(8*many, zeros(1)).Stored()); err != nil {
		t.Errorf("with twice as much an inner proof gives %v", err)
	}
	for want, charge := range map[error]func(*budget.Budget, int) bool{budget.ErrMemory: (*budget.Budget).Hold, budget.ErrWork: (*budget.Budget).Spend} {
		b, _ := budget.New(t.Context(), nil, 0, 0)
		charge(b, map[error]int{budget.ErrMemory: 96<<20 - 256<<10, budget.ErrWork: 1<<27 - 64<<10}[want])
		if _, _, _, err := readAll(b, given, nil); !errors.Is(err, want) {
			t.Errorf("opening a file gives %v", err)
		}
	}
}

// The skeleton of small has 3 vertices, and one copy. The file lists the hubs the other way round.
func readReduction(t *testing.T, raw testkit.Raw) (proof.Reduction, error) {
	head := testkit.Raw("MDFMST-PROOF\n").Count(5).Real(0).Number(0).Count(3, 2, 1, '1', 1, '0', 1, '2')
	r, err := proof.NewChoiceReader(budget.Unlimited(t.Context()), bytes.NewReader(append(head, raw...).Stored()), small(t, problem.Optional, problem.Optional).Choice)
	testkit.Check(t, err)
	return r.NextReduction(3, 4)
}

func TestReductionsAreReadAsTheManualSays(t *testing.T) {
	dear := func() testkit.Raw {
		return testkit.Raw{}.Count(int(proof.TooDear), 0, 1, 2).Number(3, -1).Count(0).Number(-2).Count(1, 2).Number(1, -1)
	}
	want := proof.Reduction{Test: proof.TooDear, Vertex: 1, Set: []int32{3, 2}, Tick: -2, Raised: [][]int32{{0, 1}}, Heights: [][]int64{{proof.MostHeight, 0}}}
	if got, err := readReduction(t, dear().Number(proof.MostHeight, -proof.MostHeight)); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	for fault, raw := range map[string]testkit.Raw{
		"the height -1 is out of range": dear().Number(-1), "is out of range": dear().Number(proof.MostHeight + 1),
		"the file is cut off": testkit.Raw{0, 0}.Count(1<<31-2, 1<<31-2), "it has not one set": {0, 0, 0, 0}, "a vertex is out of range": {0, 4},
	} {
		if _, err := readReduction(t, raw); err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("got %v, want %q", err, fault)
		}
	}
}

func TestAPieceThatCannotBeWrittenFailsTheProof(t *testing.T) {
	record := &proof.Record{Reduced: &proof.Reduced{Pieces: []proof.Piece{{Write: func(io.Writer) error { return io.ErrShortWrite }}}}}
	if err := proof.WriteChoices(io.Discard, small(t, problem.Optional).Choice, 0, record); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
}
