package table

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	maxGeoJSONBytes = 512 << 20
	maxGeoJSONDepth = 32
	maxProperties   = 1000
	recordSeparator = "\x1e" // starts each text of an RFC 8142 sequence
)

// FeatureID heads the column of the features' own ids.
const FeatureID = "feature id"

var (
	jsonStart   = regexp.MustCompile(`\A[\s\x1e]*(\{\s*"|\[\s*\{)`)
	geoJSONSign = regexp.MustCompile(`"type"\s*:\s*"Feature|"(features|geometry)"\s*:`)
)

func top(file *textfile.Text) []byte { return file.Data[:min(len(file.Data), textfile.SniffBytes)] }

func isJSON(file *textfile.Text) bool { return jsonStart.Match(top(file)) }

// IsGeoJSON tells GeoJSON from other JSON.
func IsGeoJSON(file *textfile.Text) bool { return isJSON(file) && geoJSONSign.Match(top(file)) }

// tooDeep returns the offset at which brackets are nested past the limit, or -1.
func tooDeep(data []byte) int {
	depth, quoted := 0, false
	for at := 0; at < len(data); at++ {
		switch b := data[at]; {
		case b == '\\':
			at++
		case b == '"':
			quoted = !quoted
		case quoted:
		case b == '[' || b == '{':
			depth++
		case b == ']' || b == '}':
			depth--
		}
		if depth > maxGeoJSONDepth {
			return at
		}
	}
	return -1
}

// object is a feature or a collection. What may be of any type stays as it is
// written, so that long ids lose no digits.
type object struct {
	Type                string
	Features            []*object
	CRS, ID, Properties json.RawMessage
	Geometry            *shape
}

type shape struct {
	Type        string
	Coordinates json.RawMessage
	Geometries  []*shape
}

// parseGeoJSON reads one text or a sequence of them, each a collection, a feature or a list of features.
func parseGeoJSON(file *textfile.Text) (features []*object, system json.RawMessage, err error) {
	if len(file.Data) > maxGeoJSONBytes {
		return nil, nil, file.Errorf(0, "the file is beyond the limit of %d MiB for GeoJSON; save it as CSV", maxGeoJSONBytes>>20)
	}
	if at := tooDeep(file.Data); at >= 0 {
		return nil, nil, file.Errorf(file.LineAt(at), "the JSON is nested beyond the limit of %d levels", maxGeoJSONDepth)
	}
	data := bytes.ReplaceAll(file.Data, []byte(recordSeparator), []byte(" "))
	for decoder := json.NewDecoder(bytes.NewReader(data)); ; {
		o, start := new(object), int(decoder.InputOffset())
		if bytes.HasPrefix(bytes.TrimSpace(data[start:min(len(data), start+textfile.SniffBytes)]), []byte("[")) {
			o.Type, err = "FeatureCollection", decoder.Decode(&o.Features)
		} else {
			err = decoder.Decode(o)
		}
		var syntax *json.SyntaxError
		var mismatch *json.UnmarshalTypeError
		switch {
		case errors.Is(err, io.EOF):
			return features, system, nil
		case errors.As(err, &mismatch):
			return nil, nil, file.Errorf(file.LineAt(start+int(mismatch.Offset)), "this is no valid GeoJSON: %q cannot be a JSON %s", strings.ToLower(cmp.Or(mismatch.Field, "feature")), mismatch.Value)
		case errors.As(err, &syntax):
			return nil, nil, file.Errorf(file.LineAt(int(syntax.Offset)), "this is not whole JSON: %w", err)
		case err != nil:
			return nil, nil, file.Errorf(file.LineAt(len(data)), "this is not whole JSON; is the file cut off?")
		case strings.EqualFold(o.Type, "FeatureCollection"):
			features = append(features, o.Features...)
		case strings.EqualFold(o.Type, "Feature"):
			features = append(features, o)
		default:
			return nil, nil, file.Errorf(0, "this is JSON, but no GeoJSON Feature or FeatureCollection")
		}
		if system != nil && o.CRS != nil && !bytes.Equal(system, o.CRS) {
			return nil, nil, file.Errorf(file.LineAt(start+1), "the file declares two coordinate systems")
		} else if o.CRS != nil {
			system = o.CRS
		}
	}
}

// layer gathers the features of one kind. Line k+2 stands for feature k.
type layer struct {
	*Sheet
	header Row
	column map[string]int
	cells  int
}

func newLayer(file *textfile.Text, title string, kind Layer, m *Map, columns ...string) *layer {
	return &layer{Sheet: &Sheet{Text: file, Title: title, Layer: kind, Map: m, typed: true}, header: Row{Line: 1, Cells: columns}, column: map[string]int{}}
}

