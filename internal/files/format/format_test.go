package format_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/files/tsplib"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

func read(t testing.TB, text string, options format.Options) (*problem.Network, error) {
	t.Helper()
	decoded, err := textfile.ReadText(t.Context(), strings.NewReader(text), "f", options.Encoding)
	if err != nil {
		return nil, err
	}
	return format.Read(t.Context(), decoded, options)
}

// essence lists a problem's centrals and usable edges by id.
func essence(p *problem.Network) map[string]float64 {
	facts := map[string]float64{"vertices": float64(p.N)}
	for i, vertex := range p.Vertices[:p.C] {
		degree := int32(vertex.Min)
		facts["central "+p.ID(int32(i))] = float64(degree)
	}
	for i := 0; i < p.C && p.HasMaxima(); i++ {
		degree := int32(p.Vertices[i].Max)
		facts["maximum "+p.ID(int32(i))] = float64(degree)
	}
	for kind, links := range map[string][]graph.Edge{"required": p.Required, "forbidden": p.Forbidden} {
		for _, e := range links {
			facts[fmt.Sprintf("%s %q", kind, slices.Sorted(slices.Values([]string{p.ID(e.U), p.ID(e.V)})))] = e.Cost
		}
	}
	for e := range p.Edges() {
		facts[fmt.Sprintf("%q", slices.Sorted(slices.Values([]string{p.ID(e.U), p.ID(e.V)})))] = e.Cost
	}
	return facts
}

var twoCentrals = plan.Flags{Centrals: 2, MinDegree: 2}

type sample struct {
	text    string
	options format.Options
}

// samples all hold the same instance: a 3 by 4 rectangle.
var samples = map[string]sample{
	"tsplib": {text: "NAME: r\nTYPE: MDFMST\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXACT_2D\nNODE_COORD_SECTION\n" +
		"1 0.5 0\n2 3.5 0\n3 0.5 4\n4 3.5 4\nMIN_DEGREE_SECTION\n1 2\n2 2\nEOF\n"},
	"edges":    {"4 6\n1 2 3.0\n1 3 4\n1 4 5\n2 3 5\n2 4 4\n3 4 3\n", format.Options{Flags: twoCentrals}},
	"roles":    {text: "4 2\n1 1\n2 1\n3 0\n4 0\n1 2 3.0\n1 3 4\n1 4 5\n2 3 5\n2 4 4\n"},
	"csv":      {text: "id x y min_degree\n1 0.5 0 2\n2 3.5 0 2\n3 0.5 4 0\n4 3.5 4 0\n"},
	"crd":      {"0.5 0 3.5 0\n0.5 4 3.5 4\n", format.Options{Format: "crd", Flags: twoCentrals}},
	"triangle": {"3.0 4 5\n5 4 3\n", format.Options{Format: "triangle", Flags: twoCentrals}},
	"matrix":   {"inf 3.0 4 5\n3 1e9 5 4\n4 5 0 3\n5 4 3 0\n", format.Options{Format: "matrix", Flags: twoCentrals}},
}

func sampleText(name string) string {
	if name == "csv" {
		return strings.ReplaceAll(samples[name].text, " ", ",")
	}
	return samples[name].text
}

var rectangle = map[string]float64{
	"vertices": 4, "central 1": 2, "central 2": 2,
	`["1" "2"]`: 3, `["1" "3"]`: 4, `["1" "4"]`: 5, `["2" "3"]`: 5, `["2" "4"]`: 4,
}

func checkRectangle(t *testing.T, what, text string, options format.Options) {
	t.Helper()
	if p, err := read(t, text, options); err != nil {
		t.Errorf("%s: %v", what, err)
	} else if got := essence(p); !maps.Equal(got, rectangle) {
		t.Errorf("%s: got %v", what, got)
	}
}

func encode(t testing.TB, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	testkit.Check(t, err)
	return encoded
}

