package layer

import (
	"encoding/hex"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geometry"
)

var sortsByName = map[string]sort{
	"POINT": point, "LINESTRING": lineString, "LINEARRING": lineString, "POLYGON": polygon, "MULTIPOINT": multiPoint, "MULTILINESTRING": multiLineString,
	"MULTIPOLYGON": multiPolygon, "GEOMETRYCOLLECTION": collection, "CIRCULARSTRING": circularString, "COMPOUNDCURVE": compoundCurve,
	"CURVEPOLYGON": curvePolygon, "MULTICURVE": multiCurve, "MULTISURFACE": multiSurface, "POLYHEDRALSURFACE": polyhedralSurface, "TIN": tin, "TRIANGLE": triangle,
}

// unnamed gives the sort of the parts that have no keyword, where that is not a line.
var unnamed = map[sort]sort{multiPoint: point, multiPolygon: polygon, multiSurface: polygon, polyhedralSurface: polygon, tin: polygon}

var errText = errors.New("it is no well-known text")

// textReader keeps its first fault.
type textReader struct {
	text string
	err  error
}

// ParseText reads well-known text, or well-known binary in hexadecimal digits as PostGIS copies it to CSV. The code of its system is 0 if it has none.
func ParseText(text string) (s Shape, code int, err error) {
	if isHexadecimal(text) {
		data, err := hex.DecodeString(text)
		if err != nil {
			return Shape{}, 0, errText
		}
		return ParseBinary(data)
	}
	r := &textReader{text: text}
	code = r.system()
	whole := r.part(0, false, 0)
	if r.err == nil && strings.TrimSpace(r.text) != "" {
		r.err = errText
	}
	if r.err != nil {
		return Shape{}, 0, r.err
	}
	s.add(&whole)
	return s, code, nil
}

// StartsShape reports whether text is meant for ParseText, though it may be damaged further on.
func StartsShape(text string) bool {
	if isHexadecimal(text) {
		_, _, err := ParseText(text)
		return err == nil
	}
	r := &textReader{text: text}
	r.system()
	s, _ := r.keyword()
	return s != 0 && (r.takes("(") || strings.EqualFold(r.word(), "EMPTY"))
}

func isHexadecimal(text string) bool {
	const shortest = 18 // an empty line
	return len(text) >= shortest && text[0] == '0' && text[1] <= '1' && strings.Trim(text, "0123456789abcdefABCDEF") == ""
}

func (r *textReader) skipSpaces() {
	for r.text != "" && r.text[0] <= ' ' {
		r.text = r.text[1:]
	}
}

func (r *textReader) takes(sign string) (took bool) {
	r.skipSpaces()
	r.text, took = strings.CutPrefix(r.text, sign)
	return took
}

// word takes all up to the next space or punctuation.
func (r *textReader) word() string {
	r.skipSpaces()
	end := 0
	for end < len(r.text) && r.text[end] > ' ' && r.text[end] != ',' && r.text[end] != '(' && r.text[end] != ')' {
		end++
	}
	word := r.text[:end]
	r.text = r.text[end:]
	return word
}

func (r *textReader) system() (code int) {
	if number, rest, found := strings.Cut(r.text, ";"); found && len(number) > 5 && strings.EqualFold(number[:5], "SRID=") {
		code, r.err = strconv.Atoi(number[5:])
		r.text = rest
	}
	return code
}

// keyword takes one with its Z or M, if one comes next. It reports whether a third number is a measure.
func (r *textReader) keyword() (s sort, measured bool) {
	ahead := *r
	word := strings.ToUpper(ahead.word())
	name := strings.TrimRight(word, "ZM")
	if sortsByName[name] == 0 {
		return 0, false
	}
	*r = ahead
	axes := word[len(name):]
	if next := strings.ToUpper(ahead.word()); next == "Z" || next == "M" || next == "ZM" {
		*r, axes = ahead, next
	}
	return sortsByName[name], axes == "M"
}

// part reads one that has a keyword, or else is of the usual sort.
func (r *textReader) part(usual sort, measured bool, depth int) part {
	p := part{sort: usual}
	if s, own := r.keyword(); s != 0 {
		p.sort, measured = s, measured || own
	}
	switch ahead := *r; {
	case depth > MaxDepth:
		r.err = errDepth
	case p.sort == 0:
		r.err = errText
	case strings.EqualFold(ahead.word(), "EMPTY"):
		*r = ahead
	case r.takes("("):
		r.contents(&p, measured, depth)
	case usual == point:
		p.positions = Path{r.position(measured)}
	default:
		r.err = errText
	}
	return p
}

func (r *textReader) contents(p *part, measured bool, depth int) {
	for more := true; more && r.err == nil; more = p.sort != point && r.takes(",") {
		if p.sort.hasPositions() {
			p.positions = append(p.positions, r.position(measured))
		} else if inner, found := unnamed[p.sort]; found {
			p.parts = append(p.parts, r.part(inner, measured, depth+1))
		} else {
			p.parts = append(p.parts, r.part(lineString, measured, depth+1))
		}
	}
	if r.err == nil && !r.takes(")") {
		r.err = errText
	}
}

func (r *textReader) position(measured bool) geometry.Point {
	var numbers [4]float64
	count := 0
	for word := r.word(); word != "" && r.err == nil; word = r.word() {
		number, err := strconv.ParseFloat(word, 64)
		if err != nil || count == len(numbers) {
			r.err = errText
			break
		}
		numbers[count] = number
		count++
	}
	if count < 2 && r.err == nil {
		r.err = errText
	}
	if measured || math.IsNaN(numbers[2]) {
		numbers[2] = 0
	}
	return geometry.Point{X: numbers[0], Y: numbers[1], Z: numbers[2]}
}
