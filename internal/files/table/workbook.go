package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
)

// A workbook is a zip file of XML, so its own size says little. These limits are
// checked before any of it is parsed.
const (
	maxWorkbookBytes = 1 << 30 // unpacked
	maxWorkbookParts = 10_000
	maxWorkbookDepth = 64
	// Past textfile.FreeBytes a workbook may unpack to maxWorkbookInflation times its
	// size. Real ones shrink about tenfold.
	maxWorkbookInflation = 100
)

// workbook holds what the sheets of an .xlsx file share.
type workbook struct {
	ctx     context.Context
	parts   map[string]*zip.File // by name, in lower case
	strings []string
	formats []numberFormat // by style
	// stale says that the file asks to be recalculated on load, so that the
	// values stored with its formulas are mere placeholders.
	stale, from1904 bool
	shapes          bool // the zip file holds a shapefile
}

func readWorkbook(ctx context.Context, file *textfile.Text, wanted func(string, bool) bool) ([]*Sheet, error) {
	b := &workbook{ctx: ctx, parts: map[string]*zip.File{}}
	main, err := b.unzip(file.Data)
	if err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	if main == "" {
		file.Container = textfile.Shapefile
		return zippedShapefiles(ctx, file, b.parts)
	}
	var sheets []*Sheet
	var relations []string
	err = b.walk(main, func(e element) {
		switch e.name {
		case "sheet":
			hidden := strings.Contains(strings.ToLower(e.get("state")), "hidden")
			sheets = append(sheets, &Sheet{Text: file, Title: e.get("name"), Hidden: hidden, typed: true})
			relations = append(relations, e.get("id"))
		case "calcPr":
			b.stale = e.is("fullCalcOnLoad")
		case "workbookPr":
			b.from1904 = b.from1904 || e.is("date1904")
		}
	})
	targets := map[string]string{} // by a relation's id, and by the end of its type
	if err == nil {
		err = b.walk(path.Join(path.Dir(main), "_rels", path.Base(main)+".rels"), func(e element) {
			target, absolute := strings.CutPrefix(e.get("Target"), "/")
			if !absolute {
				target = path.Join(path.Dir(main), target)
			}
			targets[e.get("Id")], targets["/"+path.Base(e.get("Type"))] = target, target
		})
	}
	if err == nil {
		err = cmp.Or(b.readStrings(targets["/sharedStrings"]), b.readFormats(targets["/styles"]))
	}
	for k := 0; k < len(sheets) && err == nil; k++ {
		if wanted(sheets[k].Title, sheets[k].Hidden) {
			err = b.readSheet(sheets[k], targets[relations[k]])
		}
	}
	if err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	return sheets, nil
}

// unzip checks the limits, and returns the name of the main part.
func (b *workbook) unzip(data []byte) (main string, err error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return "", fmt.Errorf("the workbook is damaged or cut off: %w", err)
	}
	size, marked := 0.0, false
	for _, f := range archive.File {
		name := strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))
		b.parts[name] = f
		size += float64(f.UncompressedSize64)
		b.shapes = b.shapes || path.Ext(name) == ".shp"
		marked = marked || path.Ext(name) == ".kml"
		if path.Base(name) == "workbook.xml" {
			main = name
		}
	}
	switch {
	case main == "" && !b.shapes && marked:
		return "", fmt.Errorf("KMZ files are not supported; convert it with\n  %s", textfile.IntoOneLayer)
	case main == "" && !b.shapes:
		return "", errors.New("this zip file is no .xlsx workbook, and has no shapefile; unpack it, or save the spreadsheet as .xlsx or CSV")
	case len(archive.File) > maxWorkbookParts:
		return "", fmt.Errorf("the workbook is beyond the limit of %d parts", maxWorkbookParts)
	case size > maxWorkbookBytes || size > textfile.FreeBytes && size > maxWorkbookInflation*float64(len(data)):
		return "", fmt.Errorf("the workbook unpacks to %.0f MiB, beyond the limit of %d MiB or %d times its size; save the sheet as CSV",
			size/(1<<20), maxWorkbookBytes>>20, maxWorkbookInflation)
	}
	return main, nil
}

// element is an XML element that has ended, with the text directly in it.
type element struct {
	name, parent string
	attributes   []xml.Attr
	text         []byte
}

func (e element) get(name string) string {
	for _, a := range e.attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e element) is(name string) bool { return e.get(name) == "1" || e.get(name) == "true" }

// walk visits the elements of a part, each after its children.
func (b *workbook) walk(name string, visit func(element)) error {
	f := b.parts[strings.ToLower(name)]
	if f == nil {
		return fmt.Errorf("the workbook is damaged: it lacks the part %.60q", name)
	}
	part, err := f.Open()
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer func() { _ = part.Close() }() // nothing was written
	decoder := xml.NewDecoder(part)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var open [maxWorkbookDepth + 1]element
	for depth := 0; b.ctx.Err() == nil; {
		token, err := decoder.RawToken()
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			if depth > maxWorkbookDepth {
				return fmt.Errorf("the workbook is nested beyond the limit of %d levels", maxWorkbookDepth)
			}
			open[depth] = element{token.Name.Local, open[depth-1].name, token.Attr, open[depth].text[:0]}
		case xml.CharData:
			open[depth].text = append(open[depth].text, token...)
		case xml.EndElement:
			if token.Name.Local != open[depth].name {
				return fmt.Errorf("the workbook is damaged in %.60q: its elements do not nest", name)
			}
			visit(open[depth])
			depth--
		}
		if errors.Is(err, io.EOF) && depth == 0 {
			return nil
		} else if err != nil {
			return fmt.Errorf("the workbook is damaged in %.60q: %w", name, err)
		}
	}
	return b.ctx.Err()
}

// holdsText tells the pieces of a string from the guides to their pronunciation.
func (e element) holdsText() bool { return e.name == "t" && e.parent != "rPh" }

var (
	escapedLetter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)
	lineEnds      = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ")
)

// cellText undoes a workbook's escapes, and puts the text on one line.
func cellText(text string) string {
	if strings.Contains(text, "_x") {
		text = escapedLetter.ReplaceAllStringFunc(text, func(escape string) string {
			code, _ := strconv.ParseUint(escape[2:6], 16, 16) // the pattern has checked it
			return string(rune(code))
		})
	}
	return strings.TrimSpace(lineEnds.Replace(text))
}

func (b *workbook) readStrings(part string) error {
	if part == "" {
		return nil
	}
	var text []byte
	return b.walk(part, func(e element) {
		if e.holdsText() {
			text = append(text, e.text...)
		} else if e.name == "si" {
			b.strings = append(b.strings, cellText(string(text)))
			text = text[:0]
		}
	})
}

func (b *workbook) readFormats(part string) error {
	if part == "" {
		return nil
	}
	custom := map[string]numberFormat{}
	return b.walk(part, func(e element) {
		id := e.get("numFmtId")
		if e.name == "numFmt" && e.parent == "numFmts" {
			custom[id] = parseFormat(e.get("formatCode"))
		} else if e.name == "xf" && e.parent == "cellXfs" {
			format, found := custom[id]
			if !found {
				format = builtInFormat(id)
			}
			b.formats = append(b.formats, format)
		}
	})
}