func zipped(t testing.TB, text string) string {
	t.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := io.WriteString(w, text)
	testkit.Check(t, err)
	testkit.Check(t, w.Close())
	return packed.String()
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, s := range samples {
		text := sampleText(name)
		replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }
		for variant, changed := range map[string]string{
			"clean": text, "gzip": zipped(t, text), "mark": "\uFEFF" + text,
			"UTF-16":          encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), text),
			"unmarked UTF-16": encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), text),
			"Western title":   encode(t, charmap.Windows1252, "Réseau de 2026\n\n"+text),
			"Cyrillic title":  encode(t, charmap.Windows1251, "Сеть района\n"+text),
			"CRLF":            replace("\n", "\r\n"), "CR": replace("\n", "\r"), "empty rows": replace("\n", "\n \n\n"),
			"tabs": replace(" ", "\t", ",", "\t"), "spaces": replace(" ", "  ", ",", " , ", "\n", " \n "),
			"commas": replace(" ", ","), "decimal commas": replace(" ", ";", ",", ";", ".", ","),
			"lower case": strings.ToLower(text), "upper case": strings.ToUpper(text),
			"no last newline": strings.TrimSuffix(text, "\n"), "fenced": "```text\n" + text + "```\n",
		} {
			checkRectangle(t, name+", "+variant, changed, s.options)
		}
	}
}

func TestCurrencySigns(t *testing.T) {
	options := format.Options{Flags: twoCentrals}
	checkRectangle(t, "dollars", "from,to,cost\n1,2,$3.00\n1,3,$ 4\n1,4,5\n2,3,$5\n2,4,$4\n", options)
	checkRectangle(t, "euros", "from;to;cost\n1;2;3,00 €\n1;3;4 €\n1;4;5 €\n2;3;5€\n2;4;4 €\n", options)
	if _, err := read(t, "from,to,cost\n1,2,$3\n1,3,€4\n", options); err == nil || !strings.Contains(err.Error(), "line 3") {
		t.Errorf("two currencies gave %v", err)
	}
}

func TestAccentsMatchInEitherSpelling(t *testing.T) {
	options := format.Options{Flags: plan.Flags{CentralIDs: []string{"Zu\u0308rich", "Genève"}, MinDegree: 1}}
	p, err := read(t, "id,x,y\nZürich,0,0\nGene\u0300ve,1,0\nBern,2,0\n", options)
	testkit.Check(t, err)
	if p.C != 2 {
		t.Errorf("got %d centrals", p.C)
	}
}

func TestAllNineLayouts(t *testing.T) {
	for layout, numbers := range map[string]string{
		"FULL_MATRIX": "0 3 4 5 3 0 5 4 4 5 0 9 5 4 9 0",
		"UPPER_ROW":   "3 4 5 5 4 9", "LOWER_COL": "3 4 5 5 4 9", "LOWER_ROW": "3 4 5 5 4 9", "UPPER_COL": "3 4 5 5 4 9",
		"UPPER_DIAG_ROW": "0 3 4 5 0 5 4 0 9 0", "LOWER_DIAG_COL": "0 3 4 5 0 5 4 0 9 0",
		"LOWER_DIAG_ROW": "0 3 0 4 5 0 5 4 9 0", "UPPER_DIAG_COL": "0 3 0 4 5 0 5 4 9 0",
		"EDGE_LIST": "1 2 3\n1 3 4\n4 1 5\n2 3 5\n2 4 4\n2 4 8\n3 3 1\n-1",
	} {
		text := "TYPE : TSP (a remark)\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : " + layout +
			"\nFIXED_EDGES_SECTION\n1 2\n-1\nEDGE_WEIGHT_SECTION\n" + numbers + "\nDISPLAY_DATA_SECTION\n0001 0 0\n0002 1e0 0\n3 0 1\n4 1 1\n"
		checkRectangle(t, layout, text, format.Options{Flags: twoCentrals})
	}
	// The rectangle's two triangles read alike, so tell rows from columns here.
	for layout, want := range map[string]float64{"UPPER_ROW": 3, "LOWER_COL": 3, "LOWER_ROW": 4, "UPPER_COL": 4} {
		p, err := read(t, "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: "+layout+"\nEDGE_WEIGHT_SECTION\n1 2 3 4 5 6",
			format.Options{Flags: twoCentrals})
		if err != nil || p.Cost(0, 3) != want {
			t.Errorf("%s: %v; want edge 1-4 to cost %v", layout, err, want)
		}
	}
}

