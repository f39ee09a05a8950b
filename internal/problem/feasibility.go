package problem

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/graph"
)

// longestList is how many names a reason spells out.
const longestList = 12

// Infeasibility implements Goal. If the problem is Complete, "" means that a solution exists.
func (p *Problem) Infeasibility() string {
	return firstReason(p.degreeSums, p.requiredLinks, p.requiredPieces, p.Network.unreached, p.missingEdges)
}

// Infeasibility implements Goal.
func (c *Choice) Infeasibility() string { return firstReason(c.hubSums, c.requiredLinks, c.unreached) }

func firstReason(tests ...func() string) string {
	for _, test := range tests {
		if reason := test(); reason != "" {
			return reason
		}
	}
	return ""
}

func (n *Network) unreached() string { return n.unreachable }

func (p *Problem) degreeSums() string {
	terminals := p.N - p.C
	if p.Spare < 0 {
		verb := "are"
		if terminals == 1 {
			verb = "is"
		}
		return fmt.Sprintf("these degrees need %s; there %s %d", Count(terminals-p.Spare, "site"), verb, terminals)
	}
	if needed := 2*(p.N-1) - terminals; p.Room < 0 {
		needed -= 2 * p.supplies
		return fmt.Sprintf("the hubs have %s and the network needs %d", Count(needed+p.Room, "port"), needed)
	}
	return ""
}

func (t *Table) linkName(u, v int32) string { return t.ID(u) + "–" + t.ID(v) }

// list writes "a, b and c".
func list(names []string) string {
	last := len(names) - 1
	switch {
	case last == 0:
		return names[0]
	case last >= longestList:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:longestList-1], ", "), last+2-longestList)
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

func (t *Table) requiredLinks() string {
	if len(t.Required) == 0 {
		return ""
	}
	sets := graph.NewSets(t.N)
	for k, e := range t.Required {
		if sets.Join(e.U, e.V) {
			continue
		}
		names, whole := t.ring(t.Required[:k], e)
		if !whole {
			return fmt.Sprintf("the required links %s join two sources", list(names))
		}
		return fmt.Sprintf("the required links %s form a ring", list(names))
	}
	for _, e := range t.Required {
		if int(e.U) >= t.C {
			return fmt.Sprintf("the required link %s joins two sites, and a site can only be linked to a hub", t.linkName(e.U, e.V))
		}
	}
	for v, count := range graph.Degrees(t.N, t.StatedRequired()) {
		if v := int32(v); int(v) >= t.C && count > 1 {
			return fmt.Sprintf("site %s has %d required links, and only a hub can have more than one", t.ID(v), count)
		} else if ports := t.Vertices[v].Max; ports > 0 && int(count) > ports {
			return fmt.Sprintf("hub %s has %s and %s", t.ID(v), Count(ports, "port"), Count(int(count), "required link"))
		}
	}
	return ""
}

// ring names the links of the cycle that an edge closes in a forest, from the
// vertex that comes first in the input. The cycle is not whole if it has supply links, which are left out.
func (t *Table) ring(forest []graph.Edge, closing graph.Edge) (names []string, whole bool) {
	adjacency, parent := graph.NewAdjacency(t.N, forest), make([]int32, t.N)
	parent[closing.V] = closing.V
	for queue := []int32{closing.V}; len(queue) > 0; queue = queue[1:] {
		for _, link := range adjacency.At(queue[0]) {
			if link.To != parent[queue[0]] {
				parent[link.To] = queue[0]
				queue = append(queue, link.To)
			}
		}
	}
	cycle := []int32{closing.U}
	for v := closing.U; v != closing.V; v = parent[v] {
		cycle = append(cycle, parent[v])
	}
	first := slices.Index(cycle, slices.MinFunc(cycle, func(a, b int32) int { return cmp.Compare(t.Input[a], t.Input[b]) }))
	cycle = slices.Concat(cycle[first:], cycle[:first])
	if t.Input[cycle[1]] > t.Input[cycle[len(cycle)-1]] {
		slices.Reverse(cycle[1:])
	}
	for k, v := range cycle {
		if next := cycle[(k+1)%len(cycle)]; !t.IsSupply(v, next) {
			names = append(names, t.linkName(v, next))
		}
	}
	return names, len(names) == len(cycle)
}

