package tsplib

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// steinerMagic starts a SteinLib file. Those of the PACE challenge lack that line.
const steinerMagic = "33d32945"

// steinerVariants names the other problems that the format can hold, by a keyword or a section that only they have.
var steinerVariants = map[string]string{
	"arcs": "directed", "a": "directed", "aa": "directed",
	"maximumdegrees": "degree-constrained", "md": "degree-constrained",
	"nodeweights": "node-weighted", "nw": "node-weighted",
	"hoplimit": "hop-constrained", "hopfactor": "hop-constrained",
	"obstacles": "obstacle-avoiding",
	"groups":    "group", "tg": "group",
	"budget":   "budget-constrained",
	"presolve": "presolved",
}

// Sections that say nothing about which trees are solutions, or what they cost.
var steinerAsides = []string{"comment", "comments", "coordinates", "tree decomposition"}

// steinerReader reads the Steiner tree problem in graphs, in the STP format.
type steinerReader struct {
	*scanner
	spec             *problem.Spec
	ids              *numbering // nil until the number of vertices is known
	edges, terminals int        // as the file announces them, or -1
	listed           perVertex[int]
	prizes           perVertex[float64]
	places           perVertex[geometry.Point]
	root             int32 // its id, or -1
}

func readSteiner(s *scanner) *problem.Spec {
	r := &steinerReader{scanner: s, spec: &problem.Spec{}, edges: -1, terminals: -1, root: -1}
	blankComments(s.Data)
	for s.peekLine() {
		words := r.words()
		switch {
		case len(words) == 0, words[0] == steinerMagic:
		case words[0] == "eof":
			if s.peekLine() {
				s.fail("the file goes on after EOF")
			}
		case words[0] == "section":
			r.section(strings.Join(words[1:], " "))
		case r.ids == nil:
			r.spec.Notef("ignored the text in line %d", s.lineHere())
		default:
			s.fail("expected SECTION or EOF, but found %.30q", words[0])
		}
	}
	return r.finishSpec()
}

// blankComments overwrites each from its # on, since one may follow a number without a space.
func blankComments(data []byte) {
	for line := range bytes.Lines(data) {
		if at := bytes.IndexByte(line, '#'); at >= 0 && !bytes.Contains(line[:at], []byte(`"`)) {
			copy(line[at:], bytes.Repeat([]byte{' '}, len(bytes.TrimSuffix(line[at:], []byte{'\n'}))))
		}
	}
}

// place takes a position for pictures. One that is faulty only costs the picture its positions.
func (r *steinerReader) place(fields [][]byte) {
	var numbers [3]float64
	for k := 0; k < len(numbers) && len(fields) == len(numbers); k++ {
		number, err := strconv.ParseFloat(string(fields[k]), 64)
		if err != nil || problem.CheckNumber(number) != nil {
			return
		}
		numbers[k] = number
	}
	id := int(numbers[0])
	if id >= 1 && id <= r.ids.n && r.ids.zeroAt == 0 && (r.places.seen == nil || !r.places.seen[id]) {
		r.places.set(r.ids, int32(id), geometry.Point{X: numbers[1], Y: numbers[2]})
	}
}

func (r *steinerReader) words() (words []string) {
	for _, field := range r.line() {
		words = append(words, strings.ToLower(string(field)))
	}
	return words
}

func (r *steinerReader) refuseVariant(word string) {
	if variant, known := steinerVariants[word]; known {
		r.fail("this is a %s Steiner problem, and only the plain one in graphs and the rooted prize-collecting one are supported", variant)
	}
}

func (r *steinerReader) section(name string) {
	r.refuseVariant(strings.ReplaceAll(name, " ", ""))
	aside := slices.Contains(steinerAsides, name)
	if !aside && name != "graph" && name != "terminals" {
		r.fail("unknown section %.30q; it may change the problem", name)
	}
	for r.peekLine() {
		keyword := strings.ToLower(string(r.field()))
		switch {
		case keyword == "end":
			r.restOfLine()
			return
		case keyword == "name" && aside:
			r.spec.Name = strings.Trim(string(r.restOfLine()), " \t\",;")
		case keyword == "dd" && r.ids != nil:
			r.place(r.line())
		case aside:
			r.restOfLine()
		default:
			r.entry(keyword)
		}
	}
	r.fail("the section %.30q has no END; is the file cut off?", name)
}

