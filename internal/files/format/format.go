// Package format reads and writes instance files.
package format

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Names lists the formats.
var Names = []string{"tsplib", "csv", "xlsx", "geojson", "edges", "dcmst", "roles", "crd", "triangle", "matrix"}

var readers = map[string]func(*scanner) *problem.Spec{
	"tsplib": readTSPLIB, "edges": readEdges(false), "dcmst": readEdges(true), "roles": readRoles, "crd": readCoordinates,
	"triangle": readBareMatrix(false), "matrix": readBareMatrix(true),
}

var tsplibLine = regexp.MustCompile(`(?im)^[ \t]*(DIMENSION[ \t;]*[:= \t;][ \t;:]*\S|EDGE_WEIGHT_TYPE\b|NODE_COORD_SECTION\b|TYPE[ \t]*:[ \t]*(A?TSP|MDFMST))`)

// Options says how to read an instance.
type Options struct {
	Format            string            // one of Names, or empty to detect it
	Encoding          string            // of the further files
	NodesFile         string            // the vertices of a list of links or a matrix
	DegreesFile       string            // the limits of some vertices, for any format
	Sheet, NodesSheet string            // of workbooks
	Columns           map[string]string // a header, a position or "none" for some of Purposes
	Metric            string            // one of geometry.MetricNames, or empty
	Require, Forbid   []string          // files of links
	Roles
}

// CheckName reports whether a format of that name exists.
func CheckName(name string) error {
	if !slices.Contains(Names, strings.ToLower(name)) {
		return fmt.Errorf("unknown format %q; the formats are %s", name, strings.Join(Names, ", "))
	}
	return nil
}

// metric returns the metric that the options ask for, by our name or TSPLIB's.
func (o Options) metric() (metric geometry.Metric, given bool) {
	word := headerWord(o.Metric)
	word = cmp.Or(map[string]string{"haversine": "greatcircle", "planar": "euclidean", "plane": "euclidean", "exact": "euclidean"}[word], word)
	for m, name := range geometry.MetricNames {
		if headerWord(name) == word {
			return geometry.Metric(m), true
		}
	}
	at := slices.IndexFunc(weightTypes, func(t weightType) bool { return headerWord(t.name) == word })
	return weightTypes[max(0, at)].metric, at >= 0
}

// Check reports the options that are wrong whatever the file, and spells the purposes of columns as usual.
func (o *Options) Check() error {
	if _, given := o.metric(); !given && o.Metric != "" {
		return fmt.Errorf("unknown metric %q; the metrics are %s", o.Metric, strings.Join(geometry.MetricNames, ", "))
	}
	if o.MaxDegree > 0 && o.MinDegree > o.MaxDegree {
		return fmt.Errorf("the minimum degree %d is above the maximum %d", o.MinDegree, o.MaxDegree)
	}
	var columns map[string]string
	for name, title := range o.Columns {
		known, err := CheckColumn(name)
		if err != nil {
			return err
		}
		if columns == nil {
			columns = map[string]string{}
		}
		columns[known] = title
	}
	o.Columns, o.Format = columns, strings.ToLower(o.Format)
	if o.Format != "" {
		return CheckName(o.Format)
	}
	return nil
}

// Read parses an instance. It may change the text.
func Read(ctx context.Context, t *Text, options Options) (*problem.Problem, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	spec, err := parse(ctx, t, options)
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	if spec.Name == "" {
		base := strings.TrimSuffix(filepath.Base(t.Name), ".gz")
		spec.Name = strings.TrimSuffix(base, filepath.Ext(base))
	}
	if err := readDegreesFile(ctx, spec, options); err != nil {
		return nil, err
	}
	if err := options.apply(spec); err != nil {
		return nil, t.Errorf(0, "%w", err)
	}
	required, errRequired := readFixedLinks(ctx, spec, options.Require, options.Encoding, true)
	forbidden, errForbidden := readFixedLinks(ctx, spec, options.Forbid, options.Encoding, false)
	if err := cmp.Or(errRequired, errForbidden); err != nil {
		return nil, err
	}
	spec.Required, spec.Forbidden = append(spec.Required, required...), append(spec.Forbidden, forbidden...)
	p, err := problem.New(spec)
	switch {
	case errors.Is(err, problem.ErrNoCentrals):
		return nil, t.Errorf(0, "%w: %s", err, centralsHint(spec, options))
	case errors.As(err, new(*problem.PlacedError)):
		return nil, err
	case err != nil:
		return nil, t.Errorf(0, "%w", err)
	}
	p.File = t.Name
	return p, nil
}

func centralsHint(spec *problem.Spec, options Options) string {
	hint := "choose them with --centrals K or --central-ids LIST, and give --min-degree D; or limit every vertex with --max-degree D"
	switch {
	case spec.Reading.Used == nil:
		return hint
	case spec.Points == nil && options.NodesFile == "":
		return hint + "; or list the roles in --nodes FILE"
	case len(spec.Reading.Ignored) > 0:
		return hint + fmt.Sprintf("; or name one of the ignored columns %.30q with --column role=HEADER or --column min_degree=HEADER", spec.Reading.Ignored)
	}
	return hint + "; or fill a min_degree column"
}

