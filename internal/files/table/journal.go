package table

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"path/filepath"
	"slices"
)

// While a program has a GeoPackage open, SQLite keeps its latest changes in a write-ahead log beside it.
const (
	logHeader, frameHeader = 32, 24
	maxLogBytes            = 1 << 30
)

// readLog returns that of a database, or nil.
func readLog(name string) []byte {
	target, err := filepath.EvalSymlinks(name)
	if err != nil {
		return nil
	}
	if info, err := os.Stat(target + "-wal"); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(target + "-wal") //nolint:gosec // it is the user's own
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()                     // nothing was written
	log, _ := io.ReadAll(io.LimitReader(file, maxLogBytes)) // the frames up to a fault still count
	return log
}

// logSum is the running checksum of a log.
type logSum struct {
	order binary.ByteOrder
	a, b  uint32
}

func (s *logSum) add(data []byte) {
	for pair := range slices.Chunk(data, 8) {
		s.a += s.order.Uint32(pair) + s.b
		s.b += s.order.Uint32(pair[4:]) + s.a
	}
}

func (s *logSum) is(stored []byte) bool {
	return binary.BigEndian.Uint32(stored) == s.a && binary.BigEndian.Uint32(stored[4:]) == s.b
}

// withLog returns a copy of a database with the changes that a log has committed.
func withLog(database, log []byte) []byte {
	database = slices.Clone(database)
	if len(log) < logHeader {
		return database
	}
	sum, size := logSum{order: binary.LittleEndian}, int(binary.BigEndian.Uint32(log[8:]))
	if log[3]%2 == 1 {
		sum.order = binary.BigEndian
	}
	sum.add(log[:24])
	if !sum.is(log[24:]) || size < 512 || size > 1<<16 || size%8 != 0 {
		return database
	}
	most := len(database) + len(log)
	var pending [][]byte
	for frame := range slices.Chunk(log[logHeader:], frameHeader+size) {
		if len(frame) < frameHeader+size || !bytes.Equal(frame[8:16], log[16:24]) {
			break
		}
		sum.add(frame[:8])
		sum.add(frame[frameHeader:])
		// The last frame of a transaction gives the number of pages.
		length := size * int(binary.BigEndian.Uint32(frame[4:]))
		if !sum.is(frame[16:]) || length > most {
			break
		}
		pending = append(pending, frame)
		if length > 0 {
			database, pending = withPages(database, length, pending), nil
		}
	}
	return database
}

func withPages(database []byte, length int, frames [][]byte) []byte {
	database = append(database, make([]byte, max(0, length-len(database)))...)[:length]
	for _, frame := range frames {
		page := frame[frameHeader:]
		if at := (int(binary.BigEndian.Uint32(frame)) - 1) * len(page); at >= 0 && at < length {
			copy(database[at:], page)
		}
	}
	return database
}
