package meaning

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/table"
	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/message"
)

// lineLayer is a layer of lines, or a table with a column of well-known text that is read as one.
type lineLayer struct {
	*layer.Layer
	sheet   *table.Sheet
	notices []message.Message
}

// line returns the one of the file that a feature is on.
func (l *lineLayer) line(feature int) int {
	if l.sheet.Map != nil {
		return table.FeatureLine(feature)
	}
	return int(l.Features[feature].Number)
}

func (r *Reader) openLines(ctx context.Context, path, title, flag string) (*lineLayer, error) {
	file, err := r.openFurther(ctx, path)
	if err != nil {
		return nil, err
	}
	sheet, err := r.pick(ctx, file, title, flag, func(s *table.Sheet) bool { return s.Layer == table.Lines })
	if err != nil {
		return nil, err
	}
	return linesOf(sheet)
}

func linesOf(sheet *table.Sheet) (*lineLayer, error) {
	l := &lineLayer{sheet: sheet, notices: slices.Clone(sheet.Notices)}
	if sheet.Layer == table.NoLayer {
		return l, l.readText()
	}
	l.Layer = &sheet.Map.Layer
	if sheet.Map.Doubt != nil {
		l.notices = append(l.notices, message.New("%s: %s", sheet.File(), sheet.Map.Doubt))
	}
	return l, nil
}

// anyFigure matches the start of well-known text of any kind, so that a damaged first row is not taken for a header.
var anyFigure = regexp.MustCompile(`(?i)^(SRID=\d+;\s*)?[a-z ]+(\([(\s]*[-+.\d]| EMPTY$)`)

func startsFigure(cell string) bool {
	cell = textfile.PlainSigns(cell)
	return layer.StartsShape(cell) || anyFigure.MatchString(cell)
}

func parseShape(cell string) (shape layer.Shape, code int, err error) {
	shape, code, err = layer.ParseText(textfile.PlainSigns(cell))
	if err != nil {
		return shape, 0, err
	}
	return shape, code, table.CheckShape(&shape)
}

// lineColumn is where a table has its well-known text.
type lineColumn struct {
	at        int // or absent
	delimiter byte
	firstLine int // of the first row with a figure
	sound     bool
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
			_, _, err := parseShape(row.Cells[at])
			found = lineColumn{at, delimiter, row.Line, err == nil}
			if found.sound {
				return found
			}
			break
		}
	}
	return found
}

// body returns the header, and the rows below it. Where none is known, that is the last row above the first
// figure that has anything in the column. It is then in doubt, since it may be a damaged street.
func (c lineColumn) body(sheet *table.Sheet) (header table.Row, rows table.Cursor, doubtful bool) {
	rows = sheet.Rows(c.delimiter)
	for rows.More() {
		from := rows
		row, err := rows.Next()
		switch cell := row.Cell(c.at); {
		case err != nil || row.Line >= c.firstLine:
			return header, from, doubtful
		case namesGeometry(cell):
			return row, rows, false
		case cell != "":
			header, doubtful = row, true
		}
	}
	return header, rows, doubtful
}

// readText makes the layer of a table's column of well-known text.
func (l *lineLayer) readText() error {
	sheet, column := l.sheet, findLines(l.sheet)
	if column.at == absent {
		return sheet.Errorf(0, "streets are lines, and it has none; a table needs a column of WKT, such as LINESTRING (0 0, 10 5)")
	}
	header, body, doubtful := column.body(sheet)
	if doubtful {
		l.notices = append(l.notices, message.New("%s: %s: took %.40q for a header, and read the streets below it; a header such as WKT leaves no doubt",
			sheet.File(), sheet.Place(header.Line), header.Cell(column.at)))
	}
	var rows []table.Row
	var shapes []layer.Shape
	system := shapeSystem{sheet: sheet}
	for body.More() {
		r, err := body.Next()
		if err == nil && r.Filled() == 0 {
			continue
		}
		shape, code, errShape := parseShape(r.Cell(column.at))
		if err != nil || errShape != nil && (len(r.Cells) <= column.at || !textfile.Missing(r.Cell(column.at))) {
			return sheet.Errorf(r.Line, "the cell that starts with %.40q is not a line such as LINESTRING (0 0, 10 5)", r.Cell(column.at))
		}
		if err := system.take(r.Line, code, "line"); err != nil {
			return err
		}
		rows, shapes = append(rows, r), append(shapes, shape)
	}
	l.Layer = layerOf(header.Cells, rows, shapes, column.at)
	l.System, l.Source = system.System, sheet.Name
	return nil
}

// shapeSystem is the one that the cells of well-known text name.
type shapeSystem struct {
	crs.System
	sheet *table.Sheet
	code  int
}

func (s *shapeSystem) take(line, code int, noun string) error {
	if code <= 0 || code == s.code {
		return nil
	}
	own := crs.Coded(code)
	if s.code != 0 && s.Compare(&own) == crs.Different {
		return s.sheet.Errorf(line, "its %s is in EPSG:%d, and an earlier one in EPSG:%d; give all in one coordinate system", noun, code, s.code)
	}
	s.System, s.code = own, code
	return nil
}

// layerOf makes a feature of each row of a table, without the column of the shapes. Those may be nil.
func layerOf(titles []string, rows []table.Row, shapes []layer.Shape, skipped int) *layer.Layer {
	l := &layer.Layer{Features: make([]layer.Feature, len(rows))}
	var columns []int
	var numeric []bool
	for at, title := range titles {
		if at != skipped && title != "" {
			l.Fields, columns = append(l.Fields, layer.Field{Name: title}), append(columns, at)
			numeric = append(numeric, !slices.ContainsFunc(rows, func(r table.Row) bool { return r.Cell(at) != "" && !isPlainNumber(r, at) }))
		}
	}
	values := make([]layer.Value, len(rows)*len(columns))
	for k, r := range rows {
		f := &l.Features[k]
		f.Number, f.Values = int64(r.Line), values[k*len(columns):][:len(columns)]
		if shapes != nil {
			f.Shape = shapes[k]
		}
		for field, at := range columns {
			f.Values[field] = valueOf(r, at, numeric[field])
		}
	}
	return l
}

func valueOf(r table.Row, at int, numeric bool) layer.Value {
	switch detail := r.Detail(at); {
	case r.Cell(at) == "":
		return layer.Value{}
	case numeric:
		return layer.Value{Text: r.Cell(at), Kind: layer.Number}
	case detail.Shown != "":
		return layer.Value{Text: detail.Shown, Kind: layer.Text}
	}
	return layer.Value{Text: r.Cell(at), Kind: layer.Text}
}

// isPlainNumber leaves codes such as 007 and +49 as text, and so those with more digits than a number keeps.
func isPlainNumber(r table.Row, at int) bool {
	const mostDigits = 18
	if kind := r.Detail(at).Kind; kind != table.Text {
		return kind == table.Number
	}
	cell := r.Cell(at)
	whole := !strings.ContainsAny(cell, ".eE")
	padded := cell[0] == '+' || len(cell) > 1 && cell[0] == '0' && cell[1] != '.'
	return isFloat(cell) && strings.Trim(cell, "0123456789.-+eE") == "" && !padded && (!whole || len(cell) <= mostDigits)
}
