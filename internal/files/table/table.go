// Package table reads CSV, workbooks, GeoJSON, GeoPackage and shapefiles as rows of typed cells that know
// their place in the file. It does not say what the columns mean.
package table

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/message"
)

const (
	// TopLines is how far down a header may be.
	TopLines = 40
	topBytes = 4 << 20
	// mostCells bounds the memory of a sheet whose few cells lie far apart.
	mostCells = 50_000_000
)

// Kind is what a cell is. An empty one has the text "".
type Kind uint8

// The kinds. Only Text is subject to guesses about its notation.
const (
	Text       Kind = iota
	Number          // written as Go reads it
	Date            // a Number of days
	Time            // likewise, but shown as hours and minutes
	Error           // such as #N/A
	Uncomputed      // a formula without a value
)

// Detail is what a file says of a cell beside its text.
type Detail struct {
	Kind Kind
	// FromAbove and FromLeft say that the cell only fills a merged range.
	FromAbove, FromLeft bool
	// Shown is how a spreadsheet displays the cell, if that differs.
	Shown string
}

// Row is a row of trimmed cells.
type Row struct {
	Line    int
	Cells   []string
	Details []Detail // nil where all is Text
	// Feature is nil unless the row stands for one.
	Feature *layer.Feature
}

// Cell returns a cell's text, or "" if there is no such column.
func (r Row) Cell(at int) string {
	if at < 0 || at >= len(r.Cells) {
		return ""
	}
	return r.Cells[at]
}

var errorWords = strings.Fields("#N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC! #ERROR! #NV #WERT! #BEZUG!")

// Detail returns what a cell is. Errors keep their kind when they are saved as text.
func (r Row) Detail(at int) (d Detail) {
	if at >= 0 && at < len(r.Details) {
		d = r.Details[at]
	}
	if cell := r.Cell(at); cell != "" && cell[0] == '#' && textfile.IsWord(cell, errorWords) {
		d.Kind = Error
	}
	return d
}

// Filled returns the number of cells up to the last that is not empty.
func (r Row) Filled() int {
	count := len(r.Cells)
	for count > 0 && r.Cells[count-1] == "" {
		count--
	}
	return count
}

// From returns the row without its first so many cells.
func (r Row) From(at int) Row {
	return Row{r.Line, r.Cells[min(at, len(r.Cells)):], r.Details[min(at, len(r.Details)):], r.Feature}
}

// With returns a copy that has these numbers from a column on.
func (r Row) With(at int, numbers ...string) Row {
	longer := Row{r.Line, make([]string, at), make([]Detail, at), r.Feature}
	copy(longer.Cells, r.Cells)
	copy(longer.Details, r.Details)
	for _, number := range numbers {
		longer.Cells = append(longer.Cells, number)
		longer.Details = append(longer.Details, Detail{Kind: Number})
	}
	return longer
}

// Layer says which features of a map a sheet holds.
type Layer uint8

// The layers. The first two columns of Points are the position.
const (
	NoLayer Layer = iota
	Points
	Lines
)

// Sheet is a text file, a sheet of a workbook, or a layer of a map.
type Sheet struct {
	*textfile.Text
	Title   string // of a workbook's sheet or a layer
	Hidden  bool
	Layer   Layer
	Notices []message.Message
	// HiddenRows lists the lines that a spreadsheet does not show.
	HiddenRows []int
	// Map is set for a layer, and Others counts its features that are not on this sheet, by their dimension.
	Map    *Map
	Others [layer.Polygons + 1]int
	// Fault says why the sheet cannot be read, if it cannot.
	Fault error
	// Argument names the one of a Python call that the table stands for, if that is no table itself.
	Argument string

	typed bool
	rows  []Row
	fill  func() // makes the rows of a layer once they are needed
}

func (s *Sheet) typedRows() []Row {
	if s.fill != nil {
		s.fill()
		s.fill = nil
	}
	return s.rows
}

// Typed reports whether the file has cells of its own, and is not cut at delimiters.
func (s *Sheet) Typed() bool { return s.typed }

