package format

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/parallel"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	maxGeoJSONBytes = 512 << 20
	maxGeoJSONDepth = 32
	maxProperties   = 1000
)

// featureCollection keeps properties as they are written, so that long ids lose no digits.
type featureCollection = geojson.FeatureCollectionOf[map[string]json.RawMessage]

func isJSON(t *Text) bool {
	top := bytes.TrimSpace(t.Data[:min(len(t.Data), sniffBytes)])
	return bytes.HasPrefix(top, []byte("{")) && bytes.HasPrefix(bytes.TrimSpace(top[1:]), []byte(`"`)) || bytes.HasPrefix(top, []byte("[")) && bytes.HasPrefix(bytes.TrimSpace(top[1:]), []byte("{"))
}

// tooDeep returns the offset at which brackets are nested past the limit, or absent.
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
	return absent
}

func parseGeoJSON(t *Text) (*featureCollection, error) {
	if len(t.Data) > maxGeoJSONBytes {
		return nil, t.Errorf(0, "the file is beyond the limit of %d MiB for GeoJSON; save it as CSV", maxGeoJSONBytes>>20)
	}
	if at := tooDeep(t.Data); at != absent {
		return nil, t.Errorf(t.LineAt(at), "the JSON is nested beyond the limit of %d levels", maxGeoJSONDepth)
	}
	collection := new(featureCollection)
	// The library is not ours, and the file may be anything.
	err := parallel.Guard(func() error { return json.Unmarshal(t.Data, collection) })
	var syntax *json.SyntaxError
	switch {
	case errors.As(err, &syntax):
		return nil, t.Errorf(t.LineAt(int(syntax.Offset)-1), "this is not whole JSON: %w", err)
	case errors.Is(err, parallel.ErrPanic):
		return nil, t.Errorf(0, "this is JSON, but no valid GeoJSON")
	case err != nil:
		return nil, t.Errorf(0, "this is JSON, but no GeoJSON FeatureCollection of points: %w", err)
	}
	return collection, nil
}

// readGeoJSON writes the points as CSV, with their properties. Line k+1 stands for feature k.
func readGeoJSON(ctx context.Context, source *Text) (*Text, error) {
	collection, err := parseGeoJSON(source)
	if err != nil {
		return nil, err
	}
	t := &Text{Name: source.Name, featureCount: max(1, len(collection.Features)), guessed: source.guessed, doubtful: source.doubtful}
	keys, err := propertyKeys(t, collection)
	if err != nil {
		return nil, err
	}
	header := positionHeader(t, collection)
	for _, key := range keys {
		// The geometry has the position, whatever the properties say of it.
		if c := newColumns([]string{key}, nil); slices.ContainsFunc(c.at[xColumn:lonColumn+1], func(at int) bool { return at != absent }) {
			key = "property " + key
		}
		header = append(header, key)
	}
	withIDs := slices.ContainsFunc(collection.Features, func(f *geojson.FeatureOf[map[string]json.RawMessage]) bool { return f.ID != nil })
	if withIDs {
		header = append(header, "feature id")
	}
	t.appendRow(header, 0)
	others, lacksNumber := 0, missingCoordinates(source.Data)
	for k, feature := range collection.Features {
		point, isPoint := pointOf(feature.Geometry)
		if feature.Geometry == nil || isPoint && (point.X() == 0 || point.Y() == 0) && lacksNumber(k) {
			return nil, t.Errorf(k+2, "it has no position, or only half of one")
		}
		if !isPoint {
			others, t.Data = others+1, append(t.Data, '\n')
			continue
		}
		cells := []string{numeric.Text(point.X()), numeric.Text(point.Y())}
		for _, key := range keys {
			cells = append(cells, jsonCell(feature.Properties[key]))
		}
		if withIDs {
			id, _ := json.Marshal(feature.ID) // it came from JSON
			cells = append(cells, jsonCell(id))
		}
		t.appendRow(cells, 0)
		if len(t.Data) > maxGeoJSONBytes || ctx.Err() != nil {
			return nil, errors.Join(ctx.Err(), t.Errorf(0, "the properties make a table beyond the limit of %d MiB", maxGeoJSONBytes>>20))
		}
	}
	if others == len(collection.Features) {
		return nil, t.Errorf(0, "the GeoJSON has no points; only points are read, as sites")
	} else if others > 0 {
		t.notices = append(t.notices, "ignored "+problem.Count(others, "feature")+" with other geometries than a point")
	}
	return t, nil
}

// missingCoordinates returns a test for a feature's point. The library reads a
// null or absent coordinate as 0, so this parses the text again when first asked.
func missingCoordinates(data []byte) func(feature int) bool {
	var raw struct {
		Features []struct {
			Geometry struct{ Coordinates json.RawMessage }
		}
	}
	parse := sync.OnceValue(func() error { return json.Unmarshal(data, &raw) })
	return func(feature int) bool {
		if parse() != nil || feature >= len(raw.Features) {
			return true
		}
		numbers := bytes.Split(raw.Features[feature].Geometry.Coordinates, []byte(","))
		return len(numbers) < 2 || bytes.Contains(numbers[0], []byte("null")) || bytes.Contains(numbers[1], []byte("null"))
	}
}

func pointOf(shape orb.Geometry) (orb.Point, bool) {
	if many, ok := shape.(orb.MultiPoint); ok && len(many) == 1 {
		return many[0], true
	}
	point, ok := shape.(orb.Point)
	return point, ok
}

// propertyKeys lists the properties that any point has.
func propertyKeys(t *Text, collection *featureCollection) ([]string, error) {
	keys := map[string]bool{}
	for k, feature := range collection.Features {
		if feature == nil {
			return nil, t.Errorf(k+2, "it is null")
		}
		if _, isPoint := pointOf(feature.Geometry); isPoint {
			for key := range feature.Properties {
				keys[key] = true
			}
		}
		if len(keys) > maxProperties {
			return nil, t.Errorf(k+2, "the features are beyond the limit of %d different properties", maxProperties)
		}
	}
	return slices.Sorted(maps.Keys(keys)), nil
}

// positionHeader names the coordinates. Older files may declare a projection.
func positionHeader(t *Text, collection *featureCollection) []string {
	system, _ := json.Marshal(collection.ExtraMembers["crs"]) // it came from JSON
	named := func(codes ...string) bool {
		return slices.ContainsFunc(codes, func(code string) bool { return strings.Contains(string(system), code) })
	}
	// These are the usual systems of degrees: WGS 84, ETRS89, NAD83, GDA94 and SIRGAS.
	if string(system) == "null" || named("CRS84", ":4326", ":4258", ":4269", ":4283", ":4674") {
		return []string{"longitude", "latitude"}
	}
	if named(":3857", ":900913") {
		t.notices = append(t.notices, "the positions are in Web Mercator, whose distances are too long away from the equator; export them in EPSG:4326")
	} else {
		t.notices = append(t.notices, "the file declares another coordinate system than degrees, so its positions were read as a plane; see --metric")
	}
	return []string{"x", "y"}
}

func jsonCell(raw json.RawMessage) string {
	var text string // stays empty for null
	if len(raw) == 0 || json.Unmarshal(raw, &text) == nil {
		return text
	}
	return string(raw)
}
