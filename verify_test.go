package mdfmst_test

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
)

func TestVerifyNamesEachAlteration(t *testing.T) {
	in := generated(t, instance.ALM, 200, 2)
	original := bound(t, in, mdfmst.Options{})
	if original.Status != mdfmst.Feasible {
		t.Fatal("this test needs a gap")
	}
	last := len(original.Tree) - 1
	for _, c := range []struct {
		want  string
		alter func(r *mdfmst.Result)
	}{
		{"costs", func(r *mdfmst.Result) { r.Tree[0].Cost-- }},
		{"closes a cycle", func(r *mdfmst.Result) { r.Tree[last] = r.Tree[0] }},
		{"spanning", func(r *mdfmst.Result) { r.Tree = r.Tree[:last] }},
		{"joins two sites", func(r *mdfmst.Result) { r.Tree[0] = instance.Edge{U: 400, V: 401} }},
		{"upper_bound", func(r *mdfmst.Result) { r.UpperBound-- }},
		{"no tree", func(r *mdfmst.Result) { r.Tree = nil }},
		{"lagrangian_bound", func(r *mdfmst.Result) { r.LagrangianBound += 1e-6 }},
		{"lagrangian_bound", func(r *mdfmst.Result) { r.LagrangianBound -= 1e-6 }},
		{"lagrangian_bound", func(r *mdfmst.Result) { r.Multipliers[3] += 50 }},
		{"lagrangian_bound", func(r *mdfmst.Result) { forge(r); r.LagrangianBound = r.UpperBound }},
		{"no multipliers", func(r *mdfmst.Result) { r.Multipliers = nil }},
		{"must lie between", func(r *mdfmst.Result) { r.Multipliers[0] = -1 }},
		{"no search ran", func(r *mdfmst.Result) { r.LowerBound++ }},
		{"already give", func(r *mdfmst.Result) { r.LowerBound-- }},
		{"already give", func(r *mdfmst.Result) { r.LowerBound = math.NaN() }},
		{"above the tree", func(r *mdfmst.Result) { r.LowerBound = r.UpperBound + 1 }},
		{"gap is", func(r *mdfmst.Result) { r.Gap /= 2 }},
		{"status is optimal", func(r *mdfmst.Result) { r.Status = mdfmst.Optimal }},
		{"nothing shows", func(r *mdfmst.Result) { r.Status, r.Tree, r.UpperBound, r.Gap = mdfmst.Infeasible, nil, math.Inf(1), 0 }},
	} {
		altered := *original
		altered.Tree, altered.Multipliers = slices.Clone(original.Tree), slices.Clone(original.Multipliers)
		c.alter(&altered)
		if _, err := mdfmst.Verify(t.Context(), in, &altered); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want a fault about %q", err, c.want)
		}
	}
}

// forge claims that the tree is optimal, behind multipliers whose rounding error would hide anything.
func forge(r *mdfmst.Result) {
	r.Multipliers = slices.Repeat([]float64{1e20}, len(r.Multipliers))
	r.LagrangianBound, r.LowerBound, r.Gap = 0, r.UpperBound, 0
}

func TestHugeMultipliersExcuseNothing(t *testing.T) {
	for _, group := range []int{1, 3} {
		in := generated(t, instance.ALM, 200, group)
		r := bound(t, in, mdfmst.Options{Gap: 0.05})
		forge(r)
		if _, err := mdfmst.Verify(t.Context(), in, r); err == nil {
			t.Errorf("group %d: a forged bound passed", group)
		}
	}
	sparse, err := instance.FromEdges([]instance.Edge{{U: 0, V: 1, Cost: 1}, {U: 0, V: 2, Cost: 2}, {U: 1, V: 3, Cost: 3}}, []int{2, 2, 0, 0})
	testkit.Check(t, err)
	r := bound(t, sparse, mdfmst.Options{})
	r.Status, r.Tree, r.UpperBound, r.Multipliers = mdfmst.Infeasible, nil, math.Inf(1), make([]float64, 4)
	forge(r)
	if _, err := mdfmst.Verify(t.Context(), sparse, r); err == nil || !strings.Contains(err.Error(), "nothing shows") {
		t.Errorf("a forged infeasibility gives %v", err)
	}
}