// requiredPieces treats each piece of the required forest as one vertex of a
// smaller tree, which needs one further link at least.
func (p *Problem) requiredPieces() string {
	pieces := p.N - len(p.Required)
	if len(p.Required) == 0 {
		return ""
	}
	sets := graph.NewSets(p.N)
	used := graph.Degrees(p.N, p.Required)
	for _, e := range p.Required {
		sets.Join(e.U, e.V)
	}
	lacking, free := make([]int, p.N), make([]int, p.N)
	for v := range int32(p.N) {
		limits := Limits{1, 1}
		if int(v) < p.C {
			limits = p.Stated(v)
		}
		lacking[sets.Find(v)] += int(max(0, limits.Lo-used[v]))
		free[sets.Find(v)] += int(limits.Hi - used[v])
	}
	ends, least := 0, min(1, pieces-1)
	for root := range int32(p.N) {
		if sets[root] >= 0 {
			continue
		}
		if free[root] < least {
			return fmt.Sprintf("the required links among %s use all of their ports, so no link can join them to the rest", list(p.members(sets, root)))
		}
		ends += max(least, lacking[root])
	}
	if ends > 2*(pieces-1) {
		return fmt.Sprintf("beside the required links the minimum degrees need %s, and the other links have only %d",
			Count(ends, "link end"), 2*(pieces-1))
	}
	return ""
}

func (p *Problem) members(sets graph.Sets, root int32) (names []string) {
	for _, v := range p.Internal {
		if sets.Find(v) == root {
			names = append(names, p.ID(v))
		}
	}
	return names
}

func (p *Problem) missingEdges() string {
	if p.Complete() {
		return ""
	}
	degree, apart := p.reach()
	for t := int32(p.C); int(t) < p.N; t++ {
		if degree[t] == 0 && len(p.Forbidden) > 0 {
			return fmt.Sprintf("site %s may reach no hub", p.ID(t))
		} else if degree[t] == 0 {
			return fmt.Sprintf("site %s has no edge to a hub", p.ID(t))
		}
	}
	for i, supplies := range p.supplyPorts() {
		i, links, least := int32(i), int(degree[i]-supplies), p.Vertices[i].Min
		switch forbidding := len(p.Forbidden) > 0; {
		case apart[i] && forbidding:
			return fmt.Sprintf("hubs %s and %s are joined by no path of allowed links between hubs", p.ID(0), p.ID(i))
		case apart[i]:
			return fmt.Sprintf("hubs %s and %s are joined by no path of hubs", p.ID(0), p.ID(i))
		case links < least && forbidding:
			return fmt.Sprintf("hub %s needs %s and may have only %d", p.ID(i), Count(least, "link"), links)
		case links < least:
			return fmt.Sprintf("hub %s needs degree %d but has %s", p.ID(i), least, Count(links, "edge"))
		}
	}
	return ""
}

// reach counts each vertex's usable edges, and marks the centrals that no path
// of centrals joins to the first.
func (p *Problem) reach() (degree []int32, apart []bool) {
	apart = make([]bool, p.C)
	if g := p.Sparse; g != nil {
		sets := graph.NewSets(p.C)
		for _, e := range g.Edges[:g.Backbone()] {
			sets.Join(e.U, e.V)
		}
		for i := range int32(p.C) {
			apart[i] = sets.Find(i) != sets.Find(0)
		}
		return graph.Degrees(p.N, g.Edges), apart
	}
	degree = slices.Concat(slices.Repeat([]int32{int32(p.N - 1)}, p.C), slices.Repeat([]int32{int32(p.C)}, p.N-p.C))
	for _, e := range p.Forbidden {
		if int(e.U) < p.C {
			degree[e.U]--
			degree[e.V]--
		}
	}
	// Each look at a central either reaches it or meets a forbidden link.
	unseen := make([]int32, p.C-1)
	for k := range unseen {
		unseen[k] = int32(k + 1)
	}
	for queue := []int32{0}; len(queue) > 0; queue = queue[1:] {
		kept := unseen[:0]
		for _, j := range unseen {
			if p.IsForbidden(queue[0], j) {
				kept = append(kept, j)
			} else {
				queue = append(queue, j)
			}
		}
		unseen = kept
	}
	for _, j := range unseen {
		apart[j] = true
	}
	return degree, apart
}

// hubSums compares the sites with what the hubs need and can take. A hub of
// degree d makes room for d − 2 leaves beyond the first two, and is itself none.
func (c *Choice) hubSums() string {
	sure, needed, allowed, cheapest := c.N, 0, 0, math.MaxInt
	for i, limits := range c.Limits {
		own := 1
		if c.IsCandidate(int32(i)) {
			sure--
			own = 2
		}
		if limits.Lo > limits.Hi {
			continue
		}
		allowed, cheapest = allowed+int(limits.Hi)-own, min(cheapest, int(limits.Lo)-own)
		if c.IsGiven(int32(i)) {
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
