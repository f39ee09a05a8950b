package format_test

import (
	"archive/zip"
	"bytes"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/mdfmst/mdfmst/instance"
	"github.com/mdfmst/mdfmst/internal/bridge"
	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
)

const rectangleGeoJSON = `{"type": "FeatureCollection", "features": [
{"type": "Feature", "id": 1, "properties": {"min degree": 2, "x": 7}, "geometry": {"type": "Point", "coordinates": [0.5, 0]}},
{"type": "Feature", "id": 2, "properties": {"min degree": "2"}, "geometry": {"type": "MultiPoint", "coordinates": [[3.5, 0]]}},
{"type": "Feature", "id": 3, "properties": {"min degree": null}, "geometry": {"type": "Point", "coordinates": [0.5, 4]}},
{"type": "Feature", "id": 4, "properties": null, "geometry": {"type": "Point", "coordinates": [3.5, 4]}}]}`

// workbook has a sheet for each name and text, whose cells are separated by spaces.
func workbook(t testing.TB, sheets ...string) string {
	t.Helper()
	book := excelize.NewFile()
	for k := 0; k < len(sheets); k += 2 {
		_, err := book.NewSheet(sheets[k])
		testkit.Check(t, err)
		for row, line := range strings.Split(sheets[k+1], "\n") {
			for column, cell := range strings.Fields(line) {
				name, _ := excelize.CoordinatesToCellName(column+2, row+3)
				testkit.Check(t, book.SetCellDefault(sheets[k], name, cell))
			}
		}
	}
	data, err := book.WriteToBuffer()
	testkit.Check(t, err)
	return data.String()
}

func zipOf(t testing.TB, name, content string) string {
	t.Helper()
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	w, err := archive.Create(name)
	testkit.Check(t, err)
	_, err = io.WriteString(w, content)
	testkit.Check(t, err)
	testkit.Check(t, archive.Close())
	return data.String()
}

func TestCleanFilesOfEveryKindGiveTheSameAndNoNotice(t *testing.T) {
	roles := format.Options{Flags: twoCentrals}
	for name, s := range map[string]sample{
		"R's write.csv":      {"\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",0,3,4,5\n\"2\",3,0,5,4\n\"3\",4,5,0,NA\n\"4\",5,4,NA,0\n", roles},
		"R's write.table":    {"\"1\" \"2\" \"3\" \"4\"\n\"1\" 0 3 4 5\n\"2\" 3 0 5 4\n\"3\" 4 5 0 3\n\"4\" 5 4 3 0\n", roles},
		"QGIS, other order":  {"ID,2,1,4,3\n1,3,0,5,4\n2,0,3.0000000001,4,5\n3,5,4,NULL,0\n4,4,5,0,NULL\n", roles},
		"one triangle":       {";1;2;3;4\n1;;3,0;4;5\n2;;;5;4\n3;;;;3\n4;;;;\n", roles},
		"both directions":    {"InputID,TargetID,Distance\n1,2,3\n2,1,3\n1,3,4\n3,1,4\n4,1,5\n2,3,5\n2,4,4\n", roles},
		"networkx":           {"1 2 {'weight': 3}\n1 3 {'weight': 4.0, 'a': 'b'}\n1 4 {'weight': 5}\n2 3 {'weight': 5}\n2 4 {'weight': 4}\n", roles},
		"ends in words":      {"From Node ID,To Node ID,Cost (EUR),Length (km)\n1,2,3,9\n1,3,4,9\n1,4,5,9\n2,3,5,9\n2,4,4,9\n", roles},
		"ArcGIS":             {"OBJECTID,POINT_X,POINT_Y,Notes\n1,0.5,0,\"two\nlines, here\"\n2,3.5,0,5\" pipe\n3,0.5,4,\n4,3.5,4,\n", roles},
		"chosen columns":     {"k,p,q,x,y\n1,0.5,0,9,9\n2,3.5,0,9,9\n3,0.5,4,9,9\n4,3.5,4,9,9\n", format.Options{Flags: twoCentrals, Columns: map[string]string{"x": "P", "y": "3"}}},
		"a kind of no roles": {text: "id,x,y,type,min_degree\n1,0.5,0,hub,2\n2,3.5,0,mast,2\n3,0.5,4,roof,\n4,3.5,4,roof,-\n"},
		"workbook":           {text: workbook(t, "Notes", "nothing here", "Sites", "Plan of 2026\n\n"+samples["csv"].text)},
		"chosen sheet":       {workbook(t, "Old", "x y\n1 1", "New", samples["csv"].text), format.Options{Sheet: "new"}},
		"header of two rows": {text: "id,Position,,Degree\n,x,y,min\n1,0.5,0,2\n2,3.5,0,2\n3,0.5,4,\n4,3.5,4,\n"},
		"mileage chart":      {",2,3,4\n1,3,4,5\n2,,5,4\n3,,,3\n", roles},
		"GeoJSON":            {rectangleGeoJSON, format.Options{Metric: "euclidean"}},
	} {
		checkRectangle(t, name, s.text, s.options)
		if p, err := read(t, s.text, s.options); err == nil && len(p.Notices) > 0 {
			t.Errorf("%s: %q", name, p.Notices)
		}
	}
}