// asList returns the instance as a list of edges, in which one has become cheaper.
func asList(t *testing.T, in *instance.Instance, cheaper instance.Edge) *instance.Instance {
	t.Helper()
	var text strings.Builder
	fmt.Fprint(&text, "DIMENSION: ", in.Vertices(), "\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: EDGE_LIST\nEDGE_WEIGHT_SECTION\n")
	for u := range in.Centrals() {
		for v := u + 1; v < in.Vertices(); v++ {
			cost, _ := in.Cost(u, v)
			if u == cheaper.U && v == cheaper.V {
				cost -= cheaper.Cost
			}
			fmt.Fprintln(&text, in.ID(u), in.ID(v), cost)
		}
	}
	text.WriteString("MIN_DEGREE_SECTION\n")
	for v := range in.Centrals() {
		fmt.Fprintln(&text, in.ID(v), in.MinDegree(v))
	}
	list, err := instance.Read(t.Context(), strings.NewReader(text.String()), "", instance.ReadOptions{})
	testkit.Check(t, err)
	return list
}

func TestAProofIsAboutTheCostsAndNotTheirForm(t *testing.T) {
	points := generated(t, instance.ALM, 200, 2)
	var proof bytes.Buffer
	r, err := mdfmst.Solve(t.Context(), points, mdfmst.Options{Proof: &proof})
	testkit.Check(t, err)
	last := points.Vertices() - 1
	far := r.Tree[slices.IndexFunc(r.Tree, func(e instance.Edge) bool { cost, _ := points.Cost(e.U, last); return cost > 300 })].U
	bare := &mdfmst.Result{Status: mdfmst.Unknown, Tree: r.Tree, UpperBound: r.UpperBound, LowerBound: math.Inf(-1), LagrangianBound: math.Inf(-1)}
	for _, discount := range []float64{0, 1000} {
		c, err := mdfmst.VerifyProof(t.Context(), asList(t, points, instance.Edge{U: far, V: last, Cost: discount}), bare, bytes.NewReader(proof.Bytes()))
		if discount == 0 && (err != nil || c.Status != mdfmst.Optimal) || discount > 0 && !errors.Is(err, mdfmst.ErrProof) {
			t.Errorf("with a discount of %v: %+v, %v", discount, c, err)
		}
	}
}

func TestReleasedProofsStillOpen(t *testing.T) {
	for _, base := range []string{"testdata/v1/limits", "testdata/v1/cuts", "testdata/v2/hubs", "testdata/v3/core", "testdata/v4/relays", "testdata/v5/steiner"} {
		in, err := instance.ReadFile(t.Context(), base+".tsp", instance.ReadOptions{})
		testkit.Check(t, err)
		result, errResult := os.ReadFile(base + ".json")
		proof, errProof := os.ReadFile(base + ".proof.base64")
		testkit.Check(t, errors.Join(errResult, errProof))
		r, err := mdfmst.ReadResult(t.Context(), bytes.NewReader(result), "", in)
		testkit.Check(t, err)
		if c, err := mdfmst.VerifyProof(t.Context(), in, r, base64.NewDecoder(base64.StdEncoding, bytes.NewReader(proof))); err != nil || c.Status != mdfmst.Optimal {
			t.Errorf("%s: got %+v, %v", base, c, err)
		}
	}
}

// Results may know the vertices of a table by its rows, where it has a column
// of names under some other header.
func TestResultsByRowNumberStillOpen(t *testing.T) {
	in, err := instance.Read(t.Context(), strings.NewReader("mast_id,x,y,min_degree\n2,0,0,2\n3,3,0,\n1,0,4,\n"), "", instance.ReadOptions{})
	testkit.Check(t, err)
	r, err := mdfmst.ReadResult(t.Context(), strings.NewReader(`{"version":1,"edges":[[1,2,3],[1,3,4]]}`), "", in)
	testkit.Check(t, err)
	testkit.Check(t, r.Tree.Check(in))
}

