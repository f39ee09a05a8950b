// Package meaning gives the columns of tables their meaning: as sites, links, a
// matrix, limits, fixed links or a tree.
package meaning

import (
	"cmp"
	"context"
	"maps"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/files/tsplib"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/plan"
)

// Options says how to read an instance.
type Options struct {
	Format    string // empty to detect it
	Encoding  string // of the further files
	NodesFile string // the vertices of a list of links or a matrix
	// These hold hubs, places that may get one, and hubs that are supplied already, where the instance holds the sites.
	HubsFile, CandidatesFile, SourcesFile string
	StreetsFile                           string
	// DuctsFile has further lines for the backbone, at the DuctPrice. KeepFile has an earlier phase.
	DuctsFile, DuctsSheet, KeepFile string
	DuctPrice                       measure.Amount
	SkipStreets                     []Selector
	StreetPrices                    []PriceRule
	plan.Laying
	DegreesFiles []string // the limits of some vertices, for any format
	// These name sheets of workbooks, or layers of maps.
	Sheet, NodesSheet, HubsSheet, CandidatesSheet, SourcesSheet, StreetsSheet string
	Columns                                                                   map[string]string // a header, a position or "none" for some of Purposes
	Metric                                                                    string            // one of geometry.MetricNames, or empty
	Require, Forbid                                                           []string          // files of links
	// TreeFollows says that a list of links will be read later, which Columns may be meant for.
	TreeFollows bool
	plan.Flags
	// Files keeps the further files, for another reading.
	Files Files
}

// ChosenMetric returns the metric that the options ask for, by our name or TSPLIB's.
func (o Options) ChosenMetric() (metric geometry.Metric, given bool) {
	metrics := tsplib.Metrics()
	maps.Copy(metrics, map[string]geometry.Metric{"haversine": geometry.GreatCircle, "planar": geometry.Exact, "plane": geometry.Exact, "exact": geometry.Exact})
	for m, name := range geometry.MetricNames {
		metrics[name] = geometry.Metric(m)
	}
	for name, metric := range metrics {
		if headerWord(name) == headerWord(o.Metric) {
			return metric, true
		}
	}
	return 0, false
}

// Reader reads the tables of one instance.
type Reader struct {
	Options
	claimed  [purposes]bool // some table has the column that the user chose
	first    *grid
	layouts  map[*table.Sheet]*Layout
	hints    []hint
	supplies *lineLayer
	degrees  []pending
}

// claim notes which of the user's choices a table has.
func (r *Reader) claim(t *grid) {
	for p, chosen := range t.chosen {
		r.claimed[p] = r.claimed[p] || chosen
	}
	r.first = cmp.Or(r.first, t)
}

// CheckChoices refuses a --column that no table had.
func (r *Reader) CheckChoices(file *textfile.Text, format string) error {
	for p := range purposes {
		title, given := r.Columns[p.String()]
		ofLinks := p == fromColumn || p == toColumn || p == costColumn
		switch {
		case !given || r.claimed[p] || r.TreeFollows && ofLinks:
		case r.first == nil:
			return file.Errorf(0, "{--column} goes with a table of sites or links, but this file's format is %s", format)
		default:
			return r.first.Errorf(r.first.headerLine, "{--column %s=%s}: there is no such column; the columns are %s", p, title, r.first.listed())
		}
	}
	return nil
}

// findFurther looks for a table in a further file. Positions and "none" in --column are
// first of all about the instance, so they count only if no header is found without them.
func (w wish) findFurther(s *table.Sheet) *grid {
	if s.Argument != "" {
		w.choices = nil
	}
	named := w
	named.choices = maps.Clone(w.choices)
	maps.DeleteFunc(named.choices, func(name, title string) bool {
		_, err := strconv.Atoi(title)
		return err == nil || strings.EqualFold(title, "none") && name != costColumn.String() && name != roleColumn.String()
	})
	if t := named.findAnyhow(s); t != nil || len(named.choices) == len(w.choices) {
		return t
	}
	return w.findAnyhow(s)
}

// openVertices reads a further file, which must hold a table of vertices.
func (r *Reader) openVertices(ctx context.Context, path, title, flag, needs string, find func(*table.Sheet) *grid) (*grid, error) {
	file, err := r.openFurther(ctx, path)
	if err != nil {
		return nil, err
	}
	s, err := r.pick(ctx, file, title, flag, func(s *table.Sheet) bool { return s.Layer != table.Lines && find(s) != nil })
	if err != nil {
		return nil, err
	}
	t := find(s)
	if t == nil {
		return nil, s.Errorf(1, "found no header row: %s; name them with {--column}", needs)
	}
	r.claim(t)
	t.notices = sheetNotices(s, flag)
	return t, nil
}
