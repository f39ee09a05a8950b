package network

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/plan"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Layer is one of a plan's, with where each of its features came from.
type Layer struct {
	layer.Layer
	// Dimension is that of its shapes if it has none.
	Dimension layer.Dimension
	Origins   []problem.Origin
	// Notices names the own columns that were renamed.
	Notices []message.Message
}

func newLayer(name string, dimension layer.Dimension, fields string) *Layer {
	l := &Layer{Layer: layer.Layer{Name: name}, Dimension: dimension}
	for field := range strings.FieldsSeq(fields) {
		name, kind, _ := strings.Cut(field, ":")
		l.Fields = append(l.Fields, layer.Field{Name: name, Type: kind})
	}
	return l
}

func (l *Layer) add(shape layer.Shape, origin problem.Origin, values ...layer.Value) {
	l.Features = append(l.Features, layer.Feature{Shape: shape, Number: int64(len(l.Features) + 1), Values: values})
	l.Origins = append(l.Origins, origin)
}

func text(s string) layer.Value { return layer.Value{Text: s, Kind: layer.Text} }

func number(x float64) layer.Value { return layer.Value{Text: numeric.Text(x), Kind: layer.Number} }

func count[T int | int32](k T) layer.Value {
	return layer.Value{Text: strconv.Itoa(int(k)), Kind: layer.Number}
}

func truth(holds bool) layer.Value {
	return layer.Value{Text: strconv.FormatBool(holds), Kind: layer.Truth}
}

func only(holds bool, value layer.Value) layer.Value {
	if holds {
		return value
	}
	return layer.Value{}
}

func (n *Network) load(load float64) layer.Value { return only(n.Scene.Loads != nil, number(load)) }

// Layers returns the sites, the hubs, the backbone and the sites' links of a network that has positions.
func (n *Network) Layers() []*Layer {
	names := n.names()
	backbone, siteLinks := n.lineLayers(names)
	all := []*Layer{n.siteLayer(names), n.hubLayer(), backbone, siteLinks}
	for _, l := range all {
		l.System = n.System
		l.addOwnColumns()
	}
	return all
}

// names gives a junction the name of the first hub that stands on it.
func (n *Network) names() []int32 {
	names := make([]int32, len(n.Vertices))
	for v := range names {
		names[v] = int32(v)
	}
	for _, l := range slices.Backward(n.Links) {
		if hub := min(l.U, l.V); n.StandsOn(l) && n.Positions[hub] == n.Positions[max(l.U, l.V)] {
			names[max(l.U, l.V)] = hub
		}
	}
	return names
}

func (n *Network) originOf(v int32) problem.Origin {
	v = n.instance.Input[n.instance.Owner(n.instance.Internal[v])]
	if int(v) < len(n.Scene.Origins) {
		return n.Scene.Origins[v]
	}
	return problem.Origin{}
}

// InSystem returns a position as the input has it.
func (n *Network) InSystem(at geometry.Point) geometry.Point {
	if n.OnGlobe && math.Abs(at.X) > 180 {
		at.X = math.Remainder(at.X, 360)
	}
	return n.System.FromDegrees(geometry.Point{X: at.X, Y: at.Y})
}

func (n *Network) pointOf(v int32) layer.Shape {
	return layer.Shape{Points: []geometry.Point{n.InSystem(n.Positions[v])}}
}

// LineOf cuts a path where it crosses the 180th meridian.
func (n *Network) LineOf(path []geometry.Point) layer.Shape {
	lines := []layer.Path{nil}
	for k, at := range path {
		before, lon := path[max(0, k-1)], math.Remainder(at.X, 360)
		if from := math.Remainder(before.X, 360); n.OnGlobe && math.Abs(lon-from) > 180 {
			border, lat := math.Copysign(180, from), before.Y
			if span := lon + 2*border - from; span != 0 {
				lat += (at.Y - before.Y) * (border - from) / span
			}
			lines[len(lines)-1] = append(lines[len(lines)-1], n.InSystem(geometry.Point{X: border, Y: lat}))
			lines = append(lines, layer.Path{n.InSystem(geometry.Point{X: -border, Y: lat})})
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], n.InSystem(at))
	}
	return layer.Shape{Lines: lines}
}

