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
	w := &specWriter{Writer: bufio.NewWriter(out), spec: spec, base: spec.Labels.Base}
	if spec.Labels.Names != nil {
		w.base = 1
	}
	centrals := 0
	for _, degree := range spec.MinDegree {
		centrals += min(1, degree)
	}
	w.printf("NAME: %s\nTYPE: MDFMST\nDIMENSION: %d\nCENTRALS: %d\n", strings.Join(strings.Fields(spec.Name), " "), len(spec.MinDegree), centrals)
	keys := []string{"BACKBONE_FACTOR", "MAX_SITE_LINK", "MAX_BACKBONE_LINK", "LINK_PRICE"}
	for k, value := range []float64{spec.Factor, spec.MaxSiteLink, spec.MaxBackboneLink, spec.LinkPrice} {
		if value != 0 {
			w.printf("%s: %s\n", keys[k], numeric.Text(value))
		}
	}
	if scene := spec.Reading.Scene; scene.Junctions+scene.SupplyLinks > 0 {
		w.printf("JUNCTIONS: %d\nSUPPLY_LINKS: %d\n", scene.Junctions, scene.SupplyLinks)
	}
	system, unit, display := spec.Reading.System, spec.Reading.Unit, spec.Display
	if system.Code != 0 {
		w.printf("COORDINATE_SYSTEM: %s\n", system.Name)
	}
	if system.Code != 0 && system.Degrees && spec.Points == nil {
		display = swapped(display)
	}
	if unit.Known() && (spec.Points == nil || !spec.Metric.OnGlobe()) {
		w.printf("LENGTH_UNIT: %s\n", unit.Name)
	}
	w.costs()
	if display != nil {
		w.points("DISPLAY_DATA_SECTION", display, 2)
	}
	w.names()
	w.links("REQUIRED_EDGE_SECTION", spec.Required)
	w.links("FORBIDDEN_EDGE_SECTION", spec.Forbidden)
	w.roles("OPTIONAL_SECTION", problem.Optional)
	w.roles("CANDIDATE_SECTION", problem.Candidate)
	if spec.HubCost != nil {
		w.printf("HUB_COST_SECTION\n")
	}
	for v, cost := range spec.HubCost {
		if cost > 0 {
			w.printf("%d %s\n", w.base+v, numeric.Text(cost))
		}
	}
	if spec.MaxDegree != nil {
		w.degrees("MAX_DEGREE_SECTION", spec.MaxDegree)
	}
	// This comes last because its count, above, reveals a file that is cut off.
	w.degrees("MIN_DEGREE_SECTION", spec.MinDegree)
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
	switch n := len(spec.MinDegree); {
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
		met := spec.MinDegree[0] != 0 || slices.ContainsFunc(spec.Edges, func(e graph.Edge) bool { return e.U == 0 })
		if w.base == 0 && !met {
			w.base = 1
		}
		for _, e := range spec.Edges {
			w.printf("%d %d %s\n", w.base+int(e.U), w.base+int(e.V), numeric.Text(e.Cost))
		}
	}
}

func (w *specWriter) degrees(section string, degrees []int) {
	w.printf("%s\n", section)
	for v, degree := range degrees {
		if degree > 0 {
			w.printf("%d %d\n", w.base+v, degree)
		}
	}
}

func (w *specWriter) roles(section string, wanted problem.Role) {
	if slices.Contains(w.spec.Roles, wanted) {
		w.printf("%s\n", section)
	}
	for v, role := range w.spec.Roles {
		if role == wanted {
			w.printf("%d\n", w.base+v)
		}
	}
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
	for v := range w.spec.MinDegree {
		if w.spec.Labels.ID(v) == strconv.Itoa(w.base+v) {
			continue
		}
		w.printf("NODE_NAME_SECTION\n")
		for v := range w.spec.MinDegree {
			w.printf("%d %q\n", w.base+v, w.spec.Labels.ID(v))
		}
		return
	}
}
