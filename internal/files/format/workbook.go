package format

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/mdfmst/mdfmst/internal/parallel"
)

// A workbook is a zip file of XML, so its own size says little. These limits are
// checked before any of it is parsed in earnest.
const (
	maxWorkbookBytes = 1 << 30 // unpacked
	maxWorkbookParts = 10_000
	maxWorkbookDepth = 64
	// Past freeBytes a workbook may unpack to maxWorkbookInflation times its
	// size. Real ones shrink about tenfold.
	maxWorkbookInflation = 100
)

var zipMagic = []byte("PK\x03\x04")

// asTable turns a workbook or a GeoJSON file into CSV, and returns other text
// as it is. Unless a sheet is named, with the given flag, it takes the only one that fits.
func asTable(ctx context.Context, t *Text, sheet, flag string, fits func(*Text) bool) (converted *Text, err error) {
	switch {
	case t.workbook:
		// The library is not ours, and the file may be anything.
		err = parallel.Guard(func() (err error) {
			converted, err = readWorkbook(ctx, t, sheet, flag, fits)
			return err
		})
		if errors.Is(err, parallel.ErrPanic) {
			err = t.Errorf(0, "the workbook is damaged")
		}
		return converted, err
	case sheet != "":
		return nil, t.Errorf(0, "%s goes with an .xlsx workbook, and this is none", flag)
	case isJSON(t):
		return readGeoJSON(ctx, t)
	}
	return t, nil
}

func readWorkbook(ctx context.Context, t *Text, sheet, flag string, fits func(*Text) bool) (*Text, error) {
	uncomputed, err := inspectWorkbook(ctx, t.Data)
	if err != nil {
		return nil, t.Errorf(0, "%w", err)
	}
	book, err := excelize.OpenReader(bytes.NewReader(t.Data), excelize.Options{RawCellValue: true, UnzipSizeLimit: maxWorkbookBytes, UnzipXMLSizeLimit: maxWorkbookBytes})
	if err != nil {
		return nil, t.Errorf(0, "the workbook is damaged: %w", err)
	}
	defer func() { _ = book.Close() }() // nothing was written
	names := book.GetSheetList()
	var fitting []*Text
	var fittingNames []string
	for _, name := range names {
		visible, _ := book.GetSheetVisible(name) // the name is the workbook's own
		if sheet != "" && !strings.EqualFold(name, sheet) || sheet == "" && !visible {
			continue
		}
		text, err := sheetText(ctx, book, t.Name, name)
		if err != nil {
			return nil, err
		}
		if uncomputed {
			text.notices = append(text.notices, "some formulas in the workbook have no stored value, and count as empty; open it in a spreadsheet and save it")
		}
		if sheet != "" || len(names) == 1 || fits(text) {
			fitting, fittingNames = append(fitting, text), append(fittingNames, name)
		}
	}
	advice := "choose one with " + flag + " NAME"
	if flag == "" {
		advice = "save the one that is meant as CSV"
	}
	switch {
	case len(fitting) == 1:
		return fitting[0], nil
	case sheet != "":
		return nil, t.Errorf(0, "the workbook has no sheet %q; its sheets are %.40q", sheet, names)
	case len(fitting) == 0:
		return nil, t.Errorf(0, "none of the sheets %.40q has the needed columns; %s, and name them with --column", names, advice)
	}
	return nil, t.Errorf(0, "the sheets %.40q each hold a table that fits; %s", fittingNames, advice)
}

