package meaning

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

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
	} else if lines, system, err = linesInText(sheet); err != nil {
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

// linesInText reads a table's column of well-known text.
func linesInText(sheet *table.Sheet) (lines [][]geometry.Point, system measure.System, err error) {
	var body table.Cursor
	column := absent
	sheet.EachTopRow(usualDelimiters, func(_, _ table.Row, rest table.Cursor) bool {
		body = rest
		first, _ := rest.Next() // a faulty row has no cells
		column = slices.IndexFunc(first.Cells, func(cell string) bool { return wktFigure.MatchString(cell) && strings.HasSuffix(cell, ")") })
		return column != absent
	})
	if column == absent {
		return nil, system, sheet.Errorf(0, "streets are lines, and it has none; a table needs a header, a column of WKT and at least one other column")
	}
	for body.More() {
		r, err := body.Next()
		if err == nil && r.Filled() == 0 {
			continue
		}
		var figure table.Figure
		m := wktFigure.FindStringSubmatch(r.Cell(column))
		if err == nil && m != nil {
			figure, err = table.ParseFigure(m[2])
		}
		if err != nil || figure.Kind != table.Lines {
			return nil, system, sheet.Errorf(r.Line, "%.40q is not a line such as LINESTRING (0 0, 10 5)", r.Cell(column))
		}
		if code, _ := strconv.Atoi(m[1]); code > 0 && system.Code != 0 && code != system.Code {
			return nil, system, sheet.Errorf(r.Line, "its line is in EPSG:%d, and an earlier one in %s; give all in one coordinate system", code, system)
		} else if code > 0 && system.Code == 0 {
			system = measure.Coded(code)
		}
		lines = append(lines, figure.Parts...)
	}
	return lines, system, nil
}
