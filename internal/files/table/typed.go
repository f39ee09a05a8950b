package table

import (
	"encoding/json"
	"slices"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
)

// typedTable is what the Python package hands over after the first line, in JSON.
type typedTable struct {
	// Rows has numbers, strings and nulls, and starts with the header.
	Rows     [][]typedCell
	Argument string
	// A layer has a shape for each further row: well-known binary in hexadecimal digits, or "".
	Shapes []string
	// Centres are GEOS's centroids, on whose last digits stored results rest.
	Centres []*[2]float64
	System  string
}

func readTyped(file *textfile.Text) ([]*Sheet, error) {
	var typed typedTable
	err := json.Unmarshal(file.Data, &typed)
	rows := typed.Rows
	if err != nil || len(rows) == 0 || typed.Shapes != nil && len(typed.Shapes) != len(rows)-1 {
		return nil, file.Errorf(0, "the typed table is damaged")
	}
	if len(typed.Shapes) > 0 {
		return typed.sheets(file)
	}
	sheet := &Sheet{Text: file, typed: true, rows: make([]Row, len(rows)), Argument: typed.Argument}
	for k, cells := range rows {
		row := Row{Line: k + 1, Cells: make([]string, len(cells)), Details: make([]Detail, len(cells))}
		for at, cell := range cells {
			row.Cells[at] = cell.Text
			if cell.Kind == layer.Number {
				row.Details[at].Kind = Number
			}
		}
		sheet.rows[k], rows[k] = row, nil
	}
	sheet.rows = slices.DeleteFunc(sheet.rows, func(r Row) bool { return r.Filled() == 0 })
	return []*Sheet{sheet}, nil
}

func (t *typedTable) sheets(file *textfile.Text) ([]*Sheet, error) {
	m := &Map{centres: t.Centres}
	for _, title := range t.Rows[0] {
		m.Fields = append(m.Fields, layer.Field{Name: title.Text})
	}
	for k, cells := range t.Rows[1:] {
		f := layer.Feature{Number: int64(k + 1)}
		for _, cell := range cells {
			f.Values = append(f.Values, layer.Value(cell))
		}
		var err error
		if t.Shapes[k] != "" {
			f.Shape, _, err = layer.ParseText(t.Shapes[k])
		}
		if err == nil {
			err = m.add(f)
		}
		if err != nil {
			return nil, faultOf(file, k, f.Number, err)
		}
	}
	system, err := crs.Parse(t.System)
	if err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	m.System = system
	return m.sheets(file), nil
}

type typedCell layer.Value

func (c *typedCell) UnmarshalJSON(data []byte) error {
	if data[0] != 'n' {
		*c = typedCell(valueOfJSON(data))
	}
	return nil
}
