// Package format tells the formats of instance files apart, and puts an instance together from its files.
package format

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/mdfmst/mdfmst/internal/files/costs"
	"github.com/mdfmst/mdfmst/internal/files/meaning"
	"github.com/mdfmst/mdfmst/internal/files/plan"
	"github.com/mdfmst/mdfmst/internal/files/streets"
	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/files/tsplib"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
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

// Read parses an instance. It may change the text.
func Read(ctx context.Context, t *textfile.Text, options Options) (*problem.Network, error) {
	if err := Check(&options); err != nil {
		return nil, err
	}
	// A sheet without its file is in the instance's own.
	for file, sheet := range map[*string]string{
		&options.HubsFile: options.HubsSheet, &options.CandidatesFile: options.CandidatesSheet,
		&options.SourcesFile: options.SourcesSheet, &options.StreetsFile: options.StreetsSheet,
	} {
		if sheet != "" {
			*file = cmp.Or(*file, t.Name)
		}
	}
	r := &meaning.Reader{Options: options}
	p, err := parse(ctx, t, r)
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	p.File = t.Name
	if p.Name == "" {
		base := strings.TrimSuffix(filepath.Base(t.Name), ".gz")
		p.Name = strings.TrimSuffix(base, filepath.Ext(base))
	}
	options.MetricGiven, options.Streets = options.Metric != "", options.StreetsFile != "" || p.WasLaid()
	place := func(err error) error {
		if err == nil || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), err)
		}
		return t.Errorf(0, "%w", err)
	}
	if err := r.AddPlaces(ctx, p); err != nil {
		return nil, err
	}
	lines, err := r.ReadStreets(ctx, p)
	if err != nil {
		return nil, err
	}
	if err := p.SettleTerms(options.Flags, options.HubSpacing); err != nil {
		return nil, place(err)
	}
	spaced := p.Count()
	roads, err := addGround(p, lines, options.HubSpacing)
	if err != nil {
		return nil, place(err)
	}
	if err := r.AddDegrees(ctx, p); err != nil {
		return nil, err
	}
	err = p.Finish(options.Flags)
	switch {
	case err != nil:
	case options.Streets && p.MaxBackboneLink != 0:
		err = message.Errorf("{--max-backbone-link} does not go with {--streets}, along which the backbone runs without spans")
	case roads != nil:
		err = roads.Lay(ctx, p, spaced)
	case p.WasLaid():
		err = p.Restore()
	}
	if err != nil {
		return nil, place(err)
	}
	if err := addFixedLinks(ctx, t, r, p); err != nil {
		return nil, err
	}
	return build(t, p.Spec, options)
}

// addGround returns the map of any streets, and adds the candidates of a spacing.
func addGround(p *plan.Plan, lines [][]geometry.Point, spacing measure.Amount) (roads *streets.Map, err error) {
	if lines != nil {
		roads, err = streets.New(p, lines)
	}
	if err == nil && lines != nil && !p.Reading.Unit.Known() {
		p.Notef("the positions do not say what unit they are in; where streets meet and are joined, it was taken for metres")
	}
	if err != nil || spacing.Value == 0 {
		return roads, err
	}
	var places []geometry.Point
	if roads != nil {
		places, err = roads.Along(p, spacing.LengthIn(p.Reading.Unit))
	} else {
		places, err = streets.Grid(p, spacing.LengthIn(p.Reading.Unit))
	}
	if err == nil && places == nil {
		err = message.Errorf("{--hub-spacing} makes no candidate, since no street comes within the longest link of a site")
	}
	if err != nil {
		return nil, err
	}
	if !spacing.Unit.Known() && p.Metric.OnGlobe() {
		p.Notef("{--hub-spacing} is %s km; if another unit is meant, give it, as in 25m", numeric.Text(spacing.Value))
	}
	p.AddCandidates(places, "candidate", message.Option("hub-spacing", ""))
	return roads, nil
}

// addFixedLinks reads the last of the files, which may name junctions too.
func addFixedLinks(ctx context.Context, t *textfile.Text, r *meaning.Reader, p *plan.Plan) error {
	required, errRequired := r.FixedLinks(ctx, p.Spec, r.Require, true)
	forbidden, errForbidden := r.FixedLinks(ctx, p.Spec, r.Forbid, false)
	p.FixLinks(required, forbidden)
	p.Notices = append(p.Notices, r.Hints()...)
	p.Reading.Choices = r.Columns
	return cmp.Or(errRequired, errForbidden, r.CheckChoices(t, p.Format))
}

func build(t *textfile.Text, spec *problem.Spec, options Options) (*problem.Network, error) {
	n, err := problem.New(spec)
	switch {
	case errors.Is(err, problem.ErrNoCentrals):
		return nil, t.Errorf(0, "%w: %s", err, centralsHint(spec, options))
	case errors.As(err, new(*problem.PlacedError)):
		return nil, err
	case err != nil:
		return nil, t.Errorf(0, "%w", err)
	}
	n.File = t.Name
	return n, nil
}

func centralsHint(spec *problem.Spec, options Options) message.Message {
	hint := message.New("choose them with {--centrals K} or {--central-ids LIST}, and give {--min-degree D}; or limit every vertex with {--max-degree D}")
	switch {
	case spec.Reading.Used == nil:
		return hint
	case spec.Points == nil && options.NodesFile == "":
		return message.New("%s; or list the roles in {--nodes FILE}", hint)
	case len(spec.Reading.Ignored) > 0:
		return message.New("%s; or name one of the ignored columns %.30q with {--column role=HEADER} or {--column min_degree=HEADER}", hint, spec.Reading.Ignored)
	}
	return message.New("%s; or fill a min_degree column", hint)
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
	p.Notices = append(p.Notices, sheet.Notices...)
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
			spec.Points[v] = geometry.Point{X: p.Y, Y: p.X}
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