func (n *Network) siteLayer(names []int32) *Layer {
	l := newLayer("sites", layer.Points, "id:TEXT hub:TEXT source:TEXT served:BOOLEAN distance_m:REAL load:REAL cost:REAL")
	for k, at := range n.Vertices {
		v, served := int32(k), at.Root != None
		if !at.Home {
			continue
		}
		shape, origin := n.pointOf(v), n.originOf(v)
		if f := origin.Feature; f != nil && f.Polygons != nil {
			shape = layer.Shape{Polygons: f.Polygons}
		} else if f != nil && len(f.Points) == 1 {
			shape.Points[0].Z = f.Points[0].Z
		}
		hub, source, cost := layer.Value{}, layer.Value{}, at.Cost
		if served {
			hub, source, cost = text(n.ID(names[n.HubOf(v)])), text(n.ID(at.Root)), 0
		}
		l.add(shape, origin, text(n.ID(v)), hub, source, truth(served), only(served, number(at.Distance)), n.load(n.LoadOf(v)), number(cost))
	}
	return l
}

func (n *Network) hubLayer() *Layer {
	l := newLayer("hubs", layer.Points, "id:TEXT role:TEXT existing:BOOLEAN sites:INTEGER used_ports:INTEGER free_ports:INTEGER load:REAL cost:REAL "+
		"distance_m:REAL sites_beyond:INTEGER load_beyond:REAL")
	add := func(v int32, role string) {
		at := &n.Vertices[v]
		l.add(n.pointOf(v), n.originOf(v), text(n.ID(v)), text(role), truth(at.Existing), count(at.Own.Sites), count(at.Ports), only(at.Max > 0, count(at.Max-at.Ports)),
			n.load(at.Own.Load), number(at.Cost), number(at.Distance), count(at.Beyond.Sites), n.load(at.Beyond.Load))
	}
	for _, v := range n.Roots {
		if n.Vertices[v].Kind == Source {
			add(v, "source")
		} else {
			add(v, "root")
		}
	}
	for v, at := range n.Vertices {
		if at.Kind == Hub && at.Root != int32(v) {
			add(int32(v), "hub")
		}
	}
	return l
}

func (n *Network) lineLayers(names []int32) (backbone, siteLinks *Layer) {
	backbone = newLayer("backbone", layer.Lines, "from:TEXT to:TEXT length_m:REAL cost:REAL existing:BOOLEAN sites:INTEGER load:REAL price_rule:TEXT")
	siteLinks = newLayer("site_links", layer.Lines, "from:TEXT to:TEXT length_m:REAL cost:REAL existing:BOOLEAN load:REAL")
	bends := 0
	for _, v := range n.order {
		if n.Vertices[v].Up == None {
			continue
		}
		l, beyond := n.Links[n.Vertices[v].Up], n.Vertices[v].Beyond
		from, to := n.ID(names[l.U]), n.ID(names[l.V])
		if !l.Backbone {
			siteLinks.add(n.LineOf(n.Path(l)), problem.Origin{}, text(from), text(to), number(l.Length), number(l.Cost), truth(l.Existing), n.load(beyond.Load))
		}
		if !l.Backbone || names[l.U] == names[l.V] {
			continue
		}
		pieces := n.Pieces(l)
		for k, piece := range pieces {
			end := to
			if k+1 < len(pieces) {
				bends++
				end = plan.BendName + strconv.Itoa(bends)
			}
			backbone.add(n.LineOf(piece.Path), piece.Street.Origin, text(from), text(end), number(piece.Length), number(piece.Cost), truth(piece.Existing),
				count(beyond.Sites), n.load(beyond.Load), only(piece.Street.Rule != "", text(piece.Street.Rule)))
			from = end
		}
	}
	return backbone, siteLinks
}
