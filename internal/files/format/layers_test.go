package format_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
)

// savedByGDAL returns a layer of points and one of polygons, in the format of a suffix.
func savedByGDAL(f *testing.F, suffix string) (files []string) {
	if _, err := exec.LookPath("ogr2ogr"); err != nil {
		f.Skip("GDAL is not installed")
	}
	for _, name := range []string{"corner-homes", "footprints"} {
		target := filepath.Join(f.TempDir(), name+suffix)
		source := filepath.Join("../../../testdata/planned", name+".geojson")
		testkit.Check(f, exec.CommandContext(f.Context(), "ogr2ogr", target, source).Run())
		data, err := os.ReadFile(target)
		testkit.Check(f, err)
		files = append(files, string(data))
	}
	return files
}

func FuzzGeoPackage(f *testing.F) { fuzz(f, "geojson", savedByGDAL(f, ".gpkg")...) }

func FuzzShapefile(f *testing.F) {
	fuzz(f, "geojson", append(savedByGDAL(f, ".shp"), savedByGDAL(f, ".shp.zip")...)...)
}