// Sheets returns what a file holds. Of a workbook it reads only the sheets that are wanted.
func Sheets(ctx context.Context, file *textfile.Text, wanted func(title string, hidden bool) bool) ([]*Sheet, error) {
	switch {
	case file.Container == textfile.GeoPackage:
		return readGeoPackage(ctx, file, wanted)
	case file.Workbook:
		return readWorkbook(ctx, file, wanted)
	case file.Container == textfile.Shapefile && strings.EqualFold(filepath.Ext(file.Name), ".shx"):
		return nil, file.Errorf(0, "this is only the index of a shapefile; give its .shp file")
	case file.Container == textfile.Shapefile:
		name := strings.TrimSuffix(filepath.Base(file.Name), filepath.Ext(file.Name))
		return readShapefile(ctx, file, name, file.Data, besideOnDisk(file.Name))
	case file.Typed != "":
		return readTyped(file)
	case isJSON(file):
		return readGeoJSON(ctx, file)
	}
	return []*Sheet{{Text: file}}, nil
}

// Place names a line as the file's own program would.
func (s *Sheet) Place(line int) message.Message {
	return message.Place(s.Name, line, s.placeWords(line))
}

func (s *Sheet) placeWords(line int) string {
	switch {
	case s.Map != nil && line >= firstFeatureLine:
		return fmt.Sprintf("feature %d", s.Map.Features[line-firstFeatureLine].Number)
	case s.Map != nil:
		return "the properties"
	case s.typed:
		return fmt.Sprintf("row %d of sheet %q", line, s.Title)
	}
	return fmt.Sprintf("line %d", line)
}

// CellName names a cell within its Place.
func (s *Sheet) CellName(line, at int) string {
	if !s.Workbook || s.Layer != NoLayer {
		return fmt.Sprintf("field %d", at+1)
	}
	letters := ""
	for at++; at > 0; at = (at - 1) / 26 {
		letters = string(rune('A'+(at-1)%26)) + letters
	}
	return fmt.Sprintf("cell %s%d", letters, line)
}

// Where names the file and a line.
func (s *Sheet) Where(line int) message.Message {
	return message.Place(s.Name, line, s.Name+": "+s.placeWords(line))
}

// Errorf returns an error that names the file and, unless it is 0, the line.
func (s *Sheet) Errorf(line int, format string, args ...any) error {
	if line == 0 {
		return s.Text.Errorf(0, format, args...)
	}
	return message.Errorf("%s: %w", s.Where(line), message.Errorf(format, args...))
}

// Rows returns a cursor at the first row. Typed sheets need no delimiter.
func (s *Sheet) Rows(delimiter byte) Cursor {
	if s.typed {
		return Cursor{rows: s.typedRows()}
	}
	return Split(s.String(), delimiter)
}

// EachTopRow visits the top rows, cut at each of the delimiters, until visit is
// content. The row above is the last that was visited with the same delimiter.
func (s *Sheet) EachTopRow(delimiters string, visit func(above, header Row, body Cursor) bool) {
	var above [256]Row
	for k := 0; k < len(s.typedRows()) && k < TopLines; k++ {
		if visit(above[0], s.rows[k], Cursor{rows: s.rows[k+1:]}) || s.Layer != NoLayer {
			return
		}
		above[0] = s.rows[k]
	}
	text := s.String()
	for line, offset := 1, 0; !s.typed && line <= TopLines && offset < min(len(text), topBytes); line++ {
		end, _, _ := strings.Cut(text[offset:], "\n")
		for _, delimiter := range []byte(delimiters) {
			top := min(len(text), offset+topBytes)
			body := Cursor{text: text[offset:top], Delimiter: delimiter, Line: line, block: make([]string, 0, cellsPerBlock/16)}
			header, err := body.Next()
			body.text = text[top-len(body.text):]
			if err == nil && len(header.Cells) > 1 && visit(above[delimiter], header, body) {
				return
			}
			above[delimiter] = header
		}
		offset += len(end) + 1
	}
}

// FeatureLine returns the line of a layer's feature, which is counted from 0.
func FeatureLine(feature int) int { return feature + firstFeatureLine }
