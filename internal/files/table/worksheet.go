package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The size of a sheet, as spreadsheets limit it.
const lastRow, lastColumn = 1 << 20, 1 << 14

var errTooManyCells = fmt.Errorf("the sheet is beyond the limit of %d cells", mostCells)

// worksheet is a sheet that is being read.
type worksheet struct {
	*workbook
	*Sheet
	row     Row
	column  int    // of the next cell
	value   []byte // of the current cell
	formula string // likewise, or ""
	cells   int
	merged  []string
	err     error
}

func (b *workbook) readSheet(sheet *Sheet, part string) error {
	w, line := &worksheet{workbook: b, Sheet: sheet}, 0
	err := b.walk(part, func(e element) {
		switch {
		case w.err != nil:
		case e.name == "v" && e.parent == "c" || e.holdsText():
			w.value = append(w.value, e.text...)
		case e.name == "f" && e.parent == "c":
			w.formula = "=" + string(e.text)
		case e.name == "c" && e.parent == "row":
			w.endCell(e)
		case e.name == "row" && e.parent == "sheetData":
			line = w.endRow(e, line)
		case e.name == "mergeCell":
			w.merged = append(w.merged, e.get("ref"))
		}
	})
	if err := cmp.Or(err, w.err); err != nil {
		return err
	}
	return w.fillMerged()
}

// parseReference turns "C2" into column 2 and line 2.
func parseReference(reference string) (at, line int) {
	digits := strings.TrimLeft(reference, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	for _, letter := range reference[:len(reference)-len(digits)] {
		at = min(lastColumn+1, 26*at+int(letter-'A')+1)
	}
	line, _ = strconv.Atoi(digits) // 0 is no line
	return at - 1, line
}

func (w *worksheet) endCell(e element) {
	if at, _ := parseReference(e.get("r")); at >= 0 {
		w.column = at
	}
	if text, detail := w.content(e); text != "" {
		w.set(&w.row, w.column, text, detail)
	}
	w.column++
	w.value = w.value[:0]
	w.formula = ""
}

func (w *worksheet) set(r *Row, at int, text string, detail Detail) {
	more := max(0, at+1-len(r.Cells))
	w.cells += max(1, more)
	if w.cells > mostCells || at >= lastColumn {
		w.err = errTooManyCells
		return
	}
	r.Cells = append(r.Cells, make([]string, more)...)
	r.Details = append(r.Details, make([]Detail, more)...)
	r.Cells[at], r.Details[at] = text, detail
}

func (w *worksheet) content(e element) (string, Detail) {
	value := string(w.value)
	switch kind := e.get("t"); {
	case w.formula != "" && (w.stale || value == "" && kind != "str"):
		return w.formula, Detail{Kind: Uncomputed}
	case value == "":
		return "", Detail{}
	case kind == "s":
		if k, err := strconv.Atoi(strings.TrimSpace(value)); err == nil && k >= 0 && k < len(w.strings) {
			return w.strings[k], Detail{}
		}
		w.err = fmt.Errorf("the workbook is damaged: the cell %.20s has lost its text", e.get("r"))
	case kind == "e":
		return value, Detail{Kind: Error}
	case kind == "d":
		return value, Detail{Kind: Date, Shown: value}
	case kind == "" || kind == "n" || kind == "b":
		var format numberFormat
		if style, err := strconv.Atoi(cmp.Or(e.get("s"), "0")); err == nil && style >= 0 && style < len(w.formats) {
			format = w.formats[style]
		}
		return format.cell(strings.TrimSpace(value), w.from1904)
	}
	return cellText(value), Detail{}
}

func (w *worksheet) endRow(e element, last int) (line int) {
	line, err := strconv.Atoi(e.get("r"))
	if err != nil {
		line = last + 1
	}
	if line <= last || line > lastRow {
		w.err = fmt.Errorf("the workbook is damaged: row %d of sheet %q is out of place", line, w.Title)
	}
	w.row.Line = line
	if len(w.row.Cells) > 0 {
		w.rows = append(w.rows, w.row)
	}
	if e.is("hidden") {
		w.HiddenRows = append(w.HiddenRows, line)
	}
	w.row = Row{Cells: make([]string, 0, min(len(w.row.Cells), 32)), Details: make([]Detail, 0, min(len(w.row.Cells), 32))}
	w.column = 0
	return line
}

// fillMerged copies each merged cell over its range, as far as that has rows and columns in use.
func (w *worksheet) fillMerged() error {
	width := 0
	for _, r := range w.rows {
		width = max(width, len(r.Cells))
	}
	for _, reference := range w.merged {
		from, to, _ := strings.Cut(reference, ":")
		left, top := parseReference(from)
		right, bottom := parseReference(to)
		k, found := slices.BinarySearchFunc(w.rows, top, func(r Row, line int) int { return r.Line - line })
		if !found || w.rows[k].Cell(left) == "" {
			continue
		}
		text, detail := w.rows[k].Cells[left], w.rows[k].Details[left]
		for ; k < len(w.rows) && w.rows[k].Line <= bottom && left <= right && w.err == nil; k++ {
			for at := left; at <= min(right, width-1); at++ {
				detail.FromAbove, detail.FromLeft = w.rows[k].Line > top, at > left
				w.set(&w.rows[k], at, text, detail)
			}
		}
	}
	return w.err
}
