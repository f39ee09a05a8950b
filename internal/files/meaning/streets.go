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
		lines, system, err = linesInText(sheet, p)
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

// lineColumn is where a table has its well-known text.
type lineColumn struct {
	at        int // or absent
	delimiter byte
	firstLine int // of the first row with a figure
}

// findLines needs no header.
func findLines(sheet *table.Sheet) lineColumn {
	found := lineColumn{at: absent}
	// A tab comes first, since a lone column may have commas and semicolons without quotes.
	for _, delimiter := range []byte("\t,;|") {
		rows := sheet.Rows(delimiter)
		for range table.TopLines {
			row, _ := rows.Next() // a faulty row has no cells
			at := slices.IndexFunc(row.Cells, startsFigure)
			if at == absent {
				continue
			}
			found = lineColumn{at, delimiter, row.Line}
			if _, _, sound := parseLine(row.Cells[at]); sound {
				return found
			}
			break
		}
	}
	return found
}

func startsFigure(cell string) bool { return anyFigure.MatchString(textfile.PlainSigns(cell)) }

// body returns the rows below the header. Where none is known, it also returns the last row
// above the first figure that has anything in the column: a header, or else a damaged street.
func (c lineColumn) body(sheet *table.Sheet) (rows table.Cursor, doubtful table.Row) {
	rows = sheet.Rows(c.delimiter)
	for rows.More() {
		from := rows
		row, err := rows.Next()
		switch cell := row.Cell(c.at); {
		case err != nil || row.Line >= c.firstLine:
			return from, doubtful
		case namesGeometry(cell):
			return rows, table.Row{}
		case cell != "":
			doubtful = row
		}
	}
	return rows, doubtful
}

// parseLine returns the paths of a cell, and its EPSG code or 0.
func parseLine(cell string) (paths [][]geometry.Point, code int, sound bool) {
	match := wktFigure.FindStringSubmatch(textfile.PlainSigns(cell))
	if match == nil {
		return nil, 0, false
	}
	figure, err := table.ParseFigure(match[2])
	code, _ = strconv.Atoi(match[1])
	return figure.Parts, code, err == nil && figure.Kind == table.Lines
}

// linesInText reads a table's column of well-known text.
func linesInText(sheet *table.Sheet, p *plan.Plan) (lines [][]geometry.Point, system measure.System, err error) {
	column := findLines(sheet)
	if column.at == absent {
		return nil, system, sheet.Errorf(0, "streets are lines, and it has none; a table needs a column of WKT, such as LINESTRING (0 0, 10 5)")
	}
	body, doubtful := column.body(sheet)
	if header := doubtful.Cell(column.at); header != "" {
		p.Notef("%s: %s: took %.40q for a header, and read the streets below it; a header such as WKT leaves no doubt",
			sheet.File(), sheet.Place(doubtful.Line), header)
	}
	for body.More() {
		r, err := body.Next()
		if err == nil && r.Filled() == 0 {
			continue
		}
		paths, code, sound := parseLine(r.Cell(column.at))
		switch {
		case !sound:
			return nil, system, sheet.Errorf(r.Line, "the cell that starts with %.40q is not a line such as LINESTRING (0 0, 10 5)", r.Cell(column.at))
		case code > 0 && system.Code == 0:
			system = measure.Coded(code)
		case code > 0 && code != system.Code:
			return nil, system, sheet.Errorf(r.Line, "its line is in EPSG:%d, and an earlier one in %s; give all in one coordinate system", code, system)
		}
		lines = append(lines, paths...)
	}
	return lines, system, nil
}
