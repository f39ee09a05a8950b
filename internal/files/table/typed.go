package table

import (
	"encoding/json"
	"slices"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
)

// readTyped reads the table that the Python package hands over: after the first line, a JSON
// array of rows, each of numbers, strings and nulls. The first row is the header.
func readTyped(file *textfile.Text) ([]*Sheet, error) {
	var rows [][]typedCell
	if err := json.Unmarshal(file.Data, &rows); err != nil {
		return nil, file.Errorf(0, "the typed table is damaged: %w", err)
	}
	sheet := &Sheet{Text: file, typed: true, rows: make([]Row, len(rows))}
	for k, cells := range rows {
		row := Row{k + 1, make([]string, len(cells)), make([]Detail, len(cells))}
		for at, cell := range cells {
			row.Cells[at], row.Details[at].Kind = cell.text, cell.kind
		}
		sheet.rows[k], rows[k] = row, nil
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
