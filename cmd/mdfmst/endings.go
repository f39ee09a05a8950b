package main

import (
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/present/output"
)

// knownEndings are those that promise a format. A file with one of them gets that format, or is refused.
var knownEndings = strings.Fields(`
	json csv tsv xlsx xlsm xlsb xls ods parquet feather arrow sqlite db mdb accdb xml yaml yml toml pkl pickle npy npz mat h5 hdf5 rds
	geojson geojsonl geojsons topojson gpkg shp shx dbf prj shz kml kmz gml gpx fgb gdb tab mif dxf dwg dgn osm pbf wkt wkb mbtiles qgs qgz geoparquet
	dot gv graphml gexf mtx tsp stp lp mps
	svg png pdf jpg jpeg gif tif tiff bmp webp eps html htm doc docx odt
	gz zip bz2 xz zst 7z tar tgz`)

// checkEnding refuses a name for -o whose ending promises another format than those that are written.
func checkEnding(path, content string, written ...string) error {
	ending := output.Extension(path)
	if !slices.Contains(knownEndings, ending) || slices.Contains(written, ending) {
		return nil
	}
	return usagef("cannot write %s as .%s; end the name in .%s for %s", path, ending, strings.Join(written, ", ."), content)
}

// openInstance opens the target of a command that writes the own format.
func (o *outputs) openInstance(path string) (*output.Target, error) {
	if err := checkEnding(path, "the own format, which is the only one that instances are written in", "tsp"); err != nil {
		return nil, err
	}
	return o.openOrStdout(path)
}