func TestWeightTypes(t *testing.T) {
	for kind, want := range map[string]float64{
		"EUC_2D": 14, "FLOOR_2D": 13, "CEIL_2D": 14, "MAN_2D": 18, "MAX_2D": 12, "ATT": 5,
		"EUC_3D": 24, "MAN_3D": 38, "MAX_3D": 20,
	} {
		points := "1 0 0\n2 5.6 -12.4\n"
		if strings.HasSuffix(kind, "3D") {
			points = "1 0 0 0\n2 5.6 -12.4 20\n"
		}
		p, err := read(t, "DIMENSION: 2\nEDGE_WEIGHT_TYPE: "+kind+"\nNODE_COORD_SECTION\n"+points, format.Options{Flags: twoCentrals})
		if err != nil || p.Cost(0, 1) != want {
			t.Errorf("%s: %v; want a cost of %v", kind, err, want)
		}
	}
}

func TestIDsComeBackUnchanged(t *testing.T) {
	roles := format.Options{Flags: plan.Flags{Centrals: 1, MinDegree: 1}}
	for _, c := range []struct {
		text, encoding string
		want           []string
	}{
		{"3 2\n0 1 5\n0 2 5\n", "", []string{"0", "1", "2"}},
		{"DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 9 9\n0 0 0\n", "", []string{"0", "1"}},
		{"name,x,y\n007,0,0\n7,1,1\n", "", []string{`"007"`, `"7"`}},
		{"source,target,weight\n20,-10,1\n", "", []string{"-10", "20"}},
		{"Site ID;Latitude;Longitude (deg)\n\"a;\"\"b\";52,520;13,405\n東京;35,7;139,7\n", "", []string{`"a;\"b"`, `"東京"`}},
		{encode(t, charmap.Windows1252, "id,x,y\nZürich,0,0\nGenève,1,1\n"), "", []string{`"Zürich"`, `"Genève"`}},
		{encode(t, charmap.Windows1251, "id,x,y\nОмск,0,0\nТверь,1,1\n"), "cp1251", []string{`"Омск"`, `"Тверь"`}},
	} {
		roles.Encoding = c.encoding
		p, err := read(t, c.text, roles)
		testkit.Check(t, err)
		for _, p := range []*problem.Network{p, roundTrip(t, p)} {
			for v, want := range c.want {
				if got := p.Labels.JSON(v); got != want {
					t.Errorf("%q: vertex %d is %s, want %s", c.text, v, got, want)
				}
			}
		}
	}
}

func TestNumberNotations(t *testing.T) {
	for _, c := range []struct {
		delimiter, cell, other string
		want                   float64
	}{
		{";", "1,234", "1", 1.234}, {";", "1.234", "2,5", 1234}, {";", "1.234,5", "1", 1234.5}, {";", "1\u00a0234,5", "1", 1234.5},
		{",", `"1,234"`, "2.5", 1234}, {",", `"1,234.5"`, "1", 1234.5}, {",", `"12,5"`, "1", 12.5}, {",", "1.234", "1", 1.234},
		{",", "１２", "1", 12}, {",", "\u22123e2", "1", -300}, {",", "1'234", "1", 1234}, {",", "0.1234567890123456789", "1", 0.1234567890123456789},
	} {
		text := strings.ReplaceAll("from|to|cost\n1|2|"+c.cell+"\n1|3|"+c.other+"\n", "|", c.delimiter)
		if p, err := read(t, text, format.Options{Flags: twoCentrals}); err != nil || p.Cost(0, 1) != c.want {
			t.Errorf("%q: %v; want %v", text, err, c.want)
		}
	}
}

func TestLinksWithNodes(t *testing.T) {
	nodes := filepath.Join(t.TempDir(), "nodes.csv")
	testkit.Check(t, os.WriteFile(nodes, []byte("Nodes\nname,type,role\n4,shop,\n3,shop,Terminal\n2,depot,HUB\n1,depot,central\n"), 0o600))
	links, options := "from,to,cost\n1,2,3\n1,3,4\n1,4,5\n2,3,5\n2,4,4\n", format.Options{NodesFile: nodes, Flags: plan.Flags{MinDegree: 2}}
	checkRectangle(t, "links", links+"Total,,21\n", options)
	checkRectangle(t, "ids", links, format.Options{Flags: plan.Flags{CentralIDs: []string{"2", "1-2"}, MinDegree: 2}})
	if _, err := read(t, links+"1,9,1\n", options); err == nil || !strings.Contains(err.Error(), `line 7: unknown id "9"`) {
		t.Errorf("got %v", err)
	}
}

