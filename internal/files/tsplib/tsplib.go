package tsplib

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/problem"
)

var keywordLine = regexp.MustCompile(`(?i)^(EOF\b|\w+_SECTION\b|\w+[ \t]*:)`)

func (s *scanner) atKeyword() bool { return keywordLine.Match(s.Data[s.at:min(len(s.Data), s.at+80)]) }

// tsplibReader reads TSPLIB and its extension with minimum degrees.
type tsplibReader struct {
	*scanner
	spec *problem.Spec
	ids  *numbering

	weights             weightType // zero for explicit costs
	explicit            bool
	layout              string
	promised            map[string]int // by the optional keys CENTRALS and EDGES
	sections            map[string]bool
	open                bool // the last section had no count and no end mark
	points, display     perVertex[geometry.Point]
	degrees, maxima     perVertex[int]
	last                string // the section
	names               perVertex[string]
	roles               perVertex[problem.Role]
	hubCosts, unserved  perVertex[float64]
	bends               []bent
	twins               perVertex[int] // the ids of their sites
	junctions, supplies int
}

func readTSPLIB(s *scanner) *problem.Spec {
	r := &tsplibReader{scanner: s, spec: &problem.Spec{Labels: problem.Labels{Base: 1}}, promised: map[string]int{}, sections: map[string]bool{}}
	for s.peekLine() {
		numeric := s.numeric()
		line := strings.Trim(string(s.restOfLine()), " \t;,")
		end := strings.IndexAny(line+":", ": \t;,=")
		key, value := strings.ToUpper(line[:end]), strings.TrimLeft(line[end:], ": \t;,=")
		if key == "EOF" {
			r.open = false
			if s.more() || s.peekLine() && s.atKeyword() && !bytes.EqualFold(s.field(), []byte("EOF")) {
				s.fail("there is more data after EOF")
			}
			break
		}
		switch {
		case strings.HasSuffix(key, "_SECTION"):
			s.at = s.start + len(key)
			r.skipColon()
			r.section(key)
		case len(r.sections) > 0 && (numeric || !keywordLine.MatchString(line)):
			s.fail("expected a keyword or a number, but found %s", textfile.Quote([]byte(line)))
		default:
			r.keyword(key, value)
		}
	}
	if s.err != nil {
		return nil
	}
	return r.finish()
}

func (r *tsplibReader) skipColon() {
	if r.peekLine() && r.Data[r.at] == ':' {
		r.at++
	}
}

func (r *tsplibReader) keyword(key, value string) {
	word := ""
	if words := strings.FieldsFunc(strings.ToUpper(value), func(r rune) bool { return strings.ContainsRune(" \t(;", r) }); len(words) > 0 {
		word = words[0]
	}
	switch key {
	case "NAME":
		r.spec.Name = value
	case "TYPE":
		switch word {
		case "ATSP", "SOP":
			r.fail("TYPE %s has asymmetric costs, which are not supported", word)
		case "HCP", "TOUR":
			r.fail("TYPE %s holds no costs", word)
		}
	case "DIMENSION":
		if r.ids != nil {
			r.fail("DIMENSION is repeated")
		}
		r.ids = &numbering{s: r.scanner, n: r.vertexCount([]byte(word))}
	case "CENTRALS", "EDGES":
		r.promised[key] = r.count([]byte(word), key, problem.MaxEdges)
	case "BACKBONE_FACTOR":
		r.spec.Factor = r.term([]byte(word), key, true)
	case "MAX_SITE_LINK":
		r.spec.MaxSiteLink = r.term([]byte(word), key, true)
	case "MAX_BACKBONE_LINK":
		r.spec.MaxBackboneLink = r.term([]byte(word), key, true)
	case "JUNCTIONS":
		r.junctions = r.count([]byte(word), key, problem.MaxVertices)
	case "SUPPLY_LINKS":
		r.supplies = r.count([]byte(word), key, problem.MaxVertices)
	case "LINK_PRICE":
		r.spec.LinkPrice = r.term([]byte(word), key, true)
	case "COORDINATE_SYSTEM":
		system, err := crs.Parse(value)
		r.check(err)
		r.spec.Reading.System, r.spec.Reading.Mapped = system, true
	case "BACKBONE_COSTS":
		if r.spec.PricedBackbone = word == "PRICES"; !r.spec.PricedBackbone {
			r.fail("BACKBONE_COSTS can only be PRICES")
		}
	case "LENGTH_UNIT":
		r.spec.Reading.Unit = measure.UnitNamed(value)
		if !r.spec.Reading.Unit.Known() {
			r.fail("LENGTH_UNIT %s is not known; examples are m, km and feet", textfile.Quote([]byte(value)))
		}
	case "EDGE_WEIGHT_FORMAT":
		r.layout = word
	case "EDGE_WEIGHT_TYPE":
		r.weightType(word)
	}
}

func (r *tsplibReader) term(token []byte, name string, positive bool) float64 {
	if bytes.IndexByte(token, ',') >= 0 {
		r.Observe(string(token))
	}
	value := r.number(token, name)
	r.check(problem.CheckTerm(name, value, positive))
	return value
}

func (r *tsplibReader) finish() *problem.Spec {
	costs := "NODE_COORD_SECTION"
	if r.explicit {
		costs = "EDGE_WEIGHT_SECTION"
	}
	if !r.sections[costs] {
		r.fail("the file has no %s; is it cut off?", costs)
		return nil
	}
	spec := r.spec
	spec.Vertices = make([]problem.Vertex, r.ids.n)
	centrals := r.degrees.count
	for v := range spec.Vertices {
		spec.Vertices[v] = problem.Vertex{Role: r.roles.of(r.ids, v), Min: r.degrees.of(r.ids, v), Max: r.maxima.of(r.ids, v), HubCost: r.hubCosts.of(r.ids, v)}
		spec.Vertices[v].MayBeUnserved, spec.Vertices[v].UnservedCost = r.unserved.has(r.ids, v), r.unserved.of(r.ids, v)
		if r.roles.has(r.ids, v) && spec.Vertices[v].Min == 0 || r.maxima.has(r.ids, v) && !r.degrees.has(r.ids, v) {
			spec.Vertices[v].Min = problem.UnsetDegree
			centrals++
		}
	}
	for key, found := range map[string][]int{"CENTRALS": {r.degrees.count, centrals}, "EDGES": {len(spec.Edges)}} {
		if promised, ok := r.promised[key]; ok && !slices.Contains(found, promised) {
			r.fail("%s promises %d, but the file lists %d; is it cut off?", key, promised, found[0])
		}
	}
	if r.open && (len(r.promised) == 0 || r.last != "MIN_DEGREE_SECTION" && r.last != "EDGE_WEIGHT_SECTION") {
		spec.Notef("the file ends without EOF, so its last section may be cut short")
	}
	r.ids.finish(spec)
	r.takeSupplies()
	r.takeInvented()
	spec.Metric, spec.Points, spec.Display = r.weights.metric, r.points.byVertex(r.ids), r.display.byVertex(r.ids)
	if spec.Points == nil && spec.Reading.System.Degrees {
		spec.Metric, spec.Display = geometry.GreatCircle, toMetric(&spec.Reading.System, spec.Display)
	}
	r.takeBends()
	if names := r.names.byVertex(r.ids); names != nil {
		spec.Labels = problem.NamedLabels(names)
	}
	return spec
}
