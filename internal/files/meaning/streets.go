package meaning

import (
	"context"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"github.com/mdfmst/mdfmst/internal/files/plan"
	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// ReadStreets returns the lines of --streets, with positions as the plan has them, or nil without that flag.
func (r *Reader) ReadStreets(ctx context.Context, p *plan.Plan) (lines [][]geometry.Point, err error) {
	if r.StreetsFile == "" {
		return nil, nil
	}
	file, err := textfile.ReadTextFile(ctx, r.StreetsFile, r.Encoding)
	if err != nil {
		return nil, err
	}
	if err := textfile.RefuseForeign(file); err != nil {
		return nil, err
	}
	sheet, err := pick(ctx, file, r.StreetsSheet, "streets-sheet", func(s *table.Sheet) bool { return s.Layer == table.Lines })
	if err != nil {
		return nil, err
	}
	p.Notices = append(p.Notices, sheet.Notices...)
	var system measure.System
	if sheet.Layer == table.Lines {
		lines, system = linesOfLayer(sheet, p), sheet.Map.System
	} else {
		lines, system, err = linesInText(sheet)
	}
	if err != nil {
		return nil, err
	}
	if len(lines) == 0 {
		return nil, sheet.Errorf(0, "streets are lines, and it has none")
	}
	if !system.Known() && system.Name == "" {
		system.Degrees = p.Metric.OnGlobe()
	}
	if err := p.Adopt(system, true); err != nil {
		return nil, sheet.Errorf(0, "%w", err)
	}
	for _, line := range lines {
		for k, at := range line {
			if p.Metric.OnGlobe() {
				line[k] = geometry.Point{X: at.Y, Y: at.X}
			}
			if err := problem.CheckPoint(p.Metric, line[k]); err != nil {
				return nil, sheet.Errorf(0, "%w; give the streets in the coordinate system of the sites", err)
			}
		}
	}
	return lines, nil
}

func linesOfLayer(sheet *table.Sheet, p *plan.Plan) (lines [][]geometry.Point) {
	for _, line := range slices.Sorted(maps.Keys(sheet.Map.Paths)) {
		lines = append(lines, sheet.Map.Paths[line]...)
	}
	if sheet.Map.Doubt != nil {
		p.Notef("%s: %s", sheet.File(), sheet.Map.Doubt)
	}
	return lines
}

// anyFigure matches the start of well-known text of any kind, so that a first row of the wrong kind is not taken for a header.
var anyFigure = regexp.MustCompile(`(?i)^(SRID=\d+;\s*)?[a-z ]+(\([(\s]*[-+.\d]| EMPTY$)`)

// findLines returns the column of well-known text, or absent, and the rows from the first that has any. No header is needed.
func findLines(sheet *table.Sheet) (column int, body table.Cursor) {
	column = absent
	// A tab comes first, since a lone column may have commas and semicolons without quotes.
	for _, delimiter := range []byte("\t,;|") {
		rows := sheet.Rows(delimiter)
		for range table.TopLines {
			from := rows
			row, _ := rows.Next() // a faulty row has no cells
			at := slices.IndexFunc(row.Cells, anyFigure.MatchString)
			if at == absent {
				continue
			}
			if _, _, sound := parseLine(row.Cells[at]); sound {
				return at, from
			}
			column, body = at, from
			break
		}
	}
	return column, body
}

// parseLine returns the paths of a cell, and its EPSG code or 0.
func parseLine(cell string) (paths [][]geometry.Point, code int, sound bool) {
	match := wktFigure.FindStringSubmatch(cell)
	if match == nil {
		return nil, 0, false
	}
	figure, err := table.ParseFigure(match[2])
	code, _ = strconv.Atoi(match[1])
	return figure.Parts, code, err == nil && figure.Kind == table.Lines
}

// linesInText reads a table's column of well-known text.
func linesInText(sheet *table.Sheet) (lines [][]geometry.Point, system measure.System, err error) {
	column, body := findLines(sheet)
	if column == absent {
		return nil, system, sheet.Errorf(0, "streets are lines, and it has none; a table needs a column of WKT, such as LINESTRING (0 0, 10 5)")
	}
	for body.More() {
		r, err := body.Next()
		if err == nil && r.Filled() == 0 {
			continue
		}
		paths, code, sound := parseLine(r.Cell(column))
		switch {
		case !sound:
			return nil, system, sheet.Errorf(r.Line, "%.40q is not a line such as LINESTRING (0 0, 10 5)", r.Cell(column))
		case code > 0 && system.Code == 0:
			system = measure.Coded(code)
		case code > 0 && code != system.Code:
			return nil, system, sheet.Errorf(r.Line, "its line is in EPSG:%d, and an earlier one in %s; give all in one coordinate system", code, system)
		}
		lines = append(lines, paths...)
	}
	return lines, system, nil
}