func TestOneWorkbookHoldsLinksAndNodes(t *testing.T) {
	book := workbook(t, "Nodes", samples["csv"].text, "Links", "from to cost\n1 2 3\n1 3 4\n1 4 5\n2 3 5\n2 4 4")
	path := filepath.Join(t.TempDir(), "plan.xlsx")
	testkit.Check(t, os.WriteFile(path, []byte(book), 0o600))
	checkRectangle(t, "two sheets", book, format.Options{NodesFile: path})
}

func TestAngles(t *testing.T) {
	for cell, want := range map[string]float64{
		"60.25": 60.25, "60,25": 60.25, "60.25°": 60.25, "S 60.25": -60.25, "60.25s": -60.25, "60°15'": 60.25, "-0°30'": -0.5,
		`60° 15′ 36″ S`: -60.26, "60 15 36 N": 60.26, "60:15:36": 60.26, "60d15m36s N": 60.26, "60°15,6'N": 60.26,
	} {
		p, err := read(t, "lat;lon\n"+cell+";1\n", format.Options{Flags: plan.Flags{MaxDegree: 1}})
		if err != nil || p.Points[0].X < want-1e-12 || p.Points[0].X > want+1e-12 {
			t.Errorf("%s: %v; want %v", cell, err, want)
		}
	}
}

