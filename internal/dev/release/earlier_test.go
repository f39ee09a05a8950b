package release

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
)

// firstStreets is the release that laid streets by the first version of the rules.
const firstStreets = "fa1396c"

// The files are made anew, since they hold public data.
func TestPlansOfRealTownsByTheFirstRulesStillPass(t *testing.T) {
	places, root, s := testkit.Data(t, "places"), checkout(t), shell{t, nil}
	if exec.CommandContext(t.Context(), "git", "-C", root, "cat-file", "-e", firstStreets+"^{commit}").Run() != nil {
		t.Skipf("this copy has no git history to take %s from", firstStreets)
	}
	t.Parallel()
	folder := t.TempDir()
	old, program := filepath.Join(folder, "old"), filepath.Join(folder, "new")
	s.run(root, "git", "archive", "-o", filepath.Join(folder, "source.tar"), firstStreets)
	s.run(folder, "tar", "-xf", "source.tar")
	s.run(folder, "go", "build", "-o", old, "./cmd/mdfmst")
	s.run(root, "go", "build", "-o", program, "./cmd/mdfmst")
	for _, town := range []string{"karhula", "helsinki"} {
		for _, flags := range []string{"", "--hub-spacing 50m --max-degree 25 --hub-cost 100 --max-site-link 150m"} {
			input := append(strings.Fields(flags), filepath.Join(places, town+"-buildings.geojson.gz"), "--streets", filepath.Join(places, town+"-streets.geojson.gz"))
			run := func(program, command, more string) string {
				return s.run(folder, slices.Concat([]string{program, command}, input, strings.Fields(more))...)
			}
			run(old, "solve", "--time-limit 1 -o r.json --proof r.proof")
			run(old, "plot", "r.json -o r.geojson")
			for _, files := range []string{"r.json --proof r.proof --strict", "r.geojson"} {
				if said := run(program, "verify", files); !strings.Contains(said, "the tree is a solution") {
					t.Errorf("%s %s: %s", town, flags, said)
				}
			}
		}
	}
}
