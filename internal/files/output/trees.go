package output

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/files/meaning"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/numeric"
)

// WriteCSV writes the tree as a table of links. If any is required, a further column says which.
func (n *Network) WriteCSV(out io.Writer) error {
	w := bufio.NewWriter(out)
	fixed := slices.ContainsFunc(n.Edges, n.Required)
	line := func(required string, cells ...string) {
		if fixed {
			cells = append(cells, required)
		}
		_, _ = w.WriteString(strings.Join(cells, ",") + "\n") // Flush reports the first error
	}
	line("required", "from", "to", "cost", "kind")
	for _, e := range n.Edges {
		line(YesOrNo(n.Required(e)), n.cell(e.U), n.cell(e.V), numeric.Text(e.Cost), n.kind(e))
	}
	return w.Flush()
}

// cell keeps a name from being run as a formula. It quotes one that holds any
// usual separator, which encoding/csv does only for its own.
func (n *Network) cell(v int32) string {
	id := n.ID(v)
	if !n.Labels.Numeric {
		id = meaning.MarkText(id)
	}
	if strings.ContainsAny(id, "\",;|\t\r\n") || strings.TrimSpace(id) != id || id[0] == '#' {
		return `"` + strings.ReplaceAll(id, `"`, `""`) + `"`
	}
	return id
}

// WriteDOT writes the tree for Graphviz.
func (n *Network) WriteDOT(out io.Writer) error {
	w := bufio.NewWriter(out)
	// A bufio.Writer keeps its first error for Flush.
	printf := func(format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }
	escaper := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;")
	// Graphviz takes a name that starts with % for an anonymous node. No escaped
	// name starts with a lone backslash.
	quoted := func(v int32) string {
		if strings.HasPrefix(n.ID(v), "%") {
			return `"\ ` + escaper.Replace(n.ID(v)) + `"`
		}
		return `"` + escaper.Replace(n.ID(v)) + `"`
	}
	printf("graph tree {\n")
	for v := range int32(len(n.Degree)) {
		if n.Closed(v) {
			continue
		}
		style := n.dotStyle(v)
		if strings.HasPrefix(n.ID(v), "%") {
			style += `, label="` + escaper.Replace(n.ID(v)) + `"`
		}
		printf("  %s [%s];\n", quoted(v), style)
	}
	for _, e := range n.Edges {
		width := 1
		if n.Backbone(e) {
			width = 3
		}
		style := ""
		if n.Required(e) {
			style = `, style=dashed, color="#009e73"`
		}
		printf("  %s -- %s [label=\"%.6g\", penwidth=%d%s];\n", quoted(e.U), quoted(e.V), e.Cost, width, style)
	}
	printf("}\n")
	return w.Flush()
}

func (n *Network) dotStyle(v int32) string {
	switch {
	case n.Junction(v):
		return "shape=point"
	case n.AtMinimum(v):
		return `shape=box, style=filled, fillcolor="#f5b78c"`
	case n.Central(v):
		return `shape=box, style=filled, fillcolor="#a6cfe8"`
	}
	return "shape=ellipse"
}

type shape struct {
	Type        string          `json:"type"`
	Coordinates json.RawMessage `json:"coordinates"`
}

type properties struct {
	ID        json.RawMessage `json:"id,omitempty"`
	Role      string          `json:"role,omitempty"`
	MinDegree int             `json:"min_degree,omitempty"`
	MaxDegree int             `json:"max_degree,omitempty"`
	Degree    int32           `json:"degree,omitempty"`
	From      json.RawMessage `json:"from,omitempty"`
	To        json.RawMessage `json:"to,omitempty"`
	Cost      *float64        `json:"cost,omitempty"`
	Kind      string          `json:"kind,omitempty"`
	Required  bool            `json:"required,omitempty"`
}

type feature struct {
	Type       string     `json:"type"`
	Geometry   shape      `json:"geometry"`
	Properties properties `json:"properties"`
}

// WriteGeoJSON writes the sites and links of a network on the globe, or in the plane of the map that it came from.
func (n *Network) WriteGeoJSON(out io.Writer) error {
	id := func(v int32) json.RawMessage { return json.RawMessage(format.JSONID(n.Labels, int(v))) }
	var features []feature
	for v := range int32(len(n.Degree) - n.Unseen()) {
		at := n.Positions[v]
		if n.OnGlobe {
			at.X = longitude(at.X)
		}
		features = append(features, feature{
			"Feature", shape{"Point", json.RawMessage(position(at.X, at.Y))},
			properties{ID: id(v), Role: n.role(v), MinDegree: n.MinDegree[v], MaxDegree: n.MaxDegree[v], Degree: n.Degree[v]},
		})
	}
	for _, e := range n.Edges {
		a, b := n.Positions[e.U], n.Positions[e.V]
		var path []string
		for _, at := range slices.Concat([]geometry.Point{a}, n.Bends(e), []geometry.Point{b}) {
			path = append(path, position(at.X, at.Y))
		}
		link := shape{"LineString", json.RawMessage("[" + strings.Join(path, ",") + "]")}
		if n.OnGlobe && len(path) == 2 {
			link = line(longitude(a.X), a.Y, longitude(b.X), b.Y)
		}
		features = append(features, feature{
			"Feature", link,
			properties{From: id(e.U), To: id(e.V), Cost: &e.Cost, Kind: n.kind(e), Required: n.Required(e)},
		})
	}
	return json.NewEncoder(out).Encode(struct {
		Type     string          `json:"type"`
		System   json.RawMessage `json:"crs,omitempty"`
		Features []feature       `json:"features"`
	}{"FeatureCollection", n.System, features})
}

func longitude(degrees float64) float64 { return math.Remainder(degrees, 360) }

func position(lon, lat float64) string {
	return "[" + numeric.Text(lon) + "," + numeric.Text(lat) + "]"
}

// line cuts a link that crosses the antimeridian in two, as RFC 7946 asks.
func line(lonA, latA, lonB, latB float64) shape {
	a, b := position(lonA, latA), position(lonB, latB)
	if math.Abs(lonA-lonB) <= 180 {
		return shape{"LineString", json.RawMessage("[" + a + "," + b + "]")}
	}
	border, lat := math.Copysign(180, lonA), latA
	if span := lonB + 2*border - lonA; span != 0 {
		lat += (latB - latA) * (border - lonA) / span
	}
	return shape{"MultiLineString", json.RawMessage("[[" + a + "," + position(border, lat) + "],[" + position(-border, lat) + "," + b + "]]")}
}

// YesOrNo is how tables spell a truth value.
func YesOrNo(truth bool) string {
	if truth {
		return "yes"
	}
	return "no"
}