// add appends a row with these first cells and the feature's properties.
func (l *layer) add(line int, f *object, first ...float64) error {
	var properties map[string]json.RawMessage
	if raw := string(f.Properties); raw != "" && json.Unmarshal(f.Properties, &properties) != nil && strings.Trim(raw, "[] \n\t") != "" {
		return l.Errorf(line, "its properties are not an object of names and values")
	}
	r := Row{Line: line}
	set := func(at int, text string, kind Kind) {
		more := max(0, max(at+1, len(l.header.Cells))-len(r.Cells))
		r.Cells, r.Details = append(r.Cells, make([]string, more)...), append(r.Details, make([]Detail, more)...)
		r.Cells[at], r.Details[at].Kind = text, kind
	}
	put := func(key string, raw json.RawMessage) {
		if _, known := l.column[key]; !known {
			l.column[key], l.header.Cells = len(l.header.Cells), append(l.header.Cells, key)
		}
		text, kind := jsonCell(raw)
		set(l.column[key], text, kind)
	}
	for at, value := range first {
		set(at, numeric.Text(value), Number)
	}
	for _, key := range slices.Sorted(maps.Keys(properties)) {
		put(key, properties[key])
	}
	if f.ID != nil {
		put(FeatureID, f.ID)
	}
	l.rows, l.cells = append(l.rows, r), l.cells+len(r.Cells)
	if len(l.column) > maxProperties || l.cells > mostCells {
		return l.Errorf(line, "the features are beyond the limit of %d different properties, or of %d in all", maxProperties, mostCells)
	}
	return nil
}

func jsonCell(raw json.RawMessage) (string, Kind) {
	if raw[0] == '-' || raw[0]-'0' <= 9 {
		return string(raw), Number
	}
	var text string // stays empty for null
	if json.Unmarshal(raw, &text) != nil {
		text = string(raw)
	}
	return strings.TrimSpace(lineEnds.Replace(text)), Text
}

// readGeoJSON returns a layer of the points and one of the lines, if there are any.
func readGeoJSON(ctx context.Context, file *textfile.Text) (sheets []*Sheet, err error) {
	features, system, err := parseGeoJSON(file)
	if err != nil {
		return nil, err
	}
	m := &Map{Paths: map[int][][]geometry.Point{}}
	points, lines := newLayer(file, "points", Points, m, "x", "y"), newLayer(file, "lines", Lines, m)
	var taken [3]int // features, by layer
	for k, f := range features {
		if f == nil {
			return nil, points.Errorf(k+2, "it is null")
		}
		kind, parts, err := f.Geometry.read()
		// A link may be known by its ends alone.
		if f.Geometry == nil && bytes.Contains(f.Properties, []byte(`"from"`)) {
			kind, err = Lines, nil
		}
		if err != nil {
			return nil, points.Errorf(k+2, "%w", err)
		}
		taken[kind]++
		m.cover(parts)
		if kind == Lines {
			m.Paths[k+2], err = parts, lines.add(k+2, f)
		}
		for j := 0; kind == Points && j < len(parts[0]) && err == nil; j++ {
			err = points.add(k+2, f, parts[0][j].X, parts[0][j].Y)
		}
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
	}
	m.settleSystem(system)
	copy(points.header.Cells, m.axisTitles())
	for _, l := range [2]*layer{points, lines} {
		if others := len(features) - taken[l.Layer]; others > 0 && (l.Layer == Points || taken[NoLayer] > 0) {
			l.Notices = append(l.Notices, message.New("ignored %s with other geometries than %s", problem.Count(others, "feature"), l.Title))
		}
		if taken[l.Layer] > 0 {
			l.rows = slices.Insert(l.rows, 0, l.header)
			sheets = append(sheets, l.Sheet)
		}
	}
	if sheets == nil {
		return nil, file.Errorf(0, "the GeoJSON has neither points nor lines")
	}
	return sheets, nil
}

var errNoPosition = errors.New("it has no position, or only half of one")

// read returns a shape's points as one list, or its paths.
func (s *shape) read() (kind Layer, parts [][]geometry.Point, err error) {
	if s == nil {
		return NoLayer, nil, errNoPosition
	}
	if len(s.Geometries) == 1 {
		return s.Geometries[0].read()
	}
	depth, known := map[string]int{"point": 2, "multipoint": 1, "linestring": 1, "multilinestring": 0}[strings.ToLower(s.Type)]
	if !known {
		return NoLayer, nil, nil
	}
	var nested [][][]*float64
	if json.Unmarshal([]byte(strings.Repeat("[", depth)+string(s.Coordinates)+strings.Repeat("]", depth)), &nested) != nil {
		return NoLayer, nil, fmt.Errorf("the coordinates of its %s must be numbers without quotes, as in [24.9, 60.1], and are %.40s", s.Type, s.Coordinates)
	}
	for _, positions := range nested {
		var part []geometry.Point
		for _, at := range positions {
			if len(at) < 2 || at[0] == nil || at[1] == nil {
				return NoLayer, nil, errNoPosition
			}
			part = append(part, geometry.Point{X: *at[0], Y: *at[1]})
		}
		parts = append(parts, part)
	}
	if len(parts) == 0 || slices.ContainsFunc(parts, func(part []geometry.Point) bool { return part == nil }) {
		return NoLayer, nil, errNoPosition
	}
	if strings.HasSuffix(strings.ToLower(s.Type), "point") {
		return Points, parts, nil
	}
	return Lines, parts, nil
}
