package tsplib

import (
	"github.com/mdfmst/mdfmst/internal/problem"
)

// readEdges reads `n m`, then m lines `u v cost`. Lines `vertex degree` may
// follow, and are the maximum degrees if the format says so.
func readEdges(maxima bool) func(*scanner) *problem.Spec {
	return func(s *scanner) *problem.Spec {
		spec := &problem.Spec{Notices: s.skipTitle()}
		header := s.header("vertices edges")
		if header == nil {
			return nil
		}
		ids := &numbering{s: s, n: s.vertexCount(header[0])}
		m := s.count(header[1], "the number of edges", problem.MaxEdges)
		spec.Edges = ids.edges(m)
		if len(spec.Edges) < m {
			s.fail("the file ends after %d of the %d edges that its header promises; is it cut off?", len(spec.Edges), m)
		}
		degrees := readTrailingLines(spec, ids, maxima)
		spec.Vertices = make([]problem.Vertex, ids.n)
		for v := 0; v < ids.n && maxima; v++ {
			spec.Vertices[v] = problem.Vertex{Min: problem.UnsetDegree, Max: degrees.of(ids, v)}
		}
		ids.finish(spec)
		return spec
	}
}

func readTrailingLines(spec *problem.Spec, ids *numbering, maxima bool) (degrees perVertex[int]) {
	s, lines, counted := ids.s, 0, false
	for ; s.peekLine(); lines++ {
		fields := s.line()
		switch {
		case len(fields) > 2 && counted:
			s.fail("after the edges comes a list of terminals, as in OR-Library's Steiner files; remove it, and name the hubs with {--central-ids}")
		case len(fields) > 2:
			s.fail("there are more edges than the %d that the header promises", len(spec.Edges))
		case maxima && len(fields) < 2:
			s.fail("expected `vertex max-degree`, but found 1 field; is the file cut off?")
		case maxima:
			degrees.set(ids, ids.id(fields[0]), s.maximum(fields[1]))
		}
		for _, field := range fields {
			s.number(field, "vertex line")
		}
		counted = lines == 0 && len(fields) == 1
	}
	if lines > 0 && !maxima {
		spec.Notef("ignored %s after the edges; {--format dcmst} reads them as maximum degrees", problem.Count(lines, "vertex line"))
	} else if maxima && lines < ids.n {
		spec.Notef("only %d of the %d vertices have a maximum degree after the edges; is the file cut off?", lines, ids.n)
	}
	return degrees
}

func (s *scanner) maximum(token []byte) int {
	degree := s.count(token, "maximum degree", problem.MaxDegree)
	if degree == 0 {
		s.fail("maximum degree 0: every vertex needs an edge")
	}
	return degree
}

// readRoles reads `n d`, then n lines `vertex 1` for a central or `vertex 0`
// for a terminal, then lines `u v cost`.
func readRoles(s *scanner) *problem.Spec {
	spec := &problem.Spec{Notices: s.skipTitle()}
	header := s.header("vertices min-degree")
	if header == nil {
		return nil
	}
	ids := &numbering{s: s, n: s.vertexCount(header[0])}
	degree := s.count(header[1], "minimum degree", problem.MaxDegree)
	if degree == 0 {
		s.fail("minimum degree 0: a hub needs at least 1")
	}
	var degrees perVertex[int]
	for degrees.count < ids.n && s.peekLine() {
		if fields := s.record(2, "vertex role"); fields != nil {
			degrees.set(ids, ids.id(fields[0]), degree*s.count(fields[1], "role", 1))
		}
	}
	if degrees.count < ids.n {
		s.fail("the file ends after %d of %d vertices; is it cut off?", degrees.count, ids.n)
	}
	for s.peekLine() {
		spec.Edges = append(spec.Edges, ids.edge())
	}
	spec.Vertices = problem.WithMinima(degrees.byVertex(ids))
	ids.finish(spec)
	return spec
}

func (s *scanner) header(shape string) [][]byte {
	if !s.peekLine() {
		s.fail("expected `%s`, but the file has no numbers", shape)
		return nil
	}
	return s.record(2, shape)
}