func TestBadInputNamesLineAndCause(t *testing.T) {
	const head = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
	const explicit = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
	whole := zipped(t, strings.Repeat("1 2 3\n", 100))
	for text, want := range map[string]string{
		"": "f: the file is empty", "\x7fELF\x02\x01\x01\x00\x00\x00": "line 1: this is a binary file",
		whole[:len(whole)-6]:                                  "cut off",
		"3 2\n1 2 NaN\n1 3 1\n":                               "line 2: cost: NaN is not a finite number",
		"3 2\n1 2 1\n1 3 -inf\n":                              "line 3: cost: -Inf is not a finite number",
		"3 2\n1 2 1\n1 3 1e999\n":                             "line 3: cost: \"1e999\" is beyond the limit",
		"3 2\n1 2 1\n1 3 0x10\n":                              "line 3: cost: \"0x10\" is not a number",
		"3 3\n1 2 1\n1 3 1\n":                                 "line 3: the file ends after 2 of the 3 edges",
		"3 2\n1 2 1\n1 3":                                     "line 3: expected `u v cost`, but found 2 fields; is the file cut off?",
		"3 1\n1 2 1\n1 3 1\n":                                 "line 3: there are more edges than the 1",
		"3 2\n1 2 1\n1 4 1\n":                                 "line 3: unknown vertex id 4",
		"3 2\n0 2 1\n1 3 1\n":                                 "line 3: unknown vertex id 3: ids 0 (line 2) and 3",
		"2000000000 1\n1 2 1\n":                               "line 1: the number of vertices 2000000000 is beyond the limit",
		"19000000 1\n1 2 1\n":                                 "line 1: the header claims 19000000 vertices",
		"3 1\n1 2 1\n":                                        "--centrals K or --central-ids LIST",
		"2 2\n1 1\n1 0\n1 2 3\n":                              "line 3: vertex id 1 is repeated",
		"1 2 3 4 5 6\n":                                       "--format crd (3 points) or --format triangle (4 vertices)",
		"TYPE: ATSP\nDIMENSION: 2\n":                          "line 1: TYPE ATSP has asymmetric costs",
		explicit + "0 1\n2 0\n":                               "line 6: asymmetric costs",
		explicit + "0 1\n1\nEOF\n":                            "line 7: the matrix ends after 3 of the 4 numbers",
		explicit + "0 1\n1 0 7\n":                             "line 6: the matrix has more than the 4 numbers",
		head + "1 0 0\n":                                      "line 4: NODE_COORD_SECTION ends after 1 vertices",
		head + "1 0 0\n1 1 1\n":                               "line 5: vertex id 1 is repeated",
		head + "1 0 0\n2 1 1\nMIN_DEGREE_SECTION\n1 -2\n":     "line 7: minimum degree -2 is negative",
		head + "1 0 0\n2 1 1\nMIN_DEGREE_SECTION\n1 2.5\n":    "line 7: minimum degree 2.5 is not a whole number",
		head + "1 0 0\n2 1 1\nMIN_DEGREE_SECTION\n1 1\nx 1\n": "line 8: expected a keyword or a number",
		"CENTRALS: 2\n" + head + "1 0 0\n2 1 1\nMIN_DEGREE_SECTION\n1 1": "CENTRALS promises 2, but the file lists 1",
		"id,x,y\na,0,0\na,1,1\n":    `line 3: id "a" is repeated; it is first on line 2`,
		"id,x,y\na,0,\n":            "line 2: y is empty",
		"id,x,y\na,0,5,1\n":         "line 2: 4 fields, but the header has 3",
		"id,x,y\na,\"1,234\",0\n":   `line 2: x: "1,234" is ambiguous`,
		"id,lat,lon\na,95,0\n":      "line 2: latitude 95",
		"id,x,y,role\na,0,0,boss\n": `line 2: unknown role "boss"`,
		"id,x,y,role,min_degree\na,0,0,central,\nb,1,0,central,1\n": "hub a has no minimum degree",
		"id,x,y,min_degree\na,0,0,1\nb,1,1":                         "line 3: the last row has only 3 of 4 fields",
		"id,x,x,y\na,0,0,0\n":                                       `line 1: two columns are named "x"`,
		"id,width\na,0\n":                                           "found no header row",
		"id,x,y\n\xce\xec\xf1\xea,0,0\n":                            "line 2: the file is not UTF-8 and its code page is unclear",
		zipped(t, strings.Repeat(" ", 70<<20)+"1"):                  "unpacks to more than 50 times its size",
	} {
		if _, err := read(t, text, format.Options{}); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "f: ") {
			t.Errorf("%.80q: got %v, want %q", text, err, want)
		}
	}
}

