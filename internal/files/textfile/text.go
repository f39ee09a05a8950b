// Package textfile unpacks and decodes files, and reads numbers as people write them.
package textfile

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"unicode/utf8"
	"unsafe"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/mdfmst/mdfmst/internal/message"
)

const (
	maxBytes = 2 << 30
	// FreeBytes is the size past which a gzip stream may grow at most maxInflation times. Real
	// instances shrink about fourfold; a bomb shrinks a thousandfold.
	FreeBytes    = 64 << 20
	maxInflation = 50
	// SniffBytes is how much of a file shows its kind.
	SniffBytes = 4096
)

// Text is a file's content as UTF-8 with plain line ends.
type Text struct {
	Name string
	Data []byte
	// Guessed is the first line with bytes that were read as Windows-1252, or
	// 0, and Doubtful says that they do not look like Western text.
	Guessed  int
	Doubtful bool
	Workbook bool // Data is still a zip file
	// Container is GeoPackage or Shapefile if Data is one, whose text is then still in the Encoding that was asked for.
	Container, Encoding string
	// Typed is TypedTable or TypedMatrix if the file starts with that, and Data is then the rest of it.
	Typed string
}

// Faults that callers tell apart, or report where they matter.
var (
	ErrEmpty    = errors.New("the file is empty")
	ErrCodePage = message.Errorf("the file is not UTF-8 and its code page is unclear; " +
		"name it with {--encoding} (such as windows-1251, gbk or shift_jis), or save the file as UTF-8")
)

// The first lines of the files that the Python package hands over. They pass only between the two halves of one release.
const (
	TypedTable  = "MDFMST-TYPED-TABLE\n"
	TypedMatrix = "MDFMST-TYPED-MATRIX\n"
)

// The binary formats of maps.
const (
	GeoPackage = "gpkg"
	Shapefile  = "shp"
)

func containerOf(start []byte) string {
	switch {
	case bytes.HasPrefix(start, []byte("SQLite format 3\x00")):
		return GeoPackage
	case bytes.HasPrefix(start, []byte("\x00\x00\x27\x0a")):
		return Shapefile
	}
	return ""
}

func (t *Text) isBinary() bool { return t.Workbook || t.Typed != "" || t.Container != "" }

var zipMagic = []byte("PK\x03\x04")

// String shares the text's memory, so the text must not change afterwards.
func (t *Text) String() string { return unsafe.String(unsafe.SliceData(t.Data), len(t.Data)) }

// Where names the file and a line.
func (t *Text) Where(line int) message.Message {
	return message.Place(t.Name, line, fmt.Sprintf("%s: line %d", t.Name, line))
}

// File names the file.
func (t *Text) File() message.Message { return message.File(t.Name) }

// Errorf returns an error that names the file and, unless it is 0, the line.
func (t *Text) Errorf(line int, format string, args ...any) error {
	if line == 0 {
		return message.Errorf("%s: %w", t.File(), message.Errorf(format, args...))
	}
	return message.Errorf("%s: %w", t.Where(line), message.Errorf(format, args...))
}

// LineAt returns the number of the line that holds a byte.
func (t *Text) LineAt(offset int) int {
	return 1 + bytes.Count(t.Data[:max(0, min(offset, len(t.Data)-1))], []byte{'\n'})
}

// CheckEncoding reports whether the name is that of a known encoding.
func CheckEncoding(name string) error {
	_, err := FindEncoding(name)
	return err
}

var standardNames = map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874"}

// FindEncoding returns the encoding of that name.
func FindEncoding(name string) (encoding.Encoding, error) {
	if standard, found := standardNames[name]; found {
		name = standard
	}
	found, err := htmlindex.Get(name)
	if err != nil {
		found, _ = ianaindex.IANA.Encoding(name) // it knows those of DOS, and some that it cannot give
	}
	if found == nil {
		return nil, fmt.Errorf("unknown encoding %q; examples are windows-1251, gbk and shift_jis", name)
	}
	return found, nil
}

// ReadTextFile is ReadText for a path.
func ReadTextFile(ctx context.Context, path, encodingName string) (*Text, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	defer func() { _ = file.Close() }() // nothing was written
	return ReadText(ctx, file, path, encodingName)
}

