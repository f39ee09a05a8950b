package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"regexp"
)

// foreignFormat is a format that is not read, with a way to convert it.
type foreignFormat struct {
	name, convert string
	sign          *regexp.Regexp
}

const (
	toLinks    = "> links.csv"
	byNetworkx = "python3 -c \"import networkx as nx; nx.to_pandas_edgelist(nx.%s('FILE')).to_csv('links.csv', index=False)\""
	// osmnx gives a geometry only to the edges that bend.
	fromOSMnx = `python3 -c "import networkx as nx; g = nx.read_graphml('FILE'); at = lambda v: '{x} {y}'.format_map(g.nodes[v]); ` +
		`[d.setdefault('geometry', f'LINESTRING ({at(u)}, {at(v)})') for u, v, d in g.edges(data=True)]; ` +
		`nx.to_pandas_edgelist(g, 'u', 'v').to_csv('links.csv', index=False)"`
	// IntoOneLayer is the command that converts a map, whatever folders it has.
	IntoOneLayer = "ogr2ogr -f GPKG -nln sites -nlt GEOMETRY -addfields -unsetFid sites.gpkg FILE"
	fromOSM      = `ogr2ogr -f GPKG map.gpkg FILE -sql "SELECT * FROM multipolygons WHERE building IS NOT NULL" -nln buildings && ` +
		`ogr2ogr -update map.gpkg FILE -sql "SELECT * FROM lines WHERE highway IS NOT NULL" -nln streets && ogr2ogr -update map.gpkg FILE points`
)

var foreignFormats = []foreignFormat{
	{"DIMACS", `awk 'BEGIN {print "from,to,cost"} $1 == "a" || $1 == "e" {print $2 "," $3 "," $NF}' FILE ` + toLinks,
		regexp.MustCompile(`\A(\s*c\b.*\n)*\s*p +(sp|edge|edges|col|min|max|asn|tw)\s+\d+\s+\d+\s*\n`)},
	{"Matrix Market", `python3 -c "import scipy.io, networkx as nx; nx.write_weighted_edgelist(nx.Graph(scipy.io.mmread('FILE')), 'links.txt')"`,
		regexp.MustCompile(`(?i)\A\s*%%?MatrixMarket`)},
	{"GraphML", fromOSMnx, regexp.MustCompile(`\A\s*<(?s:.*)<?graphml(?s:.*)attr\.name="x"`)},
	{"GraphML", fmt.Sprintf(byNetworkx, "read_graphml"), regexp.MustCompile(`\A\s*<(?s:.*)<?graphml`)},
	{"KML", IntoOneLayer, regexp.MustCompile(`\A\s*<(?s:.*)<?kml`)},
	{"OpenStreetMap", fromOSM, regexp.MustCompile(`\A\s*(<\?xml[^>]*>\s*)?(<!--(?s:.*?)-->\s*)*<osm\b`)},
	{"GML", fmt.Sprintf(byNetworkx, "read_gml"), regexp.MustCompile(`(?m)^\s*graph\s*\[`)},
	{"Geography Markup Language (GML)", IntoOneLayer, regexp.MustCompile(`\A\s*<(?s:.*)opengis\.net/gml`)},
}

// RefuseForeign names a text format that would otherwise be misread.
func RefuseForeign(t *Text) error {
	if t.isBinary() {
		return nil
	}
	top := t.Data[:min(len(t.Data), SniffBytes)]
	// The patterns take a millisecond, which shows beside a small instance.
	if first := bytes.TrimSpace(top); len(first) == 0 || first[0]-'0' <= 9 {
		return nil
	}
	for _, f := range foreignFormats {
		if f.sign.Match(top) {
			return t.Errorf(0, "%s files are not supported; convert it with\n  %s", f.name, f.convert)
		}
	}
	return nil
}

// binaryAdvice says what a binary file is and how to convert it, as far as its first bytes tell.
func binaryAdvice(start []byte) string {
	if bytes.Contains(start[:min(len(start), 20)], []byte("\x09OSMHeader")) {
		return "OpenStreetMap files are not supported; convert it with\n  " + fromOSM
	}
	switch {
	case isDBase(start):
		return "this is a dBASE table; of a shapefile give the .shp file, and otherwise save it as CSV"
	case bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return "old .xls workbooks and workbooks with a password are not supported; save it as .xlsx or CSV"
	case bytes.HasPrefix(start, []byte("PAR1")):
		return "Parquet files are not supported; save the table as CSV"
	case bytes.HasPrefix(start, []byte("\x93NUMPY\x01\x00")):
		return "NumPy files are not supported; write the array with numpy.savetxt, or use the Python package"
	}
	return ""
}

// isDBase looks for the version, and for the mark that ends the header.
func isDBase(start []byte) bool {
	if len(start) < 32 || start[0] != 3 {
		return false
	}
	end := int(binary.LittleEndian.Uint16(start[8:]))
	return end > 32 && end <= len(start) && start[end-1] == '\r'
}
