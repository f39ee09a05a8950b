package table

import (
	"archive/zip"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/message"
)

// companion returns the content of the part of a shapefile with this ending, or nil if it is missing.
type companion func(ending string) ([]byte, error)

// besideOnDisk finds the companions in the file's folder.
func besideOnDisk(name string) companion {
	return func(ending string) ([]byte, error) {
		for _, spelling := range []string{ending, strings.ToUpper(ending)} {
			path := strings.TrimSuffix(name, filepath.Ext(name)) + spelling
			info, err := os.Stat(path)
			if err != nil || !info.Mode().IsRegular() {
				continue
			}
			if info.Size() > maxWorkbookBytes {
				return nil, fmt.Errorf("its %s file is beyond the limit of %d MiB", ending, maxWorkbookBytes>>20)
			}
			return os.ReadFile(path) //nolint:gosec // it is the user's own
		}
		return nil, nil
	}
}

// zippedShapefiles returns the sheets of each one among the parts of a zip file.
func zippedShapefiles(ctx context.Context, file *textfile.Text, parts map[string]*zip.File) (sheets []*Sheet, err error) {
	var stems []string
	uses := map[string]int{}
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		stem, isShapes := strings.CutSuffix(name, ".shp")
		if isShapes && !strings.HasPrefix(path.Base(name), "._") { // macOS adds the latter
			stems = append(stems, stem)
			uses[path.Base(stem)]++
		}
	}
	for _, stem := range stems {
		title := stem
		if uses[path.Base(stem)] == 1 {
			title = path.Base(stem)
		}
		beside := func(ending string) ([]byte, error) {
			if parts[stem+ending] == nil {
				return nil, nil
			}
			part, err := parts[stem+ending].Open()
			if err != nil {
				return nil, err
			}
			return io.ReadAll(part) // it fails beyond the size that was checked
		}
		shapes, err := beside(".shp")
		if err != nil {
			return nil, file.Errorf(0, "the zip file is damaged: %w", err)
		}
		found, err := readShapefile(ctx, file, title, shapes, beside)
		if err != nil {
			found = []*Sheet{{Text: file, Title: title, Fault: err, typed: true}}
		}
		sheets = append(sheets, found...)
	}
	if sheets == nil {
		return nil, file.Errorf(0, "the zip file has no shapefile")
	}
	return sheets, ctx.Err()
}

var errCutShapes = errors.New("the shapefile is damaged or cut off")

// declaredBytes reads a length, which the format counts in pairs of bytes.
func declaredBytes(field []byte) int64 { return 2 * int64(binary.BigEndian.Uint32(field)) }

const fileHeader, recordHeader = 100, 8

// offsetsOf returns where the records start. An editor may have left old ones behind, which only the index passes over.
func offsetsOf(shapes, index []byte) (offsets []int64) {
	if len(index) > fileHeader && declaredBytes(index[24:]) == int64(len(index)) && (len(index)-fileHeader)%recordHeader == 0 {
		for entry := range slices.Chunk(index[fileHeader:], recordHeader) {
			offsets = append(offsets, declaredBytes(entry))
		}
		return offsets
	}
	for at, end := int64(fileHeader), declaredBytes(shapes[24:]); at < end; at += recordHeader + declaredBytes(shapes[at+4:]) {
		offsets = append(offsets, at)
		if at+recordHeader > end {
			break
		}
	}
	return offsets
}

// recordAt returns nil if the file is too short.
func recordAt(shapes []byte, at int64) []byte {
	if at < fileHeader || at+recordHeader > int64(len(shapes)) {
		return nil
	}
	rest := shapes[at+recordHeader:]
	if length := declaredBytes(shapes[at+4:]); length <= int64(len(rest)) {
		return rest[:length]
	}
	return nil
}

func readShapefile(ctx context.Context, file *textfile.Text, name string, shapes []byte, beside companion) ([]*Sheet, error) {
	records, errRecords := beside(".dbf")
	index, errIndex := beside(".shx")
	projection, errProjection := beside(".prj")
	codePage, errCodePage := beside(".cpg")
	system, errSystem := crs.Parse(string(projection))
	if errSystem != nil {
		errSystem = fmt.Errorf("its .prj file: %w", errSystem)
	}
	attributes, err := openAttributes(records, cmp.Or(file.Encoding, strings.Trim(string(codePage), "\uFEFF \t\r\n")))
	if len(shapes) < fileHeader || declaredBytes(shapes[24:]) > int64(len(shapes)) {
		err = errCutShapes
	}
	if err := cmp.Or(errRecords, errIndex, errProjection, errCodePage, errSystem, err); err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	m, room := &Map{Layer: layer.Layer{Name: name, Fields: attributes.layerFields()}}, len(shapes)
	for k, offset := range offsetsOf(shapes, index) {
		record := recordAt(shapes, offset)
		// A damaged index may name one record again and again.
		if room -= len(record); room < 0 {
			record = nil
		}
		if err := cmp.Or(ctx.Err(), m.addRecord(record, attributes, int64(k+1))); err != nil {
			return nil, cmp.Or(ctx.Err(), faultOf(file, k, int64(k+1), err))
		}
	}
	if len(m.Features) == 0 {
		return nil, file.Errorf(0, "the shapefile has neither points nor lines nor polygons")
	}
	m.settle(system)
	if attributes.missing {
		m.Lack = message.New("%s has no .dbf file beside it, so its features have no properties", file.File())
	}
	sheets := m.sheets(file)
	for _, s := range sheets {
		s.Notices = append(s.Notices, attributes.doubts(file)...)
	}
	return sheets, nil
}

func (m *Map) addRecord(record []byte, attributes *attributes, number int64) error {
	values, deleted, err := attributes.next()
	if err == nil && deleted {
		return nil
	}
	shape, errShape := shapeRecord(record).shape()
	if err := cmp.Or(err, errShape); err != nil {
		return err
	}
	return m.add(layer.Feature{Shape: shape, Number: number, Values: values})
}