func TestVerifyPlainLists(t *testing.T) {
	in, err := instance.FromEdges([]instance.Edge{
		{U: 0, V: 1, Cost: 1}, {U: 0, V: 2, Cost: 2}, {U: 1, V: 2, Cost: 3}, {U: 0, V: 3, Cost: 4}, {U: 1, V: 3, Cost: 5},
	}, []int{2, 2, 0, 0})
	testkit.Check(t, err)
	for list, want := range map[string]string{
		"0 1\n2 0\n1 3\n":                       "",
		"# mine\n0,1,1\n0,2,2.0\n1,3,5\n":       "",
		"from;to;cost\n0;1;1\n0;2;2\n1;3;5,0\n": "",
		"0 1\n0 2\n0 3\n":                       "hub 1 has degree 1, below its minimum 2",
		"0 2\n1 2\n1 3\n":                       "hub 0 has degree 1",
		"0 1 1\n0 2 2\n1 3 4\n":                 "edge 1-3 costs 5, not 4",
		"0 1\n0 9\n":                            `line 2: it does not fit the instance, which has no vertex "9"`,
		"0 1\n2\n":                              "line 2: expected `u v`",
		`{"version": 2}`:                        "version 2",
		`{"version": 1, "edges": [[0, 1]]}`:     "edge 1 is not [u, v, cost]",
		`{"version": 1, "edges": [[0, 1`:        "not one whole JSON result",
	} {
		r, err := mdfmst.ReadResult(t.Context(), strings.NewReader(list), "list", in)
		var certificate mdfmst.Certificate
		if err == nil {
			certificate, err = mdfmst.Verify(t.Context(), in, r)
		}
		if want == "" && (err != nil || certificate.UpperBound != 8) || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: got %v and cost %v, want %q", list, err, certificate.UpperBound, want)
		}
	}
}

// Files that a release wrote must open in every later one. Never rewrite these.
func TestVersion1FilesStillOpen(t *testing.T) {
	in, err := instance.ReadFile(t.Context(), "testdata/v1/sites.tsp", instance.ReadOptions{})
	testkit.Check(t, err)
	data, err := os.ReadFile("testdata/v1/sites.json")
	testkit.Check(t, err)
	r, err := mdfmst.ReadResult(t.Context(), strings.NewReader(string(data)), "", in)
	testkit.Check(t, err)
	certificate, err := mdfmst.Verify(t.Context(), in, r)
	testkit.Check(t, err)
	if r.Status != mdfmst.Optimal || certificate.UpperBound != solve(t, in, mdfmst.Options{}).UpperBound || r.Multipliers == nil {
		t.Errorf("got %s at %v", r.Status, certificate.UpperBound)
	}
}

func FuzzReadResult(f *testing.F) {
	in := generated(f, instance.NEU, 2, 3)
	var file strings.Builder
	testkit.Check(f, solve(f, in, mdfmst.Options{}).WriteJSON(&file, in))
	for _, seed := range []string{file.String(), "1 2\n1 3\n1 4\n2 5\n2 6\n", "from,to,cost\n1,2,3\n"} {
		f.Add(seed)
	}
	optimum := solve(f, in, mdfmst.Options{}).UpperBound
	f.Fuzz(func(t *testing.T, text string) {
		r, err := mdfmst.ReadResult(t.Context(), strings.NewReader(text), "", in)
		if err != nil {
			return
		}
		if c, err := mdfmst.Verify(t.Context(), in, r); err == nil && (c.LowerBound > optimum || c.UpperBound < optimum) {
			t.Errorf("certified %+v, but the optimum is %v", c, optimum)
		}
		warm, err := mdfmst.Solve(t.Context(), in, mdfmst.Options{Start: r.Tree, Multipliers: r.Multipliers, Threads: 1})
		if err == nil && warm.UpperBound != optimum {
			t.Errorf("the start led to %v, but the optimum is %v", warm.UpperBound, optimum)
		}
	})
}
