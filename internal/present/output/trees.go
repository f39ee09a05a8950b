package output

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/files/textfile"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/present/network"
)

// WriteCSV writes the tree as a table of links. If any is required, a further column says which.
func WriteCSV(out io.Writer, n *network.Network) error {
	w := bufio.NewWriter(out)
	fixed := slices.ContainsFunc(n.Links, func(l network.Link) bool { return l.Required })
	line := func(required string, cells ...string) {
		if fixed {
			cells = append(cells, required)
		}
		_, _ = w.WriteString(strings.Join(cells, ",") + "\n") // Flush reports the first error
	}
	line("required", "from", "to", "cost", "kind")
	for _, e := range n.Links {
		line(YesOrNo(e.Required), idCell(n, e.U), idCell(n, e.V), numeric.Text(e.Cost), kindOf(e))
	}
	return w.Flush()
}

func idCell(n *network.Network, v int32) string {
	if n.Labels.Numeric {
		return n.ID(v)
	}
	return TextCell(n.ID(v))
}

// TextCell keeps a name from being run as a formula. It quotes one that holds any
// usual separator, which encoding/csv does only for its own.
func TextCell(text string) string {
	text = textfile.MarkText(text)
	if strings.ContainsAny(text, "\",;|\t\r\n") || strings.TrimSpace(text) != text || strings.HasPrefix(text, "#") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// WriteDOT writes the tree for Graphviz.
func WriteDOT(out io.Writer, n *network.Network) error {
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
	for v := range int32(len(n.Vertices)) {
		if n.Vertices[v].Root == network.None {
			continue
		}
		style := dotStyle(&n.Vertices[v])
		if strings.HasPrefix(n.ID(v), "%") {
			style += `, label="` + escaper.Replace(n.ID(v)) + `"`
		}
		printf("  %s [%s];\n", quoted(v), style)
	}
	for _, e := range n.Links {
		width := 1
		if e.Backbone {
			width = 3
		}
		style := ""
		if e.Required {
			style = `, style=dashed, color="#009e73"`
		}
		printf("  %s -- %s [label=\"%.6g\", penwidth=%d%s];\n", quoted(e.U), quoted(e.V), e.Cost, width, style)
	}
	printf("}\n")
	return w.Flush()
}

func dotStyle(v *network.Vertex) string {
	switch {
	case v.Kind == network.Junction:
		return "shape=point"
	case v.AtMinimum():
		return `shape=box, style=filled, fillcolor="#f5b78c"`
	case v.IsHub():
		return `shape=box, style=filled, fillcolor="#a6cfe8"`
	}
	return "shape=ellipse"
}

func kindOf(l network.Link) string {
	if l.Backbone {
		return "backbone"
	}
	return "leaf"
}

// YesOrNo is how tables spell a truth value.
func YesOrNo(truth bool) string {
	if truth {
		return "yes"
	}
	return "no"
}
