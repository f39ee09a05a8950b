package testkit

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"sync"
	"testing"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// Raw is a proof before it is packed. Tests put it together by the manual, without the product's writer.
type Raw []byte

// RawHead starts a proof, up to its vertices.
func RawHead(t *problem.Table, version int, bound float64, tick int) Raw {
	r := Raw("MDFMST-PROOF\n").Count(version).Real(bound).Number(int64(tick)).Count(t.N, t.C)
	for v := range int32(t.N) {
		r = append(r.Count(len(t.ID(v))), t.ID(v)...)
	}
	return r
}

// Count appends counts. The letter of an item is one too.
func (r Raw) Count(counts ...int) Raw {
	for _, count := range counts {
		r = binary.AppendUvarint(r, uint64(count))
	}
	return r
}

// Number appends signed numbers.
func (r Raw) Number(numbers ...int64) Raw {
	for _, number := range numbers {
		r = binary.AppendVarint(r, number)
	}
	return r
}

// Real appends reals.
func (r Raw) Real(reals ...float64) Raw {
	for _, x := range reals {
		r = binary.LittleEndian.AppendUint64(r, math.Float64bits(x))
	}
	return r
}

// List appends one list.
func (r Raw) List(entries ...int32) Raw {
	r, previous := r.Count(len(entries)), int32(0)
	for _, entry := range entries {
		r, previous = r.Number(int64(entry-previous)), entry
	}
	return r
}

// Repeat appends a piece so many times.
func (r Raw) Repeat(times int, piece Raw) Raw { return append(r, bytes.Repeat(piece, times)...) }

// A compressor takes a megabyte to set up.
var compressors = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}

// Packed returns the file, compressed as far as it will go.
func (r Raw) Packed() []byte {
	var file bytes.Buffer
	w, _ := compressors.Get().(*gzip.Writer)
	defer compressors.Put(w)
	w.Reset(&file)
	// Writing to memory cannot fail.
	_, _ = w.Write(r)
	_ = w.Close()
	return file.Bytes()
}

// Stored returns the file without any compression, which is much quicker.
func (r Raw) Stored() []byte {
	file := []byte{0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0}
	for rest := []byte(r); len(rest) > 0; {
		size := min(len(rest), math.MaxUint16)
		file = binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint16(append(file, 0), uint16(size)), ^uint16(size))
		file = append(file, rest[:size]...)
		rest = rest[size:]
	}
	file = append(file, 1, 0, 0, 0xff, 0xff)
	return binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(file, crc32.ChecksumIEEE(r)), uint32(len(r)))
}

// Unpacked returns what a file holds.
func Unpacked(t testing.TB, file []byte) Raw {
	t.Helper()
	reader, err := gzip.NewReader(bytes.NewReader(file))
	Check(t, err)
	data, err := io.ReadAll(reader)
	Check(t, err)
	return data
}
