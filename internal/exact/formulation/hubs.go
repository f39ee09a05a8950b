package formulation

import (
	"fmt"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Hubs is the model in which the hubs are chosen. docs/hubs.md gives its rows.
const Hubs Kind = "hubs"

// chooser lists the variables of that model by vertex.
type chooser struct {
	*Model
	hub      []int32
	out, in  [][]int32 // the arcs of both kinds
	isRoot   []int32   // by central: the variable that makes it the root
	arcs     map[name]int32
	backbone [][2]int32
}

// Choosing builds the model for a problem whose hubs are to be chosen: rows (1) to (4), and a flow from the root to every hub.
func Choosing(p *problem.Choice) (*Model, error) {
	const nonzerosPerEdge = 30
	if p.EdgeCount() > MaxNonzeros*100 {
		return nil, fmt.Errorf("%w: it has %d edges", ErrTooLarge, p.EdgeCount())
	}
	g := &graph.Graph{N: p.N, C: p.C}
	for e := range p.Edges() {
		if !math.IsInf(min(p.Price(e.U, e.V, false), p.Price(e.U, e.V, true)), 1) {
			g.Edges = append(g.Edges, e)
		}
		if len(g.Edges) > MaxNonzeros/nonzerosPerEdge {
			return nil, fmt.Errorf("%w: more than %d links are allowed", ErrTooLarge, MaxNonzeros/nonzerosPerEdge)
		}
	}
	c := &chooser{
		Model: &Model{kind: Hubs, network: p.Network, g: g, root: p.Root()}, out: make([][]int32, p.N), in: make([][]int32, p.N),
		isRoot: slices.Repeat([]int32{absent}, p.C), arcs: map[name]int32{},
	}
	for i := range int32(p.C) {
		c.hub = append(c.hub, c.addVariable(variable{name: named("h", i), cost: p.Vertices[i].HubCost, upper: 1, integer: true}))
	}
	if int(c.root) < p.C {
		c.isRoot[c.root] = c.hub[c.root]
	}
	for _, e := range g.Edges {
		c.addArcs(e.U, e.V)
		c.addArcs(e.V, e.U)
	}
	for v := range int32(p.N) {
		c.place(v)
	}
	for _, e := range g.Edges {
		c.pair(e.U, e.V)
		c.pair(e.V, e.U)
	}
	for _, e := range p.Required {
		c.beginRow(named("fixed", e.U, e.V), 1, 1)
		c.addNamed(1, named("a", e.U, e.V), named("y", e.U, e.V), named("a", e.V, e.U), named("y", e.V, e.U))
	}
	c.connect()
	return c.Model, nil
}

func (c *chooser) addArcs(i, j int32) {
	p := c.network
	if int(i) >= p.C {
		return
	}
	add := func(word string, price float64) int32 {
		arc := c.addChoice(word, i, j, price)
		c.arcs[named(word, i, j)] = arc
		c.out[i] = append(c.out[i], arc)
		c.in[j] = append(c.in[j], arc)
		return arc
	}
	if price := p.Price(i, j, false); !p.IsGiven(j) && !p.IsCandidate(j) && !math.IsInf(price, 1) {
		arc := add("a", price)
		if j == c.root {
			c.isRoot[i] = arc
		}
	}
	if price := p.Price(i, j, true); int(j) < p.C && j != c.root && !math.IsInf(price, 1) {
		add("y", price)
		c.backbone = append(c.backbone, [2]int32{i, j})
	}
}

func (c *chooser) addNamed(coefficient float64, names ...name) {
	for _, n := range names {
		if arc, exists := c.arcs[n]; exists {
			c.add(arc, coefficient)
		}
	}
}

func (c *chooser) addEntering(v int32, word string) {
	for _, arc := range c.in[v] {
		if c.variables[arc].word == word {
			c.add(arc, 1)
		}
	}
}

// place adds the rows (1) to (3) of a vertex.
func (c *chooser) place(v int32) {
	p := c.network
	if !p.IsCandidate(v) {
		c.beginRow(named("served", v), 1, 1)
		c.addEntering(v, "a")
		if int(v) < p.C {
			c.add(c.hub[v], 1)
		}
	}
	if int(v) >= p.C {
		return
	}
	parents := 0.0
	if v != c.root {
		parents = 1
		c.beginRow(named("parent", v), 0, 0)
		c.addEntering(v, "y")
		c.add(c.isRoot[v], 1)
		c.add(c.hub[v], -1)
	}
	// The link to a root that hangs on v takes the place of that to a parent.
	degree := func(limit int32) {
		for _, arc := range c.out[v] {
			if arc != c.isRoot[v] {
				c.add(arc, 1)
			}
		}
		c.add(c.hub[v], parents-float64(limit))
	}
	c.beginRow(named("degree", v), 0, math.Inf(1))
	degree(p.Limits[v].Lo)
	if int(p.Limits[v].Hi) < p.N-1 {
		c.beginRow(named("ports", v), math.Inf(-1), 0)
		degree(p.Limits[v].Hi)
	}
}

// pair adds row (4).
func (c *chooser) pair(i, j int32) {
	if int(i) < c.network.C {
		c.beginRow(named("open", i, j), math.Inf(-1), 0)
		c.addNamed(1, named("y", i, j), named("y", j, i), named("a", i, j))
		c.add(c.hub[i], -1)
	}
}

// connect makes every hub but the root use up a unit of flow.
func (c *chooser) connect() {
	most := float64(c.network.C)
	entering := make([][]int32, c.network.C)
	leaving := make([][]int32, c.network.C)
	for _, ends := range c.backbone {
		i, j := ends[0], ends[1]
		f := c.addVariable(variable{name: named("f", i, j), upper: math.Inf(1)})
		leaving[i] = append(leaving[i], f)
		entering[j] = append(entering[j], f)
		c.beginRow(named("most", i, j), math.Inf(-1), 0)
		c.add(f, 1)
		c.addNamed(1-most, named("y", i, j))
	}
	for v := range int32(c.network.C) {
		if v == c.root {
			continue
		}
		c.beginRow(named("flow", v), 0, math.Inf(1))
		for _, f := range entering[v] {
			c.add(f, 1)
		}
		for _, f := range leaving[v] {
			c.add(f, -1)
		}
		c.add(c.isRoot[v], most)
		c.add(c.hub[v], -1)
	}
}

// ChargeHubs adds the given hubs' costs to the objective, by a variable that is fixed at 1.
func (m *Model) ChargeHubs() {
	if cost, _ := m.network.Total(nil); cost != 0 {
		m.addVariable(variable{name: named("hubs"), cost: cost, lower: 1, upper: 1})
	}
}
