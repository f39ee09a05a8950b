package crs

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/mdfmst/mdfmst/internal/measure"
)

// These are compiled when a system is met, which spares the usual run the time.
var (
	wellKnownStart = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[A-Za-z_]+\s*[\[(]\s*("|[A-Za-z_]+\s*[\[(])`) })
	namedCode      = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)CRS:*(84|83|27)|\b\d{4,6}\b`) })
)

// Parse reads a name such as EPSG:25832, well-known text, or PROJ's parameters. Text that names
// nothing known gives a system that is not Known. Only damaged well-known text is an error.
func Parse(text string) (System, error) {
	text = strings.Trim(text, "\uFEFF \t\r\n\x00")
	var s System
	switch {
	case wellKnownStart().MatchString(text):
		return parseWellKnown(text)
	case strings.Contains(text, "+proj="):
		s = parseParameters(text)
	default:
		if id := idIn(text); id.Code != 0 {
			return lookUp(id), nil
		}
	}
	s.Name = shortened(text)
	return s, nil
}

// ParseMember reads the member crs of GeoJSON.
func ParseMember(member []byte) (System, error) {
	var named struct{ Properties struct{ Name string } }
	_ = json.Unmarshal(member, &named) // any other form is searched for a code
	s, err := Parse(cmp.Or(named.Properties.Name, string(member)))
	s.Member = string(member)
	return s, err
}

func shortened(name string) string {
	return fmt.Sprintf("%.60s", strings.Join(strings.Fields(name), " "))
}

func idIn(text string) ID {
	found := namedCode().FindStringSubmatch(text)
	if found == nil {
		return ID{}
	}
	code, err := strconv.Atoi(found[0])
	if err != nil {
		code = map[string]int{"84": wgs84.Code, "83": 4269, "27": 4267}[found[1]]
	}
	if strings.Contains(strings.ToUpper(text), esri) {
		return ID{esri, code}
	}
	return ID{epsg, code}
}

// setUnit takes the size of the positions' unit, in degrees or in metres.
func (s *System) setUnit(angular bool, size float64) {
	s.Degrees = angular
	switch {
	case !angular:
		s.Unit = measure.UnitOfSize(size)
	case size > 0 && math.Abs(size-1) > 1e-3:
		s.angle = math.Round(size*1e9) / 1e9
	}
}

func (s *System) addNumber(x float64) {
	const mostNumbers = 40
	known := slices.ContainsFunc(s.numbers, func(y float64) bool { return near(x, y) })
	if x != 0 && x != 1 && !known && len(s.numbers) < mostNumbers {
		s.numbers = append(s.numbers, x)
	}
}

func parseParameters(text string) System {
	values := map[string]string{}
	s := System{Definition: text}
	for parameter := range strings.FieldsSeq(text) {
		key, value, _ := strings.Cut(strings.TrimPrefix(parameter, "+"), "=")
		values[key] = value
		number, err := strconv.ParseFloat(value, 64)
		if err == nil && slices.Contains([]string{"lat_0", "lat_1", "lat_2", "lat_ts", "lon_0", "k", "k_0", "x_0", "y_0"}, key) {
			s.addNumber(number)
		}
	}
	s.method = plain(values["proj"])
	if zone, err := strconv.ParseFloat(values["zone"], 64); err == nil && s.method == "utm" {
		s.addNumber(6*zone - 183) // its central meridian
	}
	size, _ := strconv.ParseFloat(values["to_meter"], 64) // zero is no unit
	if s.method == geographic || s.method == "latlong" {
		s.Degrees = true
	} else {
		s.Unit = cmp.Or(measure.UnitNamed(values["units"]), measure.UnitOfSize(size))
	}
	return s
}

var (
	projectedWords  = []string{"PROJCS", "PROJCRS", "PROJECTEDCRS", "DERIVEDPROJCRS"}
	geographicWords = []string{"GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS"}
	localWords      = []string{"LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"}
	unitWords       = []string{"UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"}
)

func parseWellKnown(text string) (System, error) {
	list, err := parseList(text)
	if err != nil {
		return System{}, fmt.Errorf("the definition of the coordinate system is damaged: %w", err)
	}
	// The horizontal part comes first in a compound system, and the source first in a bound one.
	flat := list.find(slices.Concat(projectedWords, geographicWords, localWords)...)
	name := cmp.Or(flat, list.children[0]).value(0)
	s := System{Name: cmp.Or(shortened(name), "unnamed"), Definition: text}
	if flat == nil {
		return s, nil
	}
	s.describe(flat)
	authority := flat.child("AUTHORITY", "ID")
	id := ID{strings.ToUpper(authority.value(0)), int(authority.number())}
	if id.Authority != epsg && id.Authority != esri {
		id = identify(&s, name)
		if id.Code > 0 && lookUp(id).angle != s.angle {
			return s, nil
		}
	}
	if id.Code <= 0 {
		return s, nil
	}
	if coded := lookUp(id); coded.Known() {
		s = coded
	}
	s.ID, s.Definition = cmp.Or(s.ID, id), text
	return s, nil
}

func (s *System) describe(flat *node) {
	size := cmp.Or(flat.child(unitWords...), flat.child("AXIS").child(unitWords...)).number()
	cartesian := strings.EqualFold(flat.child("CS").value(0), "Cartesian")
	if flat.is(geographicWords...) && !cartesian {
		s.setUnit(true, size*180/math.Pi)
	} else {
		s.setUnit(false, size)
	}
	s.addNumber(flat.find("SPHEROID", "ELLIPSOID").number())
	conversion := cmp.Or(flat.child("CONVERSION"), flat)
	s.method = plain(conversion.child("PROJECTION", "METHOD").value(0))
	degrees := cmp.Or(flat.child("GEOGCS").child("UNIT").number()*180/math.Pi, 1)
	for _, parameter := range conversion.children {
		if parameter.is("PARAMETER") {
			s.addNumber(parameter.number() * sizeOf(parameter, size, degrees))
		}
	}
}

// sizeOf returns the metres or degrees in a unit of a parameter. Version 1 gives it none, and means those of the system.
func sizeOf(parameter *node, metres, degrees float64) float64 {
	name := plain(parameter.value(0))
	switch unit := parameter.child(unitWords...); {
	case unit.is("ANGLEUNIT"):
		return unit.number() * 180 / math.Pi
	case unit != nil:
		return unit.number()
	case strings.Contains(name, "easting") || strings.Contains(name, "northing"):
		return metres
	case strings.Contains(name, "scale"):
		return 1
	}
	return degrees
}
