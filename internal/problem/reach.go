package problem

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
)

// crowd is a set of centrals, among which those that a vertex may be linked to are found quickly.
type crowd struct {
	n        *Network
	member   []bool
	cells    []geometry.Cell
	count    []int32         // of each cell's members
	required graph.Adjacency // they may be of any length
	listed   graph.Adjacency // the edges of a sparse network
}

func newCrowd(n *Network, member []bool) *crowd {
	c := &crowd{n: n, member: member, cells: []geometry.Cell{{Hi: int32(n.C)}}, required: graph.NewAdjacency(n.N, n.Required)}
	if n.Points != nil {
		c.cells = geometry.Cells(n.Embedded, 0, n.C)
	} else if g := n.Sparse; g != nil {
		c.cells, c.listed = nil, graph.NewAdjacency(n.N, g.Edges)
	}
	c.count = make([]int32, len(c.cells))
	for at, cell := range slices.Backward(c.cells) {
		if cell.Second != 0 {
			c.count[at] = c.count[at+1] + c.count[cell.Second]
			continue
		}
		for _, in := range member[cell.Lo:cell.Hi] {
			if in {
				c.count[at]++
			}
		}
	}
	return c
}

// take appends the members that v may be linked to, until there are so many. If
// leaving, they leave the crowd. The counts of cells may stay too high.
func (c *crowd) take(v int32, backbone, leaving bool, found []int32, most int) []int32 {
	n := c.n
	look := func(i int32) (left int32) {
		if int(i) < n.C && c.member[i] && len(found) < most && !math.IsInf(n.Price(v, i, backbone), 1) {
			if found = append(found, i); leaving {
				c.member[i], left = false, 1
			}
		}
		return left
	}
	var search func(at int32) int32
	search = func(at int32) (left int32) {
		switch cell := &c.cells[at]; {
		case c.count[at] == 0 || len(found) >= most || n.Points != nil && n.Metric.AtLeast(cell.Box.Gaps(&n.Embedded[v])) > n.Tariff(backbone).Longest:
		case cell.Second != 0:
			left = search(at+1) + search(cell.Second)
		default:
			for i := cell.Lo; i < cell.Hi && len(found) < most; i++ {
				left += look(i)
			}
		}
		c.count[at] -= left
		return left
	}
	links := c.required.At(v)
	if c.cells == nil {
		links = c.listed.At(v)
	} else {
		search(0)
	}
	for _, link := range links {
		if !slices.Contains(found[max(0, len(found)-len(links)):], link.To) {
			look(link.To)
		}
	}
	return found
}

func (n *Network) length(value float64) string { return n.Reading.Unit.Rounded(value, 15) }

// within words a limit on length.
func (n *Network) within(backbone bool) string {
	if longest := n.Tariff(backbone).Longest; !math.IsInf(longest, 1) {
		return " within " + n.length(longest)
	}
	return " that it may be linked to"
}

// stranded names the vertices of some kind that no hub can serve as sites, with how far their nearest is.
func (n *Network) stranded(hubs *crowd, asked func(v int32) bool) string {
	const mostNamed = 100
	var names []string
	count := 0
	for _, v := range n.Internal {
		if !asked(v) || len(hubs.take(v, false, false, nil, 1)) > 0 {
			continue
		}
		count++
		if count <= mostNamed {
			names = append(names, n.ID(v)+hubs.distance(v))
		}
	}
	server := "hub"
	if n.Reading.Scene.Junctions > 0 && !slices.ContainsFunc(n.Input[:n.C], func(v int32) bool { return !n.IsJunction(int(v)) && n.IsCandidate(n.Internal[v]) }) {
		server = "street or hub"
	}
	switch {
	case count == 0:
		return ""
	case count == 1:
		return fmt.Sprintf("site %s has no %s%s", names[0], server, n.within(false))
	case count > mostNamed:
		names = append(names, fmt.Sprintf("%d more", count-mostNamed))
	}
	last := len(names) - 1
	return fmt.Sprintf("the sites %s and %s have no %s%s", strings.Join(names[:last], ", "), names[last], server, n.within(false))
}

