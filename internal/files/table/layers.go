package table

import (
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	maxProperties = 1000
	// firstFeatureLine follows the header. Each further feature has the next line.
	firstFeatureLine = 2
)

type property struct {
	key, text string
	kind      Kind
}

// layer gathers some of a file's features.
type layer struct {
	*Sheet
	header   Row
	column   map[string]int
	features int
	cells    int
}

// layers sorts the features of a map by their kind.
type layers struct {
	*Map
	points, lines, polygons *layer
	sites                   *layer // has the points and the polygons
	count                   int
}

func newLayers(file *textfile.Text) *layers {
	m := &Map{Paths: map[int][][]geometry.Point{}}
	of := func(title string, kind Layer, columns ...string) *layer {
		return &layer{Sheet: &Sheet{Text: file, Title: title, Layer: kind, Map: m, typed: true}, header: Row{Line: 1, Cells: columns}, column: map[string]int{}}
	}
	return &layers{Map: m, points: of("points", Points), lines: of("lines", Lines), polygons: of("polygons", Points), sites: of("sites", Points, "x", "y")}
}

func (all *layers) nextLine() int { return all.count + firstFeatureLine }

func (all *layers) faultOfNext(err error) error { return all.points.Errorf(all.nextLine(), "%w", err) }

func (all *layers) add(figure Figure, properties []property) error {
	line := all.nextLine()
	all.count++
	all.cover(figure.Parts)
	switch figure.Kind {
	case NoLayer:
		return nil
	case Lines:
		all.Paths[line] = figure.Parts
		all.lines.features++
		return all.lines.add(line, properties)
	}
	own := all.points
	if figure.Area {
		own = all.polygons
	}
	own.features++
	for _, at := range figure.Parts[0] {
		if err := all.sites.add(line, properties, at.X, at.Y); err != nil {
			return err
		}
		own.rows = append(own.rows, all.sites.rows[len(all.sites.rows)-1])
	}
	return nil
}

// add appends a row with these first cells and the properties.
func (l *layer) add(line int, properties []property, first ...float64) error {
	for _, p := range properties {
		if _, known := l.column[p.key]; !known {
			l.column[p.key] = len(l.header.Cells)
			l.header.Cells = append(l.header.Cells, p.key)
		}
	}
	l.cells += len(l.header.Cells)
	if len(l.column) > maxProperties || l.cells > mostCells {
		return l.Errorf(line, "the features are beyond the limit of %d different properties, or of %d in all", maxProperties, mostCells)
	}
	r := Row{line, make([]string, len(l.header.Cells)), make([]Detail, len(l.header.Cells))}
	for at, value := range first {
		r.Cells[at], r.Details[at].Kind = numeric.Text(value), Number
	}
	for _, p := range properties {
		at := l.column[p.key]
		r.Cells[at], r.Details[at].Kind = p.text, p.kind
	}
	l.rows = append(l.rows, r)
	return nil
}

// sheets returns the layers that have features. Those of a named table get its name. Beside points,
// polygons are often something else than sites, so the sheet with both is read only on request.
func (all *layers) sheets(name string) (sheets []*Sheet) {
	copy(all.sites.header.Cells, all.axisTitles())
	all.points.header, all.polygons.header = all.sites.header, all.sites.header
	filled := slices.DeleteFunc([]*layer{all.points, all.lines, all.polygons}, func(l *layer) bool { return l.features == 0 })
	if all.points.features > 0 && all.polygons.features > 0 {
		all.sites.Hidden, all.sites.features = true, all.points.features+all.polygons.features
		filled = append(filled, all.sites)
	}
	for _, l := range filled {
		all.noteOthers(l, strings.TrimSpace(name+" sites"))
		if len(filled) == 1 && name != "" {
			l.Title = name
		} else {
			l.Title = strings.TrimSpace(name + " " + l.Title)
		}
		l.rows = slices.Insert(l.rows, 0, l.header)
		sheets = append(sheets, l.Sheet)
	}
	return sheets
}

func (all *layers) noteOthers(l *layer, both string) {
	others := all.count - l.features
	if l == all.lines {
		others -= all.points.features // those may be the lines' own ends
	}
	if others == 0 {
		return
	}
	notice := message.New("ignored %s with other geometries than %s", problem.Count(others, "feature"), l.Title)
	if l == all.points && all.polygons.features > 0 {
		notice = message.New("%s; to take the polygons for sites too, give {--sheet %s}", notice, both)
	}
	l.Notices = append(l.Notices, notice)
}
