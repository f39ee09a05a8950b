package table

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/message"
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
	Geometry            *layer.GeoJSON
	Made                json.RawMessage `json:"mdfmst"`
}

// parseGeoJSON reads one text or a sequence of them, each a collection, a feature or a list of features.
func parseGeoJSON(file *textfile.Text) (all *object, err error) {
	all = new(object)
	if len(file.Data) > maxGeoJSONBytes {
		return nil, file.Errorf(0, "the file is beyond the limit of %d MiB for GeoJSON; save it as CSV", maxGeoJSONBytes>>20)
	}
	if at := tooDeep(file.Data); at >= 0 {
		return nil, file.Errorf(file.LineAt(at), "the JSON is nested beyond the limit of %d levels", maxGeoJSONDepth)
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
			return all, nil
		case errors.As(err, &mismatch):
			return nil, file.Errorf(file.LineAt(start+int(mismatch.Offset)), "this is no valid GeoJSON: %q cannot be a JSON %s",
				strings.ToLower(cmp.Or(mismatch.Field, "feature")), mismatch.Value)
		case errors.As(err, &syntax):
			return nil, file.Errorf(file.LineAt(int(syntax.Offset)), "this is not whole JSON: %w", err)
		case err != nil:
			return nil, file.Errorf(file.LineAt(len(data)), "this is not whole JSON; is the file cut off?")
		case strings.EqualFold(o.Type, "FeatureCollection"):
			all.Features = append(all.Features, o.Features...)
		case strings.EqualFold(o.Type, "Feature"):
			all.Features = append(all.Features, o)
		default:
			return nil, file.Errorf(0, "this is JSON, but no GeoJSON Feature or FeatureCollection")
		}
		if all.CRS != nil && o.CRS != nil && !bytes.Equal(all.CRS, o.CRS) {
			return nil, file.Errorf(file.LineAt(start+1), "the file declares two coordinate systems")
		} else if o.CRS != nil {
			all.CRS = o.CRS
		}
		if o.Made != nil {
			all.Made = o.Made
		}
	}
}

func valueOfJSON(raw json.RawMessage) layer.Value {
	switch first := raw[0]; {
	case first == 'n':
		return layer.Value{Text: "null"}
	case first == '-' || first-'0' <= 9:
		return layer.Value{Text: string(raw), Kind: layer.Number}
	case first == 't' || first == 'f':
		return layer.Value{Text: string(raw), Kind: layer.Truth}
	}
	var text string
	if err := json.Unmarshal(raw, &text); err != nil {
		text = string(raw)
	}
	return layer.Value{Text: text, Kind: layer.Text}
}

// geoJSONReader gives each property a field as it first appears.
type geoJSONReader struct {
	*Map
	fields  map[string]int
	members map[string]json.RawMessage
}

func (r *geoJSONReader) set(f *layer.Feature, name string, raw json.RawMessage) {
	field, known := r.fields[name]
	if !known {
		field, r.fields[name] = len(r.Fields), len(r.Fields)
		r.Fields = append(r.Fields, layer.Field{Name: name})
	}
	f.Values = append(f.Values, make([]layer.Value, max(0, field+1-len(f.Values)))...)
	f.Values[field] = valueOfJSON(raw)
}

func (r *geoJSONReader) addObject(o *object, number int64) (err error) {
	if o == nil {
		return errors.New("it is null")
	}
	f := layer.Feature{Number: number}
	f.Shape, err = o.Geometry.Shape()
	if err != nil {
		return err
	}
	clear(r.members)
	absent := len(bytes.Trim(o.Properties, "[] \n\t")) == 0 // some programs write an empty list
	if !absent && json.Unmarshal(o.Properties, &r.members) != nil {
		return errors.New("its properties are not an object of names and values")
	}
	for _, name := range slices.Sorted(maps.Keys(r.members)) {
		r.set(&f, name, r.members[name])
	}
	if o.ID != nil {
		r.set(&f, FeatureID, o.ID)
	}
	return r.add(f)
}

func readGeoJSON(ctx context.Context, file *textfile.Text) ([]*Sheet, error) {
	all, err := parseGeoJSON(file)
	if err != nil {
		return nil, err
	}
	r := &geoJSONReader{Map: new(Map), fields: map[string]int{}}
	r.Features = make([]layer.Feature, 0, len(all.Features))
	for k, o := range all.Features {
		if err := r.addObject(o, int64(k+1)); err != nil {
			return nil, faultOf(file, k, int64(k+1), err)
		} else if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	if len(r.Features) == 0 {
		return nil, file.Errorf(0, "the GeoJSON has neither points nor lines nor polygons")
	}
	if err := r.settleMember(all.CRS); err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	_ = json.Unmarshal(all.Made, &r.Made) // most files have none
	return r.sheets(file), nil
}

// settleMember takes GeoJSON's member crs, which may be missing.
func (m *Map) settleMember(member json.RawMessage) error {
	switch {
	case member != nil && string(member) != "null":
		system, err := crs.ParseMember(member)
		m.settle(system)
		return err
	case m.extent.LooksLikeDegrees(crs.Promised):
		m.System = crs.WGS84()
	default:
		m.Doubt = message.New("the file declares no coordinate system, and its positions are no degrees, so they were read as a plane")
	}
	return nil
}
