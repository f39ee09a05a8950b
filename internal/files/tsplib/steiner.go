package tsplib

import (
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/problem"
)

// steinerMagic starts a SteinLib file. Those of the PACE challenge lack that line.
const steinerMagic = "33d32945"

// steinerVariants names the other problems that the format can hold, by a keyword or a section that only they have.
var steinerVariants = map[string]string{
	"arcs": "directed", "a": "directed", "aa": "directed",
	"tp": "prize-collecting", "rootp": "prize-collecting",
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
}

func readSteiner(s *scanner) *problem.Spec {
	r := &steinerReader{scanner: s, spec: &problem.Spec{}, edges: -1, terminals: -1}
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

func (r *steinerReader) words() (words []string) {
	for _, field := range r.line() {
		words = append(words, strings.ToLower(string(field)))
	}
	return words
}

func (r *steinerReader) refuseVariant(word string) {
	if variant, known := steinerVariants[word]; known {
		r.fail("this is a %s Steiner problem, and only the plain one in graphs is supported", variant)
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
	if r.ids == nil && (keyword == "e" || keyword == "t") {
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
		r.fail("this is a maximum-weight or prize-collecting Steiner problem, and only the plain one in graphs is supported")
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
	case keyword == "root":
		r.fail("this is a rooted Steiner problem, and only the plain one in graphs is supported")
	case keyword != "optimal":
		r.fail("unknown or repeated keyword %.30q", keyword)
	}
}

// finishSpec makes each terminal a hub that needs one link, and every other vertex a candidate.
func (r *steinerReader) finishSpec() *problem.Spec {
	switch {
	case r.ids == nil:
		r.fail("the file has no line `Nodes n`")
	case r.edges >= 0 && r.edges != len(r.spec.Edges):
		r.fail("the file announces %s and lists %d", problem.Count(r.edges, "edge"), len(r.spec.Edges))
	case r.terminals >= 0 && r.terminals != r.listed.count:
		r.fail("the file announces %s and lists %d", problem.Count(r.terminals, "terminal"), r.listed.count)
	case r.listed.count < 2:
		r.fail("the file lists %s, so there is nothing to connect", problem.Count(r.listed.count, "terminal"))
	}
	if r.err != nil {
		return nil
	}
	spec := r.spec
	r.ids.finish(spec)
	spec.Vertices = slices.Repeat([]problem.Vertex{{Min: 1}}, r.ids.n)
	for v := range spec.Vertices {
		if !r.listed.has(r.ids, v) {
			spec.Vertices[v].Min, spec.Vertices[v].Role = 2, problem.Candidate
		}
	}
	return spec
}
