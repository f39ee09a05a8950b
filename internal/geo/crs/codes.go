package crs

import (
	_ "embed"
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"
)

const epsg, esri = "EPSG", "ESRI"

// codes has a line for each projection: its method, its unit in metres or degrees, its numbers, and then the systems
// that have it. Each is its code, after an E if that is Esri's, and the digests of its names. A system with heights
// has = and the code of its horizontal part instead. scripts/codes.py writes it.
//
//go:embed codes.txt
var codes string

const geographic = "longlat"

// Coded returns the system with an EPSG code. Databases keep Esri's codes among those.
func Coded(code int) System { return lookUp(ID{epsg, code}) }

func lookUp(id ID) System {
	const google, webMercator = 900913, 3857
	if id.Code == google {
		id.Code = webMercator
	}
	keys := map[string]string{epsg: fmt.Sprintf(" %d:", id.Code), esri: fmt.Sprintf(" E%d:", id.Code)}
	for _, authority := range [3]string{id.Authority, epsg, esri} {
		before, after, found := strings.Cut(codes, keys[authority])
		if !found {
			continue
		}
		if flat, hasHeights := strings.CutPrefix(after, "="); hasHeights {
			code, _ := strconv.Atoi(flat[:strings.IndexAny(flat, " \n")]) // the file is our own
			return Coded(code)
		}
		s := described(strings.Fields(before[strings.LastIndexByte(before, '\n')+1:]))
		s.ID = ID{authority, id.Code}
		s.Name = s.text()
		return s
	}
	return System{Name: id.text(), ID: id}
}

// described reads the first three fields of a line.
func described(fields []string) System {
	s := System{method: fields[0]}
	size, _ := strconv.ParseFloat(fields[1], 64) // the file is our own
	s.setUnit(s.method == geographic, size)
	for text := range strings.SplitSeq(fields[2], ",") {
		number, _ := strconv.ParseFloat(text, 64)
		s.numbers = append(s.numbers, number)
	}
	return s
}

// identify returns the code of a system that has the name and the numbers of one, as a .prj file does.
func identify(s *System, name string) ID {
	digest := fmt.Sprintf(":%04x", crc32.ChecksumIEEE([]byte(plain(name)))%65536)
	var found ID
	for line := range strings.Lines(codes) {
		if !strings.Contains(line, digest) {
			continue
		}
		fields := strings.Fields(line)
		known := described(fields)
		sameNumbers := len(s.numbers) > 0 && (within(known.numbers, s.numbers) || len(s.numbers) > 1 && within(s.numbers, known.numbers))
		if known.Degrees != s.Degrees || known.Unit != s.Unit || !sameNumbers {
			continue
		}
		entry := fields[slices.IndexFunc(fields, func(entry string) bool { return strings.Contains(entry, digest) })]
		number, isEsri := strings.CutPrefix(entry[:strings.IndexByte(entry, ':')], "E")
		code, _ := strconv.Atoi(number)
		if !isEsri {
			return ID{epsg, code}
		}
		found = ID{esri, code}
	}
	return found
}

// plain keeps the letters and digits of a name, in lower case.
func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}