func TestDoubtsAreSaid(t *testing.T) {
	const sites = "a,60.1,10\nb,60.2,10.4\nc,60.5,10.1\nd,60.3,10.9\n"
	for text, want := range map[string]string{
		"id,x,y,note\na,0,0,\"5 inch\nb,1,1,ok\nc,2,2,3\"\n":           "line 2: a stray quote",
		"id,x,y\n\"a,0,0\nb,1,1\n":                                     "line 2: a stray quote",
		"id,x,y\n\"a,0,0\nb\",1,1\nc,2,2\n":                            "line 2: a stray quote",
		"from,to,cost_eur,cost_usd\na,b,1,2\n":                         "--column cost=cost_eur or --column cost=cost_usd",
		"from,to,length,cost_per_km\na,b,1,2\n":                        `ignored "cost_per_km"`,
		"from,to,lat,lon\na,b,1,2\n":                                   "no cost column",
		"from;to;cost\na;b;1,337\n":                                    "1,337 in f are ambiguous",
		"id,lat,lon\n" + sites + "e,10.5,60.3\n":                       "e (line 6) lies far from all others",
		"id,lat,lon\n" + sites + "A,60.4,10.2\n":                       `"a" and "A" differ only in case`,
		"id,lat,lon\n" + sites + "Total,241.1,41.4\n":                  "ignored the row of totals",
		"x,y\n1,2\n3,1\n2,5\n4,4\n10,12\n":                             "is the sum of the others",
		"id,lat,lon\na,10 E,60 N\n":                                    "look swapped",
		"id,lat,lon\na,60°75',1\n":                                     "past 60",
		"id,lat,lat_min,lon\na,60.5,60.1,1\n":                          `ignored the column "lat_min"`,
		"id,x,y,min_degree,ports\na,0,0,3,2\n":                         "line 2: its minimum degree 3 is above its maximum 2",
		"place,east-west,north-south\na,1,2\n":                         `this line has "place", "east-west", "north-south"; name them with --column`,
		",a,b,c,d\na,0,0,0,1\nb,0,0,2,0\nc,0,2,0,3\nd,1,0,3,0\n":       "0 is taken as the cost of 3 links",
		",a,b,c\na,0,1,2\nb,1,0,3\nc,2,4,0\n":                          "line 4: asymmetric costs",
		",a,b,c,d\na,0,1,2,3\nb,1,0,3,4\n":                             "2 rows of 4 and is not square",
		"n,WKT\na,lost\nb,POINT (1 2)\nc,POINT (3 4)\n":                `line 2: WKT: "lost" is not a point`,
		"n,spot\na,lost\nb,POINT (1 2)\nc,POINT (3 4)\n":               "took line 2 for the header",
		"a,POINT (0 0)\nb,POINT (1 2)\nc,POINT (3 4)\n":                "found no header row",
		"graph [\n node [ id 0 ]\n]\n":                                 "GML files are not supported",
		"\x00\x00\x27\x0a\x00\x00\x00\x00":                             "the shapefile is damaged or cut off",
		zipOf(t, "sites.shp", ""):                                      "the shapefile is damaged or cut off",
		zipOf(t, "xl/workbook.xml", strings.Repeat(" ", 80<<20)):       "unpacks to 80 MiB",
		zipOf(t, "xl/workbook.xml", strings.Repeat("<a>", 100)):        "nested beyond the limit",
		workbook(t, "A", "x y\n1 1", "B", "x y\n2 2"):                  "choose one with --sheet",
		workbook(t, "A", "x y\n1 1\n2 two"):                            `row 5 of sheet "A": y: "two" is not a number`,
		`{"type": ` + strings.Repeat("[", 100):                         "nested beyond the limit",
		strings.Replace(rectangleGeoJSON, `"2"`, `"two"`, 1):           "feature 2: minimum degree",
		strings.Replace(rectangleGeoJSON, "[0.5, 4]", "[null, 4]", 1):  "feature 3: it has only half of a position",
		strings.Replace(rectangleGeoJSON, "[0.5, 4]", "[0.5]", 1):      "feature 3: it has only half of a position",
		",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\nTotal,3,4,5\n":             "totals or remarks",
		",a,b,c,note\na,0,1,2,old\nb,1,0,3,\nc,2,3,0,\n":               "totals or remarks",
		",a,b,c\na,0,NA,2\nb,1,0,3\nc,2,3,0\n":                         "a to b is no link",
		rectangleGeoJSON[:len(rectangleGeoJSON)-9]:                     "line 5: this is not whole JSON",
		`{"type":"FeatureCollection","features":[{"type":"Feature"}]}`: "no feature has a position",
		"// exported\n" + rectangleGeoJSON:                             "line 1: this is not whole JSON: invalid character '/'",
	} {
		p, err := read(t, text, format.Options{Flags: plan.Flags{MaxDegree: 9}})
		var said string
		if err != nil {
			said = err.Error()
		} else {
			said = strings.Join(message.Texts(p.Notices), "\n")
		}
		if !strings.Contains(said, want) {
			t.Errorf("%.70q: got %q, want %q", text, said, want)
		}
	}
}

func FuzzWorkbook(f *testing.F) { fuzz(f, "xlsx", workbook(f, "A", samples["csv"].text)) }
func FuzzGeoJSON(f *testing.F)  { fuzz(f, "geojson", rectangleGeoJSON, routeSequence) }