// distance words that from v to the nearest member, if only its length keeps that link from being built.
func (c *crowd) distance(v int32) string {
	least := math.Inf(1)
	if c.cells == nil {
		for _, link := range c.listed.At(v) {
			if int(link.To) < c.n.C && c.member[link.To] {
				least = min(least, link.Cost)
			}
		}
	}
	for i := int32(0); int(i) < c.n.C && c.cells != nil; i++ {
		if c.member[i] && i != v {
			least = min(least, c.n.Cost(v, i))
		}
	}
	if math.IsInf(least, 1) {
		return ""
	}
	return " (" + c.n.Reading.Unit.Rounded(least, 5) + " away)"
}

// ForcedOpen names the optional vertices that cannot be sites, which often is why a search finds no solution. It returns "" if there are none.
func (n *Network) ForcedOpen() string {
	all := newCrowd(n, slices.Repeat([]bool{true}, n.C))
	far := n.stranded(all, func(v int32) bool { return int(v) < n.C && n.RoleOf(v) == Optional })
	if far == "" {
		return ""
	}
	return far + ", and a hub that is opened needs at least 2 links"
}

// outOfReach names a vertex that no allowed links join to the rest, whichever hubs are opened.
func (n *Network) outOfReach() string {
	if n.N == 1 || n.Given != nil && n.MaxSiteLink == 0 && n.MaxBackboneLink == 0 {
		return ""
	}
	possible := make([]bool, n.C)
	for i, limits := range n.Limits {
		possible[i] = limits.Lo <= limits.Hi
	}
	all, first := newCrowd(n, slices.Clone(possible)), n.Root()
	if far := n.stranded(all, func(v int32) bool { return int(v) >= n.C || n.RoleOf(v) == Optional && !possible[v] }); far != "" {
		return far
	}
	// The backbone holds the first vertex, or a hub that it hangs on.
	var queue []int32
	if !n.IsGiven(first) {
		queue = all.take(first, false, true, nil, n.C)
	}
	if int(first) < n.C && possible[first] {
		queue, all.member[first] = append(queue, first), false
	}
	reached := make([]bool, n.C)
	for k := 0; k < len(queue); k++ {
		reached[queue[k]], queue = true, all.take(queue[k], true, true, queue, math.MaxInt)
	}
	backbone := newCrowd(n, reached)
	for _, v := range n.Internal {
		if int(v) < n.C && (reached[v] || n.RoleOf(v) == Candidate) || !n.IsGiven(v) && len(backbone.take(v, false, false, nil, 1)) > 0 {
			continue
		}
		if n.MaxBackboneLink > 0 {
			return fmt.Sprintf("no chain of hubs, each within %s of the next, joins %s to %s", n.length(n.MaxBackboneLink), n.ID(v), n.ID(first))
		}
		return fmt.Sprintf("no chain of hubs and allowed links joins %s to %s", n.ID(v), n.ID(first))
	}
	return ""
}

// IsGiven reports whether v must be a hub.
func (n *Network) IsGiven(v int32) bool { return int(v) < n.C && n.RoleOf(v) == Given }

// IsCandidate reports whether v may be left out.
func (n *Network) IsCandidate(v int32) bool { return int(v) < n.C && n.RoleOf(v) == Candidate }

// Root returns the input's first given hub or, failing that, its first vertex that is no candidate.
func (n *Network) Root() int32 { return n.root }

func (n *Network) findRoot() int32 {
	if k := slices.IndexFunc(n.Internal, n.IsGiven); k >= 0 {
		return n.Internal[k]
	}
	return n.Internal[slices.IndexFunc(n.Internal, func(v int32) bool { return !n.IsCandidate(v) })]
}