// ReadText unpacks and decodes a file. The encoding, which may be empty, is
// used when the file has no byte-order mark.
func ReadText(ctx context.Context, r io.Reader, name, encodingName string) (*Text, error) {
	t := &Text{Name: name, Encoding: encodingName}
	if err := t.slurp(ctx, r); err != nil {
		return nil, err
	}
	t.Data = t.Data[len(t.Typed):]
	if t.isBinary() {
		return t, nil
	}
	if err := t.decode(encodingName); err != nil {
		return nil, t.Errorf(0, "%w", err)
	}
	if bytes.IndexByte(t.Data, '\r') >= 0 {
		t.Data = bytes.ReplaceAll(bytes.ReplaceAll(t.Data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	t.Data = bytes.TrimRight(bytes.TrimPrefix(t.Data, []byte("\uFEFF")), "\x1a")
	if at := bytes.IndexByte(t.Data, 0); at >= 0 {
		return nil, t.Errorf(t.LineAt(at), "a NUL byte: this is a binary file, or a damaged one")
	}
	if len(bytes.TrimSpace(t.Data)) == 0 {
		return nil, t.Errorf(0, "%w", ErrEmpty)
	}
	t.dropCodeFence()
	t.guessCodePage()
	return t, nil
}

type countingReader struct {
	io.Reader
	count int
}

func (c *countingReader) Read(buffer []byte) (int, error) {
	n, err := c.Reader.Read(buffer)
	c.count += n
	return n, err
}

func (t *Text) slurp(ctx context.Context, r io.Reader) error {
	packed := &countingReader{Reader: r}
	buffered := bufio.NewReaderSize(packed, 64<<10)
	var source io.Reader = buffered
	if magic, _ := buffered.Peek(2); bytes.Equal(magic, []byte{0x1f, 0x8b}) {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return t.Errorf(0, "the gzip data is damaged or cut off: %w", err)
		}
		source = unpacked
	}
	// Pieces are joined at the end: growing one slice would take twice the room.
	var pieces [][]byte
	for total, size := 0, 64<<10; ; size = min(2*size, 4<<20) {
		piece := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		_, err := piece.ReadFrom(io.LimitReader(source, int64(size)))
		pieces = append(pieces, piece.Bytes())
		total += piece.Len()
		t.Container = containerOf(pieces[0])
		t.Workbook = bytes.HasPrefix(pieces[0], zipMagic)
		for _, magic := range []string{TypedTable, TypedMatrix} {
			if bytes.HasPrefix(pieces[0], []byte(magic)) {
				t.Typed = magic
			}
		}
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, gzip.ErrChecksum), errors.Is(err, gzip.ErrHeader):
			t.Data = slices.Concat(pieces...)
			return t.Errorf(t.LineAt(total), "the gzip data is damaged or cut off: %w", err)
		case err != nil:
			return t.Errorf(0, "%w", err)
		case len(pieces) == 1 && binaryAdvice(pieces[0]) != "":
			return t.Errorf(0, "%s", binaryAdvice(pieces[0]))
		case len(pieces) == 1 && !t.isBinary() && looksBinary(pieces[0]):
			return t.Errorf(1, "this is a binary file, not text; save a spreadsheet as .xlsx or CSV first")
		case total > FreeBytes && total > maxInflation*packed.count:
			return t.Errorf(0, "the gzip data unpacks to more than %d times its size, which is beyond the limit; if it is genuine, unpack it first", maxInflation)
		case total > maxBytes:
			return t.Errorf(0, "the file is beyond the size limit of %d GiB", maxBytes>>30)
		case piece.Len() < size:
			t.Data = slices.Concat(pieces...)
			return nil
		}
	}
}

func looksBinary(data []byte) bool {
	data = data[:min(len(data), SniffBytes)]
	if wideEncoding(data) != nil {
		return false
	}
	controls := 0
	for _, b := range data {
		if b < '\t' || b > '\r' && b < '\x1a' {
			controls++
		}
	}
	return controls > 1 && controls > len(data)/50
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark, or UTF-16 by the
// zero bytes in every other place.
func wideEncoding(data []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe, 0, 0}), bytes.HasPrefix(data, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	var zeros [2]int
	data = data[:min(len(data), SniffBytes)]
	for k, b := range data {
		if b == 0 {
			zeros[k%2]++
		}
	}
	for parity, order := range [2]unicode.Endianness{unicode.BigEndian, unicode.LittleEndian} {
		if zeros[parity] > len(data)/3 && zeros[1-parity] <= len(data)/50 {
			return unicode.UTF16(order, unicode.IgnoreBOM)
		}
	}
	return nil
}

func (t *Text) decode(name string) (err error) {
	decoder := wideEncoding(t.Data)
	if decoder == nil && name != "" && !bytes.HasPrefix(t.Data, []byte("\uFEFF")) {
		decoder, err = FindEncoding(name)
		if err != nil {
			return err
		}
	}
	if decoder != nil {
		t.Data, err = decoder.NewDecoder().Bytes(t.Data)
	}
	return err
}

// dropCodeFence blanks the ``` lines around text copied from a page.
func (t *Text) dropCodeFence() {
	fence, body := []byte("```"), bytes.TrimSpace(t.Data)
	if end := bytes.IndexByte(body, '\n'); end > 0 && bytes.HasPrefix(body, fence) && bytes.HasSuffix(body, fence) {
		copy(body, bytes.Repeat([]byte{' '}, end))
		copy(body[len(body)-len(fence):], "   ")
	}
}

// guessCodePage reads the bytes that are not UTF-8 as Windows-1252. Western
// text has few accents, and rarely three in a row; other scripts have little else.
func (t *Text) guessCodePage() {
	if utf8.Valid(t.Data) {
		return
	}
	decoded := make([]byte, 0, len(t.Data)+len(t.Data)/8)
	for at, run := 0, 0; at < len(t.Data); {
		r, size := utf8.DecodeRune(t.Data[at:])
		run += size
		if r < utf8.RuneSelf {
			run = 0
		}
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(t.Data[at])
			if t.Guessed == 0 {
				t.Guessed = t.LineAt(at)
			}
			t.Doubtful = t.Doubtful || run >= 3 || r == utf8.RuneError
		}
		decoded = utf8.AppendRune(decoded, r)
		at += size
	}
	t.Data = decoded
}
