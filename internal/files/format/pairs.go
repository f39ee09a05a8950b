package format

import (
	"bytes"
	"context"
	"regexp"
	"strings"
)

// Pair is an edge as a list names it.
type Pair struct {
	Line    int
	U, V    string
	Cost    float64
	HasCost bool
}

// listField is a quoted name, or a run of anything but separators.
var listField = regexp.MustCompile(`"[^"]*"|[^\s,;]+`)

// ReadPairs reads a plain list of edges: lines `u v` or `u v cost`, or a table
// with the columns from and to.
func ReadPairs(ctx context.Context, text *Text) ([]Pair, error) {
	isHeader := func(t *table) bool {
		return t.has(fromColumn, toColumn) && (t.has(costColumn) || len(t.header[t.index(fromColumn)]) > 1 || t.header[0] == "u")
	}
	t, from, to, cost := findTable(text, isHeader), 0, 1, 2
	if t != nil {
		if err := t.load(ctx, costColumn); err != nil {
			return nil, err
		}
		from, to, cost = t.index(fromColumn), t.index(toColumn), t.index(costColumn)
	} else {
		t = plainRows(text)
	}
	pairs := make([]Pair, len(t.rows))
	for k, r := range t.rows {
		pairs[k] = Pair{Line: r.line, U: r.cell(from), V: r.cell(to), HasCost: r.cell(cost) != ""}
		if pairs[k].V == "" || len(r.cells) > len(t.header) && t.headerLine == 0 {
			return nil, t.Errorf(r.line, "expected `u v` or `u v cost`")
		}
		if pairs[k].HasCost {
			var err error
			if pairs[k].Cost, err = t.number(r, cost); err != nil {
				return nil, err
			}
		}
	}
	return pairs, nil
}

func plainRows(text *Text) *table {
	t := &table{Text: text, header: []string{"u", "v", "cost"}}
	number := 0
	for line := range bytes.Lines(text.Data) {
		number++
		cells := listField.FindAllString(string(line), 4)
		if len(cells) == 0 || strings.HasPrefix(cells[0], "#") {
			continue
		}
		for k := range cells {
			cells[k] = strings.Trim(cells[k], `"`)
		}
		t.rows = append(t.rows, row{number, cells})
	}
	return t
}
