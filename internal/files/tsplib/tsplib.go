package tsplib

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// weightType is a value of EDGE_WEIGHT_TYPE that computes costs from points.
type weightType struct {
	name   string
	metric geometry.Metric
	axes   int
}

var weightTypes = []weightType{
	{"EUC_2D", geometry.Rounded, 2}, {"EUC_3D", geometry.Rounded, 3},
	{"EXACT_2D", geometry.Exact, 2}, {"EXACT_3D", geometry.Exact, 3},
	{"FLOOR_2D", geometry.Floor, 2}, {"FLOOR_3D", geometry.Floor, 3},
	{"CEIL_2D", geometry.Ceiling, 2}, {"CEIL_3D", geometry.Ceiling, 3},
	{"MAN_2D", geometry.Manhattan, 2}, {"MAN_3D", geometry.Manhattan, 3},
	{"MAX_2D", geometry.Maximum, 2}, {"MAX_3D", geometry.Maximum, 3},
	{"ATT", geometry.ATT, 2}, {"GEO", geometry.Geo, 2}, {"GREAT_CIRCLE", geometry.GreatCircle, 2},
}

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

func (r *tsplibReader) weightType(word string) {
	if r.explicit || r.weights.name != "" {
		r.fail("EDGE_WEIGHT_TYPE is repeated")
	}
	known := []string{"EXPLICIT"}
	for _, t := range weightTypes {
		known = append(known, t.name)
		if t.name == word {
			r.weights = t
		}
	}
	r.explicit = word == "EXPLICIT"
	if !r.explicit && r.weights.name == "" {
		r.fail("EDGE_WEIGHT_TYPE %s is not supported; use one of %s", textfile.Quote([]byte(word)), strings.Join(known, ", "))
	}
}

