package problem_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// sketch reads a specification. A vertex has a letter for its name, and then with commas between any of: a role (Hub, Optional, Candidate,
// Provided for a source, Junction, or Twin of some number), >minimum, <maximum, $cost, ?cost of leaving it out, and @position.
// A link is like ab:3, and may start with ! if it is required, = if that is at this cost, or - if it is forbidden.
func sketch(vertices, links string) *problem.Spec {
	s := &problem.Spec{Metric: geometry.Exact}
	for text := range strings.FieldsSeq(vertices) {
		var v problem.Vertex
		for _, word := range strings.Split(text, ",")[1:] {
			value, _ := strconv.ParseFloat(word[1:], 64)
			switch word[0] {
			case '>':
				v.Min = int(value)
			case '<':
				v.Max = int(value)
			case '$':
				v.HubCost = value
			case '?':
				v.MayBeUnserved, v.UnservedCost = true, value
			case '@':
				s.Display = append(s.Display, geometry.Point{X: value})
			default:
				v.Role, v.Site, v.Min = problem.Role(strings.IndexByte("HOCPJT", word[0])), int32(value), min(1, strings.IndexByte("PHOCJT", word[0]))
			}
		}
		s.Vertices, s.Labels.Names = append(s.Vertices, v), append(s.Labels.Names, text[:1])
	}
	for text := range strings.FieldsSeq(links) {
		ends, value, hasCost := strings.Cut(strings.TrimLeft(text, "!=-"), ":")
		link := problem.FixedLink{U: int32(slices.Index(s.Labels.Names, ends[:1])), V: int32(slices.Index(s.Labels.Names, ends[1:])), HasCost: text[0] == '='}
		link.Cost, _ = strconv.ParseFloat(value, 64)
		if hasCost && !link.HasCost {
			s.Edges = append(s.Edges, graph.Edge{U: link.U, V: link.V, Cost: link.Cost})
		}
		switch text[0] {
		case '!', '=':
			s.Required = append(s.Required, link)
		case '-':
			s.Forbidden = append(s.Forbidden, link)
		}
	}
	return s
}

func sketched(t *testing.T, vertices, links string) *problem.Network {
	t.Helper()
	return testkit.Network(t, sketch(vertices, links))
}

// nameOf takes _ for the hub of the sites that are left out.
func nameOf(n *problem.Network, v int32) string {
	if n.IsNowhere(v) {
		return "_"
	}
	return n.ID(v)
}

// worded lists links in the order of the alphabet, with any costs.
func worded(n *problem.Network, edges []graph.Edge) string {
	var links []string
	for _, e := range edges {
		u, v := nameOf(n, e.U), nameOf(n, e.V)
		links = append(links, strings.TrimSuffix(fmt.Sprint(min(u, v), max(u, v), ":", e.Cost), ":0"))
	}
	slices.Sort(links)
	return strings.Join(links, " ")
}

// edgesOf undoes worded.
func edgesOf(n *problem.Network, text string) (edges []graph.Edge) {
	number := func(name string) int32 {
		return n.Internal[slices.IndexFunc(n.Internal, func(v int32) bool { return nameOf(n, v) == name })]
	}
	for link := range strings.FieldsSeq(text) {
		e := n.Edge(number(link[:1]), number(link[1:2]))
		e.Cost, _ = strconv.ParseFloat(strings.TrimPrefix(link[2:], ":"), 64)
		edges = append(edges, e)
	}
	return edges
}

func wantText(t *testing.T, got any, want string) {
	t.Helper()
	if text := fmt.Sprint(got); text != want {
		t.Errorf("got %q, want %q", text, want)
	}
}