func parse(ctx context.Context, source *Text, options Options) (*problem.Spec, error) {
	if err := refuseForeign(source); err != nil {
		return nil, err
	}
	t, err := asTable(ctx, source, options.Sheet, "--sheet", func(t *Text) bool {
		// A sheet of nodes with positions is not the instance that --nodes goes with.
		found := findInstanceTable(t, usualDelimiters, options)
		return findLabelledMatrix(t) != nil || found != nil && (options.NodesFile == "" || found.isLinks())
	})
	if err != nil {
		return nil, err
	}
	name, err := chooseFormat(ctx, t, options)
	if err != nil {
		return nil, err
	}
	spec, err := parseAs(ctx, t, name, options)
	if err != nil {
		return nil, err
	}
	spec.Format, spec.Notices = cmp.Or(spec.Format, name), append(spec.Notices, t.notices...)
	if options.Metric != "" && spec.Points == nil {
		return nil, t.Errorf(0, "--metric goes with coordinates, but this file gives its costs")
	}
	return spec, nil
}

func chooseFormat(ctx context.Context, t *Text, options Options) (string, error) {
	actual := ""
	if t.sheet != "" {
		actual = "xlsx"
	} else if t.featureCount > 0 {
		actual = "geojson"
	}
	switch wanted := options.Format; {
	case actual != "" && slices.Contains([]string{"", actual, "csv", "matrix"}, wanted):
		return actual, nil
	case actual != "":
		return "", t.Errorf(0, "the file's format is %s, not %s", actual, wanted)
	case wanted == "xlsx" || wanted == "geojson":
		return "", t.Errorf(0, "the file's format is not %s", wanted)
	case wanted == "":
		return detect(ctx, t, options)
	}
	return options.Format, nil
}

func parseAs(ctx context.Context, t *Text, name string, options Options) (*problem.Spec, error) {
	if readers[name] == nil || name == "matrix" && findLabelledMatrix(t) != nil {
		return readCSV(ctx, t, options)
	}
	if len(options.Columns) > 0 && options.NodesFile == "" {
		return nil, t.Errorf(0, "--column goes with a table that has a header, but this file's format is %s", name)
	}
	if name == "edges" && !startsWithCounts(t) {
		if plain, _ := isPlainEdges(t); plain {
			return readPlainEdges(ctx, t, options)
		}
	}
	if options.NodesFile != "" && name != "edges" && name != "matrix" && name != "triangle" {
		return nil, t.Errorf(0, "--nodes goes with a list of links or a matrix, but this file's format is %s", name)
	}
	s := newScanner(ctx, t)
	spec := readers[name](s)
	if s.err != nil {
		return nil, s.err
	}
	applyMetric(spec, options)
	return spec, addNodes(ctx, spec, options)
}

// startsWithCounts spares the usual list of edges a closer look.
func startsWithCounts(t *Text) bool {
	line, _, _ := bytes.Cut(t.Data[:min(len(t.Data), sniffBytes)], []byte{'\n'})
	return len(bytes.Fields(line)) == 2 && len(bytes.Trim(line, "0123456789 ")) == 0
}

// applyMetric replaces a file's own metric. In the plane x stands for the longitude.
func applyMetric(spec *problem.Spec, options Options) {
	metric, given := options.metric()
	if !given && spec.Metric == geometry.Geo {
		noteOddGeo(spec)
	}
	if !given || spec.Points == nil {
		return
	}
	for v, p := range spec.Points {
		if metric.OnGlobe() != spec.Metric.OnGlobe() {
			spec.Points[v] = geometry.Point{X: p.Y, Y: p.X}
		} else if metric == geometry.ATT {
			spec.Points[v].Z = 0
		}
	}
	spec.Metric = metric
}

func detect(ctx context.Context, t *Text, options Options) (string, error) {
	top := t.Data[:min(len(t.Data), 4*sniffBytes)]
	lettered := slices.ContainsFunc(top, func(b byte) bool { return isLetter(rune(b)) })
	switch {
	case lettered && tsplibLine.Match(top):
		return "tsplib", nil
	case !startsWithCounts(t) && findLabelledMatrix(t) != nil, (lettered || options.Columns != nil) && findInstanceTable(t, usualDelimiters, options) != nil:
		return "csv", nil
	}
	if lettered {
		if _, named := isPlainEdges(t); named {
			return "edges", nil
		}
	}
	s := newScanner(ctx, t)
	titled := s.skipTitle() != nil
	if !s.more() {
		return "csv", nil // its reader says which columns are missing
	}
	at := s.at
	if name := detectList(s); name != "" {
		return name, nil
	}
	s.at = at
	sh := s.measure()
	if lettered && findInstanceTable(t, string(spaces), options) != nil || titled && sh.even() && headsColumns(t, s.LineAt(at)-1, sh.widths[0]) {
		return "csv", nil
	}
	s.at = at
	return "", headerless(s)
}

// headsColumns reports whether a line has so many fields, so that it is a header rather than a title.
func headsColumns(t *Text, line, width int) (heads bool) {
	eachTopRow(t, usualDelimiters+string(spaces), func(header row, _ splitter) bool {
		heads = header.line == line && len(header.cells) == width
		return heads
	})
	return heads
}

// detectList tells the two formats that start with two counts from each other
// and from points in two columns.
func detectList(s *scanner) string {
	header := s.line()
	if len(header) != 2 {
		return ""
	}
	second := string(header[1])
	pairs, roles := 0, 0
	for s.peekLine() {
		fields := s.line()
		switch {
		case len(fields) == 3 && pairs == 0:
			return "edges"
		case len(fields) == 3 && 2*roles > pairs:
			return "roles"
		case len(fields) != 2:
			return ""
		}
		pairs++
		if string(fields[1]) == "0" || string(fields[1]) == "1" {
			roles++
		}
	}
	if pairs == 0 && second == "0" {
		return "edges"
	}
	return ""
}
