// Package format tells the formats of instance files apart, and puts an instance together from its files.
package format

import (
	"bytes"
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/mdfmst/mdfmst/internal/files/costs"
	"github.com/mdfmst/mdfmst/internal/files/meaning"
	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/files/tsplib"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Names lists the formats.
var Names = []string{"tsplib", "stp", "csv", "xlsx", "geojson", "gpkg", "shp", "edges", "dcmst", "roles", "crd", "triangle", "matrix"}

var tsplibLine = regexp.MustCompile(`(?im)^[ \t]*(DIMENSION[ \t;]*[:= \t;][ \t;:]*\S|EDGE_WEIGHT_TYPE\b|NODE_COORD_SECTION\b|TYPE[ \t]*:[ \t]*(A?TSP|MDFMST))`)

var steinerLine = regexp.MustCompile(`(?im)\A\s*33D32945|^\s*SECTION[ \t,;]+(Graph|Comment)\b`)

// Options says how to read an instance.
type Options = meaning.Options

// CheckName reports whether a format of that name exists.
func CheckName(name string) error {
	if !slices.Contains(Names, strings.ToLower(name)) {
		return message.Errorf("unknown format %q; the formats are %s", name, strings.Join(Names, ", "))
	}
	return nil
}

// Check reports the options that are wrong whatever the file, and spells the purposes of columns as usual.
func Check(o *Options) error {
	if _, given := o.ChosenMetric(); !given && o.Metric != "" {
		return message.Errorf("unknown metric %q; the metrics are %s", o.Metric, strings.Join(geometry.MetricNames, ", "))
	}
	if o.MaxDegree > 0 && o.MinDegree > o.MaxDegree {
		return message.Errorf("the minimum degree %d is above the maximum %d", o.MinDegree, o.MaxDegree)
	}
	if err := checkCompanions(o); err != nil {
		return err
	}
	var columns map[string]string
	for name, title := range o.Columns {
		known, err := meaning.CheckColumn(name)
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

func parse(ctx context.Context, file *textfile.Text, r *meaning.Reader) (*plan.Plan, error) {
	if file.Typed == textfile.TypedMatrix {
		return parseTypedMatrix(ctx, file, r)
	}
	if err := textfile.RefuseForeign(file); err != nil {
		return nil, err
	}
	sheet, err := r.Open(ctx, file)
	if err != nil {
		return nil, err
	}
	name, err := chooseFormat(ctx, sheet, r)
	if err != nil {
		return nil, err
	}
	p, err := parseAs(ctx, sheet, name, r)
	if err != nil {
		return nil, err
	}
	p.Format = cmp.Or(p.Format, name)
	p.Notices = append(p.Notices, meaning.Notices(sheet)...)
	if r.Metric != "" && p.Points == nil {
		return nil, file.Errorf(0, "%w", errNoCoordinates)
	}
	return p, nil
}

func parseTypedMatrix(ctx context.Context, file *textfile.Text, r *meaning.Reader) (*plan.Plan, error) {
	spec, err := costs.ReadTyped(file)
	if err != nil {
		return nil, err
	} else if r.Metric != "" {
		return nil, file.Errorf(0, "%w", errNoCoordinates)
	}
	p := plan.New(spec, file.File())
	return p, r.AddNodes(ctx, p)
}

var errNoCoordinates = message.Errorf("{--metric} goes with coordinates, but this file gives its costs")

// evidentFormat returns the one that a file's first bytes settle, or "" for plain text.
func evidentFormat(sheet *table.Sheet) string {
	switch {
	case sheet.Container != "":
		return sheet.Container
	case sheet.Workbook:
		return "xlsx"
	case sheet.Text.Typed != "":
		return "csv"
	case sheet.Typed():
		return "geojson"
	}
	return ""
}

func chooseFormat(ctx context.Context, sheet *table.Sheet, r *meaning.Reader) (string, error) {
	switch actual, wanted := evidentFormat(sheet), r.Format; {
	case actual != "" && slices.Contains([]string{"", actual, "csv", "matrix", "triangle"}, wanted):
		return actual, nil
	case actual != "":
		return "", sheet.Errorf(0, "the file's format is %s, not %s", actual, wanted)
	case slices.Contains([]string{"xlsx", "geojson", textfile.GeoPackage, textfile.Shapefile}, wanted):
		return "", sheet.Errorf(0, "the file's format is not %s", wanted)
	case wanted == "":
		return detect(ctx, sheet, r)
	}
	return r.Format, nil
}

func parseAs(ctx context.Context, sheet *table.Sheet, name string, r *meaning.Reader) (*plan.Plan, error) {
	if !tsplib.Reads(name) || name == "matrix" && r.Layout(sheet, lettered(sheet.Text)).Sure() {
		return r.Read(ctx, r.Layout(sheet, true))
	}
	if name == "edges" && !startsWithCounts(sheet.Text) {
		if plain, _ := meaning.IsPlainEdges(sheet.Text); plain {
			return r.ReadPlainEdges(ctx, sheet)
		}
	}
	if r.NodesFile != "" && name != "edges" && name != "matrix" && name != "triangle" {
		return nil, sheet.Errorf(0, "{--nodes} goes with a list of links or a matrix, but this file's format is %s", name)
	}
	spec, err := tsplib.Read(ctx, sheet.Text, name)
	if err != nil {
		return nil, err
	}
	applyMetric(spec, r.Options)
	if name == "tsplib" {
		costs.MergeDirections(spec, func(int) message.Message { return nil })
	}
	spec.Format = name
	p := plan.New(spec, sheet.File())
	return p, r.AddNodes(ctx, p)
}

// startsWithCounts spares the usual list of edges a closer look.
func startsWithCounts(t *textfile.Text) bool {
	line, _, _ := bytes.Cut(t.Data[:min(len(t.Data), textfile.SniffBytes)], []byte{'\n'})
	return len(bytes.Fields(line)) == 2 && len(bytes.Trim(line, "0123456789 ")) == 0
}

// applyMetric replaces a file's own metric. In the plane x stands for the longitude.
func applyMetric(spec *problem.Spec, options Options) {
	metric, given := options.ChosenMetric()
	if !given && spec.Metric == geometry.Geo {
		tsplib.NoteOddGeo(spec)
	}
	if !given || spec.Points == nil {
		return
	}
	for v, p := range spec.Points {
		if metric.OnGlobe() != spec.Metric.OnGlobe() {
			spec.Points[v] = crs.Swapped(geometry.Point{X: p.X, Y: p.Y})
		} else if metric == geometry.ATT {
			spec.Points[v].Z = 0
		}
	}
	spec.Metric = metric
}

func top(t *textfile.Text) []byte { return t.Data[:min(len(t.Data), 4*textfile.SniffBytes)] }

func lettered(t *textfile.Text) bool { return bytes.ContainsFunc(top(t), unicode.IsLetter) }

func detect(ctx context.Context, sheet *table.Sheet, r *meaning.Reader) (string, error) {
	words := lettered(sheet.Text)
	headed := words || r.Columns != nil || sheet.Data[0] == ','
	switch {
	case words && steinerLine.Match(top(sheet.Text)):
		return "stp", nil
	case words && tsplibLine.Match(top(sheet.Text)):
		return "tsplib", nil
	case (headed || !startsWithCounts(sheet.Text)) && r.Layout(sheet, headed).Sure():
		return "csv", nil
	}
	if words {
		if _, named := meaning.IsPlainEdges(sheet.Text); named {
			return "edges", nil
		}
	}
	switch o := tsplib.Survey(ctx, sheet.Text); {
	case o.Format != "":
		return o.Format, nil
	case o.Wordy: // the reader of tables says which columns are missing
		return "csv", nil
	case headed && r.Layout(sheet, headed).Found(), meaning.HeadsColumns(sheet, o.Title, o.Width):
		return "csv", nil
	case o.Width == 3:
		return "", cmp.Or(meaning.CheckForCounts(sheet), o.Refusal())
	default:
		return "", o.Refusal()
	}
}
