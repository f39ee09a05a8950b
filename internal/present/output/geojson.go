package output

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/mdfmst/mdfmst/internal/geo/crs"
	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/present/network"
)

// systemOf returns the one in which a network's positions are written.
func systemOf(n *network.Network) crs.System {
	switch {
	case n.System.Text() != "" || n.System.Member != "":
		return n.System
	case n.OnGlobe:
		return crs.WGS84()
	}
	return crs.Local(n.PlaneUnit)
}

// HasSystem reports whether a network's positions can be placed on the earth.
func HasSystem(n *network.Network) bool { return n.OnGlobe || n.System.Declared() }

// madeOf returns, as JSON, how a plan was made and what it costs.
func madeOf(n *network.Network) []byte {
	made, _ := json.Marshal(struct { // none of its numbers is infinite
		StreetRules int           `json:"street_rules,omitempty"`
		Flags       []string      `json:"flags"`
		Bill        *network.Bill `json:"bill"`
	}{n.StreetRules, n.Flags, n.Bill()})
	return made
}

// geoJSON writes features one by one, which is several times as quick as encoding/json.
type geoJSON struct {
	*network.Network
	out      *bufio.Writer
	line     []byte
	features int
}

// WriteGeoJSON writes the places and the links of a network that has positions.
func WriteGeoJSON(out io.Writer, n *network.Network) error {
	g := &geoJSON{Network: n, out: bufio.NewWriterSize(out, 1<<16)}
	system, member := systemOf(n), ""
	if declared := system.GeoJSON(); declared != nil {
		member = fmt.Sprintf(`"crs":%s,`, declared)
	} else if !n.OnGlobe {
		member = `"crs":null,`
	}
	// A bufio.Writer keeps its first error for Flush.
	_, _ = fmt.Fprintf(g.out, `{"type":"FeatureCollection",%s"mdfmst":%s,"features":[`, member, madeOf(n))
	for v := range int32(len(n.Vertices)) {
		if n.Vertices[v].IsMark() {
			g.place(v)
		}
	}
	for _, l := range n.Links {
		g.link(l)
	}
	_, _ = g.out.WriteString("]}\n")
	return g.out.Flush()
}

func (g *geoJSON) begin(kind string) {
	g.line = g.line[:0]
	if g.features++; g.features > 1 {
		g.line = append(g.line, ',')
	}
	g.line = fmt.Appendf(g.line, `{"type":"Feature","id":%d,"geometry":{"type":"%s","coordinates":`, g.features, kind)
}

func (g *geoJSON) end() { _, _ = g.out.Write(append(g.line, "}}"...)) }

func (g *geoJSON) position(at geometry.Point) {
	g.line = append(append(append(g.line, '['), numeric.Text(at.X)...), ',')
	g.line = append(append(g.line, numeric.Text(at.Y)...), ']')
}

func (g *geoJSON) property(name, value string, given bool) {
	if given {
		g.line = append(append(append(append(g.line, `,"`...), name...), `":`...), value...)
	}
}

func (g *geoJSON) count(name string, value int, given bool) {
	g.property(name, strconv.Itoa(value), given)
}

func (g *geoJSON) number(name string, value float64, given bool) {
	g.property(name, numeric.Text(value), given)
}

func (g *geoJSON) id(v int32) string { return g.Labels.JSON(int(v)) }

var roles = map[network.Kind]string{network.Site: "terminal", network.Unserved: "terminal", network.Unused: "candidate", network.Hub: "central", network.Source: "central"}

func (g *geoJSON) place(v int32) {
	at := &g.Vertices[v]
	inTree, loaded := at.Root != network.None, g.Scene.Loads != nil
	g.begin("Point")
	g.position(g.InSystem(g.Positions[v]))
	g.line = append(append(g.line, `},"properties":{"id":`...), g.id(v)...)
	g.property("role", `"`+roles[at.Kind]+`"`, true)
	g.count("min_degree", int(at.Min), at.Min > 0)
	g.count("max_degree", int(at.Max), at.Max > 0)
	g.count("degree", int(at.Ports), at.Ports > 0)
	g.property("unused", "true", at.Kind == network.Unused)
	g.property("served", strconv.FormatBool(inTree), at.Home)
	if inTree {
		g.property("source", g.id(at.Root), true)
		g.number("distance_m", at.Distance, g.Measured)
	}
	if inTree && at.Home {
		g.property("hub", g.id(g.HubOf(v)), true)
	}
	g.count("sites", at.Own.Sites, at.IsHub())
	g.count("free_ports", int(at.Max-at.Ports), at.Max > 0)
	g.number("load", at.Own.Load, loaded && at.IsHub())
	g.number("load", g.LoadOf(v), loaded && !at.IsHub() && at.Home)
	g.number("cost", at.Cost, at.Cost > 0 && at.Kind != network.Unused)
	g.property("existing", "true", at.Existing)
	g.end()
}

func (g *geoJSON) link(l network.Link) {
	lines := g.LineOf(g.Path(l)).Lines
	if len(lines) > 1 {
		g.begin("MultiLineString")
		g.line = append(g.line, '[')
	} else {
		g.begin("LineString")
	}
	for _, line := range lines {
		g.line = append(g.line, '[')
		for _, at := range line {
			g.position(at)
			g.line = append(g.line, ',')
		}
		g.line = append(g.line[:len(g.line)-1], "],"...)
	}
	if g.line = g.line[:len(g.line)-1]; len(lines) > 1 {
		g.line = append(g.line, ']')
	}
	beyond := g.Vertices[l.V].Beyond
	g.line = append(append(g.line, `},"properties":{"from":`...), g.id(l.U)...)
	g.property("to", g.id(l.V), true)
	g.number("cost", l.Cost, true)
	g.property("kind", `"`+kindOf(l)+`"`, true)
	g.property("required", "true", l.Required)
	g.number("length_m", l.Length, g.Measured)
	g.property("existing", strconv.FormatBool(l.Existing), true)
	g.count("sites", beyond.Sites, true)
	g.number("load", beyond.Load, g.Scene.Loads != nil)
	g.end()
}