func TestNotices(t *testing.T) {
	for text, want := range map[string][]string{
		"3 5\n1 2 1\n2 1 2\n2 1 3\n1 1 1\n1 3 1\n1 2\n2 2\n3 2\n": {
			"ignored 3 vertex lines after the edges; --format dcmst reads them as maximum degrees", "dropped 1 self-loop", "dropped 2 parallel edges, keeping the cheapest of each pair",
		},
		"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 .1 .2\n2 .5 .1\n3 .9 .9\n": {
			"rounding flattens most distances to 0 or 1: scale the coordinates up, or use EDGE_WEIGHT_TYPE: EXACT_2D",
		},
	} {
		p, err := read(t, text, format.Options{Flags: twoCentrals})
		testkit.Check(t, err)
		if !slices.Equal(message.Texts(p.Notices), want) {
			t.Errorf("got %q, want %q", p.Notices, want)
		}
	}
}

func roundTrip(t testing.TB, p *problem.Network) *problem.Network {
	t.Helper()
	var text strings.Builder
	testkit.Check(t, tsplib.Write(&text, p.Spec()))
	again, err := read(t, text.String(), format.Options{})
	if err != nil || !reflect.DeepEqual(essence(again), essence(p)) {
		t.Fatalf("reading back gave another problem, or %v:\n%s", err, text.String())
	}
	return again
}

func TestWrittenFilesReadBack(t *testing.T) {
	for seed := range 500 {
		roundTrip(t, testkit.Tiny(t, seed).Network)
	}
}

// fuzz checks that a parser either names the file in an error, or gives a
// problem that survives being written and read back.
func fuzz(f *testing.F, name string, more ...string) {
	for _, text := range append(more, sampleText(name)) {
		f.Add(text, true)
		f.Add(text, false)
	}
	f.Fuzz(func(t *testing.T, text string, detect bool) {
		options := format.Options{Format: name, Flags: samples[name].options.Flags}
		if detect {
			options = format.Options{Flags: plan.Flags{Centrals: 1, MinDegree: 1}}
		}
		p, err := read(t, text, options)
		if err != nil && !strings.HasPrefix(err.Error(), "f: ") {
			t.Errorf("the error does not name the file: %v", err)
		}
		if err == nil && p.N < 200 {
			p.Infeasibility()
			roundTrip(t, p)
		}
	})
}

func FuzzTSPLIB(f *testing.F) {
	fuzz(f, "tsplib", "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: EDGE_LIST\nEDGE_WEIGHT_SECTION\n0 1 2\n"+
		"NODE_NAME_SECTION\n0 \"a\"\n1 \"b\"\nDISPLAY_DATA_SECTION\n0 1 1\n1 2 2\nMIN_DEGREE_SECTION\n0 1\n",
		"DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_DIAG_ROW\nEDGE_WEIGHT_SECTION\n0 1 0\n",
		"DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 1.3 2\n2 4 5\nMAX_DEGREE_SECTION\n1 2\nREQUIRED_EDGE_SECTION\n1 2 0\nFORBIDDEN_EDGE_SECTION\n")
}

func FuzzCSV(f *testing.F) {
	fuzz(f, "csv", "t\nfrom;to;cost\na;\"b\";1.234,5\nTotal;;1\n", "name\tlat\tlon\trole\n\xe9\t1\t2\thub\n")
}
func FuzzEdges(f *testing.F) {
	fuzz(f, "edges", zipped(f, sampleText("edges")), "\xff\xfe1\x00 \x000\x00")
}
func FuzzRoles(f *testing.F)    { fuzz(f, "roles") }
func FuzzCrd(f *testing.F)      { fuzz(f, "crd") }
func FuzzTriangle(f *testing.F) { fuzz(f, "triangle", "1,5\n2,5\n3,5\n") }
func FuzzMatrix(f *testing.F)   { fuzz(f, "matrix") }
