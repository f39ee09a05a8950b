package tsplib

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/mdfmst/mdfmst/internal/geometry"
	"github.com/mdfmst/mdfmst/internal/graph"
	"github.com/mdfmst/mdfmst/internal/numeric"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// Write writes the instance in the MDFMST dialect of TSPLIB.
func Write(out io.Writer, spec *problem.Spec) error {
	spec, supplies := spelledOut(spec)
	w := &specWriter{Writer: bufio.NewWriter(out), spec: spec, base: spec.Labels.Base}
	if spec.Labels.Names != nil {
		w.base = 1
	}
	centrals, junctions := 0, 0
	for _, v := range spec.Vertices {
		if v.IsCentral() {
			centrals++
		}
		if v.Role == problem.Junction {
			junctions++
		}
	}
	w.printf("NAME: %s\nTYPE: MDFMST\nDIMENSION: %d\nCENTRALS: %d\n", strings.Join(strings.Fields(spec.Name), " "), len(spec.Vertices), centrals)
	keys := []string{"BACKBONE_FACTOR", "MAX_SITE_LINK", "MAX_BACKBONE_LINK", "LINK_PRICE"}
	for k, value := range []float64{spec.Factor, spec.MaxSiteLink, spec.MaxBackboneLink, spec.LinkPrice} {
		if value != 0 {
			w.printf("%s: %s\n", keys[k], numeric.Text(value))
		}
	}
	if junctions+supplies > 0 {
		w.printf("JUNCTIONS: %d\nSUPPLY_LINKS: %d\n", junctions, supplies)
	}
	if spec.PricedBackbone {
		w.printf("BACKBONE_COSTS: PRICES\n")
	}
	unit := spec.Reading.Unit
	if system := spec.Reading.System.Text(); system != "" {
		w.printf("COORDINATE_SYSTEM: %s\n", system)
	}
	if unit.Known() && (spec.Points == nil || !spec.Metric.OnGlobe()) {
		w.printf("LENGTH_UNIT: %s\n", unit.Name)
	}
	w.costs()
	if spec.Display != nil {
		w.points("DISPLAY_DATA_SECTION", fromMetric(spec, spec.Display), 2)
		w.bends()
	}
	w.names()
	w.links("REQUIRED_EDGE_SECTION", spec.Required)
	w.links("FORBIDDEN_EDGE_SECTION", spec.Forbidden)
	w.vertices()
	w.printf("EOF\n")
	return w.Flush()
}

type specWriter struct {
	*bufio.Writer
	spec *problem.Spec
	base int
}

// printf leaves errors to Flush, which reports the first.
func (w *specWriter) printf(format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }

func (w *specWriter) costs() {
	spec := w.spec
	switch n := len(spec.Vertices); {
	case spec.Points != nil:
		axes := 2
		if slices.ContainsFunc(spec.Points, func(p geometry.Point) bool { return p.Z != 0 }) {
			axes = 3
		}
		at := slices.IndexFunc(weightTypes, func(t weightType) bool { return t.metric == spec.Metric && t.axes == axes })
		w.printf("EDGE_WEIGHT_TYPE: %s\n", weightTypes[at].name)
		w.points("NODE_COORD_SECTION", spec.Points, axes)
	case spec.Pair != nil:
		w.printf("EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n")
		row := make([]string, 0, n)
		for u := range n - 1 {
			row = row[:0]
			for v := u + 1; v < n; v++ {
				row = append(row, numeric.Text(spec.Pair(u, v)))
			}
			w.printf("%s\n", strings.Join(row, " "))
		}
	default:
		w.printf("EDGES: %d\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: EDGE_LIST\nEDGE_WEIGHT_SECTION\n", len(spec.Edges))
		// A reader learns that ids start at 0 only by meeting vertex 0.
		met := spec.Vertices[0].IsCentral() || slices.ContainsFunc(spec.Edges, func(e graph.Edge) bool { return e.U == 0 })
		if w.base == 0 && !met {
			w.base = 1
		}
		for _, e := range spec.Edges {
			w.printf("%d %d %s\n", w.base+int(e.U), w.base+int(e.V), numeric.Text(e.Cost))
		}
	}
}

func (w *specWriter) vertices() {
	w.roles("OPTIONAL_SECTION", problem.Optional)
	w.roles("CANDIDATE_SECTION", problem.Candidate, problem.Twin, problem.Junction)
	w.roles("SOURCE_SECTION", problem.Source)
	w.section("TWIN_SECTION", func(v *problem.Vertex) (string, bool) {
		return " " + strconv.Itoa(w.base+int(v.Site)), v.Role == problem.Twin
	})
	w.section("HUB_COST_SECTION", func(v *problem.Vertex) (string, bool) { return " " + numeric.Text(v.HubCost), v.HubCost > 0 })
	w.section("UNSERVED_COST_SECTION", func(v *problem.Vertex) (string, bool) { return " " + numeric.Text(v.UnservedCost), v.MayBeUnserved })
	w.section("MAX_DEGREE_SECTION", func(v *problem.Vertex) (string, bool) { return " " + strconv.Itoa(v.Max), v.Max > 0 })
	// This comes last because its count, above, reveals a file that is cut off.
	w.section("MIN_DEGREE_SECTION", func(v *problem.Vertex) (string, bool) { return " " + strconv.Itoa(v.Min), v.Min > 0 })
}

// section writes a line for each vertex that is listed, with its number and some more text. It writes no empty section.
func (w *specWriter) section(name string, line func(*problem.Vertex) (more string, listed bool)) {
	headed := false
	for v := range w.spec.Vertices {
		if vertex := &w.spec.Vertices[v]; !vertex.IsCentral() && !vertex.MayBeUnserved {
			continue
		}
		more, listed := line(&w.spec.Vertices[v])
		if listed && !headed {
			w.printf("%s\n", name)
			headed = true
		}
		if listed {
			w.printf("%d%s\n", w.base+v, more)
		}
	}
}

func (w *specWriter) roles(section string, wanted ...problem.Role) {
	w.section(section, func(v *problem.Vertex) (string, bool) { return "", slices.Contains(wanted, v.Role) })
}

func (w *specWriter) links(section string, links []problem.FixedLink) {
	if len(links) > 0 {
		w.printf("%s\n", section)
	}
	for _, link := range links {
		if link.HasCost {
			w.printf("%d %d %s\n", w.base+int(link.U), w.base+int(link.V), numeric.Text(link.Cost))
		} else {
			w.printf("%d %d\n", w.base+int(link.U), w.base+int(link.V))
		}
	}
}

func (w *specWriter) points(section string, points []geometry.Point, axes int) {
	w.printf("%s\n", section)
	for v, p := range points {
		if axes == 3 {
			w.printf("%d %s %s %s\n", w.base+v, numeric.Text(p.X), numeric.Text(p.Y), numeric.Text(p.Z))
		} else {
			w.printf("%d %s %s\n", w.base+v, numeric.Text(p.X), numeric.Text(p.Y))
		}
	}
}

// names lists the ids, unless they are the numbers that the file uses anyway.
func (w *specWriter) names() {
	for v := range w.spec.Vertices {
		if w.spec.Labels.ID(v) == strconv.Itoa(w.base+v) {
			continue
		}
		w.printf("NODE_NAME_SECTION\n")
		for v := range w.spec.Vertices {
			w.printf("%d %q\n", w.base+v, w.spec.Labels.ID(v))
		}
		return
	}
}
