package output

import (
	"cmp"
	"errors"
	"io"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Row is a line of a bill.
type Row struct {
	Part string
	network.Item
}

// Label words what the row is about, without its part.
func (r Row) Label() string {
	switch {
	case r.Existing && r.Rule != "" && r.Rule != problem.SupplyRule:
		return "existing, " + r.Rule
	case r.Existing:
		return "existing"
	}
	return cmp.Or(r.Rule, "new")
}

// state is empty for what is not built.
func (r Row) state() string {
	switch {
	case r.Part == sourcesPart || r.Part == unservedPart:
		return ""
	case r.Existing:
		return "existing"
	}
	return "new"
}

const sourcesPart, unservedPart = "sources", "unserved sites"

// Part is a bill's items of one kind.
type Part struct {
	Name    string
	Items   []network.Item
	IsLinks bool
}

// Parts lists those of a bill, whose costs add up to its total.
func Parts(b *network.Bill) []Part {
	return []Part{
		{"backbone", b.Backbone, true}, {"site links", b.SiteLinks, true}, {"hubs", b.Hubs, false},
		{sourcesPart, []network.Item{b.Sources}, false}, {unservedPart, []network.Item{b.Unserved}, false},
	}
}

func rowsOf(b *network.Bill) (rows []Row) {
	for _, part := range Parts(b) {
		for _, item := range part.Items {
			if item.Count > 0 {
				rows = append(rows, Row{part.Name, item})
			}
		}
	}
	return rows
}

// cell returns a number as a workbook takes it, which leaves the cell empty for nil.
func cell(number *float64) any {
	if number == nil {
		return nil
	}
	return *number
}

// WriteBill writes a workbook with the bill, and with a sheet of further facts, each a label and a text.
func WriteBill(w io.Writer, n *network.Network, facts [][2]string) (err error) {
	b := n.Bill()
	facts = append(facts, [2]string{"flags", strings.Join(n.Flags, " ")})
	const bill, about = "bill", "about"
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	rows := [][]any{{"item", "price rule", "state", "count", "length_m", "cost"}}
	for _, r := range rowsOf(b) {
		rows = append(rows, []any{r.Part, r.Rule, r.state(), r.Count, cell(r.Length), r.Cost})
	}
	total := len(rows) + 1
	rows = append(rows, []any{"total", nil, nil, nil, nil, b.Total}, nil, []any{"served sites", nil, nil, b.Served},
		[]any{"cost for each served site", nil, nil, nil, nil, cell(b.CostPerSite)}, []any{"longest distance from a source", nil, nil, nil, cell(b.LongestDistance)})
	var lines [][]any
	for _, fact := range facts {
		lines = append(lines, []any{fact[0], fact[1]})
	}
	const twoDecimals = 4
	figures, errFigures := book.NewStyle(&excelize.Style{NumFmt: twoDecimals})
	bold, errBold := book.NewStyle(&excelize.Style{NumFmt: twoDecimals, Font: &excelize.Font{Bold: true}})
	errName := book.SetSheetName(book.GetSheetName(0), bill)
	_, errSheet := book.NewSheet(about)
	return errors.Join(errFigures, errBold, errName, errSheet,
		book.SetColWidth(bill, "A", "B", 30), book.SetColWidth(bill, "C", "F", 15), book.SetColWidth(about, "A", "B", 30), book.SetColStyle(bill, "E:F", figures),
		setRows(book, bill, rows), setRows(book, about, lines), book.SetRowStyle(bill, 1, 1, bold), book.SetRowStyle(bill, total, total, bold), book.Write(w))
}

// setRows writes strings as text, so that none becomes a formula.
func setRows(book *excelize.File, sheet string, rows [][]any) error {
	for k, row := range rows {
		first, err := excelize.CoordinatesToCellName(1, k+1)
		if err := cmp.Or(err, book.SetSheetRow(sheet, first, &row)); err != nil {
			return err
		}
	}
	return nil
}
