package measure

import (
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// System is a coordinate system. The zero value is a plane that declares nothing.
type System struct {
	Name    string // empty if none was declared
	Code    int    // EPSG's, or 0
	Degrees bool   // x is a longitude, and y a latitude
	Unit    Unit   // of a plane
	// Member is the member crs of the GeoJSON that declared it, or empty.
	Member string
}

const wgs84 = 4326

// WGS84 is the system of GeoJSON that declares none.
var WGS84 = System{Name: "EPSG:4326", Code: wgs84, Degrees: true}

// codes has a line for each unit: its name, and the ranges of EPSG's codes that have it. scripts/epsg.py writes it.
//
//go:embed epsg.txt
var codes string

// Coded returns the system with an EPSG code.
func Coded(code int) System {
	s := System{Name: "EPSG:" + strconv.Itoa(code), Code: code}
	if s.IsMercator() {
		s.Unit = Metre
	}
	for line := range strings.Lines(codes) {
		unit, ranges, _ := strings.Cut(line, " ")
		for span := range strings.FieldsSeq(ranges) {
			from, to, _ := strings.Cut(span, "-")
			first, _ := strconv.Atoi(from) // the file is our own
			last, _ := strconv.Atoi(to)
			if first <= code && code <= max(first, last) {
				s.Degrees, s.Unit = unit == "degree", UnitNamed(unit)
				return s
			}
		}
	}
	return s
}

// These are compiled when a system is met, which spares the usual run the time.
const (
	wellKnownStart = `^\s*(GEOG|GEOD|PROJ|COMP|BOUND)\w*\[\s*(?:\w+\[\s*)*"([^"]*)"`
	wellKnownCode  = `(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]\s*$`
	wellKnownUnit  = `(?:\bUNIT|LENGTHUNIT)\["[^"]*",\s*([\d.eE+-]+)`
	namedCode      = `(?i)CRS:*(84|83|27)|\b\d{4,6}\b`
)

// ParseSystem reads a name such as EPSG:25832 or GeoJSON's member crs, well-known text, or PROJ's parameters.
func ParseSystem(text string) System {
	if start := regexp.MustCompile(wellKnownStart).FindStringSubmatch(text); start != nil {
		return parseWellKnown(text, start[2])
	}
	s := System{Name: fmt.Sprintf("%.60s", strings.Join(strings.Fields(text), " "))}
	if strings.Contains(text, "+proj=") {
		_, rest, _ := strings.Cut(text, "+units=")
		unit, _, _ := strings.Cut(rest, " ")
		s.Degrees, s.Unit = strings.Contains(text, "+proj=longlat"), UnitNamed(unit)
		return s
	}
	found := regexp.MustCompile(namedCode).FindStringSubmatch(text)
	if found == nil {
		return s
	}
	if code, err := strconv.Atoi(found[0]); err == nil {
		return Coded(code)
	}
	codesByYear := map[string]int{"84": wgs84, "83": 4269, "27": 4267}
	return Coded(codesByYear[found[1]])
}

func parseWellKnown(text, name string) System {
	if found := regexp.MustCompile(wellKnownCode).FindStringSubmatch(text); found != nil {
		code, _ := strconv.Atoi(found[1]) // one that is too long is not known
		if s := Coded(code); s.Known() {
			return s
		}
	}
	s := System{Name: fmt.Sprintf("%.60s", name), Degrees: !strings.Contains(text, "PROJCS[") && !strings.Contains(text, "PROJCRS[")}
	if units := regexp.MustCompile(wellKnownUnit).FindAllStringSubmatch(text, -1); units != nil && !s.Degrees {
		metres, _ := strconv.ParseFloat(units[len(units)-1][1], 64) // zero is no unit
		s.Unit = unitOfSize(metres)
	}
	return s
}

// Known reports whether the system says what its numbers are.
func (s System) Known() bool { return s.Degrees || s.Unit.Known() }

// IsMercator reports whether it is Web Mercator or its like, whose metres are true only at the equator.
func (s System) IsMercator() bool {
	name := strings.ToLower(strings.NewReplacer("_", " ", "-", " ").Replace(s.Name))
	byName := strings.Contains(name, "web mercator") || strings.Contains(name, "pseudo mercator") || strings.Contains(name, "+proj=merc")
	return byName || slices.Contains([]int{3857, 3785, 3395, 900913, 102100, 102113}, s.Code)
}

// Conflicts reports whether positions in the two systems cannot be mixed.
func (s System) Conflicts(other System) bool {
	switch {
	case s.Degrees != other.Degrees:
		return true
	case s.Code != 0 && other.Code != 0:
		return s.Code != other.Code
	case s.Code == 0 && other.Code == 0 && s.Name != "" && other.Name != "":
		return s.Name != other.Name
	}
	return s.Unit.Known() && other.Unit.Known() && s.Unit != other.Unit
}

func (s System) String() string {
	switch {
	case s.Name != "":
		return s.Name
	case s.Degrees:
		return "latitudes and longitudes"
	}
	return s.Unit.After("x and y")
}

// GeoJSON returns the member crs that declares the system, or nil if it needs or has none.
func (s System) GeoJSON() []byte {
	switch {
	case s.Member != "":
		return []byte(s.Member)
	case s.Code == 0 || s.Code == wgs84:
		return nil
	}
	return fmt.Appendf(nil, `{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::%d"}}`, s.Code)
}
