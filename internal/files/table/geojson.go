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
)

const (
	maxGeoJSONBytes = 512 << 20
	maxGeoJSONDepth = 32
	recordSeparator = "\x1e" // starts each text of an RFC 8142 sequence
)

// FeatureID heads the column of the features' own ids.
const FeatureID = "feature id"

var (
	// Comments are no JSON, but are passed here, so that the message names them and not a missing header.
	jsonStart   = regexp.MustCompile(`\A(\s*(//.*\n|/\*(?s:.*?)\*/))*[\s\x1e]*(\{\s*"|\[\s*\{)`)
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
			return nil, nil, file.Errorf(file.LineAt(start+int(mismatch.Offset)), "this is no valid GeoJSON: %q cannot be a JSON %s",
				strings.ToLower(cmp.Or(mismatch.Field, "feature")), mismatch.Value)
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

func jsonCell(raw json.RawMessage) (string, Kind) {
	if raw[0] == '-' || raw[0]-'0' <= 9 {
		return string(raw), Number
	}
	var text string // stays empty for null
	if err := json.Unmarshal(raw, &text); err != nil {
		text = string(raw)
	}
	return strings.TrimSpace(lineEnds.Replace(text)), Text
}

func (f *object) cells() ([]property, error) {
	var members map[string]json.RawMessage
	err := json.Unmarshal(f.Properties, &members)
	absent := strings.Trim(string(f.Properties), "[] \n\t") == "" // some programs write an empty list
	if err != nil && !absent {
		return nil, errors.New("its properties are not an object of names and values")
	}
	var properties []property
	for _, key := range slices.Sorted(maps.Keys(members)) {
		text, kind := jsonCell(members[key])
		properties = append(properties, property{key, text, kind})
	}
	if f.ID != nil {
		text, kind := jsonCell(f.ID)
		properties = append(properties, property{FeatureID, text, kind})
	}
	return properties, nil
}

func readGeoJSON(ctx context.Context, file *textfile.Text) ([]*Sheet, error) {
	features, system, err := parseGeoJSON(file)
	if err != nil {
		return nil, err
	}
	all := newLayers(file)
	for _, f := range features {
		if f == nil {
			return nil, all.faultOfNext(errors.New("it is null"))
		}
		figure, errShape := f.Geometry.read()
		// A link may be known by its ends alone.
		if f.Geometry == nil && bytes.Contains(f.Properties, []byte(`"from"`)) {
			figure, errShape = Figure{Kind: Lines}, nil
		}
		properties, errCells := f.cells()
		if err := cmp.Or(errShape, errCells); err != nil {
			return nil, all.faultOfNext(err)
		}
		if err := cmp.Or(ctx.Err(), all.add(figure, properties)); err != nil {
			return nil, err
		}
	}
	all.settleMember(system)
	sheets := all.sheets("")
	if sheets == nil {
		return nil, file.Errorf(0, "the GeoJSON has neither points nor lines nor polygons")
	}
	return sheets, nil
}

func (s *shape) read() (Figure, error) {
	if s == nil {
		return Figure{}, errNoPosition
	}
	if len(s.Geometries) == 1 {
		return s.Geometries[0].read()
	}
	name := strings.ToLower(s.Type)
	depth, known := missingLevels[name]
	if !known {
		return Figure{}, nil
	}
	var nested [][][][]*float64
	wrapped := strings.Repeat("[", depth) + string(s.Coordinates) + strings.Repeat("]", depth)
	if err := json.Unmarshal([]byte(wrapped), &nested); err != nil {
		return Figure{}, fmt.Errorf("the coordinates of its %s must be numbers without quotes, as in [24.9, 60.1], and are %.40s", s.Type, s.Coordinates)
	}
	groups := make([][][]geometry.Point, len(nested))
	for k, lists := range nested {
		for _, positions := range lists {
			var part []geometry.Point
			for _, at := range positions {
				if len(at) < 2 || at[0] == nil || at[1] == nil {
					return Figure{}, errNoPosition
				}
				part = append(part, geometry.Point{X: *at[0], Y: *at[1]})
			}
			groups[k] = append(groups[k], part)
		}
	}
	switch {
	case strings.HasSuffix(name, "polygon"):
		return areaOf(groups)
	case strings.HasSuffix(name, "point"):
		return Figure{Kind: Points, Parts: groups[0]}.checked()
	}
	return Figure{Kind: Lines, Parts: groups[0]}.checked()
}

// missingLevels says how many levels of lists each kind of geometry has fewer than a MultiPolygon.
var missingLevels = map[string]int{"point": 3, "multipoint": 2, "linestring": 2, "multilinestring": 1, "polygon": 1, "multipolygon": 0}
