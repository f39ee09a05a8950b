package problem

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// crowd is a set of centrals, among which those that a vertex may be linked to are found quickly.
type crowd struct {
	n        *Network
	member   []bool
	cells    []geometry.Cell // of points
	count    []int32         // of each cell's members
	required graph.Adjacency // they may be of any length
	listed   graph.Adjacency // the edges of a sparse network
}

func newCrowd(n *Network, member []bool) *crowd {
	c := &crowd{n: n, member: member, required: graph.NewAdjacency(n.N, n.Required)}
	if n.Points != nil || n.straight {
		c.cells = geometry.Cells(n.Embedded, 0, n.C)
	}
	if n.Sparse != nil {
		c.listed = graph.NewAdjacency(n.N, n.Sparse.Edges)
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

// take appends the members that v may be linked to, until there are so many. If leaving, they leave the crowd.
func (c *crowd) take(v int32, backbone, leaving bool, found []int32, most int) []int32 {
	n := c.n
	look := func(i int32) {
		isMember := int(i) < n.C && c.member[i]
		if !isMember || len(found) >= most || math.IsInf(n.Price(v, i, backbone), 1) {
			return
		}
		found = append(found, i)
		if leaving {
			c.remove(i)
		}
	}
	links := c.required.At(v)
	switch {
	case n.Points != nil, n.Straight != nil && int(v) >= n.C:
		wanted := func(at int32, least float64) bool {
			return c.count[at] > 0 && len(found) < most && least <= n.Tariff(backbone).Longest
		}
		geometry.Search(c.cells, &n.Embedded[v], n.Metric, wanted, look)
	case n.Sparse != nil:
		links = c.listed.At(v)
	default:
		for i := int32(0); int(i) < n.C && len(found) < most; i++ {
			look(i)
		}
	}
	for _, link := range links {
		if !slices.Contains(found[max(0, len(found)-len(links)):], link.To) {
			look(link.To)
		}
	}
	return found
}

// serves reports whether v could hang on a member as a site.
func (c *crowd) serves(v int32) bool { return len(c.take(v, false, false, nil, 1)) > 0 }

func (c *crowd) remove(i int32) {
	c.member[i] = false
	for at := int32(0); c.cells != nil; {
		c.count[at]--
		switch second := c.cells[at].Second; {
		case second == 0:
			return
		case i < c.cells[second].Lo:
			at++
		default:
			at = second
		}
	}
}

func (n *Network) length(value float64) string {
	return n.Reading.Unit.Rounded(value, numeric.SureDigits)
}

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
		if !asked(v) || n.Vertices[v].MayBeUnserved || hubs.serves(v) {
			continue
		}
		count++
		if count <= mostNamed {
			names = append(names, n.ID(v)+hubs.distance(v))
		}
	}
	server := "hub"
	if census := n.Census(); census.Junctions > 0 && census.Candidates+census.Optional == 0 {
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
	if c.n.Sparse != nil {
		for _, link := range c.listed.At(v) {
			if int(link.To) < c.n.C && c.member[link.To] {
				least = min(least, link.Cost)
			}
		}
	}
	for i := int32(0); int(i) < c.n.C && (c.n.Sparse == nil || c.n.Straight != nil); i++ {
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
	far := n.stranded(all, func(v int32) bool { return n.Vertices[v].Role == Optional })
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
	if far := n.stranded(all, func(v int32) bool { return int(v) >= n.C || n.Vertices[v].Role == Optional && !possible[v] }); far != "" {
		return far
	}
	// The backbone holds the first vertex, or a hub that it hangs on.
	var queue []int32
	if !n.IsGiven(first) {
		queue = all.take(first, false, true, nil, n.C)
	}
	if int(first) < n.C && possible[first] {
		queue = append(queue, first)
		if all.member[first] {
			all.remove(first)
		}
	}
	reached := make([]bool, n.C)
	for k := 0; k < len(queue); k++ {
		reached[queue[k]] = true
		queue = all.take(queue[k], true, true, queue, math.MaxInt)
	}
	backbone := newCrowd(n, reached)
	for _, v := range n.Internal {
		settled := int(v) < n.C && (reached[v] || n.IsCandidate(v))
		if settled || n.Vertices[v].MayBeUnserved || !n.IsGiven(v) && backbone.serves(v) {
			continue
		}
		if n.MaxBackboneLink > 0 {
			return fmt.Sprintf("no chain of hubs, each within %s of the next, joins %s to %s", n.length(n.MaxBackboneLink), n.ID(v), n.ID(first))
		}
		return fmt.Sprintf("no chain of hubs and allowed links joins %s to %s", n.ID(v), n.ID(first))
	}
	return ""
}

// Root returns the input's first given hub or, failing that, its first vertex that is no candidate.
func (n *Network) Root() int32 { return n.root }

func (n *Network) findRoot() int32 {
	if k := slices.IndexFunc(n.Internal, n.IsGiven); k >= 0 {
		return n.Internal[k]
	}
	return n.Internal[slices.IndexFunc(n.Internal, func(v int32) bool { return !n.IsCandidate(v) })]
}