// inspectWorkbook checks the limits, and reports whether some formula has no value.
func inspectWorkbook(ctx context.Context, data []byte) (uncomputed bool, err error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return false, fmt.Errorf("the workbook is damaged or cut off: %w", err)
	}
	has := func(ending string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(strings.ToLower(f.Name), ending) })
	}
	size := 0.0
	for _, f := range archive.File {
		size += float64(f.UncompressedSize64)
	}
	switch {
	case has(".shp"):
		return false, errors.New("shapefiles are not supported; unpack it, and convert it with\n  " + byGDAL)
	case !has("workbook.xml"):
		return false, errors.New("this zip file is no .xlsx workbook; unpack it, or save the spreadsheet as .xlsx or CSV")
	case len(archive.File) > maxWorkbookParts:
		return false, fmt.Errorf("the workbook is beyond the limit of %d parts", maxWorkbookParts)
	case size > maxWorkbookBytes || size > freeBytes && size > maxWorkbookInflation*float64(len(data)):
		return false, fmt.Errorf("the workbook unpacks to %.0f MiB, beyond the limit of %d MiB or %d times its size; save the sheet as CSV",
			size/(1<<20), maxWorkbookBytes>>20, maxWorkbookInflation)
	}
	for _, f := range archive.File {
		if ending := path.Ext(f.Name); ending != ".xml" && ending != ".rels" {
			continue
		}
		found, err := inspectPart(ctx, f)
		if err != nil {
			return false, err
		}
		uncomputed = uncomputed || found
	}
	return uncomputed, nil
}

// inspectPart also finds the damage at which the library would quietly end a sheet.
func inspectPart(ctx context.Context, f *zip.File) (uncomputed bool, err error) {
	part, err := f.Open()
	if err != nil {
		return false, fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer func() { _ = part.Close() }() // nothing was written
	decoder := xml.NewDecoder(part)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	depth, open, waiting, text := 0, "", false, false
	for ctx.Err() == nil {
		token, err := decoder.RawToken()
		switch token := token.(type) {
		case xml.StartElement:
			depth, open = depth+1, token.Name.Local
			if open == "c" {
				text = slices.ContainsFunc(token.Attr, func(a xml.Attr) bool { return a.Value == "str" })
			}
			waiting = waiting || open == "f" && !text && strings.Contains(f.Name, "worksheets/")
		case xml.CharData:
			waiting = waiting && open != "v"
		case xml.EndElement:
			depth--
			uncomputed = uncomputed || waiting && token.Name.Local == "c"
		}
		switch {
		case errors.Is(err, io.EOF) && depth == 0:
			return uncomputed, nil
		case err != nil:
			return false, fmt.Errorf("the workbook is damaged in %.60q: %w", f.Name, err)
		case depth > maxWorkbookDepth:
			return false, fmt.Errorf("the workbook is nested beyond the limit of %d levels", maxWorkbookDepth)
		}
	}
	return false, ctx.Err()
}

// sheetText writes a sheet as CSV, one line for each row.
func sheetText(ctx context.Context, book *excelize.File, file, sheet string) (*Text, error) {
	t := &Text{Name: file, sheet: sheet}
	rows, err := book.Rows(sheet)
	if err != nil {
		return nil, t.Errorf(0, "%w", err)
	}
	defer func() { _ = rows.Close() }() // nothing was written
	width, count := 0, 0
	for ; rows.Next() && ctx.Err() == nil; count++ {
		cells, err := rows.Columns()
		if err != nil {
			return nil, t.Errorf(count+1, "%w", err)
		}
		if len(cells) > 0 {
			width = max(width, len(cells))
			t.appendRow(cells, width)
		} else {
			t.Data = append(t.Data, '\n')
		}
		if count > excelize.TotalRows || len(t.Data) > maxWorkbookBytes/4 {
			return nil, t.Errorf(0, "the sheet is beyond the limit of %d rows or %d MiB of cells", excelize.TotalRows, maxWorkbookBytes/4>>20)
		}
	}
	return t, errors.Join(ctx.Err(), rows.Error())
}

// appendRow adds a line of CSV with at least so many fields.
func (t *Text) appendRow(cells []string, width int) {
	for k := range max(width, len(cells)) {
		if k > 0 {
			t.Data = append(t.Data, ',')
		}
		if k >= len(cells) {
			continue
		}
		if strings.ContainsAny(cells[k], "\",;|\t\r\n") {
			t.Data = append(t.Data, `"`+cellEscaper.Replace(cells[k])+`"`...)
		} else {
			t.Data = append(t.Data, cells[k]...)
		}
	}
	t.Data = append(t.Data, '\n')
}

var cellEscaper = strings.NewReplacer(`"`, `""`, "\r\n", " ", "\n", " ", "\r", " ")
