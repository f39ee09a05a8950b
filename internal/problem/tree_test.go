package problem_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// town has the hubs a (2 to 3 links) and b (1 or more), the optional o (3 or more), the candidate c (2 to 3), and the
// sites s, t and u. A link costs 1, but for b-u, which is too long; a-b is required, b-t forbidden and o-s missing.
func town(t *testing.T) *problem.Network {
	t.Helper()
	const names = "abocstu"
	s := &problem.Spec{
		Labels: problem.NamedLabels(strings.Split(names, "")), Vertices: []problem.Vertex{{Min: 2, Max: 3}, {Min: 1}, {Role: problem.Optional, Min: 3}, {Role: problem.Candidate, Min: 2, Max: 3}, {}, {}, {}},
		Terms:    problem.Terms{Factor: 2, MaxSiteLink: 5},
		Required: []problem.FixedLink{{U: 0, V: 1}}, Forbidden: []problem.FixedLink{{U: 1, V: 5}},
	}
	for v := range int32(len(names)) {
		for u := range min(v, 4) {
			switch string([]byte{names[u], names[v]}) {
			case "os":
			case "bu":
				s.Edges = append(s.Edges, graph.Edge{U: u, V: v, Cost: 6})
			default:
				s.Edges = append(s.Edges, graph.Edge{U: u, V: v, Cost: 1})
			}
		}
	}
	return testkit.Network(t, s)
}

func linksOf(n *problem.Network, text string) (tree []graph.Edge) {
	find := n.Labels.Finder(n.N)
	for _, link := range strings.Fields(text) {
		u, _ := find(link[:1])
		v, _ := find(link[1:])
		tree = append(tree, graph.Edge{U: n.Internal[u], V: n.Internal[v]})
	}
	return n.WithPrices(tree)
}

func TestEachFaultOfATreeIsNamed(t *testing.T) {
	n := town(t)
	for links, want := range map[string]string{
		"ab at au bs bo":       "",
		"ab as bo ot ou":       "",
		"ab as at bc oc cu":    "",
		"ab as bc bo ct cu":    "",
		"ab ao ot ou so":       "edge o-s is not in the instance",
		"ab at au bs oo":       "edge o-o is not in the instance",
		"ab at au bs bo ss":    "edge s-s is not in the instance",
		"ab au bo st":          "edge s-t joins two sites",
		"ab as au ot":          "edge o-t joins two sites",
		"ab as au bt bo":       "edge b-t is forbidden",
		"ab as at bu bo":       "edge b-u has the length 6, and may have at most 5",
		"ab ac bc":             "edge b-c closes a cycle",
		"ab at au bs":          "the tree has 4 edges; spanning 6 vertices takes 5",
		"ab at au bs bc":       "the tree has 5 edges; spanning 7 vertices takes 6",
		"ab as bo bc ct cu at": "closes a cycle",
		"ab at ct cu bs bo":    "site t has degree 2, so it is no leaf",
		"ab at au bs bo bc":    "candidate c has 1 link",
		"ab bs bo ot ou":       "hub a has degree 1, below its minimum 2",
		"ab at bs bo ou":       "hub o has degree 2, below its minimum 3",
		"ab as at au bo":       "hub a has degree 4, above its maximum 3",
		"ab ao bc cs ct cu":    "hub c has degree 4, above its maximum 3",
		"ao at ob ou bs":       "the required edge a-b is missing",
	} {
		err := n.CheckTree(linksOf(n, links))
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", links, err, want)
		}
	}
	cheap := linksOf(n, "ab at au bs bo")
	cheap[0].Cost = 1
	if err := n.CheckTree(cheap); err == nil || err.Error() != "edge a-b costs 2, not 1" {
		t.Errorf("a link of the backbone at its own cost gives %v", err)
	}
}

// Every set of edges passes if and only if brute force lists it.
func TestATreeIsASolutionAsBruteForceHasIt(t *testing.T) {
	solutions := 0
	for seed := range 120 {
		p := testkit.Random(t, seed, 2+seed%3, 3-seed%3)
		g, want := p.Whole(), map[int]bool{}
		testkit.EachSolution(p, func(tree []graph.Edge) {
			set := 0
			for _, e := range tree {
				set |= 1 << g.Find(e.U, e.V)
			}
			want[set] = true
		})
		for set := range 1 << len(g.Edges) {
			tree := g.Filter(func(id int) bool { return set>>id&1 == 1 }).Edges
			if err := p.CheckTree(tree); (err == nil) != want[set] || (p.Network.CheckTree(tree) == nil) != want[set] {
				t.Fatalf("seed %d: %v gives %v", seed, tree, err)
			}
		}
		solutions += len(want)
	}
	if solutions < 200 {
		t.Errorf("only %d solutions", solutions)
	}
}

func TestOnlyAPlainReasonSaysThatHubsAllowNoSolution(t *testing.T) {
	spec := town(t).Spec()
	spec.Required = append(spec.Required, problem.FixedLink{U: 3, V: 4})
	c := testkit.Network(t, spec).Choice
	for open, want := range map[string]string{"abc": "", "ab": "c–s ends at a closed candidate", "c": "the hubs have 3 ports", "aboc": ""} {
		hubs := make([]bool, c.C)
		for i := range hubs {
			hubs[i] = slices.Contains(strings.Split(open, ""), c.ID(int32(i)))
		}
		part, err := c.WithHubs(hubs)
		reason := new(problem.NoSolution)
		if errors.As(err, &reason) != (want != "") || (part == nil) != (want != "") || !strings.Contains(reason.Reason, want) {
			t.Errorf("%s: got %v, want %q", open, err, want)
		}
	}
}