func (r *tsplibReader) section(key string) {
	switch {
	case r.ids == nil:
		r.fail("DIMENSION must come before %s", key)
	case !r.explicit && r.weights.name == "":
		r.fail("EDGE_WEIGHT_TYPE must come before %s", key)
	case r.sections[key]:
		r.fail("%s is repeated", key)
	}
	r.sections[key], r.open, r.last = true, false, key
	if r.err != nil {
		return
	}
	switch {
	case key == "NODE_COORD_SECTION" && !r.explicit:
		r.readPoints(&r.points, key, r.weights)
	case key == "NODE_COORD_SECTION" && r.display.count == 0, key == "DISPLAY_DATA_SECTION" && r.display.count == 0:
		r.readPoints(&r.display, key, weightType{})
	case key == "EDGE_WEIGHT_SECTION":
		r.readWeights()
	case key == "MIN_DEGREE_SECTION":
		r.readDegrees(&r.degrees, "vertex min-degree", func(token []byte) int { return r.count(token, "minimum degree", problem.MaxDegree) })
	case key == "MAX_DEGREE_SECTION":
		r.readDegrees(&r.maxima, "vertex max-degree", r.maximum)
	case key == "OPTIONAL_SECTION":
		r.readRole(problem.Optional)
	case key == "CANDIDATE_SECTION":
		r.readRole(problem.Candidate)
	case key == "SOURCE_SECTION":
		r.readRole(problem.Source)
	case key == "TWIN_SECTION":
		r.eachRecord(2, "twin site", func(fields [][]byte) { r.twins.set(r.ids, r.ids.id(fields[0]), int(r.ids.id(fields[1]))) })
	case key == "HUB_COST_SECTION":
		r.eachRecord(2, "vertex cost", func(fields [][]byte) {
			r.hubCosts.set(r.ids, r.ids.id(fields[0]), r.term(fields[1], "a hub cost", false))
		})
	case key == "UNSERVED_COST_SECTION":
		r.eachRecord(2, "vertex cost", func(fields [][]byte) {
			r.unserved.set(r.ids, r.ids.id(fields[0]), r.term(fields[1], "the cost of leaving a site out", false))
		})
	case key == "BEND_SECTION":
		r.readBends()
	case key == "REQUIRED_EDGE_SECTION":
		r.spec.Required = r.readFixed(true)
	case key == "FORBIDDEN_EDGE_SECTION":
		r.spec.Forbidden = r.readFixed(false)
	case key == "NODE_NAME_SECTION":
		r.readNames()
	case key == "EDGE_DATA_SECTION":
		r.fail("EDGE_DATA_SECTION is not supported; list a sparse graph under EDGE_WEIGHT_FORMAT: EDGE_LIST")
	default:
		r.spec.Notef("ignored the %s", key)
		for r.more() {
			r.restOfLine()
		}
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

// eachRecord visits the lines of a section, each of so many fields.
func (r *tsplibReader) eachRecord(count int, shape string, visit func(fields [][]byte)) {
	for r.moreInList() {
		if fields := r.record(count, shape); fields != nil {
			visit(fields)
		}
	}
}

func (r *tsplibReader) readDegrees(degrees *perVertex[int], shape string, parse func([]byte) int) {
	r.eachRecord(2, shape, func(fields [][]byte) {
		id := r.ids.id(fields[0])
		degrees.set(r.ids, id, parse(fields[1]))
		if r.degrees.count > 0 && r.maxima.count > 0 {
			if err := problem.CheckLimits(r.degrees.values[id], r.maxima.values[id]); err != nil {
				r.fail("vertex %d: %w", id, err)
			}
		}
	})
}

// readFixed reads lines `u v`, which may go on with a cost if withCosts.
func (r *tsplibReader) readFixed(withCosts bool) (links []problem.FixedLink) {
	forms := "`u v`"
	if withCosts {
		forms += " or `u v cost`"
	}
	for r.moreInList() {
		fields := r.line()
		if len(fields) != 2 && (!withCosts || len(fields) != 3) {
			r.fail("expected %s, but found %s", forms, problem.Count(len(fields), "field"))
			return nil
		}
		link := problem.FixedLink{U: r.ids.id(fields[0]), V: r.ids.id(fields[1]), HasCost: len(fields) == 3, Where: r.Where(r.lineHere())}
		if link.HasCost {
			link.Cost = r.number(fields[2], "cost")
		}
		links = append(links, link)
	}
	return links
}

// moreInList reports whether a section goes on. A line -1 may end it.
func (r *tsplibReader) moreInList() bool {
	r.open = true
	if !r.more() {
		return false
	}
	at := r.at
	if string(r.field()) == "-1" && len(r.line()) == 0 {
		r.open = false
		return false
	}
	r.at = at
	return true
}

// readPoints takes two axes or three when the weight type is zero.
func (r *tsplibReader) readPoints(points *perVertex[geometry.Point], key string, weights weightType) {
	for r.moreInList() {
		at, axes := r.at, weights.axes
		if axes == 0 {
			axes, r.at = max(2, min(3, len(r.line())-1)), at
		}
		fields := r.record(1+axes, "id x y z"[:2+2*axes])
		if fields == nil {
			return
		}
		point := geometry.Point{X: r.number(fields[1], "coordinate"), Y: r.number(fields[2], "coordinate")}
		if axes == 3 {
			point.Z = r.number(fields[3], "coordinate")
		}
		r.check(problem.CheckPoint(weights.metric, point))
		points.set(r.ids, r.ids.id(fields[0]), point)
	}
	r.requireAll(points.count, key)
}

func (r *tsplibReader) requireAll(count int, key string) {
	r.open = false
	if count != r.ids.n {
		r.fail("%s ends after %d vertices, but DIMENSION is %d; is the file cut off?", key, count, r.ids.n)
	}
}

func (r *tsplibReader) readWeights() {
	l, known := layouts[r.layout]
	switch {
	case !r.explicit:
		r.fail("EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE: EXPLICIT")
	case known:
		r.spec.Pair = r.readMatrix(r.spec, l, r.ids.n, false)
	case r.layout == "EDGE_LIST":
		for r.moreInList() {
			r.spec.Edges = append(r.spec.Edges, r.ids.edge())
		}
	default:
		r.fail("EDGE_WEIGHT_FORMAT %s is missing or unknown; examples are FULL_MATRIX, UPPER_ROW and EDGE_LIST", textfile.Quote([]byte(r.layout)))
	}
}

func (r *tsplibReader) readNames() {
	seen := map[string]bool{}
	for r.moreInList() {
		id := r.ids.id(r.field())
		quoted := bytes.TrimSpace(r.restOfLine())
		name, err := strconv.Unquote(string(quoted))
		if err != nil || name == "" {
			r.fail("expected a name in double quotes, but found %s", textfile.Quote(quoted))
		} else if seen[name] {
			r.fail("the name %q is repeated", name)
		}
		seen[name] = true
		r.names.set(r.ids, id, name)
	}
	r.requireAll(r.names.count, "NODE_NAME_SECTION")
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

// NoteOddGeo points at GEO coordinates that are not written as degrees and minutes.
func NoteOddGeo(spec *problem.Spec) {
	// TSPLIB's own files have a stray 60 or so, where decimal degrees have it in two of five.
	const oddShare = 0.1
	odd, first := 0, 0
	for v, p := range slices.Backward(spec.Points) {
		if minutes := max(math.Abs(p.X-math.Trunc(p.X)), math.Abs(p.Y-math.Trunc(p.Y))); minutes > 0.5999 {
			odd++
			first = v
		}
	}
	if odd > 0 && float64(odd) >= oddShare*float64(len(spec.Points)) {
		spec.Notef("GEO reads 60.75 as 60 degrees and 75 minutes, and %d of the positions have minutes of 60 or more, first that of %s; "+
			"for decimal degrees use EDGE_WEIGHT_TYPE: GREAT_CIRCLE or {--metric great-circle}", odd, spec.Labels.ID(first))
	}
}

func (r *tsplibReader) readRole(role problem.Role) {
	r.eachRecord(1, "vertex", func(fields [][]byte) { r.roles.set(r.ids, r.ids.id(fields[0]), role) })
}
