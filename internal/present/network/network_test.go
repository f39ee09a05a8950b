package network_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const hubs, sites = 5, 12

// drawn returns a source and hubs that cost 7 each, then sites, and a random tree on them.
func drawn(t *testing.T, seed uint64) (*problem.Network, []graph.Edge) {
	r := rand.New(rand.NewPCG(seed, 40))
	s := &problem.Spec{Metric: geometry.Exact, Vertices: make([]problem.Vertex, hubs+sites)}
	s.Reading.Unit, s.Factor, s.MaxSiteLink = measure.Metre, 3, 200
	for v := range s.Vertices {
		s.Points = append(s.Points, geometry.Point{X: 100 * r.Float64(), Y: 100 * r.Float64()})
		if v < hubs {
			s.Vertices[v] = problem.Vertex{Min: 1, HubCost: 7}
		}
	}
	s.Vertices[0] = problem.Vertex{Role: problem.Source}
	p := testkit.Network(t, s)
	var tree []graph.Edge
	for v := 1; v < p.N; v++ {
		tree = append(tree, graph.Edge{U: p.Internal[r.IntN(min(v, hubs))], V: p.Internal[v]})
	}
	return p, p.WithPrices(tree)
}

func TestDistancesAndTheBillAgreeWithGonum(t *testing.T) {
	for seed := range uint64(20) {
		p, tree := drawn(t, seed)
		n, lengths := network.New(p, tree), simple.NewWeightedUndirectedGraph(0, math.Inf(1))
		for _, e := range tree {
			lengths.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(p.Input[e.U]), T: simple.Node(p.Input[e.V]), W: p.Cost(e.U, e.V)})
		}
		ways, beyond, longest := path.DijkstraFrom(simple.Node(0), lengths), make([]int, p.N), 0.0
		for v := hubs; v < p.N; v++ {
			way, length := ways.To(int64(v))
			for _, passed := range way {
				beyond[passed.ID()]++
			}
			longest = max(longest, length)
		}
		for _, l := range n.Links {
			at := n.Vertices[l.V]
			if at.Beyond.Sites != beyond[l.V] || math.Abs(at.Distance-ways.WeightTo(int64(l.V))) > 1e-9 || n.Vertices[l.U].Distance >= at.Distance {
				t.Fatalf("seed %d: the link %+v leads to %+v", seed, l, at)
			}
		}
		b := n.Bill()
		backbone, total := network.Sum(b.Backbone), network.Sum(slices.Concat(b.Backbone, b.SiteLinks, b.Hubs)).Cost
		want, _ := p.Total(tree)
		if math.Abs(total-want)+math.Abs(backbone.Cost-3**backbone.Length)+math.Abs(*b.LongestDistance-longest) > 1e-9 || b.Served != sites || b.Root != nil {
			t.Fatalf("seed %d: got %+v, want %v in all", seed, b, want)
		}
	}
}

func TestEveryFaultIsListed(t *testing.T) {
	p, tree := drawn(t, 1)
	if faults, _ := network.Faults(p, tree); faults != nil {
		t.Errorf("a solution has the faults %q", faults)
	}
	faults, _ := network.Faults(p, tree[:len(tree)-2])
	if len(faults) != 2 || !strings.HasPrefix(faults[0], "site 15 has no link (at ") {
		t.Errorf("got %q", faults)
	}
}
