package anneal

import (
	"cmp"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

const (
	none = int32(-1)
	// longestWalk keeps a move local on a deep tree: one that would need a longer walk is not made.
	longestWalk = 400
	// Up to listedVertices the own costs are kept in a matrix.
	listedVertices = 1200
)

// network is a tree on places, each of which holds a vertex. Two vertices can so
// trade all their links at once. A candidate that is left out has a place without links.
type network struct {
	p             *problem.Choice
	vertex, place []int32
	links         [][]int32 // by place
	parent        []int32
	seen          []uint32
	stamp         uint32

	vertices []problem.Vertex
	fixed    []bool // by vertex: it has a link that is required, forbidden or leads nowhere
	own      []float32
	tariffs  [2]problem.Tariff
	// barred is the price of a link that cannot be built, and less that of a required one.
	barred float64
}

func newNetwork(p *problem.Choice) *network {
	n := &network{
		p: p, vertex: make([]int32, p.N), place: make([]int32, p.N), links: make([][]int32, p.N), parent: make([]int32, p.N), seen: make([]uint32, p.N),
		vertices: p.Vertices, fixed: make([]bool, p.N), tariffs: [2]problem.Tariff{*p.Tariff(false), *p.Tariff(true)},
		barred: 1e4 * cmp.Or(max(p.MaxPrice, -p.MinPrice)+p.DearestHub, 1),
	}
	for _, e := range slices.Concat(p.Required, p.Forbidden) {
		n.fixed[e.U], n.fixed[e.V] = true, true
	}
	for v := range n.fixed {
		n.fixed[v] = n.fixed[v] || p.Vertices[v].MayBeUnserved
	}
	// A float32 must hold each cost closely enough, and exactly where it is compared with a limit.
	closeEnough := p.MaxSiteLink+p.MaxBackboneLink == 0 && p.MaxPrice > 1e-7
	fitsFloat32 := p.MaxPrice < 1e7 && (p.TotalUnit == numeric.Whole || closeEnough)
	if p.N <= listedVertices && fitsFloat32 {
		for at := range int32(p.N * p.N) {
			n.own = append(n.own, float32(p.Cost(at/int32(p.N), at%int32(p.N))))
		}
	}
	return n
}

func (n *network) load(tree []graph.Edge) {
	for v := range int32(n.p.N) {
		n.vertex[v], n.place[v], n.links[v], n.parent[v] = v, v, n.links[v][:0], none
	}
	for _, e := range tree {
		n.link(e.U, e.V)
	}
	for queue := []int32{tree[len(tree)/2].U}; len(queue) > 0; queue = queue[1:] {
		for _, next := range n.links[queue[0]] {
			if next != n.parent[queue[0]] {
				n.parent[next] = queue[0]
				queue = append(queue, next)
			}
		}
	}
}

func (n *network) edges() (tree []graph.Edge) {
	for a, b := range n.parent {
		if b != none {
			tree = append(tree, graph.Edge{U: n.vertex[a], V: n.vertex[b]})
		}
	}
	return n.p.WithPrices(tree)
}

func (n *network) isHub(a int32) bool {
	return len(n.links[a]) > 1 || n.vertices[n.vertex[a]].MustBeHub()
}

// allows reports whether a vertex may have so many links.
func allows(v *problem.Vertex, degree int) bool {
	asHub := degree >= max(1, int(v.Lo)) && degree <= int(v.Hi)
	return asHub || degree == 1 && v.MayBeSite() || degree == 0 && v.MayBeAbsent()
}

// price returns that of the link between two vertices, as the search sees it.
func (n *network) price(u, v int32, backbone bool) float64 {
	if n.fixed[u] && n.fixed[v] {
		price := min(n.barred, n.p.Price(u, v, backbone))
		if n.p.IsRequired(u, v) {
			price -= n.barred
		}
		return price
	}
	var own float64
	if n.own != nil {
		own = float64(n.own[int(u)*n.p.N+int(v)])
	} else {
		own = n.p.Cost(u, v)
	}
	t := &n.tariffs[0]
	if backbone {
		t = &n.tariffs[1]
	}
	if own > t.Longest || own > n.barred {
		return n.barred
	}
	return own * t.Factor
}

// between returns the price of a link between two places, of which the second is a hub.
func (n *network) between(a, hub int32) float64 {
	return n.price(n.vertex[a], n.vertex[hub], n.isHub(a))
}

// worth returns the cost of a place's links and of its hub, but for a link to another place.
func (n *network) worth(a, except int32) (cost float64) {
	hub := n.isHub(a)
	if hub {
		cost = n.vertices[n.vertex[a]].HubCost
	}
	for _, b := range n.links[a] {
		if b != except {
			cost += n.price(n.vertex[a], n.vertex[b], hub && n.isHub(b))
		}
	}
	return cost
}

// toward returns k's neighbour on the path to j, or none if that is far to find.
func (n *network) toward(k, j int32) int32 {
	if len(n.links[k]) == 1 {
		return n.links[k][0]
	}
	n.stamp += 2
	if n.stamp == 0 {
		clear(n.seen)
		n.stamp = 2
	}
	// Both ends climb in turn, until one comes upon the other's trail.
	n.seen[j] = n.stamp + 1
	for a, b, steps := k, j, 0; steps < longestWalk; steps++ {
		if up := n.parent[b]; up == k {
			return b
		} else if up != none {
			b = up
			if n.seen[b] == n.stamp {
				return n.parent[k]
			}
			n.seen[b] = n.stamp + 1
		}
		if up := n.parent[a]; up != none {
			a = up
			if n.seen[a] == n.stamp+1 {
				return n.parent[k]
			}
			n.seen[a] = n.stamp
		}
	}
	return none
}

// rehang replaces the link from k to i by one to j, which lies on i's side. If i is none
// k joins the network, and if j is none it leaves.
func (n *network) rehang(k, i, j int32) {
	if i != none {
		n.links[k], n.links[i] = without(n.links[k], i), without(n.links[i], k)
	}
	if j != none {
		n.link(k, j)
	}
	switch {
	case n.parent[k] == i:
		n.parent[k] = j
	case j == none:
		n.parent[i] = none
	default:
		for at, above := j, k; above != i; {
			n.parent[at], at, above = above, n.parent[at], at
		}
	}
}

func (n *network) link(a, b int32) {
	n.links[a] = append(n.links[a], b)
	n.links[b] = append(n.links[b], a)
}

func without(list []int32, item int32) []int32 {
	last := len(list) - 1
	list[slices.Index(list, item)] = list[last]
	return list[:last]
}

func (n *network) trade(a, b int32) {
	u, v := n.vertex[a], n.vertex[b]
	n.vertex[a], n.vertex[b], n.place[u], n.place[v] = v, u, b, a
}
