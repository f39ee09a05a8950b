package table

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/message"
)

// attributes reads a shapefile's dBASE table, record by record.
type attributes struct {
	missing bool
	fields  []field
	size    int
	rest    []byte
	// decoder is nil if no code page is declared. Text that is not UTF-8 is then guessed.
	decoder *encoding.Decoder
	// hinted is for text that is not UTF-8, by the language driver in the header, or nil.
	hinted  *encoding.Decoder
	guessed bool
}

type field struct {
	name     string
	size     int
	kind     byte // C, N, F, L, D or another letter
	decimals bool
}

var errCutAttributes = errors.New("the shapefile's .dbf file is damaged or cut off")

func openAttributes(data []byte, codePage string) (*attributes, error) {
	const block, endOfFields = 32, 0x0d
	a := &attributes{missing: data == nil}
	if a.missing {
		return a, nil
	}
	if len(data) < block || int(binary.LittleEndian.Uint16(data[8:])) > len(data) {
		return nil, errCutAttributes
	}
	if codePage != "" {
		known, err := textfile.FindEncoding(usualName(codePage))
		if err != nil {
			return nil, message.Errorf("its code page %.20q is not known; name it with {--encoding}", codePage)
		}
		a.decoder = known.NewDecoder()
	}
	if hinted, err := textfile.FindEncoding(languageDrivers[data[29]]); err == nil {
		a.hinted = hinted.NewDecoder()
	}
	start, used := int(binary.LittleEndian.Uint16(data[8:])), 1
	a.size, a.rest = int(binary.LittleEndian.Uint16(data[10:])), data[start:]
	for at := block; at+block <= start && data[at] != endOfFields; at += block {
		name, _, _ := bytes.Cut(data[at:at+11], []byte{0})
		f := field{a.text(name), int(data[at+16]), data[at+11], data[at+17] > 0}
		a.fields = append(a.fields, f)
		used += f.size
	}
	if used > a.size {
		return nil, errCutAttributes
	}
	return a, nil
}

// languageDrivers has the code pages of the usual ones.
var languageDrivers = map[byte]string{
	0x01: "cp437", 0x02: "cp850", 0x03: "cp1252", 0x13: "cp932", 0x1f: "cp852", 0x26: "cp866", 0x4d: "cp936", 0x4e: "cp949", 0x4f: "cp950",
	0x50: "windows-874", 0x58: "cp1252", 0x59: "cp1252", 0x64: "cp852", 0x65: "cp866", 0x66: "cp865", 0x78: "cp950", 0x79: "cp949", 0x7a: "cp936",
	0x7b: "cp932", 0x7c: "windows-874", 0x7d: "cp1255", 0x7e: "cp1256", 0xc8: "cp1250", 0xc9: "cp1251", 0xca: "cp1254", 0xcb: "cp1253", 0xcc: "cp1257",
}

// usualName respells a code page as a .cpg file has it, such as 1252 or 88591.
func usualName(codePage string) string {
	number := strings.TrimSpace(strings.TrimPrefix(strings.ToLower(codePage), "ansi"))
	number = strings.TrimSpace(strings.TrimPrefix(number, "oem"))
	switch {
	case number == "65001":
		return "utf-8"
	case strings.HasPrefix(number, "8859"):
		return "iso-8859-" + strings.TrimLeft(number[4:], "-_")
	case strings.Trim(number, "0123456789") == "":
		return "cp" + number
	}
	return number
}

func (a *attributes) text(raw []byte) string {
	raw = bytes.Trim(raw, " \x00")
	decoder := a.decoder
	if decoder == nil && utf8.Valid(raw) {
		return string(raw)
	}
	if decoder = cmp.Or(decoder, a.hinted); decoder == nil {
		decoder, a.guessed = charmap.Windows1252.NewDecoder(), true
	}
	text, _ := decoder.Bytes(raw) // these decoders replace what they do not know
	return string(text)
}

func (a *attributes) layerFields() (fields []layer.Field) {
	const mostDigits = 18
	for _, f := range a.fields {
		kind := map[byte]string{'N': "REAL", 'F': "REAL", 'L': "BOOLEAN", 'D': "DATE"}[f.kind]
		if f.kind == 'N' && !f.decimals && f.size <= mostDigits {
			kind = "INTEGER"
		}
		fields = append(fields, layer.Field{Name: f.name, Type: cmp.Or(kind, "TEXT")})
	}
	return fields
}

func (a *attributes) next() (values []layer.Value, deleted bool, err error) {
	if a.missing {
		return nil, false, nil
	}
	if len(a.rest) < a.size {
		return nil, false, errCutAttributes
	}
	record := a.rest[:a.size]
	a.rest = a.rest[a.size:]
	at := 1
	for _, f := range a.fields {
		values = append(values, f.value(a.text(record[at:at+f.size])))
		at += f.size
	}
	return values, record[0] == '*', nil
}

func (f field) value(text string) layer.Value {
	numeric := f.kind == 'N' || f.kind == 'F'
	switch {
	case text == "", numeric && text[0] == '*', f.kind == 'L' && text == "?", f.kind == 'D' && text == "00000000":
		return layer.Value{}
	case numeric:
		return layer.Value{Text: text, Kind: layer.Number}
	case f.kind == 'L':
		return layer.Value{Text: strconv.FormatBool(strings.ContainsAny(text, "TtYy")), Kind: layer.Truth}
	case f.kind == 'D' && len(text) == len("YYYYMMDD"):
		text = text[:4] + "-" + text[4:6] + "-" + text[6:]
	}
	return layer.Value{Text: text, Kind: layer.Text}
}

func (a *attributes) doubts(file *textfile.Text) (notices []message.Message) {
	if a.guessed {
		notices = append(notices, message.New("the text of %s is not UTF-8, and was read as Windows-1252; if names look wrong, set {--encoding}", file.File()))
	}
	if len(a.rest) > a.size {
		notices = append(notices, message.New("the .dbf file of %s has more records than there are shapes; do they belong together?", file.File()))
	}
	return notices
}
