package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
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
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		stem, isShapes := strings.CutSuffix(name, ".shp")
		if !isShapes || strings.HasPrefix(path.Base(name), "._") { // macOS adds the latter
			continue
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
		found, err := readShapefile(ctx, file, path.Base(stem), shapes, beside)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, found...)
	}
	if sheets == nil {
		return nil, file.Errorf(0, "the zip file has no shapefile")
	}
	return sheets, nil
}

var errCutShapes = errors.New("the shapefile is damaged or cut off")

// declaredBytes reads a length, which the format counts in pairs of bytes.
func declaredBytes(field []byte) int64 { return 2 * int64(binary.BigEndian.Uint32(field)) }

func readShapefile(ctx context.Context, file *textfile.Text, name string, shapes []byte, beside companion) ([]*Sheet, error) {
	const header, recordHeader = 100, 8
	records, errRecords := beside(".dbf")
	projection, errProjection := beside(".prj")
	codePage, errCodePage := beside(".cpg")
	if err := cmp.Or(errRecords, errProjection, errCodePage); err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	if len(shapes) < header || declaredBytes(shapes[24:]) > int64(len(shapes)) {
		return nil, file.Errorf(0, "%w", errCutShapes)
	}
	attributes, err := openAttributes(records, cmp.Or(file.Encoding, strings.TrimSpace(string(codePage))))
	if err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	all := newLayers(file)
	for rest := shapes[header:max(header, declaredBytes(shapes[24:]))]; len(rest) > 0 && ctx.Err() == nil; {
		if len(rest) < recordHeader || declaredBytes(rest[4:]) > int64(len(rest)-recordHeader) {
			return nil, all.faultOfNext(errCutShapes)
		}
		end := recordHeader + declaredBytes(rest[4:])
		if err := all.addShape(rest[recordHeader:end], attributes); err != nil {
			return nil, err
		}
		rest = rest[end:]
	}
	if len(bytes.TrimSpace(projection)) > 0 {
		all.settle(measure.ParseSystem(string(projection)))
	}
	sheets := all.sheets(name)
	for _, s := range sheets {
		s.Notices = append(s.Notices, attributes.doubts(file)...)
	}
	if sheets == nil {
		return nil, cmp.Or(ctx.Err(), file.Errorf(0, "the shapefile has neither points nor lines nor polygons"))
	}
	return sheets, ctx.Err()
}

func (all *layers) addShape(record []byte, attributes *attributes) error {
	properties, deleted, err := attributes.next()
	if err == nil && deleted {
		return nil
	}
	figure, errShape := shapeFigure(record)
	if err := cmp.Or(err, errShape); err != nil {
		return all.faultOfNext(err)
	}
	return all.add(figure, properties)
}

// shapeFigure reads a record. Heights and measures follow the positions, and are passed over.
func shapeFigure(record []byte) (Figure, error) {
	const null, point, lines, polygon, points, patch = 0, 1, 3, 5, 8, 31
	const box = 4 + 32 // after the kind
	whole := func(at int) int64 {
		if at+4 > len(record) {
			return math.MaxUint32
		}
		return int64(binary.LittleEndian.Uint32(record[at:]))
	}
	kind := whole(0)
	switch {
	case kind == null:
		return Figure{}, errNoPosition
	case kind == patch:
		return Figure{}, nil
	case kind%10 == point:
		return Figure{Kind: Points, Parts: [][]geometry.Point{positionsIn(record, 4, 1)}}.checked()
	case kind%10 == points:
		return Figure{Kind: Points, Parts: [][]geometry.Point{positionsIn(record, box+4, whole(box))}}.checked()
	case kind%10 != lines && kind%10 != polygon || kind > patch:
		return Figure{}, errCutShapes
	}
	all := positionsIn(record, box+8+4*whole(box), whole(box+4))
	var parts [][]geometry.Point
	for k := whole(box) - 1; k >= 0; k-- {
		start := whole(int(box + 8 + 4*k))
		if start >= int64(len(all)) {
			return Figure{}, errCutShapes
		}
		parts = append(parts, all[start:])
		all = all[:start]
	}
	slices.Reverse(parts)
	if kind%10 == lines {
		return Figure{Kind: Lines, Parts: parts}.checked()
	}
	return areaOf(groupRings(parts))
}

// positionsIn returns nil if the record is too short.
func positionsIn(record []byte, at, count int64) (positions []geometry.Point) {
	if at+16*count > int64(len(record)) {
		return nil
	}
	for pair := range slices.Chunk(record[at:at+16*count], 16) {
		x, y := binary.LittleEndian.Uint64(pair), binary.LittleEndian.Uint64(pair[8:])
		positions = append(positions, geometry.Point{X: math.Float64frombits(x), Y: math.Float64frombits(y)})
	}
	return positions
}

// groupRings starts a polygon at each ring that turns as the first does. The others are holes.
func groupRings(rings [][]geometry.Point) (polygons [][][]geometry.Point) {
	clockwise := func(ring []geometry.Point) bool {
		turn, origin := 0.0, ring[0]
		for k := 2; k < len(ring); k++ {
			turn += (ring[k-1].X-origin.X)*(ring[k].Y-origin.Y) - (ring[k].X-origin.X)*(ring[k-1].Y-origin.Y)
		}
		return turn < 0
	}
	outward := len(rings) > 0 && clockwise(rings[0])
	for _, ring := range rings {
		if clockwise(ring) == outward {
			polygons = append(polygons, nil)
		}
		polygons[len(polygons)-1] = append(polygons[len(polygons)-1], ring)
	}
	return polygons
}
