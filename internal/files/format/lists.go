package format

import (
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// readEdges reads `n m`, then m lines `u v cost`. Lines `vertex bound` may
// follow; they hold maximum degrees of another problem.
func readEdges(s *scanner) *problem.Spec {
	spec := &problem.Spec{Notices: s.skipTitle()}
	header := s.header("vertices edges")
	if header == nil {
		return nil
	}
	ids := &numbering{s: s, n: s.vertexCount(header[0])}
	m := s.count(header[1], "the number of edges", problem.MaxEdges)
	spec.Edges = make([]graph.Edge, 0, min(m, len(s.Data)/6))
	for len(spec.Edges) < m && s.peekLine() {
		spec.Edges = append(spec.Edges, ids.edge())
	}
	if len(spec.Edges) < m {
		s.fail("the file ends after %d of the %d edges that its header promises; is it cut off?", len(spec.Edges), m)
	}
	trailing := 0
	for ; s.peekLine(); trailing++ {
		fields := s.line()
		if len(fields) > 2 {
			s.fail("there are more edges than the %d that the header promises", m)
		}
		for _, field := range fields {
			s.number(field, "vertex line")
		}
	}
	if trailing > 0 {
		spec.Notef("ignored %s after the edges", problem.Count(trailing, "vertex line"))
	}
	spec.MinDegree = make([]int, ids.n)
	ids.finish(spec)
	return spec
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
		s.fail("minimum degree 0: a central needs at least 1")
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
	spec.MinDegree = degrees.byVertex(ids)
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
