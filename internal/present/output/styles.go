package output

import (
	"fmt"
	"html"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geo/layer"
	"github.com/mdfmst/mdfmst/internal/present/network"
)

// The colours are the map's.
const blue, green, orange, grey, dark = "0,114,178,255", "0,158,115,255", "213,94,0,255", "130,130,130,255", "40,40,40,255"

// look is how QGIS draws the features that pass a filter. Sizes are millimetres.
type look struct {
	label, filter, colour string
	size                  float64
	mark                  string // of a point
	dashed                bool
	growing               bool // with the sites beyond it
}

var looks = map[string][]look{
	"sites": {{label: "served", filter: `"served"`, colour: grey, size: 1.6, mark: "circle"}, {label: "not served", filter: `NOT "served"`, colour: orange, size: 2.2, mark: "cross_fill"}},
	"hubs":  {{label: "source or root", filter: `"role" <> 'hub'`, colour: green, size: 5, mark: "pentagon"}, {label: "hub", filter: `"role" = 'hub'`, colour: blue, size: 3, mark: "square"}},
	"backbone": {
		{label: "new", filter: `NOT "existing"`, colour: dark, size: 0.6, growing: true},
		{label: "existing", filter: `"existing"`, colour: green, size: 0.6, growing: true, dashed: true},
	},
	"site_links": {{label: "new", filter: `NOT "existing"`, colour: grey, size: 0.25}, {label: "existing", filter: `"existing"`, colour: green, size: 0.25, dashed: true}},
}

// styleOf returns a layer's in QGIS's own XML.
func styleOf(l *network.Layer, dimension layer.Dimension) string {
	var rules, symbols strings.Builder
	for k, own := range looks[l.Name] {
		fmt.Fprintf(&rules, `<rule key="{00000000-0000-0000-0000-%012d}" symbol="%d" label="%s" filter="%s"/>`, k+1, k, own.label, html.EscapeString(own.filter))
		symbols.WriteString(own.symbol(k, dimension))
	}
	return `<!DOCTYPE qgis><qgis version="3.28.0" styleCategories="Symbology"><renderer-v2 type="RuleRenderer">` +
		`<rules key="{00000000-0000-0000-0000-000000000000}">` + rules.String() + `</rules><symbols>` + symbols.String() + `</symbols></renderer-v2></qgis>`
}

func options(pairs ...string) string {
	var text strings.Builder
	for k := 0; k < len(pairs); k += 2 {
		fmt.Fprintf(&text, `<Option name="%s" type="QString" value="%s"/>`, pairs[k], html.EscapeString(pairs[k+1]))
	}
	return text.String()
}

func (l look) symbol(number int, dimension layer.Dimension) string {
	size, style, width := fmt.Sprint(l.size), "solid", ""
	if l.dashed {
		style = "dash"
	}
	if l.growing {
		width = `<data_defined_properties><Option type="Map"><Option name="properties" type="Map"><Option name="outlineWidth" type="Map">` +
			`<Option name="active" type="bool" value="true"/><Option name="type" type="int" value="3"/>` + options("expression", `0.5 + 0.5 * log10(1 + "sites")`) +
			`</Option></Option></Option></data_defined_properties>`
	}
	kind, class, settings := "marker", "SimpleMarker", options("name", l.mark, "color", l.colour, "size", size, "outline_color", "255,255,255,255")
	switch dimension {
	case layer.Lines:
		kind, class, settings = "line", "SimpleLine", options("line_color", l.colour, "line_width", size, "line_style", style, "capstyle", "round")
	case layer.Polygons:
		kind, class, settings = "fill", "SimpleFill", options("color", strings.TrimSuffix(l.colour, "255")+"110", "outline_color", l.colour)
	}
	return fmt.Sprintf(`<symbol name="%d" type="%s" alpha="1"><layer class="%s" enabled="1"><Option type="Map">%s</Option>%s</layer></symbol>`, number, kind, class, settings, width)
}
