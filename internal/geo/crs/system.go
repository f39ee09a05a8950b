// Package crs knows coordinate systems. It alone decides what is degrees, what unit a plane has, whether
// two systems are the same, and whether one distorts lengths. It converts no positions between them.
package crs

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/measure"
)

// System is the horizontal part of a coordinate system. The zero value is a plane that declares nothing.
type System struct {
	Name string // empty if none was declared
	ID
	Degrees bool         // x is a longitude, and y a latitude
	Unit    measure.Unit // of a plane
	// Definition is the well-known text that declared it, and Member the member crs of GeoJSON. Either may be empty.
	Definition, Member string

	angle  float64 // the degrees in a unit of the file's positions, unless that is 1
	method string  // of its projection, in lower case and without punctuation
	// numbers are the ellipsoid's axis and the projection's parameters but for 0 and 1, in metres and degrees.
	// Dialects name and order them in many ways.
	numbers []float64
}

// ID is a system's number with the authority that gave it, which is EPSG or ESRI. The zero value is none.
type ID struct {
	Authority string
	Code      int
}

func (id ID) text() string { return id.Authority + ":" + strconv.Itoa(id.Code) }

var wgs84 = ID{epsg, 4326}

// WGS84 returns the system of GeoJSON that declares none.
func WGS84() System { return System{Name: wgs84.text(), ID: wgs84, Degrees: true} }

// IsWGS84 reports whether it is that one.
func (s *System) IsWGS84() bool { return s.ID == wgs84 }

// Known reports whether the system says what its numbers are.
func (s *System) Known() bool { return s.Degrees || s.Unit.Known() }

// Declared reports whether a file has named it.
func (s *System) Declared() bool { return s.Name != "" }

// worldMethods start the names of projections for maps of the world, as PROJ and well-known text have them.
var worldMethods = strings.Fields(`eqc equidistantcyl equirect platecarree cea cylindricalequal lambertcylindrical behrmann mill moll robin
	sinu eck wintri winkel eqearth equalearth natearth naturalearth gall vandg vandergrinten igh goode`)

// Distortion says how the system's lengths are badly wrong in most places, or is empty.
func (s *System) Distortion() string {
	is := func(start string) bool { return strings.HasPrefix(s.method, start) }
	isWeb := strings.Contains(plain(s.Name), "webmercator") || strings.Contains(plain(s.Name), "pseudomercator") ||
		slices.Contains([]int{3857, 3785, 102100, 102113}, s.Code)
	switch {
	case is("webmerc") || is("popularvisual") || isWeb:
		return "Web Mercator (" + s.Name + "), whose distances are too long away from the equator"
	case is("merc"):
		return "a Mercator projection (" + s.Name + "), whose distances are distorted away from its standard parallel"
	case slices.ContainsFunc(worldMethods, is):
		return "a projection for maps of the world (" + s.Name + "), whose distances are distorted"
	}
	return ""
}

// Match is how two systems compare.
type Match uint8

// Positions in systems that are Alike agree as far as the definitions tell, but their datums may differ.
const (
	Same Match = iota
	Alike
	Different
)

// Compare says whether positions in two systems can be mixed.
func (s *System) Compare(other *System) Match {
	declared := s.Declared() && other.Declared() && s.Name != localName && other.Name != localName
	switch {
	case s.Degrees != other.Degrees, unitsDiffer(s.Unit, other.Unit, declared):
		return Different
	case !declared:
		return Same
	case s.Code != 0 && s.Authority == other.Authority && s.Code != other.Code:
		return Different
	case s.Code != 0 && s.ID == other.ID:
		return Same
	case !within(s.numbers, other.numbers) && !within(other.numbers, s.numbers):
		return Different
	case s.Name == other.Name && len(s.numbers) == len(other.numbers):
		return Same
	case s.Code == 0 && other.Code == 0 && (s.numbers == nil || other.numbers == nil):
		return Different
	}
	return Alike
}

// unitsDiffer lets a header that only says "feet" stand for either kind.
func unitsDiffer(a, b measure.Unit, exactly bool) bool {
	return a.Known() && b.Known() && a != b && (exactly || math.Abs(a.Metres/b.Metres-1) > 1e-5)
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-7*math.Abs(b) }

func within(some, all []float64) bool {
	return !slices.ContainsFunc(some, func(x float64) bool {
		return !slices.ContainsFunc(all, func(y float64) bool { return near(x, y) })
	})
}

// Fuller returns whichever of two systems that do not differ says more.
func (s *System) Fuller(other *System) System {
	fuller := *s
	if s.Code == 0 && (other.Declared() || !s.Known() && !s.Declared()) {
		fuller = *other
	}
	if fuller.ID == other.ID {
		fuller.Definition = cmp.Or(fuller.Definition, other.Definition)
	}
	return fuller
}

func (s System) String() string {
	switch {
	case s.Declared():
		return s.Name
	case s.Degrees:
		return "latitudes and longitudes"
	}
	return s.Unit.After("x and y")
}

// Text returns one line from which Parse gives the system again, or "" if it is not declared.
func (s *System) Text() string {
	if s.Code != 0 {
		return s.text()
	}
	return strings.Join(strings.Fields(s.Definition), " ")
}

// GeoJSON returns the member crs that declares the system, or nil if it needs or has none.
func (s *System) GeoJSON() []byte {
	name := s.Text()
	switch {
	case s.Member != "":
		return []byte(s.Member)
	case name == "" || s.IsWGS84():
		return nil
	case s.Code != 0:
		name = fmt.Sprintf("urn:ogc:def:crs:%s::%d", s.Authority, s.Code)
	}
	quoted, _ := json.Marshal(name) // any string can be encoded
	return fmt.Appendf(nil, `{"type":"name","properties":{"name":%s}}`, quoted)
}

// WellKnownText returns the definition if it is that, and not PROJ's parameters.
func (s *System) WellKnownText() string {
	if strings.HasPrefix(s.Definition, "+") {
		return ""
	}
	return s.Definition
}

// Local returns a plane that lies nowhere on the earth. It declares nothing if its unit is not known.
func Local(unit measure.Unit) System {
	if !unit.Known() {
		return System{}
	}
	name := map[measure.Unit]string{measure.Metre: "metre", measure.Foot: "foot", measure.SurveyFoot: "US survey foot"}[unit]
	return System{Name: localName, Unit: unit, Definition: fmt.Sprintf(`LOCAL_CS["%s",UNIT["%s",%v]]`, localName, cmp.Or(name, unit.Name), unit.Metres)}
}

const localName = "Local plane"
