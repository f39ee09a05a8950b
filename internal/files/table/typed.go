package table

import (
	"encoding/json"
	"slices"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
)

// typedTable is what the Python package hands over after the first line, in JSON.
type typedTable struct {
	// Rows has numbers, strings and nulls, and starts with the header.
	Rows     [][]typedCell
	Argument string
	// A layer of points has their x and y in its first two columns.
	Points bool
	// A layer of lines has for each row its length and its paths, or null.
	Lines []*struct {
		Length float64
		Paths  [][][2]float64
	}
	System string
}

func (t *typedTable) layer() (Layer, *Map) {
	m := &Map{System: measure.ParseSystem(t.System), Paths: map[int][][]geometry.Point{}, lengths: map[int]float64{}}
	for k, line := range t.Lines {
		if line == nil {
			continue
		}
		m.lengths[firstFeatureLine+k] = line.Length
		for _, positions := range line.Paths {
			var path []geometry.Point
			for _, at := range positions {
				path = append(path, geometry.Point{X: at[0], Y: at[1]})
			}
			if path != nil {
				m.Paths[firstFeatureLine+k] = append(m.Paths[firstFeatureLine+k], path)
			}
		}
	}
	switch {
	case t.Points:
		return Points, m
	case t.Lines != nil:
		return Lines, m
	}
	return NoLayer, nil
}

func readTyped(file *textfile.Text) ([]*Sheet, error) {
	var typed typedTable
	err := json.Unmarshal(file.Data, &typed)
	if err != nil || len(typed.Rows) == 0 {
		return nil, file.Errorf(0, "the typed table is damaged")
	}
	rows := typed.Rows
	sheet := &Sheet{Text: file, typed: true, rows: make([]Row, len(rows)), Argument: typed.Argument}
	sheet.Layer, sheet.Map = typed.layer()
	for k, cells := range rows {
		row := Row{k + 1, make([]string, len(cells)), make([]Detail, len(cells))}
		for at, cell := range cells {
			row.Cells[at], row.Details[at].Kind = cell.text, cell.kind
		}
		sheet.rows[k], rows[k] = row, nil
	}
	if sheet.Layer == Points {
		copy(sheet.rows[0].Cells, sheet.Map.axisTitles())
	}
	sheet.rows = slices.DeleteFunc(sheet.rows, func(r Row) bool { return r.Filled() == 0 })
	return []*Sheet{sheet}, nil
}

type typedCell struct {
	text string
	kind Kind
}

func (c *typedCell) UnmarshalJSON(data []byte) error {
	switch data[0] {
	case 'n':
	case '"':
		return json.Unmarshal(data, &c.text)
	default:
		c.text, c.kind = string(data), Number
	}
	return nil
}
