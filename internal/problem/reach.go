package problem

import (
	"fmt"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// crowd is a set of centrals, among which those that a vertex may be linked to are found quickly.
type crowd struct {
	p        *Problem
	member   []bool
	cells    []geometry.Cell
	count    []int32         // of each cell's members
	required graph.Adjacency // they may be of any length
	listed   graph.Adjacency // the edges of a sparse problem
}

func newCrowd(p *Problem, member []bool) *crowd {
	c := &crowd{p: p, member: member, cells: []geometry.Cell{{Hi: int32(p.C)}}, required: graph.NewAdjacency(p.N, p.Required)}
	if p.Points != nil {
		c.cells = geometry.Cells(p.Embedded, 0, p.C)
	} else if g := p.Own().Sparse; g != nil {
		c.cells, c.listed = nil, graph.NewAdjacency(p.N, g.Edges)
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
	p := c.p
	look := func(i int32) (left int32) {
		if int(i) < p.C && c.member[i] && len(found) < most && !math.IsInf(p.Price(v, i, backbone), 1) {
			if found = append(found, i); leaving {
				c.member[i], left = false, 1
			}
		}
		return left
	}
	var search func(at int32) int32
	search = func(at int32) (left int32) {
		switch cell := &c.cells[at]; {
		case c.count[at] == 0 || len(found) >= most || p.Points != nil && p.Metric.AtLeast(cell.Box.Gaps(&p.Embedded[v])) > p.Tariff(backbone).Longest:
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

// within words a limit on length.
func (p *Problem) within(backbone bool) string {
	if longest := p.Tariff(backbone).Longest; !math.IsInf(longest, 1) {
		return " within " + numeric.Text(longest)
	}
	return " that it may be linked to"
}

// outOfReach names a vertex that no allowed links join to the rest, whichever hubs are opened.
func (p *Problem) outOfReach() string {
	if p.N == 1 || !p.Choosing() && p.MaxSiteLink == 0 && p.MaxBackboneLink == 0 {
		return ""
	}
	possible := make([]bool, p.C)
	for i, limits := range p.Limits {
		possible[i] = limits.Lo <= limits.Hi
	}
	all, first := newCrowd(p, slices.Clone(possible)), p.Root()
	for _, v := range p.Internal {
		if (int(v) >= p.C || p.RoleOf(v) == Optional && !possible[v]) && len(all.take(v, false, false, nil, 1)) == 0 {
			return fmt.Sprintf("site %s has no hub%s", p.ID(v), p.within(false))
		}
	}
	// The backbone holds the first vertex, or a hub that it hangs on.
	var queue []int32
	if !p.IsGiven(first) {
		queue = all.take(first, false, true, nil, p.C)
	}
	if int(first) < p.C && possible[first] {
		queue, all.member[first] = append(queue, first), false
	}
	reached := make([]bool, p.C)
	for k := 0; k < len(queue); k++ {
		reached[queue[k]], queue = true, all.take(queue[k], true, true, queue, math.MaxInt)
	}
	backbone := newCrowd(p, reached)
	for _, v := range p.Internal {
		if int(v) < p.C && (reached[v] || p.RoleOf(v) == Candidate) || !p.IsGiven(v) && len(backbone.take(v, false, false, nil, 1)) > 0 {
			continue
		}
		if p.MaxBackboneLink > 0 {
			return fmt.Sprintf("no chain of hubs, each within %s of the next, joins %s to %s", numeric.Text(p.MaxBackboneLink), p.ID(v), p.ID(first))
		}
		return fmt.Sprintf("no chain of hubs and allowed links joins %s to %s", p.ID(v), p.ID(first))
	}
	return ""
}

// IsGiven reports whether v must be a hub.
func (p *Problem) IsGiven(v int32) bool { return int(v) < p.C && p.RoleOf(v) == Given }

// IsCandidate reports whether v may be left out.
func (p *Problem) IsCandidate(v int32) bool { return int(v) < p.C && p.RoleOf(v) == Candidate }

// Root returns the input's first given hub or, failing that, its first vertex that is no candidate.
func (p *Problem) Root() int32 {
	if k := slices.IndexFunc(p.Internal, p.IsGiven); k >= 0 {
		return p.Internal[k]
	}
	return p.Internal[slices.IndexFunc(p.Internal, func(v int32) bool { return !p.IsCandidate(v) })]
}

// hubSums compares the sites with what the hubs need and can take. A hub of
// degree d makes room for d − 2 leaves beyond the first two, and is itself none.
func (p *Problem) hubSums() string {
	sure, needed, allowed, cheapest := p.N, 0, 0, math.MaxInt
	for i, limits := range p.Limits {
		own := 1
		if p.Roles[i] == Candidate {
			sure, own = sure-1, 2
		}
		if limits.Lo > limits.Hi {
			continue
		}
		allowed, cheapest = allowed+int(limits.Hi)-own, min(cheapest, int(limits.Lo)-own)
		if p.Roles[i] == Given {
			needed += int(limits.Lo) - 1
		}
	}
	switch {
	case cheapest == math.MaxInt:
		return "no hub can be opened, since an opened hub needs 2 ports"
	case max(needed, cheapest) > sure-2:
		return fmt.Sprintf("the hubs' minimum degrees need %d sites and hubs that are sure to be in the network; there are %d", max(needed, cheapest)+2, sure)
	case allowed < sure-2:
		return fmt.Sprintf("even with every hub open, the network needs %s more", Count(sure-2-allowed, "port"))
	}
	return ""
}