// entry reads the rest of a line of the graph or of the terminals.
func (r *steinerReader) entry(keyword string) {
	r.refuseVariant(keyword)
	if r.ids == nil && slices.Contains([]string{"e", "t", "tp", "root", "rootp"}, keyword) {
		r.fail("the line `Nodes n` must come first")
		return
	}
	if keyword == "e" {
		r.spec.Edges = append(r.spec.Edges, r.ids.edge())
		return
	}
	fields := r.line()
	switch {
	case keyword == "t" && len(fields) == 2:
		r.fail("this is a maximum-weight Steiner problem, which is not supported; a prize is written `TP vertex prize`")
	case keyword == "tp" && len(fields) == 2:
		prize := r.number(fields[1], "prize")
		r.check(problem.CheckTerm("a prize", prize, false))
		r.prizes.set(r.ids, r.ids.id(fields[0]), prize)
	case len(fields) != 1:
		r.fail("expected one number after %.30q, but found %s", keyword, problem.Count(len(fields), "field"))
	case keyword == "nodes" && r.ids == nil:
		r.ids = &numbering{s: r.scanner, n: r.vertexCount(fields[0])}
	case keyword == "edges":
		r.edges = r.count(fields[0], "the number of edges", problem.MaxEdges)
	case keyword == "terminals":
		r.terminals = r.count(fields[0], "the number of terminals", problem.MaxVertices)
	case keyword == "t":
		r.listed.set(r.ids, r.ids.id(fields[0]), 1)
	case (keyword == "root" || keyword == "rootp") && r.root < 0:
		r.root = r.ids.id(fields[0])
	case keyword != "optimal":
		r.fail("unknown or repeated keyword %.30q", keyword)
	}
}

func (r *steinerReader) checkCounts() {
	// The root may be listed once more, or not be counted.
	count := r.listed.count + r.prizes.count
	roots := min(1, int(r.root)+1)
	switch {
	case r.ids == nil:
		r.fail("the file has no line `Nodes n`")
	case r.edges >= 0 && r.edges != len(r.spec.Edges):
		r.fail("the file announces %s and lists %d", problem.Count(r.edges, "edge"), len(r.spec.Edges))
	case r.terminals >= 0 && r.terminals != count && r.terminals != count+roots:
		r.fail("the file announces %s and lists %d", problem.Count(r.terminals, "terminal"), count)
	case r.listed.count+roots == 0 && r.prizes.count > 0:
		r.fail("this prize-collecting Steiner problem has no root, and only rooted ones are supported")
	case count+roots == 0:
		r.fail("the file lists 0 terminals, so there is nothing to connect")
	}
}

// finishSpec makes each terminal a hub that needs one link, a vertex with a prize optional, and every other a candidate.
func (r *steinerReader) finishSpec() *problem.Spec {
	if r.checkCounts(); r.err != nil {
		return nil
	}
	spec := r.spec
	r.ids.finish(spec)
	spec.Vertices = make([]problem.Vertex, r.ids.n)
	var terminals []int
	for v := range spec.Vertices {
		switch prize := r.prizes.of(r.ids, v); {
		case r.listed.has(r.ids, v) || v+r.ids.base() == int(r.root):
			spec.Vertices[v], terminals = problem.Vertex{Min: 1}, append(terminals, v)
		case prize > 0:
			spec.Vertices[v] = problem.Vertex{Role: problem.Optional, Min: 2, MayBeUnserved: true, UnservedCost: prize}
		default:
			spec.Vertices[v] = problem.Vertex{Role: problem.Candidate, Min: 2}
		}
	}
	// A lone terminal is a tree without any link.
	if len(terminals) == 1 {
		spec.Vertices[terminals[0]] = problem.Vertex{Role: problem.Source}
	}
	if r.places.count == r.ids.n && r.ids.base() == 1 {
		spec.Display = r.places.byVertex(r.ids)
	}
	return spec
}
