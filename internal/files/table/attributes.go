package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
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
	guessed bool
}

type field struct {
	name    string
	size    int
	numeric bool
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
	start, used := int(binary.LittleEndian.Uint16(data[8:])), 1
	a.size, a.rest = int(binary.LittleEndian.Uint16(data[10:])), data[start:]
	for at := block; at+block <= start && data[at] != endOfFields; at += block {
		name, _, _ := bytes.Cut(data[at:at+11], []byte{0})
		f := field{a.text(name), int(data[at+16]), data[at+11] == 'N' || data[at+11] == 'F'}
		a.fields = append(a.fields, f)
		used += f.size
	}
	if used > a.size {
		return nil, errCutAttributes
	}
	return a, nil
}

// usualName respells a code page as a .cpg file has it, such as 1252 or 88591.
func usualName(codePage string) string {
	number := strings.TrimSpace(strings.TrimPrefix(strings.ToLower(codePage), "ansi"))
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
	if decoder == nil {
		decoder, a.guessed = charmap.Windows1252.NewDecoder(), true
	}
	text, _ := decoder.Bytes(raw) // these decoders replace what they do not know
	return string(text)
}

func (a *attributes) next() (properties []property, deleted bool, err error) {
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
		p := property{key: f.name, text: a.text(record[at : at+f.size])}
		if f.numeric {
			// Stars stand for no value.
			p.text, p.kind = strings.Trim(p.text, "*"), Number
		}
		properties = append(properties, p)
		at += f.size
	}
	return properties, record[0] == '*', nil
}

func (a *attributes) doubts(file *textfile.Text) (notices []message.Message) {
	if a.missing {
		notices = append(notices, message.New("%s has no .dbf file beside it, so its features have no properties", file.File()))
	}
	if a.guessed {
		notices = append(notices, message.New("the text of %s is not UTF-8, and was read as Windows-1252; if names look wrong, set {--encoding}", file.File()))
	}
	if len(a.rest) > a.size {
		notices = append(notices, message.New("the .dbf file of %s has more records than there are shapes; do they belong together?", file.File()))
	}
	return notices
}