const routeSequence = "\x1e" + `{"type":"Feature","properties":{"from":1,"to":2},"geometry":{"type":"LineString","coordinates":[[0,0],[1,1]]}}` + "\n\x1e" +
	`{"type":"Feature","crs":{"name":"EPSG:4171"},"properties":{"from":2,"to":3},"geometry":{"type":"MultiLineString","coordinates":[[[1,1],[2,1]]]}}` + "\n"

func FuzzOddTables(f *testing.F) {
	fuzz(f, "csv", ",a,b\nb,1\nc,2,3\n", "site/hub,a,b\na,0,1\nb,1,0\nc,1,2\nd,3,4\nTotal,5,7\n", "wkt,n\nPOINT (1.5 2),a\nPOINT (1 2),b\n\nSource: x\n",
		"id,Position,,role\n,x,y,\na,1,2,\"\nb,2,3,\"\n", "from,to,cost\na,b,1.337 €\nb,c,641 €\n,,1978\n")
}

func TestHubsOnASheetOfTheirOwn(t *testing.T) {
	book := workbook(t, "Homes", "id x y\n3 0.5 4\n4 3.5 4", "Poles", "id x y min_degree\n1 0.5 0 2\n2 3.5 0 2")
	path := filepath.Join(t.TempDir(), "plan.xlsx")
	testkit.Check(t, os.WriteFile(path, []byte(book), 0o600))
	in, err := instance.ReadFile(t.Context(), path, instance.ReadOptions{HubsSheet: "poles"})
	testkit.Check(t, err)
	if p, _ := bridge.Network(in); !maps.Equal(essence(p), rectangle) {
		t.Errorf("got %v", essence(p))
	}
}

func FuzzDCMST(f *testing.F) { fuzz(f, "dcmst", "2 1\n1 2 3\n1 1\n2 1\n") }
func FuzzLabelledMatrix(f *testing.F) {
	fuzz(f, "matrix", ",a,b,c\na,0,1,NA\nb,1,0,2\nc,NA,2,0\n", "a b c\n0 1 2\n1 0 3\n2 3 0\n")
}

func FuzzNamedEdges(f *testing.F) {
	fuzz(f, "edges", "a b 1\nb c 2\n", "a b {'weight': 1}\n", "id lat lon\na 60°15'N 1E\n")
}

// The zip's checksums would stop nearly all of FuzzWorkbook's changes at the door.
func FuzzWorksheet(f *testing.F) {
	book := workbook(f, "Sheet1", samples["csv"].text)
	parts, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	testkit.Check(f, err)
	f.Add(`<worksheet><sheetData><row r="1"><c r="A1" t="str"><v>x</v></c><c t="str"><v>y</v></c></row><row><c><v>1</v></c><c><f>A2</f><v>2</v></c></row><row hidden="1"><c t="e"><v>#N/A</v></c><c s="1"><v>3</v></c></row></sheetData><mergeCell ref="A2:B3"/></worksheet>`)
	f.Fuzz(func(t *testing.T, sheet string) {
		var data bytes.Buffer
		archive := zip.NewWriter(&data)
		for _, part := range parts.File {
			if !strings.HasSuffix(part.Name, "sheet1.xml") {
				testkit.Check(t, archive.Copy(part))
				continue
			}
			w, err := archive.Create(part.Name)
			testkit.Check(t, err)
			_, err = io.WriteString(w, sheet)
			testkit.Check(t, err)
		}
		testkit.Check(t, archive.Close())
		if _, err := read(t, data.String(), format.Options{Flags: plan.Flags{MaxDegree: 2}}); err != nil && !strings.HasPrefix(err.Error(), "f: ") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

func TestAFaultyNameInAMatrixIsNamed(t *testing.T) {
	for text, want := range map[string]string{",B\nB\nB \n,0": "line 4: column 1 is empty", ",A,B\nB \n,0\nA": "line 3: column 1 is empty"} {
		if _, err := read(t, text, format.Options{Format: "matrix"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
