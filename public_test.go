package mdfmst_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/exact"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/dev/suite"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
)

func checkOptimum(t *testing.T, name string, in *instance.Instance, finisher exact.Finisher, want float64) {
	t.Helper()
	r := solve(t, in, mdfmst.Options{Finisher: finisher})
	if r.Status != mdfmst.Optimal || r.UpperBound != want || r.LowerBound != want {
		t.Errorf("%s: %s from %v to %v, want %v", name, r.Status, r.LowerBound, r.UpperBound, want)
	}
	verifyThroughJSON(t, in, r)
}

func TestPublishedRows(t *testing.T) {
	t.Parallel()
	rows, err := suite.Published(testkit.Data(t, ""))
	testkit.Check(t, err)
	if len(rows) != 69 {
		t.Fatalf("%d rows", len(rows))
	}
	instances := make([]*instance.Instance, len(rows))
	excess := 0.0
	for k, row := range rows {
		instances[k], err = row.Read(t.Context())
		testkit.Check(t, err)
		r := bound(t, instances[k], mdfmst.Options{})
		above := r.UpperBound/row.Optimum - 1
		excess += above / float64(len(rows))
		// The published bounds have two decimals.
		if above > 0.003 || row.CutD > 0 && (r.LagrangianBound > row.CutD+0.005 || r.LagrangianBound < row.CutD*(1-0.0002)) {
			t.Errorf("%s: %v to %v, against %v and %v", row.Name(), r.LagrangianBound, r.UpperBound, row.CutD, row.Optimum)
		}
	}
	if excess > 0.0003 {
		t.Errorf("trees are %v above the optimum on average", excess)
	}
	eachFinisher(t, func(t *testing.T, finisher exact.Finisher) {
		for k, row := range rows {
			checkOptimum(t, row.Name(), instances[k], finisher, row.Optimum)
		}
	}, exact.Auto, exact.Builtin, exact.HiGHS)
	eachFinisher(t, func(t *testing.T, finisher exact.Finisher) {
		for k, row := range rows[:3] {
			checkOptimum(t, row.Name(), instances[k], finisher, row.Optimum)
		}
	}, exact.Paper)
}

// The benchmark runs the larger of Martins and Souza's graphs, which take seconds each.
func TestKnownDegreeConstrainedOptima(t *testing.T) {
	t.Parallel()
	for _, row := range testkit.Rows(t, "dcmst/known.csv") {
		if strings.Contains(row[0], "tb8ch") && !strings.Contains(row[0], "tb8ch100") {
			continue
		}
		in, err := instance.ReadFile(t.Context(), testkit.Data(t, "dcmst/"+row[0]), optionsOf(row[1]))
		testkit.Check(t, err)
		lower, _ := strconv.ParseFloat(row[2], 64)
		upper, _ := strconv.ParseFloat(row[3], 64)
		if r := solve(t, in, mdfmst.Options{}); r.Status != mdfmst.Optimal || r.UpperBound < lower || r.UpperBound > upper || len(in.Notices()) > 0 {
			t.Errorf("%v: %s at %v, with the notices %q", row, r.Status, r.UpperBound, in.Notices())
		}
	}
}

func optionsOf(line string) (options instance.ReadOptions) {
	flags := strings.Fields(line)
	for k := 0; k < len(flags); k += 2 {
		number, _ := strconv.Atoi(flags[k+1])
		switch flags[k] {
		case "--format":
			options.Format = flags[k+1]
		case "--centrals":
			options.Centrals = number
		case "--min-degree":
			options.MinDegree = number
		case "--max-degree":
			options.MaxDegree = number
		}
	}
	return options
}

func TestExpectedOptima(t *testing.T) {
	t.Parallel()
	for _, row := range testkit.Rows(t, "expected.csv") {
		in, err := instance.ReadFile(t.Context(), testkit.Data(t, row[0]), optionsOf(row[1]))
		testkit.Check(t, err)
		want, err := strconv.ParseFloat(row[2], 64)
		testkit.Check(t, err)
		var converted strings.Builder
		testkit.Check(t, in.Write(&converted))
		again, err := instance.Read(t.Context(), strings.NewReader(converted.String()), "", instance.ReadOptions{})
		testkit.Check(t, err)
		checkOptimum(t, row[0], in, exact.Auto, want)
		checkOptimum(t, row[0]+", converted", again, exact.Auto, want)
	}
}

func TestTours(t *testing.T) {
	t.Parallel()
	for _, tour := range suite.Tours {
		in, err := tour.Read(t.Context(), testkit.Data(t, ""))
		testkit.Check(t, err)
		checkOptimum(t, tour.Name, in, exact.Auto, tour.Optimum)
	}
}

func TestPublishedRelaxations(t *testing.T) {
	t.Parallel()
	testkit.HiGHS(t)
	rows, err := suite.Published(testkit.Data(t, ""))
	testkit.Check(t, err)
	// The paper's own MTZ column does not follow from its equations; these do.
	mtz := []float64{5430.69, 5033.80, 5220.84}
	for k, row := range rows {
		wanted := map[exact.Formulation]float64{exact.CutD: row.CutD, exact.SEC: row.CutD}
		if k < len(mtz) {
			wanted[exact.MTZ], wanted[exact.FloD] = mtz[k], row.FloD
		}
		if row.CutD == 0 {
			continue
		}
		in, err := row.Read(t.Context())
		testkit.Check(t, err)
		for formulation, want := range wanted {
			r, err := exact.Relax(t.Context(), in, formulation, exact.RelaxOptions{})
			if err != nil || math.Abs(r.Value-want) > 0.0051 {
				t.Errorf("%s %s: got %v, %v; want %v", row.Name(), formulation, r.Value, err, want)
			}
		}
	}
}
