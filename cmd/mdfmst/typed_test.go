package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
)

const (
	towers    = "392.8244"
	threeHubs = "--centrals 3 --min-degree 2"
	withNodes = "--nodes nodes.csv"
)

// fileCase gives the optimum that exhaustive search found, a message, or both. No message means none is allowed.
type fileCase struct{ file, flags, optimum, message string }

// typedCases are files as planners type or export them.
var typedCases = []fileCase{
	{"quote-swallows-rows.csv", "", towers, ""},
	{"xy-are-degrees.csv", "", "4.864", "look like degrees.*--metric great-circle"},
	{"xy-are-degrees.csv", "--metric great-circle", "367.7852", ""},
	{"total-cost-vs-length.csv", withNodes, "243040,", "ignored .length.; change that with --column cost=length"},
	{"total-cost-vs-length.csv", withNodes + " --column cost=length", "15669,", ""},
	{"source-is-provenance.csv", threeHubs, "15669,", ""},
	{"links-read-as-sites.csv", threeHubs, "15669,", ""},
	{"id-column-unknown.csv", "--central-ids 1,2,3 --min-degree 2", "446.1825", ""},
	{"flag-repeated.csv", "--central-ids Alder --central-ids Birch,Cedar --min-degree 2", towers, ""},
	{"role-blank-mindeg-flag.csv", "--min-degree 2", towers, "--min-degree overrides"},
	{"role-blank-degree1.csv", "", towers, ""},
	{"link-dollar-thousands-semi.csv", withNodes, "5222,", ""},
	{"link-thousands-unquoted.csv", withNodes, "7,", "some rows have more fields than others"},
	{"matrix-compass.csv", threeHubs, "15669,", ""},
	{"matrix-letters.csv", "--centrals 1 --min-degree 2", "2304,", ""},
	{"id-x-y.txt", threeHubs + " --format crd", "", "line 1: the lines have 3 numbers"},
	{"id-x-y.txt", threeHubs, "", "put the header .id x y."},
	{"lower-diag-rows.txt", threeHubs + " --format triangle", "15669,", "lower triangle with its zero diagonal"},
	{"upper-triangle-rows.txt", threeHubs + " --format triangle", "15669,", "upper triangle"},
	{"link-float-ids.csv", "--central-ids 1,2,3 --min-degree 2", "15669,", ""},
	{"comment-row.csv", "", towers, "starting with #, the first on line 9"},
	{"dm-columns.csv", "", towers, ""},
	{"adjacency-minus1.txt", threeHubs + " --format matrix", "8882,", "-1 is taken as the cost"},
	{"two-way-different.csv", withNodes, "7833,", "the two directions of 21 links differ"},
	{"null-island.csv", "", "7121.86", "Gorse .line 8. lies at 0,0"},
	{"all-zero.csv", "", "0,", "all sites share one position"},
	{"xyz.csv", "", "15668.998", "ignored the column .z."},
	{"xyz.csv", "--column z=z", "22293.8344", ""},
	{"max-degree-column.csv", "", towers, ""},
	{"degree-max-bracket.csv", "", "null.*", ""},
	{"geo-decimal.tsp", threeHubs, "432,", "minutes of 60 or more.*GREAT_CIRCLE"},
	{"gap-five.csv", "--gap 5", "", "5 means 500%.*did you mean 5%"},
	{"average-row.csv", "", towers, "line 9 .Average."},
	{"matrix-pandas.csv", threeHubs, "15669,", ""},
	{"matrix-ulp.txt", threeHubs + " --format matrix", "15669,", ""},
	{"adjacency-inf.txt", threeHubs + " --format matrix", "15669,", ""},
	{"dup-city.csv", "", towers, ""},
	{"empty-location.csv", "", towers, ""},
	{"header-latlon-0.csv", "", towers, ""},
	{"header-xy-0.csv", "", "15668.998", ""},
	{"header-links-0.csv", withNodes, "15669,", ""},
	{"header-links-4.csv", withNodes, "15669,", ""},
	{"multiline-header.csv", "", towers, ""},
	{"space-table.txt", "", towers, ""},
	{"dms.csv", "", towers, ""},
	{"hemisphere.csv", "", towers, ""},
	{"degree-na.csv", "", towers, ""},
	{"link-dollars.csv", withNodes, "15669,", ""},
	{"nodes-missing-position.csv", "--nodes nodes-gap.csv", "15669,", "pictures will not use the positions"},
	{"link-names-id-nodes.csv", "--nodes nodes-both.csv", "15669,", ""},
	{"flag-quoted-name.csv", "--central-ids 'Alder, North' --min-degree 2", "523.4200", ""},
	{"id-and-name-flag.csv", "--central-ids Alder,Birch,Cedar --min-degree 2", towers, ""},
	{"nx-weighted.edgelist", threeHubs, "", "fit --format edges [^-]*$"},
	{"nx-weighted.edgelist", threeHubs + " --format edges", "15669,", ""},
	{"matrix-pandas-forced.csv", threeHubs + " --format matrix", "15669,", ""},
	{"rectangular.txt", threeHubs + " --format matrix", "", "3 rows of 7 and is not square"},
	{"header-unknown-numeric-ids.csv", "", towers, ""},
	{"type-typo.csv", "--min-degree 2", "", "line 4: unknown role .hubb."},
	{"swapped-us.csv", "", "", "lat and lon look swapped.*--column lat=lon --column lon=lat"},
	{"orlib-stein.txt", threeHubs, "", "a list of terminals"},
	{"orlib-pmed.txt", threeHubs, "", "a header of three numbers"},
	{"matrix-count-first.txt", threeHubs, "", "leading count 7, its 49 numbers fit --format matrix [^-]*$"},
	{"matrix-count-first.txt", threeHubs + " --format matrix", "15669,", "for the number of vertices"},
	{"net.stp", threeHubs, "15669,", "--centrals overrides the role"},
	{"net.stp", "", "14266,", ""},
	{"net.gr", threeHubs, "", "DIMACS files are not supported"},
	{"net.mtx", threeHubs, "", "Matrix Market files are not supported"},
	{"net.graphml", threeHubs, "", "GraphML files are not supported"},
	{"geo.geojson", "", towers, ""},
}

func TestFilesAsPlannersTypeThem(t *testing.T) { checkFiles(t, "typed", typedCases) }

func checkFiles(t *testing.T, samples string, cases []fileCase) {
	var script strings.Builder
	fmt.Fprintf(&script, "cd testdata/%s\n", samples)
	for _, c := range cases {
		code := 0
		if c.optimum == "" && c.file != "gap-five.csv" {
			code = exitFailure
		} else if strings.HasPrefix(c.optimum, "null") {
			code = exitInfeasible
		}
		fmt.Fprintf(&script, "exits %d mdfmst solve %s --json %s\n", code, c.file, c.flags)
		if c.optimum != "" {
			fmt.Fprintf(&script, "stdout '\"upper_bound\":%s'\n", c.optimum)
		}
		if c.message == "" {
			script.WriteString("! stderr notice\n")
		} else {
			fmt.Fprintf(&script, "stderr '%s'\n", c.message)
		}
	}
	folder := t.TempDir()
	testkit.Check(t, os.WriteFile(filepath.Join(folder, "typed.txtar"), []byte(script.String()), 0o600))
	scripts(t, folder, "")
}
