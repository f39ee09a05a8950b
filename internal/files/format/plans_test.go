package format_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
)

// planFiles writes a town's layers, and the files of its fixed links.
func planFiles(t *testing.T, town *testkit.Town) (sites string, layers, flags instance.ReadOptions) {
	folder := t.TempDir()
	write := func(name, text string) string {
		testkit.Check(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
		return filepath.Join(folder, name)
	}
	if town.Streets != nil {
		layers.StreetsFile = write("streets.csv", town.StreetTable())
	}
	if town.Prices != nil {
		layers.StreetPrices = []string{"rate/m"}
	}
	if town.Routed {
		layers.SiteLinks = "streets"
	}
	flags = instance.ReadOptions{
		MinDegree: town.MinDegree, MaxDegree: town.MaxDegree, ChooseHubs: town.ChooseHubs,
		HubCost: town.HubCost, BackboneFactor: town.Factor, MaxSiteLink: town.MaxSiteLink,
	}
	for _, link := range town.Required {
		flags.RequireFiles = append(flags.RequireFiles, write("require.txt", fmt.Sprintf("p%d p%d\n", link[0], link[1])))
	}
	for _, link := range town.Forbidden {
		flags.ForbidFiles = append(flags.ForbidFiles, write("forbid.txt", fmt.Sprintf("p%d p%d\n", link[0], link[1])))
	}
	return write("sites.csv", town.SiteTable()), layers, flags
}

func converted(t *testing.T, in *instance.Instance, flags instance.ReadOptions) (*instance.Instance, error) {
	var file bytes.Buffer
	testkit.Check(t, in.Write(&file))
	return instance.Read(t.Context(), &file, "converted", flags)
}

// provenOptimum solves an instance, and has its result and its proof checked on each of some others, by way of JSON.
func provenOptimum(t *testing.T, in *instance.Instance, others ...*instance.Instance) float64 {
	t.Helper()
	var proof, file bytes.Buffer
	result, err := mdfmst.Solve(t.Context(), in, mdfmst.Options{Threads: 1, Proof: &proof})
	testkit.Check(t, err)
	testkit.Check(t, result.WriteJSON(&file, in))
	for _, other := range append(others, in) {
		read, err := mdfmst.ReadResult(t.Context(), bytes.NewReader(file.Bytes()), "result", other)
		testkit.Check(t, err)
		certificate, err := mdfmst.VerifyProof(t.Context(), other, read, bytes.NewReader(proof.Bytes()))
		if err != nil || certificate.Status != result.Status || certificate.Unproven != "" {
			t.Fatalf("%s is certified as %+v: %v", &file, certificate, err)
		}
	}
	if slices.ContainsFunc(result.Hubs, func(v int) bool { return strings.HasPrefix(in.ID(v), "junction") }) {
		t.Fatalf("a junction is among the hubs of %s", &file)
	}
	return result.UpperBound
}

func checkTown(t *testing.T, town *testkit.Town) (solvable bool) {
	sites, layers, flags := planFiles(t, town)
	optima := map[string]float64{}
	// The usual price and the joins are settled when the streets are laid.
	if !town.JoinsAnyStreet() && town.Prices == nil && !town.Routed {
		bare, err := instance.ReadFile(t.Context(), sites, layers)
		testkit.Check(t, err)
		late, err := converted(t, bare, flags)
		testkit.Check(t, err)
		optima["flags on the bare file"] = provenOptimum(t, late)
	}
	flags.StreetsFile, flags.StreetPrices, flags.SiteLinks = layers.StreetsFile, layers.StreetPrices, layers.SiteLinks
	whole, err := instance.ReadFile(t.Context(), sites, flags)
	testkit.Check(t, err)
	early, err := converted(t, whole, instance.ReadOptions{})
	testkit.Check(t, err)
	want := town.Optimum()
	optima["the layers"], optima["their file"] = provenOptimum(t, whole, early), provenOptimum(t, early)
	for name, got := range optima {
		if got != want && !(math.Abs(got-want) < 1e-9*want) {
			t.Fatalf("%+v: %s give %v, want %v", town, name, got, want)
		}
	}
	return !math.IsInf(want, 1)
}

func TestFlagsMeanTheSameOnLayersAndOnTheirConvertedFile(t *testing.T) {
	checkTowns(t, testkit.DrawTown)
}

func TestPricesRoutesAndUnservedSitesAgreeWithBruteForce(t *testing.T) {
	checkTowns(t, func(r *rand.Rand) *testkit.Town {
		town := testkit.DrawTown(r)
		town.DrawPrices(r)
		return town
	})
}

func checkTowns(t *testing.T, draw func(*rand.Rand) *testkit.Town) {
	seeds := uint64(300)
	if testing.Short() {
		seeds = 100
	}
	solvable := uint64(0)
	for seed := range seeds {
		// Half of the towns have their straight links unlisted, as large ones do.
		if seed == seeds/2 {
			testkit.Shrink(t)
		}
		if checkTown(t, draw(rand.New(rand.NewPCG(seed, 36)))) {
			solvable++
		}
	}
	if solvable < seeds/2 || solvable == seeds {
		t.Errorf("%d of %d towns have a solution", solvable, seeds)
	}
}

// fixedAtRandom writes a file of up to two links between any places or twins.
func fixedAtRandom(t *testing.T, r *rand.Rand, in *instance.Instance) []string {
	var ids []string
	for v := range in.Vertices() {
		if !strings.HasPrefix(in.ID(v), "junction") {
			ids = append(ids, in.ID(v))
		}
	}
	text := "from,to\n"
	for range 1 + r.IntN(2) {
		order := r.Perm(len(ids))
		text += ids[order[0]] + "," + ids[order[1]] + "\n"
	}
	path := filepath.Join(t.TempDir(), "links.csv")
	testkit.Check(t, os.WriteFile(path, []byte(text), 0o600))
	return []string{path}
}

func TestLinksThatNameTwinsOutlastALongerReach(t *testing.T) {
	const short, long = 120, 400
	solvable := 0
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 7))
		town := testkit.DrawTown(r)
		if town.Streets == nil || !town.ChooseHubs {
			continue
		}
		town.Required, town.Forbidden, town.MaxSiteLink = nil, nil, long
		sites, layers, flags := planFiles(t, town)
		flags.StreetsFile = layers.StreetsFile
		free, err := instance.ReadFile(t.Context(), sites, flags)
		testkit.Check(t, err)
		if links := fixedAtRandom(t, r, free); r.IntN(2) == 0 {
			flags.RequireFiles = links
		} else {
			flags.ForbidFiles = links
		}
		whole, err := instance.ReadFile(t.Context(), sites, flags)
		testkit.Check(t, err)
		flags.MaxSiteLink = short
		near, err := instance.ReadFile(t.Context(), sites, flags)
		testkit.Check(t, err)
		again, err := converted(t, near, instance.ReadOptions{MaxSiteLink: long})
		testkit.Check(t, err)
		want, got := provenOptimum(t, whole), provenOptimum(t, again)
		if got != want && !(math.Abs(got-want) < 1e-9*min(got, want)) {
			t.Errorf("seed %d: the file gives %v, and the layers %v", seed, got, want)
		}
		if !math.IsInf(want, 1) {
			solvable++
		}
	}
	if solvable < 50 {
		t.Errorf("only %d towns have a solution", solvable)
	}
}
