package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/measure"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// findRoots takes the sources or else the first given hub, the first that was opened, or the first junction.
func (n *Network) findRoots() {
	for v := range n.Vertices {
		if n.Vertices[v].Kind == Source {
			n.Roots = append(n.Roots, int32(v))
		}
	}
	first := slices.IndexFunc(n.stated, func(v problem.Vertex) bool { return v.Role == problem.Given && v.MustBeHub() })
	for _, kind := range [2]Kind{Hub, Junction} {
		if first < 0 {
			first = slices.IndexFunc(n.Vertices, func(v Vertex) bool { return v.Kind == kind })
		}
	}
	if n.Roots == nil && first >= 0 {
		n.Roots = []int32{int32(first)}
	}
}

// root turns the links away from the roots, and sums what lies behind each vertex.
func (n *Network) root() {
	n.findRoots()
	for v := range n.Vertices {
		n.Vertices[v].Up, n.Vertices[v].Hub, n.Vertices[v].Root = None, None, None
	}
	links := graph.NewAdjacency(len(n.Vertices), n.Edges())
	n.order = slices.Clone(n.Roots)
	for _, v := range n.Roots {
		n.Vertices[v].Root = v
	}
	for k := 0; k < len(n.order); k++ {
		v := n.order[k]
		above := &n.Vertices[v]
		hub := above.Hub
		if above.IsHub() || above.Root == v {
			hub = v
		}
		for _, l := range links.At(v) {
			if below := &n.Vertices[l.To]; below.Root == None {
				below.Up, below.Hub, below.Root = l.ID, hub, above.Root
				n.Links[l.ID].U, n.Links[l.ID].V = v, l.To
				n.order = append(n.order, l.To)
			}
		}
	}
	for _, v := range slices.Backward(n.order) {
		at := &n.Vertices[v]
		if at.Home {
			own := Demand{1, n.LoadOf(v)}
			at.Beyond.add(own)
			n.Vertices[n.HubOf(v)].Own.add(own)
		}
		if at.Up != None {
			n.Vertices[n.Links[at.Up].U].Beyond.add(at.Beyond)
		}
	}
}

// HubOf returns the hub of a home that is served, which may be the home itself.
func (n *Network) HubOf(v int32) int32 {
	if n.Vertices[v].IsHub() {
		return v
	}
	return n.Vertices[v].Hub
}

// LoadOf returns a vertex's own.
func (n *Network) LoadOf(v int32) float64 {
	if int(v) < len(n.Scene.Loads) {
		return n.Scene.Loads[v]
	}
	return 0
}

// metresAlong takes positions in the order of the metric. A plane that names no unit is taken to be in metres.
func (n *Network) metresAlong(path ...geometry.Point) (metres float64) {
	metric, unit := geometry.Exact, cmp.Or(n.System.Unit.Metres, n.Unit.Metres, 1)
	if n.OnGlobe {
		metric, unit = n.instance.Metric, measure.Kilometre.Metres
	}
	for k := 1; k < len(path); k++ {
		metres += unit * metric.Cost(path[k-1], path[k])
	}
	return metres
}

// measure gives the links their lengths: their own costs where those are lengths, and otherwise those of their lines.
func (n *Network) measure() {
	p := n.instance
	onStreets := p.CountOf(problem.Junction) > 0 && n.places != nil
	drawn := onStreets || n.places != nil && (n.OnGlobe || n.System.Unit.Known())
	n.Measured = n.Unit.Known() || drawn
	for k := range n.Links {
		l := &n.Links[k]
		own, isLength := p.Length(p.Internal[l.U], p.Internal[l.V])
		followsStreets := onStreets && l.Backbone
		switch known := isLength && !math.IsInf(own, 1); {
		case known && !followsStreets && (n.Unit.Known() || !drawn):
			l.Length = own * cmp.Or(n.Unit.Metres, 1)
		case drawn || n.places != nil && p.HasMetric():
			l.Length = n.metresAlong(n.course(*l)...)
		}
	}
	for _, v := range n.order {
		if at := &n.Vertices[v]; at.Up != None {
			at.Distance = n.Vertices[n.Links[at.Up].U].Distance + n.Links[at.Up].Length
		}
	}
}

// Piece is a part of a link that follows one street, or none.
type Piece struct {
	// Path is nil without positions.
	Path         []geometry.Point
	Length, Cost float64
	Existing     bool
	// Street is the zero value where it follows none.
	Street *problem.Street
}

// Pieces cuts a link where it passes from one feature to the next. They share its cost by their lengths and prices.
func (n *Network) Pieces(l Link) []Piece {
	whole := Piece{Length: l.Length, Cost: l.Cost, Existing: l.Existing, Street: &problem.Street{}}
	if n.Positions != nil {
		whole.Path = n.Path(l)
	}
	lines := slices.Clone(n.Scene.Ways[problem.Ends(l.U, l.V)].Lines)
	if l.U > l.V {
		slices.Reverse(lines)
	}
	if lines == nil {
		return []Piece{whole}
	}
	var pieces []Piece
	weights, start, places := 0.0, 0, n.course(l)
	for k, line := range lines {
		if k+1 < len(lines) && n.streetOf(lines[k+1]).Feature == n.streetOf(line).Feature {
			continue
		}
		piece := Piece{Path: whole.Path[start : k+2], Length: n.metresAlong(places[start : k+2]...), Street: n.streetOf(line)}
		piece.Cost, piece.Existing = piece.Length*piece.Street.Price, l.Existing || piece.Street.Supplies
		pieces, start = append(pieces, piece), k+1
		weights += piece.Cost
	}
	if len(pieces) == 1 {
		whole.Street, whole.Existing = pieces[0].Street, pieces[0].Existing
		return []Piece{whole}
	}
	for k := range pieces {
		pieces[k].Cost *= l.Cost / cmp.Or(weights, 1)
	}
	return pieces
}

// streetOf takes a gap between lines for a street at the usual price.
func (n *Network) streetOf(line int32) *problem.Street {
	if line >= 0 {
		return &n.Scene.Streets[line]
	}
	gap := new(problem.Street)
	if gap.Price = 1; n.instance.PricedBackbone {
		gap.Price = cmp.Or(n.instance.BackbonePrice(), 1)
	}
	return gap
}
